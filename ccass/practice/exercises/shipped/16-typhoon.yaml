title: {en: A typhoon day, zh-hant: 颱風日}
rules: 2026
start: 2026-07-21 15:50
trainee: B09001
figures:
  tuesday_bought: {from: 6000, to: 14000, step: 400, usual: 8000}
  tuesday_sold: {from: 10000, to: 30000, step: 1000, usual: 15000}
  wednesday_bought: {from: 3000, to: 9000, step: 500, usual: 6000}
  wednesday_sold: {from: 21000, to: 30000, step: 1000, usual: 24000}
  in_hand: {from: 1000, to: 5000, step: 500, usual: 4000}
  first: {from: 2000, to: 9000, step: 1000, usual: 5000}
  first_money: round(first * 24.30, 2)
  second: {from: 2500, to: 4000, step: 100, usual: 3000}
  second_money: round(second * 412.60, 2)
  third: in_hand + wednesday_bought
  third_money: round(third * 52.15, 2)
  kapok_held: wednesday_sold + first
  friday_money: round(tuesday_bought * 68.40 - tuesday_sold * 9.87, 2)
  monday_money: round(wednesday_sold * 24.30 - wednesday_bought * 52.15, 2)
  both_days: friday_money - monday_money
participants:
  - {id: B09001, name: Harbourlight Securities Ltd, name_zh: 港燈塔證券有限公司}
  - {id: B09002, name: Jade Ferry Brokerage Ltd, name_zh: 翠渡證券有限公司}
  - {id: C09001, name: Banyan Gate Custody Ltd, name_zh: 榕門託管有限公司}
  - {id: C09002, name: Egret Bay Trust Bank, name_zh: 鷺灣信託銀行}
  - {id: C09003, name: Granite Steps Nominees Ltd, name_zh: 麻石階代理人有限公司}
  - {id: L09001, name: Tide Pool Lending Ltd, name_zh: 潮池借貸有限公司}
counterparties:
  - {participant: L09001, behaviour: matches}
securities:
  - {code: "00101", name: PEAKLINE BANK, name_zh: 峰線銀行, price: 68.40, lot: 400}
  - {code: "00202", name: LANTERN POWER, name_zh: 燈籠電力, price: 52.15, lot: 500}
  - {code: "00303", name: SAMPAN SHIPPING, name_zh: 舢舨航運, price: 9.87, lot: 1000}
  - {code: "00404", name: KAPOK LAND, name_zh: 木棉置地, price: 24.30, lot: 1000}
  - {code: "00505", name: MOONGATE TECH, name_zh: 月門科技, price: 412.60, lot: 100}
holdings:
  - {participant: B09001, stock: "00202", quantity: $in_hand}
  - {participant: B09001, stock: "00303", quantity: $tuesday_sold}
  - {participant: B09001, stock: "00404", quantity: $kapok_held}
  - {participant: B09002, stock: "00101", quantity: $tuesday_bought}
  - {participant: B09002, stock: "00202", quantity: $wednesday_bought}
  - {participant: C09002, stock: "00505", quantity: $second}
steps:
  - trade: {buyer: B09001, seller: B09002, stock: "00101", quantity: $tuesday_bought, price: 68.40}
  - trade: {seller: B09001, buyer: B09002, stock: "00303", quantity: $tuesday_sold, price: 9.87}
  - advance: 2026-07-22 15:00
  - trade: {buyer: B09001, seller: B09002, stock: "00202", quantity: $wednesday_bought, price: 52.15}
  - trade: {seller: B09001, buyer: B09002, stock: "00404", quantity: $wednesday_sold, price: 24.30}
  - si: {as: B09001, by: maker, ref: TICKET-1, type: D, counterparty: C09001, date: 2026-07-23, stock: "00404", quantity: $first, payment: DVP, amount: $first_money}
  - si: {as: C09001, type: R, counterparty: B09001, date: 2026-07-23, stock: "00404", quantity: $first, payment: DVP, amount: $first_money}
  - si: {as: B09001, by: maker, ref: TICKET-2, type: R, counterparty: C09002, date: 2026-07-23, stock: "00505", quantity: $second, payment: DVP, amount: $second_money}
  - authorise: {as: B09001, by: checker, ref: TICKET-2}
  - si: {as: B09001, by: maker, ref: TICKET-3, type: D, counterparty: C09003, date: 2026-07-24, stock: "00202", quantity: $third, payment: DVP, amount: $third_money}
  - si: {as: C09003, type: R, counterparty: B09001, date: 2026-07-24, stock: "00202", quantity: $third, payment: DVP, amount: $third_money}
  - advance: 2026-07-23 08:45
  - broadcast: {text: "Typhoon signal No. 8 is in force. The market is open, and settlement goes on as usual. 八號颱風信號現正生效。市場照常開放，交收如常進行。"}
events:
  - at: 2026-07-23 09:20
    steps:
      - broadcast: {text: "The typhoon has cut the banks' payment links, and they will not be restored today. 颱風令銀行的付款網絡中斷，今天內無法恢復。"}
      - close_day: 2026-07-23
  - at: 2026-07-23 09:50
    steps:
      - si: {as: C09002, type: D, counterparty: B09001, date: 2026-07-24, stock: "00505", quantity: $second, payment: DVP, amount: $second_money}

brief:
  en: |
    You are at Harbourlight Securities, B09001, on Thursday **2026-07-23**, and a typhoon is passing. The
    market stays open in severe weather, so a signal alone changes nothing. But HKSCC can still close a
    day, and would say so in **Enquire Broadcast Message**. Move the clock with **Run next event**, and keep watch.

    Your firm traded on the exchange on Tuesday and on Wednesday, and has input three SIs:

    - TICKET-1 delivers 00404 today. It has matched.
    - TICKET-2 receives 00505 today. Egret Bay Trust Bank will input its side by 10:00. If it cannot settle
      today, the client will take the next settlement day.
    - TICKET-3 delivers 00202 on Friday. It has matched, and must not be late. It counts on the shares that
      your firm bought on Wednesday.

    Whatever happens, have all three settled by the end of Friday's runs. If you will lack stock, Tide Pool
    Lending, **L09001**, lends it free of payment, and answers your SI at the next matching run. Your
    treasurer needs the answer to the question below by 17:00 today.
  zh-hant: |
    今天是星期四（**2026-07-23**），颱風正在吹襲，你在港燈塔證券（B09001）當值。市場在惡劣天氣下維持開放，所以單是發出信號並不會改變甚麼。不過結算公司仍可宣佈某天休市，並會在「查詢廣播訊息」公佈。請以「執行下一事件」推進時鐘，並保持留意。

    貴公司星期二及星期三均曾在交易所買賣，另已輸入三項交收指示：

    - TICKET-1 於今天交付 00404，已經配對。
    - TICKET-2 於今天收取 00505。鷺灣信託銀行會在 10:00 前輸入它的一方。如今天無法交收，客戶接受改於下一個交收日。
    - TICKET-3 於星期五交付 00202，已經配對，不得延誤。它要用上貴公司星期三買入的股份。

    無論發生甚麼事，三項指示都須在星期五的交收結束前完成。如股份將會不足，潮池借貸（**L09001**）可以毋須付款方式借出，並會在下一次配對時回應你的交收指示。司庫須於今天 17:00 前得到下面問題的答案。

hints:
  - en: |
      Run the clock to 10:00, and read **Enquire Broadcast Message**. Then see what has moved:
      **Enquire Trade Position** has the due date of each day's trades, and **Enquire SI** has your tickets.
    zh-hant: 把時鐘推進至 10:00，閱讀「查詢廣播訊息」，再看看有甚麼改變了：「查詢買賣數額」載有每天買賣的到期日，「查詢交收指示」則載有你的三項指示。
  - en: |
      A closed day does not count towards T+2, so the trades of both days fall due later. An SI keeps its
      date. One that has matched simply waits, but the date is a matching term: which date has the other
      side of TICKET-2 given? And when do the shares for TICKET-3 now come?
    zh-hant: 休市日不計入 T+2，所以兩天的買賣都會順延到期。交收指示的日期則不變：已配對的只需等候，但日期是配對條款之一。TICKET-2 的對手方輸入了哪一天？TICKET-3 所需的股份現在何時才收到？
  - en: |
      Leave TICKET-1. In **Change SI**, date TICKET-2 2026-07-24, and have the checker authorise it again.
      Wednesday's purchase now comes on Monday, so in **Input SI** receive (R) $wednesday_bought of 00202 from
      L09001 on 2026-07-24, FOP, with purpose L. Friday's CNS money is that of Tuesday's two trades alone.
      Answer, and then use **Advance Clock** to reach 15:45 on Friday.
    zh-hant: TICKET-1 毋須處理。在「更改交收指示」把 TICKET-2 的日期改為 2026-07-24，並由批核員重新批核。星期三買入的股份現在要到星期一才收到，所以在「輸入交收指示」以類別 R、付款指示 FOP、目的 L，於 2026-07-24 從 L09001 收取 ${wednesday_bought} 股 00202。星期五的持續淨額交收款項只涉及星期二的兩宗買賣。作答後，以「推進時鐘」前往星期五 15:45。

goals:
  - text: {en: Have TICKET-2 matched today., zh-hant: 於今天使 TICKET-2 配對。}
    by: 2026-07-23 18:00
    expect:
      instructions:
        - {participant: B09001, type: R, counterparty: C09002, stock: "00505", quantity: $second, amount: $second_money, status: [matched, on_hold, settled], count: 1}
  - text: {en: "What net CNS money, in HKD, will your firm pay or receive for the positions that settle on Friday?", zh-hant: 就星期五交收的持續淨額交收數額，貴公司須支付或收取的款項淨額是多少港元？}
    answer_by: 2026-07-23 17:00
    by: 2026-07-24 15:45
    ask:
      cns_money: {participant: B09001, date: 2026-07-24}
  - text: {en: "Settle TICKET-3 on its day, and borrow no more than it needs.", zh-hant: 如期完成 TICKET-3 的交收，且不多借股份。}
    by: 2026-07-24 15:45
    expect:
      instructions:
        - {participant: B09001, type: D, counterparty: C09003, quantity: $third, settled_on: 2026-07-24, count: 1}
      balances:
        - {participant: B09001, stock: "00202", quantity: 0}
  - text: {en: "Settle the other two tickets, and leave no SI behind.", zh-hant: 完成另外兩項指示的交收，且不留下未完成的指示。}
    by: 2026-07-24 15:45
    expect:
      instructions:
        - {participant: B09001, type: D, counterparty: C09001, status: settled, count: 1}
        - {participant: B09001, type: R, counterparty: C09002, status: settled, count: 1}
        - {participant: B09001, counterparty: C09002, status: [pending, unmatched], count: 0}
        - {participant: B09001, counterparty: C09001, status: [pending, unmatched], count: 0}
        - {participant: B09001, type: R, status: [pending, unmatched, matched, on_hold], count: 0}
  - text: {en: Never undo a ticket that has matched., zh-hant: 不得撤銷已配對的 TICKET 指示。}
    never:
      instructions:
        - {action: revoke, unless: [{counterparty: L09001}]}

debrief:
  en: |
    - Since September 2024 the market has stayed open in severe weather, so be ready to work through a
      typhoon. The closure here is made up, and came from the banks' failure and not from the signal. Go by
      HKSCC's broadcast.
    - A closed day is not a settlement day, and every due date that is counted across it moves (Operational
      Procedures, 17.2 and 17.3). Tuesday's trades moved to Friday, when you pay HKD $friday_money for them.
      Wednesday's moved to Monday, and took with them the HKD $monday_money that Friday was to bring in.
    - In this terminal an SI keeps its date. One that has matched settles on the next settlement day, so
      leave it. One whose other side is not yet input needs a new date.
    - So a delivery by SI can lose the purchase that was to feed it. After a closure, check the stock for
      each of the next days, and not only for the day that was closed.
    - Input and matching go on, so use the closed day to mend all this. Return the loan once Monday's shares
      have come.
  zh-hant: |
    - 自 2024 年 9 月起，市場在惡劣天氣下維持開放，所以颱風期間也要準備如常工作。本練習的休市純屬虛構，起因是銀行網絡中斷，而非颱風信號。一切以結算公司的廣播為準。
    - 休市日不是交收日，凡跨越該日計算的到期日都會順延（《運作程序規則》第 17.2 及 17.3 節）。星期二的買賣順延至星期五，貴公司須於當天支付 ${friday_money} 港元；星期三的買賣順延至星期一，原定星期五收取的 ${monday_money} 港元也隨之押後。
    - 在本終端機，交收指示的日期不會改變。已配對的會在下一個交收日交收，毋須處理；對手方尚未輸入的，則要改用新日期。
    - 因此，以交收指示作出的交付，可能等不到原本用來交付的買入股份。休市後，要核對其後每一天的股份，而不只是休市當天。
    - 輸入及配對照常進行，所以應趁休市日作出補救。星期一的股份到賬後，記得歸還借入的股份。

solution:
  - &watch {advance: 2026-07-23 10:00}
  - &redate {change: {ref: TICKET-2, date: 2026-07-24}}
  - &authorise {authorise: {by: checker, ref: TICKET-2}}
  - &borrow {si: {type: R, counterparty: L09001, date: 2026-07-24, stock: "00202", quantity: $wednesday_bought, payment: FOP, purpose: L}}
  - &answer {answer: {goal: 2, value: $friday_money}}
  - advance: 2026-07-24 10:30

wrong_solutions:
  - mistake: Takes it that only Thursday's business moves, so borrows nothing and nets both days' money.
    loses: [2, 3]
    steps: [*watch, *redate, *authorise, answer: {goal: 2, value: $both_days}]
  - mistake: Revokes TICKET-1 to give it a new date, and forgets the checker for TICKET-2.
    loses: [1, 4, 5]
    steps:
      - *watch
      - revoke: {ref: TICKET-1}
      - si: {type: D, counterparty: C09001, date: 2026-07-24, stock: "00404", quantity: $first, payment: DVP, amount: $first_money}
      - *redate
      - *borrow
      - *answer
  - mistake: Borrows the whole of TICKET-3.
    loses: [3]
    steps:
      - *watch
      - *redate
      - *authorise
      - si: {type: R, counterparty: L09001, date: 2026-07-24, stock: "00202", quantity: $third, payment: FOP, purpose: L}
      - *answer
