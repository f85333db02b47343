from ccass.reports.catalogue.balances import DAILY_STOCK_BALANCE
from ccass.reports.catalogue.instructions import FULL_LIST, UNMATCHED

REPORTS = {report.id: report for report in (FULL_LIST, UNMATCHED, DAILY_STOCK_BALANCE)}
