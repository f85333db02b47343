"""What the next batch run would do with the participant's positions."""

import datetime as dt
from collections.abc import Iterator

from django.urls import reverse

from ccass.core.actors import Actor, Right
from ccass.core.forecast import Outlook, Prospect
from ccass.core.language import _
from ccass.core.phrases import sentences
from ccass.core.words import TRADED, Cause, Reason, Side
from ccass.enquiries.forecast.selectors import Forecast, forecasts
from ccass.enquiries.forecast.why import Adviser, own_number
from ccass.terminal.columns import Column, Row, Style
from ccass.terminal.summaries import Summary

_WORST_FIRST = {outlook: place for place, outlook in enumerate(Outlook)}


def _rows(actor: Actor, now: dt.datetime) -> list[Row]:
    actor.require(Right.STOCK_ENQUIRE)
    rows = (row for each in forecasts(actor.participant, now) for row in _explained(actor, each))
    return sorted(rows, key=lambda row: (_WORST_FIRST[row["outlook"]], row["number"]))


def _explained(actor: Actor, forecast: Forecast) -> Iterator[Row]:
    adviser = Adviser(actor, forecast)
    for prospect in forecast.prospects:
        why = adviser.why(prospect)
        is_stopped = prospect.reason or prospect.outlook is Outlook.LATER
        told = {"why": sentences(why.cause, why.cure) if is_stopped else "", "rule": why.rule}
        yield _terms(actor.participant, prospect) | told | {"run_at": forecast.at}


def _terms(participant: str, prospect: Prospect) -> dict[str, object]:
    position = prospect.position
    delivers = position.deliverer == participant
    return {
        "number": own_number(participant, position),
        "position": position.number,
        "kind": position.kind,
        "type": Side.DELIVER if delivers else Side.RECEIVE,
        "counterparty": position.receiver if delivers else position.deliverer,
        "stock": position.stock,
        "quantity": position.quantity,
        "currency": position.currency,
        "amount": position.amount if delivers else -position.amount,
        "outlook": prospect.outlook,
        "delivers": prospect.delivers if delivers else None,
        "reason": prospect.reason,
    }


def page_of(kind: str, number: str) -> str:
    return reverse("position" if kind in TRADED else "si", args=[number])


FORECAST = Summary(
    name="Forecast",
    title=_("Forecast Batch Run"),
    right=Right.POSITION_ENQUIRE,
    rows=_rows,
    columns=(
        Column("number", _("Number"), Style.CODE),
        Column("position", _("Position"), Style.CODE, brief=False),
        Column("run_at", _("Run at"), Style.MOMENT),
        Column("kind", _("Kind"), words=Cause, brief=False),
        Column("type", _("Type"), words=Side),
        Column("counterparty", _("Counterparty"), Style.CODE),
        Column("stock", _("Stock"), Style.CODE),
        Column("quantity", _("Quantity"), Style.QUANTITY),
        Column("delivers", _("Will deliver"), Style.QUANTITY),
        Column("currency", _("Ccy"), Style.CODE),
        Column("amount", _("Amount"), Style.SIGNED_MONEY),
        Column("outlook", _("Outlook"), Style.STATUS, words=Outlook),
        Column("reason", _("Reason"), words=Reason, brief=False),
        Column("why", _("What stops it")),
        Column("rule", _("Rule"), Style.CODE, brief=False),
    ),
    lead=_(
        "What the next batch run would do if nothing changed before it. It uses only your own "
        "stock, so a receipt always depends on its counterparty. Trades count once they are netted."
    ),
    empty=_("Nothing of yours is due in the next batch run. Enquire SI shows what is unmatched."),
    link=lambda row: page_of(row["kind"], row["number"]),
)
