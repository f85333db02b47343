from decimal import Decimal
from typing import Any

from django.db.models import QuerySet

from ccass.books.market.models import BEFORE_OPENING, Run
from ccass.books.money.models import PaymentInstruction, Posting
from ccass.books.money.selectors import Account, debtors, payment_history, uninstructed
from ccass.books.participants.models import Participant
from ccass.core.actors import Actor
from ccass.core.events import Event
from ccass.core.payments import BEFORE_DELIVERY, MADE, PaymentPurpose, PaymentStatus
from ccass.core.regions import RULES
from ccass.core.words import Cause, Region
from ccass.features.banking.layouts import Basis
from ccass.features.banking.models import StandingInstruction, StandingPrepayment
from ccass.features.banking.words import StandingStatus
from ccass.foundation.db.compiled import compiled
from ccass.foundation.db.history import newest
from ccass.foundation.journal.selectors import HistoryStep

DVP_CAUSES = (Cause.SI, Cause.ISI, Cause.STI, Cause.ISOLATED, Cause.BUY_IN)


def standing_prepayments() -> QuerySet[StandingPrepayment]:
    return newest(StandingPrepayment, "participant", "region", "currency").exclude(basis=Basis.NONE)


def keeping_collateral() -> QuerySet[StandingInstruction]:
    """Select the instructions in force that keep early-release collateral with HKSCC.

    One counts only while its firm clears China Connect trades, since no other firm can end it.
    """
    clearing = Participant.objects.filter(connect=True).values("id")
    kept = StandingInstruction.objects.filter(status=StandingStatus.ACCEPTED, keep=True)
    return kept.filter(participant__in=clearing)


def prepaid_since_payment_run(region: Region) -> QuerySet[PaymentInstruction]:
    """Return the prepayments made since the region's last payment run.

    They may be from an earlier day, if that day was closed before its payment run.
    """
    sweeps = Run.objects.filter(event=Event.PAYMENTS, region=region).order_by("-pk")
    return PaymentInstruction.objects.filter(
        purpose=PaymentPurpose.PREPAYMENT,
        sub_account=RULES[region].settlement,
        status__in=MADE,
        issued_at__gt=sweeps.values_list("at", flat=True).first() or BEFORE_OPENING,
    )


def connect_collateral_to_return() -> dict[Account, Decimal]:
    """Return China Connect's early-release collateral, unless its firm owes or keeps it."""
    staying = set(debtors(Region.MAINLAND).values_list("participant", flat=True))
    staying.update(keeping_collateral().values_list("participant", flat=True))
    given = RULES[Region.MAINLAND].collateral
    return {a: n for a, n in uninstructed().items() if a[1] == given and a[0] not in staying}


def awaiting_epis(sub_account: str) -> QuerySet[Posting]:
    """Return the DVP postings that have no EPI yet, but for those paid before delivery."""
    return dvp_postings_after(last_with_epi(sub_account), sub_account)


def last_with_epi(sub_account: str) -> int:
    """Return the id of the last posting for which an EPI has been issued, or 0."""
    return max(_last_with_epi(sub_account), default=0)


@compiled
def _last_with_epi(sub_account: str) -> QuerySet[Any, Any]:
    issued = PaymentInstruction.objects.filter(sub_account=sub_account, posting_id__gt=0)
    return issued.order_by("-posting_id").values_list("posting_id", flat=True)[:1]


def dvp_postings_after(last: int, sub_account: str) -> QuerySet[Posting]:
    paid = PaymentInstruction.objects.filter(purpose__in=BEFORE_DELIVERY, status=PaymentStatus.PAID)
    postings = Posting.objects.filter(pk__gt=last, cause__in=DVP_CAUSES, payer_account=sub_account)
    return postings.exclude(number__in=paid.values("subject"))


def history(actor: Actor, number: str) -> list[HistoryStep]:
    """A payment's history. Only its payer reads the notes."""
    is_payer = PaymentInstruction.objects.filter(pk=number, payer=actor.participant).exists()
    return payment_history(number, with_notes=is_payer)
