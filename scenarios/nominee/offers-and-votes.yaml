title: An offer takes accepted shares at once, and votes are split up to the holding (8.6.2)
rules: 2026
start: 2026-03-02 10:00
participants: [{id: C00001}]
securities: [{code: "00001", price: 10, lot: 1000}, {code: "00002", price: 20}]
holdings:
  - {participant: C00001, stock: 1, quantity: 5000}
  - {participant: C00001, stock: 2, quantity: 900}
steps:
  - announce: {ref: BID, kind: takeover, stock: 1, price: 12, record_date: 2026-03-04, deadline: 2026-03-04, payment_date: 2026-03-06}
  - announce: {ref: AGM, kind: meeting, stock: 2, resolutions: [Adopt the accounts, Elect the auditor],
               record_date: 2026-03-02, deadline: 2026-03-04, payment_date: 2026-03-06}
  - subscribe: {as: C00001, ref: BID, quantity: 1500}
  - change_announcement: {ref: BID, price: 11, refused: in_use}
  - change_announcement: {ref: BID, price: 12.50}
  - expect:
      balances: [{participant: C00001, stock: 1, quantity: 3500}]
      fees: [{participant: C00001, date: 2026-03-02, fee: corporate_action, amount: 1.60}] # two board lots
  - advance: 2026-03-03 10:00
  - vote: {as: C00001, ref: AGM, reference: V, resolution: 2, votes_for: 500, votes_against: 400}
  - vote: {as: C00001, ref: AGM, resolution: 2, abstentions: 1, refused: insufficient_stock}
  - change_corporate_instruction: {as: C00001, ref: V, votes_for: 499}
  - vote: {as: C00001, ref: AGM, resolution: 2, abstentions: 1}
  - advance: 2026-03-06 07:00
  - expect: {money: [{participant: C00001, sub_account: entitlements, amount: 18750}]}
