from django.db import models

from ccass.core.words import Action, Cause, Currency, Market, Payment, Reason, Status
from ccass.db.fields import UNCHECKED, CodeField, ScaledField
from ccass.db.guards import AppendOnly
from ccass.market.models import Security


class PositionState(models.Model):
    """The part of a position that changes."""

    status = models.CharField(max_length=20, choices=Status.choices())
    reason = models.CharField(max_length=30, choices=Reason.choices(), blank=True)
    deliverer_hold = models.BooleanField()
    receiver_hold = models.BooleanField()
    di_required = models.BooleanField("DI required")
    #: A DI may name another account than the instruction did.
    deliverer_account = models.PositiveIntegerField()
    settled_at = models.DateTimeField(null=True)
    #: When it was settled, revoked or purged.
    closed_at = models.DateTimeField(null=True)

    class Meta:
        abstract = True


class Position(PositionState):
    """An obligation to deliver stock, perhaps against money."""

    number = CodeField(max_length=9, primary_key=True)
    kind = models.CharField(max_length=20, choices=Cause.choices())
    market = models.CharField(max_length=4, choices=Market.choices())
    stock = models.ForeignKey(Security, models.PROTECT, **UNCHECKED)
    deliverer = CodeField(max_length=6)
    receiver = CodeField(max_length=6)
    receiver_account = models.PositiveIntegerField()
    quantity = models.BigIntegerField()
    payment = models.CharField(max_length=3, choices=Payment.choices())
    currency = models.CharField(max_length=3, choices=Currency.choices())
    amount = ScaledField(places=2)
    due = models.DateField()
    deliverer_link = models.CharField(max_length=40, blank=True)
    receiver_link = models.CharField(max_length=40, blank=True)
    opened_at = models.DateTimeField()

    class Meta:
        indexes = (models.Index(fields=["closed_at"], name="positions_by_closing"),)
        constraints = (
            models.CheckConstraint(
                condition=models.Q(quantity__gt=0, amount__gte=0), name="position_positive"
            ),
        )

    def __str__(self) -> str:
        return self.number


class PositionVersion(PositionState, AppendOnly):
    position = models.ForeignKey(Position, models.PROTECT, **UNCHECKED)
    at = models.DateTimeField()
    action = models.CharField(max_length=20, choices=Action.choices())
    #: The participant that acted; empty for a run.
    by = CodeField(max_length=6, blank=True)

    class Meta:
        indexes = (models.Index(fields=["position", "id"], name="position_versions"),)
