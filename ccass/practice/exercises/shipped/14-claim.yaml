title: {en: A claim on a failed delivery, zh-hant: 未能交付所引起的權益追索}
rules: 2026
start: 2026-03-02 10:00
trainee: B09001
figures:
  held: {from: 28000, to: 48000, step: 500, usual: 30000}
  sold: {from: 5000, to: 25000, step: 500, usual: 20000}
  owed: sold + sold // 10
  with_bonus: held + held // 10
  kept: with_bonus - owed
participants:
  - {id: B09001, name: Harbourlight Securities Ltd, name_zh: 港燈塔證券有限公司}
  - {id: B09002, name: Jade Ferry Brokerage Ltd, name_zh: 翠渡證券有限公司}
securities:
  - {code: "00944", name: GOLDFISH MARKETS, name_zh: 金魚街市, price: 15.80, lot: 500}
holdings:
  - {participant: B09001, stock: "00944", quantity: $held, account: 2}
steps:
  - announce: {kind: bonus, stock: "00944", gives: 1, per: 10, record_date: 2026-03-04, payment_date: 2026-03-05}
  - trade: {seller: B09001, buyer: B09002, stock: "00944", quantity: $sold, price: 15.80}
  - advance: 2026-03-05 09:05

brief:
  en: |
    You are at Harbourlight Securities, B09001. On Monday you sold **$sold** shares of Goldfish Markets, **00944**. They were due
    yesterday, but they were left in account 2, so the delivery failed. Yesterday was also the shareholding date for a bonus issue
    of one for ten, and the bonus shares were credited this morning.

    Find out all that you now owe, and deliver it today. Leave the rest of the stock in account 2.
  zh-hant: |
    你在港燈塔證券（B09001）工作。你在星期一沽出 **$sold** 股金魚街市（**00944**），應於昨天交付，但股份仍在戶口 2，因此未能交收。昨天也是十送一紅股的持股日，紅股已於今早到賬。

    請查明你現在須交付的全部股份，並於今天交付。其餘股份請留在戶口 2。

hints:
  - en: Look at **Enquire Claim**. The buyer should have held these shares last night.
    zh-hant: 請查看「查詢權益追索」。買方昨晚本應持有這些股份。
  - en: You have two positions to deliver, and a batch run takes stock only from account 1.
    zh-hant: 你有兩項數額須交付，而多批交收只會從戶口 1 提取股份。
  - en: Move $owed from account 2 to account 1 with **Input ATI**, and wait for the 10:30 run.
    zh-hant: 用「輸入戶口轉移指示」把 $owed 股由戶口 2 轉到戶口 1，然後等候 10:30 的多批交收。

goals:
  - text: {en: Deliver all that you owe today., zh-hant: 於今天交付所欠的全部股份。}
    by: 2026-03-05 15:45
    expect:
      cns: [{participant: B09001, stock: "00944", open: []}]
  - text: {en: Leave the rest in account 2., zh-hant: 把其餘股份留在戶口 2。}
    by: 2026-03-05 15:45
    expect:
      balances:
        - {participant: B09001, stock: "00944", quantity: $kept, account: 2}
        - {participant: B09001, stock: "00944", quantity: 0}

debrief:
  en: |
    - The bonus went to whoever held the shares, which was you. The buyer had paid for them with the bonus, so it had a claim.
    - A claim in shares is a new position between the same two sides, with no money. A claim in cash is simply posted.
    - Left open, the claim would have borne a default fee of its own tonight.
  zh-hant: |
    - 紅股派給當時持有股份的人，也就是你。買方是連權買入的，所以可提出權益追索。
    - 股份的權益追索是原來雙方之間的新數額，不涉及款項；現金的權益追索則直接記賬。
    - 如該權益追索仍未交收，今晚會另行產生失責罰金。

solution:
  - ati: {from: 2, to: 1, stock: "00944", quantity: $owed}
  - advance: 2026-03-05 10:30

wrong_solutions:
  - mistake: Moves only the shares that were sold.
    loses: [1, 2]
    steps:
      - ati: {from: 2, to: 1, stock: "00944", quantity: $sold}
  - mistake: Moves everything.
    loses: [2]
    steps:
      - ati: {from: 2, to: 1, stock: "00944", quantity: $with_bonus}
