title: {en: An afternoon delivery by RDP, zh-hant: 下午的即時貨銀對付}
rules: 2026
start: 2026-03-02 14:05
trainee: B09001
figures:
  # The SI is never over the maker's limit.
  quantity: {from: 4000, to: 13200, step: 400, usual: 12000}
  price: {from: 62.00, to: 75.00, step: 0.05, usual: 68.40}
  amount: round(quantity * price, 0)
participants:
  - {id: B09001, name: Harbourlight Securities Ltd, name_zh: 港燈塔證券有限公司}
  - {id: C09002, name: Egret Bay Trust Bank, name_zh: 鷺灣信託銀行}
securities:
  - {code: "00101", name: PEAKLINE BANK, name_zh: 峰線銀行, price: $price, lot: 400}
holdings:
  - {participant: B09001, stock: "00101", quantity: $quantity}
steps:
  - si: {as: C09002, type: R, counterparty: B09001, date: 2026-03-02, stock: "00101", quantity: $quantity, payment: RDP, amount: $amount}

brief:
  en: |
    You are at Harbourlight Securities, B09001, and it is past two. Your credit desk will let these
    shares go only once the money has been paid, so the parties have agreed on Realtime Delivery versus
    Payment (RDP). Deliver them today. The counterparty's bank takes 15 minutes to pay.

    - Counterparty: Egret Bay Trust Bank, **C09002**
    - Stock: **$quantity** shares of **00101**
    - Money value: **HKD ${amount}.00**
    - Settlement date: today, **2026-03-02**
  zh-hant: |
    你在港燈塔證券（B09001）工作，現在已過下午二時。信貸部要求收妥款項才交出這批股份，因此雙方議定採用即時貨銀對付（RDP）。請於今天完成交付。對手方的銀行需時 15 分鐘付款。

    - 對手方：鷺灣信託銀行，**C09002**
    - 股份：**00101**，**$quantity** 股
    - 款額：**${amount}.00** 港元
    - 交收日：今天，**2026-03-02**

hints:
  - en: In **Input SI**, choose the payment instruction RDP. The next matching run is at 14:30.
    zh-hant: 在「輸入交收指示」選擇付款指示 RDP。下一次配對在 14:30。
  - en: |
      Do not wait for a batch run. The only one left is the final one, at 15:45, and it leaves RDP out.
      How else can a deliverer start a settlement?
    zh-hant: 不要等候多批交收處理程序：今天只餘 15:45 的最後一次，而它不處理即時貨銀對付。付方還有甚麼方法啟動交收？
  - en: |
      As soon as the SI has matched, tick it in **Input DI** and deliver it now. The shares go on hold,
      and the bank is asked to pay. Press **Run next event** until it has.
    zh-hant: 指示一經配對，便在「輸入交付指示」剔選並即時交付。股份會被凍結，銀行則收到付款指示。按「執行下一事件」，直至銀行付款。

goals:
  - text: {en: Have the RDP SI matched., zh-hant: 使即時貨銀對付的交收指示配對。}
    by: 2026-03-02 15:15
    expect:
      instructions:
        - {participant: B09001, type: D, payment: RDP, status: [matched, on_hold, shares_on_hold, settled], count: 1}
  - text: {en: Get the shares put on hold for payment., zh-hant: 使股份凍結以待付款。}
    by: 2026-03-02 15:30
    expect:
      instructions:
        - {participant: B09001, type: D, payment: RDP, status: [shares_on_hold, settled], count: 1}
  - text: {en: "Be paid, and so settle, today. Leave no wrong SI behind.", zh-hant: 於今天收到款項並完成交收，且不留下錯誤的指示。}
    by: 2026-03-02 15:30
    expect:
      instructions:
        - {participant: B09001, type: D, payment: RDP, settled_on: 2026-03-02, count: 1}
        - {participant: B09001, status: [pending, unmatched], count: 0}

debrief:
  en: |
    - Under DVP the shares go first, and the banks pay later. Under RDP they wait on hold in your
      account until the payment is confirmed (Operational Procedures, 12.1.6).
    - The final batch run takes no RDP (13.3.1). After the 14:00 run, only a DI can settle one that day.
    - If the bank has not paid by 15:30, the shares are yours to use again (14.7.2).
  zh-hant: |
    - 在貨銀對付下，股份先交出，銀行其後才付款；在即時貨銀對付下，股份會在你的戶口內凍結，直至付款獲確認（《運作程序規則》第 12.1.6 節）。
    - 最後一次多批交收處理程序不處理即時貨銀對付（第 13.3.1 節）。14:00 的交收過後，要即日交收便只能靠交付指示。
    - 如銀行到 15:30 仍未付款，股份會解凍，可再動用（第 14.7.2 節）。

solution:
  - si: {ref: RDP, type: D, counterparty: C09002, date: 2026-03-02, stock: "00101", quantity: $quantity, payment: RDP, amount: $amount}
  - advance: 2026-03-02 14:30
  - di: {ref: RDP}
  - advance: 2026-03-02 14:45

wrong_solutions:
  - mistake: Waits for the final batch run.
    loses: [2, 3]
    steps:
      - si: {ref: SI, type: D, counterparty: C09002, date: 2026-03-02, stock: "00101", quantity: $quantity, amount: $amount, payment: RDP}
  - mistake: Inputs the DI too late for the bank to pay.
    loses: [2, 3]
    steps:
      - si: {ref: SI, type: D, counterparty: C09002, date: 2026-03-02, stock: "00101", quantity: $quantity, amount: $amount, payment: RDP}
      - advance: 2026-03-02 15:20
      - di: {ref: SI}
  - mistake: Inputs it as DVP first, and leaves that SI, which could still match.
    loses: [3]
    steps:
      - si: {type: D, counterparty: C09002, date: 2026-03-02, stock: "00101", quantity: $quantity, amount: $amount, payment: DVP}
      - si: {ref: SI, type: D, counterparty: C09002, date: 2026-03-02, stock: "00101", quantity: $quantity, amount: $amount, payment: RDP}
      - advance: 2026-03-02 14:30
      - di: {ref: SI}
