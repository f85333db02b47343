# The rules of the first release. Every other book extends this one, or one that does.

# Slots that have the same time run in this order, and Hong Kong's run first. A key that starts with
# connect_ is China Connect's. Hong Kong's day end also makes any report that no slot names.
timetable:
  day_start: {time: 07:00, event: day_start}
  prepayment: {time: 08:00, event: prepayment}
  # This runs only on a day when a corporate action has shares or rights to credit.
  crediting: {time: 09:00, event: crediting}
  matching_1: {time: 09:15, event: matching, reports: [CCLUS01]}
  finality_1: {time: 09:30, event: finality, after: [prepayment], reports: [CSEPI03, CSERJ01]}
  matching_2: {time: 10:00, event: matching, after: [matching_1], reports: [CCLUS01]}
  sti_1: {time: 10:15, event: sti}
  batch_1: {time: 10:30, event: batch, after: [matching_1, finality_1], reports: [CSESI02, CSESP04, CSEPI03]}
  marks: {time: 11:00, event: marks, after: [finality_1], reports: [CRMMG01]}
  matching_3: {time: 11:30, event: matching, after: [matching_2], reports: [CCLUS01]}
  sti_2: {time: 11:45, event: sti, after: [sti_1]}
  batch_2: {time: 12:00, event: batch, after: [batch_1], reports: [CSESI02, CSESP04, CSEPI03]}
  matching_4: {time: 13:30, event: matching, after: [matching_3], reports: [CCLUS01]}
  sti_3: {time: 13:45, event: sti, after: [sti_2]}
  batch_3: {time: 14:00, event: batch, after: [batch_2], reports: [CSESI02, CSESP04, CSEPI03]}
  final: {time: 14:00, event: final, reports: [CCLTN05]}
  matching_5: {time: 14:30, event: matching, after: [matching_4], reports: [CCLUS01, CSESI02]}
  tsf_cut_off: {time: 15:00, event: tsf_cut_off, after: [finality_1]}
  matching_6: {time: 15:15, event: matching, after: [matching_5], reports: [CCLUS01, CSESI02]}
  sti_4: {time: 15:30, event: sti, after: [sti_3]}
  cut_off: {time: 15:30, event: cut_off, after: [marks, tsf_cut_off]}
  matching_7: {time: 15:45, event: matching, after: [matching_6], reports: [CCLUS01]}
  batch_4: {time: 15:45, event: batch, after: [cut_off, matching_7], reports: [CSESI02]}
  payments_1: {time: 16:05, event: payments, after: [batch_4], reports: [CSEMP04, CSEMP03]}
  trading: {time: 16:10, event: trading}
  earmarking: {time: 16:15, event: earmarking, after: [batch_4]}
  matching_8: {time: 17:00, event: matching, after: [matching_7], reports: [CCLUS01, CSESI02]}
  fails: {time: 17:00, event: fails, after: [batch_4], reports: [CFIBI01]}
  matching_9: {time: 18:00, event: matching, after: [matching_8], reports: [CCLUS01, CSESI02, CSESP01]}
  netting: {time: 18:00, event: netting, after: [final, trading, fails], reports: [CCLTN04, CSETF07]}
  margin: {time: 19:00, event: margin, after: [netting, payments_1], reports: [CRMMG01]}
  billing: {time: 19:00, event: billing, after: [fails]}
  payments_2: {time: 19:00, event: payments, after: [margin, billing], reports: [CSEMP04, CSEMP03, CSEMA08]}
  provisional: {time: 20:00, event: provisional, after: [netting], reports: [CCLTN04]}
  finality_2: {time: 20:30, event: finality, after: [payments_1, earmarking], reports: [CSERJ01]}
  day_end:
    time: 21:30
    event: day_end
    after: [connect_night]
    reports: [CSESB01, CCLSI01, CCLSI02, CIPSI02, CSEAT01, CCVTF01, CCLBI01, CCVTF05, CSESM01, CSESS01, CSEOP01,
      CCDCM02, CSEMS08, CSECP03, CSEFS01, CSEEN01, CSETF03, CCMDS01]
  connect_cpis: {time: 09:30, event: net_cpis, reports: [CSEPI03]}
  connect_matching_1: {time: 11:45, event: matching, reports: [CCLUS01, CSESI02]}
  connect_cut_off_1: {time: 12:00, event: cut_off, after: [connect_cpis]}
  connect_credits: {time: 12:30, event: net_credits, after: [connect_cut_off_1], reports: [CRMSD09, CSEPI03]}
  connect_matching_2: {time: 13:45, event: matching, after: [connect_matching_1], reports: [CCLUS01, CSESI02]}
  connect_matching_3: {time: 15:00, event: matching, after: [connect_matching_2], reports: [CCLUS01, CSESI02]}
  connect_close: {time: 15:00, event: close}
  connect_clearing: {time: 16:00, event: clearing, after: [connect_close, connect_credits], reports: [CCLTN05, CRMSD04]}
  connect_batch_1: {time: 16:45, event: cns_batch, after: [connect_clearing], reports: [CSESP04]}
  connect_matching_4: {time: 17:00, event: matching, after: [connect_matching_3], reports: [CCLUS01, CSESI02]}
  connect_matching_5: {time: 17:30, event: matching, after: [connect_matching_4], reports: [CCLUS01]}
  connect_batch_2:
    time: 17:30
    event: spsa_batch
    after: [connect_batch_1]
    reports: [CSESP04, CSESI02, CSEMP04, CSEMP03, CSEPI03]
  connect_batch_3: {time: 18:15, event: cns_batch, after: [connect_batch_2], reports: [CSESP04]}
  connect_matching_6: {time: 19:00, event: matching, after: [connect_matching_5], reports: [CCLUS01]}
  connect_batch_4:
    time: 19:00
    event: spsa_batch
    after: [connect_batch_3]
    reports: [CSESP04, CSESI02, CSEMP04, CSEMP03]
  connect_cut_off_2: {time: 19:00, event: cut_off, after: [connect_batch_4]}
  connect_fails: {time: 19:15, event: fails, after: [connect_batch_4], reports: [CFIBI01]}
  connect_sti: {time: 19:15, event: spsa_sti, after: [connect_batch_4]}
  connect_matching_7: {time: 19:45, event: matching, after: [connect_matching_6], reports: [CCLUS01]}
  connect_batch_5: {time: 19:45, event: si_batch, after: [connect_sti], reports: [CSESI02]}
  connect_payments:
    time: 19:45
    event: payments
    after: [connect_batch_5, connect_fails, connect_cut_off_2]
    reports: [CSEMP04, CSEMP03]
  connect_night: {time: 21:20, event: night, after: [connect_payments]}
  connect_day_end:
    time: day_end
    event: day_end
    reports: [CSESB01, CSESM01, CCLSI01, CCLSI02, CSEAT01, CSEOP01, CSESP01, CSEAS07]

# A session may start or end at a slot, and then moves with it.
windows:
  si_maintenance: {hong_kong: 08:00-batch_4 17:00-19:00, connect: 07:15-connect_batch_5}
  si_upload: {hong_kong: 08:00-batch_4 17:00-19:00, connect: 07:15-connect_batch_5}
  transfers: {hong_kong: 08:00-batch_4 16:00-19:00, connect: 07:15-connect_batch_5}
  mass_transfers: {hong_kong: 08:00-batch_4 16:00-19:00, connect: 07:15-connect_batch_5}
  transfer_upload: {hong_kong: 08:00-batch_4 16:00-19:00, connect: 07:15-connect_batch_5}
  deposits: {hong_kong: 09:30-batch_4}
  di: {hong_kong: 09:30-batch_4, connect: 16:45-connect_batch_5, closes_by: [batch_4, connect_batch_5]}
  isolation: {hong_kong: 08:00-19:00}
  chats: {hong_kong: 09:30-cut_off, closes_by: cut_off}
  prepayment: {hong_kong: 08:00-14:30, connect: 16:00-17:30, closes_by: [cut_off, connect_cut_off_2]}
  prepayment_by_transfer: {hong_kong: 08:00-14:30, connect: 16:00-18:00, closes_by: [cut_off, connect_cut_off_2]}
  standing: {hong_kong: 08:00-19:00, connect: 08:00-15:00}
  exemption: {hong_kong: 08:00-20:00, connect: 19:15-20:00}
  recall: {hong_kong: 08:00-19:00}
  stock_release: {hong_kong: 09:30-16:00, closes_by: earmarking}
  sellable_adjustment: {connect: 19:45-21:00}
  collateral: {hong_kong: 09:30-15:00}
  stock_collateral: {hong_kong: 09:30-15:00}
  election: {hong_kong: 08:00-19:00}
  subscription: {hong_kong: 08:00-15:45 16:00-19:00}
  voting: {hong_kong: 08:00-19:00}
  # On the last day for instructions, and on a shareholding date, these hours apply as well.
  last_election: {hong_kong: 08:00-12:00}
  last_subscription: {hong_kong: 08:00-11:00}
  last_voting: {hong_kong: 08:00-16:15}
  last_deposit: {hong_kong: 09:30-12:00}
  last_withdrawal: {hong_kong: 09:30-14:00}

parameters:
  si_tolerance: 20.00
  si_days_ahead: 10
  si_days_back: 0
  idle_minutes: 30
  otp_required: N
  settlement_cycle: 2
  new_cycle: 1
  new_cycle_from:
  amendments_close:
  fee_crossed_trade:
  seed: 1
  simulated_trades: 0
  simulated_northbound: 0
  desk_activity: 0
  desk_trouble: 15
  bank_minutes: 15
  on_hold_discount: 10
  collateral_haircut: 3
  automatic_buy_in: N
  tsf_suspended: N
  fee_stock_settlement: 0.0042
  fee_si_input: 1.00
  fee_si_settlement: 0.002
  fee_si_settlement_least: 2.00
  fee_si_settlement_most: 100.00
  fee_money_settlement: 0.50
  fee_default: 0.5
  fee_default_most: 100000.00
  fee_connect_default: 1
  fee_connect_default_most: 200000.00
  fee_connect_transfer: 0.002
  fee_portfolio: 0.008
  fee_portfolio_step: 0.001
  fee_custody: 0.012
  fee_custody_most: 100000.00
  fee_withdrawal: 0.00
  fee_prepayment: 0.00
  fee_tsf_settlement: 2.00
  fee_tsf_exception: 0.5
  fee_tsf_exception_most: 100000.00
  fee_dividend: 0
  fee_dividend_most: 10000.00
  fee_corporate_action: 0.00
  fee_corporate_action_most: 10000.00
  interest_overdue: 0
  interest_collateral: 0
  haircut_cny: 2.6
  haircut_usd: 0.7
  haircut_stock: 30
  margin_floor: 3.2
  margin_n1: 12
  margin_n2: 30
  margin_n3: 55
  margin_credit: 5000000.00
  settlement_deposit_rate: 15
  security_deposit_rate: 18.5
  security_deposit_least: 200000.00
  deposit_interest: 0.35
  deposit_refund_day: 1

waives: all
