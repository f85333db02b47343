"""Check that entitlements agree with what issuers gave, and with the ledgers."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from django.db.models import Q, QuerySet

from ccass.books.accounts.models import Movement
from ccass.books.money.models import Posting
from ccass.books.settlement.scopes import since_proof
from ccass.books.settlement.words import PositionOrigin
from ccass.core.accounts import DEPOSITORY
from ccass.core.language import _
from ccass.core.nominee.lines import FIXED, Ground, Line, Stage
from ccass.core.nominee.terms import Kind, Terms
from ccass.core.words import Cause
from ccass.features.nominee.models import Announcement, AnnouncementVersion, Entitlement
from ccass.features.nominee.selectors import lines_of
from ccass.features.nominee.totals import for_each_share, tally
from ccass.foundation.db.scope import Scope

_CAUSES = (Cause.DIVIDEND, Cause.CORPORATE)
_HALF_A_CENT = Fraction(1, 200)


def dividends_booked(scope: Scope) -> Iterator[str]:
    """The cash and the shares of each line that has fallen due are in the ledgers, and no more."""
    off: Counter[tuple[Any, ...]] = Counter()
    cash = _booked(scope, "paid_at").exclude(amount=0)
    for *key, amount in cash.values_list("dividend", "currency", "payer", "payee", "amount"):
        off[*key] += amount
    postings = scope.new(Posting).filter(cause__in=_CAUSES)
    for *key, amount in postings.values_list("number", "currency", "payer", "payee", "amount"):
        off[*key] -= amount
    shares = _booked(scope, "credited_at").exclude(shares=0).exclude(ground=Ground.CLAIM)
    for *key, count in shares.values_list("dividend", "stock", "payer", "payee", "shares"):
        off[*key] += count
    moves = scope.new(Movement).filter(cause__in=_CAUSES)
    moves = moves.exclude(from_participant=DEPOSITORY, to_participant=DEPOSITORY)
    sides = ("from_participant", "to_participant")
    for *key, count in moves.values_list("number", "stock", *sides, "quantity"):
        off[*key] -= count
    for number in sorted({key[0] for key, left in off.items() if left}):
        yield _("The ledger rows of {number} do not agree with its entitlements.", number=number)


def claims_opened(scope: Scope) -> Iterator[str]:
    """Each claim in shares that has fallen due has opened one position, from its parent."""
    claims = _booked(scope, "credited_at").filter(ground=Ground.CLAIM).exclude(shares=0)
    owed = Counter(claims.values_list("subject", "stock", "payer", "payee", "shares"))
    positions = since_proof(scope, "opened_at").filter(origin=PositionOrigin.CLAIM)
    opened = Counter(positions.values_list("parent", "stock", "deliverer", "receiver", "quantity"))
    for number in sorted({key[0] or "" for key in (owed - opened) + (opened - owed)}):
        yield _("The claims on {number} do not agree with the positions opened.", number=number)


def issuers_agree(scope: Scope) -> Iterator[str]:
    """What an issuer gives is what participants get, and what rounding leaves with HKSCC.

    That holds if the lines are for all the shares but HKSCC's own, and none is off by more than its
    rounding.
    """
    worked_out = Announcement.objects.exclude(registered=None)
    if scope.at:
        worked_out = worked_out.filter(pk__in=scope.new(Entitlement).values("dividend"))
    announcements = list(worked_out.order_by("pk"))
    lines = lines_of([each.pk for each in announcements]) if announcements else {}
    for each in announcements:
        terms, own = each.terms, lines[each.pk]
        found = tally(terms, each.registered or 0, own)
        if found.claimed + (each.unclaimed or 0) != found.registered or not _are_rounded(
            terms, own
        ):
            yield _(
                "Under {number} the issuer gives {gives:,} and participants get {get:,}. "
                "Rounding does not explain the difference.",
                number=each.pk,
                gives=found.issuer_gives,
                get=found.participants_get,
            )


def _are_rounded(terms: Terms, lines: list[Line]) -> bool:
    """Say whether each account, with its loans, and each claim is off only by its rounding."""
    each_share, is_cash = for_each_share(terms), terms.kind == Kind.DIVIDEND
    lost: dict[tuple[str, object], Fraction] = defaultdict(Fraction)
    for each in (each for each in lines if each.ground in {*FIXED, Ground.CONVERTED}):
        got = Fraction(each.amount if is_cash else each.shares)
        lost[each.payee, each.earned_in or each.subject] += each.quantity * each_share - got
    return all(abs(n) <= _HALF_A_CENT if is_cash else 0 <= n < 1 for n in lost.values())


def _booked(scope: Scope, when_paid: str) -> QuerySet[Entitlement]:
    """Select the lines that have been booked since the books were proved."""

    def since(moment: str) -> Q:
        field = f"dividend__{moment}"
        return Q((f"{field}__gt", scope.at)) if scope.at else Q((f"{field}__isnull", False))

    at_once = Q(stage=Stage.AT_ONCE, pk__gt=scope.last_id(Entitlement))
    timed = Q(since("rights_credited_at"), stage=Stage.RIGHTS)
    timed |= Q(since(when_paid), stage=Stage.PAYMENT)
    lately = Announcement.objects.all()
    if scope.at:
        changed = scope.new(AnnouncementVersion).values("announcement")
        lately = lately.filter(
            Q(pk__in=changed) | Q(pk__in=scope.new(Entitlement).values("dividend"))
        )
    return Entitlement.objects.filter(at_once | timed, dividend__in=lately.values("pk"))
