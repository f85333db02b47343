title: {en: Your first SI, zh-hant: 第一項交收指示}
rules: 2026
start: 2026-03-02 09:00
trainee: B09001
figures:
  quantity: {from: 2000, to: 9600, step: 400, usual: 4000}
  price: {from: 62.00, to: 75.00, step: 0.05, usual: 68.40}
  amount: round(quantity * price, 0)
  mistyped: amount - 36000
participants:
  - {id: B09001, name: Harbourlight Securities Ltd, name_zh: 港燈塔證券有限公司}
  - {id: C09001, name: Banyan Gate Custody Ltd, name_zh: 榕門託管有限公司}
securities:
  - {code: "00101", name: PEAKLINE BANK, name_zh: 峰線銀行, price: $price, lot: 400}
holdings:
  - {participant: B09001, stock: "00101", quantity: 10000}
steps:
  - si: {as: C09001, type: R, counterparty: B09001, date: 2026-03-02, stock: "00101", quantity: $quantity, payment: DVP, amount: $amount}

brief:
  en: |
    You are a settlement clerk at Harbourlight Securities, B09001. A client has bought shares through
    your firm, and keeps them with a custodian. Deliver them, against payment, with one Settlement
    Instruction (SI). The custodian inputs its own side.

    - Counterparty: Banyan Gate Custody, **C09001**
    - Stock: **$quantity** shares of **00101**
    - Money value: **HKD ${amount}.00**
    - Settlement date: today, **2026-03-02**
  zh-hant: |
    你是港燈塔證券（B09001）的交收員。一位客戶經貴公司買入股份，並把股份存放於託管商。請用一項交收指示，以貨銀對付方式交付該等股份。託管商會自行輸入其一方的指示。

    - 對手方：榕門託管，**C09001**
    - 股份：**00101**，**$quantity** 股
    - 款額：**${amount}.00** 港元
    - 交收日：今天，**2026-03-02**

hints:
  - en: |
      An SI is one side of a delivery. Open **Input SI**. The shares leave your firm, so the type is D.
      Delivery against payment is DVP.
    zh-hant: 一項交收指示只是交付的其中一方。請開啟「輸入交收指示」。股份由貴公司交出，所以類別是 D；貨銀對付即 DVP。
  - en: |
      Nothing happens until the clock moves. Press **Run next event** until a matching run has paired
      the two SIs, and then until a batch run has settled them. The first is at 10:30.
    zh-hant: 時鐘不動，便甚麼也不會發生。請按「執行下一事件」，直至配對程序把兩項指示配對，再按至多批交收處理程序完成交收。第一次交收在 10:30。
  - en: |
      If a matching run leaves your SI unmatched, open it from **Enquire SI**, which names the field
      that differs. Correct that in **Change SI**, and run the next matching.
    zh-hant: 如配對後指示仍未配對，請在「查詢交收指示」開啟該指示，查看哪一欄不符。在「更改交收指示」更正後，再執行下一次配對。

goals:
  - text: {en: Input the SI on the agreed terms., zh-hant: 按議定條款輸入交收指示。}
    by: 2026-03-02 15:45
    expect:
      instructions:
        - {participant: B09001, type: D, counterparty: C09001, date: 2026-03-02, stock: "00101", quantity: $quantity, payment: DVP, amount: $amount, status: [unmatched, matched, on_hold, settled], count: 1}
  - text: {en: Have it matched with the custodian's., zh-hant: 使指示與託管商的指示配對。}
    by: 2026-03-02 15:45
    expect:
      instructions:
        - {participant: B09001, type: D, stock: "00101", status: [matched, on_hold, settled], count: 1}
  - text: {en: "Settle it today, and leave no wrong SI behind.", zh-hant: 於今天完成交收，且不留下錯誤的指示。}
    by: 2026-03-02 15:45
    expect:
      instructions:
        - {participant: B09001, type: D, stock: "00101", settled_on: 2026-03-02, count: 1}
        - {participant: B09001, status: [pending, unmatched], count: 0}

debrief:
  en: |
    - Each side inputs its own SI. They must agree on the parties, date, stock, quantity, payment
      instruction and money value (Operational Procedures, 12.1.2).
    - Matching and settlement are separate runs. To settle today, an SI must be in before 15:45 (12.1.3).
    - Under DVP the stock and the debt for it move together. See the one in **Enquire Stock Movement**,
      and the other in **Enquire Money Ledger**.
  zh-hant: |
    - 雙方各自輸入交收指示，而參與者、日期、股份、數量、付款指示及款額必須一致（《運作程序規則》第 12.1.2 節）。
    - 配對與交收是兩個程序。要即日交收，須在 15:45 前輸入指示（第 12.1.3 節）。
    - 在貨銀對付下，股份與付款責任同時入賬，可分別在「查詢股份變動」及「查詢款項記賬」看到。

solution:
  - si: {type: D, counterparty: C09001, date: 2026-03-02, stock: "00101", quantity: $quantity, payment: DVP, amount: $amount}
  - advance: 2026-03-02 10:30

wrong_solutions:
  - mistake: Mistypes the money value, and never looks at the matching.
    loses: [1, 2, 3]
    steps:
      - si: {type: D, counterparty: C09001, date: 2026-03-02, stock: "00101", quantity: $quantity, payment: DVP, amount: $mistyped}
  - mistake: Inputs a second SI to correct the first, and leaves the first unmatched.
    loses: [3]
    steps:
      - si: {type: D, counterparty: C09001, date: 2026-03-02, stock: "00101", quantity: $quantity, payment: DVP, amount: $mistyped}
      - si: {type: D, counterparty: C09001, date: 2026-03-02, stock: "00101", quantity: $quantity, payment: DVP, amount: $amount}
  - mistake: Inputs the SI in the evening, so that it settles a day late.
    loses: [1, 2, 3]
    steps:
      - advance: 2026-03-02 17:00
      - si: {type: D, counterparty: C09001, date: 2026-03-02, stock: "00101", quantity: $quantity, payment: DVP, amount: $amount}
      - advance: 2026-03-03 10:30
