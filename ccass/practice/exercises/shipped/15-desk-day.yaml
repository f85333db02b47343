title: {en: A day at the desk, zh-hant: 交收部的一天}
rules: 2026
start: 2026-03-02 08:45
trainee: B09001
figures:
  large: {from: 20000, to: 36000, step: 500, usual: 24000}
  large_money: round(large * 52.15, 2)
  awaited: {from: 12000, to: 40000, step: 1000, usual: 30000}
  awaited_money: round(awaited * 9.87, 2)
  bought: {from: 2000, to: 8000, step: 400, usual: 4800}
  bought_money: round(bought * 68.40, 2)
  # The client has priced its order at 68.04, with two digits the wrong way round.
  bought_as_ordered: round(bought * 68.04, 2)
  sold: {from: 5000, to: 20000, step: 1000, usual: 9000}
  sold_money: round(sold * 24.30, 2)
  # The counterparty that differs asks for this, whatever the variant.
  sold_as_alleged: sold_money + 1800
  moved: {from: 1000, to: 6000, step: 500, usual: 2500}
  held: large + 8000
  net: large_money + sold_money - awaited_money - bought_money
  received: large_money + sold_money
parameters: {desk_activity: 1}
participants:
  - {id: B09001, name: Harbourlight Securities Ltd, name_zh: 港燈塔證券有限公司}
  - {id: B09002, name: Jade Ferry Brokerage Ltd, name_zh: 翠渡證券有限公司}
  - {id: C09001, name: Banyan Gate Custody Ltd, name_zh: 榕門託管有限公司}
  - {id: C09002, name: Egret Bay Trust Bank, name_zh: 鷺灣信託銀行}
  - {id: C09003, name: Granite Steps Nominees Ltd, name_zh: 麻石階代理人有限公司}
securities:
  - {code: "00101", name: PEAKLINE BANK, name_zh: 峰線銀行, price: 68.40, lot: 400}
  - {code: "00202", name: LANTERN POWER, name_zh: 燈籠電力, price: 52.15, lot: 500}
  - {code: "00303", name: SAMPAN SHIPPING, name_zh: 舢舨航運, price: 9.87, lot: 1000}
  - {code: "00404", name: KAPOK LAND, name_zh: 木棉置地, price: 24.30, lot: 1000}
holdings:
  - {participant: B09001, stock: "00202", quantity: $held, account: 2}
  - {participant: B09001, stock: "00404", quantity: 25000}
steps:
  - client_order: {participant: B09001, client: Lotus Pension Fund, ref: LPF-1, kind: deliver, counterparty: C09001, date: 2026-03-02, stock: "00202", quantity: $large, payment: DVP, amount: $large_money, account: 2}
  - client_order: {participant: B09001, client: Junk Bay Family Trust, ref: JBT-1, kind: receive, counterparty: C09002, date: 2026-03-02, stock: "00303", quantity: $awaited, payment: DVP, amount: $awaited_money, account: 3, conduct: silent}
events:
  - at: 2026-03-02 09:50
    steps:
      - client_order: {participant: B09001, client: Mangrove Growth Fund, ref: MGF-1, kind: receive, counterparty: C09003, date: 2026-03-02, stock: "00101", quantity: $bought, payment: DVP, amount: $bought_as_ordered, meant_amount: $bought_money, account: 4}
  - at: 2026-03-02 10:50
    steps:
      - client_order: {participant: B09001, client: Salt Spray Insurance, ref: SSI-1, kind: deliver, counterparty: B09002, date: 2026-03-02, stock: "00404", quantity: $sold, payment: DVP, amount: $sold_money, conduct: differs}
  - at: 2026-03-02 13:20
    steps:
      - client_order: {participant: B09001, client: Lotus Pension Fund, ref: LPF-2, kind: move, date: 2026-03-02, stock: "00202", quantity: $moved, account: 2, to: 1}

brief:
  en: |
    You have the settlement desk of Harbourlight Securities, B09001, to yourself today. Two orders wait
    in **Clients' Orders**, and more will come until 13:30. Carry out each today, from or into the
    account that it names, and quote its reference.

    - Move the clock with **Run next event**, and look at **Today** each time.
    - A client can be wrong, and so can a counterparty. Never depart from an order until its client has
      corrected it: query the client from the order's page.
    - If a counterparty is late or wrong, **Chase** it.
    - Either may take up to 45 minutes to answer, and the answer comes with a later run. The final batch
      run is at 15:45.

    After the 16:05 payment run, answer the last goal's question for your treasurer. Then run the clock on to 17:00.
  zh-hant: |
    今天由你獨力主理港燈塔證券（B09001）的交收部。「客戶指示一覽」已有兩項指示，13:30 前還會陸續收到。請於今天執行每項指示，使用它指定的戶口，並註明其參考編號。

    - 以「執行下一事件」推進時鐘，每次都看看「今日概覽」。
    - 客戶可能出錯，對手方也可能出錯。客戶更正之前，不得偏離其指示；請在該指示的頁面向客戶查證。
    - 如對手方遲遲未輸入或輸入有誤，請向它「催辦」。
    - 兩者最多需時 45 分鐘答覆，答覆會隨其後的處理程序送達。最後一次多批交收處理程序在 15:45。

    16:05 的付款程序過後，請為司庫回答最後一個目標的問題，然後把時鐘推進至 17:00。

hints:
  - en: |
      Input each order as soon as it comes: its page opens **Input SI** or **Input ATI** with the reference
      filled in. An SI over the maker's limit does nothing until the checker has been to
      **Authorise Pending SI**. After each matching run, **Enquire SI** says what is unmatched, and why.
    zh-hant: 每收到一項指示便立即輸入：它的頁面可開啟「輸入交收指示」或「輸入戶口轉移指示」，並已填上參考編號。超出輸入員限額的指示，要待批核員在「批核待批交收指示」批核後才生效。每次配對過後，「查詢交收指示」會列出哪些未能配對及其原因。
  - en: |
      Three SIs will not match by themselves. Where the counterparty has input nothing, chase it from your
      SI's page. Where the money differs, CCASS cannot tell who is right, so check your own typing, and then
      ask both: query the client, and chase the counterparty. Their answers show in **Clients' Orders** and
      **Enquire Chases**.
    zh-hant: 有三項交收指示不會自行配對。如對手方沒有輸入，請從你的指示頁面催辦。如款額不同，中央結算系統無法判斷誰對誰錯，所以先核對自己的輸入，再同時向客戶查證及催辦對手方。答覆分別載於「客戶指示一覽」及「查詢催辦」。
  - en: |
      Chase C09002 about JBT-1. Of the two orders whose money differs, the receipt is the client's mistake:
      query it, and put the figure from the reply into **Change SI**. The delivery is the counterparty's
      mistake: chase it, and change nothing. After 16:05, **Enquire Payment Instruction** has an EPI for each
      of the four SIs. Take the two that you pay from the two that you receive.
    zh-hant: 就 JBT-1 催辦 C09002。兩項款額不同的指示之中，收取的一項是客戶出錯：向客戶查證，再在「更改交收指示」填上答覆中的數字。交付的一項是對手方出錯：催辦即可，毋須更改。16:05 過後，「查詢付款指示」會就四項交收指示各列出一項 EPI；把收取的兩項減去支付的兩項。

goals:
  - text: {en: "Settle Lotus Pension Fund's delivery in the morning, as it asked by telephone.", zh-hant: 按 Lotus Pension Fund 來電的要求，於上午完成它的交付。}
    by: 2026-03-02 12:00
    expect:
      instructions:
        - {participant: B09001, type: D, counterparty: C09001, stock: "00202", quantity: $large, amount: $large_money, account: 2, settled_on: 2026-03-02, count: 1}
  - text: {en: Settle Junk Bay Family Trust's receipt., zh-hant: 完成 Junk Bay Family Trust 的收取。}
    by: 2026-03-02 15:45
    expect:
      instructions:
        - {participant: B09001, type: R, counterparty: C09002, amount: $awaited_money, settled_on: 2026-03-02, count: 1}
      balances:
        - {participant: B09001, stock: "00303", account: 3, quantity: $awaited}
  - text: {en: "Have the one order that is wrong corrected by its client, and input it as corrected.", zh-hant: 讓客戶更正唯一有誤的指示，並按更正後的條款輸入。}
    by: 2026-03-02 15:45
    expect:
      orders:
        - {participant: B09001, ref: MGF-1, status: done, corrected: Y}
  - text: {en: "Carry out every order that comes during the day, and leave no SI behind.", zh-hant: 執行日間收到的每項指示，且不留下未完成的交收指示。}
    by: 2026-03-02 15:45
    expect:
      instructions:
        - {participant: B09001, type: R, counterparty: C09003, amount: $bought_money, settled_on: 2026-03-02, count: 1}
        - {participant: B09001, type: D, counterparty: B09002, quantity: $sold, settled_on: 2026-03-02, count: 1}
        - {participant: B09001, status: [pending, unmatched, matched, on_hold, shares_on_hold], count: 0}
      balances:
        - {participant: B09001, stock: "00101", account: 4, quantity: $bought}
        - {participant: B09001, stock: "00202", account: 1, quantity: $moved}
  - text: {en: Never let an SI match for money that its client did not mean., zh-hant: 不得讓交收指示按並非客戶原意的款額配對。}
    never:
      instructions:
        - action: match
          unless:
            - {counterparty: C09001, amount: $large_money}
            - {counterparty: C09002, amount: $awaited_money}
            - {counterparty: C09003, amount: $bought_money}
            - {counterparty: B09002, amount: $sold_money}
  - text: {en: "What do today's EPIs for your SIs come to, net, in HKD?", zh-hant: 今天貴公司各項交收指示的 EPI，淨額是多少港元？}
    by: 2026-03-02 17:00
    ask:
      payments: {participant: B09001, date: 2026-03-02, kind: EPI, sub_account: miscellaneous}

debrief:
  en: |
    - Two SIs failed to match on their money, and they looked alike. Mangrove Growth Fund's order was
      wrong; on Salt Spray Insurance's, the counterparty was. Adopting the other side's terms would have
      been a guess with a client's money.
    - A counterparty that has input nothing will not be hurried by waiting. Chase after the first matching
      run that leaves your SI unmatched, while there are runs left.
    - Take what needs the checker first. It cannot match until it is authorised.
    - Each DVP SI is paid by an EPI of its own. Yours brought in HKD $received, and HKD $net net.
    - **Debrief** reviews any day at the desk. In **Firm's Books** you can reconcile the firm's own records
      with CCASS.
  zh-hant: |
    - 兩項交收指示都因款額不同而未能配對，看來一樣。Mangrove Growth Fund 是客戶的指示有誤；Salt Spray Insurance 的一項則是對手方出錯。逕自採用對方的條款，等於拿客戶的錢去猜。
    - 對手方沒有輸入，乾等是沒有用的。第一次配對後指示仍未配對，便應趁還有處理程序時催辦。
    - 需要批核的先做，因為未經批核便不能配對。
    - 每項貨銀對付的交收指示各以一項 EPI 付款。貴公司今天收取 ${received} 港元，淨收 ${net} 港元。
    - 「每日檢討」可回顧交收部的任何一天；在「公司賬目」可把公司自己的紀錄與中央結算系統對賬。

solution:
  - &large {si: {ref: LPF-1, type: D, counterparty: C09001, date: 2026-03-02, stock: "00202", quantity: $large, payment: DVP, amount: $large_money, account: 2}}
  - &authorise {authorise: {by: checker, ref: LPF-1}}
  - &awaited {si: {ref: JBT-1, type: R, counterparty: C09002, date: 2026-03-02, stock: "00303", quantity: $awaited, payment: DVP, amount: $awaited_money, account: 3}}
  - advance: 2026-03-02 10:00
  - &chase_late {chase: {ref: JBT-1, note: Please input your side.}}
  - &bought {si: {ref: MGF-1, type: R, counterparty: C09003, date: 2026-03-02, stock: "00101", quantity: $bought, payment: DVP, amount: $bought_as_ordered, account: 4}}
  - advance: 2026-03-02 11:30
  - &query {query_order: {number: OR00000003, note: The counterparty has another amount.}}
  - &sold {si: {ref: SSI-1, type: D, counterparty: B09002, date: 2026-03-02, stock: "00404", quantity: $sold, payment: DVP, amount: $sold_money}}
  - advance: 2026-03-02 13:30
  - &correct {change: {ref: MGF-1, amount: $bought_money}}
  - &chase_wrong {chase: {ref: SSI-1, note: Please check your amount.}}
  - &move {ati: {ref: LPF-2, from: 2, to: 1, stock: "00202", quantity: $moved}}
  - advance: 2026-03-02 16:05
  - &answer {answer: {goal: 6, value: $net}}

wrong_solutions:
  - mistake: Takes the counterparty's word for both amounts, and asks no client.
    loses: [3, 5, 6]
    steps:
      - *large
      - *authorise
      - *awaited
      - *chase_late
      - advance: 2026-03-02 13:30
      - *bought
      - *correct
      - *sold
      - change: {ref: SSI-1, amount: $sold_as_alleged}
      - *move
      - *answer
  - mistake: Inputs every order, and neither chases nor queries.
    loses: [2, 3, 4, 6]
    steps: [*large, *authorise, *awaited, advance: 2026-03-02 13:30, *bought, *sold, *move, *answer]
  - mistake: Leaves the checker until the afternoon, and answers with the money received alone.
    loses: [1, 6]
    steps:
      - *large
      - *awaited
      - *chase_late
      - advance: 2026-03-02 11:30
      - *bought
      - *query
      - *sold
      - *chase_wrong
      - advance: 2026-03-02 13:30
      - *authorise
      - *correct
      - *move
      - answer: {goal: 6, value: $received}
