"""Time the demo's 250th day beside its fifth. Each day has the same SIs and as many trades."""

import datetime as dt
import os
import random
import shutil
import time
from collections import defaultdict
from pathlib import Path
from statistics import median

from django.conf import settings
from django.db import connection

from benchmarks.market import advance
from benchmarks.pages import Visitor
from benchmarks.results import SCALE, record
from benchmarks.timing import verdict
from ccass.books.accounts.models import HOLDING, Balance
from ccass.books.market.selectors import market_calendar
from ccass.books.money.models import PaymentInstruction
from ccass.books.participants.models import Participant
from ccass.core.accounts import CLEARING_ACCOUNT, OUTSIDERS
from ccass.core.actors import SYSTEM
from ccass.core.payments import PaymentStatus
from ccass.core.positions import Holding
from ccass.core.words import BankMode
from ccass.features.banking.services.answers import payments_resolve
from ccass.foundation.db.setup import migrate_if_needed
from ccass.operating.operations import registers
from ccass.operating.operations.services import books_audit
from ccass.practice.demo.build import TODAY, demo_build, routine_sis
from ccass.practice.demo.cast import BROKER
from ccass.practice.demo.desk import save

_NEW, _AGED, _ROUNDS = 5, max(round(250 * SCALE), 10), 5


def compare() -> int:
    migrate_if_needed()
    demo_build(desk_activity=0)
    _let_all_pay()
    visitor, days = Visitor(BROKER), _days()
    kept, at_first = {}, _holdings()
    for day in days:
        advance(f"{day} 06:00")
        _top_up(at_first)
        if day in (days[_NEW - 1], days[-1]):
            kept[day] = _copy(Path(settings.HOME, f"{day}.sqlite3"))
        _morning(day)
    faults = [fault for finding in books_audit(actor=SYSTEM) for fault in finding.faults]

    # The two days take turns, so that both meet the same state of the machine.
    taken: dict[dt.date, dict[str, list[float]]] = {day: defaultdict(list) for day in kept}
    for _ in range(_ROUNDS):
        for day, file in kept.items():
            for name, seconds in _time_day(day, file, visitor).items():
                taken[day][name].append(seconds)
    new, aged = ({name: median(all_) for name, all_ in each.items()} for each in taken.values())
    runs, day_end = ((new.pop(name), aged.pop(name)) for name in ("runs", "day end"))
    page = max(new.values()), max(aged.values())
    seconds = {"runs": runs, "day_end": day_end, "slowest_page": page}
    slowest = {url: (new[url], aged[url]) for url in sorted(aged, key=aged.__getitem__)[-5:]}
    print(f"{'ms':<40}{f'day {_NEW}':>9}{f'day {len(days)}':>9}")
    for name, (young, old) in (seconds | slowest).items():
        print(f"{name:<40}{young * 1000:>9.0f}{old * 1000:>9.0f}")
    ratio = max(runs[1] / runs[0], page[1] / page[0])
    checks = record({"aged_vs_new": ratio}, new_and_aged_seconds=seconds)
    return verdict(checks | {"the books pass their audit": not faults})


def _let_all_pay() -> None:
    """The demo leaves two firms' payments to its visitor, and unpaid debts would grow every day."""
    manual = Participant.objects.filter(bank=BankMode.MANUAL).values("id", "name")
    save(registers.PARTICIPANTS, [firm | {"bank": BankMode.PAYS} for firm in manual])
    rejected = PaymentInstruction.objects.filter(status=PaymentStatus.REJECTED)
    payments_resolve(actor=SYSTEM, numbers=list(rejected.values_list("pk", flat=True)))


def _holdings() -> dict[Holding, int]:
    held = Balance.objects.filter(account=CLEARING_ACCOUNT).exclude(participant__in=OUTSIDERS)
    return {row[:-1]: row[-1] for row in held.values_list(*HOLDING, "quantity")}


def _top_up(at_first: dict[Holding, int]) -> None:
    """The same SIs every week would drain some accounts, and so add to the fails."""
    now = _holdings()
    drained = [(*holding, n) for holding, n in at_first.items() if now[holding] < n]
    save(registers.HOLDINGS, [dict(zip((*HOLDING, "quantity"), e, strict=True)) for e in drained])


def _days() -> list[dt.date]:
    """The days after the demo opens. The last has the fifth's weekday, since fees are weekly."""
    calendar, days = market_calendar(), [TODAY]
    while len(days) <= _AGED or days[-1].weekday() != days[_NEW].weekday():
        days.append(calendar.day_after(days[-1], settling=True))
    return days[1:]


def _morning(day: dt.date) -> float:
    """Go to 10:20, with the day's SIs input and matched. Return the seconds that the runs took."""
    seconds = _advance(f"{day} 08:40")
    routine_sis(random.Random(day.weekday()), day)
    return seconds + _advance(f"{day} 10:20")


def _time_day(day: dt.date, kept: Path, visitor: Visitor) -> dict[str, float]:
    connection.close()
    shutil.copy(kept, connection.settings_dict["NAME"])
    os.sync()  # Or the day's first commit would wait for the whole copy to be written.
    runs = _morning(day)
    pages = {url: min(visitor.first_views(url, 2)) for url in visitor.urls()}
    runs += _advance(f"{day} 21:00")
    day_end = _advance(f"{day} 23:59")
    return pages | {"runs": runs + day_end, "day end": day_end}


def _advance(to: str) -> float:
    began = time.perf_counter()
    advance(to)
    return time.perf_counter() - began


def _copy(file: Path) -> Path:
    connection.close()  # That moves the write-ahead log into the file.
    return Path(shutil.copy(connection.settings_dict["NAME"], file))
