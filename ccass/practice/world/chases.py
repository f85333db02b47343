"""The world's firms answer the chases that they are sent, and do as they have said."""

import datetime as dt
from decimal import Decimal
from typing import NamedTuple

from ccass.books.market.selectors import market_calendar
from ccass.books.market.services.setting_aside import or_set_aside
from ccass.books.settlement.models import Position
from ccass.core.calendar import at
from ccass.core.deadlines import last_chance
from ccass.core.language import _
from ccass.core.phrases import clauses, labelled
from ccass.core.records import as_text
from ccass.core.refusals import only
from ccass.core.windows import SI_MAINTENANCE
from ccass.core.words import Reason, Status
from ccass.features.desk_tools.models import Chase
from ccass.features.desk_tools.services.chasing import chases_answer
from ccass.features.desk_tools.words import ChaseStatus
from ccass.features.instructions.layouts import MATCHING, SI
from ccass.features.instructions.models import Instruction
from ccass.foundation.db.compiled import rows_where
from ccass.practice.world.cast import CLERK, EMPTY_ACCOUNT, cast, clerk_of
from ccass.practice.world.chance import Chance
from ccass.practice.world.counterparties import cues_perform
from ccass.practice.world.models import ClientOrder, Cue
from ccass.practice.world.selectors import arrived, in_force, with_inputs
from ccass.practice.world.words import Act, OrderKind

_MORNING = dt.time(9)
_SHORT = {Reason.INSUFFICIENT_STOCK, Reason.STOCK_ON_HOLD}


class _Answer(NamedTuple):
    status: ChaseStatus
    note: str
    promised: dt.date | None = None


def chases_run(now: dt.datetime) -> int:
    """Answer the chases whose time has come, and count them."""
    waiting = rows_where(Chase, status=ChaseStatus.WAITING)
    if not waiting or SI_MAINTENANCE.closure(now, market_calendar()):
        return 0
    firms = cast()
    due = [
        each
        for each in waiting
        if each.counterparty in firms.unstaffed
        and each.at + Chance.about("chase", each.number).minutes(10, 45) <= now
    ]
    for chase in due:
        with or_set_aside(now, _("Answering for simulated {firm}", firm=chase.counterparty)):
            answer = _answer(now, chase, is_played=chase.counterparty in firms.played)
            actor = clerk_of(chase.counterparty)
            only(chases_answer(actor=actor, numbers=[chase.number], **answer._asdict()))
    return len(due)


def _answer(now: dt.datetime, chase: Chase, *, is_played: bool) -> _Answer:
    si = Instruction.objects.select_related("position").filter(pk=chase.subject).first()
    if position := si.position if si else Position.objects.get(pk=chase.subject):
        return _of_position(now, chase, position)
    if not si or si.state != Status.UNMATCHED:
        return _Answer(ChaseStatus.STANDS, _("It is no longer unmatched."))
    if not is_played:
        return _Answer(ChaseStatus.STANDS, _("We have looked, and will change nothing."))
    if si.participant_id == chase.counterparty:
        return _of_own_si(now, si)
    recent = arrived(chase.participant, now).filter(due__gte=si.input_at.date())
    orders = in_force(with_inputs(recent).order_by("pk"), now).values()
    for order in (e for e in orders if si.number == e.instruction or si.reference == e.reference):
        if order.kind == OrderKind.CANCEL:
            return _Answer(ChaseStatus.YOURS_WRONG, _("The client has cancelled this deal."))
        if order.true_terms["counterparty"] == chase.counterparty:
            return _of_deal(now, si, order)
    return _Answer(ChaseStatus.YOURS_WRONG, _("We know of no such deal."))


def _of_own_si(now: dt.datetime, si: Instruction) -> _Answer:
    """Answer about an SI that the firm itself has input against the chaser."""
    if si.input_by == CLERK and not ClientOrder.objects.filter(pk=si.reference).exists():
        _do_now(now, Act.WITHDRAW, si.participant_id, si.reference)
        return _Answer(ChaseStatus.MENDED, _("It was meant for another firm. We have deleted it."))
    if si.input_by == CLERK:
        _agree(now, si.participant_id, si.reference)
    return _Answer(ChaseStatus.STANDS, _("We have checked our SI, and the deal is your client's."))


def _of_deal(now: dt.datetime, si: Instruction, order: ClientOrder) -> _Answer:
    """Answer about the chaser's unmatched SI, which is for a real deal."""
    terms, deal = order.true_terms, order.concerns or order.number
    _agree(now, terms["counterparty"], deal)
    if wrong := [n for n in ("type", *MATCHING) if si.serializable_value(n) != terms[n]]:
        theirs = clauses(labelled(SI.fields[name].label, _shown(terms[name])) for name in wrong)
        told = _(
            "Check with your client, since our terms differ from yours. {terms}.", terms=theirs
        )
        return _Answer(ChaseStatus.YOURS_WRONG, told)
    matched = {"input_by": CLERK, "reference": deal, "state": Status.MATCHED}
    if Instruction.objects.filter(participant=terms["counterparty"], **matched).exists():
        return _Answer(ChaseStatus.YOURS_WRONG, _("Another SI of yours has matched ours."))
    return _Answer(ChaseStatus.MENDED, _("Our SI is now in, with the same terms as yours."))


def _shown(term: object) -> str:
    return f"{term:,}" if isinstance(term, int | Decimal) else as_text(term)


def _of_position(now: dt.datetime, chase: Chase, position: Position) -> _Answer:
    firm, delivers = chase.counterparty, position.deliverer == chase.counterparty
    if position.closed_at:
        return _Answer(ChaseStatus.STANDS, _("It is no longer open."))
    lacks = position.reason in _SHORT or position.deliverer_account == EMPTY_ACCOUNT
    holds = position.deliverer_hold if delivers else position.receiver_hold
    if delivers and lacks:
        day = market_calendar().day_after(max(position.due, now.date()), settling=True)
        if Chance.about("promise", chase.number).random() < 1 / 2 or position.due < now.date():
            day = _soonest(now, position)
        Cue.objects.create(at=at(day, _MORNING), act=Act.PERFORM, firm=firm, subject=position.pk)
        return _Answer(ChaseStatus.PROMISED, _("We are waiting for the stock ourselves."), day)
    if holds or (delivers and position.di_required):
        _do_now(now, Act.PERFORM, firm, position.number)
        return _Answer(ChaseStatus.MENDED, _("We have released it."))
    if position.status == Status.ON_HOLD or position.reason:
        return _Answer(ChaseStatus.YOURS_WRONG, _("We are ready. It waits for you."))
    return _Answer(ChaseStatus.STANDS, _("We are ready, and expect it to settle."))


def _soonest(now: dt.datetime, position: Position) -> dt.date:
    """Return the first day on which the position can still settle."""
    chance = last_chance(now, position.due, market_calendar(), position.kind, position.payment)
    return chance.date() if chance else now.date()


def _agree(now: dt.datetime, firm: str, deal: str) -> None:
    """Put the firm's SI right at once, and drop any trouble that it had yet to cause."""
    Cue.objects.filter(firm=firm, subject=deal).exclude(act=Act.AGREE).delete()
    _do_now(now, Act.AGREE, firm, deal)


def _do_now(now: dt.datetime, act: Act, firm: str, subject: str) -> None:
    cues_perform(now, [Cue(at=now, act=act, firm=firm, subject=subject)])
