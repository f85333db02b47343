import datetime as dt
from typing import Any

from django.db import models

from ccass.books.market.models import LongNumbered
from ccass.core.words import Payment, Side
from ccass.features.instructions.layouts import SI
from ccass.foundation.db.fields import CodeField, PhraseField, ScaledField
from ccass.practice.world.words import Act, Flaw, OrderKind

#: These fields of an order are those of its SI, under the same names.
TERMS = (
    *("type", "counterparty", "settlement_date", "stock", "quantity"),
    *("payment", "amount", "currency", "account"),
)


class ClientOrder(LongNumbered):
    """What a client asks of a firm. It is made as its day starts, and shown once it arrives."""

    participant = CodeField(max_length=6)
    arrives_at = models.DateTimeField()
    client = models.CharField(max_length=60)
    kind = models.CharField(max_length=10, choices=OrderKind.choices())
    #: All the orders about one deal have the same reference.
    reference = models.CharField(max_length=40)
    #: The number of the order that it amends or cancels.
    concerns = CodeField(max_length=10, blank=True)

    type = models.CharField(max_length=1, choices=Side.choices(), blank=True)
    counterparty = CodeField(max_length=6, blank=True)
    settlement_date = models.DateField(null=True)
    stock = CodeField(max_length=5)
    quantity = models.BigIntegerField(null=True)
    payment = models.CharField(max_length=3, choices=Payment.choices(), blank=True)
    amount = ScaledField(places=2, null=True)
    currency = models.CharField(max_length=3, blank=True)
    account = models.PositiveIntegerField()
    to_account = models.PositiveIntegerField(null=True)
    announcement = CodeField(max_length=9, blank=True)
    option = models.CharField(max_length=10, blank=True)

    question = models.CharField(max_length=140, blank=True)
    reply = PhraseField(blank=True)
    replied_at = models.DateTimeField(null=True)

    # No user is shown the fields from here on.
    #: The day on which the client really wants it done.
    due = models.DateField()
    #: Other orders count on it, so its client will neither amend nor cancel it.
    is_needed = models.BooleanField(default=False)
    flaw = models.CharField(max_length=20, choices=Flaw.choices(), blank=True)
    #: The one field that has the flaw, what the client first gave for it, and what it meant.
    faulty_field = models.CharField(max_length=20, blank=True)
    given = models.CharField(max_length=40, blank=True)
    meant = models.CharField(max_length=40, blank=True)
    #: When the client will answer a query, and when its answer put the flaw right.
    reply_due = models.DateTimeField(null=True, db_index=True)
    corrected_at = models.DateTimeField(null=True)

    class Meta:
        indexes = (
            models.Index(fields=["participant", "reference"], name="orders_by_reference"),
            models.Index(fields=["due"], name="orders_by_day"),
        )

    @property
    def true_terms(self) -> dict[str, Any]:
        return self._terms(self.meant)

    def terms_at(self, moment: dt.datetime) -> dict[str, Any]:
        """Return its terms as the firm knew them at that moment."""
        return self._terms(self.given if self.is_flawed_at(moment) else self.meant)

    def is_flawed_at(self, moment: dt.datetime) -> bool:
        return bool(self.flaw) and not (self.corrected_at and self.corrected_at <= moment)

    def _terms(self, text: str) -> dict[str, Any]:
        terms = {name: getattr(self, name) for name in TERMS}
        if name := self.faulty_field:
            blank = None if self._meta.get_field(name).null else ""
            terms[name] = SI.fields[name].parse(text) if text else blank
        return terms


class Cue(models.Model):
    """Something that a made-up counterparty will do, at the first event from a time on."""

    at = models.DateTimeField(db_index=True)
    act = models.CharField(max_length=10, choices=Act.choices())
    firm = CodeField(max_length=6)
    #: The reference of the firm's SI. For a promise, it is the number of the position.
    subject = models.CharField(max_length=40)
    #: Only an allegement has these. They are the SI's fields, as text.
    terms = models.JSONField(default=dict)

    def __str__(self) -> str:
        return f"{self.firm} {self.act} {self.subject}"


class PlannedDay(models.Model):
    """A day whose orders and news have been made up."""

    date = models.DateField(primary_key=True)
    #: Whether its closing prices have been made up too.
    has_closed = models.BooleanField(default=False)

    def __str__(self) -> str:
        return str(self.date)
