"""The events that both regions have, each of which returns its sentence for the log of runs."""

import datetime as dt
from collections.abc import Sequence

from ccass.banking.services.runs import cut_off_run, payments_run
from ccass.core.batch import Outcome
from ccass.core.language import _
from ccass.core.words import Region
from ccass.fails.services import fails_run
from ccass.instructions.services.matching import matching_run
from ccass.simulation.counterparties import counterparties_run
from ccass.transfers.services.runs import sti_run


def if_any(what: str, count: int) -> str:
    return f"{what}: {count:,}." if count else ""


def matching(now: dt.datetime, markets: Sequence[str]) -> str:
    answers = if_any(_(" Simulated answers"), counterparties_run(now, markets))
    pairs, unmatched = matching_run(now, markets)
    return _(
        "Pairs matched: {pairs:,}. SIs left unmatched: {unmatched:,}.{answers}",
        pairs=pairs,
        unmatched=unmatched,
        answers=answers,
    )


def of_batch(outcome: Outcome) -> str:
    moved = {each.number for each in outcome.settled}
    in_part = len(moved & outcome.left.keys())
    partly = _(", of which {in_part:,} moved in part", in_part=in_part) if in_part else ""
    waiting = if_any(_(" Waiting for RDP payment"), len(outcome.awaiting))
    left = _("Left: {count:,}{partly}", count=len(outcome.left), partly=partly)
    return _(
        "Positions settled: {count:,}. {left}.{waiting}",
        count=len(moved) - in_part,
        left=left,
        waiting=waiting,
    )


def stis(now: dt.datetime, markets: Sequence[str]) -> str:
    done, left = sti_run(now, markets)
    return _("STIs and conversions done: {done:,}. Left: {left:,}.", done=done, left=left)


def payments(now: dt.datetime, markets: Sequence[str]) -> str:
    issued = payments_run(now, Region.of(markets[0]))
    return " ".join(f"{kind}s: {issued[kind]:,}." for kind in ("DDI", "DCI", "EPI"))


def cut_off(now: dt.datetime, markets: Sequence[str]) -> str:
    return _("CPIs left unpaid: {now:,}.", now=cut_off_run(now))


def fails(now: dt.datetime, markets: Sequence[str]) -> str:
    return _("Shorts notified: {now:,}.", now=fails_run(now, markets))
