"""Check that transfers agree with the ledgers."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from django.db.models import Sum

from ccass.books.accounts.models import HOLDING, Hold, Movement
from ccass.books.accounts.services import Move
from ccass.books.money.models import Posting
from ccass.core.accounts import HoldKind
from ccass.core.language import _
from ccass.core.words import TransferStatus
from ccass.features.transfers.kinds import KINDS
from ccass.features.transfers.models import Transfer, TransferVersion
from ccass.features.transfers.selectors import with_the_operator
from ccass.features.transfers.services.booking import moves_of
from ccass.foundation.db.scope import Scope
from ccass.foundation.db.sets import unlike


def transfers_booked(scope: Scope) -> Iterator[str]:
    ever = Transfer.objects.filter(status=TransferStatus.SETTLED)
    done = scope.newly(ever, TransferVersion, "transfer", status=TransferStatus.SETTLED)
    owed = Counter[Any](move for transfer in done.iterator() for move in moves_of(transfer))
    owed.update(
        done.exclude(amount=None).values_list("participant", "currency", "amount", "number")
    )
    booked = Counter[Any](scope.new(Movement).filter(cause__in=KINDS).values_list(*Move._fields))
    postings = scope.new(Posting).filter(cause__in=KINDS)
    booked.update(postings.values_list("payer", "currency", "amount", "number"))
    for number in sorted({row[-1] for row in (owed - booked) + (booked - owed)}):
        yield _("The ledger rows of {number} do not agree with it.", number=number)


def withdrawals_withheld(_scope: Scope) -> Iterator[str]:
    waiting = with_the_operator().filter(withheld=True)
    wanted = waiting.values_list("participant", "from_account", "stock").annotate(Sum("quantity"))
    held = Hold.objects.filter(kind=HoldKind.WITHHELD, quantity__gt=0)
    told = _("The shares that are withheld from {participant} do not agree with its withdrawals.")
    return unlike(wanted, held.values_list(*HOLDING, "quantity"), told, "participant")
