from django.db import models

from ccass.books.market.models import Numbered, Security
from ccass.books.participants.authorisable import Authorisable, Step
from ccass.books.participants.models import Participant
from ccass.books.settlement.models import Position
from ccass.core.words import Cause, Currency, Market, Payment, Purpose, Reason, Side, Status
from ccass.foundation.db.fields import UNCHECKED, CodeField, ScaledField
from ccass.foundation.db.guards import AppendOnly


class InstructionDetails(Authorisable):
    """The fields that an instruction shares with each row of its history."""

    participant = models.ForeignKey(Participant, models.PROTECT, **UNCHECKED)
    counterparty = models.ForeignKey(Participant, models.PROTECT, **UNCHECKED)
    stock = models.ForeignKey(Security, models.PROTECT, **UNCHECKED)
    kind = models.CharField(max_length=20, choices=Cause.choices())
    market = models.CharField(max_length=4, choices=Market.choices())
    type = models.CharField(max_length=1, choices=Side.choices())
    settlement_date = models.DateField()
    quantity = models.BigIntegerField()
    account = models.PositiveIntegerField()
    payment = models.CharField(max_length=3, choices=Payment.choices())
    currency = models.CharField(max_length=3, choices=Currency.choices())
    amount = ScaledField(places=2, null=True)
    client_account = models.CharField(max_length=40, blank=True)
    client_name = models.CharField(max_length=60, blank=True)
    purpose = models.CharField(max_length=1, choices=Purpose.choices(), blank=True)
    di_required = models.BooleanField("DI required", default=False)
    reference = models.CharField(max_length=40, blank=True)
    remarks = models.CharField(max_length=140, blank=True)
    linkage = models.CharField(max_length=40, blank=True)
    hold = models.BooleanField(default=False)
    affirmation = models.BooleanField()
    dvp_on_hold = models.BooleanField("DVP on hold", default=False)

    #: The number of an ISI's other side. The side that was not input has no `input_by`.
    twin = CodeField(max_length=9, blank=True)
    #: True if the participant hides its unmatched SIs' content from this counterparty (12.1.8 v).
    hidden = models.BooleanField(default=False)
    #: Its status until it is matched. After that, its position's status applies.
    state = models.CharField(max_length=20, choices=Status.choices())
    position = models.ForeignKey(Position, models.PROTECT, null=True, **UNCHECKED)
    #: Why the last matching run did not match it. It is empty until a run has seen it.
    mismatch = models.CharField(max_length=30, choices=Reason.choices(), blank=True)
    differs = models.CharField(max_length=120, blank=True)

    class Meta:
        abstract = True


class Instruction(InstructionDetails, Numbered):
    #: The firm whose feed has this SI as an open allegement, and the terms that it could then see.
    alleged_to = CodeField(max_length=6, blank=True, default="")
    alleged_terms = models.TextField(blank=True, default="")

    class Meta:
        verbose_name = "settlement instruction"
        indexes = (
            models.Index(fields=["participant", "state"], name="instructions_by_participant"),
            models.Index(fields=["participant", "number"], name="instructions_in_order"),
            models.Index(
                fields=["position"],
                condition=models.Q(position__isnull=False),
                name="instructions_matched",
            ),
            models.Index(
                fields=["counterparty"],
                condition=models.Q(state=Status.UNMATCHED.value),
                name="instructions_unmatched",
            ),
        )
        constraints = (
            models.CheckConstraint(condition=models.Q(quantity__gt=0), name="si_quantity_positive"),
            models.CheckConstraint(
                condition=models.Q(payment=Payment.FOP.value)
                | models.Q(amount__isnull=False, amount__gt=0),
                name="si_paid_has_amount",
            ),
            models.CheckConstraint(
                condition=~models.Q(participant=models.F("counterparty")), name="si_two_parties"
            ),
        )

    @property
    def current_status(self) -> Status:
        return Status(self.position.status if self.position else self.state)


class HiddenFrom(models.Model):
    participant = models.ForeignKey(Participant, models.PROTECT, db_index=False, related_name="+")
    counterparty = models.ForeignKey(Participant, models.PROTECT, related_name="+")

    class Meta:
        constraints = (
            models.UniqueConstraint(fields=["participant", "counterparty"], name="hidden_once"),
        )

    def __str__(self) -> str:
        return self.counterparty_id


class InstructionVersion(InstructionDetails, Step, AppendOnly):
    instruction = models.ForeignKey(Instruction, models.PROTECT, **UNCHECKED)
    #: The last id of the positions' history at that moment. It puts the two histories in order,
    #: which times cannot do, since a paused clock repeats them.
    position_mark = models.BigIntegerField()

    class Meta:
        indexes = (
            models.Index(fields=["instruction", "id"], name="instruction_versions"),
            models.Index(fields=["participant", "market", "id"], name="instruction_versions_own"),
            models.Index(
                fields=["counterparty"],
                condition=~models.Q(mismatch=""),
                name="instruction_versions_alleged",
            ),
        )
