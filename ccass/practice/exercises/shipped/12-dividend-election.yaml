title: {en: "One dividend, three choices", zh-hant: 一筆股息，三種選擇}
rules: 2026
start: 2026-03-02 15:40
trainee: C09001
figures:
  # No election is over the maker's limit.
  for_scrip: {from: 6000, to: 14400, step: 400, usual: 12000}
  for_hkd: {from: 6000, to: 14400, step: 400, usual: 10000}
  for_usd: {from: 2000, to: 8000, step: 400, usual: 4800}
  sold_since: {from: 800, to: 4000, step: 400, usual: 2400}
  rate: {from: 0.10, to: 0.36, step: 0.01, usual: 0.21}
  scrip_price: {from: 8.50, to: 8.90, step: 0.01, usual: 8.73}
  hkd_rate: rate * 7.76
  still_held: for_hkd - sold_since
  new_shares: for_scrip * rate // scrip_price
  with_scrip: for_scrip + new_shares
  left_over: for_scrip * rate - new_shares * scrip_price
  hkd: round(for_hkd * hkd_rate, 2)
  usd: for_usd * rate + left_over
  hkd_less_fee: hkd - round(hkd * 0.0012, 2)
  usd_less_fee: usd - round(usd * 0.0012, 2)
participants:
  - {id: C09001, name: Banyan Gate Custody Ltd, name_zh: 榕門託管有限公司}
securities:
  - {code: "00101", name: PEAKLINE BANK, name_zh: 峰線銀行, price: 68.40, lot: 400}
holdings:
  - {participant: C09001, stock: "00101", quantity: $for_scrip, account: 2}
  - {participant: C09001, stock: "00101", quantity: $for_hkd, account: 3}
  - {participant: C09001, stock: "00101", quantity: $for_usd, account: 4}
steps:
  - account: {as: C09001, account: 2, name: Lotus Pension Fund}
  - account: {as: C09001, account: 3, name: Kapok Income Fund}
  - account: {as: C09001, account: 4, name: Osprey Global Fund}
  - announce: {ref: DIVIDEND, kind: dividend, stock: "00101", rate: $rate, currency: USD, scrip_price: $scrip_price, other_currencies: {HKD: $hkd_rate},
               record_date: 2026-03-02, deadline: 2026-03-04, payment_date: 2026-03-05}
  - advance: 2026-03-03 09:00
  - ati: {as: C09001, from: 3, to: 1, stock: "00101", quantity: $sold_since, remarks: Sold ex-dividend}
  - advance: 2026-03-04 10:40

brief:
  en: |
    You are at Banyan Gate Custody, C09001. Peakline Bank, **00101**, pays a dividend of **USD $rate** a share tomorrow. A holder may
    elect to have it in HKD, or in new shares, which is called scrip. Today is the last day for elections.

    Three clients have an account each. Each client's choice is for all of its dividend:

    - Lotus Pension Fund wants scrip.
    - Kapok Income Fund wants HKD.
    - Osprey Global Fund wants USD.

    Give the instructions that are needed, and then see that the shares and the money arrive.
  zh-hant: |
    你在榕門託管（C09001）工作。峰線銀行（**00101**）將於明天派發每股 **$rate** 美元的股息。持有人可選擇收取港元，或收取新股，即以股代息。今天是作出選擇的最後一日。

    三位客戶各有一個戶口，其選擇適用於各自的全部股息：

    - Lotus Pension Fund 要以股代息。
    - Kapok Income Fund 要收取港元。
    - Osprey Global Fund 要收取美元。

    請發出所需的指示，之後確認股份及款項到賬。

hints:
  - en: |
      Open the announcement from **Corporate Action Diary**: elections close at 12:00 today. **Enquire Stock Account** shows whose
      each account is.
    zh-hant: 在「公司行動日誌」開啟該公告：選擇於今天 12:00 截止。「查詢股份戶口」顯示每個戶口屬於誰。
  - en: |
      The dividend is on what each account held on Monday night, and one has changed since. **Enquire Corporate Action Entitlement**
      has the quantities that count. A holder who elects nothing is paid in USD.
    zh-hant: 股息按各戶口星期一晚的持股計算，而其中一個戶口其後有變動。「查詢公司行動權益」列出應採用的數量。不作選擇的持有人會收取美元。
  - en: |
      In **Input Election Instruction**, elect scrip for $for_scrip shares in account 2, and HKD for $for_hkd in account 3. Then use
      **Advance Clock** to reach 09:30 tomorrow.
    zh-hant: 在「輸入選擇指示」為戶口 2 的 $for_scrip 股選擇以股代息（scrip），並為戶口 3 的 $for_hkd 股選擇 HKD。再用「推進時鐘」前往明天 09:30。

goals:
  - text: {en: Get Lotus Pension Fund all of its scrip., zh-hant: 為 Lotus Pension Fund 取得全部代息股份。}
    by: 2026-03-05 09:30
    expect:
      balances:
        - {participant: C09001, stock: "00101", account: 2, quantity: $with_scrip}
  - text: {en: "Have all of Kapok Income Fund's dividend paid in HKD, and nobody else's.", zh-hant: 使 Kapok Income Fund 的全部股息以港元派發，其他客戶則不收港元。}
    by: 2026-03-05 09:30
    expect:
      money:
        - {participant: C09001, sub_account: entitlements, currency: HKD, amount: $hkd_less_fee}
  - text: {en: "Be paid in USD only Osprey Global Fund's dividend, and what the scrip leaves over.", zh-hant: 只以美元收取 Osprey Global Fund 的股息，以及以股代息的餘款。}
    by: 2026-03-05 09:30
    expect:
      money:
        - {participant: C09001, sub_account: entitlements, currency: USD, amount: $usd_less_fee}

debrief:
  en: |
    - A dividend belongs to the holding on the shareholding date. Kapok has $still_held shares now, but it earned the dividend on $for_hkd.
    - On the last day, elections close at 12:00. Whatever is not elected is paid in the declared currency, so Osprey needed no instruction.
    - Scrip is the dividend divided by the scrip price, USD $scrip_price, rounded down. Lotus got $new_shares shares, and USD $left_over was left
      over to be paid in cash.
    - Cash bears a collection fee of 0.12%, in its own currency (Operational Procedures, 21.5). **Enquire Fees** shows it.
  zh-hant: |
    - 股息按持股日的持股計算。Kapok 現時持有 $still_held 股，但可獲派息的是 $for_hkd 股。
    - 最後一日的選擇於 12:00 截止。沒有作出選擇的部分以宣派的貨幣支付，所以 Osprey 毋須任何指示。
    - 代息股份的數目是股息除以代息股份價格（$scrip_price 美元），再向下取整。Lotus 獲得 $new_shares 股，餘款 $left_over 美元以現金支付。
    - 現金股息須按其貨幣繳付 0.12% 的代收股息費（《運作程序規則》第 21.5 節），可在「查詢費用」看到。

solution:
  - elect: {ref: DIVIDEND, account: 2, option: scrip, quantity: $for_scrip}
  - elect: {ref: DIVIDEND, account: 3, option: HKD, quantity: $for_hkd}
  - advance: 2026-03-05 09:30

wrong_solutions:
  - mistake: Elects HKD on what the account holds today, not on what earned the dividend.
    loses: [2, 3]
    steps:
      - elect: {ref: DIVIDEND, account: 2, option: scrip, quantity: $for_scrip}
      - elect: {ref: DIVIDEND, account: 3, option: HKD, quantity: $still_held}
  - mistake: Gives the number of new shares as the quantity that elects scrip.
    loses: [1, 3]
    steps:
      - elect: {ref: DIVIDEND, account: 2, option: scrip, quantity: $new_shares}
      - elect: {ref: DIVIDEND, account: 3, option: HKD, quantity: $for_hkd}
