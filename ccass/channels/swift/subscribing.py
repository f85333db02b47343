"""A firm chooses which statements it gets, and whether it gets allegements."""

from ccass.books.market.services.lock import market_lock
from ccass.channels.swift.models import Subscription
from ccass.channels.swift.selectors import own_bic, subscriptions
from ccass.core.actors import Actor, Right
from ccass.core.language import _
from ccass.core.records import Layout, Record, flag_field, require_sound
from ccass.core.refusals import Code, Refusal
from ccass.foundation.db.history import last_id
from ccass.foundation.journal.models import Occurrence
from ccass.foundation.journal.services import journal

CHOICE = Layout(
    flag_field("holdings", _("Holdings (MT535)"), _("Each account's balances at the day end.")),
    flag_field(
        "transactions", _("Transactions (MT536)"), _("The stock that moved in or out that day.")
    ),
    flag_field(
        "pending",
        _("Pending transactions (MT537)"),
        _("The SIs and positions that have yet to settle, and why."),
    ),
    flag_field(
        "allegements",
        _("Allegements (MT578)"),
        _("Each SI against you that a matching run leaves unmatched, and its removal."),
    ),
)


def choice_of(firm: str) -> dict[str, bool]:
    latest = subscriptions(firm).order_by("pk").last()
    return {name: bool(latest and getattr(latest, name)) for name in CHOICE.fields}


def statement_messages_set(*, actor: Actor, record: Record) -> Subscription:
    """Replace the firm's choice of MT535, MT536, MT537 and MT578, from now on."""
    with market_lock(actor, Right.SI_OPTIONS) as now:
        record = record.over(CHOICE.defaults)
        require_sound([record])
        firm, choice = actor.participant, {name: record[name] for name in CHOICE.fields}
        if choice == choice_of(firm):
            raise Refusal(Code.WRONG_STATUS, _("That is so already."))
        bic = own_bic(actor) if any(choice.values()) else ""
        made = Subscription.objects.create(
            participant_id=firm, at=now, bic=bic, after=last_id(Occurrence), **choice
        )
        journal(actor, now, "swift", "set", {firm: choice})
        return made
