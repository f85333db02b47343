title: Deposits and withdrawals move stock only when the operator accepts them
start: 2026-03-02 09:00
participants: [{id: B00001}]
securities: [{code: "00001", price: 10}]
steps:
  - deposit: {as: B00001, stock: "1", quantity: 500, refused: closed}
  - advance: 2026-03-02 09:30
  - deposit: {as: B00001, stock: "1", quantity: 500, account: 20, refused: account_not_allowed}
  - deposit: {as: B00001, ref: IN, stock: "1", quantity: 500}
  - deposit: {as: B00001, ref: FORGED, stock: "1", quantity: 9}
  - deposit: {as: B00001, ref: FORGOTTEN, stock: "1", quantity: 8}
  - withdrawal: {as: B00001, stock: "1", quantity: 300, refused: insufficient_stock}
  - operator_accept: {as: B00001, ref: IN}
  - operator_accept: {as: B00001, ref: IN, refused: wrong_status}
  - operator_reject: {as: B00001, ref: FORGED, note: The certificate is void}
  - withdrawal: {as: B00001, ref: OUT, stock: "1", quantity: 300}
  - withdrawal: {as: B00001, ref: TOO-MUCH, stock: "1", quantity: 300}
  - operator_accept: {as: B00001, ref: OUT}
  - operator_accept: {as: B00001, ref: TOO-MUCH, refused: insufficient_stock}
  - delete_transfer: {as: B00001, ref: TOO-MUCH}
  - advance: 2026-03-12 22:00
  - expect:
      balances: [{participant: B00001, stock: "1", quantity: 200}]
      transfers:
        - {participant: B00001, ref: FORGED, status: rejected}
        - {participant: B00001, ref: TOO-MUCH, status: deleted}
        - {participant: B00001, ref: FORGOTTEN, status: purged}
