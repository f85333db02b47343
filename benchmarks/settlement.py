"""Three days in one made-up market: the plain loop, a small run, and a large one."""

import random
from collections import defaultdict
from collections.abc import Callable
from functools import partial

from benchmarks import uploads
from benchmarks.market import advance, open_market
from benchmarks.plain_loop import settle_each
from benchmarks.timing import Timing, heading, shown, timed, verdict
from ccass.books.settlement.models import Position
from ccass.books.settlement.selectors import due_positions
from ccass.core import parse
from ccass.core.actors import CLERK_RIGHTS, SYSTEM, Actor
from ccass.features.instructions.layouts import SI
from ccass.features.instructions.services.maintenance import si_input
from ccass.operating.operations import registers
from ccass.operating.operations.services import books_audit

SMALL, LARGE, TARGET = 2_000, 50_000, 50
FIRMS = [f"{letter}{number:05}" for letter in "BC" for number in range(1, 101)]
STOCKS = range(1, 101)


def compare() -> int:
    chance = random.Random(1)
    _open_market()
    heading()
    _input(chance, "2026-03-02", SMALL)
    advance("2026-03-02 10:00")
    now = parse.moment("2026-03-02 10:00")
    loop = _time("Plain loop", partial(settle_each, now, due_positions(now.date()).order_by("pk")))

    batches = []
    for day, size in (("2026-03-03", SMALL), ("2026-03-04", LARGE)):
        _input(chance, day, size)
        _time(f"Matching {2 * size:,} sides", partial(advance, f"{day} 09:15"), settles=False)
        advance(f"{day} 10:29")
        batches.append(_time("Batch run", partial(advance, f"{day} 10:30")))

    small, large = batches
    advance("2026-03-04 10:31")
    few, many = uploads.compare("2026-03-05", FIRMS, STOCKS)
    sound = not any(finding.faults for finding in books_audit(actor=SYSTEM))
    print(f"\nThe batch run settles {large.rate / loop.rate:.0f} times as many positions a second.")
    checks = {
        f"at least {TARGET} times": large.rate >= TARGET * loop.rate,
        # Past 10,000 holdings, it makes one query more, to see whether any stock is reserved.
        "its queries do not grow": large.queries <= small.queries + 1,
        "ten times the uploaded rows take at most twelve times as long": many.seconds
        <= 12 * few.seconds,
        "an upload's queries do not grow": many.queries <= few.queries,
        "everything settled": (loop.rows, large.rows) == (SMALL, LARGE),
        "the books pass their audit": sound,
    }
    return verdict(checks)


def _open_market() -> None:
    holdings = [{"participant": f, "stock": s, "quantity": 10**7} for f in FIRMS for s in STOCKS]
    open_market(
        (registers.PARTICIPANTS, [{"id": firm, "name": firm} for firm in FIRMS]),
        (registers.SECURITIES, [{"code": stock, "name": stock} for stock in STOCKS]),
        (registers.HOLDINGS, holdings),
    )


def _input(chance: random.Random, day: str, pairs: int) -> None:
    """Four in five are against payment."""
    advance(f"{day} 08:00")
    records = defaultdict(list)
    for number in range(pairs):
        deliverer, receiver = chance.sample(FIRMS, 2)
        terms = {
            "settlement_date": day,
            "stock": chance.choice(STOCKS),
            "quantity": chance.randint(1, 200) * 100,
            "payment": "DVP" if number % 5 else "FOP",
            "amount": chance.randint(1_000, 5_000_000),
        }
        records[deliverer].append(SI.make(type="D", counterparty=receiver, **terms))
        records[receiver].append(SI.make(type="R", counterparty=deliverer, **terms))
    for firm, own in records.items():
        si_input(actor=Actor("bench", firm, CLERK_RIGHTS), records=own)


def _time(name: str, work: Callable[[], object], *, settles: bool = True) -> Timing:
    done = Position.objects.filter(status="settled") if settles else Position.objects.all()
    before = done.count()
    timing = timed(work)._replace(rows=done.count() - before)
    return shown(name, timing)
