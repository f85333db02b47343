from collections.abc import Sequence
from typing import Any, ClassVar

from django.db import models
from django.utils.translation import gettext_lazy as _

from ccass.books.market.models import Numbered, Security
from ccass.books.participants.authorisable import Authorisable, Step
from ccass.core.nominee.lines import Choice, Ground, Line, Stage
from ccass.core.nominee.terms import Dates, Kind, Terms
from ccass.core.words import Currency
from ccass.features.nominee.parsing import resolutions_in, terms_from
from ccass.features.nominee.words import ENDED, InstructionKind, InstructionStatus, Progress
from ccass.foundation.db.fields import UNCHECKED, CodeField, ScaledField
from ccass.foundation.db.guards import AppendOnly

#: The first release's rows and scripts give none of the fields that have this.
_BLANK: dict[str, Any] = {"blank": True, "default": "", "db_default": ""}
_OF_A_STOCK: dict[str, Any] = {"db_index": False, "related_name": "+"}


class AnnouncementDetails(models.Model):
    """The fields that an announcement shares with each row of its history."""

    stock = models.ForeignKey(Security, models.PROTECT, verbose_name=_("stock"), **_OF_A_STOCK)
    kind = models.CharField(
        max_length=10, choices=Kind.choices(), default="dividend", db_default="dividend"
    )
    reference = models.CharField(max_length=40, **_BLANK)
    status = models.CharField(
        max_length=20, choices=Progress.choices(), default="announced", db_default="announced"
    )
    cancelled = models.BooleanField()

    #: These are the dates as announced. The stock, the kind and the record date identify it.
    record_date = models.DateField(_("record date"))
    payment_date = models.DateField(_("payment date"))
    book_close = models.DateField(null=True)
    rights_date = models.DateField(null=True)
    deadline = models.DateField(null=True)
    #: The business day before the books close, as the calendar was when that was announced.
    last_registration_date = models.DateField(null=True)

    #: The dates that apply, which are later if the announced ones have since been closed. The first
    #: is the shareholding date.
    effective_record_date = models.DateField()
    effective_payment_date = models.DateField()
    effective_rights_date = models.DateField(null=True)
    effective_deadline = models.DateField(null=True)
    ex_date = models.DateField(null=True)

    rate = ScaledField(places=8, null=True)
    currency = models.CharField(_("currency"), max_length=3, choices=Currency.choices())
    scrip_price = ScaledField(places=8, null=True)
    #: Each currency and its rate, as in "HKD 0.78329, CNY 0.7".
    other_currencies = models.CharField(max_length=60, **_BLANK)
    gives = models.PositiveIntegerField(null=True)
    per = models.PositiveIntegerField(null=True)
    new_stock = models.ForeignKey(Security, models.PROTECT, null=True, **_OF_A_STOCK)
    price = ScaledField(places=5, null=True)
    rights_stock = models.ForeignKey(Security, models.PROTECT, null=True, **_OF_A_STOCK)
    excess_percent = ScaledField(places=6, null=True)
    conditional = models.BooleanField(default=False, db_default=False)
    #: Their titles, with semicolons between them.
    resolutions = models.TextField(**_BLANK)

    recorded_at = models.DateTimeField(null=True)
    rights_credited_at = models.DateTimeField(null=True)
    #: When its cash was posted, and when its shares were credited.
    paid_at = models.DateTimeField(_("paid at"), null=True)
    credited_at = models.DateTimeField(null=True)

    class Meta:
        abstract = True

    @property
    def dates(self) -> Dates:
        return Dates(
            self.effective_record_date,
            self.effective_rights_date,
            self.effective_deadline,
            self.effective_payment_date,
        )

    @property
    def terms(self) -> Terms:
        return terms_from(self.serializable_value)

    @property
    def resolution_titles(self) -> list[str]:
        return resolutions_in(self.resolutions)

    @property
    def has_ended(self) -> bool:
        return self.status in ENDED


class Announcement(AnnouncementDetails, Numbered):
    #: The payment date that applied when holdings were fixed, for that day's report.
    payment_date_at_record = models.DateField()
    #: When its entitlements were worked out, the depository had issued this many of the stock.
    registered = models.BigIntegerField(null=True)
    #: Of those, this many were HKSCC's own, since no due position or loan had a claim on them.
    unclaimed = models.BigIntegerField(null=True)

    #: The warnings of the service that has just accepted it. They are not stored.
    warnings: Sequence[str] = ()

    class Meta:
        verbose_name, verbose_name_plural = _("announcement"), _("announcements")
        indexes = (models.Index(fields=["status"], name="announcements_by_status"),)
        constraints = (
            models.UniqueConstraint(fields=["stock", "kind", "record_date"], name="announced_once"),
        )

    def __str__(self) -> str:
        return f"{self.stock_id} {self.record_date}"


class DividendManager(models.Manager["Dividend"]):
    def get_queryset(self) -> models.QuerySet["Dividend"]:
        return super().get_queryset().filter(kind=Kind.DIVIDEND)


class Dividend(Announcement):
    """The announcements that are of dividends, which are all that the first release had."""

    objects: ClassVar[DividendManager] = DividendManager()

    class Meta:
        proxy = True
        verbose_name, verbose_name_plural = _("dividend"), _("dividends")


class AnnouncementVersion(AnnouncementDetails, AppendOnly):
    announcement = models.ForeignKey(Announcement, models.PROTECT, **UNCHECKED)
    at = models.DateTimeField()
    #: The code of a `Progress`, or of `News`.
    step = models.CharField(max_length=20)
    #: The last id of the entitlements at that moment.
    last_entitlement = models.BigIntegerField()

    class Meta:
        indexes = (models.Index(fields=["announcement", "id"], name="announcement_versions"),)


class Entitlement(AppendOnly):
    """A `Line`: what one party gives another under an announcement."""

    #: Its announcement, which may be of any kind. The name is the first release's.
    dividend = models.ForeignKey(Announcement, models.PROTECT, related_name="+")
    ground = models.CharField(max_length=10, choices=Ground.choices())
    payer = CodeField(max_length=6)
    payee = CodeField(max_length=6)
    account = models.PositiveIntegerField(null=True)
    subject = CodeField(max_length=9, blank=True)
    quantity = models.PositiveBigIntegerField()
    currency = models.CharField(max_length=3, choices=Currency.choices(), **_BLANK)
    amount = ScaledField(places=2)
    stock = CodeField(max_length=5, **_BLANK)
    shares = models.PositiveBigIntegerField(default=0, db_default=0)
    stage = models.CharField(
        max_length=10, choices=Stage.choices(), default="payment", db_default="payment"
    )

    class Meta:
        indexes = (
            models.Index(fields=["payer"], name="entitlements_out"),
            models.Index(fields=["payee"], name="entitlements_in"),
        )

    @property
    def line(self) -> Line:
        return Line(*(getattr(self, name) for name in Line._fields))


class InstructionDetails(Authorisable):
    announcement = models.ForeignKey(Announcement, models.PROTECT, related_name="+")
    participant = CodeField(max_length=6)
    kind = models.CharField(max_length=20, choices=InstructionKind.choices())
    status = models.CharField(max_length=20, choices=InstructionStatus.choices())
    reference = models.CharField(max_length=40, blank=True)
    stock = models.ForeignKey(Security, models.PROTECT, **_OF_A_STOCK)
    account = models.PositiveIntegerField()
    #: The code of an `Option`, or of the currency that is elected.
    option = models.CharField(max_length=10)
    #: For a vote, this is the sum of the three below.
    quantity = models.PositiveBigIntegerField()
    excess = models.BooleanField(default=False)
    resolution = models.PositiveSmallIntegerField(null=True)
    votes_for = models.PositiveBigIntegerField(null=True)
    votes_against = models.PositiveBigIntegerField(null=True)
    abstentions = models.PositiveBigIntegerField(null=True)
    #: What a subscription pays.
    currency = models.CharField(max_length=3, choices=Currency.choices(), blank=True)
    amount = ScaledField(places=2, null=True)

    class Meta:
        abstract = True


class CorporateInstruction(InstructionDetails, Numbered):
    """A participant's election, subscription or vote."""

    class Meta:
        indexes = (
            models.Index(fields=["participant", "status"], name="corporate_by_participant"),
            models.Index(fields=["status"], name="corporate_by_status"),
        )

    @property
    def current_status(self) -> InstructionStatus:
        return InstructionStatus(self.status)

    @property
    def choice(self) -> Choice:
        return Choice(*(getattr(self, name) for name in Choice._fields))


class CorporateInstructionVersion(InstructionDetails, Step, AppendOnly):
    instruction = models.ForeignKey(CorporateInstruction, models.PROTECT, **UNCHECKED)

    class Meta:
        indexes = (
            models.Index(fields=["instruction", "id"], name="corporate_versions"),
            models.Index(fields=["participant"], name="corporate_versions_own"),
        )
