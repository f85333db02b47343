"""Say what stops a position from settling, what would cure it, and which rule says so."""

import datetime as dt
from collections import Counter
from functools import cached_property

from ccass.books.market.selectors import market_parameters
from ccass.books.settlement.models import Position
from ccass.channels.enquiries.forecast.advice import Why
from ccass.channels.enquiries.forecast.cures import SHORTAGES, Cure, CureFinder
from ccass.channels.enquiries.forecast.keeping import worked_out
from ccass.channels.enquiries.forecast.selectors import Forecast, may_forecast
from ccass.core.actors import Actor
from ccass.core.events import SlotKey
from ccass.core.forecast import Outlook, Prospect, Verdict
from ccass.core.language import _, listed
from ccass.core.phrases import sentences
from ccass.core.positions import Holding
from ccass.core.words import AWAITING_PAYMENT, Reason


def why_unsettled(actor: Actor, now: dt.datetime, number: str) -> Why | None:
    """Explain one of the participant's positions, if it is open and due by the next batch run."""
    position = Position.objects.get(pk=number)
    if position.closed_at or not may_forecast(actor):
        return None
    if position.status in AWAITING_PAYMENT and position.dvp_on_hold:
        cure = _("They are delivered then, unless the receiver's bank has rejected the payment.")
        cause = _("The shares are on hold until the payment is confirmed, on the morning after.")
        return Why(cause, cure, "13.1.1")
    if position.status in AWAITING_PAYMENT:
        cure = _(
            "The receiver's bank must pay by {time:%H:%M}, or the shares go back to the deliverer.",
            time=market_parameters().moment(SlotKey.CPI_CUT_OFF, now.date()),
        )
        return Why(_("The shares are on hold, and wait for the RDP payment."), cure, "12.1.6")
    books = worked_out(actor.participant, now, "books", lambda books: books)
    forecast = Forecast(books.for_stock(position.stock_id))
    found = (each for each in forecast.prospects if each.position.number == number)
    return next(map(Adviser(actor, forecast).why, found), None)


class Adviser:
    """Explain any number of one forecast's positions, with no further query for each."""

    def __init__(self, actor: Actor, forecast: Forecast) -> None:
        self._firm, self._forecast = actor.participant, forecast
        self._finder = CureFinder(actor, forecast.books)

    def why(self, prospect: Prospect) -> Why:
        why = self._cause(prospect)
        if not prospect.needs_cure(self._firm):
            return why
        if self._finder.is_spent:
            return why._replace(cure=_("Open it to see whether it has a cure."))
        if cure := self._finder.cure(prospect):
            return _with_cure(why, cure)
        if prospect.reason in SHORTAGES and prospect.by_last_run is Verdict.NEVER:
            return why._replace(cure=_("No cure was found that would settle it in time."))
        return why

    def _cause(self, prospect: Prospect) -> Why:
        """Say what stops the position, and what to ask of the counterparty if only it can help."""
        position, reason = prospect.position, prospect.reason
        is_own = position.deliverer == self._firm
        other = position.receiver if is_own else position.deliverer
        if reason is Reason.ON_HOLD:
            cure = _("Ask {firm} to release it.", firm=other)
            if position.deliverer_hold and position.receiver_hold:
                cause = _("You and {firm} have both put it on hold.", firm=other)
                return Why(cause, cure, "13.3.1")
            if position.deliverer_hold if is_own else position.receiver_hold:
                return Why(_("You have put it on hold."), rule="13.3.1")
            return Why(_("{firm} has put it on hold.", firm=other), cure, "13.3.1")
        if reason is Reason.ACCOUNT_MISMATCH:
            cure = _("One side must revoke it. Both must then name TSF accounts, or neither.")
            return Why(_("Only one side names a TSF account."), cure, "12.1.2")
        if reason is Reason.DI_REQUIRED and position.di_required:
            return Why(_("It needs a DI, so every batch run leaves it out."), rule="13.3.1")
        if reason is Reason.DI_REQUIRED:
            cut_off = self._forecast.books.rules.parameters.hours.times[SlotKey.CPI_CUT_OFF]
            cure = _("Only a DI by {firm}, paid by {time:%H:%M}, settles it.")
            cure = cure.format(firm=other, time=cut_off)
            return Why(_("The day's final run leaves RDP out."), "" if is_own else cure, "13.3.1")
        if is_own and reason is Reason.AWAITING_LINKED_RECEIPT:
            cause = _("It waits for the receipt linked by {link}.", link=position.deliverer_link)
            return Why(sentences(cause, self._chance_of_settling(prospect)), rule="13.3.4")
        if is_own and reason in SHORTAGES:
            return self._shortage(prospect)
        return self._unhindered(prospect, other)

    def _shortage(self, prospect: Prospect) -> Why:
        position, rule = prospect.position, "13.3.4"
        cause = _(
            "Account {account} lacks {quantity:,} of {stock} for its deliveries.",
            account=position.deliverer_account,
            quantity=prospect.stop.lacking if prospect.stop else 0,
            stock=position.stock,
        )
        if prospect.reason is Reason.STOCK_ON_HOLD:
            cause = _("Your {stock} is on hold until it is paid for.", stock=position.stock)
            rule = "10A.14"
        chance = self._chance_of_settling(prospect)
        return Why(sentences(cause, self._taken_first(prospect), chance), rule=rule)

    def _taken_first(self, prospect: Prospect) -> str:
        takers = {
            each.transfer
            for play in self._forecast.plays
            for each in play.takings
            if each.holding == prospect.position.source and each.at <= prospect.run_at
        }
        numbers = listed(sorted(filter(None, takers)))
        return sentences(
            _("{numbers} will take the stock first.", numbers=numbers) if numbers else "",
            _("The TSF will earmark the stock first.") if "" in takers else "",
        )

    def _chance_of_settling(self, prospect: Prospect) -> str:
        if prospect.done_at:
            return _("The {at:%H:%M} run will settle it.", at=prospect.done_at)
        if prospect.by_last_run is Verdict.NEVER:
            return self._chance_if_outranked(prospect)
        if prospect.outlook is Outlook.AWAITS_MATCH:
            return _("Whether it settles depends on an SI that has yet to match.")
        if prospect.outlook is Outlook.FAILS:
            return _("A later run today may settle it, if others perform.")
        if prospect.reason is Reason.STOCK_ON_HOLD:
            return _("It settles only if that payment is made in time.")
        return _("It settles only if what you are due arrives in time.")

    def _chance_if_outranked(self, prospect: Prospect) -> str:
        """Say if the delivery could settle should a larger one, which ranks first, fail."""
        position = prospect.position
        is_outranked = self._largest_unsure[position.source] > position.quantity
        if is_outranked and prospect.reason in SHORTAGES:
            return _("It could settle only in place of a larger one, if some receipts failed.")
        return ""

    @cached_property
    def _largest_unsure(self) -> Counter[Holding]:
        largest = Counter[Holding]()
        for each in self._forecast.prospects:
            if each.by_last_run is Verdict.UNSURE:
                source = each.position.source
                largest[source] = max(largest[source], each.position.quantity)
        return largest

    def _unhindered(self, prospect: Prospect, other: str) -> Why:
        position, at = prospect.position, prospect.done_at or prospect.run_at
        match prospect.outlook:
            case Outlook.OFFSET:
                return Why(_("Netting will close it before the run."), rule="10.3")
            case Outlook.FAILS if prospect.is_matched:
                return Why(_("It will be purged before the next batch run."), rule="12.1.4")
            case Outlook.FAILS:
                return Why(_("No matching run is left before the day's last batch run."))
            case Outlook.AWAITS_MATCH:
                return Why(_("It must first match an SI of {firm}.", firm=other), rule="12.1.3")
            case Outlook.LATER:
                cause = _(
                    "The next run does not take this kind. The {at:%H:%M} run will settle it.",
                    at=at,
                )
                return Why(cause)
            case Outlook.RECEIPT if position.is_long:
                cause = _("HKSCC allocates the stock as shorts deliver it, oldest position first.")
                return Why(cause, rule="13.4.1")
            case Outlook.RECEIPT:
                return Why(_("It settles when {firm} delivers.", firm=other), rule="13.3.4")
            case Outlook.AWAITS_PAYMENT:
                cause = _(
                    "The {at:%H:%M} run will hold the shares until they are paid for.",
                    at=prospect.run_at,
                )
                return Why(cause, rule="12.1.6")
        if at.date() == self._forecast.books.now.date():
            return Why(
                _("As things stand, the {at:%H:%M} run will settle it.", at=at), rule="13.3.4"
            )
        cause = _("As things stand, the {at:%H:%M} run of {at:%Y-%m-%d} will settle it.", at=at)
        return Why(cause, rule="13.3.4")


def _with_cure(why: Why, cure: Cure) -> Why:
    if bar := next((step.bar for step in cure.steps if step.bar), ""):
        return why._replace(cure=bar)
    harms = listed(cure.harms)
    text = sentences(
        *(step.text for step in cure.steps),
        "" if cure.is_sure else _("It then settles if others do their part in time."),
        _("That could leave {numbers} short.", numbers=harms) if harms else "",
        _("That could leave a TSF purchase short of shares.") if cure.harms_earmarking else "",
    )
    return why._replace(cure=text, steps=cure.steps)
