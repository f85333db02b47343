"""Let a firm prepay or give cash, to use its securities-on-hold (10.12.4, 10A.14.4, 10A.14.5A)."""

import datetime as dt
from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal

from django.db.models import QuerySet, Sum

from ccass.books.market.selectors import applies, market_calendars, market_parameters, rates_on
from ccass.books.market.services.lock import market_lock
from ccass.books.money.models import PaymentInstruction
from ccass.books.money.services.payments import (
    cpi_from,
    payments_change,
    payments_create,
    payments_present,
    payments_send,
)
from ccass.books.participants.authorisable import BY_RUN
from ccass.books.participants.maker_checker import Selection, input_by
from ccass.books.participants.models import Participant
from ccass.books.settlement.selectors import due_positions
from ccass.core.actors import Actor, Right
from ccass.core.amounts import in_hkd
from ccass.core.checks import Check
from ccass.core.language import _, either
from ccass.core.limits import is_within_limit, require_within_limit
from ccass.core.payments import PaymentPurpose, PaymentStatus, standing_prepayment
from ccass.core.records import Record, require_sound
from ccass.core.refusals import Code, Refusal, accepted
from ccass.core.regions import RULES
from ccass.core.windows import STANDING_MAINTENANCE, Window
from ccass.core.words import Cause, Market, Region
from ccass.features.banking import layouts, windows
from ccass.features.banking.layouts import Basis
from ccass.features.banking.models import Prepayment, StandingInstruction, StandingPrepayment
from ccass.features.banking.selectors import prepaid_since_payment_run, standing_prepayments
from ccass.features.banking.services.standing import HISTORY_WRITERS, standing_input
from ccass.features.banking.words import StandingKind
from ccass.foundation.db.compiled import compiled
from ccass.foundation.journal.services import journal

Outcomes = list[Prepayment | Refusal]
_PENDING = [PaymentStatus.PENDING]
_MOST_VALUE = Decimal(10**16)


def prepayment_input(*, actor: Actor, record: Record) -> PaymentInstruction:
    """Prepay cash by CPI, which reduces what you owe once it is paid.

    Any surplus comes back with the day's net money. If it is over your limit, it is pending until
    another user authorises it, or is refused under a rule book that waives that.
    """
    with market_lock(actor, Right.PREPAY) as now:
        record = record.over(layouts.PREPAYMENT.defaults)
        window = windows.of_prepayment(by_transfer=bool(record.get("by_transfer")))
        cpi, value = _checked_cpi(actor, now, record, PaymentPurpose.PREPAYMENT, window)
        if not applies(Check.PREPAYMENT_CHECKER):
            require_within_limit(actor, value)
        is_within = is_within_limit(actor, value)
        payments_create(now, [cpi], PaymentStatus.ISSUED if is_within else PaymentStatus.PENDING)
        Prepayment.objects.create(
            payment_id=cpi.number,
            participant=actor.participant,
            market=record["market"],
            value=value and min(value, _MOST_VALUE),
            **input_by(actor, now),
        )
        journal(actor, now, cpi.purpose, "input", {cpi.number: record.values})
        return cpi


def prepayments_authorise(*, actor: Actor, numbers: Sequence[str]) -> Outcomes:
    """Authorise pending cash prepayments that others input, while their input is still open."""
    with market_lock(actor, Right.AUTHORISE) as now:
        outcomes = _select(actor, now, numbers).authorise(lambda _each: None)
        done = accepted(outcomes)
        Prepayment.objects.bulk_update(done, ["authorised_by"])
        cpis = [each.payment for each in done]
        payments_send(now, cpis, BY_RUN)
        payments_present(now, cpis)
        journal(actor, now, PaymentPurpose.PREPAYMENT, "authorise", {e.pk: {} for e in done})
        return outcomes


def prepayments_delete(*, actor: Actor, numbers: Sequence[str]) -> Outcomes:
    """Delete pending cash prepayments."""
    with market_lock(actor, Right.PREPAY) as now:
        outcomes = _select(actor, now, numbers).each(lambda _each: None, _PENDING)
        cpis = [each.payment for each in accepted(outcomes)]
        note = _("Deleted by {user}", user=actor.username)
        payments_change(now, cpis, PaymentStatus.CANCELLED, BY_RUN, note)
        journal(actor, now, PaymentPurpose.PREPAYMENT, "delete", {e.pk: {} for e in cpis})
        return outcomes


def early_release_request(*, actor: Actor, record: Record) -> PaymentInstruction:
    """Offer cash as collateral for the early release of securities-on-hold.

    It counts once the operator approves it and its CPI is paid.
    """
    with market_lock(actor, Right.PREPAY) as now:
        record = record.over(layouts.CASH.defaults)
        cpi, value = _checked_cpi(actor, now, record, PaymentPurpose.COLLATERAL, windows.PREPAYMENT)
        require_within_limit(actor, value)
        payments_create(now, [cpi], PaymentStatus.REQUESTED)
        journal(actor, now, cpi.purpose, "input", {cpi.number: record.values})
        return cpi


def standing_set(*, actor: Actor, record: Record) -> StandingPrepayment | StandingInstruction:
    """Set or end a standing instruction to prepay.

    Once in force it replaces any for the same markets and currency, from the next time that
    prepayments are issued. While it waits for a second user, the result is a `StandingInstruction`.
    """
    with market_lock(actor, Right.PREPAY) as now:
        record = record.over(layouts.STANDING.defaults)
        region = _checked_region(
            actor, now, record, PaymentPurpose.PREPAYMENT, STANDING_MAINTENANCE
        )
        key = {"participant": actor.participant, "region": region, "currency": record["currency"]}
        if record["percent"] and record["basis"] != Basis.NET:
            raise Refusal(Code.INVALID, _("Only the net basis adds a percentage."), field="percent")
        if record["basis"] == Basis.NONE and not standing_prepayments().filter(**key).exists():
            raise Refusal(Code.INVALID, _("You have none in that currency to end."), field="basis")
        terms = {name: record[name] for name in layouts.STANDING.fields}
        new = StandingInstruction(kind=StandingKind.PREPAYMENT, **terms)
        made: StandingPrepayment | StandingInstruction = standing_input(
            actor, now, new, record.values
        )
        return made


def _add_to_history(now: dt.datetime, new: StandingInstruction) -> StandingPrepayment:
    names = "number participant region currency basis percent by_transfer by authorised_by"
    return StandingPrepayment.objects.create(at=now, **{n: getattr(new, n) for n in names.split()})


HISTORY_WRITERS[StandingKind.PREPAYMENT] = _add_to_history


def keeping_set(*, actor: Actor, record: Record) -> StandingInstruction:
    """Tell HKSCC to keep your China Connect early-release collateral, or to return it again."""
    with market_lock(actor, Right.PREPAY) as now:
        calendars = market_calendars()
        market = next((each for each in Region.MAINLAND.markets if each in calendars), None)
        if not (market and Participant.objects.get(id=actor.participant).connect):
            raise Refusal(Code.NOT_AVAILABLE, _("You clear no China Connect trades."))
        record.refuse_if_closed(STANDING_MAINTENANCE.closure(now, calendars[market]))
        require_sound([record])
        new = StandingInstruction(kind=StandingKind.COLLATERAL, market=market, keep=record["keep"])
        standing_input(actor, now, new, record.values)
        return new


def standing_run(now: dt.datetime, region: Region) -> int:
    """Issue and count the standing instructions' CPIs, for what is due after netting."""
    if not (standing := _standing_in(region)):
        return 0
    due = due_positions(now.date()).filter(kind=Cause.CNS, market__in=region.markets)
    longs, shorts = (
        defaultdict(
            Decimal,
            {r[:2]: r[2] for r in due.values_list(side, "currency").annotate(Sum("open_amount"))},
        )
        for side in ("receiver", "deliverer")
    )
    paid = prepaid_since_payment_run(region)
    prepaid = {r[:2]: r[2] for r in paid.values_list("payer", "currency").annotate(Sum("amount"))}
    cpis = []
    for each in standing:
        key = each.participant, each.currency
        amount = standing_prepayment(longs[key], shorts[key], each.added)
        if (amount := amount - prepaid.get(key, 0)) > 0:
            terms = PaymentPurpose.PREPAYMENT, *key, amount
            cpis.append(_cpi(now, region, *terms, by_transfer=each.by_transfer))
    payments_create(now, cpis)
    return len(cpis)


@compiled
def _standing_in(region: Region) -> QuerySet[StandingPrepayment]:
    return standing_prepayments().filter(region=region).order_by("participant", "currency")


def _select(actor: Actor, now: dt.datetime, numbers: Sequence[str]) -> Selection[Prepayment]:
    def window_of(each: Prepayment) -> Window:
        return windows.of_prepayment(by_transfer=each.payment.by_transfer)

    return Selection(actor, now, Prepayment.objects.select_related("payment"), numbers, window_of)


def _checked_cpi(
    actor: Actor, now: dt.datetime, record: Record, purpose: PaymentPurpose, window: Window
) -> tuple[PaymentInstruction, Decimal | None]:
    """Check a record of cash to pay in, and return its unsaved CPI and its value in HKD."""
    region = _checked_region(actor, now, record, purpose, window)
    amount, currency = record["amount"], record["currency"]
    terms = purpose, actor.participant, currency, amount
    cpi = _cpi(now, region, *terms, by_transfer=bool(record.get("by_transfer")))
    if cpi.due_at < now:
        raise Refusal(Code.CLOSED, _("The money had to be in by {time:%H:%M}.", time=cpi.due_at))
    return cpi, in_hkd(amount, currency, rates_on(now.date()))


def _checked_region(
    actor: Actor, now: dt.datetime, record: Record, purpose: PaymentPurpose, window: Window
) -> Region:
    """Check that the firm may prepay now, fill in the record's currency, and return the region."""
    firm = Participant.objects.get(id=actor.participant)
    market = record.get("market") or Market.HKMK
    region, calendars = Region.of(market), market_calendars()
    if not firm.clears:
        message = _("Only a clearing participant has stock on hold under CNS.")
        raise Refusal(Code.NOT_AVAILABLE, message)
    if region is Region.MAINLAND and not (firm.connect and market in calendars):
        message = _("You clear no trades in {market}.", market=market)
        raise Refusal(Code.NOT_AVAILABLE, message, field="market")
    rules = RULES[region]
    taken = rules.released_for if purpose is PaymentPurpose.COLLATERAL else rules.prepaid_in
    record.values["currency"] = record.get("currency") or taken[0]
    if record["currency"] not in taken:
        message = _(
            "For {region}, give {currencies}.", region=region.label, currencies=either(taken)
        )
        record.refuse("currency", Code.INVALID, message)
    closure = window.closure(now, calendars[market])
    if window is windows.PREPAYMENT and purpose is PaymentPurpose.PREPAYMENT:
        closure = windows.chats_closure(now, calendars[market])
    record.refuse_if_closed(closure)
    require_sound([record])
    return region


def _cpi(
    now: dt.datetime,
    region: Region,
    purpose: PaymentPurpose,
    firm: str,
    currency: str,
    amount: Decimal,
    *,
    by_transfer: bool,
) -> PaymentInstruction:
    rules, parameters = RULES[region], market_parameters()
    account = rules.settlement
    due_at = rules.prepayment_due(parameters, now.date(), by_transfer=by_transfer)
    if purpose is PaymentPurpose.COLLATERAL:
        account, due_at = rules.collateral, rules.collateral_due(parameters, now.date())
    terms = {"due_at": due_at, "by_transfer": by_transfer}
    return cpi_from(firm, purpose, account, currency, amount, **terms)
