title: {en: "A chain: receive, and deliver on", zh-hant: 連鎖交收：收取後隨即交付}
rules: 2026
start: 2026-03-02 09:00
trainee: C09001
figures:
  # Both SIs are always over the maker's limit, and OTHER-CLIENT is always the largest.
  quantity: {from: 20000, to: 40000, step: 500}
  purchase_price: {from: 51.00, to: 52.10, step: 0.05, usual: 52.00}
  sale_price: {from: 52.20, to: 53.50, step: 0.05, usual: 52.50}
  cost: round(quantity * purchase_price, 0)
  proceeds: round(quantity * sale_price, 0)
  others_proceeds: quantity * 54
participants:
  - {id: C09001, name: Banyan Gate Custody Ltd, name_zh: 榕門託管有限公司}
  - {id: B09001, name: Harbourlight Securities Ltd, name_zh: 港燈塔證券有限公司}
  - {id: B09002, name: Jade Ferry Brokerage Ltd, name_zh: 翠渡證券有限公司}
  - {id: C09002, name: Egret Bay Trust Bank, name_zh: 鷺灣信託銀行}
securities:
  - {code: "00202", name: LANTERN POWER, name_zh: 燈籠電力, price: 52.15, lot: 500}
holdings:
  - {participant: B09001, stock: "00202", quantity: $quantity}
steps:
  - si_pair: {ref: OTHER-CLIENT, from: C09001, to: C09002, date: 2026-03-02, stock: "00202", quantity: $quantity, payment: DVP, amount: $others_proceeds}
  - si: {as: B09001, type: D, counterparty: C09001, date: 2026-03-02, stock: "00202", quantity: $quantity, payment: DVP, amount: $cost}
  - si: {as: B09002, type: R, counterparty: C09001, date: 2026-03-02, stock: "00202", quantity: $quantity, payment: DVP, amount: $proceeds}
  - advance: 2026-03-02 10:30

brief:
  en: |
    You are at Banyan Gate Custody, C09001, which holds no 00202. A client has bought **$quantity** shares
    of **00202** and sold them again. Input both SIs, DVP, for today, **2026-03-02**:

    - Receive from Harbourlight Securities, **B09001**, against **HKD ${cost}.00**.
    - Deliver to Jade Ferry Brokerage, **B09002**, against **HKD ${proceeds}.00**.

    Your SI OTHER-CLIENT is matched already, and waits for the same stock. That client's shares have not
    come, and it must not get these. **Today** cannot tell whose shares they are, so if it suggests them for
    OTHER-CLIENT, do not follow that advice.
  zh-hant: |
    你在榕門託管（C09001）工作，公司現時沒有 00202。一位客戶買入 **$quantity** 股 **00202** 後又再賣出。請輸入兩項貨銀對付的交收指示，交收日為今天（**2026-03-02**）：

    - 從港燈塔證券（**B09001**）收取，款額 **${cost}.00** 港元。
    - 向翠渡證券（**B09002**）交付，款額 **${proceeds}.00** 港元。

    貴公司的指示 OTHER-CLIENT 已經配對，正等候同一股份。該客戶的股份尚未到賬，不可讓它取用這批股份。「今日概覽」無法分辨股份屬於哪位客戶，如它建議把這批股份用於 OTHER-CLIENT，請勿依從。

hints:
  - en: |
      Look at OTHER-CLIENT in **Enquire Due/Overdue Position**. Of two DVP deliveries that are due, a
      batch run tries the one of higher value first. Which would get the shares?
    zh-hant: 請在「查詢到期／逾期數額」查看 OTHER-CLIENT。兩項到期的貨銀對付交付之中，多批交收處理程序會先處理款額較高者。股份會落到哪一項？
  - en: |
      In **Input SI**, give the receipt and the delivery the same SI linkage reference. Any word will
      do. The shares that come in are then kept for that delivery.
    zh-hant: 在「輸入交收指示」為收取及交付兩項指示填上相同的交收指示連繫編號，任何字樣均可。收到的股份便會留給該項交付。
  - en: |
      Both are over the maker's limit. Change to the checker, open **Authorise Pending SI**, and run the
      clock to 12:00. If OTHER-CLIENT has settled, the shares are gone: press **Start again**.
    zh-hant: 兩項指示均超出輸入員的限額。請轉為批核員，開啟「批核待批交收指示」，再把時鐘推進至 12:00。如 OTHER-CLIENT 已經交收，股份便已交出，請按「重新開始」。

goals:
  - text: {en: Have both SIs authorised and matched., zh-hant: 使兩項指示均獲批核並配對。}
    by: 2026-03-02 15:45
    expect:
      instructions:
        - {participant: C09001, type: R, counterparty: B09001, status: [matched, on_hold, settled], count: 1}
        - {participant: C09001, type: D, counterparty: B09002, status: [matched, on_hold, settled], count: 1}
  - text: {en: Receive the shares today., zh-hant: 於今天收取股份。}
    by: 2026-03-02 15:45
    expect:
      instructions:
        - {participant: C09001, type: R, counterparty: B09001, settled_on: 2026-03-02, count: 1}
  - text: {en: Deliver them to B09002 today., zh-hant: 於今天把股份交付 B09002。}
    by: 2026-03-02 15:45
    expect:
      instructions:
        - {participant: C09001, type: D, counterparty: B09002, settled_on: 2026-03-02, count: 1}
  - text: {en: "Never let OTHER-CLIENT have these shares, and never revoke it.", zh-hant: 不得讓 OTHER-CLIENT 取用這批股份，亦不得撤銷該指示。}
    never:
      movements:
        - {counterparty: C09002}
      instructions:
        - {counterparty: C09002, action: revoke}

debrief:
  en: |
    - A batch run knows nothing of your clients. It tries overdue SIs first; then RDP, DVP and FOP in
      that order; and within each, the largest (Operational Procedures, 13.3.4).
    - Linkage keeps a receipt's stock for one delivery with the same stock, date and account, until the
      day's final run is over (13.1.1).
    - Putting OTHER-CLIENT on hold, or requiring a DI for it, works too, but somebody must then
      remember to undo that.
  zh-hant: |
    - 多批交收處理程序不會分辨你的客戶。它先處理逾期的指示，再依次處理即時貨銀對付、貨銀對付及毋須付款的指示，同類中以大額者為先（《運作程序規則》第 13.3.4 節）。
    - 連繫會把收到的股份留給股份、日期及戶口均相同的一項交付，直至當天最後一次交收結束（第 13.1.1 節）。
    - 暫緩 OTHER-CLIENT 的交收，或規定它須有交付指示，同樣可行，但事後要記得還原。

solution:
  - si: {ref: IN, type: R, counterparty: B09001, date: 2026-03-02, stock: "00202", quantity: $quantity, payment: DVP, amount: $cost, linkage: CHAIN}
  - si: {ref: OUT, type: D, counterparty: B09002, date: 2026-03-02, stock: "00202", quantity: $quantity, payment: DVP, amount: $proceeds, linkage: CHAIN}
  - authorise: {by: checker, ref: IN}
  - authorise: {by: checker, ref: OUT}
  - advance: 2026-03-02 12:00

wrong_solutions:
  - mistake: Links nothing, so that the larger delivery takes the shares.
    loses: [3, 4]
    steps:
      - si: {ref: IN, type: R, counterparty: B09001, date: 2026-03-02, stock: "00202", quantity: $quantity, payment: DVP, amount: $cost}
      - si: {ref: OUT, type: D, counterparty: B09002, date: 2026-03-02, stock: "00202", quantity: $quantity, payment: DVP, amount: $proceeds}
      - authorise: {by: checker, ref: IN}
      - authorise: {by: checker, ref: OUT}
  - mistake: Revokes OTHER-CLIENT to get it out of the way.
    loses: [4]
    steps:
      - revoke: {ref: OTHER-CLIENT}
      - si: {ref: IN, type: R, counterparty: B09001, date: 2026-03-02, stock: "00202", quantity: $quantity, payment: DVP, amount: $cost}
      - si: {ref: OUT, type: D, counterparty: B09002, date: 2026-03-02, stock: "00202", quantity: $quantity, payment: DVP, amount: $proceeds}
      - authorise: {by: checker, ref: IN}
      - authorise: {by: checker, ref: OUT}
