from collections.abc import Sequence
from decimal import Decimal

from django.db import models

from ccass.books.market.models import LongNumbered
from ccass.core.accounts import SubAccount
from ccass.features.desk_tools.words import Book, BreakCause, BreakStatus, ChaseStatus, Whose
from ccass.foundation.db.fields import CodeField, PhraseField, ScaledField
from ccass.foundation.db.guards import AppendOnly


class Reconciliation(LongNumbered):
    """One comparison of a firm's file with CCASS. The file itself is not kept."""

    participant = CodeField(max_length=6, db_index=True)
    kind = models.CharField(max_length=10, choices=Book.choices())
    date = models.DateField()
    at = models.DateTimeField()
    by = models.CharField(max_length=50)
    file = models.CharField(max_length=100)
    rows = models.PositiveIntegerField()
    #: How many breaks it left open, how many of those were new, and how many others it cleared.
    breaks = models.PositiveIntegerField()
    new = models.PositiveIntegerField()
    cleared = models.PositiveIntegerField()
    #: What the sender should know of how the file was read.
    notes = PhraseField(blank=True)

    #: The service that makes it gives it the breaks that it left open. They are not stored here.
    found: "Sequence[Break]" = ()


class Break(LongNumbered):
    """A difference between a firm's books and CCASS. It keeps its number while it lasts."""

    participant = CodeField(max_length=6)
    kind = models.CharField(max_length=10, choices=Book.choices())
    #: This names the holding, the balance or the delivery, and is the same each day.
    item = models.CharField(max_length=60)
    stock = CodeField(max_length=6, blank=True)
    account = models.PositiveIntegerField(null=True)
    sub_account = models.CharField(max_length=30, choices=SubAccount.choices(), blank=True)
    currency = models.CharField(max_length=3, blank=True)
    #: A break of cash has the amounts, and any other has the quantities.
    own_quantity = models.BigIntegerField(null=True)
    ccass_quantity = models.BigIntegerField(null=True)
    own_amount = ScaledField(places=2, null=True)
    ccass_amount = ScaledField(places=2, null=True)
    cause = models.CharField(max_length=20, choices=BreakCause.choices())
    whose = models.CharField(max_length=20, choices=Whose.choices())
    explanation = PhraseField()
    #: The dates of the first and the latest reconciliations that found it.
    since = models.DateField()
    date = models.DateField()
    #: The calendar days between those two dates.
    age = models.PositiveIntegerField()
    status = models.CharField(max_length=10, choices=BreakStatus.choices())
    owner = models.CharField(max_length=50, blank=True)
    note = models.CharField(max_length=140, blank=True)

    class Meta:
        indexes = (models.Index(fields=["participant", "status"], name="breaks_by_participant"),)

    @property
    def difference(self) -> Decimal | int:
        """How much more CCASS has than the firm's own books."""
        shares = (self.ccass_quantity or 0) - (self.own_quantity or 0)
        return shares or (self.ccass_amount or 0) - (self.own_amount or 0)


class FailNote(AppendOnly):
    participant = CodeField(max_length=6, db_index=True)
    #: The number by which the firm knows the delivery.
    subject = CodeField(max_length=10)
    at = models.DateTimeField()
    by = models.CharField(max_length=50)
    note = models.CharField(max_length=140)
    promised = models.DateField(null=True)


class Chase(LongNumbered):
    """A note to a counterparty about one delivery, with its answer."""

    participant = CodeField(max_length=6, db_index=True)
    counterparty = CodeField(max_length=6, db_index=True)
    #: The numbers by which the sender and the counterparty know the delivery, if they do.
    subject = CodeField(max_length=9)
    their_subject = CodeField(max_length=9, blank=True)
    #: The delivery's terms, as far as both firms may see them.
    what = PhraseField()
    note = models.CharField(max_length=140, blank=True)
    at = models.DateTimeField()
    status = models.CharField(max_length=20, choices=ChaseStatus.choices(), db_index=True)
    answer = PhraseField(blank=True)
    promised = models.DateField(null=True)
    answered_at = models.DateTimeField(null=True)
