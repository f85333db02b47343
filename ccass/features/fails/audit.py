"""Check that loans agree with the stock ledger."""

from collections.abc import Iterable, Iterator

from ccass.books.accounts.models import Movement
from ccass.books.settlement.models import Loan
from ccass.core.accounts import DEPOSITORY
from ccass.core.language import _
from ccass.core.words import Cause
from ccass.foundation.db.scope import Entry, Scope


def loans_booked(scope: Scope) -> Iterator[str]:
    for number in sorted({key[0] for key in scope.unbalanced("loans", _outstanding, _moved)}):
        yield _("The stock movements of loan {number} do not agree with it.", number=number)


def _outstanding() -> Iterable[Entry]:
    loans = Loan.objects.exclude(outstanding=0)
    return loans.values_list("number", "stock", "lender", "outstanding")


def _moved(scope: Scope) -> Iterator[Entry]:
    names = ("number", "stock", "from_participant", "to_participant", "quantity")
    moves = scope.new(Movement).filter(cause=Cause.LOAN)
    for number, stock, source, target, n in moves.values_list(*names):
        yield (number, stock, source, n) if target == DEPOSITORY else (number, stock, target, -n)
