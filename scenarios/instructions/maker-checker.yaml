title: Input over a limit waits for another user, and a change voids the authorisation
start: 2026-03-02 08:00
participants: [{id: B00001}, {id: C00001}]
securities: [{code: "00001", price: 10}]
holdings: [{participant: B00001, stock: "00001", quantity: 10000}]
steps:
  - user: {username: maker, participant: B00001, password: a long pass phrase, limit: 1000}
  - user: {username: junior, participant: B00001, password: a long pass phrase, limit: 1500}
  - user: {username: senior, participant: B00001, password: a long pass phrase, limit: 5000}
  # The greater of the money and the market value counts, and the limit itself is within it.
  - si: {as: B00001, by: maker, ref: SMALL, type: D, counterparty: C00001, date: 2026-03-02, stock: "1", quantity: 100, payment: DVP, amount: 1000}
  - si: {as: B00001, by: maker, ref: DEAR, type: D, counterparty: C00001, date: 2026-03-02, stock: "1", quantity: 100, payment: DVP, amount: 1000.01}
  - si: {as: B00001, by: maker, ref: BIG, type: D, counterparty: C00001, date: 2026-03-02, stock: "1", quantity: 200, payment: FOP}
  - si: {as: C00001, ref: BIG, type: R, counterparty: B00001, date: 2026-03-02, stock: "1", quantity: 200, payment: FOP}
  - advance: 2026-03-02 09:15
  - expect:
      si:
        - {participant: B00001, ref: SMALL, status: unmatched}
        - {participant: B00001, ref: DEAR, status: pending}
        - {participant: B00001, ref: BIG, status: pending}
  - reject: {as: B00001, by: junior, ref: DEAR}
  - authorise: {as: B00001, by: maker, ref: BIG, refused: own_input}
  - authorise: {as: B00001, by: junior, ref: BIG, refused: over_limit}
  - authorise: {as: B00001, by: senior, ref: BIG}
  - change: {as: B00001, by: maker, ref: BIG, remarks: Urgent}
  - expect:
      si:
        - {participant: B00001, ref: BIG, status: pending}
        - {participant: B00001, ref: DEAR, status: rejected}
  - authorise: {as: B00001, by: senior, ref: BIG}
  - advance: 2026-03-02 10:00
  - hold: {as: B00001, by: maker, ref: BIG, refused: over_limit}
  - ati: {as: B00001, by: maker, ref: MOVE, stock: "1", quantity: 300, from: 1, to: 2}
  - expect:
      balances: [{participant: B00001, account: 2, stock: "1", quantity: 0}]
  - authorise_transfer: {as: B00001, by: maker, ref: MOVE, refused: own_input}
  - authorise_transfer: {as: B00001, by: senior, ref: MOVE}
  - expect:
      si: [{participant: B00001, ref: BIG, status: matched}]
      balances: [{participant: B00001, account: 2, stock: "1", quantity: 300}]
