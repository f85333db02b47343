title: {en: Into and out of a client's account, zh-hant: 轉入及轉出客戶的獨立戶口}
rules: 2026
start: 2026-03-02 09:30
trainee: B09001
figures:
  funds_account: {one_of: [22, 21]}
  trusts_account: 43 - funds_account
  # The sale is always over the maker's limit, and the purchase never is.
  bought: {from: 3000, to: 15000, step: 500, usual: 8000}
  sold: {from: 16000, to: 28000, step: 400, usual: 18000}
  price: {from: 66.00, to: 72.00, step: 0.05, usual: 68.40}
  proceeds: round(sold * price, 2)
  kept: 30000 - sold
participants:
  - {id: B09001, name: Harbourlight Securities Ltd, name_zh: 港燈塔證券有限公司}
securities:
  - {code: "00101", name: PEAKLINE BANK, name_zh: 峰線銀行, price: $price, lot: 400}
  - {code: "00202", name: LANTERN POWER, name_zh: 燈籠電力, price: 52.15, lot: 500}
holdings:
  - {participant: B09001, stock: "00202", quantity: 20000}
steps:
  - ssa: {as: B09001, account: $funds_account, name: Lotus Pension Fund, recipient: Lotus Pension Fund, recipient_affirms: true}
  - ssa: {as: B09001, account: $trusts_account, name: Lotus Family Trust, recipient: Lotus Family Trust}
  # An event plays this user, so nobody can log in with this password.
  - user: {username: fund, participant: B09001, ssa: $funds_account, password: a long pass phrase}
  - holding: {participant: B09001, account: $funds_account, stock: "00101", quantity: 30000}
  - holding: {participant: B09001, account: $trusts_account, stock: "00101", quantity: 40000}
events:
  - at: 2026-03-02 11:00
    steps:
      - affirm_sti: {as: B09001, by: fund, ref: "417"}

brief:
  en: |
    You are at Harbourlight Securities, B09001. Two clients each have a Stock Segregated Account with Statement
    Service (SSA) at your firm. Stock goes between an SSA and your other accounts by a transfer that is called an
    STI. Make two for Lotus Pension Fund this morning:

    - It has bought **$bought** shares of **00202**, and has paid for them. They are in account 1. Put them in its SSA.
    - It has sold **$sold** shares of **00101**. Bring them from its SSA to account 1, against payment to the fund of
      **HKD $proceeds**. Give this STI the fund's order number, **417**, as its internal reference.

    The fund must affirm any STI out of its SSA. It does that once today, at **11:00**, and only for the STI with that reference.
  zh-hant: |
    你在港燈塔證券（B09001）工作。兩位客戶各在貴公司設有一個附結單獨立戶口。股份在這類戶口與貴公司其他戶口之間往來，須使用獨立戶口轉移指示（STI）。請於今早為 Lotus Pension Fund 輸入兩項：

    - 該基金買入了 **$bought** 股 **00202**，並已付款。股份現存於戶口 1，請轉入其獨立戶口。
    - 該基金賣出了 **$sold** 股 **00101**。請以貨銀對付方式把股份由其獨立戶口轉至戶口 1，向基金支付 **$proceeds** 港元。這項指示的內部參考編號須填基金的指示編號 **417**。

    從該基金獨立戶口轉出的指示，均須由基金確認。基金今天只會在 **11:00** 確認一次，而且只確認附有該參考編號的指示。

hints:
  - en: |
      **Enquire Stock Account** shows whose each account is. SSAs are numbered from 21, and the two clients have similar names.
    zh-hant: 「查詢股份戶口」顯示每個戶口屬於誰。附結單獨立戶口由 21 起編號，而兩位客戶的名稱相似。
  - en: |
      Use **Input STI** twice. The purchase goes from account 1 to account $funds_account, FOP, and moves at once. The sale goes
      from account $funds_account to account 1, DVP, with its money value and its reference.
    zh-hant: 請使用「輸入獨立戶口轉移指示」兩次。買入的股份以 FOP 由戶口 1 轉至戶口 $funds_account，會即時轉移。賣出的股份以 DVP 由戶口 $funds_account 轉至戶口 1，並須填上款額及參考編號。
  - en: |
      The sale is over the maker's limit, and the fund cannot see it until it is authorised. Change to the checker, open
      **Authorise Pending Transfer**, and then run the clock to 11:00. **Enquire Transfer** shows how each STI stands.
    zh-hant: 賣出的指示超出輸入員的限額，未經批核，基金便看不到。請轉為批核員，開啟「批核待批轉移指示」，再把時鐘推進至 11:00。「查詢轉移指示」顯示每項指示的狀況。

goals:
  - text: {en: Put the purchase in the fund's SSA., zh-hant: 把買入的股份轉入基金的獨立戶口。}
    by: 2026-03-02 12:00
    expect:
      balances:
        - {participant: B09001, stock: "00202", account: $funds_account, quantity: $bought}
  - text: {en: Have the fund affirm the STI with the reference 417., zh-hant: 使基金確認參考編號為 417 的指示。}
    by: 2026-03-02 11:00
    expect:
      transfers:
        - {participant: B09001, ref: "417", status: settled}
  - text: {en: "Bring the sold shares to account 1, against the agreed payment.", zh-hant: 按議定款額以貨銀對付方式把賣出的股份轉至戶口 1。}
    by: 2026-03-02 12:00
    expect:
      balances:
        - {participant: B09001, stock: "00101", account: $funds_account, quantity: $kept}
        - {participant: B09001, stock: "00101", quantity: $sold}
      money:
        - {participant: B09001, sub_account: miscellaneous, amount: -$proceeds}
  - text: {en: Never move stock into or out of the other client's SSA., zh-hant: 不得把股份轉入或轉出另一位客戶的獨立戶口。}
    never:
      movements:
        - {from: $trusts_account}
        - {to: $trusts_account, cause: sti}

debrief:
  en: |
    - An ATI cannot reach an SSA. An STI can, and it moves at once if the stock is there (Operational Procedures, 2.3.4).
    - Only an STI out of an SSA can be DVP. Your firm then owes the money to the statement recipient: see it in
      **Enquire Money Ledger**.
    - Your checker comes first, and the recipient second. Until both have acted, the STI reserves no stock and no run takes it.
    - The trust does not affirm its STIs, so nothing would have stopped a transfer out of the wrong account. It would have
      shown on the trust's statement.
  zh-hant: |
    - 戶口轉移指示不適用於附結單獨立戶口，須用獨立戶口轉移指示；只要股份足夠，便會即時轉移（《運作程序規則》第 2.3.4 節）。
    - 只有從獨立戶口轉出的指示才可用貨銀對付。貴公司隨即欠結單收件人該筆款項，可在「查詢款項記賬」看到。
    - 先由貴公司的批核員批核，再由收件人確認。兩者完成前，指示不會預留股份，任何程序也不會處理它。
    - 該信託毋須確認其指示，所以即使選錯戶口轉出股份，也不會被攔截，但會出現在信託的結單上。

solution:
  - sti: {from: 1, to: $funds_account, stock: "00202", quantity: $bought}
  - sti: {ref: "417", from: $funds_account, to: 1, stock: "00101", quantity: $sold, payment: DVP, amount: $proceeds}
  - authorise_transfer: {by: checker, ref: "417"}
  - advance: 2026-03-02 11:00

wrong_solutions:
  - mistake: Has the sale authorised only after the fund has looked for it.
    loses: [2, 3]
    steps:
      - sti: {from: 1, to: $funds_account, stock: "00202", quantity: $bought}
      - sti: {ref: "417", from: $funds_account, to: 1, stock: "00101", quantity: $sold, payment: DVP, amount: $proceeds}
      - advance: 2026-03-02 11:15
      - authorise_transfer: {by: checker, ref: "417"}
  - mistake: Takes the sold shares free of payment, so that the fund is not paid.
    loses: [3]
    steps:
      - sti: {from: 1, to: $funds_account, stock: "00202", quantity: $bought}
      - sti: {ref: "417", from: $funds_account, to: 1, stock: "00101", quantity: $sold}
      - authorise_transfer: {by: checker, ref: "417"}
  - mistake: Puts the purchase in the trust's SSA, and then moves it to the fund's.
    loses: [4]
    steps:
      - sti: {from: 1, to: $trusts_account, stock: "00202", quantity: $bought}
      - sti: {from: $trusts_account, to: 1, stock: "00202", quantity: $bought}
      - sti: {from: 1, to: $funds_account, stock: "00202", quantity: $bought}
      - sti: {ref: "417", from: $funds_account, to: 1, stock: "00101", quantity: $sold, payment: DVP, amount: $proceeds}
      - authorise_transfer: {by: checker, ref: "417"}
