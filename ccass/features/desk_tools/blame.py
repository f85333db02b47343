"""Say what stops a delivery, and whose doing that is. Each reason is the last run's own."""

from collections import Counter
from collections.abc import Callable, Sequence

from ccass.books.settlement.models import PositionState
from ccass.core.language import _, listed
from ccass.core.phrases import sentences
from ccass.core.words import AWAITING_PAYMENT, Cause, Reason, Side, Status
from ccass.features.desk_tools.outstanding import Outstanding
from ccass.features.desk_tools.words import Whose
from ccass.features.instructions.layouts import Term
from ccass.features.instructions.models import InstructionDetails

Verdict = tuple[str, str]
_NOTHING_STOPS_IT = "", ""
#: An SI that differs in both of these is not the other side of the deal.
_OF_ANOTHER_DEAL = {Term.STOCK.value, Term.QUANTITY.value}


def of_instruction(si: InstructionDetails) -> Verdict:
    """Judge an SI or an ISI that has not matched."""
    firm = si.counterparty_id
    if si.state == Status.PENDING:
        return Whose.YOURS, _("Nobody has authorised it.")
    if si.state == Status.UNAFFIRMED and si.input_by:
        return Whose.COUNTERPARTY, _("{firm} has not affirmed it.", firm=firm)
    if si.state == Status.UNAFFIRMED:
        return Whose.YOURS, _("You have not affirmed it.")
    # The run compared it with the counterparty's nearest SI, which may be for any deal at all.
    if si.mismatch == Reason.FIELDS_DIFFER and not _OF_ANOTHER_DEAL.issubset(si.differs.split()):
        terms = listed(Term(each).label for each in si.differs.split())
        return Whose.UNCLEAR, _("The SI of {firm} differs in: {terms}.", firm=firm, terms=terms)
    if si.mismatch:
        return Whose.COUNTERPARTY, _("{firm} has input no SI for it.", firm=firm)
    return _NOTHING_STOPS_IT


def of_position(state: PositionState, kind: str, side: str, firm: str) -> Verdict:
    """Judge a position with the counterparty `firm`, from the side of the other party."""
    delivers = side == Side.DELIVER
    holds = state.deliverer_hold, state.receiver_hold
    own_hold, their_hold = holds if delivers else reversed(holds)
    if own_hold:
        return Whose.YOURS, _("You have put it on hold.")
    if their_hold:
        return Whose.COUNTERPARTY, _("{firm} has put it on hold.", firm=firm)
    if state.reason == Reason.UNPAID or state.status in AWAITING_PAYMENT:
        return Whose.BANK, _("The receiver's bank has not paid.")
    if state.reason == Reason.ACCOUNT_MISMATCH:
        return Whose.UNCLEAR, _("Only one side names a TSF account.")
    if not (state.reason or state.di_required):
        return _NOTHING_STOPS_IT
    if not delivers and kind == Cause.CNS:
        return Whose.COUNTERPARTY, _("HKSCC's shorts have not delivered it enough stock.")
    if not delivers:
        return Whose.COUNTERPARTY, _("{firm} has not delivered.", firm=firm)
    if state.di_required or state.reason == Reason.DI_REQUIRED:
        return Whose.YOURS, _("It waits for your DI.")
    if state.reason == Reason.STOCK_ON_HOLD:
        return Whose.YOURS, _("Your stock is on hold until it is paid for.")
    return Whose.YOURS, _("Account {account} lacks the stock.", account=state.deliverer_account)


def along_chains(
    due: Sequence[Outstanding], held: Callable[[tuple[int, str]], int]
) -> list[Outstanding]:
    """Excuse each short delivery that would have had its stock, had others delivered to the firm.

    `held` gives the balance of a holding. The oldest delivery has the first claim on its stock.
    """
    owed: dict[tuple[int, str], list[Outstanding]] = {}
    for each in due:
        if each.side == Side.RECEIVE and each.whose not in {"", Whose.YOURS}:
            owed.setdefault(each.holding, []).append(each)
    claimed, judged = Counter[tuple[int, str]](), []
    for each in sorted(due, key=lambda each: (each.due, each.number)):
        receipts = owed.get(each.holding, ()) if each.is_short else ()
        needed = claimed[each.holding] + each.quantity
        if receipts and needed <= held(each.holding) + sum(r.quantity for r in receipts):
            claimed[each.holding] = needed
            numbers = listed(r.number for r in receipts)
            why = sentences(each.why, _("It waits for {numbers}.", numbers=numbers))
            is_clear = all(r.whose != Whose.UNCLEAR for r in receipts)
            judged.append(each.blamed(Whose.SUPPLIER if is_clear else Whose.UNCLEAR, why))
        else:
            judged.append(each)
    return judged
