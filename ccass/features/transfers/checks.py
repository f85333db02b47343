"""Check the input of a transfer (2.3.4, 7.13A). Each check notes its faults on the record."""

import datetime as dt
from collections.abc import Sequence

from ccass.books.accounts.selectors import account_kinds
from ccass.books.accounts.services import check_account
from ccass.books.market.models import ParallelTrading
from ccass.books.market.selectors import counters, market_calendars, market_parameters
from ccass.books.market.services.securities import find_counter, instruct_in
from ccass.core.accounts import CLEARING_ACCOUNT, TSF_ACCOUNTS, AccountKind
from ccass.core.actors import Actor
from ccass.core.amounts import MAX_QUANTITY
from ccass.core.checks import Check
from ccass.core.free import blank_zero_amount
from ccass.core.language import _
from ccass.core.records import Record
from ccass.core.refusals import Code
from ccass.core.words import Cause, Market, Payment
from ccass.features.transfers import kinds
from ccass.features.transfers.kinds import Kind
from ccass.features.transfers.registering import LastRegistration

_BY_STI = {AccountKind.SSA, AccountKind.SPSA}
#: The kind of account that each mass transfer goes to, and the refusal of any other.
_MASS_TARGETS = {
    Cause.ATI: (
        AccountKind.SEGREGATED,
        _("A Mass ATI goes only to a Stock Segregated Account, from 2 to 16."),
    ),
    Cause.STI: (AccountKind.SSA, _("A Mass STI goes only to an SSA with Statement Service.")),
}
_FRACTION = _(
    "At {new:,} for every {old:,}, that gives a fraction of a share. Change the quantity."
)
_TOO_MANY = _("At {new:,} for every {old:,}, that gives too many shares. Change the quantity.")


class Checker:
    """Loads the references of any number of transfers once, then checks and completes each."""

    def __init__(
        self, actor: Actor, now: dt.datetime, kind: Kind, records: Sequence[Record]
    ) -> None:
        self._kind, self._today = kind, now.date()
        self._parameters = market_parameters()
        window = actor.window or kind.window
        self._closures = {m: window.closure(now, c) for m, c in market_calendars().items()}
        self._accounts = {
            n: each for (_firm, n), each in account_kinds([actor.participant]).items()
        }
        self._counters = counters(r.get(name) for r in records for name in ("stock", "new_stock"))
        self._last_registration = LastRegistration(now)
        self._parallel = {}
        for each in ParallelTrading.objects.all() if kind is kinds.CONVERSION else ():
            old, new = each.old_stock_id, each.new_stock_id
            self._parallel[old, new] = each, each.old_shares, each.new_shares
            self._parallel[new, old] = each, each.new_shares, each.old_shares

    def check(self, record: Record) -> None:
        self._check_stock(record, "stock")
        record.refuse_if_closed(
            self._closures[record.get("market") or Market.HKMK]
            or self._last_registration.closure(self._kind.cause, record.get("stock"))
        )
        self.check_accounts(record)
        if self._kind is kinds.STI:
            self._check_money(record)
        if self._kind is kinds.CONVERSION:
            self._check_stock(record, "new_stock")
            if not record.is_faulty("stock", "new_stock", "quantity"):
                self._check_conversion(record)

    def check_accounts(self, record: Record) -> None:
        if "account" in self._kind.layout.fields:
            account = record.get("account")
            check_account(record, "account", self._accounts.get(account))
            record.values["from_account"] = None if self._kind is kinds.DEPOSIT else account
            record.values["to_account"] = None if self._kind is kinds.WITHDRAWAL else account
            return
        ends = {n: self._accounts.get(record.get(n)) for n in ("from_account", "to_account")}
        for name, kind in ends.items():
            check_account(record, name, kind, tsf=self._kind is kinds.ATI)
            if self._kind is kinds.ATI and kind in _BY_STI:
                message = _(
                    "Account {account} is an SSA or an SPSA. Use an STI.", account=record[name]
                )
                record.refuse(name, Code.ACCOUNT_NOT_ALLOWED, message)
        if record.is_faulty(*ends):
            return
        if record["from_account"] == record["to_account"]:
            record.refuse("to_account", Code.INVALID, _("That is the same account. Name another."))
        elif record["from_account"] in TSF_ACCOUNTS and record["to_account"] not in TSF_ACCOUNTS:
            message = _("That stock is earmarked. Sell it through the TSF, or request its release.")
            record.refuse("to_account", Code.ACCOUNT_NOT_ALLOWED, message)
        elif self._kind is kinds.STI and _BY_STI.isdisjoint(ends.values()):
            message = _("Neither account is an SSA or an SPSA. Use an ATI.")
            record.refuse("to_account", Code.ACCOUNT_NOT_ALLOWED, message)

    def check_mass(self, record: Record) -> None:
        """Check the accounts of a Mass ATI or a Mass STI."""
        if self._parameters.applies(Check.MASS_TRANSFER_ACCOUNTS):
            if record.get("from_account") not in {None, CLEARING_ACCOUNT}:
                message = _(
                    "A mass transfer goes only from account 1. Move another account's stock by "
                    "ATIs or STIs, which you can upload."
                )
                record.refuse("from_account", Code.ACCOUNT_NOT_ALLOWED, message)
            wanted, message = _MASS_TARGETS[self._kind.cause]
            if self._accounts.get(record.get("to_account"), wanted) != wanted:
                record.refuse("to_account", Code.ACCOUNT_NOT_ALLOWED, message)
            if record.is_faulty("from_account", "to_account"):
                return
        self.check_accounts(record)

    def _check_stock(self, record: Record, field: str) -> None:
        if not (counter := find_counter(record, self._counters, field)):
            return
        instruct_in(record, field, counter)
        is_physical = self._kind in (kinds.DEPOSIT, kinds.WITHDRAWAL)
        is_secondary = counter.code != counter.domain_code_id
        if is_physical and is_secondary and self._parameters.applies(Check.PRIMARY_COUNTER_ONLY):
            message = _(
                "{code} is a secondary counter. Deposit or withdraw its shares under {domain}.",
                code=counter.code,
                domain=counter.domain_code_id,
            )
            record.refuse(field, Code.NOT_AVAILABLE, message)

    def _check_money(self, record: Record) -> None:
        blank_zero_amount(record)
        payment, amount = record.get("payment"), record.get("amount")
        source = self._accounts.get(record.get("from_account"), AccountKind.SSA)
        if payment == Payment.RDP:
            record.refuse("payment", Code.INVALID, _("An STI is DVP or FOP."))
        elif payment == Payment.DVP and source != AccountKind.SSA:
            message = _("Only an STI out of an SSA can be DVP. Use FOP.")
            record.refuse("payment", Code.INVALID, message)
        elif payment == Payment.DVP and not amount and not record.is_faulty("amount"):
            record.refuse("amount", Code.REQUIRED, _("Money value is required for DVP."))
        elif payment == Payment.FOP and amount:
            message = _("FOP has no money value. Clear it, or use DVP.")
            record.refuse("amount", Code.INVALID, message)

    def _check_conversion(self, record: Record) -> None:
        pair = record["stock"], record["new_stock"]
        if pair not in self._parallel:
            message = _("{old} and {new} are not in parallel trading.", old=pair[0], new=pair[1])
            record.refuse("new_stock", Code.NOT_AVAILABLE, message)
            return
        period, given, got = self._parallel[pair]
        quantity, left_over = divmod(record["quantity"] * got, given)
        if not period.first_day <= self._today <= period.last_day:
            message = _(
                "These convert from {first_day} to {last_day}.",
                first_day=period.first_day,
                last_day=period.last_day,
            )
            record.refuse("new_stock", Code.DATE_OUT_OF_RANGE, message)
        elif left_over or quantity > MAX_QUANTITY:
            message = _FRACTION if left_over else _TOO_MANY
            record.refuse("quantity", Code.INVALID, message.format(new=got, old=given))
        record.values["new_quantity"] = quantity
