"""Compose MT578s from the feed's allegements, and from each SI as its matching run showed it."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

from ccass.books.market.models import SecurityVersion
from ccass.books.reports.models import Edition
from ccass.channels.swift import writing
from ccass.channels.swift.advices import Advice
from ccass.channels.swift.references import references
from ccass.channels.swift.selectors import allegements_to
from ccass.channels.swift.words import NO_REFERENCE
from ccass.channels.swift.writing import sequence
from ccass.core.language import _
from ccass.core.phrases import labelled
from ccass.core.words import Action, Payment, Side
from ccass.features.instructions.models import InstructionVersion

#: A row's removal comes before its new allegement, which thus has the same place in every row.
_REMOVAL, _ALLEGEMENT = 0, 1
#: A row is described by the functions of its messages.
_DETAILS: dict[tuple[str, ...], str] = {
    ("NEWM",): _("This SI against you is unmatched."),
    ("CANC", "NEWM"): _("This SI against you has changed."),
    ("CANC",): _("This SI is no longer against you."),
    ("REMO",): _("This SI against you has matched."),
}


def allegements(firm: str, numbers: Collection[str]) -> dict[int, Advice]:
    """Compose, by event id, the firm's messages about the SIs with these numbers."""
    if not numbers:
        return {}
    events = {each.pk: each for each in allegements_to(firm).filter(number__among=numbers)}
    sent = [each for each in events.values() if each.is_sent]
    found = InstructionVersion.objects.filter(pk__among=[each.shown for each in sent])
    versions = {si.pk: si for si in found}
    isins, numbered = _isins(sent, versions), references(firm, events)
    terms = {each.pk: _terms(versions[each.shown], isins[each.pk]) for each in sent}

    def bodies(event: Any) -> Iterator[tuple[str, list[str]]]:
        if event.earlier in terms:
            function = "REMO" if event.action == Action.MATCH else "CANC"
            previous = numbered[event.earlier].of(_ALLEGEMENT)
            general = _general(event, numbered[event.pk].of(_REMOVAL), function, previous)
            # The feed gives no action for an SI that was hidden when it ended.
            sender = versions[events[event.earlier].shown].participant_id
            yield function, general + (terms[event.earlier] if event.action else _no_terms(sender))
        if event.is_sent:
            general = _general(event, numbered[event.pk].of(_ALLEGEMENT), "NEWM")
            yield "NEWM", general + terms[event.pk]

    return {e.pk: _advice(e, due) for e in events.values() if (due := dict(bodies(e)))}


def _advice(event: Any, bodies: Mapping[str, list[str]]) -> Advice:
    texts = (writing.message("578", event.bic, event.at, body) for body in bodies.values())
    details = labelled(event.number, _DETAILS[tuple(bodies)])
    return Advice("578", "", "", "", "", [], details, "\r\n".join(texts))


def _isins(sent: Sequence[Any], versions: Mapping[int, InstructionVersion]) -> dict[int, str]:
    """Give each event the ISIN that the reports of its run had, so that no change alters it."""
    made = Edition.objects.filter(at__in={event.at for event in sent}).order_by("-pk")
    marks = {edition.at: edition.last_id(SecurityVersion) for edition in made}
    stocks = SecurityVersion.objects.filter(
        security__among={si.stock_id for si in versions.values()}
    )
    history = defaultdict(list)
    for stock, pk, isin in stocks.order_by("-pk").values_list("security", "pk", "isin"):
        history[stock].append((pk, isin))

    def isin_at(event: Any) -> str:
        newest_first, mark = history[versions[event.shown].stock_id], marks.get(event.at, 0)
        return next((isin for pk, isin in newest_first if pk <= mark), "")

    return {event.pk: isin_at(event) for event in sent}


def _general(event: Any, reference: str, function: str, previous: str = "") -> list[str]:
    return sequence(
        "GENL",
        f":20C::SEME//{reference}",
        f":23G:{function}",
        writing.prepared(event.at),
        *(sequence("LINK", f":20C::PREV//{previous}") if previous else []),
        *sequence("LINK", f":20C::MITI//{event.number}"),
    )


def _terms(si: InstructionVersion, isin: str) -> list[str]:
    """Give the terms from the side of the firm that input the SI, as the standard has them."""
    delivers, is_paid = si.type == Side.DELIVER, si.payment != Payment.FOP
    money = f":19A::SETT//{writing.money(si.currency, si.amount or 0)}"
    deal = (
        f":98A::SETT//{si.settlement_date:%Y%m%d}",
        *writing.security(si.stock_id, isin),
        *writing.direction(delivers=delivers, is_paid=is_paid),
    )
    settling = (
        *([":22F::RTGS//YRTG"] if si.payment == Payment.RDP else []),
        *writing.parties("DEAG" if delivers else "REAG", si.participant_id),
        *(sequence("AMT", money) if is_paid else []),
    )
    return _sequences(deal, si.quantity, settling)


def _no_terms(sender: str) -> list[str]:
    """Fill the mandatory fields for an SI that has been hidden since its allegement was sent."""
    deal = (
        ":98B::SETT//UKWN",
        ":35B:NOT DISCLOSED",
        *writing.direction(delivers=True, is_paid=False),
        *writing.narrative("The terms are hidden. These fields are placeholders.", "70E::SPRO"),
    )
    return _sequences(deal, 0, writing.parties("DEAG", sender))


def _sequences(deal: Sequence[str], quantity: int, settling: Sequence[str]) -> list[str]:
    return [
        *sequence("TRADDET", *deal),
        *sequence("FIAC", f":36B::SETT//{writing.units(quantity)}", f":97A::SAFE//{NO_REFERENCE}"),
        *sequence("SETDET", ":22F::SETR//TRAD", *settling),
    ]
