"""Check that the TSF's money and stock agree with the ledgers."""

from collections.abc import Iterator

from django.db.models import Q

from ccass.books.accounts.models import Earmark, Movement
from ccass.books.accounts.services import Move
from ccass.books.money.models import Posting
from ccass.core.accounts import DEPOSITORY, TSF_ACCOUNTS
from ccass.core.language import _
from ccass.core.words import Cause, Currency
from ccass.features.tsf.models import FxSettlement, Release
from ccass.features.tsf.services.releases import move_of
from ccass.features.tsf.words import ReleaseStatus
from ccass.foundation.db.scope import Entry, Scope


def fx_booked(scope: Scope) -> Iterator[str]:
    for number in sorted({key[0] for key in scope.unbalanced("fx", _fx_totals, _fx_postings)}):
        yield _("The postings of {number} do not agree with it.", number=number)


def _fx_totals() -> Iterator[Entry]:
    for number, cny, hkd in FxSettlement.objects.values_list("number", "posted_cny", "posted_hkd"):
        yield from ((number, Currency.CNY, cny), (number, Currency.HKD, hkd))


def _fx_postings(scope: Scope) -> Iterator[Entry]:
    for row in scope.new(Posting).filter(cause=Cause.FX):
        yield row.number, row.currency, row.amount if row.payer == DEPOSITORY else -row.amount


def earmarks_kept(scope: Scope) -> Iterator[str]:
    """Whatever has crossed the edge of the TSF accounts is an earmarking or an accepted release.

    A split takes the old shares out and puts the new ones in, and has a check of its own.
    """
    for (firm, stock), shares in scope.unbalanced("earmarks", _with_cause, _crossings).items():
        told = _("The TSF accounts of {firm} have had {shares:+,} of {stock} without cause.")
        yield told.format(firm=firm, shares=-shares, stock=stock)


def _with_cause() -> Iterator[Entry]:
    for release in Release.objects.filter(status=ReleaseStatus.ACCEPTED):
        yield _inward(move_of(release))
    for each in Earmark.objects.all():
        done = each.quantity - each.left - each.waived
        yield each.participant, each.stock_id, done if each.inward else -done


def _crossings(scope: Scope) -> Iterator[Entry]:
    inside = Q(from_account__in=TSF_ACCOUNTS), Q(to_account__in=TSF_ACCOUNTS)
    crossing = scope.new(Movement).filter(inside[0] ^ inside[1])
    crossing = crossing.exclude(cause__in=(Cause.OPENING, Cause.CORPORATE))
    return (_inward(Move._make(row)) for row in crossing.values_list(*Move._fields))


def _inward(move: Move) -> Entry:
    if move.to_account in TSF_ACCOUNTS:
        return move.to_participant, move.stock, move.quantity
    return move.from_participant, move.stock, -move.quantity
