from django.db import models
from django.utils.translation import gettext_lazy as _

from ccass.books.participants.models import Participant
from ccass.practice.simulation.words import Behaviour, Mistake


class Conduct(models.Model):
    """How a simulated counterparty answers."""

    behaviour = models.CharField(_("Behaviour"), max_length=20, choices=Behaviour.choices())
    late_minutes = models.PositiveIntegerField("minutes late")
    wrong_field = models.CharField(max_length=20, choices=Mistake.choices())

    class Meta:
        abstract = True


class Counterparty(Conduct):
    """A participant whose answers to others' instructions are simulated."""

    participant = models.OneToOneField(
        Participant,
        models.PROTECT,
        primary_key=True,
        related_name="+",
        verbose_name=_("Participant"),
    )

    class Meta:
        verbose_name = _("simulated counterparty")
        verbose_name_plural = _("simulated counterparties")

    def __str__(self) -> str:
        return self.participant_id


class SiBehaviour(Conduct):
    """How one SI or ISI is answered, in place of its simulated counterparty's usual way."""

    #: The firm that inputs the instruction.
    participant = models.ForeignKey(
        Participant, models.PROTECT, db_index=False, related_name="+", verbose_name=_("Participant")
    )
    #: That firm's reference for the instruction, or its number.
    reference = models.CharField(_("Reference"), max_length=40)

    class Meta:
        verbose_name = _("behaviour for one SI")
        verbose_name_plural = _("behaviours for one SI")
        constraints = (
            models.UniqueConstraint(fields=["participant", "reference"], name="si_behaviour_once"),
        )

    def __str__(self) -> str:
        return f"{self.participant_id} {self.reference}"
