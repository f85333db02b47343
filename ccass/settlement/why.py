"""Say what stops a position from settling, what would cure it, and which rule says so."""

import datetime as dt
from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

from django.urls import reverse

from ccass.accounts.selectors import account_kinds
from ccass.core.accounts import COLLATERAL_ACCOUNT, TSF_ACCOUNTS, AccountKind
from ccass.core.actors import Actor, Right
from ccass.core.forecast import Outlook, Prospect
from ccass.core.language import _
from ccass.core.positions import Delivery
from ccass.core.words import TRADED, Cause, Reason, Region, Status
from ccass.settlement.forecast import Forecast, forecasts, may_forecast
from ccass.settlement.models import Position

_BY_STI = {AccountKind.SSA, AccountKind.SPSA}


class Why(NamedTuple):
    cause: str
    cure: str = ""
    #: A section of the Operational Procedures.
    rule: str = ""
    #: The function that cures it: its name, and an address that fills it in.
    action: str = ""
    url: str = ""


def why_unsettled(actor: Actor, now: dt.datetime, number: str) -> Why | None:
    """Of one of the participant's positions, if it is open and due by the next batch run."""
    position = Position.objects.get(pk=number)
    if position.closed_at or not may_forecast(actor):
        return None
    if position.status == Status.SHARES_ON_HOLD:
        cure = _("The receiver's bank must pay by 15:30, or the shares go back to the deliverer.")
        return Why(_("The shares are on hold, and wait for the RDP payment."), cure, "12.1.6")
    for forecast in forecasts(actor.participant, now, [Region.of(position.market)]):
        for prospect in forecast.prospects:
            if prospect.position.number == number:
                return Adviser(actor, forecast).why(prospect)
    return None


def own_number(participant: str, position: Delivery) -> str:
    """That of the participant's instruction, if the position has one."""
    is_deliverer = position.deliverer == participant
    own = position.deliverer_instruction if is_deliverer else position.receiver_instruction
    return own or position.number


class Adviser:
    """Explains any number of one forecast's prospects, with no query for each."""

    def __init__(self, actor: Actor, forecast: Forecast) -> None:
        self._actor, self._forecast = actor, forecast
        self._kinds = {n: kind for (__, n), kind in account_kinds([actor.participant]).items()}
        #: By stock, what each account that can give some would have to spare.
        self._spare: dict[str, dict[int, int]] = defaultdict(dict)
        for (firm, account, stock), free in forecast.left.free.items():
            is_usable = account not in (*TSF_ACCOUNTS, COLLATERAL_ACCOUNT)
            if firm == actor.participant and free > 0 and is_usable:
                self._spare[stock][account] = free

    def why(self, prospect: Prospect) -> Why:
        explainers: dict[Reason | None, Callable[[Prospect], Why]] = {
            Reason.ON_HOLD: self._held,
            Reason.DI_REQUIRED: self._needs_di,
            Reason.ACCOUNT_MISMATCH: self._mismatched,
            Reason.AWAITING_LINKED_RECEIPT: self._linked,
            Reason.STOCK_ON_HOLD: self._unpaid_for,
            Reason.INSUFFICIENT_STOCK: self._short,
        }
        return explainers.get(prospect.reason, self._unhindered)(prospect)

    def _unhindered(self, prospect: Prospect) -> Why:
        position, at = prospect.position, self._forecast.at
        match prospect.outlook:
            case Outlook.OFFSET:
                return Why(_("An opposite position will offset it before the run."), rule="10.3")
            case Outlook.LATER:
                return Why(_("The {at:%H:%M} run does not take this kind of position.", at=at))
            case Outlook.RECEIPT if position.is_long:
                cause = _("HKSCC allocates the stock as shorts deliver it, oldest position first.")
                return Why(cause, rule="13.4.1")
            case Outlook.RECEIPT:
                cause = _("It settles when {firm} delivers.", firm=position.deliverer)
                return Why(cause, rule="13.3.4")
            case Outlook.AWAITS_PAYMENT:
                cause = _("The {at:%H:%M} run will hold the shares until they are paid for.", at=at)
                return Why(cause, rule="12.1.6")
        return Why(_("As things stand, the {at:%H:%M} run will settle it.", at=at), rule="13.3.4")

    def _held(self, prospect: Prospect) -> Why:
        position = prospect.position
        delivers = position.deliverer == self._actor.participant
        if position.deliverer_hold if delivers else position.receiver_hold:
            why = Why(_("You have put it on hold."), _("Release your hold."), "13.3.1")
            return self._listed(why, Right.SI_HOLD, _("Release"), "si-holdable", position)
        firm = position.receiver if delivers else position.deliverer
        cure = _("Ask {firm} to release it.", firm=firm)
        return Why(_("{firm} has put it on hold.", firm=firm), cure, "13.3.1")

    def _needs_di(self, prospect: Prospect) -> Why:
        cause = _("It needs a DI, so every batch run leaves it out.")
        why = Why(cause, _("Input a DI, or require none."), "13.3.1")
        screen = "shorts" if prospect.position.kind in TRADED else "si-deliverable"
        return self._listed(why, Right.DI_INPUT, _("Input DI"), screen, prospect.position)

    def _mismatched(self, prospect: Prospect) -> Why:
        cure = _("Revoke it. Both sides must then name TSF accounts, or neither.")
        why = Why(_("Only one side names a TSF account."), cure, "12.1.2")
        return self._listed(why, Right.SI_REVOKE, _("Revoke"), "si-revocable", prospect.position)

    def _linked(self, prospect: Prospect) -> Why:
        position = prospect.position
        cause = _("It waits for the receipt linked by {link}.", link=position.deliverer_link)
        why = Why(cause, _("Have that receipt settled, or deliver free stock by a DI."), "13.3.4")
        return self._listed(why, Right.DI_INPUT, _("Input DI"), "si-deliverable", position)

    def _unpaid_for(self, prospect: Prospect) -> Why:
        cause = _("Your {stock} is on hold until it is paid for.", stock=prospect.position.stock)
        why = Why(cause, _("Prepay, or ask for an early release."), "10A.14")
        return self._linking(why, Right.STOCK_ENQUIRE, _("Enquire Securities-on-Hold"), "on-hold")

    def _short(self, prospect: Prospect) -> Why:
        position = prospect.position
        account, stock = position.deliverer_account, position.stock
        cause = _("Account {account} lacks {quantity:,} of {stock} for its deliveries.").format(
            account=account, quantity=prospect.lacking, stock=stock
        )
        spare = {n: free for n, free in self._spare[stock].items() if n != account}
        if spare and account not in TSF_ACCOUNTS:
            # One that has enough comes first; and then an ATI, which is at once, before an STI.
            source = min(
                spare,
                key=lambda n: (-min(spare[n], prospect.lacking), self._kinds.get(n) in _BY_STI, n),
            )
            return self._moving(cause, position, source, min(spare[source], prospect.lacking))
        if prospect.outlook is Outlook.DEPENDS:
            return Why(cause, _("It can settle once your receipts of that stock do."), "13.3.4")
        cure = _("No other account has any to spare. Borrow it by an SI, or deposit it.")
        if position.kind == Cause.CNS:
            cure = _("No other account has any to spare. Borrow it, or it may be bought in.")
        query = {"type": "R", "stock": stock, "quantity": prospect.lacking, "account": account}
        return self._linking(
            Why(cause, cure, "13.3.4"), Right.SI_INPUT, _("Input SI"), "si-input", **query
        )

    def _moving(self, cause: str, position: Delivery, source: int, quantity: int) -> Why:
        account = position.deliverer_account
        by_sti = not _BY_STI.isdisjoint(map(self._kinds.get, (source, account)))
        kind, right = (Cause.STI, Right.STI_INPUT) if by_sti else (Cause.ATI, Right.ATI_INPUT)
        cure = _("An {kind} can bring {quantity:,} from account {source}.").format(
            kind=kind.label, quantity=quantity, source=source
        )
        query = {"from_account": source, "to_account": account, "stock": position.stock}
        action = _("Input {cause}", cause=kind.label)
        why = Why(cause, cure, "13.3.4")
        return self._linking(why, right, action, f"{kind}-input", quantity=quantity, **query)

    def _listed(self, why: Why, right: Right, action: str, screen: str, position: Delivery) -> Why:
        number = own_number(self._actor.participant, position)
        return self._linking(why, right, action, screen, number=number)

    def _linking(self, why: Why, right: Right, action: str, screen: str, **query: object) -> Why:
        if not self._actor.may(right):
            return why
        asked = {name: str(value) for name, value in query.items()}
        return why._replace(action=action, url=reverse(screen, query=asked))
