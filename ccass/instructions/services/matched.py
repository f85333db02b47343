"""What can be done to an SI or ISI after matching (12.1.5, 12.1.6, 13.2)."""

from collections.abc import Sequence

from ccass.accounts.selectors import account_kinds
from ccass.accounts.services import unusable
from ccass.core.actors import Actor, Right
from ccass.core.batch import Delivery
from ccass.core.limits import require_within_limit
from ccass.core.refusals import Code, Refusal, accepted
from ccass.core.windows import DI
from ccass.core.words import UNSETTLED, Action, Side, Status
from ccass.instructions.models import Instruction
from ccass.instructions.services.acting import Outcomes, each_own, require_status
from ccass.instructions.services.history import record_act, record_for_twins, record_step
from ccass.market.services.lock import market_lock
from ccass.participants.authorisable import BY_COUNTERPARTY
from ccass.settlement.services.positions import positions_cancel, positions_change, positions_hold
from ccass.settlement.services.settling import settle_at_once


def si_hold(*, actor: Actor, numbers: Sequence[str]) -> Outcomes:
    """Put your own hold on matched instructions."""
    return _set_hold(actor, numbers, hold=True)


def si_release(*, actor: Actor, numbers: Sequence[str]) -> Outcomes:
    """Lift your own hold. The counterparty's, if it has one, stays."""
    return _set_hold(actor, numbers, hold=False)


def di_require(*, actor: Actor, numbers: Sequence[str]) -> Outcomes:
    """Keep matched deliveries out of the batch runs."""
    return _set_di_flag(actor, numbers, required=True)


def di_waive(*, actor: Actor, numbers: Sequence[str]) -> Outcomes:
    """Return matched deliveries to the batch runs."""
    return _set_di_flag(actor, numbers, required=False)


def si_revoke(*, actor: Actor, numbers: Sequence[str]) -> Outcomes:
    """Cancel matched instructions. The other side's SI is unmatched again; its ISI is revoked."""
    with market_lock(actor, Right.SI_REVOKE) as now:
        outcomes = each_own(
            actor, now, numbers, lambda si: require_status(si, UNSETTLED, "revoked")
        )
        done = accepted(outcomes)
        positions = _positions(done)
        positions_cancel(now, positions, Action.REVOKE, actor.participant)
        record_act(actor, now, done, Action.REVOKE, state=Status.REVOKED, position=None)
        record_for_twins(now, done, Action.REVOKE, state=Status.REVOKED, position=None)
        theirs = Instruction.objects.filter(
            participant__among={si.counterparty_id for si in done}, position__among=positions
        )
        others = list(theirs.values_list("pk", flat=True))
        record_step(
            now, others, Action.REVOKE, BY_COUNTERPARTY, state=Status.UNMATCHED, position=None
        )
        return outcomes


def di_input(*, actor: Actor, numbers: Sequence[str], account: int | None = None) -> Outcomes:
    """Settle deliveries at once, in the order given, from their own accounts or from `account`."""
    with market_lock(actor, Right.DI_INPUT) as now:
        kinds = account_kinds([actor.participant])
        deliveries: dict[str, Delivery] = {}

        def check(si: Instruction) -> None:
            require_status(si, UNSETTLED, "delivered")
            _require_deliverer(si)
            assert si.position  # noqa: S101 - it is matched
            delivery = Delivery(*map(si.position.serializable_value, Delivery._fields))
            if delivery.due > now.date():
                raise Refusal(Code.NOT_DUE, f"{si.number} is not due until {delivery.due}.")
            if delivery.deliverer_hold or delivery.receiver_hold:
                whose = "Release it first." if si.hold else f"{delivery.receiver} must release it."
                raise Refusal(Code.ON_HOLD, f"{si.number} is on hold. {whose}")
            source = account or delivery.deliverer_account
            if why := unusable(source, kinds.get((actor.participant, source))):
                raise Refusal(Code.ACCOUNT_NOT_ALLOWED, why, field="account")
            if source != delivery.deliverer_account:
                require_within_limit(actor, si.value)  # No checker has seen this account.
            deliveries[si.number] = delivery._replace(deliverer_account=source)

        outcomes = each_own(actor, now, numbers, check, DI)
        settled = settle_at_once(now, list(deliveries.values()), Action.DI, actor.participant)
        for at, si in enumerate(outcomes):
            if isinstance(si, Instruction) and si.position_id not in settled:
                short = f"Account {deliveries[si.number].deliverer_account} has less than"
                message = f"{short} {si.quantity:,} of {si.stock_id} free. Name another, or wait."
                outcomes[at] = Refusal(Code.INSUFFICIENT_STOCK, message)
        record_act(actor, now, accepted(outcomes), Action.DI)
        return outcomes


def _set_hold(actor: Actor, numbers: Sequence[str], *, hold: bool) -> Outcomes:
    def check(si: Instruction) -> None:
        require_status(si, UNSETTLED, "held" if hold else "released")
        if si.hold == hold:
            message = f"You {'already have a' if hold else 'have no'} hold on {si.number}."
            raise Refusal(Code.WRONG_STATUS, message)
        require_within_limit(actor, si.value)

    with market_lock(actor, Right.SI_HOLD) as now:
        outcomes = each_own(actor, now, numbers, check)
        done = accepted(outcomes)
        positions_hold(now, _positions(done), actor.participant, hold=hold)
        record_act(actor, now, done, Action.HOLD if hold else Action.RELEASE, hold=hold)
        return outcomes


def _set_di_flag(actor: Actor, numbers: Sequence[str], *, required: bool) -> Outcomes:
    def check(si: Instruction) -> None:
        require_status(si, UNSETTLED, "changed so")
        _require_deliverer(si)
        if si.di_required == required:
            message = f"{si.number} already needs {'a' if required else 'no'} DI."
            raise Refusal(Code.WRONG_STATUS, message)

    with market_lock(actor, Right.DI_INPUT) as now:
        outcomes = each_own(actor, now, numbers, check)
        done, action = accepted(outcomes), Action.REQUIRE_DI if required else Action.WAIVE_DI
        by = actor.participant
        positions_change(now, _positions(done), action, by, di_required=required, reason="")
        record_act(actor, now, done, action, di_required=required)
        return outcomes


def _require_deliverer(si: Instruction) -> None:
    if si.type != Side.DELIVER:
        raise Refusal(Code.INVALID, f"{si.number} is a receipt. Only the deliverer can do this.")


def _positions(instructions: Sequence[Instruction]) -> list[str]:
    return [si.position_id for si in instructions if si.position_id]
