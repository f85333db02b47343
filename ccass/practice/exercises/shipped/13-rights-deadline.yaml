title: {en: Rights that lapse at eleven, zh-hant: 十一時失效的供股權}
rules: 2026
start: 2026-03-02 10:00
trainee: C09001
figures:
  first_holding: {from: 12000, to: 48000, step: 500, usual: 24000}
  # Each of these leaves a fraction of a right.
  second_holding: {one_of: [1000, 500, 2000, 2500, 3500, 4000, 5000, 5500, 6500, 7000]}
  first_rights: first_holding * 5 // 12
  second_rights: second_holding * 5 // 12
  first_total: first_holding + first_rights
  second_total: second_holding + second_rights
  cost: (first_rights + second_rights) * 28
participants:
  - {id: C09001, name: Banyan Gate Custody Ltd, name_zh: 榕門託管有限公司}
securities:
  - {code: "00922", name: STAR FERRY WORKS, name_zh: 星輪工程, price: 41, lot: 500}
  - {code: "02922", name: STAR FERRY RIGHTS, name_zh: 星輪工程股權, price: 13, lot: 500}
holdings:
  - {participant: C09001, stock: "00922", quantity: $first_holding}
  - {participant: C09001, stock: "00922", quantity: $second_holding, account: 2}
steps:
  - announce: {ref: RIGHTS, kind: rights, stock: "00922", rights_stock: "02922", gives: 5, per: 12, price: 28,
               record_date: 2026-03-02, rights_date: 2026-03-03, deadline: 2026-03-04, payment_date: 2026-03-05}
  - advance: 2026-03-04 10:10

brief:
  en: |
    You are at Banyan Gate Custody, C09001, and it is just past ten. Star Ferry Works, **00922**, offers five new shares
    for every twelve at **HKD 28.00**, and they trade at HKD 41.00. Today is the last day for instructions.

    Your clients want **all** their rights taken up, and none of them wants excess shares. They hold the stock in more
    than one account. Then see that the new shares arrive.
  zh-hant: |
    你在榕門託管（C09001）工作，現在剛過十時。星輪工程（**00922**）按每十二股供五股，認購價 **28.00** 港元，市價為 41.00 港元。今天是發出指示的最後一日。

    客戶要求行使**全部**供股權，但不申請額外供股。他們的股份存於多於一個戶口。之後請確認新股到賬。

hints:
  - en: Open the announcement from **Today**. It has the deadline, and the rights that each account was given.
    zh-hant: 在「今日概覽」開啟該公告，可看到限期，以及每個戶口獲得的供股權。
  - en: Use **Input Subscription Instruction** once for each account. Its quantity is of rights, not of the shares held.
    zh-hant: 每個戶口各用一次「輸入認購指示」。數量是供股權的數目，而不是持股數目。
  - en: Take up $first_rights in account 1 and $second_rights in account 2 before 11:00. The new shares come at 09:00 tomorrow.
    zh-hant: 在 11:00 前於戶口 1 認購 $first_rights 股、戶口 2 認購 $second_rights 股。新股於明天 09:00 到賬。

goals:
  - text: {en: "Take up every right in time, and pay for no more.", zh-hant: 及時行使全部供股權，且不多付款項。}
    by: 2026-03-04 16:30
    expect:
      payments: [{participant: C09001, date: 2026-03-04, kind: ddi, sub_account: entitlements, amount: -$cost}]
  - text: {en: Have the new shares in the accounts that earned them., zh-hant: 使新股存入應得的戶口。}
    by: 2026-03-05 09:30
    expect:
      balances:
        - {participant: C09001, stock: "00922", quantity: $first_total}
        - {participant: C09001, stock: "00922", quantity: $second_total, account: 2}

debrief:
  en: |
    - Each account's rights are worked out by themselves and rounded down, so $second_holding shares gave $second_rights.
    - On the last day, subscriptions close at 11:00, though the function stays open for other announcements (Operational Procedures, 6.2.1).
    - A subscription takes the rights and debits the money at once, and cannot be undone. Rights that are left lapse, with the HKD 13.00 that each was worth.
  zh-hant: |
    - 每個戶口的供股權分開計算並向下取整，所以 $second_holding 股得到 $second_rights 份。
    - 最後一日的認購於 11:00 截止，但該功能仍可用於其他公告（《運作程序規則》第 6.2.1 節）。
    - 認購會即時扣除供股權及款項，而且不能撤回。餘下的供股權會失效，每份 13.00 港元的價值亦隨之消失。

solution:
  - subscribe: {ref: RIGHTS, quantity: $first_rights}
  - subscribe: {ref: RIGHTS, quantity: $second_rights, account: 2}
  - advance: 2026-03-05 09:00

wrong_solutions:
  - mistake: Forgets the second account.
    loses: [1, 2]
    steps:
      - subscribe: {ref: RIGHTS, quantity: $first_rights}
  - mistake: Also applies for excess, which nobody wanted.
    loses: [1]
    steps:
      - subscribe: {ref: RIGHTS, quantity: 1000, excess: true}
      - subscribe: {ref: RIGHTS, quantity: $first_rights}
      - subscribe: {ref: RIGHTS, quantity: $second_rights, account: 2}
