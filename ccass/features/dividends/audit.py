"""Check that entitlements agree with the money ledger."""

from collections.abc import Iterable, Iterator

from ccass.books.money.models import Posting
from ccass.core.language import _
from ccass.core.words import Cause
from ccass.features.dividends.models import Entitlement
from ccass.foundation.db.scope import Entry, Scope


def dividends_booked(scope: Scope) -> Iterator[str]:
    for number in sorted({key[0] for key in scope.unbalanced("dividends", _paid, _posted)}):
        told = _("The postings of dividend {number} do not agree with its entitlements.")
        yield told.format(number=number)


def _paid() -> Iterable[Entry]:
    paid = Entitlement.objects.exclude(dividend__paid_at=None)
    return paid.values_list("dividend", "dividend__currency", "payer", "payee", "amount")


def _posted(scope: Scope) -> Iterable[Entry]:
    postings = scope.new(Posting).filter(cause=Cause.DIVIDEND)
    return postings.values_list("number", "currency", "payer", "payee", "amount")
