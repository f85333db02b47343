"""Simulated counterparties. Each answers through the services that its own clerk would use."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from django.db.models import QuerySet

from ccass.books.accounts.layouts import HOLDING
from ccass.books.accounts.selectors import quantities
from ccass.books.accounts.services import holdings_save
from ccass.books.market.selectors import market_calendars, market_parameters
from ccass.books.market.services.lock import market_lock
from ccass.books.market.services.setting_aside import book_each, or_set_aside
from ccass.books.participants.selectors import participants_by_id
from ccass.books.participants.services.firms import find_participant
from ccass.core import parse
from ccass.core.accounts import CLEARING_ACCOUNT
from ccass.core.actors import CLERK_RIGHTS, SYSTEM, Actor, Right
from ccass.core.amounts import MAX_QUANTITY
from ccass.core.calendar import Calendars
from ccass.core.language import _
from ccass.core.parameters import Parameters
from ccass.core.positions import Holding
from ccass.core.records import Field, Layout, Record, refuse_repeats, require_sound
from ccass.core.refusals import Code, Refusal, accepted
from ccass.core.words import ParticipantType, Payment, Purpose, Side, Status
from ccass.features.instructions.layouts import MATCHING, SI
from ccass.features.instructions.models import Instruction
from ccass.features.instructions.services.isis import isi_affirm
from ccass.features.instructions.services.maintenance import si_change, si_delete, si_input
from ccass.foundation.db.compiled import any_where, compiled, rows_where
from ccass.foundation.journal.upsert import Saved, upsert
from ccass.practice.simulation.models import Conduct, Counterparty, SiBehaviour
from ccass.practice.simulation.words import Behaviour, Mistake

COUNTERPARTY = Layout(
    Field("participant", _("Participant"), parse.participant_id, required=True),
    Field("behaviour", _("Behaviour"), parse.Choice(Behaviour), required=True),
    Field(
        "late_minutes",
        _("Minutes late"),
        parse.Whole(1, 43_200),
        default=120,
        help=_("For one that answers late. If blank, 120."),
    ),
    Field(
        "wrong_field",
        _("Wrong field"),
        parse.Choice(Mistake),
        default=Mistake.QUANTITY,
        help=_("For one that gets a field wrong. If blank, the quantity."),
    ),
)
_CLERK = "(simulated)"
#: A counterparty that is to lack the stock delivers from this account, which is given none.
_EMPTY_ACCOUNT = 16


def counterparties_save(*, actor: Actor, records: Sequence[Record]) -> Saved:
    """Add or change simulated counterparties, all or none. Answers already given stand."""
    with market_lock(actor, Right.OPERATE) as now:
        rows = Counterparty.objects.values(*COUNTERPARTY.fields)
        existing = {row["participant"]: row for row in rows}
        records = [
            r.over(existing.get(r.get("participant"), COUNTERPARTY.defaults)) for r in records
        ]
        firms = participants_by_id(record.get("participant") for record in records)
        refuse_repeats(records, "participant")
        for record in records:
            firm = find_participant(record, "participant", firms)
            if firm and firm.type == ParticipantType.BANK:
                message = _("A bank is no party to an instruction.")
                record.refuse("participant", Code.INVALID, message)
        require_sound(records)
        saved = upsert(Counterparty, existing, (record.values for record in records))
        saved.record(actor, now, "counterparty")
        return saved


class _Question(NamedTuple):
    """An SI that waits for its answer, or an investor's side of an ISI, and how it is answered."""

    si: Instruction
    conduct: Conduct
    #: An earlier answer that did not match, and is to be corrected.
    mistaken: Instruction | None = None


def counterparties_run(now: dt.datetime, markets: Sequence[str]) -> int:
    """Answer SIs just before a matching run, and count the answers.

    One that is refused is tried again next time.
    """
    if not (firms := {each.pk: each for each in rows_where(Counterparty)}):
        return 0
    if any_where(Instruction, state=Status.UNMATCHED):
        _withdraw(markets)
    elif not any_where(Instruction, state=Status.UNAFFIRMED, participant__among=list(firms)):
        return 0
    waiting = defaultdict(list)
    for question in _questions(firms, markets):
        si, conduct, _mistaken = question
        delay = conduct.late_minutes if conduct.behaviour == Behaviour.LATE else 0
        is_due = si.input_at + dt.timedelta(minutes=delay) <= now
        if is_due and conduct.behaviour != Behaviour.SILENT:
            waiting[si.participant_id if si.twin else si.counterparty_id].append(question)
    answers: list[Instruction] = []
    for firm, questions in waiting.items():
        with or_set_aside(now, _("Answering for simulated {firm}", firm=firm)):
            answers += _answer(now, Actor(_CLERK, firm, CLERK_RIGHTS), questions)
    return len(answers)


def _questions(firms: Mapping[str, Counterparty], markets: Sequence[str]) -> Iterator[_Question]:
    """An instruction's own behaviour comes before its counterparty's."""
    own = {(each.participant_id, each.reference): each for each in rows_where(SiBehaviour)}

    def conduct_for(si: Instruction) -> Conduct | None:
        return own.get((si.participant_id, si.number)) or own.get((si.participant_id, si.reference))

    answering = [pk for pk, firm in firms.items() if own or firm.behaviour != Behaviour.SILENT]
    for si in _unanswered(answering, markets):
        yield _Question(si, conduct_for(si) or firms[si.counterparty_id])
    for twin, isi in _unaffirmed(answering, markets):
        yield _Question(twin, conduct_for(isi) or firms[twin.participant_id])
    for si, answer in _mismatched(markets) if own else ():
        if (conduct := conduct_for(si)) and conduct.behaviour != Behaviour.WRONG:
            yield _Question(si, conduct, answer)


def _answer(now: dt.datetime, actor: Actor, questions: Sequence[_Question]) -> list[Instruction]:
    calendars, parameters = market_calendars(), market_parameters()
    answers, records, affirmed = [], [], []
    for si, conduct, mistaken in questions:
        if si.twin:
            if conduct.behaviour in {Behaviour.MATCHES, Behaviour.LATE}:
                affirmed.append(si.number)
            continue
        record = _other_side(now, si, conduct, calendars, parameters)
        if not mistaken:
            records.append(record)
            continue
        with suppress(Refusal):
            answers.append(si_change(actor=actor, number=mistaken.number, record=record))
    if records:
        answers += accepted(si_input(actor=actor, records=records))
    if affirmed:
        answers += accepted(isi_affirm(actor=actor, numbers=affirmed))
    deliveries = [si for si in answers if si.type == Side.DELIVER]
    _provide(now, [si for si in deliveries if si.account == CLEARING_ACCOUNT])
    return answers


def _withdraw(markets: Sequence[str]) -> None:
    """Delete each unmatched answer whose SI has ended, or has matched another."""
    unmatched = Instruction.objects.filter(state=Status.UNMATCHED, market__in=markets)
    stale = unmatched.filter(input_by=_CLERK).exclude(reference__in=unmatched.values("number"))
    numbers = defaultdict(list)
    for firm, number in stale.order_by("pk").values_list("participant", "number"):
        numbers[firm].append(number)
    for firm, own in numbers.items():
        si_delete(actor=Actor(_CLERK, firm, CLERK_RIGHTS), numbers=own)


@compiled
def _unanswered(firms: Sequence[str], markets: Sequence[str]) -> QuerySet[Instruction]:
    """List others' SIs whose terms the firms may see, and which they have not answered."""
    answered = Instruction.objects.filter(participant__among=firms, input_by=_CLERK)
    sis = Instruction.objects.filter(
        counterparty__among=firms, state=Status.UNMATCHED, hidden=False, market__among=markets
    )
    sis = sis.exclude(input_by=_CLERK).exclude(number__in=answered.values("reference"))
    return sis.order_by("pk")


def _unaffirmed(
    firms: Sequence[str], markets: Sequence[str]
) -> list[tuple[Instruction, Instruction]]:
    """List the firms' sides of the ISIs that they have yet to affirm, each with the other side."""
    own = {"participant__among": firms, "market__among": markets, "input_by": ""}
    if not (twins := rows_where(Instruction, state=Status.UNAFFIRMED, **own)):
        return []
    isis = {i.pk: i for i in rows_where(Instruction, number__among=[each.twin for each in twins])}
    return [(twin, isis[twin.twin]) for twin in twins]


def _mismatched(markets: Sequence[str]) -> Iterator[tuple[Instruction, Instruction]]:
    """Yield each SI that differs from its simulated answer, with that answer."""
    unmatched = {"state": Status.UNMATCHED, "market__among": markets}
    answers = {si.reference: si for si in rows_where(Instruction, input_by=_CLERK, **unmatched)}
    for si in rows_where(Instruction, number__among=answers, hidden=False, **unmatched):
        answer = answers[si.number]
        agrees = all(answer.serializable_value(n) == value for n, value in _agreeing(si).items())
        if answer.participant_id == si.counterparty_id and not agrees:
            yield si, answer


def _agreeing(si: Instruction) -> dict[str, object]:
    """Give the terms of an SI that would match. A portfolio movement also names its client."""
    of_client = ("purpose", "client_account") if si.purpose == Purpose.PORTFOLIO else ()
    terms = {name: si.serializable_value(name) for name in (*MATCHING, *of_client)}
    return terms | {"type": Side(si.type).opposite, "counterparty": si.participant_id}


def _other_side(
    now: dt.datetime,
    si: Instruction,
    conduct: Conduct,
    calendars: Calendars,
    parameters: Parameters,
) -> Record:
    terms = _agreeing(si) | {"reference": si.number, "hold": conduct.behaviour == Behaviour.HOLDS}
    if conduct.behaviour == Behaviour.LACKS_STOCK and si.type == Side.RECEIVE:
        terms["account"] = _EMPTY_ACCOUNT
    if conduct.behaviour == Behaviour.WRONG:
        terms |= _mistake(now, si, conduct.wrong_field, calendars, parameters)
    return SI.make(**terms)


def _mistake(
    now: dt.datetime, si: Instruction, field: str, calendars: Calendars, parameters: Parameters
) -> dict[str, object]:
    if field == Mistake.SETTLEMENT_DATE:
        with suppress(Refusal):  # The calendar may end there.
            later = calendars[si.market].day_after(si.settlement_date, settling=True)
            if (later - now.date()).days <= parameters.si_days_ahead:
                return {field: later}
    if field == Mistake.AMOUNT and si.amount and si.payment != Payment.FOP:
        return {field: si.amount + parameters.si_tolerance + 1000}
    return {Mistake.QUANTITY: si.quantity + 1}


def _provide(now: dt.datetime, deliveries: Sequence[Instruction]) -> None:
    """Load a simulated firm with the stock that it has undertaken to deliver, as the operator.

    No holding can be loaded above the largest quantity, so a delivery beyond that may fail.
    """
    needs: Counter[Holding] = Counter()
    for si in deliveries:
        needs[si.participant_id, si.account, si.stock_id] += si.quantity
    held = Counter(quantities(needs) if needs else {})
    wanted = {key: min(held[key] + n, MAX_QUANTITY) for key, n in needs.items()}

    def load(holdings: Sequence[Holding]) -> None:
        records = [
            HOLDING.make(participant=key[0], account=key[1], stock=key[2], quantity=wanted[key])
            for key in holdings
        ]
        holdings_save(actor=SYSTEM, records=records)

    book_each(
        now,
        [key for key, quantity in wanted.items() if quantity > held[key]],
        load,
        lambda key: _("Giving {stock} to simulated {firm}", stock=key[2], firm=key[0]),
    )
