from django.db import models

from ccass.core.accounts import SubAccount
from ccass.core.words import Cause, Currency
from ccass.db.fields import CodeField, ScaledField
from ccass.db.guards import AppendOnly

#: The fields of a balance that say which ledger account it is.
LEDGER_ACCOUNT = ("participant", "sub_account", "currency")


class MoneyBalance(models.Model):
    """The sum of an account's postings: + is owed to the participant, - is owed by it."""

    participant = CodeField(max_length=6)
    sub_account = models.CharField("sub-account", max_length=20, choices=SubAccount.choices())
    currency = models.CharField(max_length=3, choices=Currency.choices())
    amount = ScaledField(places=2)

    class Meta:
        constraints = (models.UniqueConstraint(fields=LEDGER_ACCOUNT, name="money_balance_once"),)

    def __str__(self) -> str:
        return f"{self.participant} {self.sub_account} {self.currency}"


class Posting(AppendOnly):
    at = models.DateTimeField("market time")
    currency = models.CharField(max_length=3, choices=Currency.choices())
    amount = ScaledField(places=2)
    payer = CodeField(max_length=6)
    payer_account = models.CharField(max_length=20, choices=SubAccount.choices())
    payee = CodeField(max_length=6)
    payee_account = models.CharField(max_length=20, choices=SubAccount.choices())
    cause = models.CharField(max_length=20, choices=Cause.choices())
    number = CodeField("cause's number", max_length=9, blank=True)

    class Meta:
        verbose_name = "money posting"
        indexes = (
            models.Index(fields=["payer"], name="postings_out"),
            models.Index(fields=["payee"], name="postings_in"),
        )
        constraints = (
            models.CheckConstraint(condition=models.Q(amount__gt=0), name="posting_positive"),
        )

    def __str__(self) -> str:
        return f"Money posting {self.pk}"
