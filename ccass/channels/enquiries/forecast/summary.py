"""Forecast Batch Run lists what the next run would do with each of a participant's positions."""

import datetime as dt
from functools import partial

from ccass.channels.enquiries.forecast.advice import own_number, page_of
from ccass.channels.enquiries.forecast.keeping import worked_out
from ccass.channels.enquiries.forecast.selectors import Forecast
from ccass.channels.enquiries.forecast.why import Adviser
from ccass.core.actors import Actor, Right
from ccass.core.forecast import Outlook, Prospect
from ccass.core.language import _
from ccass.core.phrases import sentences
from ccass.core.projection.books import Books
from ccass.core.words import Cause, Reason, Side
from ccass.foundation.terminal.columns import Column, Row, Style
from ccass.foundation.terminal.summaries import Summary

_WORST_FIRST = {outlook: place for place, outlook in enumerate(Outlook)}
_UNHINDERED = {Outlook.SETTLES, Outlook.AWAITS_PAYMENT, Outlook.OFFSET, Outlook.RECEIPT}


def _rows(actor: Actor, now: dt.datetime) -> list[Row]:
    actor.require(Right.STOCK_ENQUIRE)
    return worked_out(actor.participant, now, ("forecast", actor), partial(_explained, actor))


def _explained(actor: Actor, books: Books) -> list[Row]:
    forecast, firm = Forecast(books), actor.participant
    adviser = Adviser(actor, forecast)
    in_order = sorted(
        forecast.prospects,
        key=lambda each: (_WORST_FIRST[each.outlook], own_number(firm, each.position)),
    )
    return [_terms(firm, each) | _explanation(adviser, each) for each in in_order]


def _explanation(adviser: Adviser, prospect: Prospect) -> dict[str, object]:
    why, is_stopped = adviser.why(prospect), prospect.outlook not in _UNHINDERED
    return {"why": sentences(why.cause, why.cure) if is_stopped else "", "rule": why.rule}


def _terms(participant: str, prospect: Prospect) -> dict[str, object]:
    position = prospect.position
    delivers = position.deliverer == participant
    return {
        "number": own_number(participant, position),
        "position": position.number if position.is_stored else None,
        "run_at": prospect.run_at,
        "kind": position.kind,
        "type": Side.DELIVER if delivers else Side.RECEIVE,
        "counterparty": position.receiver if delivers else position.deliverer,
        "stock": position.stock,
        "quantity": position.quantity,
        "currency": position.currency,
        "amount": position.money_of(participant),
        "outlook": prospect.outlook,
        "delivers": prospect.delivers if delivers else None,
        "reason": prospect.reason if delivers or prospect.outlook is Outlook.FAILS else None,
    }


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
        Column("currency", _("Ccy"), Style.CODE, brief=False),
        Column("amount", _("Amount"), Style.SIGNED_MONEY, brief=False),
        Column("outlook", _("Outlook"), Style.STATUS, words=Outlook),
        Column("reason", _("Reason"), words=Reason, brief=False),
        Column("why", _("What stops it")),
        Column("rule", _("Rule"), Style.CODE, brief=False),
    ),
    lead=_(
        "This is what the next batch run will do if nobody inputs anything more. The forecast "
        "knows only your own books, so it cannot say whether a counterparty will deliver."
    ),
    empty=_("Nothing of yours is due in the next batch run. Enquire SI shows what is unmatched."),
    link=lambda row: page_of(row["kind"], row["number"]),
    assists=True,
)
