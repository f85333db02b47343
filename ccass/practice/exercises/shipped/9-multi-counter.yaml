title: {en: "One fund, three currencies", zh-hant: 一隻基金，三種貨幣}
rules: 2026
start: 2026-03-02 15:50
trainee: B09001
figures:
  # The purchase always offsets all of the CNY sale, and part of the USD one.
  bought: {from: 8000, to: 12000, step: 100, usual: 10000}
  price: {from: 21.00, to: 21.80, step: 0.02, usual: 21.40}
  sold_in_cny: {from: 4000, to: 7000, step: 100, usual: 6000}
  left: {from: 1000, to: 6000, step: 100, usual: 3000}
  sold_in_usd: bought - sold_in_cny + left
  kept: 15000 - left
  cost: round(bought * price, 0)
  usd: round(sold_in_usd * 2.80, 0)
  less_the_cny: round(cost - sold_in_cny * 20 * 1.07, 0)
participants:
  - {id: B09001, name: Harbourlight Securities Ltd, name_zh: 港燈塔證券有限公司}
  - {id: B09002, name: Jade Ferry Brokerage Ltd, name_zh: 翠渡證券有限公司}
securities:
  - {code: "03001", name: HARBOUR INDEX ETF, price: $price, lot: 100}
  - {code: "83001", name: HARBOUR INDEX ETF-R, price: 20, lot: 100, currency: CNY, counter_of: "03001"}
  - {code: "09001", name: HARBOUR INDEX ETF-U, price: 2.80, lot: 100, currency: USD, counter_of: "03001"}
holdings:
  - {participant: B09001, stock: "03001", quantity: 15000, account: 2}
steps:
  - trade: {ref: BUY-HKD, buyer: B09001, seller: B09002, stock: "03001", quantity: $bought, price: $price}
  - trade: {ref: SELL-CNY, seller: B09001, buyer: B09002, stock: "83001", quantity: $sold_in_cny, price: 20}
  - trade: {ref: SELL-USD, seller: B09001, buyer: B09002, stock: "09001", quantity: $sold_in_usd, price: 2.80}
  - advance: 2026-03-04 09:30

brief:
  en: |
    You are at Harbourlight Securities, B09001. On Monday your firm traded one fund in all three of its
    counters. The trades settle today:

    - Bought $bought of 03001 at HKD $price.
    - Sold $sold_in_cny of 83001 at CNY 20.00.
    - Sold $sold_in_usd of 09001 at USD 2.80.

    The firm's own units are in account 2. Take from there only what must really be delivered. Treasury
    also wants the HKD that you owe HKSCC for these trades paid today, as a cash prepayment of exactly
    that sum.
  zh-hant: |
    你在港燈塔證券（B09001）工作。貴公司星期一在同一隻基金的三個櫃台均有買賣，於今天交收：

    - 以 $price 港元買入 $bought 個 03001 單位。
    - 以 20.00 元人民幣賣出 $sold_in_cny 個 83001 單位。
    - 以 2.80 美元賣出 $sold_in_usd 個 09001 單位。

    公司自有的單位存於戶口 2，請只取出真正須交付的數量。財資部亦要求於今天以預繳現金方式，付清這些買賣應付結算公司的港元，不多不少。

hints:
  - en: |
      The three counters are one security, held under the code 03001, and this morning HKSCC offset the
      purchase against the sales. Open each position in **Enquire Trade Position** to see what is left.
    zh-hant: 三個櫃台屬同一證券，均以代號 03001 持有；結算公司今早已把買入與賣出互相抵銷。在「查詢買賣數額」開啟各項數額，看看還剩多少。
  - en: |
      The stock was offset, but the money was not: what you get in CNY and USD does not lessen what you
      owe in HKD. **Enquire Money Ledger** shows each currency.
    zh-hant: 股份已抵銷，款項卻沒有：應收的人民幣及美元不會減少應付的港元。「查詢款項記賬」按貨幣列出各筆款項。
  - en: |
      With **Input ATI**, move $left of 03001 from account 2 to account 1. In **Input Cash Prepayment**,
      prepay HKD ${cost}.00. Then run the clock to the 10:30 batch run.
    zh-hant: 用「輸入戶口轉移指示」把 $left 個 03001 單位由戶口 2 轉至戶口 1，在「輸入預繳現金」預繳 ${cost}.00 港元，再把時鐘推進至 10:30 的交收。

goals:
  - text: {en: Take from account 2 the units that must be delivered., zh-hant: 從戶口 2 取出須交付的單位。}
    by: 2026-03-04 15:45
    expect:
      balances:
        - {participant: B09001, stock: "03001", account: 2, quantity: $kept}
  - text: {en: Prepay the HKD that the trades cost., zh-hant: 預繳這些買賣應付的港元。}
    by: 2026-03-04 14:30
    expect:
      payments:
        - {participant: B09001, date: 2026-03-04, kind: CPI, sub_account: settlement, currency: HKD, amount: -$cost}
  - text: {en: Settle what is left of the sales today., zh-hant: 於今天交收餘下的賣出數額。}
    by: 2026-03-04 15:45
    expect:
      cns_money:
        - {participant: B09001, date: 2026-03-04, currency: USD, amount: $usd}
  - text: {en: "Never take more than that from account 2, even to put it back.", zh-hant: 不得從戶口 2 多取單位，即使其後轉回亦然。}
    never:
      movements:
        - {from: 2, more_than: $left}

debrief:
  en: |
    - Every counter's shares are held under one domain code (Operational Procedures, 5.3).
    - Daily netting keeps each currency apart. On the due day, same stock netting offsets longs against
      shorts across currencies (10.3.1). Of two shorts of one age, the cheaper in HKD goes first: here
      the CNY one, so what remained was in USD.
    - Money is never offset across currencies (10.5.3A). You were a net seller, and still had to find
      HKD $cost.
  zh-hant: |
    - 各櫃台的股份均以同一個主股份代號持有（《運作程序規則》第 5.3 節）。
    - 每日淨額結算按貨幣分開進行。到期日的同股淨額結算則跨貨幣抵銷待收取與待交付數額（第 10.3.1 節）。賬齡相同的待交付數額，以港元計價格較低者先抵銷；這次是人民幣的一項，所以剩下的是美元數額。
    - 款項不會跨貨幣抵銷（第 10.5.3A 節）。你雖是淨賣方，仍須備妥 $cost 港元。

solution:
  - ati: {from: 2, to: 1, stock: "03001", quantity: $left}
  - prepay: {amount: $cost, currency: HKD}
  - advance: 2026-03-04 10:30

wrong_solutions:
  - mistake: Moves all the units, lets the run work out the quantity, and moves the rest back.
    loses: [4]
    steps:
      - ati: {from: 2, to: 1, stock: "03001", quantity: 15000}
      - prepay: {amount: $cost, currency: HKD}
      - advance: 2026-03-04 10:30
      - ati: {from: 1, to: 2, stock: "03001", quantity: $kept}
  - mistake: Sets the CNY that it will get against the HKD that it owes.
    loses: [2]
    steps:
      - ati: {from: 2, to: 1, stock: "03001", quantity: $left}
      - prepay: {amount: $less_the_cny, currency: HKD}
