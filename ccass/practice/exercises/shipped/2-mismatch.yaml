title: {en: Two SIs that did not match, zh-hant: 兩項未能配對的交收指示}
rules: 2026
start: 2026-03-02 09:30
trainee: B09001
figures:
  # TICKET-1 is always over the maker's limit. TICKET-2 never is, even at ten times its money.
  delivered: {from: 20000, to: 30000, step: 500}
  sale_price: {from: 50.50, to: 58.00, step: 0.05, usual: 52.15}
  proceeds: round(delivered * sale_price, 0)
  mistyped: proceeds - 9000
  received: {from: 4000, to: 10000, step: 1000, usual: 10000}
  purchase_price: {from: 9.00, to: 9.99, step: 0.01, usual: 9.87}
  cost: round(received * purchase_price, 0)
  tenfold: cost * 10
participants:
  - {id: B09001, name: Harbourlight Securities Ltd, name_zh: 港燈塔證券有限公司, tolerance: true}
  - {id: C09001, name: Banyan Gate Custody Ltd, name_zh: 榕門託管有限公司, tolerance: true}
  - {id: C09002, name: Egret Bay Trust Bank, name_zh: 鷺灣信託銀行}
  - {id: C09003, name: Granite Steps Nominees Ltd, name_zh: 麻石階代理人有限公司}
counterparties:
  - {participant: C09003, behaviour: matches}
securities:
  - {code: "00202", name: LANTERN POWER, name_zh: 燈籠電力, price: $sale_price, lot: 500}
  - {code: "00303", name: SAMPAN SHIPPING, name_zh: 舢舨航運, price: $purchase_price, lot: 1000}
holdings:
  - {participant: B09001, stock: "00202", quantity: $delivered}
steps:
  - si: {as: B09001, by: maker, ref: TICKET-1, type: D, counterparty: C09001, date: 2026-03-02, stock: "00202", quantity: $delivered, payment: DVP, amount: $mistyped}
  - authorise: {as: B09001, by: checker, ref: TICKET-1}
  - si: {as: C09001, type: R, counterparty: B09001, date: 2026-03-02, stock: "00202", quantity: $delivered, payment: DVP, amount: $proceeds}
  - si: {as: B09001, by: maker, ref: TICKET-2, type: R, counterparty: C09002, date: 2026-03-02, stock: "00303", quantity: $received, payment: DVP, amount: $cost}
  - advance: 2026-03-02 10:00

brief:
  en: |
    You are at Harbourlight Securities, B09001. The 10:00 matching run has left both of this morning's
    SIs unmatched. Find out why, and have them settle today. The dealers' tickets are right, and both
    are DVP:

    - TICKET-1: deliver $delivered shares of 00202, at HKD $sale_price each, to Banyan Gate Custody.
    - TICKET-2: receive $received shares of 00303, at HKD $purchase_price each, from Granite Steps Nominees.
  zh-hant: |
    你在港燈塔證券（B09001）工作。10:00 的配對過後，今早的兩項交收指示仍未配對。請找出原因，並使兩者於今天交收。交易員的單據無誤，兩項均為貨銀對付：

    - TICKET-1：向榕門託管交付 $delivered 股 00202，每股 $sale_price 港元。
    - TICKET-2：從麻石階代理人收取 $received 股 00303，每股 $purchase_price 港元。

hints:
  - en: |
      **Enquire SI** gives the reason for each. **Enquire Counterparty SI** shows what others have
      input against you.
    zh-hant: 「查詢交收指示」列出每項指示未能配對的原因。「查詢對手方交收指示」則顯示別人以貴公司為對手方輸入的指示。
  - en: |
      Work out TICKET-1's money value yourself. For TICKET-2 the counterparty has no SI at all: is it
      the firm that the ticket names? **Enquire Participants** has the IDs.
    zh-hant: 請自行計算 TICKET-1 的款額。至於 TICKET-2，對手方根本沒有指示：它是單據上的那家公司嗎？「查詢參與者」載有各參與者編號。
  - en: |
      In **Change SI**, give TICKET-1 the money value ${proceeds}.00, and TICKET-2 the counterparty
      C09003. The first is over the maker's limit, so change to the checker and open
      **Authorise Pending SI**. Then run the clock through the 11:30 matching and the 12:00 batch run.
    zh-hant: 在「更改交收指示」把 TICKET-1 的款額改為 ${proceeds}.00，並把 TICKET-2 的對手方改為 C09003。前者超出輸入員的限額，所以要轉為批核員，開啟「批核待批交收指示」。然後推進時鐘，經過 11:30 的配對及 12:00 的交收。

goals:
  - text: {en: Have TICKET-1 matched on the ticket's terms., zh-hant: 使 TICKET-1 按單據條款配對。}
    by: 2026-03-02 15:45
    expect:
      instructions:
        - {participant: B09001, type: D, counterparty: C09001, stock: "00202", quantity: $delivered, amount: $proceeds, status: [matched, on_hold, settled], count: 1}
  - text: {en: Have TICKET-2 matched on the ticket's terms., zh-hant: 使 TICKET-2 按單據條款配對。}
    by: 2026-03-02 15:45
    expect:
      instructions:
        - {participant: B09001, type: R, counterparty: C09003, stock: "00303", quantity: $received, payment: DVP, amount: $cost, currency: HKD, status: [matched, on_hold, settled], count: 1}
  - text: {en: "Settle both today, and leave no wrong SI behind.", zh-hant: 於今天完成兩項交收，且不留下錯誤的指示。}
    by: 2026-03-02 15:45
    expect:
      instructions:
        - {participant: B09001, settled_on: 2026-03-02, count: 2}
        - {participant: B09001, status: [pending, unmatched, matched, on_hold, shares_on_hold], count: 0}
  - text: {en: Never let an SI match on terms that are not a ticket's., zh-hant: 不得讓任何與單據條款不符的指示配對。}
    never:
      instructions:
        - action: match
          unless:
            - {type: D, counterparty: C09001, date: 2026-03-02, stock: "00202", quantity: $delivered, payment: DVP}
            - {type: R, counterparty: C09003, date: 2026-03-02, stock: "00303", quantity: $received, payment: DVP, amount: $cost, currency: HKD}

debrief:
  en: |
    - Check an unmatched SI against your own ticket first. The other side can be the one that is wrong.
    - Two firms that accept the tolerance still match on a small difference of money, but not on
      HKD 9,000 (Operational Procedures, 12.1.2).
    - Any field can be changed until the SI matches. Afterwards a wrong term means revoking it (12.1.5).
    - A change voids an authorisation, so leave the checker time before the next matching run.
  zh-hant: |
    - 遇到未配對的指示，先與自己的單據核對；出錯的也可能是對方。
    - 如雙方均接受容差，款額稍有出入仍可配對，但相差 9,000 港元則不行（《運作程序規則》第 12.1.2 節）。
    - 配對前各欄均可更改；配對後如條款有誤，便要撤銷指示（第 12.1.5 節）。
    - 更改會使原有批核失效，所以要在下一次配對前為批核員預留時間。

solution:
  - change: {ref: TICKET-1, amount: $proceeds}
  - authorise: {by: checker, ref: TICKET-1}
  - change: {ref: TICKET-2, counterparty: C09003}
  - advance: 2026-03-02 12:00

wrong_solutions:
  - mistake: Changes TICKET-1, and forgets that the checker must authorise it again.
    loses: [1, 3]
    steps:
      - change: {ref: TICKET-1, amount: $proceeds}
      - change: {ref: TICKET-2, counterparty: C09003}
  - mistake: Inputs TICKET-2 afresh, and leaves the SI against the wrong firm.
    loses: [3]
    steps:
      - change: {ref: TICKET-1, amount: $proceeds}
      - authorise: {by: checker, ref: TICKET-1}
      - si: {type: R, counterparty: C09003, date: 2026-03-02, stock: "00303", quantity: $received, payment: DVP, amount: $cost}
  - mistake: Lets TICKET-2 match for ten times the money, then revokes it and inputs it again.
    loses: [4]
    steps:
      - change: {ref: TICKET-1, amount: $proceeds}
      - authorise: {by: checker, ref: TICKET-1}
      - change: {ref: TICKET-2, counterparty: C09003, amount: $tenfold}
      - advance: 2026-03-02 11:30
      - revoke: {ref: TICKET-2}
      - si: {type: R, counterparty: C09003, date: 2026-03-02, stock: "00303", quantity: $received, payment: DVP, amount: $cost}
