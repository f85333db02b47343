"""Compose MT564s and MT566s from events, and from the announcement as it stood at each."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import count
from typing import NamedTuple

from ccass.channels.swift import writing
from ccass.channels.swift.advices import Advice
from ccass.channels.swift.corporate.codes import event_code, options
from ccass.channels.swift.corporate.versions import Versions
from ccass.channels.swift.references import Reference
from ccass.channels.swift.writing import number, sequence
from ccass.core.accounts import CLEARING_ACCOUNT
from ccass.core.calendar import HONG_KONG
from ccass.core.language import _
from ccass.core.nominee.lines import FIXED, Ground, Line, Stage
from ccass.core.nominee.terms import Kind
from ccass.core.nominee.working import summary
from ccass.core.phrases import in_english, labelled
from ccass.features.nominee.history import STEPS
from ccass.features.nominee.models import AnnouncementVersion
from ccass.features.nominee.selectors import entitlements_of
from ccass.features.nominee.words import Progress
from ccass.foundation.journal.models import Occurrence, Subject
from ccass.foundation.terminal.columns import Row

_FUNCTIONS: dict[str, str] = {
    Progress.ANNOUNCED: "NEWM",
    Progress.CANCELLED: "WITH",
    Progress.LAPSED: "WITH",
    "deadline": "RMDR",
}


class _Notice(NamedTuple):
    event: Occurrence
    of: AnnouncementVersion
    firm: str
    bic: str
    reference: Reference
    lines: Sequence[Line]


def notices(rows: Sequence[Row], references: Mapping[int, Reference]) -> dict[int, Advice]:
    """Compose the messages for these outbound rows, each of which is about an announcement."""
    wanted = {row["pk"]: row for row in rows}
    events = list(Occurrence.objects.filter(pk__among=wanted))
    numbers, firm = {each.number for each in events}, rows[0]["reader"] if rows else ""
    versions, lines = Versions(numbers), defaultdict(list)
    for each in entitlements_of(firm).filter(dividend__among=numbers).order_by("pk"):
        lines[each.dividend_id].append(each)
    composed = {}
    for event in events:
        of = versions.at(event.number, event.pk)
        assert of  # noqa: S101 - the event is of this announcement
        own = [each.line for each in lines[event.number] if each.pk <= of.last_entitlement]
        sent_as = wanted[event.pk]["receiver"], references[event.pk]
        composed[event.pk] = _advice(_Notice(event, of, firm, *sent_as, own))
    return composed


def _advice(notice: _Notice) -> Advice:
    """An event that concerns several accounts has a message for each, one after the other."""
    event, kind, by_account = notice.event, "564", _by_account(notice)
    if by_account and event.status != Progress.FIXED:
        kind, bodies = "566", [_confirmation(notice, *each) for each in by_account]
    else:
        bodies = [_notification(notice, *each) for each in by_account or [(0, [])]]
    texts = (
        writing.message(kind, notice.bic, event.at, [*_general(notice, kind, nth), *body])
        for nth, body in zip(count(1), bodies)
    )
    step = STEPS.get(event.status) or _("The next business day is the last for instructions.")
    return Advice(kind, "", "", "", "", [], labelled(event.number, step), "\r\n".join(texts))


def _by_account(notice: _Notice) -> list[tuple[int, list[Line]]]:
    """Gather the lines that the event fixed or booked. A claim counts for the clearing account."""
    if notice.event.subject != Subject.ENTITLEMENT:
        return []
    found = defaultdict(list)
    for line in notice.lines:
        if told := _as_told(notice, line):
            found[line.earned_in or CLEARING_ACCOUNT].append(told)
    return sorted(found.items())


def _as_told(notice: _Notice, line: Line) -> Line | None:
    """Keep the part of a line that this step is about. A claim's shares come by a position."""
    step, of = notice.event.status, notice.of
    if step == Progress.FIXED:
        return line if line.ground in FIXED else None
    if of.kind == Kind.SPLIT:
        return line
    stage = Stage.RIGHTS if step == Progress.RIGHTS_CREDITED else Stage.PAYMENT
    is_credit = stage is Stage.RIGHTS or of.credited_at is not None
    if is_credit and line.stage == stage and line.shares and line.ground != Ground.CLAIM:
        return line._replace(currency="")
    is_paid = not is_credit and line.stage == stage and line.amount
    return line._replace(shares=0) if is_paid else None


def _general(notice: _Notice, kind: str, nth: int) -> list[str]:
    event, terms = notice.event, notice.of.terms
    function = "REPE" if event.subject == Subject.ENTITLEMENT else "REPL"
    choice = "MAND" if len(options(terms)) == 1 else "CHOS" if terms.gives or terms.rate else "VOLU"
    return sequence(
        "GENL",
        f":20C::CORP//{event.number}",
        f":20C::SEME//{notice.reference.of(nth)}",
        f":23G:{'NEWM' if kind == '566' else _FUNCTIONS.get(event.status, function)}",
        f":22F::CAEV//{event_code(terms)}",
        *([f":22F::CAMV//{choice}"] if kind == "564" else []),
        writing.prepared(event.at),
        *([":25D::PROC//COMP"] if kind == "564" else []),
    )


def _notification(notice: _Notice, account: int, lines: Sequence[Line]) -> list[str]:
    """Account 0 stands for all of the firm's accounts."""
    of, firm = notice.of, notice.firm
    held = [":97C::SAFE//GENR"]
    if account:
        eligible = sum(each.quantity if each.payee == firm else -each.quantity for each in lines)
        sign = "N" if eligible < 0 else ""
        held = [f":97A::SAFE//{account}", f":93B::ELIG//UNIT/{sign}{number(abs(eligible))}"]
    dates = {"RDTE": of.effective_record_date, "XDTE": of.ex_date}
    dates["MEET" if of.kind == Kind.MEETING else "PAYD"] = of.effective_payment_date
    fields = [
        *sequence("USECU", f":35B:/HK/{of.stock_id}", *sequence("ACCTINFO", *held)),
        *sequence("CADETL", *(f":98A::{name}//{day:%Y%m%d}" for name, day in dates.items() if day)),
    ]
    for nth, each in enumerate(options(of.terms), start=1):
        fields += sequence(
            "CAOPTN",
            f":13A::CAON//{nth:03}",
            f":22F::CAOP//{each.code}",
            *([f":11A::OPTN//{each.currency}"] if each.currency else []),
            f":17B::DFLT//{'Y' if each.is_default else 'N'}",
            *([f":98A::RDDT//{of.effective_deadline:%Y%m%d}"] if of.effective_deadline else []),
            *(_movements(notice, lines, "ENTL") if each.is_default and not of.price else ()),
        )
    if offer := in_english(summary(of.terms)) or of.resolutions:
        fields += sequence("ADDINFO", *writing.narrative(offer, "70E::ADTX"))
    return fields


def _confirmation(notice: _Notice, account: int, lines: Sequence[Line]) -> list[str]:
    return [
        *sequence(
            "USECU",
            f":97A::SAFE//{account}",
            f":35B:/HK/{notice.of.stock_id}",
            f":93B::CONB//UNIT/{number(max(each.quantity for each in lines))}",
        ),
        *sequence(
            "CACONF",
            ":13A::CAON//UNS",
            f":22F::CAOP//{'SECU' if lines[0].shares else 'CASH'}",
            *_movements(notice, lines, "PSTA"),
        ),
    ]


def _movements(notice: _Notice, lines: Sequence[Line], qualifier: str) -> Iterator[str]:
    """The qualifier says whether they are due, or have been posted."""
    on = "PAYD" if qualifier == "ENTL" else "POST"
    day = (
        notice.of.effective_payment_date if on == "PAYD" else notice.event.at.astimezone(HONG_KONG)
    )

    def moved(name: str, line: Line, *what: str) -> list[str]:
        side = "CRED" if line.payee == notice.firm else "DEBT"
        return sequence(name, f":22H::CRDB//{side}", *what, f":98A::{on}//{day:%Y%m%d}")

    for each in (each for each in lines if each.shares):
        shares = f":36B::{qualifier}//UNIT/{number(each.shares)}"
        yield from moved("SECMOVE", each, f":35B:/HK/{each.stock}", shares)
    for each in (each for each in lines if each.currency and each.amount):
        yield from moved(
            "CASHMOVE", each, f":19B::{qualifier}//{each.currency}{number(each.amount)}"
        )
