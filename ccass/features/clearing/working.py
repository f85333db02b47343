"""Show how a trade or a position came to be as it is, as far as its participant may see."""

import datetime as dt
from operator import attrgetter
from typing import Any

from django.db.models import BigIntegerField, Count, Q, QuerySet, Sum

from ccass.books.participants.authorisable import BY_COUNTERPARTY, BY_OPERATOR, BY_RUN
from ccass.books.settlement.models import Part, Position, PositionVersion
from ccass.books.settlement.words import PositionOrigin
from ccass.core.actors import Actor
from ccass.core.language import _
from ccass.core.phrases import clauses, labelled
from ccass.core.words import Action, Reason, Step
from ccass.features.clearing import listings
from ccass.features.clearing.models import (
    Cancellation,
    CancellationRequest,
    IsolationRequest,
    Trade,
)
from ccass.features.clearing.selectors import from_side, making
from ccass.features.clearing.words import Change
from ccass.foundation.journal.selectors import HistoryStep
from ccass.foundation.journal.services import changes
from ccass.foundation.terminal.columns import Row, paths, shape

#: These columns give a trade's own terms as one side sees them, without its clearing.
TERMS = tuple(each for each in listings.TRADES.columns if each not in listings.CLEARING)


_IN_PART: dict[str, str] = {
    Action.SETTLE: _("Settled in part"),
    Action.DI: _("Settled by DI in part"),
    Action.OFFSET: _("Offset in part"),
}
_IN_ITS_PLACE = (PositionOrigin.REPLACEMENT, PositionOrigin.SPLIT)
_OPENING = {Action.OPEN, Action.REOPEN, Action.TAKE_OVER, Action.CLAIM, Action.SPLIT}
_AMENDABLE = [each for each in TERMS if each.name not in {"stock_name", "quantity", "amount"}]


def trades_behind(actor: Actor, today: dt.date, number: str) -> QuerySet[Any]:
    """Return the trades in a position. The caller must have checked that it is the firm's own."""
    made_of = making(number)
    return listings.TRADES.query(actor, today).filter(made_of).order_by("time", "reference")


def bought_and_sold(trades: QuerySet[Any]) -> list[Row]:
    """Add up the purchases and the sales that net to a position, as one row each."""
    lines: list[Row] = []
    for side, one, several in (
        (Q(stock_change__gt=0), _("Bought in 1 trade"), _("Bought in {count:,} trades")),
        (Q(stock_change__lt=0), _("Sold in 1 trade"), _("Sold in {count:,} trades")),
    ):
        shares = Sum("stock_change", output_field=BigIntegerField())
        total = trades.filter(side).aggregate(
            n=Count("pk"), shares=shares, money=Sum("money_change")
        )
        if count := total["n"]:
            step = several.format(count=count) if count > 1 else one
            lines.append({"step": step, "quantity": total["shares"], "amount": total["money"]})
    return lines


def parts_of(actor: Actor, today: dt.date, position: Row) -> list[Row]:
    """Return each settled or offset part of a position, with what it left open."""
    found = listings.PARTS.query(actor, today).filter(position=position["number"]).order_by("pk")
    others = Position.objects.filter(number__in=found.values("against"))
    currencies = dict(others.values_list("number", "currency"))
    quantity, amount, parts = position["quantity"], position["amount"], []
    for part in listings.PARTS.rows(found):
        quantity, amount = quantity - part["quantity"], amount - part["amount"]
        left = {"open_quantity": quantity, "open_amount": amount}
        parts.append({**part, **left, "against_currency": currencies.get(part["against"])})
    return list(parts)


def family_of(number: str) -> dict[str, object]:
    """Return a position's `origin` and `parent`, its `successors`, and the `claims` on it."""
    origin, parent = Position.objects.values_list("origin", "parent").get(pk=number)
    children = list(Position.objects.filter(parent=number).order_by("pk"))
    return {
        "origin": origin,
        "parent": parent if origin != PositionOrigin.CLOSE_OUT else None,
        "successors": [each for each in children if each.origin in _IN_ITS_PLACE],
        "claims": [each for each in children if each.origin == PositionOrigin.CLAIM],
    }


def position_history(actor: Actor, number: str) -> list[HistoryStep]:
    steps = []
    # Each DI on a CNS short is a part with its own account. On any other, it is the position's.
    by_di = Part.objects.filter(position=number, step=Step.DI).order_by("pk")
    accounts = iter(by_di.values_list("account", flat=True))
    for step in PositionVersion.objects.filter(position=number).order_by("pk"):
        what, details = Action(step.action).label, ""
        if step.action in _IN_PART and step.open_quantity:
            what = _IN_PART[step.action]
            details = _("{quantity:,} left", quantity=step.open_quantity)
        elif step.action in {*_OPENING, Action.MOVE}:
            details = _("Due {date}", date=step.due)
        elif step.action in {Action.CANCEL, Action.LAPSE}:
            cancelled = Cancellation.objects.get(position=number)
            details = _("{quantity:,} were never delivered", quantity=cancelled.quantity)
        elif step.action == Action.LEAVE:
            details = Reason(step.reason).label
        if step.action == Action.DI and step.by == actor.participant:
            source = _("From account {account}", account=next(accounts, step.deliverer_account))
            details = clauses(filter(None, [source, details]))
        by_operator = step.action == Action.CANCEL and not step.by
        who = BY_OPERATOR if by_operator else _who(actor, step.by)
        steps.append(HistoryStep(step.at, what, who, details))
    applications = [
        HistoryStep(each.at, _("Cancellation applied for"), _who(actor, each.participant), "")
        for each in CancellationRequest.objects.filter(position=number).order_by("pk")
    ]
    # An application goes before the cancellation that it brings about at the same moment.
    return sorted([*applications, *steps], key=attrgetter("at"))


def trade_history(actor: Actor, reference: str) -> list[HistoryStep]:
    """Return the trade's history, with only the revisions to which the participant was a party."""
    revisions = from_side(Trade.objects.filter(reference=reference), actor.participant)
    asked = list(IsolationRequest.objects.filter(trade__in=revisions.values("pk")).order_by("pk"))
    steps: list[HistoryStep] = []
    before = None
    for row in revisions.order_by("pk").values("pk", "action", "captured_at", *paths(TERMS)):
        shown = shape(TERMS, row)
        terms = {column.name: str(column.show(shown[column.name])) for column in _AMENDABLE}
        what, details = Change.NEW.label, ""
        if before is not None:
            what = Change(row["action"]).label
            altered = changes(before, terms) if row["action"] == Change.AMEND else {}
            details = clauses(
                labelled(c.label, altered[c.name]) for c in _AMENDABLE if c.name in altered
            )
        steps.append(HistoryStep(row["captured_at"], what, BY_OPERATOR, details))
        steps += [
            HistoryStep(each.at, _("Isolation asked for"), _who(actor, each.participant), "")
            for each in asked
            if each.trade_id == row["pk"]
        ]
        before = terms
    return steps


def _who(actor: Actor, participant: str) -> str:
    if participant == actor.participant:
        return participant
    return BY_COUNTERPARTY if participant else BY_RUN
