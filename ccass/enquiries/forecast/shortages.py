"""Find the stock that a delivery lacks: on its way, in another account, or to be borrowed."""

from collections import defaultdict

from ccass.accounts.selectors import account_kinds
from ccass.core.accounts import COLLATERAL_ACCOUNT, TSF_ACCOUNTS, AccountKind
from ccass.core.actors import Actor, Right
from ccass.core.forecast import Prospect
from ccass.core.language import _
from ccass.core.positions import Delivery
from ccass.core.words import CHANGEABLE, Cause, Payment, Purpose, Side
from ccass.enquiries.forecast.advice import Why
from ccass.enquiries.forecast.selectors import Forecast
from ccass.instructions.selectors import alleged_instructions, instructions

_BY_STI = {AccountKind.SSA, AccountKind.SPSA}


class Shortages:
    def __init__(self, actor: Actor, forecast: Forecast) -> None:
        self._actor, self._forecast = actor, forecast
        self._kinds = {key[1]: kind for key, kind in account_kinds([actor.participant]).items()}
        #: By stock, what each account has to spare.
        self._spare: dict[str, dict[int, int]] = defaultdict(dict)
        for (_firm, account, stock), quantity in forecast.spare.items():
            self._spare[stock][account] = quantity
        #: By stock, the first SI that would bring some if it matched: its own, and another's.
        self._awaited: dict[str, str] = {}
        self._offered: dict[str, str] = {}
        if actor.may(Right.SI_ENQUIRE):
            due = {"settlement_date__lte": forecast.at.date()}
            own = instructions(actor).filter(state__in=CHANGEABLE, type=Side.RECEIVE, **due)
            theirs = alleged_instructions(actor).filter(hidden=False, type=Side.DELIVER, **due)
            self._awaited = dict(own.order_by("-pk").values_list("stock", "pk"))
            self._offered = dict(theirs.order_by("-pk").values_list("stock", "pk"))

    def why(self, prospect: Prospect) -> Why:
        position = prospect.position
        cause = _("Account {account} lacks {quantity:,} of {stock} for its deliveries.").format(
            account=position.deliverer_account, quantity=prospect.lacking, stock=position.stock
        )
        why = Why(cause, rule="13.3.4")
        if not prospect.unsourced and (cure := self._under_way(position)):
            return why._replace(cure=cure)
        if source := self._source(position, prospect.lacking):
            return self._transfer(why, prospect, source)
        if not prospect.unsourced:
            return why._replace(cure=_("It can settle once your receipts of that stock do."))
        return self._unmatched(why, position) or self._from_outside(why, prospect)

    def _under_way(self, position: Delivery) -> str:
        if self._forecast.by_sti[position.source]:
            return _("An STI that would bring it is still waiting.")
        is_freed = self._forecast.by_tsf[position.source]
        return _("It is a TSF sale, so an STI run will de-earmark it.") if is_freed else ""

    def _source(self, position: Delivery, wanted: int) -> int | None:
        """One that has enough comes first; and then an ATI, which is at once, before an STI."""
        target, spare = position.deliverer_account, self._spare[position.stock]
        usable = [each for each in spare if self._may_move(each, target)]
        return min(
            usable, key=lambda n: (-min(spare[n], wanted), self._is_clients(n), n), default=None
        )

    def _may_move(self, source: int, target: int) -> bool:
        """Earmarked stock stays so, an SPSA's is its investor's, and no client lends another."""
        return not (
            source in {target, COLLATERAL_ACCOUNT}
            or (source in TSF_ACCOUNTS) != (target in TSF_ACCOUNTS)
            or self._kinds.get(source) == AccountKind.SPSA
            or (self._is_clients(source) and self._is_clients(target))
        )

    def _is_clients(self, account: int) -> bool:
        return self._kinds.get(account) in _BY_STI

    def _transfer(self, why: Why, prospect: Prospect, source: int) -> Why:
        target, stock = prospect.position.deliverer_account, prospect.position.stock
        quantity = min(self._spare[stock][source], prospect.lacking)
        kind, right = Cause.ATI, Right.ATI_INPUT
        cure = _("An ATI can bring {quantity:,} from account {source}.")
        if self._is_clients(source) or self._is_clients(target):
            kind, right = Cause.STI, Right.STI_INPUT
            cure = _("An STI can bring {quantity:,} from account {source}.")
        filled = {
            "from_account": source,
            "to_account": target,
            "stock": stock,
            "quantity": quantity,
        }
        why = why._replace(cure=cure.format(quantity=quantity, source=source))
        action = _("Input {cause}", cause=kind.label)
        return why.linked(self._actor, right, action, f"{kind}-input", **filled)

    def _unmatched(self, why: Why, position: Delivery) -> Why | None:
        if number := self._awaited.get(position.stock):
            cure = _("Your receipt {number} would bring some, once it has matched.", number=number)
            link = Right.SI_ENQUIRE, _("See the receipt"), "si", number
        elif number := self._offered.get(position.stock):
            cure = _("{number}, which is input against you, would bring some.", number=number)
            link = Right.SI_INPUT, _("Input the other side"), "si-answer", number
        else:
            return None
        return why._replace(cure=cure).linked(self._actor, *link)

    def _from_outside(self, why: Why, prospect: Prospect) -> Why:
        position = prospect.position
        is_earmarked = not self._spare[position.stock].keys().isdisjoint(TSF_ACCOUNTS)
        if is_earmarked and position.deliverer_account not in TSF_ACCOUNTS:
            cure = _(
                "Yours is earmarked. A TSF sale frees it on the due day; or request its release."
            )
            why = why._replace(cure=cure, rule="12A.5.6")
            action = _("Input Stock Release Request")
            return why.linked(self._actor, Right.RELEASE_INPUT, action, "release-input")
        cure = _("No other account can spare any. Borrow {quantity:,} by an SI.")
        if position.kind == Cause.CNS:
            cure = _("No other account can spare any. Borrow {quantity:,}, or it may be bought in.")
        loan = {"type": Side.RECEIVE, "payment": Payment.FOP, "purpose": Purpose.LOAN}
        terms = {"stock": position.stock, "account": position.deliverer_account}
        why = why._replace(cure=cure.format(quantity=prospect.unsourced))
        filled = {**loan, **terms, "quantity": prospect.unsourced}
        return why.linked(self._actor, Right.SI_INPUT, _("Input SI"), "si-input", **filled)
