"""The kinds of event, and an event's place in the day. A rule book gives the places."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from ccass.core.language import _
from ccass.core.words import Region, Word


class Event(Word):
    MATCHING = "matching", _("SI matching")
    BATCH = "batch", _("Batch settlement run")
    STI = "sti", _("STI run")
    PLAIN_STI = "plain_sti", _("STI run")
    FREE_STI = "free_sti", _("STI run, for FOP only")
    DE_EARMARKING = "de_earmarking", _("TSF de-earmarking")
    TSF_STATEMENT = "tsf_statement", _("TSF confirmation")
    RULE_BOOK = "rule_book", _("A rule book comes into force")
    DAY_START = "day_start", _("Start of day")
    TRADING = "trading", _("Simulated trading")
    NETTING = "netting", _("Daily netting")
    PROVISIONAL = "provisional", _("Second Provisional Clearing Statement")
    FINAL = "final", _("Final Clearing Statement")
    PREPAYMENT = "prepayment", _("TSF payment instructions and standing prepayments")
    BANKS = "banks", _("Banks pay CPIs")
    CUT_OFF = "cut_off", _("Cut-off for CPIs")
    PAYMENTS = "payments", _("DDIs, DCIs and EPIs")
    FINALITY = "finality", _("Payments are final")
    FAILS = "fails", _("Default fees and buy-in")
    BILLING = "billing", _("Billing")
    TSF_CUT_OFF = "tsf_cut_off", _("Cut-off for TSF payments")
    EARMARKING = "earmarking", _("TSF earmarking")
    MARKS = "marks", _("Intra-day marks")
    MARGIN = "margin", _("Marks and margin")
    NET_CPIS = "net_cpis", _("CPIs for net money")
    NET_CREDITS = "net_credits", _("Net receivers paid; intra-day deposit")
    SECURITY_DEPOSIT = "security_deposit", _("Monthly Security Deposit")
    CLOSE = "close", _("Close of trading")
    CLEARING = "clearing", _("Netting, statement and deposits")
    CNS_BATCH = "cns_batch", _("Batch run for CNS")
    SPSA_BATCH = "spsa_batch", _("Batch run for CNS and SPSAs")
    SPSA_STI = "spsa_sti", _("STI run, with SPSAs")
    SI_BATCH = "si_batch", _("Batch run for SIs")
    NIGHT = "night", _("Night settlement")
    CREDITING = "crediting", _("New shares and rights are credited")
    DAY_END = "day_end", _("Day end")

    def label_in(self, region: str) -> str:
        return self.label if region == Region.HONG_KONG else _("Connect: {event}", event=self.label)


BATCH_RUNS = frozenset({Event.BATCH, Event.CNS_BATCH, Event.SPSA_BATCH, Event.SI_BATCH})
#: `STI` also does the TSF's de-earmarking, and the other two do not.
STI_RUNS = frozenset({Event.STI, Event.PLAIN_STI, Event.FREE_STI})


class SlotKey(StrEnum):
    """The slots that every rule book has, and whose times are also deadlines."""

    DAY_START = "day_start"
    MORNING_FINALITY = "finality_1"
    FINAL_STATEMENT = "final"
    TSF_CUT_OFF = "tsf_cut_off"
    CPI_CUT_OFF = "cut_off"
    FINAL_BATCH = "batch_4"
    NETTING = "netting"
    EVENING_PAYMENTS = "payments_2"
    FINALITY = "finality_2"
    CONNECT_CUT_OFF = "connect_cut_off_1"
    CONNECT_NETTING = "connect_clearing"
    CONNECT_FINAL_BATCH = "connect_batch_4"
    CONNECT_LAST_CUT_OFF = "connect_cut_off_2"
    CONNECT_SI_BATCH = "connect_batch_5"
    NIGHT_SETTLEMENT = "connect_night"


@dataclass(frozen=True)
class Slot:
    """An event's place in the day. Its key stays the same when its time is changed."""

    key: str
    time: dt.time
    event: Event
    #: The IDs of the reports that are made after it.
    reports: tuple[str, ...]
    region: Region = Region.HONG_KONG
    #: The keys of the slots that it must follow.
    after: tuple[str, ...] = ()
    #: The key of the slot whose time it shares, unless it is given a time of its own.
    tied_to: str = ""

    @property
    def label(self) -> str:
        return self.event.label_in(self.region)


class Occasion(NamedTuple):
    """A slot on a given day."""

    at: dt.datetime
    slot: Slot
    #: The markets of the slot's region that are open that day.
    markets: Sequence[str]


#: This starts the day on which the market changes to another rule book.
CHANGE_OF_BOOK = Slot("rule_book", dt.time(0), Event.RULE_BOOK, ())
