title: A holding in parallel trading converts in the next STI run, in whole shares (7.13A)
start: 2026-03-02 08:00
participants: [{id: B00001}]
securities: [{code: "00001", price: 1}, {code: "02901", price: 5}]
holdings: [{participant: B00001, stock: "00001", quantity: 1000, account: 2}]
steps:
  - conversion: {as: B00001, stock: "1", new_stock: "2901", quantity: 500, account: 2, refused: not_available}
  - parallel_trading: {old_stock: "1", new_stock: "2901", old_shares: 5, new_shares: 1, first_day: 2026-03-02, last_day: 2026-03-02}
  - conversion: {as: B00001, stock: "1", new_stock: "2901", quantity: 501, account: 2, refused: invalid}
  - conversion: {as: B00001, ref: THERE, stock: "1", new_stock: "2901", quantity: 500, account: 2}
  - expect:
      transfers: [{participant: B00001, ref: THERE, status: waiting}]
  - advance: 2026-03-02 10:15
  - conversion: {as: B00001, ref: BACK, stock: "2901", new_stock: "1", quantity: 10, account: 2}
  - advance: 2026-03-03 08:00
  - conversion: {as: B00001, stock: "1", new_stock: "2901", quantity: 5, account: 2, refused: date_out_of_range}
  - expect:
      balances:
        - {participant: B00001, stock: "1", quantity: 550, account: 2}
        - {participant: B00001, stock: "2901", quantity: 90, account: 2}
      reports: [{participant: B00001, report: CCVTF01, rows: 4}]
