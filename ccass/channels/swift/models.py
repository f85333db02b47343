from collections.abc import Sequence

from django.db import models

from ccass.books.market.models import LongNumbered, Numbered
from ccass.books.participants.models import Participant
from ccass.channels.swift.corporate.codes import CORPORATE, INSTRUCTION
from ccass.channels.swift.words import Function, Verdict
from ccass.foundation.db.fields import UNCHECKED, CodeField, PhraseField
from ccass.foundation.db.guards import AppendOnly

#: The subject of the feed event that answers a message. That event puts the answer in order among
#: the firm's other outbound messages.
ANSWER = "swift"
#: The subject of the event that does the same for a page of a statement. Its status is the type.
STATEMENT = "statement"


class Inbound(AppendOnly, Numbered):
    """A message that a participant sent, and what became of it."""

    participant = models.ForeignKey(Participant, models.PROTECT, **UNCHECKED)
    at = models.DateTimeField("market time")
    by = models.CharField(max_length=50)
    text = models.TextField()
    #: Each of these is empty if it could not be read.
    type = CodeField(max_length=3, blank=True)
    function = models.CharField(max_length=4, choices=Function.choices(), blank=True)
    reference = CodeField(max_length=16, blank=True)
    previous = CodeField(max_length=16, blank=True)
    transaction = CodeField(max_length=4, blank=True)

    status = models.CharField(max_length=20, choices=Verdict.choices())
    #: The instruction that it made, or asked to cancel.
    instruction = CodeField(max_length=9, blank=True)
    #: The announcement that an MT565 names.
    announcement = CodeField(max_length=9, blank=True, default="", db_default="")
    #: Each fault's `code`, `field` and packed `message`, and the answer's `reason` code.
    faults = models.JSONField()
    #: What was done, or why nothing was.
    details = PhraseField()

    #: These are copied when the message arrives, so that no later change alters an answer.
    bic = CodeField("BIC", max_length=11)
    stock = CodeField(max_length=5, blank=True)
    isin = CodeField("ISIN", max_length=12, blank=True)

    #: The warnings of the service that has just taken it. They are stored only within `details`.
    warnings: Sequence[str] = ()

    @property
    def is_corporate(self) -> bool:
        return (self.type, self.transaction) == (INSTRUCTION, CORPORATE)

    class Meta:
        verbose_name = "inbound SWIFT message"
        indexes = (
            models.Index(fields=["participant", "number"], name="inbound_by_participant"),
            models.Index(fields=["instruction"], name="inbound_by_instruction"),
        )
        constraints = (
            models.UniqueConstraint(
                fields=["participant", "reference"],
                condition=~models.Q(status=Verdict.REJECTED.value),
                name="inbound_reference_once",
            ),
        )


class FirstWording(models.Model):
    """The messages for events up to this one were sent in the first release's words, and keep them.

    Their references were made of their events' ids. A market that began with a later release
    has no row.
    """

    last_event = models.BigIntegerField(primary_key=True)

    def __str__(self) -> str:
        return str(self.last_event)


class CorporateService(models.Model):
    """A stretch of time for which a firm has asked for the messages of corporate actions."""

    participant = models.ForeignKey(Participant, models.PROTECT, related_name="+")
    #: Copied when the firm asks, so that no later change alters a message.
    bic = CodeField("BIC", max_length=11)
    #: It covers the events that follow the first of these ids, up to the second if it has ended.
    after = models.BigIntegerField()
    until = models.BigIntegerField(null=True)

    def __str__(self) -> str:
        return f"{self.participant_id} {self.after}"


class Subscription(AppendOnly):
    """A firm's choice of statements and allegements. It holds until the firm's next."""

    participant = models.ForeignKey(Participant, models.PROTECT, related_name="+")
    at = models.DateTimeField("market time")
    #: Copied when the firm asks, so that no later change alters a message.
    bic = CodeField("BIC", max_length=11, blank=True)
    #: It covers the events that follow this id.
    after = models.BigIntegerField()
    holdings = models.BooleanField()
    transactions = models.BooleanField()
    pending = models.BooleanField()
    allegements = models.BooleanField()

    def __str__(self) -> str:
        return f"{self.participant_id} {self.after}"


class StatementPage(AppendOnly, LongNumbered):
    """One message of an MT535, MT536 or MT537."""

    participant = models.ForeignKey(Participant, models.PROTECT, **UNCHECKED)
    at = models.DateTimeField("market time")
    bic = CodeField("BIC", max_length=11)
    type = CodeField(max_length=3)
    #: It counts the days on which the firm has had a statement of this type.
    serial = models.PositiveIntegerField()
    account = models.PositiveIntegerField()
    page = models.PositiveIntegerField()
    pages = models.PositiveIntegerField()
    #: The last id of the stock ledger. The next day's MT536 starts after it.
    last_movement = models.BigIntegerField()
    #: The lines that follow the message's reference.
    fields = models.TextField()

    class Meta:
        indexes = (models.Index(fields=["participant", "at"], name="statement_pages"),)
