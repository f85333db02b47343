from django.db import models
from django.utils.translation import gettext_lazy as _

from ccass.books.market.models import Numbered
from ccass.core.accounts import SubAccount
from ccass.core.payments import Instrument, PaymentPurpose, PaymentStatus
from ccass.core.tariff import Fee
from ccass.core.words import Cause, Currency
from ccass.foundation.db.fields import UNCHECKED, CodeField, PhraseField, ScaledField
from ccass.foundation.db.guards import AppendOnly

#: The fields of a balance that say which ledger account it is.
LEDGER_ACCOUNT = ("participant", "sub_account", "currency")


class MoneyBalance(models.Model):
    """The sum of an account's postings: + is owed to the participant, - is owed by it."""

    participant = CodeField(_("participant"), max_length=6)
    sub_account = models.CharField(_("sub-account"), max_length=30, choices=SubAccount.choices())
    currency = models.CharField(_("currency"), max_length=3, choices=Currency.choices())
    amount = ScaledField(places=2)

    class Meta:
        verbose_name, verbose_name_plural = _("money balance"), _("money balances")
        constraints = (models.UniqueConstraint(fields=LEDGER_ACCOUNT, name="money_balance_once"),)

    def __str__(self) -> str:
        return f"{self.participant} {self.sub_account} {self.currency}"


class Posting(AppendOnly):
    at = models.DateTimeField(_("market time"))
    currency = models.CharField(_("currency"), max_length=3, choices=Currency.choices())
    amount = ScaledField(places=2)
    payer = CodeField(_("payer"), max_length=6)
    payer_account = models.CharField(max_length=30, choices=SubAccount.choices())
    payee = CodeField(_("payee"), max_length=6)
    payee_account = models.CharField(max_length=30, choices=SubAccount.choices())
    cause = models.CharField(_("cause"), max_length=20, choices=Cause.choices())
    number = CodeField(_("cause's number"), max_length=9, blank=True)

    class Meta:
        verbose_name, verbose_name_plural = _("money posting"), _("money postings")
        indexes = (
            models.Index(fields=["payer", "payer_account"], name="postings_out"),
            models.Index(fields=["payee", "payer_account"], name="postings_in"),
        )
        constraints = (
            models.CheckConstraint(condition=models.Q(amount__gt=0), name="posting_positive"),
        )

    def __str__(self) -> str:
        return f"Money posting {self.pk}"


class PaymentState(models.Model):
    status = models.CharField(max_length=20, choices=PaymentStatus.choices())
    #: The reason for its status, as a user typed it or as the system gave it.
    note = PhraseField(blank=True)
    #: For a CPI, the cut-off for paying it. For any other kind, when it becomes final.
    due_at = models.DateTimeField()
    #: The two sides' designated banks when the instruction was last sent.
    payer_bank = CodeField(max_length=6, blank=True)
    payee_bank = CodeField(max_length=6, blank=True)

    class Meta:
        abstract = True


class PaymentInstruction(PaymentState, Numbered):
    """An instruction to banks to move money. Once it is paid, the ledger cancels that much debt."""

    kind = models.CharField(max_length=3, choices=Instrument.choices())
    purpose = models.CharField(max_length=20, choices=PaymentPurpose.choices())
    sub_account = models.CharField(max_length=30, choices=SubAccount.choices())
    payer = CodeField(max_length=6)
    payee = CodeField(max_length=6)
    currency = models.CharField(max_length=3, choices=Currency.choices())
    amount = ScaledField(places=2)
    #: The number of what it pays for, such as a position or an STI. An EPI also has the id of the
    #: posting that it pays.
    subject = CodeField(max_length=9, blank=True)
    posting_id = models.BigIntegerField(null=True)
    issued_at = models.DateTimeField()
    #: When a simulated bank will pay it.
    answer_at = models.DateTimeField(null=True)

    #: True if the payer transfers the money itself. Its bank is then not shown the instruction.
    by_transfer = models.BooleanField(default=False)
    #: Whether the rule book under which it was issued gives it a money settlement fee.
    bears_fee = models.BooleanField(default=False)

    class Meta:
        indexes = (
            models.Index(fields=["status", "purpose"], name="payments_by_status_and_purpose"),
            models.Index(fields=["payer"], name="payments_out"),
            models.Index(fields=["payee"], name="payments_in"),
        )
        constraints = (
            models.CheckConstraint(condition=models.Q(amount__gt=0), name="payment_positive"),
            models.UniqueConstraint(fields=["posting_id"], name="one_epi_for_a_posting"),
        )

    @property
    def sides(self) -> tuple[str, str]:
        return self.payer, self.payee


class PaymentVersion(PaymentState, AppendOnly):
    payment = models.ForeignKey(PaymentInstruction, models.PROTECT, **UNCHECKED)
    at = models.DateTimeField()
    #: Who made the change: a run, the bank or the operator, in brackets.
    by = models.CharField(max_length=20)

    class Meta:
        indexes = (models.Index(fields=["payment", "id"], name="payment_versions"),)


class Charge(AppendOnly):
    """A line of a bill. The lines of one bill add up to one posting."""

    number = CodeField(max_length=9)
    at = models.DateTimeField()
    participant = CodeField(max_length=6)
    fee = models.CharField(max_length=20, choices=Fee.choices())
    subject = CodeField(max_length=9, blank=True)
    sub_account = models.CharField(max_length=30, choices=SubAccount.choices())
    currency = models.CharField(max_length=3, choices=Currency.choices())
    #: Negative for a refund.
    amount = ScaledField(places=2)
    working = PhraseField()

    class Meta:
        indexes = (models.Index(fields=["participant"], name="charges_by_participant"),)
