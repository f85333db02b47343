title: {en: How much to fund today, zh-hant: 今天須備妥多少資金}
rules: 2026
start: 2026-03-02 15:40
trainee: B09001
figures:
  # Each sum that might be prepaid is over the maker's limit.
  bought: {from: 26000, to: 40000, step: 400, usual: 28000}
  purchase_price: {from: 66.00, to: 72.00, step: 0.05, usual: 68.40}
  held: {from: 10000, to: 40000, step: 1000, usual: 30000}
  lacking: {from: 5000, to: 30000, step: 1000, usual: 20000}
  sale_price: {from: 9.00, to: 9.99, step: 0.01, usual: 9.87}
  bought_later: {from: 2000, to: 9000, step: 500, usual: 5000}
  sold: held + lacking
  cost: bought * purchase_price
  proceeds: held * sale_price
  to_fund: cost - proceeds
  if_all_settled: cost - sold * sale_price
participants:
  - {id: B09001, name: Harbourlight Securities Ltd, name_zh: 港燈塔證券有限公司}
  - {id: B09002, name: Jade Ferry Brokerage Ltd, name_zh: 翠渡證券有限公司}
  - {id: C09001, name: Banyan Gate Custody Ltd, name_zh: 榕門託管有限公司}
securities:
  - {code: "00101", name: PEAKLINE BANK, name_zh: 峰線銀行, price: $purchase_price, lot: 400}
  - {code: "00202", name: LANTERN POWER, name_zh: 燈籠電力, price: 52.15, lot: 500}
  - {code: "00303", name: SAMPAN SHIPPING, name_zh: 舢舨航運, price: $sale_price, lot: 1000}
holdings:
  - {participant: B09001, stock: "00303", quantity: $held}
  - {participant: B09002, stock: "00101", quantity: $bought}
  - {participant: B09002, stock: "00202", quantity: $bought_later}
steps:
  - trade: {ref: BUY-1, buyer: B09001, seller: B09002, stock: "00101", quantity: $bought, price: $purchase_price}
  - trade: {ref: SALE-1, seller: B09001, buyer: B09002, stock: "00303", quantity: $sold, price: $sale_price}
  - advance: 2026-03-03 11:00
  - trade: {ref: BUY-2, buyer: B09001, seller: B09002, stock: "00202", quantity: $bought_later, price: 52.15}
  - si_pair: {ref: TO-CUSTODIAN, from: B09001, to: C09001, date: 2026-03-04, stock: "00101", quantity: $bought, payment: FOP}
  - advance: 2026-03-04 09:30

brief:
  en: |
    You are at Harbourlight Securities, B09001, on Wednesday, **2026-03-04**. By **10:15**, before the first batch run, Treasury
    wants one figure: the net HKD that your firm will owe HKSCC for the CNS positions that really settle today. Leave out fees.
    HKSCC will deliver all that is due to you. You will deliver all that you can, and no other stock is coming.

    One purchase must also go on to its client's custodian today, by your SI TO-CUSTODIAN. Stock from HKSCC is on hold until it is
    paid for, so make a cash prepayment, by CHATS, of exactly that net sum.
  zh-hant: |
    你在港燈塔證券（B09001）工作，今天是星期三（**2026-03-04**）。財資部要在 **10:15** 或之前，即第一次多批交收前，得到一個數字：就今天實際能交收的持續淨額交收數額，貴公司淨欠結算公司多少港元（不計費用）。結算公司會全數交付你應收的股份；你會盡量交付，而且不會再有其他股份到賬。

    其中一宗買入的股份，還須於今天按貴公司的指示 TO-CUSTODIAN 交付客戶的託管商。結算公司交來的股份在付款前屬凍結證券，所以請經 CHATS 預繳現金，款額須與該淨額相同。

hints:
  - en: |
      **Enquire Due/Overdue Position** shows what is due today, with its money. Tuesday's trade is not due until tomorrow.
      Now look at **Enquire Stock Account Balance**: can you deliver all that you sold?
    zh-hant: 「查詢到期／逾期數額」顯示今天到期的數額及其款額；星期二的買賣要到明天才到期。再看看「查詢股份戶口結餘」：賣出的股份能否全數交付？
  - en: |
      You are paid only for the part of a short that you deliver: here $held of the $sold shares of 00303. Take the money of that
      part from the cost of the 00101, and give your answer before you move the clock.
    zh-hant: 待交付數額只有已交付的部分才獲付款：這次是 $sold 股 00303 之中的 $held 股。從買入 00101 的款額減去這部分的款額，並在推進時鐘前作答。
  - en: |
      The sum is HKD $cost less HKD $proceeds, or HKD $to_fund. Prepay it in **Input Cash Prepayment**. It is over the maker's limit,
      so the checker must open **Authorise Cash Prepayment** before 14:00. The bank pays 15 minutes later, and a batch run then settles the SI.
    zh-hant: 淨額是 $cost 港元減 $proceeds 港元，即 $to_fund 港元。請在「輸入預繳現金」預繳。款額超出輸入員的限額，批核員須在 14:00 前開啟「批核預繳現金」。銀行會在 15 分鐘後付款，其後的多批交收便會完成該指示。

goals:
  - text: {en: "What net sum, in HKD, will you owe for today's CNS settlement?", zh-hant: 今天的持續淨額交收，貴公司淨欠多少港元？}
    answer_by: 2026-03-04 10:15
    by: 2026-03-04 15:45
    ask:
      cns_money: {participant: B09001, date: 2026-03-04}
  - text: {en: "Prepay that sum, and no more.", zh-hant: 預繳該筆款項，不多不少。}
    by: 2026-03-04 15:30
    expect:
      payments:
        - {participant: B09001, date: 2026-03-04, kind: CPI, status: paid, sub_account: settlement, amount: -$to_fund}
  - text: {en: Deliver to the custodian today., zh-hant: 於今天交付託管商。}
    by: 2026-03-04 15:45
    expect:
      instructions:
        - {participant: B09001, type: D, counterparty: C09001, settled_on: 2026-03-04, count: 1}

debrief:
  en: |
    - Fund what will settle, not what is due. What was due netted to HKD $if_all_settled, but $lacking shares of the sale could not be
      delivered, so you needed HKD $to_fund.
    - Stock from CNS can be used only while what stays on hold covers your debt. To deliver all of it, you had to owe nothing.
      While stock is on hold, **Enquire Securities-on-Hold** shows that working.
    - A prepayment by CHATS must be input, and authorised if it is over the maker's limit, before 14:00 (Operational Procedures, 3.5.4
      and 6.2.1). Any surplus comes back with the day's DCI.
  zh-hant: |
    - 資金應按實際能交收的數額安排，而不是按到期的數額。到期的數額相抵後為 $if_all_settled 港元，但賣出的股份中有 $lacking 股未能交付，所以實需 $to_fund 港元。
    - 經持續淨額交收收到的股份，只有在餘下的凍結證券足以抵償欠款時才可動用；要全數交付，便不能有任何欠款。股份凍結期間，可在「查詢凍結證券」看到計算方法。
    - 經 CHATS 預繳現金須在 14:00 前輸入；如超出輸入員的限額，亦須在此之前批核（《運作程序規則》第 3.5.4 及 6.2.1 節）。多繳的款項會隨當天的 DCI 退回。

solution:
  - answer: {goal: 1, value: $to_fund}
  - prepay: {amount: $to_fund}
  - authorise_prepayment: {by: checker, amount: $to_fund}
  - advance: 2026-03-04 15:45

wrong_solutions:
  - mistake: Counts the money of the whole sale, though part of it cannot be delivered.
    loses: [1, 2, 3]
    steps:
      - answer: {goal: 1, value: $if_all_settled}
      - prepay: {amount: $if_all_settled}
      - authorise_prepayment: {by: checker, amount: $if_all_settled}
  - mistake: Prepays the whole purchase, and sets nothing against it.
    loses: [1, 2]
    steps:
      - answer: {goal: 1, value: $cost}
      - prepay: {amount: $cost}
      - authorise_prepayment: {by: checker, amount: $cost}
  - mistake: Leaves the prepayment waiting for the checker.
    loses: [2, 3]
    steps:
      - answer: {goal: 1, value: $to_fund}
      - prepay: {amount: $to_fund}
