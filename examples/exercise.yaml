# An exercise with figures, a hidden event and a question. docs/how-to/exercise.md explains each.
title: A sale to a slow custodian
rules: 2026
start: 2026-03-02 09:00
trainee: B00001
maker_limit: 10000

figures:
  held: {from: 50000, to: 90000, step: 1000}
  quantity: {from: 1000, to: 40000, step: 1000, usual: 2000}
  price: {one_of: [50.25, 48.10, 51.35]}
  amount: round(quantity * price, 2)
  left: held - quantity

participants: [{id: B00001, name: The broker}, {id: C00001, name: The custodian}]
securities: [{code: "00001", price: 50}]
holdings: [{participant: B00001, stock: "00001", quantity: $held}]

events:
  - at: 2026-03-02 10:07
    steps:
      - si: {as: C00001, type: R, counterparty: B00001, date: 2026-03-02, stock: "00001", quantity: $quantity, payment: DVP, amount: $amount}

brief: |
  Deliver $quantity shares of 00001 to C00001 by noon today, against payment of HKD $price for each.
  The checker must authorise it. The custodian will input its side during the morning.
hints:
  - Open **Input SI**. The amount is HKD $amount.
debrief: An SI settles only after both sides have been input, and have matched.

goals:
  - text: Settle the delivery by noon.
    by: 2026-03-02 12:00
    expect:
      instructions:
        - {participant: B00001, type: D, quantity: $quantity, settled_on: 2026-03-02, count: 1}
  - text: How many shares of 00001 will you hold at noon?
    by: 2026-03-02 12:00
    answer_by: 2026-03-02 10:00
    ask:
      balances: {participant: B00001, stock: "00001"}

solution:
  - si: {ref: A, type: D, counterparty: C00001, date: 2026-03-02, stock: "00001", quantity: $quantity, payment: DVP, amount: $amount}
  - authorise: {ref: A, by: checker}
  - answer: {goal: 2, value: $left}
  - advance: 2026-03-02 12:00
