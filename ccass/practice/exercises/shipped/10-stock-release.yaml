title: {en: Releasing earmarked stock, zh-hant: 發放已標記的股份}
rules: 2026
start: 2026-03-02 09:00
trainee: B09002
maker_limit: 100000
figures:
  free: {from: 3000, to: 20000, step: 1000, usual: 10000}
  released: {from: 25000, to: 60000, step: 1000, usual: 40000}
  price: {from: 4.00, to: 4.50, step: 0.01, usual: 4.12}
  delivery: free + released
  kept: 80000 - released
  cny: round(released * price, 0)
  hkd: round(cny * 1.068, 2)
participants:
  - {id: B09002, name: Jade Ferry Brokerage Ltd, name_zh: 翠渡證券有限公司, tsf: true}
  - {id: C09001, name: Banyan Gate Custody Ltd, name_zh: 榕門託管有限公司}
securities:
  - {code: "87909", name: LYCHEE REIT, name_zh: 荔枝房託, price: $price, lot: 1000, currency: CNY, tsf: true}
holdings:
  - {participant: B09002, stock: "87909", quantity: 80000, account: 18}
  - {participant: B09002, stock: "87909", quantity: $free}
steps:
  - tsf_rates: {morning: {buy: 1.068, sell: 1.072}, afternoon: {buy: 1.061, sell: 1.065}}
  - si_pair: {ref: TO-CUSTODIAN, from: B09002, to: C09001, date: 2026-03-02, stock: "87909", quantity: $delivery, payment: FOP}
  - advance: 2026-03-02 10:30

brief:
  en: |
    You are at Jade Ferry Brokerage, B09002. A client is moving $delivery units of **87909** to its
    custodian today. The SI, TO-CUSTODIAN, has matched, but the 10:30 batch run did not settle it: most
    of your units were bought with HKD through the Trading Support Facility (TSF), and are earmarked.
    The custodian has no TSF account.

    Free as few units as the delivery needs. Treasury wants the morning's exchange rate, so have it
    done before noon.
  zh-hant: |
    你在翠渡證券（B09002）工作。一位客戶今天要把 $delivery 個 **87909** 單位轉往其託管商。交收指示 TO-CUSTODIAN 已經配對，但 10:30 的多批交收處理程序未能交收：大部分單位是透過人證港幣交易通（TSF）以港元買入，已被標記，而託管商沒有 TSF 戶口。

    請只發放交付所需的最少數量。財資部希望採用上午的匯率，所以要在中午前辦妥。

hints:
  - en: |
      **Enquire Stock Account Balance** shows what is free in account 1, and what is earmarked in
      account 18. An ATI cannot take stock out of a TSF account.
    zh-hant: 「查詢股份戶口結餘」顯示戶口 1 內可動用的數量，以及戶口 18 內已標記的數量。戶口轉移指示不能把股份轉出 TSF 戶口。
  - en: |
      In **Input Stock Release Request**, release $released from account 18 to account 1. Read the
      confirmation: it shows the RMB that you will pay, and the HKD that you will get.
    zh-hant: 在「輸入股份發放要求」把 $released 個單位由戶口 18 發放至戶口 1。請細閱確認頁：上面列出你將支付的人民幣及收取的港元。
  - en: |
      A release needs a second user. Change to the checker and open **Authorise Stock Release**, before
      you move the clock. The 12:00 batch run then settles the SI. Use **Advance Clock** to reach 18:00,
      when the FX is confirmed.
    zh-hant: 股份發放須由另一位使用者批核。推進時鐘前，請先轉為批核員，開啟「批核股份發放」。12:00 的交收便會完成該指示。再用「推進時鐘」前往 18:00，外匯交易屆時會獲確認。

goals:
  - text: {en: Have just enough units released., zh-hant: 發放剛好足夠的單位。}
    by: 2026-03-02 12:00
    expect:
      balances:
        - {participant: B09002, stock: "87909", account: 18, quantity: $kept}
  - text: {en: Deliver to the custodian today., zh-hant: 於今天交付託管商。}
    by: 2026-03-02 15:45
    expect:
      instructions:
        - {participant: B09002, type: D, counterparty: C09001, settled_on: 2026-03-02, count: 1}
  - text: {en: "See the FX confirmed at the morning's rate, at 18:00.", zh-hant: 於 18:00 確認外匯交易採用上午的匯率。}
    by: 2026-03-02 18:00
    expect:
      tsf:
        - {participant: B09002, due: 2026-03-04, part: release, cny: -$cny, hkd: $hkd}

debrief:
  en: |
    - To take earmarked stock out without selling it, you need a Stock Release Request. One that nobody
      authorises is purged that night (Operational Procedures, 12A.6.1).
    - A release is also an FX deal. You pay the stock's last closing value in RMB, here $cny, and get
      HKD. The time of its acceptance decides the rate: the morning's runs to noon (12A.6.2).
    - That RMB is due by 15:00 on Wednesday (12A.6.3). The CSETF07 in **Report Download** has the figures.
  zh-hant: |
    - 要取出已標記的股份而不賣出，須提交股份發放要求；無人批核的要求會於當晚被剔除（《運作程序規則》第 12A.6.1 節）。
    - 發放同時是一宗外匯交易：你按上一個收市價以人民幣付款（這次是 $cny 元），並收取港元。匯率視乎要求獲接納的時間，上午的匯率適用至中午（第 12A.6.2 節）。
    - 該筆人民幣須於星期三 15:00 前支付（第 12A.6.3 節）。有關數字見「下載報告」內的 CSETF07。

solution:
  - stock_release: {ref: FREE, stock: "87909", quantity: $released}
  - authorise_release: {by: checker, ref: FREE}
  - advance: 2026-03-02 18:00

wrong_solutions:
  - mistake: Releases the whole delivery, though $free units are free already.
    loses: [1, 3]
    steps:
      - stock_release: {ref: FREE, stock: "87909", quantity: $delivery}
      - authorise_release: {by: checker, ref: FREE}
  - mistake: Has the request authorised after noon.
    loses: [1, 3]
    steps:
      - stock_release: {ref: FREE, stock: "87909", quantity: $released}
      - advance: 2026-03-02 12:30
      - authorise_release: {by: checker, ref: FREE}
  - mistake: Releases just enough in the morning, and more in the afternoon.
    loses: [3]
    steps:
      - stock_release: {ref: FREE, stock: "87909", quantity: $released}
      - authorise_release: {by: checker, ref: FREE}
      - advance: 2026-03-02 12:30
      - stock_release: {ref: MORE, stock: "87909", quantity: $free}
      - authorise_release: {by: checker, ref: MORE}
