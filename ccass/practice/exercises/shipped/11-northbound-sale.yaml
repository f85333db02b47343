title: {en: A northbound sale, zh-hant: 北向賣出}
rules: 2026
start: 2026-03-02 14:00
trainee: B09003
figures:
  # The fund's SI is always over the maker's limit.
  funds: {from: 42000, to: 78000, step: 1000, usual: 50000}
  own: {from: 1000, to: 9000, step: 100, usual: 4000}
  kept: 10000 - own
  amount: round(funds * 25 * 0.999, 0)
participants:
  - {id: B09003, name: Ninth Pier Capital Ltd, name_zh: 九號碼頭資本有限公司, connect: true}
  - {id: C09001, name: Banyan Gate Custody Ltd, name_zh: 榕門託管有限公司}
securities:
  - {code: "90101", name: RIVER GORGE HYDRO, name_zh: 江峽水電, price: 25, lot: 100, market: MAMK}
holdings:
  - {participant: B09003, stock: "90101", quantity: 10000, account: 2}
steps:
  - spsa: {as: C09001, name: Lotus Pension Fund, brokers: B09003}
  - holding: {participant: C09001, account: 21, stock: "90101", quantity: 80000}
  - trade: {ref: FUND-SALE, seller: B09003, investor_id: 600001, stock: "90101", quantity: $funds, price: 25}
  - trade: {ref: HOUSE-SALE, seller: B09003, stock: "90101", quantity: $own, price: 25}
  - si: {as: C09001, type: D, counterparty: B09003, account: 21, date: 2026-03-02, stock: "90101", quantity: $funds, payment: DVP, amount: $amount}
  - advance: 2026-03-02 16:00

brief:
  en: |
    You are at Ninth Pier Capital, B09003. Today, **2026-03-02**, your firm made two sales of the Shanghai
    stock **90101** through China Connect. Such stock is due on the trade date, so deliver it all to
    HKSCC this evening. Hong Kong's SI input is closed until 17:00, but China Connect's is open.

    - **$funds** shares were sold for a fund. They are in its Special Segregated Account (SPSA) at Banyan
      Gate Custody, **C09001**, which will deliver them to you DVP against **CNY ${amount}.00**.
    - **$own** shares were the firm's own, and are in account 2.
  zh-hant: |
    你在九號碼頭資本（B09003）工作。今天（**2026-03-02**）貴公司經中華通兩度賣出滬股 **90101**。這類股份於交易日當天到期，請於今晚全數交付結算公司。香港市場的交收指示輸入於 17:00 前暫停，但中華通的照常開放。

    - 其中 **$funds** 股是代一隻基金賣出，存於該基金在榕門託管（**C09001**）的特別獨立戶口。託管商會以貨銀對付方式向你交付，款額為人民幣 **${amount}.00** 元。
    - 另外 **$own** 股屬公司自有，存於戶口 2。

hints:
  - en: |
      **Enquire Due/Overdue Position** shows one short for both sales. The CNS batch runs are at 16:45,
      17:30, 18:15 and 19:00, and deliver from account 1 alone.
    zh-hant: 「查詢到期／逾期數額」顯示兩宗賣出已合成一項待交付數額。持續淨額交收的多批交收處理程序在 16:45、17:30、18:15 及 19:00 進行，只會從戶口 1 交付。
  - en: |
      The fund's shares come only by SI, and the custodian has input its side. Find it in
      **Enquire Counterparty SI**, or type yours in **Input SI**. It is over the maker's limit, so the
      checker must then open **Authorise Pending SI**.
    zh-hant: 基金的股份只能憑交收指示收取，而託管商已輸入其一方。可在「查詢對手方交收指示」找到它，或在「輸入交收指示」自行輸入。指示超出輸入員的限額，須再由批核員開啟「批核待批交收指示」。
  - en: |
      As the maker, use **Input ATI** to move $own of 90101 from account 2 to account 1. Then run the
      clock to 17:30, the first run that takes SIs from an SPSA. **Advance Clock** goes straight there.
    zh-hant: 以輸入員身份用「輸入戶口轉移指示」把 $own 股 90101 由戶口 2 轉至戶口 1，再把時鐘推進至 17:30，那是首次處理特別獨立戶口指示的交收。用「推進時鐘」可直接前往。

goals:
  - text: {en: "Take the firm's $own shares from account 2.", zh-hant: "從戶口 2 取出公司的 $own 股。"}
    by: 2026-03-02 19:00
    expect:
      balances:
        - {participant: B09003, stock: "90101", account: 2, quantity: $kept}
  - text: {en: Receive the fund's shares from the custodian., zh-hant: 從託管商收取基金的股份。}
    by: 2026-03-02 19:00
    expect:
      instructions:
        - {participant: B09003, type: R, counterparty: C09001, quantity: $funds, settled_on: 2026-03-02, count: 1}
  - text: {en: "Deliver both sales to HKSCC, with no default fee.", zh-hant: 向結算公司交付兩宗賣出的股份，且不被徵收失責罰金。}
    by: 2026-03-02 19:00
    expect:
      cns:
        - {participant: B09003, stock: "90101", open: []}
      fees:
        - {participant: B09003, date: 2026-03-02, fee: default, amount: 0}
  - text: {en: "Never take more than those $own from account 2, even to put them back.", zh-hant: "不得從戶口 2 取出多於該 $own 股，即使其後轉回亦然。"}
    never:
      movements:
        - {from: 2, more_than: $own}

debrief:
  en: |
    - China Connect stock settles on the trade date. You are paid for it on the next day.
    - Only the runs at 17:30 and 19:00 bring stock from an SPSA in time for CNS (Operational Procedures, 6.2.2).
    - A short that is still open after 19:00 costs 1% of its market value (21.16), can be bought in the
      next day (10A.6.2), and comes off what you may sell then (10A.7A).
  zh-hant: |
    - 中華通證券於交易日交收股份，款項則於翌日收取。
    - 只有 17:30 及 19:00 兩次交收，能及時從特別獨立戶口收入股份作持續淨額交收（《運作程序規則》第 6.2.2 節）。
    - 19:00 後仍未交付的數額，須繳付其市值 1% 的失責罰金（第 21.16 節），翌日可被補購（第 10A.6.2 節），並會從翌日的可沽出餘額中扣除（第 10A.7A 節）。

solution:
  - si: {ref: FUND, type: R, counterparty: C09001, date: 2026-03-02, stock: "90101", quantity: $funds, payment: DVP, amount: $amount}
  - authorise: {by: checker, ref: FUND}
  - ati: {from: 2, to: 1, stock: "90101", quantity: $own}
  - advance: 2026-03-02 17:30

wrong_solutions:
  - mistake: Delivers the firm's shares for the fund's sale, and keeps the fund's in their place.
    loses: [4]
    steps:
      - si: {ref: FUND, type: R, counterparty: C09001, date: 2026-03-02, stock: "90101", quantity: $funds, payment: DVP, amount: $amount}
      - authorise: {by: checker, ref: FUND}
      - ati: {from: 2, to: 1, stock: "90101", quantity: 10000}
      - advance: 2026-03-02 17:30
      - ati: {from: 1, to: 2, stock: "90101", quantity: $kept}
  - mistake: Leaves the SI waiting for the checker.
    loses: [2, 3]
    steps:
      - si: {ref: FUND, type: R, counterparty: C09001, date: 2026-03-02, stock: "90101", quantity: $funds, payment: DVP, amount: $amount}
      - ati: {from: 2, to: 1, stock: "90101", quantity: $own}
  - mistake: Forgets the firm's own sale.
    loses: [1, 3]
    steps:
      - si: {ref: FUND, type: R, counterparty: C09001, date: 2026-03-02, stock: "90101", quantity: $funds, payment: DVP, amount: $amount}
      - authorise: {by: checker, ref: FUND}
