from django.db import models
from django.db.models import F, Q

from ccass.books.market.models import Numbered, Security
from ccass.books.settlement.words import PositionOrigin
from ccass.core.positions import Delivery
from ccass.core.words import Action, Cause, Currency, Market, Payment, Reason, Status, Step
from ccass.foundation.db.fields import UNCHECKED, CodeField, ScaledField
from ccass.foundation.db.guards import AppendOnly

#: The fields that fill a `Delivery`, in its order.
OPEN_PART = tuple(f"open_{n}" if n in {"quantity", "amount"} else n for n in Delivery._fields)
#: This matches the positions of trades and of claims, in the form that their index has.
WITHOUT_SI = Q(trade_date__isnull=False) | Q(kind=Cause.CLAIM.value)


class PositionState(models.Model):
    """The part of a position that changes."""

    status = models.CharField(max_length=20, choices=Status.choices())
    reason = models.CharField(max_length=30, choices=Reason.choices(), blank=True)
    deliverer_hold = models.BooleanField()
    receiver_hold = models.BooleanField()
    di_required = models.BooleanField("DI required")
    #: The account that delivers. A DI may change it from the one that the instruction named.
    deliverer_account = models.PositiveIntegerField()
    due = models.DateField()
    #: What is still to settle. Only a CNS position settles in parts.
    open_quantity = models.BigIntegerField()
    open_amount = ScaledField(places=2)
    settled_at = models.DateTimeField(null=True)
    #: When it was settled, revoked, withdrawn or purged.
    closed_at = models.DateTimeField(null=True)

    class Meta:
        abstract = True


class Position(PositionState, Numbered):
    """An obligation to deliver stock, perhaps against money.

    Its terms never change. Whatever would alter them closes it, and opens another as its child.
    """

    kind = models.CharField(max_length=20, choices=Cause.choices())
    market = models.CharField(max_length=4, choices=Market.choices())
    stock = models.ForeignKey(Security, models.PROTECT, **UNCHECKED)
    deliverer = CodeField(max_length=6)
    receiver = CodeField(max_length=6)
    receiver_account = models.PositiveIntegerField()
    quantity = models.BigIntegerField()
    payment = models.CharField(max_length=3, choices=Payment.choices())
    currency = models.CharField(max_length=3, choices=Currency.choices())
    #: What the receiver pays. It is negative in a CNS position whose deliverer also pays.
    amount = ScaledField(places=2)
    deliverer_link = models.CharField(max_length=40, blank=True)
    receiver_link = models.CharField(max_length=40, blank=True)
    deliverer_instruction = CodeField(max_length=9, blank=True)
    receiver_instruction = CodeField(max_length=9, blank=True)
    #: This DVP ISI keeps its shares on hold until its payment is confirmed.
    dvp_on_hold = models.BooleanField("DVP on hold", default=False)
    #: How many of an RDP delivery's shares on hold had been reserved by a linked receipt.
    from_reserved = models.PositiveBigIntegerField(db_default=0)
    opened_at = models.DateTimeField()
    trade_date = models.DateField(null=True)
    #: The reference of an isolated trade, or the number of the default whose close-out opened it.
    trade = CodeField(max_length=16, blank=True)
    origin = models.CharField(max_length=20, choices=PositionOrigin.choices())
    #: The position that this one took the place of, or is a claim on, if there is one.
    parent = models.ForeignKey("self", models.PROTECT, null=True, **UNCHECKED)

    class Meta:
        indexes = (
            models.Index(fields=["closed_at"], name="positions_by_closing"),
            models.Index(
                fields=["-trade_date", "stock"],
                condition=WITHOUT_SI,
                name="positions_without_si",
            ),
            # A position leaves these when it closes, so they cost a batch run nothing.
            models.Index(fields=["deliverer"], condition=Q(closed_at=None), name="open_deliveries"),
            models.Index(fields=["receiver"], condition=Q(closed_at=None), name="open_receipts"),
        )
        constraints = (
            models.CheckConstraint(
                condition=Q(quantity__gt=0, amount__gte=0) | Q(kind=Cause.CNS.value),
                name="position_positive",
            ),
            models.CheckConstraint(
                condition=Q(open_quantity__gte=0, open_quantity__lte=F("quantity")),
                name="position_open_within",
            ),
        )


class PositionVersion(PositionState, AppendOnly):
    position = models.ForeignKey(Position, models.PROTECT, **UNCHECKED)
    at = models.DateTimeField()
    action = models.CharField(max_length=20, choices=Action.choices())
    #: The participant that acted; empty for a run.
    by = CodeField(max_length=6, blank=True)

    class Meta:
        indexes = (models.Index(fields=["position", "id"], name="position_versions"),)


class Part(AppendOnly):
    """A piece of a CNS position that has settled.

    The parts and the open rest add up to the whole.
    """

    position = models.ForeignKey(Position, models.PROTECT, **UNCHECKED)
    at = models.DateTimeField()
    step = models.CharField(max_length=20, choices=Step.choices())
    #: The participant's own account, if stock moved.
    account = models.PositiveIntegerField(null=True)
    quantity = models.PositiveBigIntegerField()
    amount = ScaledField(places=2)
    #: The position that it was offset against.
    against = CodeField(max_length=9, blank=True)

    class Meta:
        indexes = (models.Index(fields=["position"], name="parts_by_position"),)


class Loan(Numbered):
    """Stock that HKSCC has borrowed from a lending account. The stock ledger is its history."""

    lender = CodeField(max_length=6)
    stock = models.ForeignKey(Security, models.PROTECT, related_name="+")
    quantity = models.PositiveBigIntegerField()
    outstanding = models.PositiveBigIntegerField()
    lent_at = models.DateTimeField()
    recalled_at = models.DateTimeField(null=True)
    returned_at = models.DateTimeField(null=True)


class KeptShares(models.Model):
    """Odd shares that HKSCC's shorts owe, or have delivered, beyond what its longs are owed.

    A corporate action leaves them, since it rounds each position by itself.
    """

    stock = models.OneToOneField(Security, models.PROTECT, primary_key=True, related_name="+")
    quantity = models.PositiveBigIntegerField()

    def __str__(self) -> str:
        return self.stock_id
