title: {en: Short of stock on settlement day, zh-hant: 交收日股份不足}
rules: 2026
start: 2026-03-02 15:40
trainee: B09001
figures:
  delivered: {from: 2000, to: 9000, step: 1000, usual: 4000}
  clients: {from: 2000, to: 9000, step: 1000, usual: 3000}
  lacking: {from: 1000, to: 12000, step: 1000, usual: 3000}
  price: {from: 9.00, to: 9.99, step: 0.01, usual: 9.87}
  short: clients + lacking
  sold: delivered + short
  others: short + 2000
  proceeds: round(sold * price, 0)
  fee: round(short * price * 0.005, 2)
participants:
  - {id: B09001, name: Harbourlight Securities Ltd, name_zh: 港燈塔證券有限公司}
  - {id: B09002, name: Jade Ferry Brokerage Ltd, name_zh: 翠渡證券有限公司}
  - {id: L09001, name: Tide Pool Lending Ltd, name_zh: 潮池借貸有限公司}
counterparties:
  - {participant: L09001, behaviour: matches}
securities:
  - {code: "00303", name: SAMPAN SHIPPING, name_zh: 舢舨航運, price: $price, lot: 1000}
holdings:
  - {participant: B09001, stock: "00303", quantity: $delivered}
  - {participant: B09001, stock: "00303", quantity: $clients, account: 2}
  - {participant: B09001, stock: "00303", quantity: $others, account: 3}
steps:
  - account: {as: B09001, account: 2, name: The selling client}
  - account: {as: B09001, account: 3, name: Other clients, holds_clients_stock: true}
  - trade: {ref: SALE-1, seller: B09001, buyer: B09002, stock: "00303", quantity: $sold, price: $price}
  - advance: 2026-03-04 10:30

brief:
  en: |
    You are at Harbourlight Securities, B09001. On Monday your firm sold $sold shares of **00303** on
    the exchange. They are due to HKSCC today, **2026-03-04**, and the 10:30 batch run could deliver only
    part. Deliver the rest today.

    - What is in account 2 is the selling client's, and you may use it.
    - What is in account 3 belongs to other clients. Leave it.
    - Tide Pool Lending, **L09001**, will lend what you still lack, free of payment. Borrow no more than
      that. It answers your SI at the next matching run.
  zh-hant: |
    你在港燈塔證券（B09001）工作。貴公司星期一在交易所賣出 $sold 股 **00303**，須於今天（**2026-03-04**）交付結算公司，但 10:30 的多批交收處理程序只交付了一部分。請於今天交付餘數。

    - 戶口 2 的股份屬於賣出的客戶，可以動用。
    - 戶口 3 的股份屬於其他客戶，不可動用。
    - 潮池借貸（**L09001**）願以毋須付款方式借出尚欠的股份，請勿多借。對方會在下一次配對時回應你的交收指示。

hints:
  - en: |
      **Enquire Due/Overdue Position** shows what is still to deliver, and
      **Enquire Stock Account Balance** shows where your stock is.
    zh-hant: 「查詢到期／逾期數額」顯示尚待交付的數量；「查詢股份戶口結餘」顯示股份在哪個戶口。
  - en: |
      A batch run delivers a CNS short from account 1 alone. Move the client's shares there with
      **Input ATI**, or deliver them straight from account 2 with **Input DI for Trades**.
    zh-hant: 多批交收處理程序只會從戶口 1（股份結算戶口）交付持續淨額交收的股份。可用「輸入戶口轉移指示」把客戶的股份轉入，或用「輸入買賣交付指示」直接從戶口 2 交付。
  - en: |
      You lack $lacking more. In **Input SI**, receive (R) $lacking of 00303 from L09001 today, FOP, with
      purpose L. Run the clock to 12:00: that run brings the loan in, and delivers it on.
    zh-hant: 你還欠 $lacking 股。在「輸入交收指示」以類別 R、付款指示 FOP、目的 L，於今天從 L09001 收取 $lacking 股 00303。把時鐘推進至 12:00，該次交收會收入借來的股份並隨即交付。

goals:
  - text: {en: Use the selling client's shares., zh-hant: 動用賣出客戶的股份。}
    by: 2026-03-04 15:45
    expect:
      balances:
        - {participant: B09001, stock: "00303", account: 2, quantity: 0}
  - text: {en: Borrow just what you still lack., zh-hant: 只借入尚欠的數量。}
    by: 2026-03-04 15:45
    expect:
      instructions:
        - {participant: B09001, type: R, counterparty: L09001, quantity: $lacking, payment: FOP, settled_on: 2026-03-04, count: 1}
        - {participant: B09001, type: R, status: [pending, unmatched, matched, on_hold, settled], count: 1}
  - text: {en: "Deliver all $sold shares today.", zh-hant: "於今天交付全部 $sold 股。"}
    by: 2026-03-04 15:45
    expect:
      cns_money:
        - {participant: B09001, date: 2026-03-04, amount: $proceeds}
  - text: {en: "Never take other clients' shares from account 3, even to put them back.", zh-hant: 不得從戶口 3 取出其他客戶的股份，即使其後歸還亦然。}
    never:
      movements:
        - {from: 3}

debrief:
  en: |
    - A CNS short can be delivered in parts, and you are paid for each. An SI settles whole or not at
      all (Operational Procedures, 13.3.4).
    - Had the $short shares stayed undelivered, the default fee would have been 0.5% of their market
      value, HKD $fee (21.16). From tomorrow HKSCC could also have bought them in for you (10.8.2).
    - One client's shares may not settle another's sale, even for an hour. An account that is marked as
      holding clients' stock, as account 3 is, warns you before any leaves it.
    - Purpose L marks an SI as a new loan, and R as its return (12.1.2).
  zh-hant: |
    - 持續淨額交收的待交付股份可以分批交付，每批均獲付款；交收指示則只可全數交收（《運作程序規則》第 13.3.4 節）。
    - 假如該 $short 股未能交付，失責罰金為其市值的 0.5%，即 $fee 港元（第 21.16 節）；結算公司由明天起還可代你補購（第 10.8.2 節）。
    - 不可用一位客戶的股份交收另一位客戶的賣盤，即使只是一小時。戶口如已標明存有客戶股份（如戶口 3），股份轉出前會有警告。
    - 交收指示的目的 L 表示新借貸，R 表示歸還（第 12.1.2 節）。

solution:
  - ati: {from: 2, to: 1, stock: "00303", quantity: $clients}
  - si: {type: R, counterparty: L09001, date: 2026-03-04, stock: "00303", quantity: $lacking, payment: FOP, purpose: L}
  - advance: 2026-03-04 12:00

wrong_solutions:
  - mistake: Delivers other clients' shares, and borrows to put them back.
    loses: [4]
    steps:
      - position_di: {ref: SALE-1, account: 3}
      - ati: {from: 2, to: 3, stock: "00303", quantity: $clients}
      - si: {type: R, counterparty: L09001, date: 2026-03-04, stock: "00303", quantity: $lacking, payment: FOP, purpose: L, account: 3}
  - mistake: Borrows all $short, and leaves the selling client's shares where they are.
    loses: [1, 2]
    steps:
      - si: {type: R, counterparty: L09001, date: 2026-03-04, stock: "00303", quantity: $short, payment: FOP, purpose: L}
  - mistake: Borrows for tomorrow.
    loses: [2, 3]
    steps:
      - ati: {from: 2, to: 1, stock: "00303", quantity: $clients}
      - si: {type: R, counterparty: L09001, date: 2026-03-05, stock: "00303", quantity: $lacking, payment: FOP, purpose: L}
  - mistake: Borrows what is lacking, and arranges a second loan for tomorrow.
    loses: [2]
    steps:
      - ati: {from: 2, to: 1, stock: "00303", quantity: $clients}
      - si: {type: R, counterparty: L09001, date: 2026-03-04, stock: "00303", quantity: $lacking, payment: FOP, purpose: L}
      - si: {type: R, counterparty: L09001, date: 2026-03-05, stock: "00303", quantity: $lacking, payment: FOP, purpose: L}
