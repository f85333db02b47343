title: {en: "Overdue: an exemption and a buy-in", zh-hant: 逾期未交付：豁免與補購}
rules: 2026
start: 2026-03-02 15:40
trainee: B09001
figures:
  late: {from: 20000, to: 90000, step: 1000, usual: 40000}
  late_price: {from: 9.00, to: 9.99, step: 0.01, usual: 9.87}
  fee: round(late * late_price * 0.005, 2)
  missing: {from: 4000, to: 20000, step: 500, usual: 12000}
  sale_price: {from: 15.00, to: 16.50, step: 0.02, usual: 15.80}
  rise: {from: 0.20, to: 1.20, step: 0.02, usual: 0.64}
  buy_in_price: sale_price + rise
  proceeds: missing * sale_price
  cost: missing * buy_in_price
  loss: cost - proceeds
participants:
  - {id: B09001, name: Harbourlight Securities Ltd, name_zh: 港燈塔證券有限公司}
  - {id: B09002, name: Jade Ferry Brokerage Ltd, name_zh: 翠渡證券有限公司}
  - {id: B09003, name: Ninth Pier Capital Ltd, name_zh: 九號碼頭資本有限公司}
  - {id: C09001, name: Banyan Gate Custody Ltd, name_zh: 榕門託管有限公司}
securities:
  - {code: "00303", name: SAMPAN SHIPPING, name_zh: 舢舨航運, price: $late_price, lot: 1000}
  - {code: "00944", name: GOLDFISH MARKETS, name_zh: 金魚街市, price: $sale_price, lot: 500}
holdings:
  - {participant: B09003, stock: "00944", quantity: 50000}
steps:
  - account: {as: B09001, account: 2, name: The selling client}
  - trade: {ref: SALE-1, seller: B09001, buyer: B09002, stock: "00303", quantity: $late, price: $late_price}
  - trade: {ref: SALE-2, seller: B09001, buyer: B09002, stock: "00944", quantity: $missing, price: $sale_price}
  - si: {as: B09001, ref: FROM-CUSTODIAN, type: R, counterparty: C09001, account: 2, date: 2026-03-04, stock: "00303", quantity: $late, payment: FOP}
  - si: {as: C09001, type: D, counterparty: B09001, date: 2026-03-04, stock: "00303", quantity: $late, payment: FOP}
  - advance: 2026-03-04 17:05
  - apply_exemption: {as: B09001, by: maker, ref: SALE-2, ground: The client sold shares that it does not have}
events:
  # Each answer is an event of its own, since the first fails if the trainee has not applied.
  - at: 2026-03-05 09:00
    steps:
      - grant_exemption: {as: B09001, ref: SALE-1}
  - at: 2026-03-05 09:00
    steps:
      - refuse_exemption: {as: B09001, ref: SALE-2, note: The stock is neither held nor due to you}
  - at: 2026-03-05 11:15
    steps:
      - holding: {participant: C09001, stock: "00303", quantity: $late}
      - buy_in: {as: B09001, ref: SALE-2, seller: B09003, price: $buy_in_price}

brief:
  en: |
    You are at Harbourlight Securities, B09001, on Wednesday evening. Two of Monday's sales were due to HKSCC today, and
    neither was delivered. HKSCC has charged a default fee on each, and from tomorrow it may buy the stock in at your cost.
    Nobody will lend you either stock.

    - **00303**: the client's custodian was late. Your SI FROM-CUSTODIAN has matched, and the shares are promised for noon
      tomorrow. Get this fee back, and keep it.
    - **00944**: the client does not have the shares. A colleague has applied for exemption, with little hope. If HKSCC buys
      them in, the client must bear the loss: the cost of the buy-in less the money of the sale, leaving out all fees. Work it out.

    HKSCC answers applications once, at **09:00** tomorrow. Give your figure by **19:00** tomorrow. It is marked on Monday morning,
    when the buy-in falls due.
  zh-hant: |
    你在港燈塔證券（B09001）工作，現在是星期三傍晚。星期一的兩宗賣出須於今天交付結算公司，但均未能交付。結算公司已就每宗徵收失責罰金，並可由明天起補購股份，費用由貴公司承擔。兩種股份均無法借入。

    - **00303**：客戶的託管商延誤了。貴公司的指示 FROM-CUSTODIAN 已經配對，對方承諾明天中午交付。請取回這筆罰金，並避免再被徵收。
    - **00944**：客戶沒有這批股份。同事已申請豁免，但機會不大。如結算公司進行補購，客戶須承擔損失，即補購款額減去賣出款額，不計任何費用。請計算這筆損失。

    結算公司只會在明天 **09:00** 答覆申請一次。請於明天 **19:00** 或之前提交答案；答案會在星期一早上補購到期時評分。

hints:
  - en: |
      **Enquire Buy-in** lists both shorts with their fees. Tick the one in 00303, and apply for exemption: the stock is due to you
      under a matched SI. Applications close at 20:00, and open again at 08:00.
    zh-hant: 「查詢補購」列出兩項待交付數額及其罰金。請剔選 00303 的一項並申請豁免，理由是股份將按已配對的交收指示到賬。申請於 20:00 截止，08:00 重開。
  - en: |
      An exempt short must still be delivered on Thursday, or its fee is charged again. Use **Advance Clock** to reach 12:00 on
      2026-03-05. The shares arrive in account 2, so move them to account 1 with **Input ATI** before the final batch run, at 15:45.
    zh-hant: 獲豁免的數額仍須於星期四交付，否則會再被徵收罰金。請用「推進時鐘」前往 2026-03-05 的 12:00。股份會存入戶口 2，須在 15:45 最後一次交收前，用「輸入戶口轉移指示」轉至戶口 1。
  - en: |
      By noon on Thursday, **Enquire Buy-in Confirmation** has what the buy-in cost. **Enquire Due/Overdue Position** has the money
      of the sale of 00944. Answer with the difference, and then advance the clock to 08:00 on 2026-03-09.
    zh-hant: 到星期四中午，「查詢補購確認」已列出補購款額，而「查詢到期／逾期數額」則列出賣出 00944 的款額。以兩者之差作答，再把時鐘推進至 2026-03-09 的 08:00。

goals:
  - text: {en: Have the default fee on 00303 refunded., zh-hant: 使 00303 的失責罰金獲退還。}
    by: 2026-03-05 09:30
    expect:
      fees:
        - {participant: B09001, date: 2026-03-05, fee: default, amount: -$fee}
  - text: {en: Deliver the 00303 to HKSCC on Thursday., zh-hant: 於星期四向結算公司交付 00303。}
    by: 2026-03-05 15:45
    expect:
      cns:
        - {participant: B09001, stock: "00303", open: []}
  - text: {en: "What is the loss on the buy-in of 00944, in HKD and without fees?", zh-hant: 補購 00944 的損失是多少港元（不計費用）？}
    answer_by: 2026-03-05 19:00
    by: 2026-03-09 08:00
    ask:
      cns_money: {participant: B09001, date: 2026-03-09}

debrief:
  en: |
    - A CNS short that misses its due day costs 0.5% of its market value (Operational Procedures, 21.16), and can be bought in from
      the next day (10.8.2).
    - The exemption brought back HKD $fee. That would have been charged again had the short stayed open after Thursday (21.16).
    - A buy-in is a purchase in your name, at that day's price. It cost HKD $cost, and on its due day it offset a sale of
      HKD $proceeds. So you paid HKD $loss, and the default fee on 00944 as well.
  zh-hant: |
    - 持續淨額交收的待交付數額如未能於到期日交付，須繳付其市值 0.5% 的罰金（《運作程序規則》第 21.16 節），並可由翌日起被補購（第 10.8.2 節）。
    - 豁免使你取回 $fee 港元。假如該數額在星期四過後仍未交付，便會再被徵收（第 21.16 節）。
    - 補購是以貴公司名義、按當日價格進行的買入。這次補購款額為 $cost 港元，到期時與 $proceeds 港元的賣出互相抵銷，所以你支付了 $loss 港元，另加 00944 的失責罰金。

solution:
  - apply_exemption: {ref: SALE-1, ground: The stock is due to us under a matched SI}
  - advance: 2026-03-05 12:00
  - ati: {from: 2, to: 1, stock: "00303", quantity: $late}
  - answer: {goal: 3, value: $loss}
  - advance: 2026-03-09 08:00

wrong_solutions:
  - mistake: Delivers on Thursday, but never applies for exemption.
    loses: [1]
    steps:
      - advance: 2026-03-05 12:00
      - ati: {from: 2, to: 1, stock: "00303", quantity: $late}
      - answer: {goal: 3, value: $loss}
  - mistake: Leaves the shares in account 2, and takes the buy-in's whole cost for the loss.
    loses: [2, 3]
    steps:
      - apply_exemption: {ref: SALE-1, ground: The stock is due to us under a matched SI}
      - advance: 2026-03-05 12:00
      - answer: {goal: 3, value: $cost}
