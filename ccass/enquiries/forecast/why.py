"""Say what stops a position from settling, what would cure it, and which rule says so."""

import datetime as dt
from collections.abc import Callable

from ccass.core.accounts import TSF_ACCOUNTS
from ccass.core.actors import Actor, Right
from ccass.core.forecast import Outlook, Prospect
from ccass.core.language import _
from ccass.core.positions import Delivery
from ccass.core.words import TRADED, Reason, Region, Status
from ccass.enquiries.forecast.advice import Why
from ccass.enquiries.forecast.selectors import Forecast, forecasts, may_forecast
from ccass.enquiries.forecast.shortages import Shortages
from ccass.settlement.models import Position


def why_unsettled(actor: Actor, now: dt.datetime, number: str) -> Why | None:
    """Of one of the participant's positions, if it is open and due by the next batch run."""
    position = Position.objects.get(pk=number)
    if position.closed_at or not may_forecast(actor):
        return None
    if position.status == Status.SHARES_ON_HOLD:
        cure = _("The receiver's bank must pay by 15:30, or the shares go back to the deliverer.")
        return Why(_("The shares are on hold, and wait for the RDP payment."), cure, "12.1.6")
    regions = [Region.of(position.market)]
    for forecast in forecasts(actor.participant, now, regions, position.stock_id):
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
        self._shortages = Shortages(actor, forecast)

    def why(self, prospect: Prospect) -> Why:
        explainers: dict[Reason | None, Callable[[Prospect], Why]] = {
            Reason.ON_HOLD: self._held,
            Reason.DI_REQUIRED: self._needs_di,
            Reason.ACCOUNT_MISMATCH: self._mismatched,
            Reason.AWAITING_LINKED_RECEIPT: self._linked,
            Reason.STOCK_ON_HOLD: self._unpaid_for,
            Reason.INSUFFICIENT_STOCK: self._shortages.why,
        }
        return explainers.get(prospect.reason, self._unhindered)(prospect)

    def _unhindered(self, prospect: Prospect) -> Why:
        position, at = prospect.position, self._forecast.at
        match prospect.outlook:
            case Outlook.OFFSET:
                return Why(_("Netting will close it before the run."), rule="10.3")
            case Outlook.LATER:
                return Why(
                    _("The {at:%H:%M} run does not take this kind. A later one will.", at=at)
                )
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
        position = prospect.position
        cause, cure = (
            _("It needs a DI, so every batch run leaves it out."),
            _("Input a DI, or require none."),
        )
        if position.deliverer_account in TSF_ACCOUNTS:
            cure = _("Require no DI: only a batch run delivers from a TSF account.")
        if not position.di_required:
            cause, cure = _("The day's final run leaves RDP out."), _("Input a DI before 15:30.")
        screen = "shorts" if position.kind in TRADED else "si-deliverable"
        return self._listed(
            Why(cause, cure, "13.3.1"), Right.DI_INPUT, _("Input DI"), screen, position
        )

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
        cure = _("To use it before your payment is final, prepay or ask for an early release.")
        action = _("Enquire Securities-on-Hold")
        return Why(cause, cure, "10A.14").linked(
            self._actor, Right.STOCK_ENQUIRE, action, "on-hold"
        )

    def _listed(self, why: Why, right: Right, action: str, screen: str, position: Delivery) -> Why:
        number = own_number(self._actor.participant, position)
        return why.linked(self._actor, right, action, screen, number=number)
