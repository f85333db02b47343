from ccass.reports.catalogue import (
    balances,
    instructions,
    positions,
    statements,
    transfers,
    uploads,
)

REPORTS = {
    report.id: report
    for module in (instructions, positions, balances, statements, transfers, uploads)
    for report in module.REPORTS
}
