"""Describe each item of a day's funding, and link it to the page that says more."""

from collections.abc import Iterable, Iterator

from django.urls import reverse

from ccass.channels.enquiries.forecast.advice import described, own_number, page_of
from ccass.channels.enquiries.funding.selectors import Line
from ccass.core.actors import Actor, Right
from ccass.core.funding import Basis, Entry
from ccass.core.language import _
from ccass.core.positions import Delivery
from ccass.core.projection.books import Books, Source
from ccass.core.words import TRADED, UNINSTRUCTED, Word
from ccass.features.nominee.words import NomineeRight
from ccass.foundation.terminal.columns import Row

_PAGES: dict[Source, tuple[Word, str]] = {
    Source.LEDGER: (Right.MONEY_ENQUIRE, "money-postings"),
    Source.DIVIDEND: (Right.MONEY_ENQUIRE, "entitlements"),
    Source.CORPORATE: (NomineeRight.ENQUIRE, "corporate-entitlements"),
    Source.PREPAYMENT: (Right.PREPAY, "standing"),
}


class Part(Word):
    """Each member names one of a day's totals, which a user can open to see its items."""

    TO_PAY = "to_pay", _("To pay")
    TO_RECEIVE = "to_receive", _("To receive")
    SURE = "sure", _("Sure")
    DEPENDS = "depends", _("Depends on others")
    NET = "net", _("Net")
    STUCK = "stuck", _("Not going through")
    ESTIMATES = "estimates", _("Estimates")

    def counts(self, line: Line, entry: Entry) -> bool:
        """Say whether the entry goes into this total."""
        return {
            Part.TO_PAY: line.basis is Basis.DUE and line.amount < 0,
            Part.TO_RECEIVE: line.basis is Basis.DUE and line.amount > 0,
            Part.SURE: bool(entry.sure),
            Part.DEPENDS: bool(entry.depends),
            Part.NET: line.basis in {Basis.PAID, Basis.DUE},
            Part.STUCK: line.basis is Basis.STUCK,
            Part.ESTIMATES: line.basis is Basis.ESTIMATE,
        }[self]


def item_rows(
    actor: Actor, books: Books, lines: Iterable[Line], part: Part | None
) -> Iterator[Row]:
    positions = books.business | {each.position.number: each.position for each in books.awaiting}
    for line in lines:
        for entry in line.entries:
            if entry.amount and (not part or part.counts(line, entry)):
                figures = {name: getattr(entry, name) for name in ("amount", "sure", "depends")}
                about = _about(actor, entry, positions.get(entry.item.key))
                yield line._asdict() | figures | about | {"source": entry.item.source}


def _about(actor: Actor, entry: Entry, position: Delivery | None) -> dict[str, str]:
    source, key = entry.item.source, entry.item.key
    if source is Source.POSITION and position:
        number = own_number(actor.participant, position)
        right: Word = Right.POSITION_ENQUIRE if position.kind in UNINSTRUCTED else Right.SI_ENQUIRE
        if not actor.may(right):
            return {"number": number, "item": source.label, "url": ""}
        text = described(actor.participant, position)
        if not position.is_stored:
            text = (
                _("{what}, once netted", what=text)
                if position.kind in TRADED
                else _("{what}, if it matches", what=text)
            )
        return {"number": number, "item": text, "url": page_of(position.kind, number)}
    if source is Source.PAYMENT:
        text = _("For {number}", number=entry.payment.subject) if entry.payment.subject else ""
        return {"number": key, "item": text or source.label, "url": reverse("payment", args=[key])}
    right, screen = _PAGES.get(source, (Right.MONEY_ENQUIRE, ""))
    is_numbered = source in {
        Source.POSITION,
        Source.TRANSFER,
        Source.DIVIDEND,
        Source.CORPORATE,
        Source.COLLATERAL,
    }
    return {
        "number": key if is_numbered else "",
        "item": entry.item.detail or source.label,
        "url": reverse(screen) if screen and actor.may(right) else "",
    }
