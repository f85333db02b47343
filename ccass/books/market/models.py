import datetime as dt
import uuid
from typing import NamedTuple

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from ccass.books.market.words import KeyDateKind
from ccass.core.calendar import HONG_KONG, DayKind
from ccass.core.events import Event
from ccass.core.words import Currency, Market, Region, Tier
from ccass.foundation.db.fields import UNCHECKED, CodeField, PhraseField, ScaledField
from ccass.foundation.db.guards import AppendOnly

#: The market's time until `ccass init` gives it an opening date.
BEFORE_OPENING = dt.datetime(2000, 1, 1, tzinfo=HONG_KONG)


class SecurityDetails(models.Model):
    name = models.CharField(_("Name"), max_length=80)
    name_zh = models.CharField(_("Chinese name"), max_length=80, blank=True)
    isin = CodeField("ISIN", max_length=12, blank=True)
    market = models.CharField(_("Market"), max_length=4, choices=Market.choices())
    currency = models.CharField(_("Currency"), max_length=3, choices=Currency.choices())
    lot = models.PositiveIntegerField("board lot")

    class Meta:
        abstract = True


class Security(SecurityDetails):
    """One trading counter.

    Its stock is held, instructed and settled under its domain code (5.3).
    """

    code = CodeField(_("Stock code"), max_length=5, primary_key=True)
    domain_code = models.ForeignKey(
        "self", models.PROTECT, db_column="domain_code", related_name="counters"
    )
    suspended = models.BooleanField(_("Suspended"))
    tsf = models.BooleanField("TSF stock")
    #: A China Connect stock's code on its own exchange.
    mainland_code = CodeField("Mainland code", max_length=6, blank=True)
    tier = models.CharField("margin tier", max_length=2, choices=Tier.choices())
    #: A stock that is ceasing to be eligible has this, under its domain code (13.6.1).
    last_trading_day = models.DateField(_("Last trading day"), null=True, blank=True)

    #: `selectors.counters` sets this for an open offer's rights. It is not stored.
    non_transferable = False

    class Meta:
        verbose_name = _("security")
        verbose_name_plural = _("securities")
        indexes = (
            models.Index(fields=["isin"], name="security_by_isin"),
            models.Index(fields=["mainland_code"], name="security_by_mainland_code"),
            models.Index(
                fields=["market"],
                condition=~models.Q(market=Market.HKMK.value),
                name="security_of_the_mainland",
            ),
        )
        constraints = (
            models.CheckConstraint(condition=models.Q(lot__gt=0), name="security_lot_positive"),
        )

    def __str__(self) -> str:
        return f"{self.code} {self.name}"


class SecurityVersion(SecurityDetails, AppendOnly):
    security = models.ForeignKey(Security, models.PROTECT, **UNCHECKED)
    domain_code = CodeField(max_length=5)

    class Meta:
        indexes = (models.Index(fields=["security", "id"], name="security_versions"),)


class Price(AppendOnly):
    """A closing price. A later row for the same stock and date corrects an earlier one."""

    stock = models.ForeignKey(Security, models.PROTECT, verbose_name=_("Stock"), **UNCHECKED)
    date = models.DateField(_("Date"))
    price = ScaledField(places=5)

    class Meta:
        verbose_name = _("price")
        verbose_name_plural = _("prices")
        indexes = (models.Index(fields=["stock", "date", "id"], name="prices_by_stock"),)
        constraints = (
            models.CheckConstraint(condition=models.Q(price__gt=0), name="price_positive"),
        )

    def __str__(self) -> str:
        return f"{self.stock_id} {self.date}"


class Rate(AppendOnly):
    """HKD per unit of a currency. A later row for the same date corrects an earlier one."""

    currency = models.CharField(_("Currency"), max_length=3, choices=Currency.choices())
    date = models.DateField(_("Date"))
    rate = ScaledField(places=10)

    class Meta:
        verbose_name = _("exchange rate")
        verbose_name_plural = _("exchange rates")
        constraints = (
            models.CheckConstraint(condition=models.Q(rate__gt=0), name="rate_positive"),
        )

    def __str__(self) -> str:
        return f"{self.currency} {self.date}"


class ParallelTrading(models.Model):
    """For a period, `old_shares` of one code convert to `new_shares` of another, and back."""

    old_stock = models.ForeignKey(
        Security, models.PROTECT, related_name="+", verbose_name=_("Old stock code")
    )
    new_stock = models.ForeignKey(
        Security, models.PROTECT, related_name="+", verbose_name=_("New stock code")
    )
    old_shares = models.PositiveIntegerField(_("Old shares"))
    new_shares = models.PositiveIntegerField(_("New shares"))
    first_day = models.DateField(_("First day"))
    last_day = models.DateField(_("Last day"))

    class Meta:
        verbose_name = verbose_name_plural = _("parallel trading")
        constraints = (
            models.UniqueConstraint(fields=["old_stock", "new_stock"], name="parallel_once"),
        )

    def __str__(self) -> str:
        return f"{self.old_stock_id} → {self.new_stock_id}"


class KeyDate(models.Model):
    """A day on which a corporate action that is under way affects other business."""

    kind = models.CharField(max_length=20, choices=KeyDateKind.choices())
    date = models.DateField()
    stock = CodeField(max_length=5)

    def __str__(self) -> str:
        return f"{self.kind} {self.stock} {self.date}"


class Split(AppendOnly):
    """A split or a consolidation that took effect at the start of a day."""

    stock = CodeField(max_length=5)
    new_stock = CodeField(max_length=5)
    date = models.DateField()
    at = models.DateTimeField()
    gives = models.PositiveIntegerField()
    per = models.PositiveIntegerField()

    def convert(self, quantity: int) -> int:
        return quantity * self.gives // self.per


class Broadcast(AppendOnly):
    at = models.DateTimeField(_("Market time"))
    text = PhraseField(_("Message"))

    class Meta:
        verbose_name = _("broadcast message")
        verbose_name_plural = _("broadcast messages")

    def __str__(self) -> str:
        return self.text


class Holiday(models.Model):
    date = models.DateField(_("Date"))
    market = models.CharField(_("Market"), max_length=4, choices=Market.choices())
    kind = models.CharField(_("Kind"), max_length=20, choices=DayKind.choices())
    name = models.CharField(_("Name"), max_length=120, blank=True)

    #: Closing a day sets this to a sentence for each kind of thing that moved. It is not stored.
    moves: list[str]

    class Meta:
        verbose_name = _("holiday")
        verbose_name_plural = _("holidays")
        constraints = (models.UniqueConstraint(fields=["market", "date"], name="holiday_once"),)

    def __str__(self) -> str:
        return f"{self.date} {self.market}"


class Parameter(models.Model):
    name = CodeField(_("Name"), max_length=50, primary_key=True)
    value = models.CharField(_("Setting"), max_length=100, blank=True)
    #: Until the operator sets it, the value is the rule book's, and changes with the book.
    is_set = models.BooleanField(_("Set by the operator"), default=False)

    class Meta:
        verbose_name = _("parameter")
        verbose_name_plural = _("parameters")

    def __str__(self) -> str:
        return self.name


class Adoption(models.Model):
    """A rule book that the market has taken up. A market with none is under `original`."""

    name = models.CharField(max_length=30)
    #: A user's book, as it was written. One that ships with the product has no text.
    text = models.TextField(blank=True)
    #: Its first day. The book that a market opens with has none.
    starts = models.DateField(null=True)
    #: The names of the operator's settings that end when it starts, with spaces between them.
    clears = models.TextField(blank=True)
    #: Only the latest adoption can be waiting for its first day.
    has_started = models.BooleanField(default=False)

    def __str__(self) -> str:
        return self.name


class Numbered(models.Model):
    """A record whose key is a business number from `numbers_take`, such as P00000001."""

    number = CodeField(max_length=9, primary_key=True)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.number


class LongNumbered(models.Model):
    """A record that the real CCASS lacks. Its number starts with two letters, as in BR00000001."""

    number = CodeField(max_length=10, primary_key=True)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.number


class Counter(models.Model):
    """Counts the numbers issued with one prefix. Unlike a sequence, it rolls back with its run."""

    prefix = CodeField(max_length=2, primary_key=True)
    last = models.PositiveBigIntegerField()

    def __str__(self) -> str:
        return self.prefix


class Reading(NamedTuple):
    now: dt.datetime
    #: True while a run is due. The market's time does not move until that run is done.
    work_due: bool


class Clock(models.Model):
    """The market's own time. Its one row is also the lock that every writer takes."""

    id = models.PositiveSmallIntegerField(primary_key=True, default=1)
    opened = models.BooleanField(default=False)
    #: The clock was set to `market_time` at `real_time`, and has run at `speed` since.
    market_time = models.DateTimeField(default=BEFORE_OPENING)
    real_time = models.DateTimeField(default=timezone.now)
    speed = models.PositiveSmallIntegerField(default=0)
    next_at = models.DateTimeField(default=BEFORE_OPENING)
    #: The keys of the slots that are still to run on that day, in order. The list is empty when the
    #: calendar has run out.
    slots_left = models.JSONField(default=list)
    #: When a simulated bank next pays a CPI. The clock stops there as it does at a slot.
    wake_at = models.DateTimeField(null=True)
    #: When an exercise's next event is. The clock stops there too, but no user is told of it.
    stop_at = models.DateTimeField(null=True)
    failure = models.TextField(blank=True)
    failed_at = models.DateTimeField(null=True)
    #: Each writer replaces it, so what was worked out from the market holds while it is the same.
    #: It is random, since a counter would repeat after a restore, and in another market.
    revision = models.UUIDField(default=uuid.uuid4)
    #: It changes whenever the market goes back: at a reset, a rewind or a restore.
    epoch = models.UUIDField(default=uuid.uuid4)
    #: A sandbox's fault keeps the run that is due from starting before this real time.
    held_until = models.DateTimeField(null=True)

    class Meta:
        constraints = (models.CheckConstraint(condition=models.Q(id=1), name="one_clock"),)

    def __str__(self) -> str:
        return "The market's clock"

    @property
    def next_slot(self) -> str:
        return next(iter(self.slots_left), "")

    @property
    def wakes_first(self) -> bool:
        return self.wake_at is not None and self.wake_at <= self.next_at

    @property
    def work_at(self) -> dt.datetime:
        return min(self.wake_at or self.next_at, self.next_at).astimezone(HONG_KONG)

    @property
    def stops_first(self) -> bool:
        """Say whether `stop_at` comes before the next work. At the same time, it comes after."""
        return self.stop_at is not None and self.stop_at < self.work_at

    @property
    def due_at(self) -> dt.datetime:
        return min(self.stop_at or self.work_at, self.work_at).astimezone(HONG_KONG)

    def read(self) -> Reading:
        elapsed = max(timezone.now() - self.real_time, dt.timedelta())
        wanted, due_at = self.market_time + elapsed * self.speed, self.due_at
        now = min(wanted, due_at).astimezone(HONG_KONG).replace(microsecond=0)
        return Reading(now, bool(self.next_slot) and wanted >= due_at)


class Run(AppendOnly):
    region = models.CharField(max_length=10, choices=Region.choices())
    date = models.DateField("business date")
    slot = models.CharField(max_length=20)
    event = models.CharField(max_length=20, choices=Event.choices())
    at = models.DateTimeField("market time")
    finished_at = models.DateTimeField("real time")
    milliseconds = models.PositiveIntegerField()
    summary = PhraseField()

    class Meta:
        constraints = (models.UniqueConstraint(fields=["date", "slot"], name="run_once"),)

    def __str__(self) -> str:
        return f"{self.label}, {self.at.astimezone(HONG_KONG):%Y-%m-%d %H:%M}"

    @property
    def label(self) -> str:
        return Event(self.event).label_in(self.region)


class Proof(models.Model):
    """How far the day-end audit has proved the books. There is one row at most."""

    at = models.DateTimeField(null=True)
    #: By table name, the last id of each append-only table.
    last_ids = models.JSONField()
    #: By name, a checksum of each set of totals that then agreed with its ledger.
    checksums = models.JSONField()

    def __str__(self) -> str:
        return "The last proof of the books"


class Alert(models.Model):
    """Something that the operator must know of, though the market has gone on."""

    at = models.DateTimeField()
    #: The code of an `AlertKind`.
    kind = models.CharField(max_length=20)
    text = PhraseField()
    acknowledged_by = models.CharField(max_length=50, blank=True)

    def __str__(self) -> str:
        return self.text
