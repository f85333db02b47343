from ccass.core.language import _
from ccass.core.words import Side, Word

HKSCC_BIC = "XHKCHKH1XXX"
#: Under this data source scheme, a party is named by its participant ID.
SCHEME = "CCAS"
#: A mandatory reference has this where there is none to give.
NO_REFERENCE = "NONREF"
#: These are the types of statement.
HOLDINGS, POSTINGS, PENDING = "535", "536", "537"

#: Each type of instruction has a side, and is either against payment or free.
INSTRUCTIONS = {
    "540": (Side.RECEIVE, False),
    "541": (Side.RECEIVE, True),
    "542": (Side.DELIVER, False),
    "543": (Side.DELIVER, True),
}
CONFIRMATIONS = {terms: str(int(kind) + 4) for kind, terms in INSTRUCTIONS.items()}
#: Each side names its counterparty with this qualifier.
AGENTS: dict[str, str] = {Side.RECEIVE: "DEAG", Side.DELIVER: "REAG"}
#: These are the codes of 22F::SETR, as ISO 20022 lists them for a settlement instruction.
TRANSACTIONS = frozenset(
    """AUTO BSBK BYIY CLAI CNCB COLI COLO CONV CORP ETFT FCTA INSP ISSU MKDW MKUP NETT NSYN OWNE
    OWNI PAIR PLAC PORT REAL REDI REDM RELE REPU RODE RVPO SBBK SBRE SECB SECL SLRE SUBS SWIF SWIT
    SYND TBAC TRAD TRPO TRVO TURN""".split()  # noqa: SIM905 - shorter than a list
)


class Function(Word):
    NEW = "NEWM", _("New")
    CANCEL = "CANC", _("Cancel")


class Verdict(Word):
    """A verdict says what became of an inbound message when it arrived."""

    ACCEPTED = "accepted", _("Accepted")
    PENDING = "pending", _("Left pending")
    REJECTED = "rejected", _("Rejected")
