"""Build the steps that could cure a delivery. `cures` tries them to find out which work."""

import datetime as dt
from collections.abc import Iterator
from decimal import Decimal
from functools import cached_property, partial
from typing import Any

from ccass.books.accounts.selectors import stock_accounts
from ccass.books.market.models import Security
from ccass.books.market.selectors import priced_securities
from ccass.books.participants.authorisable import NEEDS_SECOND_USER
from ccass.books.participants.models import Participant
from ccass.books.participants.selectors import tsf_bar
from ccass.channels.enquiries.forecast.advice import Step, address, own_number
from ccass.channels.enquiries.forecast.pending import prepayment_step
from ccass.core import stis, windows
from ccass.core.accounts import CLEARING_ACCOUNT, COLLATERAL_ACCOUNT, TSF_ACCOUNTS, AccountKind
from ccass.core.actors import Actor, Right
from ccass.core.amounts import in_hkd, market_value
from ccass.core.calendar import DAY, HONG_KONG
from ccass.core.checks import Check
from ccass.core.deadlines import closing
from ccass.core.events import SlotKey
from ccass.core.language import _
from ccass.core.limits import is_within_limit, value_for_limits
from ccass.core.payments import Instrument, PaymentPurpose
from ccass.core.phrases import sentences
from ccass.core.positions import UNSTORED, Delivery
from ccass.core.projection import settling
from ccass.core.projection.books import Books, Item, Payment, Source, Transfer, Unmatched
from ccass.core.projection.state import State
from ccass.core.regions import rules_of
from ccass.core.windows import Window
from ccass.core.words import UNINSTRUCTED, Cause, Currency, Market, Purpose, Side
from ccass.core.words import Payment as Paying
from ccass.features.banking.listings import PENDING_PREPAYMENTS
from ccass.features.banking.models import Prepayment
from ccass.features.banking.services.fees import transfer_fee_notice
from ccass.features.banking.windows import of_prepayment
from ccass.features.instructions.models import Instruction
from ccass.features.instructions.selectors import barred_firms, unanswered_numbers
from ccass.features.tsf.windows import STOCK_RELEASE

#: These kinds of account always hold clients' stock. A firm can flag any other as holding it.
_OF_CLIENTS = {AccountKind.SSA, AccountKind.SPSA, AccountKind.TSF_SEGREGATED}
_BY_STI = {AccountKind.SSA, AccountKind.SPSA}
_NEEDS_A_CHECKER = _("That is over your limit, so another user must then authorise it.")


class CureSteps:
    """Build one user's possible steps, with no further query for each delivery."""

    def __init__(self, actor: Actor, books: Books) -> None:
        self._actor, self._books, self._firm = actor, books, books.firm
        self._accounts = {each.number: each for each in stock_accounts(actor).filter(closed=False)}

    def release(self, position: Delivery) -> Step:
        own_hold = "deliverer_hold" if position.deliverer == self._firm else "receiver_hold"
        bar = self._why_barred(Right.SI_HOLD, windows.SI_MAINTENANCE, position)
        return Step(
            _("Release your hold."),
            partial(_clear_flag, position.number, own_hold),
            _("Release"),
            address("si-holdable", number=own_number(self._firm, position)),
            bar or self._over_limit(self._value(position)),
        )

    def waive_di(self, position: Delivery) -> Step:
        return Step(
            _("Require no DI, so that a batch run takes it."),
            partial(_clear_flag, position.number, "di_required"),
            _("Require no DI"),
            self._di_screen(position),
            self._why_barred(Right.DI_INPUT, windows.SI_MAINTENANCE, position),
        )

    def di(self, position: Delivery) -> Step | None:
        """Offer a DI for the position, or return None if no user could input one now."""
        now, calendars = self._books.now, self._books.rules.calendars
        is_shut = windows.DI.closure(now, calendars[position.market]) or (
            position.is_rdp and windows.CHATS.closure(now, calendars[Market.HKMK])
        )
        if is_shut or position.due > now.date() or position.deliverer_account in TSF_ACCOUNTS:
            return None
        cut_off = self._books.rules.parameters.moment(SlotKey.CPI_CUT_OFF, now.date())
        return Step(
            _("Input a DI now, to be paid by {time:%H:%M}.", time=cut_off)
            if position.is_rdp
            else _("Input a DI."),
            partial(settling.deliver_at_once, number=position.number),
            _("Input DI"),
            self._di_screen(position),
            self._why_barred(Right.DI_INPUT, windows.DI, position),
        )

    def may_take_from(self, source: int, target: int) -> bool:
        """Say whether a cure may move stock from account `source` to account `target`.

        It never takes clients' stock or collateral, and puts only earmarked stock into a TSF
        account.
        """
        account = self._accounts.get(source)
        return not (
            account is None
            or account.kind in _OF_CLIENTS
            or account.holds_clients_stock
            or source in {target, COLLATERAL_ACCOUNT}
            or (target in TSF_ACCOUNTS and source not in TSF_ACCOUNTS)
        )

    def move(self, position: Delivery, source: int, quantity: int) -> Step | None:
        """Offer an ATI, an STI or a Stock Release Request that brings stock from account `source`.

        Return None if none of the three is allowed.
        """
        target, security = position.deliverer_account, self._securities[position.stock]
        is_by_sti = target in self._accounts and self._accounts[target].kind in _BY_STI
        if security.suspended or (source in TSF_ACCOUNTS and is_by_sti):
            return None
        ends = {"from_account": source, "to_account": target}
        fields = {**ends, "stock": position.stock, "quantity": quantity}
        transfer = Transfer(
            f"{UNSTORED}{source}",
            position.market,
            (self._firm, source, position.stock),
            quantity,
            position.source,
            quantity,
            self._books.now.date(),
        )
        value = self._value(position._replace(quantity=quantity, amount=Decimal()))
        if source in TSF_ACCOUNTS and target not in TSF_ACCOUNTS:
            return self._stock_release(position, transfer, fields)
        kind, right = Cause.ATI, Right.ATI_INPUT
        terms = {"quantity": quantity, "source": source}
        text = _("An ATI can bring {quantity:,} from account {source}.", **terms)
        if is_by_sti:
            kind, right = Cause.STI, Right.STI_INPUT
            text = _("An STI can bring {quantity:,} from account {source}.", **terms)
        waits = is_by_sti and not stis.goes_at_once(
            self._books.now,
            self._books.rules.calendars[position.market],
            self._books.rules.parameters,
            from_spsa=False,
            to_spsa=self._accounts[target].kind == AccountKind.SPSA,
        )
        return Step(
            sentences(text, self._checker(value)),
            partial(_queue if waits else settling.transfer_at_once, each=transfer),
            _("Input {cause}", cause=kind.label),
            address(f"{kind}-input", **fields),
            self._why_barred(right, windows.TRANSFERS, position),
            source,
            quantity,
        )

    def delete_transfer(self, position: Delivery, number: str) -> Step:
        return Step(
            _("Delete {number}, so that the stock stays.", number=number),
            partial(_drop_transfer, number),
            _("Delete"),
            address("transfers-open", number=number),
            self._why_barred(Right.TRANSFER_DELETE, windows.TRANSFERS, position),
            number,
        )

    def prepay(self, position: Delivery, currency: str, amount: Decimal) -> Step | None:
        """Offer a prepayment: by CHATS if that is open, and otherwise by transfer.

        Return None if the position is due, and both have closed for the day.
        """
        now, known, rules = self._books.now, self._books.rules, rules_of(position.market)
        calendar, account = known.calendars[position.market], (rules.settlement, currency)
        by_chats, other = (of_prepayment(by_transfer=each) for each in (False, True))
        closes = closing(now, other, calendar)
        if position.due <= now.date() and (closes is None or closes.date() > now.date()):
            return None
        for each in self._pending_prepayments:
            if (each.payment.sub_account, each.payment.currency) == account:
                step = prepayment_step(self._actor, self._books, each)
                if step.size >= amount and not step.bar:
                    return step
        by_transfer = bool(by_chats.closure(now, calendar)) and not other.closure(now, calendar)
        cpi = Payment(
            *(Instrument.CPI, PaymentPurpose.PREPAYMENT, account),
            {Item(Source.PREPAYMENT, currency): -amount},
            rules.prepayment_due(known.parameters, now.date(), by_transfer=by_transfer),
            by_transfer=by_transfer,
        )
        terms: dict[str, object] = {"amount": amount, "currency": currency}
        text = _("Prepay {currency} {amount:,.2f} to free it.", **terms)
        if by_transfer:
            text = _("Prepay {currency} {amount:,.2f} by transfer to free it.", **terms)
            text = sentences(text, transfer_fee_notice(known.parameters))
            terms["by_transfer"] = "Y"
        value = in_hkd(amount, currency, known.values.rates)
        bar = self._why_barred(Right.PREPAY, of_prepayment(by_transfer=by_transfer), position)
        if known.parameters.applies(Check.PREPAYMENT_CHECKER):
            text = sentences(text, self._checker(value))
        else:
            bar = bar or self._over_limit(value)
        return Step(
            text,
            lambda state: state.cpi_issue(cpi),
            _("Prepay"),
            address("prepay", **terms, market=position.market),
            bar,
            currency,
            amount,
        )

    def answers(self, position: Delivery, day: dt.date) -> Iterator[Step]:
        """Offer to answer each SI by which another firm would deliver the stock."""
        is_usable = position.deliverer_account not in TSF_ACCOUNTS
        for si in self._offers if is_usable and not self._is_suspended(position) else ():
            if si.stock_id == position.stock and si.settlement_date <= day:
                yield self._answer(position, si)

    def borrow(self, position: Delivery, quantity: int, day: dt.date) -> Step | None:
        if self._is_suspended(position) or position.deliverer_account in TSF_ACCOUNTS:
            return None
        if self._firm in self._barred:
            return None
        loan = _receipt(position, "loan", quantity, day)
        terms = {"type": Side.RECEIVE, "payment": Paying.FOP, "purpose": Purpose.LOAN}
        where = {"stock": position.stock, "account": position.deliverer_account}
        return self._receiving(
            _("Borrow {quantity:,} by an SI, which a lender must match.", quantity=quantity),
            loan,
            _("Input SI"),
            address("si-input", **terms, **where, quantity=quantity, settlement_date=day),
        )

    def _answer(self, position: Delivery, si: Instruction) -> Step:
        receipt = _receipt(position, si.number, si.quantity, si.settlement_date)
        terms = {"number": si.number, "firm": si.participant_id, "quantity": si.quantity}
        text = _("{firm} offers {quantity:,} by {number}.", **terms)
        if si.payment != Paying.FOP and si.amount:
            receipt = receipt._replace(payment=si.payment, currency=si.currency, amount=si.amount)
            terms.update(currency=si.currency, amount=si.amount)
            text = _(
                "{firm} offers {quantity:,} by {number}, for {currency} {amount:,.2f}.", **terms
            )
        url = address("si-answer", si.number, account=position.deliverer_account)
        input_on = si.input_at.astimezone(HONG_KONG).date()
        return self._receiving(text, receipt, _("Input the other side"), url, input_on)

    def _receiving(
        self, text: str, receipt: Delivery, action: str, url: str, input_on: dt.date | None = None
    ) -> Step:
        """Offer an SI to receive. It lasts only as long as the other side, input on `input_on`."""
        return Step(
            sentences(text, self._checker(self._value(receipt))),
            lambda state: state.unmatched.append(Unmatched(receipt, input_on or state.now.date())),
            action,
            url,
            self._why_barred(Right.SI_INPUT, windows.SI_MAINTENANCE, receipt),
            receipt.number,
        )

    def _stock_release(
        self, position: Delivery, transfer: Transfer, fields: dict[str, object]
    ) -> Step | None:
        if position.stock not in self._releasable:
            return None
        text = _(
            "A Stock Release Request can free {quantity:,} that are earmarked. "
            "You then pay their value in RMB, and get HKD, two settlement days later.",
            quantity=transfer.quantity,
        )
        limited = _("If that is over your limit, another user must then authorise it.")
        checker = "" if self._actor.limit is None else limited
        if self._books.rules.parameters.applies(Check.RELEASE_CHECKER):
            checker = NEEDS_SECOND_USER
        return Step(
            sentences(text, checker),
            partial(settling.transfer_at_once, each=transfer),
            _("Input Stock Release Request"),
            address("release-input", **fields),
            self._why_barred(Right.RELEASE_INPUT, STOCK_RELEASE, position),
            transfer.source[1],
            transfer.quantity,
        )

    def _di_screen(self, position: Delivery) -> str:
        screen = "shorts" if position.kind in UNINSTRUCTED else "si-deliverable"
        return address(screen, number=own_number(self._firm, position))

    def _why_barred(self, right: Right, window: Window, position: Delivery) -> str:
        if closure := window.closure(self._books.now, self._books.rules.calendars[position.market]):
            return sentences(_("A cure must wait."), closure)
        if not self._actor.may(right):
            return _('The cure needs the right "{right}". Ask a colleague.', right=right.label)
        return ""

    def _checker(self, value: Decimal | None) -> str:
        return "" if is_within_limit(self._actor, value) else _NEEDS_A_CHECKER

    def _over_limit(self, value: Decimal | None) -> str:
        is_within = is_within_limit(self._actor, value)
        return "" if is_within else _("The cure is over your limit. Ask a colleague.")

    def _value(self, position: Delivery) -> Decimal | None:
        values = self._books.rules.values
        price, quoted_in = values.prices.get(position.stock, (None, Currency.HKD))
        worth = in_hkd(market_value(position.quantity, price), quoted_in, values.rates)
        money = in_hkd(position.amount, position.currency, values.rates)
        return value_for_limits(worth, money if position.amount else position.amount)

    def _is_suspended(self, position: Delivery) -> bool:
        return self._securities[position.stock].suspended

    @cached_property
    def _securities(self) -> dict[str, Security]:
        stocks = {each.stock for each in self._books.business.values()}
        return {each.code: each for each in Security.objects.filter(code__among=stocks)}

    @cached_property
    def _barred(self) -> set[str]:
        return barred_firms(self._books.rules.parameters)

    @cached_property
    def _pending_prepayments(self) -> list[Prepayment]:
        return list(PENDING_PREPAYMENTS.select(self._actor, self._books.now.date()).order_by("pk"))

    @cached_property
    def _offers(self) -> list[Instruction]:
        if not self._actor.may(Right.SI_ENQUIRE) or self._firm in self._barred:
            return []
        offers = Instruction.objects.filter(
            pk__among=unanswered_numbers(self._actor),
            hidden=False,
            type=Side.DELIVER,
            settlement_date__gte=self._books.rules.parameters.earliest_si_date(
                self._books.now.date()
            ),
            participant__suspended=False,
        )
        return list(offers.exclude(participant__in=self._barred).order_by("amount", "pk"))

    @cached_property
    def _releasable(self) -> set[str]:
        if tsf_bar(Participant.objects.get(pk=self._firm), self._books.rules.parameters):
            return set()
        supported = priced_securities(self._books.now.date() - DAY).filter(
            tsf=True, suspended=False, price__isnull=False
        )
        return set(supported.values_list("domain_code", flat=True))


def _clear_flag(number: str, flag: str, state: State) -> None:
    changes: dict[str, Any] = {flag: False}
    state.positions[number] = state.positions[number]._replace(**changes)


def _queue(state: State, each: Transfer) -> None:
    state.transfers.append(each)


def _drop_transfer(number: str, state: State) -> None:
    state.transfers = [each for each in state.transfers if each.number != number]


def _receipt(delivery: Delivery, name: str, quantity: int, day: dt.date) -> Delivery:
    """Make up a free receipt into the account from which `delivery` is to be made."""
    return Delivery(
        number=f"{UNSTORED}{name}",
        stock=delivery.stock,
        market=delivery.market,
        deliverer="",
        deliverer_account=CLEARING_ACCOUNT,
        receiver=delivery.deliverer,
        receiver_account=delivery.deliverer_account,
        quantity=quantity,
        payment=Paying.FOP,
        currency=delivery.currency,
        amount=Decimal(),
        due=day,
        deliverer_hold=False,
        receiver_hold=False,
        di_required=False,
    )
