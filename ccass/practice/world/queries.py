"""Query a client about an order, and have the client reply."""

import datetime as dt
from collections.abc import Sequence

from ccass.books.market.selectors import market_parameters, rules_fixed
from ccass.books.market.services.lock import market_lock
from ccass.core.actors import Actor
from ccass.core.language import _
from ccass.core.refusals import Code, Refusal, accepted, each_of
from ccass.features.instructions.layouts import SI
from ccass.foundation.db import bulk
from ccass.foundation.db.compiled import rows_where
from ccass.foundation.journal.services import journal
from ccass.practice.world.chance import Chance
from ccass.practice.world.models import TERMS, ClientOrder
from ccass.practice.world.selectors import arrived
from ccass.practice.world.words import Flaw, WorldRight, WorldTopic


def orders_query(
    *, actor: Actor, numbers: Sequence[str], note: str = ""
) -> list[ClientOrder | Refusal]:
    """Ask clients to check their orders. Each replies at an event from ten minutes later on."""
    with market_lock(actor, WorldRight.ORDERS) as now:

        def ask(order: ClientOrder) -> None:
            if not market_parameters().desk_activity:
                message = _("The operator has turned clients' orders off, so no client replies.")
                raise Refusal(Code.NOT_AVAILABLE, message)
            if order.reply_due:
                message = _("{number} is with its client. Wait for the reply.", number=order)
                raise Refusal(Code.WRONG_STATUS, message)
            order.question = note
            order.reply_due = now + Chance.about("reply", order.number).minutes(10, 30)

        own = arrived(actor.participant, now).filter(number__among=numbers)
        with rules_fixed():
            outcomes = each_of(numbers, own.in_bulk(), ask)
        asked = accepted(outcomes)
        bulk.update(
            ClientOrder, ("question", "reply_due"), ((note, e.reply_due, e.pk) for e in asked)
        )
        journal(actor, now, WorldTopic.ORDER, "query", {each.pk: {"note": note} for each in asked})
        return outcomes


def replies_run(now: dt.datetime) -> int:
    """Have clients answer the queries whose time has come, and count them."""
    due = rows_where(ClientOrder, reply_due__lte=now)
    for order in due:
        order.reply, order.reply_due, order.replied_at = _reply(order, now), None, now
        if order.is_flawed_at(now):
            order.corrected_at = now
            for name, value in order.true_terms.items():
                setattr(order, name, value)
    names = (*TERMS, "reply", "reply_due", "replied_at", "corrected_at")
    bulk.update(ClientOrder, names, ([*(getattr(e, n) for n in names), e.pk] for e in due))
    return len(due)


def _reply(order: ClientOrder, now: dt.datetime) -> str:
    if order.flaw == Flaw.DUPLICATE:
        return _("We sent this twice by mistake. Carry out only the first.")
    if not order.is_flawed_at(now):
        return _("We have checked the order, and it is right as it stands.")
    label = SI.fields[order.faulty_field].label
    return _("Sorry, our mistake. {label} should be {value}.", label=label, value=order.meant)
