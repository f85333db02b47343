"""Fix and pay a dividend on 10,000 holding accounts, beside a bare insert of its postings."""

import datetime as dt

from benchmarks.results import record
from benchmarks.timing import Timing, heading, shown, timed, verdict
from ccass.books.market.services.lock import market_lock
from ccass.books.money.models import Posting
from ccass.core import parse
from ccass.core.actors import SYSTEM
from ccass.core.words import Cause
from ccass.features.nominee.admin import DIVIDENDS
from ccass.features.nominee.services.runs import entitlements_fix, entitlements_pay
from ccass.foundation.db import bulk
from ccass.foundation.db.setup import migrate_if_needed, rolled_back
from ccass.operating.operations import registers
from ccass.operating.operations.services import books_audit, market_open
from ccass.operating.rule_books.given import book_named
from ccass.practice.demo.desk import save

_FIRMS, _ACCOUNTS = 1000, 10
#: Each stock is held in this many accounts. The first warms the process up.
_HELD_IN = {"00001": 10, "00002": 100, "00003": _FIRMS * _ACCOUNTS}
_MONDAY = dt.date(2026, 3, 2)


def compare() -> int:
    migrate_if_needed()
    book_named("2026").choose()
    market_open(actor=SYSTEM, start=parse.moment(f"{_MONDAY} 08:00"))
    firms = [f"C{number:05}" for number in range(1, _FIRMS + 1)]
    save(registers.PARTICIPANTS, [{"id": each, "name": each} for each in firms])
    save(registers.SECURITIES, [{"code": each, "name": each} for each in _HELD_IN])
    accounts = [(firm, number) for firm in firms for number in range(1, _ACCOUNTS + 1)]
    held = [
        {"participant": firm, "account": account, "stock": stock, "quantity": 1001 + place}
        for stock, count in _HELD_IN.items()
        for place, (firm, account) in enumerate(accounts[:count])
    ]
    save(registers.HOLDINGS, held)
    heading()
    *_warming, few, many = (shown(f"{n:,} accounts", _dividend(s, n)) for s, n in _HELD_IN.items())
    bare = shown("(Bare insert of its postings)", _bare())
    checks = record({"dividend_vs_insert": many.seconds / bare.seconds})
    checks["its queries do not grow"] = many.queries <= few.queries
    checks["the books pass their audit"] = not any(
        each.faults for each in books_audit(actor=SYSTEM)
    )
    return verdict(checks)


def _dividend(stock: str, accounts: int) -> Timing:
    """Do the day end's work and the next morning's, with their fees and feed events."""
    tomorrow = _MONDAY + dt.timedelta(days=1)
    terms = {"stock": stock, "record_date": _MONDAY, "payment_date": tomorrow, "rate": "0.785"}
    save(DIVIDENDS, [terms])

    def work() -> None:
        with market_lock(SYSTEM, None) as now:
            if (entitlements_fix(now), entitlements_pay(now + dt.timedelta(days=1))) != (1, 1):
                raise SystemExit("The dividend was not paid.")

    return timed(work, accounts)


def _bare() -> Timing:
    """Insert the last dividend's postings again, by the fastest way that the product has."""
    names = [each.attname for each in Posting._meta.concrete_fields if not each.primary_key]
    paid = Posting.objects.filter(cause=Cause.DIVIDEND)
    rows = list(paid.filter(number=paid.latest("pk").number).values_list(*names))
    with rolled_back():
        return timed(lambda: bulk.insert(Posting, names, rows), len(rows))
