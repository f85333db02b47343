title: ISIs settle at once or in a run, with and without the investor's affirmation
start: 2026-03-02 08:00
participants: [{id: B00001}, {id: "100001"}]
securities: [{code: "00001", price: 10}]
holdings: [{participant: B00001, stock: "00001", quantity: 300}]
steps:
  # A free delivery needs nobody's word, and settles as it is input.
  - isi: {as: B00001, ref: GIFT, type: D, counterparty: "100001", date: 2026-03-02, stock: "1", quantity: 100, payment: FOP}
  - isi: {as: B00001, ref: TAKE, type: R, counterparty: "100001", date: 2026-03-02, stock: "1", quantity: 100, payment: FOP, refused: required}
  - isi: {as: B00001, ref: SALE, type: D, counterparty: "100001", date: 2026-03-02, stock: "1", quantity: 200, payment: DVP, amount: 2000, affirmation: Y}
  - isi: {as: B00001, ref: UNWANTED, type: D, counterparty: "100001", date: 2026-03-02, stock: "1", quantity: 1, payment: DVP, amount: 99, affirmation: Y}
  - isi: {as: B00001, ref: IGNORED, type: R, counterparty: "100001", date: 2026-03-02, stock: "1", quantity: 1, payment: FOP, affirmation: Y}
  - advance: 2026-03-02 10:30
  - expect:
      si:
        - {participant: "100001", ref: GIFT, status: settled}
        - {participant: B00001, ref: SALE, status: unaffirmed}
  - affirm: {as: B00001, ref: SALE, refused: own_input}
  - delete: {as: "100001", ref: SALE, refused: wrong_status}
  - affirm: {as: "100001", ref: SALE}
  - decline: {as: "100001", ref: UNWANTED}
  # The investor's own delivery is not due yet, so it waits for tomorrow's first run.
  - isi: {as: "100001", ref: BACK, type: D, counterparty: B00001, date: 2026-03-03, stock: "1", quantity: 50, payment: FOP}
  - expect:
      si:
        - {participant: B00001, ref: SALE, status: settled}
        - {participant: B00001, ref: UNWANTED, status: rejected}
        - {participant: B00001, ref: BACK, status: matched}
      money:
        - {participant: "100001", amount: -2000}
  - advance: 2026-03-03 10:30
  - expect:
      balances:
        - {participant: "100001", stock: "1", quantity: 250}
        - {participant: B00001, stock: "1", quantity: 50}
  - advance: 2026-03-12 22:00
  - expect:
      si:
        - {participant: B00001, ref: IGNORED, status: purged}
        - {participant: "100001", ref: IGNORED, status: purged}
