"""The demo's corporate actions: one of each kind, in stocks that only custodians hold."""

import datetime as dt

from ccass.core.calendar import DAY
from ccass.features.nominee.admin import ANNOUNCEMENTS
from ccass.operating.operations import registers
from ccass.practice.demo.cast import CUSTODIAN
from ccass.practice.demo.desk import save, take

_OTHER = "C09002"
#: Each has a code, a name, a price, and how many shares the custodian holds.
_STOCKS = (
    ("00911", "HERON BANK", "62.50", 48_000),
    ("00922", "STAR FERRY WORKS", "41.00", 120_000),
    ("00933", "COTTON TREE MILLS", "2.40", 75_000),
    ("00944", "GOLDFISH MARKETS", "15.80", 10_550),
    ("00955", "SKYLINE CRANES", "310.00", 3_300),
    ("00966", "OLD WHARF HOTELS", "11.20", 64_000),
)
_RIGHTS = {"02922": "STAR FERRY RIGHTS", "02933": "COTTON TREE OFFER"}
_DATES = ("record_date", "rights_date", "deadline", "payment_date")


def announce_every_kind(today: dt.date) -> None:
    """Call this on the Monday before the demo's Wednesday, or earlier."""
    names = {code: name for code, name, *_rest in _STOCKS} | _RIGHTS
    save(registers.SECURITIES, [{"code": code, "name": names[code], "lot": 500} for code in names])
    eve = today - 7 * DAY
    save(registers.PRICES, [{"stock": s[0], "date": eve, "price": s[2]} for s in _STOCKS])
    held = [
        {"participant": firm, "account": account, "stock": code, "quantity": quantity // part}
        for code, _name, _price, quantity in _STOCKS
        for firm, account, part in ((CUSTODIAN, 1, 1), (CUSTODIAN, 21, 7), (_OTHER, 1, 3))
    ]
    save(registers.HOLDINGS, held)

    def action(kind: str, stock: str, *days: int | None, **terms: object) -> dict[str, object]:
        dates = {n: today + d * DAY for n, d in zip(_DATES, days, strict=True) if d is not None}
        return {"kind": kind, "stock": stock, "reference": kind.upper(), **dates, **terms}

    options = {"currency": "USD", "scrip_price": "7.85", "other_currencies": "HKD 2.328"}
    votes = "Adopt the accounts; Re-elect the auditor; Let the directors buy back shares"
    announced = [
        action("dividend", "00911", -2, None, 2, 6, rate="0.30", **options),
        action("rights", "00922", -2, -1, 1, 6, gives=5, per=12, price=28, rights_stock="02922"),
        action("open_offer", "00933", -1, 0, 6, 8, gives=1, per=2, price=2, rights_stock="02933"),
        action("bonus", "00944", 6, None, None, 9, gives=1, per=10, book_close=today + 5 * DAY),
        action("split", "00955", 1, None, None, 2, gives=5, per=1),
        action("takeover", "00966", 7, None, 7, 9, price="11.80", conditional=True),
        action("meeting", "00911", -1, None, 5, 7, resolutions=votes),
    ]
    save(ANNOUNCEMENTS, announced)


def instruct() -> None:
    """Elect and vote for a client, and leave a large subscription waiting for the checker."""
    client = {"account": 21, "reference": "LOTUS"}
    take("elect", CUSTODIAN, ref="DIVIDEND", option="scrip", quantity=6_857, **client)
    take("vote", CUSTODIAN, ref="MEETING", resolution=1, votes_for=6_857, **client)
    take("subscribe", _OTHER, ref="RIGHTS", quantity=10_000)
    take("subscribe", CUSTODIAN, by="maker", ref="RIGHTS", quantity=45_000, reference="HOUSE")
