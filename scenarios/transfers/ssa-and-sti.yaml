title: Stock reaches an SSA only by STI, at once or in an STI run (2.3.4)
start: 2026-03-02 08:00
participants: [{id: C00001}, {id: P00001}]
securities: [{code: "00001", price: 10}, {code: "00002", price: 20}]
holdings:
  - {participant: C00001, stock: "00001", quantity: 100}
  - {participant: C00001, stock: "00001", quantity: 500, account: 2}
  - {participant: C00001, stock: "00002", quantity: 70, account: 2}
steps:
  - ssa: {as: P00001, recipient: A Client Ltd, refused: not_available}
  - ssa: {as: C00001, recipient: A Client Ltd}
  - ati: {as: C00001, stock: "1", quantity: 100, from: 1, to: 21, refused: account_not_allowed}
  - sti: {as: C00001, stock: "1", quantity: 100, from: 1, to: 2, refused: account_not_allowed}
  - sti: {as: C00001, stock: "1", quantity: 100, from: 1, to: 21, payment: DVP, amount: 5, refused: invalid}
  - sti: {as: C00001, ref: NOW, stock: "1", quantity: 100, from: 1, to: 21}
  # SOLD needs what LATER brings, and both go in one run although SOLD is the older.
  - sti: {as: C00001, ref: SOLD, stock: "1", quantity: 600, from: 21, to: 3, payment: DVP, amount: 6000}
  - sti: {as: C00001, ref: LATER, stock: "1", quantity: 500, from: 1, to: 21}
  - advance: 2026-03-02 10:15
  - expect:
      transfers:
        - {participant: C00001, ref: NOW, status: settled}
        - {participant: C00001, ref: LATER, status: waiting, reason: insufficient_stock}
  - whole_account: {as: C00001, from: 2, to: 1}
  - account: {as: C00001, account: 21, closed: Y, refused: in_use}
  - advance: 2026-03-02 11:45
  - account: {as: C00001, account: 21, closed: Y}
  - sti: {as: C00001, stock: "1", quantity: 1, from: 3, to: 21, refused: account_not_allowed}
  - expect:
      balances:
        - {participant: C00001, stock: "1", quantity: 600, account: 3}
        - {participant: C00001, stock: "2", quantity: 70}
      money: [{participant: C00001, amount: -6000}]
