"""Short ways to announce corporate actions in the small market, and to give instructions."""

from ccass.core.actors import SYSTEM
from ccass.core.refusals import only
from ccass.features.nominee.layouts import ANNOUNCEMENT, INSTRUCTIONS
from ccass.features.nominee.services.announcing import announcement_input
from ccass.features.nominee.services.instructing import INPUTS
from ccass.operating.operations import registers
from tests.support.helpers import TODAY, clerk, save

RIGHTS = "02001"
_RIGHTS = {"gives": 1, "per": 4, "price": 30, "rights_stock": RIGHTS, "rights_date": "2026-03-03"}
#: Each is on 00001, is fixed tonight, closes on Wednesday, and is paid on Friday.
TERMS = {
    "dividend": {"rate": "1.5", "scrip_price": 48, "other_currencies": "USD 0.19"},
    "bonus": {"gives": 1, "per": 10, "deadline": None},
    "split": {"gives": 5, "per": 1, "deadline": None},
    "rights": _RIGHTS,
    "open_offer": _RIGHTS,
    "takeover": {"price": 60, "conditional": True},
    "meeting": {"resolutions": "Accounts; Auditor"},
}
DATES = {"record_date": TODAY, "deadline": "2026-03-04", "payment_date": "2026-03-06"}


def announce(kind, **changes):
    if "rights_stock" in TERMS[kind]:
        save(registers.SECURITIES, {"code": RIGHTS, "name": "ALPHA RIGHTS"})
    record = ANNOUNCEMENT.make(**{"kind": kind, "stock": 1} | DATES | TERMS[kind] | changes)
    return announcement_input(actor=SYSTEM, record=record)


def instruct(kind, of, actor=None, **fields):
    record = INSTRUCTIONS[kind].make(announcement=of.pk, **fields)
    return only(INPUTS[kind](actor=actor or clerk(), records=[record]))
