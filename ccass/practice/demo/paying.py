"""The demo's money: a manual bank, a lender, dividends, and a payment that failed."""

import datetime as dt

from ccass.books.money.models import PaymentInstruction
from ccass.core.actors import BANK_RIGHTS, Actor
from ccass.core.calendar import DAY
from ccass.core.payments import Instrument, PaymentStatus
from ccass.core.refusals import only
from ccass.core.words import Market
from ccass.features.banking.layouts import CASH
from ccass.features.banking.services import answers, prepayments
from ccass.features.fails.models import Notice
from ccass.features.fails.services import exemption_apply
from ccass.features.nominee.admin import DIVIDENDS
from ccass.practice.demo.cast import BANK, BROKER, DEFAULTER, THIN
from ccass.practice.demo.desk import clerk, save, take


def announce(today: dt.date) -> None:
    """Announce a dividend paid on the demo's morning, and one with a claim on the broker."""
    dividends = [
        {"stock": "00101", "record_date": today - 2 * DAY, "payment_date": today, "rate": "0.78"},
        {"stock": THIN, "record_date": today - DAY, "payment_date": today + DAY, "rate": "0.035"},
    ]
    save(DIVIDENDS, dividends)
    take("standing_prepayment", "B09002", basis="net", percent=5)


def bounce() -> None:
    """Have the bank reject the defaulter's largest open DDI."""
    ddis = PaymentInstruction.objects.filter(
        payer=DEFAULTER, kind=Instrument.DDI, status=PaymentStatus.ISSUED
    )
    number = ddis.latest("amount").number
    teller = Actor("(demo)", BANK, BANK_RIGHTS)
    only(answers.bank_reject(actor=teller, numbers=[number], note="Insufficient funds"))


def ask_the_operator() -> None:
    prepayments.early_release_request(
        actor=clerk("B09003"), record=CASH.make(amount=50_000, currency="USD")
    )
    short = (
        Notice.objects.exclude(participant=BROKER)
        .filter(position__closed_at=None, market=Market.HKMK)
        .earliest("pk")
    )
    ground = "A client delivers the stock to us today"
    only(exemption_apply(actor=clerk(short.participant), numbers=[short.pk], ground=ground))
