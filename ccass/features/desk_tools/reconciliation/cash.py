"""Compare a firm's cash balances with its money ledger."""

import datetime as dt
from collections import defaultdict
from collections.abc import Mapping, Sequence
from decimal import Decimal

from django.db.models import Sum

from ccass.books.money.selectors import charges, postings
from ccass.core.actors import Actor
from ccass.core.amounts import ZERO
from ccass.core.calendar import at
from ccass.core.language import _
from ccass.core.records import Record
from ccass.core.refusals import Code, Refusal
from ccass.core.tariff import Fee
from ccass.core.words import Cause
from ccass.core.working import dr_cr
from ccass.features.desk_tools.backlog import Backlog
from ccass.features.desk_tools.models import Break
from ccass.features.desk_tools.reconciliation import clues
from ccass.features.desk_tools.reconciliation.clues import Clue
from ccass.features.desk_tools.reconciliation.ledgers import money_at
from ccass.features.desk_tools.reconciliation.positions import OF_ISSUERS, require_all_or_none
from ccass.features.desk_tools.words import BreakCause, Whose

#: The sub-account is empty if the file gives none, and each currency is then compared as a whole.
Key = tuple[str, str]
_TOO_MUCH = 10**16


def compare(
    actor: Actor, moment: dt.datetime, records: Sequence[Record], closed: Mapping[str, Break]
) -> list[Break]:
    in_detail = require_all_or_none(records, "sub_account")
    own: dict[Key, Decimal] = defaultdict(lambda: ZERO)
    held: dict[Key, Decimal] = defaultdict(lambda: ZERO)
    for record in records:
        key = record.get("sub_account") or "", record["currency"]
        own[key] += record["amount"]
        if abs(own[key]) >= _TOO_MUCH:
            message = _("The amounts up to this row add up to more than the books can hold.")
            raise Refusal(Code.INVALID, message, field="amount", row=record.row)
    for (account, currency), amount in money_at(actor.participant, moment).items():
        held[account if in_detail else "", currency] += amount
    usual: dict[Key, list[Clue]] = defaultdict(list)
    others: dict[Key, list[Clue]] = defaultdict(list)
    for (account, currency), clue in _clues(actor, moment):
        group = others if clue.cause is BreakCause.NOT_IN_BOOKS else usual
        group[account if in_detail else "", currency].append(clue)
    breaks = []
    for key in sorted(key for key in own | held if own[key] != held[key]):
        found = Break(
            item="/".join(filter(None, reversed(key))),
            sub_account=key[0],
            currency=key[1],
            own_amount=own[key],
            ccass_amount=held[key],
        )
        if earlier := closed.get(found.item):
            usual[key].append(clues.of_closed(earlier, earlier.difference))
        difference = held[key] - own[key]
        alone = [each for each in others[key] if each.effect == difference]
        clues.explain(found, clues.accounting_for(difference, usual[key]) or alone[:1])
        breaks.append(found)
    return breaks


def _clues(actor: Actor, moment: dt.datetime) -> list[tuple[Key, Clue]]:
    firm, day = actor.participant, moment.date()
    found: list[tuple[Key, Clue]] = [
        ((each.sub_account, each.currency), clues.of_delivery(each, moment, each.money_change))
        for each in Backlog(firm, day, due_by=day).at(moment)
        if each.due <= day and each.amount
    ]
    period = at(day, dt.time()), moment
    billed = charges(firm).filter(at__range=period).values_list("sub_account", "currency", "fee")
    for account, currency, fee, total in billed.annotate(Sum("change")).order_by("fee"):
        told = _("{fee} that day: {amount}.", fee=Fee(fee).label, amount=dr_cr(total))
        whose = Whose.YOURS if fee == Fee.DEFAULT else Whose.HKSCC
        found.append(((account, currency), Clue(total, BreakCause.FEE, whose, told)))
    posted = postings(firm).filter(at__range=period).exclude(cause=Cause.FEE)
    groups = posted.values_list("sub_account", "currency", "cause", "number")
    for account, currency, cause, number, total in groups.annotate(Sum("change")).order_by(
        "number"
    ):
        words = {"cause": Cause(cause).label, "number": number, "amount": dr_cr(total)}
        told = _("{cause} {number} posted {amount} that day.", **words)
        clue = Clue(total, BreakCause.NOT_IN_BOOKS, Whose.YOURS, told)
        if cause in OF_ISSUERS:
            clue = Clue(total, BreakCause.ENTITLEMENT, Whose.ISSUER, told)
        found.append(((account, currency), clue))
    return [(key, clue) for key, clue in found if clue.effect]
