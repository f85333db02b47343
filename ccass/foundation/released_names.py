"""Find each moved or renamed module, class and function under the name that a release gave it.

Released migrations and operators' scripts import those names. The project's own code never does.
"""

import sys
from collections.abc import Sequence
from datetime import time
from functools import cache, partial
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import find_spec
from pkgutil import resolve_name
from types import ModuleType, SimpleNamespace
from typing import Any

#: Where each module or package now is. What is inside a package has moved with it.
MODULES = {
    "ccass.accounts": "ccass.books.accounts",
    "ccass.audit": "ccass.operating.audit",
    "ccass.audit.clearing": "ccass.features.clearing.audit",
    "ccass.audit.payments": "ccass.features.banking.audit",
    "ccass.audit.risk": "ccass.features.risk.audit",
    "ccass.audit.sets": "ccass.foundation.db.sets",
    "ccass.audit.tsf": "ccass.features.tsf.audit",
    "ccass.banking": "ccass.features.banking",
    "ccass.banking.holding": "ccass.features.banking.securities_on_hold",
    "ccass.billing": "ccass.features.billing",
    "ccass.clearing": "ccass.features.clearing",
    "ccass.clearing.days": "ccass.features.clearing.trade_dates",
    "ccass.connect": "ccass.features.connect",
    "ccass.db": "ccass.foundation.db",
    "ccass.desk": "ccass.channels.uploads",
    "ccass.desk.services": "ccass.channels.uploads",
    "ccass.desk.services.accounts": "ccass.channels.account_keeping.services",
    "ccass.desk.services.uploads": "ccass.channels.uploads.services",
    "ccass.dividends": "ccass.features.nominee",
    "ccass.enquiries": "ccass.channels.enquiries",
    "ccass.enquiries.today.tasks": "ccass.foundation.terminal.today",
    "ccass.fails": "ccass.features.fails",
    "ccass.fails.buying": "ccass.features.fails.buy_in_trades",
    "ccass.files": "ccass.foundation.files",
    "ccass.instructions": "ccass.features.instructions",
    "ccass.journal": "ccass.foundation.journal",
    "ccass.market": "ccass.books.market",
    "ccass.market.services.fixtures": "ccass.books.market.services.initial_rows",
    "ccass.money": "ccass.books.money",
    "ccass.operations": "ccass.operating.operations",
    "ccass.operations.admin.base": "ccass.books.market.admin_site",
    "ccass.operations.closing": "ccass.operating.operations.calendar_changes",
    "ccass.operations.standing": "ccass.operating.operations.role_changes",
    "ccass.participants": "ccass.books.participants",
    "ccass.presets": "ccass.channels.presets",
    "ccass.reports": "ccass.books.reports",
    "ccass.reports.catalogue.cleared": "ccass.features.clearing.reports.cleared",
    "ccass.reports.catalogue.clearing": "ccass.features.clearing.reports.statements",
    "ccass.reports.catalogue.fails": "ccass.features.fails.reports",
    "ccass.reports.catalogue.instructions": "ccass.features.instructions.reports",
    "ccass.reports.catalogue.payments": "ccass.features.banking.reports",
    "ccass.reports.catalogue.risk": "ccass.features.risk.reports",
    "ccass.reports.catalogue.transfers": "ccass.features.transfers.reports",
    "ccass.reports.catalogue.tsf": "ccass.features.tsf.reports",
    "ccass.reports.catalogue.uploads": "ccass.channels.uploads.reports",
    "ccass.risk": "ccass.features.risk",
    "ccass.risk.account": "ccass.features.risk.collateral_account",
    "ccass.risk.cover": "ccass.features.risk.collateral_values",
    "ccass.risk.services.lodging": "ccass.features.risk.services.collateral_moves",
    "ccass.sandbox": "ccass.practice.sandbox",
    "ccass.sandbox.demo": "ccass.practice.demo",
    "ccass.sandbox.exercises": "ccass.practice.exercises",
    "ccass.sandbox.exercises.shelf": "ccass.practice.exercises.catalogue",
    "ccass.sandbox.scenarios": "ccass.practice.scenarios",
    "ccass.sandbox.scenarios.cast": "ccass.practice.scenarios.actors",
    "ccass.sandbox.scenarios.shapes": "ccass.practice.scenarios.yaml_reading",
    "ccass.settlement": "ccass.books.settlement",
    "ccass.simulation": "ccass.practice.simulation",
    "ccass.site.gates": "ccass.site.session_checks",
    "ccass.site.going": "ccass.site.navigation",
    "ccass.swift": "ccass.channels.swift",
    "ccass.terminal": "ccass.foundation.terminal",
    "ccass.timetable": "ccass.operating.timetable",
    "ccass.timetable.trouble": "ccass.operating.timetable.alerts",
    "ccass.transfers": "ccass.features.transfers",
    "ccass.tsf": "ccass.features.tsf",
}
#: The release's fixed times, which a rule book now gives.
TIMES = SimpleNamespace(
    FINAL_STATEMENT=time(14, 0),
    CPI_OPENING=time(9, 30),
    CPI_CUT_OFF=time(15, 30),
    MORNING_FINALITY=time(9, 30),
    FINALITY=time(20, 30),
    TSF_CUT_OFF=time(15, 0),
    FINAL_BATCH=time(15, 45),
    CONNECT_CUT_OFF=time(12, 0),
    CONNECT_NETTING=time(16, 0),
    CONNECT_FINAL_BATCH=time(19, 0),
    CONNECT_SI_BATCH=time(19, 45),
    NIGHT_SETTLEMENT=time(21, 20),
)
#: By released module, each name that is not in that module's new place. A value is `module:name`,
#: `module:function()` to be called, or the path of a URL whose view is made from a declaration.
NAMES: dict[str, dict[str, str]] = {
    "ccass.audit.payments": {
        "fees_booked": "ccass.features.billing.audit:fees_booked",
        "dividends_booked": "ccass.features.nominee.audit:dividends_booked",
        "loans_booked": "ccass.features.fails.audit:loans_booked",
    },
    "ccass.banking.api": {
        "OnePayment": "/api/v1/payments/1/",
        "PaymentHistory": "/api/v1/payments/1/history/",
        "Payments": "/api/v1/payments/",
        "Fees": "/api/v1/fees/",
        "Prepay": "/api/v1/prepayments/",
        "EarlyRelease": "/api/v1/early-releases/",
        "BankPayments": "/api/v1/bank/payments/",
        "AllPayments": "/api/v1/operator/payments/",
    },
    "ccass.banking.views": {
        "Prepay": "/prepayments/input/",
        "EarlyRelease": "/early-releases/input/",
        "SetStanding": "/standing-prepayments/set/",
    },
    "ccass.billing.services": {
        "Period": "ccass.features.billing.accruals:Period",
    },
    "ccass.clearing.api": {
        "OneTrade": "/api/v1/trades/1/",
        "TradeHistory": "/api/v1/trades/1/history/",
        "OnePosition": "/api/v1/trade-positions/1/",
        "Trades": "/api/v1/trades/",
        "Isolable": "/api/v1/isolable-trades/",
        "Positions": "/api/v1/trade-positions/",
        "Parts": "/api/v1/cns-parts/",
    },
    "ccass.clearing.listings": {
        "POSITION_STANDING": "ccass.features.clearing.listings:POSITION_STATE",
    },
    "ccass.clearing.selectors": {
        "standing_trades": "ccass.features.clearing.selectors:uncancelled_trades",
    },
    "ccass.clearing.words": {
        "Deal": "ccass.features.clearing.words:TradeSide",
    },
    "ccass.connect.api": {
        "Adjustments": "/api/v1/sellable-adjustments/",
    },
    "ccass.connect.views": {
        "Adjust": "/adjustments/input/",
    },
    "ccass.core.actors": {
        "rights_open_to": "ccass.books.participants.rights:rights_open_to",
    },
    "ccass.core.deadlines": {
        "BATCH_RUNS": "ccass.core.events:BATCH_RUNS",
    },
    "ccass.core.report_ids": {
        "ReportId": "ccass.foundation.released_names:report_ids()",
        "FOR_BANKS": "ccass.foundation.released_names:reports_for_banks()",
        "FOR_CONNECT": "ccass.foundation.released_names:reports_for_connect()",
        "OF_EVERY_MARKET": "ccass.foundation.released_names:reports_of_every_market()",
    },
    "ccass.core.schedule": {name: f"{__name__}:TIMES.{name}" for name in vars(TIMES)},
    "ccass.core.windows": {
        "DEPOSITS": "ccass.features.transfers.kinds:DEPOSITS",
        "ISOLATION": "ccass.features.clearing.windows:ISOLATION",
        "PREPAYMENT": "ccass.features.banking.windows:PREPAYMENT",
        "PREPAYMENT_BY_TRANSFER": "ccass.features.banking.windows:PREPAYMENT_BY_TRANSFER",
        "EXEMPTION": "ccass.features.fails.windows:EXEMPTION",
        "RECALL": "ccass.features.fails.windows:RECALL",
        "STOCK_RELEASE": "ccass.features.tsf.windows:STOCK_RELEASE",
        "ADJUSTMENT": "ccass.features.connect.windows:ADJUSTMENT",
        "COLLATERAL": "ccass.features.risk.windows:COLLATERAL",
    },
    "ccass.db.staging": {
        "Stage": "ccass.foundation.db.staging:StagedRows",
    },
    "ccass.desk.api": {
        "Uploads": "/api/v1/uploads/",
        "StockAccounts": "/api/v1/stock-accounts/",
        "OpenSPSA": "/api/v1/spsas/",
        "OneAccount": "ccass.channels.account_keeping.api:OneAccount",
    },
    "ccass.desk.kinds": {
        "Service": "ccass.foundation.terminal.api.bulk:Service",
    },
    "ccass.desk.listings": {
        "STOCK_ACCOUNTS": "ccass.books.accounts.listings:STOCK_ACCOUNTS",
    },
    "ccass.desk.views": {
        "StockAccounts": "ccass.channels.account_keeping.views:StockAccounts",
        "OpenSSA": "/stock-accounts/open/",
        "OpenSPSA": "/spsas/open/",
        "ChangeAccount": "/stock-accounts/1/",
    },
    "ccass.dividends.api": {
        "Dividends": "/api/v1/dividends/",
        "Entitlements": "/api/v1/entitlements/",
    },
    "ccass.dividends.apps": {"DividendsConfig": "ccass.features.nominee.apps:NomineeConfig"},
    "ccass.dividends.layouts": {
        "Ground": "ccass.core.nominee.lines:Ground",
    },
    "ccass.dividends.services": {
        "dividends_save": "ccass.features.nominee.services.dividends:dividends_save",
        "dividends_record": "ccass.features.nominee.services.runs:entitlements_fix",
        "dividends_pay": "ccass.features.nominee.services.runs:entitlements_pay",
    },
    "ccass.enquiries.api": {
        "Balances": "/api/v1/stock-balances/",
        "Movements": "/api/v1/stock-movements/",
        "Positions": "/api/v1/positions/",
        "MoneyBalances": "/api/v1/money-balances/",
        "Postings": "/api/v1/money-postings/",
        "AuditTrail": "/api/v1/audit-trail/",
        "Securities": "/api/v1/securities/",
        "Participants": "/api/v1/participants/",
        "Holidays": "/api/v1/holidays/",
        "Broadcasts": "/api/v1/broadcasts/",
        "ParallelTrading": "/api/v1/parallel-trading/",
    },
    "ccass.enquiries.forecast.summary": {
        "page_of": "ccass.channels.enquiries.forecast.advice:page_of",
    },
    "ccass.enquiries.forecast.why": {
        "own_number": "ccass.channels.enquiries.forecast.advice:own_number",
    },
    "ccass.enquiries.funding": {
        "FundingScreen": "ccass.channels.enquiries.funding.views:FundingScreen",
        "FundingRoute": "ccass.channels.enquiries.funding.views:FundingRoute",
    },
    "ccass.enquiries.queues": {
        "queues_of": "ccass.channels.enquiries.today.agenda:queues_of",
    },
    "ccass.enquiries.today.progress": {
        "Mark": "ccass.channels.enquiries.today.progress:SlotOnLine",
    },
    "ccass.fails.api": {
        "Notices": "/api/v1/buy-ins/",
        "AllNotices": "/api/v1/operator/buy-ins/",
        "Loans": "/api/v1/loans/",
        "AllLoans": "/api/v1/operator/loans/",
    },
    "ccass.fails.layouts": {
        "Course": "ccass.features.fails.layouts:NoticeStatus",
    },
    "ccass.fails.listings": {
        "Lent": "ccass.features.fails.listings:LoanStatus",
    },
    "ccass.files.data_files": {
        "BALANCE": "ccass.books.reports.catalogue.balance_file:BALANCE",
        "PRICE": "ccass.books.reports.catalogue.balance_file:PRICE",
        "CSESB01": "ccass.books.reports.catalogue.balance_file:CSESB01",
        "TRADE": "ccass.features.clearing.reports.data_file:TRADE",
        "CCLTN05": "ccass.features.clearing.reports.data_file:CCLTN05",
    },
    "ccass.files.tables": {
        "Grid": "ccass.foundation.files.grids:Grid",
    },
    "ccass.instructions.api": {
        "History": "/api/v1/instructions/1/history/",
        "Instructions": "/api/v1/instructions/",
        "ISIs": "/api/v1/isis/",
        "CounterpartyInstructions": "/api/v1/counterparty-instructions/",
        "HiddenFrom": "/api/v1/hidden-from/",
    },
    "ccass.instructions.history": {
        "changes_told": "ccass.features.instructions.history:changes_in_words",
    },
    "ccass.instructions.listings": {
        "STANDING": "ccass.features.instructions.listings:STATE",
    },
    "ccass.instructions.selectors": {
        "standings": "ccass.features.instructions.selectors:with_status",
    },
    "ccass.instructions.services.acting": {
        "require_status": "ccass.books.participants.maker_checker:require_status",
    },
    "ccass.instructions.services.pairing": {
        "Own": "ccass.features.instructions.services.pairing:OwnTerms",
    },
    "ccass.instructions.views.forms": {
        "InputSI": "/si/input/",
        "AnswerSI": "/si/counterparty/1/",
        "InputISI": "/isi/input/",
        "HideContent": "/si/hidden/add/",
    },
    "ccass.journal.selectors": {
        "Happening": "ccass.foundation.journal.selectors:HistoryStep",
    },
    "ccass.journal.words": {
        "Deed": "ccass.foundation.journal.words:TrailAction",
    },
    "ccass.market.screens": {
        "WindowedInput": "ccass.foundation.terminal.input:InputScreen",
    },
    "ccass.market.services.fixtures": {
        "create_standing_rows": "ccass.books.market.services.initial_rows:create_initial_rows",
    },
    "ccass.money.words": {
        "Instrument": "ccass.core.payments:Instrument",
        "Object": "ccass.core.payments:PaymentPurpose",
        "Stage": "ccass.core.payments:PaymentStatus",
        "UNDER_WAY": "ccass.core.payments:UNDER_WAY",
        "OUTSTANDING": "ccass.core.payments:OUTSTANDING",
        "MADE": "ccass.core.payments:MADE",
    },
    "ccass.operations.admin.reference": {
        "UserAdmin": "ccass.operating.operations.admin.users:UserAdmin",
        "CounterpartyAdmin": "ccass.practice.simulation.admin:CounterpartyAdmin",
        "DividendAdmin": "ccass.features.nominee.admin:DividendAdmin",
        "FxRateAdmin": "ccass.features.tsf.admin:FxRateAdmin",
    },
    "ccass.operations.registers": {
        "Service": "ccass.books.market.registers:Service",
        "Register": "ccass.books.market.registers:Register",
        "TRADES": "ccass.features.clearing.feature:TRADES",
        "DIVIDENDS": "ccass.features.nominee.admin:DIVIDENDS",
        "TSF_RATES": "ccass.features.tsf.admin:TSF_RATES",
        "RETURNS": "ccass.features.risk.feature:RETURNS",
        "COUNTERPARTIES": "ccass.practice.simulation.admin:COUNTERPARTIES",
        "REGISTERS": "ccass.operating.operations.registers:all_registers()",
    },
    "ccass.operations.standing": {
        "check_standing": "ccass.operating.operations.role_changes:check_role_changes",
    },
    "ccass.participants.api": {
        "UserChanges": "/api/v1/user-changes/",
    },
    "ccass.participants.layouts": {
        "NEW_USER": "ccass.books.participants.layouts:new_user()",
    },
    "ccass.reports.catalogue": {
        "REPORTS": "ccass.books.reports.declared:all_reports()",
    },
    "ccass.reports.data_files": {
        "WRITERS": "ccass.foundation.released_names:data_file_writers()",
    },
    "ccass.reports.definition": {
        "Copy": "ccass.books.reports.definition:ReportCopy",
        "STEP_COLUMNS": "ccass.foundation.terminal.columns:STEP_COLUMNS",
    },
    "ccass.reports.services": {
        "current_marks": "ccass.books.reports.services:current_last_ids",
    },
    "ccass.risk.api": {
        "Calls": "/api/v1/calls/",
        "AllCalls": "/api/v1/operator/calls/",
        "Lodgements": "/api/v1/collateral/inputs/",
        "Deposit": "/api/v1/collateral/deposits/",
        "Withdraw": "/api/v1/collateral/withdrawals/",
        "Coverable": "/api/v1/collateral/positions/",
        "Demands": "/api/v1/operator/demands/",
        "Defaults": "/api/v1/operator/defaults/",
        "CloseOut": "/api/v1/operator/close-out/",
    },
    "ccass.risk.cover": {
        "standing_of": "ccass.features.risk.collateral_values:cover_lines",
    },
    "ccass.risk.views": {
        "Deposit": "/collateral/deposits/",
        "Withdraw": "/collateral/withdrawals/",
        "MakeDemand": "/operator/demands/input/",
        "DeclareDefault": "/operator/defaults/input/",
        "CloseOut": "/operator/close-out/",
    },
    "ccass.risk.words": {
        "Reckoning": "ccass.features.risk.words:CallKind",
        "Lodging": "ccass.features.risk.words:LodgementKind",
        "Ground": "ccass.features.risk.words:DemandReason",
        "Standing": "ccass.features.risk.words:DefaultStatus",
    },
    "ccass.sandbox.exercises.reading": {
        "Goal": "ccass.practice.exercises.definition:Goal",
        "Exercise": "ccass.practice.exercises.definition:Exercise",
    },
    "ccass.sandbox.exercises.selectors": {
        "Standing": "ccass.practice.exercises.selectors:GoalStatus",
    },
    "ccass.sandbox.scenarios.cast": {
        "instruction_number": "ccass.features.instructions.feature:_with_reference",
    },
    "ccass.sandbox.scenarios.risk": {
        "calls": "ccass.practice.scenarios.money_tables:calls",
        "sellable": "ccass.practice.scenarios.money_tables:sellable",
    },
    "ccass.sandbox.scenarios.swift": {
        "send": "ccass.practice.scenarios.steps:_swift",
        "answers": "ccass.practice.scenarios.instructions:answers",
    },
    "ccass.sandbox.scenarios.trading": {
        "position_with": "ccass.features.clearing.feature:_position",
    },
    "ccass.sandbox.scenarios.tsf": {
        "final_position": "ccass.practice.scenarios.money_tables:final_position",
    },
    "ccass.swift.api": {
        "OutboundMessages": "/api/v1/swift/outbound/",
    },
    "ccass.swift.statuses": {
        "Standing": "ccass.channels.swift.statuses:SwiftStatus",
        "standings_at": "ccass.channels.swift.statuses:statuses_at",
    },
    "ccass.timetable.api": {
        "Runs": "/api/v1/operator/runs/",
    },
    "ccass.timetable.summaries": {
        "counted": "ccass.foundation.declarations.work:counted",
        "if_any": "ccass.foundation.declarations.work:if_any",
        "of_batch": "ccass.operating.timetable.work:_of_batch",
    },
    "ccass.timetable.trouble": {
        "Trouble": "ccass.operating.timetable.alerts:RunAlert",
        "run_trouble": "ccass.operating.timetable.alerts:run_alert",
    },
    "ccass.terminal.listing": {
        "BY_STOCK": "ccass.foundation.terminal.by:STOCK",
        "BY_ACCOUNT": "ccass.foundation.terminal.by:ACCOUNT",
        "BY_COUNTERPARTY": "ccass.foundation.terminal.by:COUNTERPARTY",
        "BY_CURRENCY": "ccass.foundation.terminal.by:CURRENCY",
        "BY_MARKET": "ccass.foundation.terminal.by:MARKET",
        "BY_NUMBER": "ccass.foundation.terminal.by:NUMBER",
        "BY_REFERENCE": "ccass.foundation.terminal.by:REFERENCE",
    },
    "ccass.transfers.api": {
        "OneTransfer": "/api/v1/transfers/1/",
        "History": "/api/v1/transfers/1/history/",
        "Transfers": "/api/v1/transfers/",
        "Submitted": "/api/v1/operator/deposits/",
    },
    "ccass.transfers.listings": {
        "STANDING": "ccass.features.transfers.listings:STATE",
    },
    "ccass.transfers.services.booking": {
        "Desk": "ccass.features.transfers.services.booking:TransferBooker",
    },
    "ccass.transfers.views": {
        "InputATI": "/transfers/ati/",
        "InputSTI": "/transfers/sti/",
        "InputDeposit": "/transfers/deposit/",
        "InputWithdrawal": "/transfers/withdrawal/",
        "InputConversion": "/transfers/conversion/",
    },
    "ccass.tsf.api": {
        "ReleaseHistory": "/api/v1/tsf/releases/1/history/",
        "Rates": "/api/v1/tsf/rates/",
        "Transactions": "/api/v1/tsf/transactions/",
        "Settlements": "/api/v1/tsf/settlements/",
        "Releases": "/api/v1/tsf/releases/",
    },
    "ccass.tsf.services.transactions": {
        "release_due": "ccass.core.fx:release_due",
    },
    "ccass.tsf.views": {
        "InputRelease": "/tsf/releases/input/",
        "ChangeRelease": "/tsf/releases/1/change/",
        "Standing": "/tsf/standing/",
    },
    "ccass.tsf.words": {
        "Firmness": "ccass.features.tsf.words:RateKind",
        "Source": "ccass.features.tsf.words:FxSource",
        "Portion": "ccass.core.fx:Portion",
        "Progress": "ccass.core.fx:Progress",
    },
}


def install() -> None:
    sys.meta_path.insert(0, _Finder())


def module_now(released: str) -> str:
    within = (each for each in MODULES if f"{released}.".startswith(f"{each}."))
    moved = max(within, key=len, default="")
    return released.replace(moved, MODULES[moved], 1) if moved else released


class _Finder(MetaPathFinder):
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if not name.startswith("ccass."):
            return None
        now = module_now(name)
        if now != name and _exists(now):
            return ModuleSpec(name, _Moved())
        if name not in NAMES:
            return None
        if now == name and (spec := PathFinder.find_spec(name, path)):
            spec.loader = _InPlace(name, spec.origin or "")
            return spec
        return ModuleSpec(name, _Gone(), is_package=True)


def _exists(name: str) -> bool:
    try:
        return find_spec(name) is not None
    except ModuleNotFoundError:
        return False


class _Moved(Loader):
    """Gives the module itself, so that it is never loaded twice."""

    def exec_module(self, module: ModuleType) -> None:
        released = module.__name__
        sys.modules[released] = import_module(module_now(released))
        _add_names(sys.modules[released], released)


class _InPlace(SourceFileLoader):
    """Loads a module that has kept its name, though some of its members have not."""

    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        _add_names(module, module.__name__)


class _Gone(Loader):
    """Stands in for a module whose members have all gone elsewhere."""

    def exec_module(self, module: ModuleType) -> None:
        _add_names(module, module.__name__)


def _add_names(module: ModuleType, released: str) -> None:
    if released in NAMES:
        vars(module)["__getattr__"] = partial(_member, released)


def _member(released: str, name: str) -> Any:
    if (now := NAMES[released].get(name)) is None:
        raise AttributeError(f"module {released!r} has no attribute {name!r}")
    if now.startswith("/"):
        return resolve_name("django.urls:resolve")(now).func.view_class
    return resolve_name(now[:-2])() if now.endswith("()") else resolve_name(now)


# The release's lists of reports are now attributes of each report.


def _reports() -> dict[str, Any]:
    return dict(resolve_name("ccass.books.reports.declared:all_reports")())


@cache
def report_ids() -> Any:
    members = {str(code): (str(code), each.id.label) for code, each in _reports().items()}
    return resolve_name("ccass.core.words:Word")("ReportId", members)


def _reports_with(attribute: str, value: object) -> tuple[Any, ...]:
    return tuple(each for each in report_ids() if getattr(_reports()[each], attribute) == value)


def reports_for_banks() -> tuple[Any, ...]:
    return _reports_with("audience", resolve_name("ccass.foundation.journal.models:ALL_BANKS"))


def reports_for_connect() -> tuple[Any, ...]:
    return _reports_with("audience", resolve_name("ccass.foundation.journal.models:ALL_CONNECT"))


def reports_of_every_market() -> frozenset[Any]:
    return frozenset(_reports_with("every_market", True))


def data_file_writers() -> dict[str, Any]:
    return {code: each.data_file for code, each in _reports().items() if each.data_file}
