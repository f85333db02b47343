from django.core.serializers.json import DjangoJSONEncoder
from django.db import models

from ccass.core.language import _
from ccass.core.words import Word
from ccass.foundation.db.fields import CodeField, ScaledField
from ccass.foundation.db.guards import AppendOnly


class Entry(AppendOnly):
    """A line of the audit trail: who did what to which object, and when.

    It holds the object's number, and no foreign key.
    """

    at = models.DateTimeField("market time")
    recorded_at = models.DateTimeField("real time")
    username = models.CharField("user", max_length=50)
    participant = CodeField(max_length=6, blank=True, help_text="Empty for the operator's staff.")
    kind = models.CharField(max_length=20)
    number = models.CharField(max_length=60, blank=True)
    action = models.CharField(max_length=30)
    details = models.JSONField(encoder=DjangoJSONEncoder)
    request_key = models.UUIDField(null=True, editable=False)

    class Meta:
        verbose_name = "audit trail entry"
        verbose_name_plural = "audit trail"
        indexes = (
            models.Index(fields=["participant", "id"], name="entry_by_participant"),
            models.Index(
                fields=["request_key"],
                condition=models.Q(request_key__isnull=False),
                name="entry_by_request",
            ),
        )

    def __str__(self) -> str:
        return f"{self.action} {self.kind} {self.number}"


class Subject(Word):
    INSTRUCTION = "instruction", _("SI or ISI")
    POSITION = "position", _("Trade position")
    TRANSFER = "transfer", _("Transfer")
    PAYMENT = "payment", _("Payment instruction")
    CALL = "call", _("Call")
    BUY_IN = "buy_in", _("Buy-in")
    REPORT = "report", _("Report")
    ANNOUNCEMENT = "announcement", _("Announcement")
    ENTITLEMENT = "entitlement", _("Entitlement")
    CORPORATE_INSTRUCTION = "corporate", _("Corporate action instruction")
    #: Another firm's SI against the participant. The event's number is that SI's.
    ALLEGEMENT = "allegement", _("SI against you")


#: These take the place of the participant on an event for every firm, bank or Connect firm.
ALL_FIRMS, ALL_BANKS, ALL_CONNECT = "*", "*bank", "*link"


class Occurrence(AppendOnly):
    """An event in a participant's feed. Every writer holds one lock, so ids commit in order."""

    participant = CodeField(max_length=6)
    at = models.DateTimeField()
    subject = models.CharField(max_length=20, choices=Subject.choices())
    number = CodeField(max_length=20)
    #: The subject's status after the event. Some subjects also give the action and the reason.
    status = models.CharField(max_length=20)
    action = models.CharField(max_length=20, blank=True)
    reason = models.CharField(max_length=30, blank=True)
    #: What settled, if it was a part that left a CNS position open. No other event stores these.
    quantity = models.BigIntegerField(null=True)
    amount = ScaledField(places=2, null=True)

    class Meta:
        indexes = (models.Index(fields=["participant", "id"], name="feeds"),)
