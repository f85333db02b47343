title: A firm keeps its own options and users, and uploads a file
start: 2026-03-02 08:00
participants: [{id: B00001}, {id: C00001, tolerance: true}]
securities: [{code: "00001", price: 10}]
holdings: [{participant: B00001, stock: "00001", quantity: 100}]
steps:
  - user: {username: first, participant: B00001, password: a long pass phrase, rights: administer}
  - user: {username: second, participant: B00001, password: a long pass phrase, rights: administer}
  - add_user: {as: B00001, by: first, username: clerk, password: a long pass phrase, limit: 0}
  - authorise_user: {as: B00001, by: first, username: clerk, refused: own_input}
  - authorise_user: {as: B00001, by: second, username: clerk}
  - change_user: {as: B00001, by: second, username: clerk, limit: 5000}
  - authorise_user: {as: B00001, by: first, username: clerk}
  - tolerance: {as: B00001, tolerance: Y}
  - hide: {as: B00001, counterparty: C00001}
  - hide: {as: B00001, counterparty: C00001, refused: duplicate}
  - show: {as: B00001, counterparty: C00001}
  - upload:
      as: B00001
      by: clerk
      kind: si
      csv: |
        ref,type,counterparty,date,stock,quantity,payment,amount
        A,D,C00001,02/03/2026,1,100,DVP,"1,010.00"
  - si: {as: C00001, ref: A, type: R, counterparty: B00001, date: 2026-03-02, stock: "1", quantity: 100, payment: DVP, amount: 1000}
  - advance: 2026-03-02 10:00
  - require_di: {as: C00001, ref: A, refused: invalid}
  - require_di: {as: B00001, ref: A}
  - advance: 2026-03-02 10:30
  - expect:
      si: [{participant: B00001, ref: A, status: matched, reason: di_required}]
  - waive_di: {as: B00001, ref: A}
  - advance: 2026-03-02 12:00
  - expect:
      si: [{participant: C00001, ref: A, status: settled, amount: 1010}]
