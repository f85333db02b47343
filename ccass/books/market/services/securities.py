import datetime as dt
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import product
from typing import Any

from ccass.books.market.layouts import SECURITY
from ccass.books.market.models import Broadcast, Security, SecurityVersion
from ccass.books.market.selectors import counters
from ccass.books.market.services.clock import clock_reschedule
from ccass.books.market.services.lock import market_lock
from ccass.core import codes
from ccass.core.actors import Actor, Right
from ccass.core.domains import Listed, domains
from ccass.core.language import _
from ccass.core.records import Record, refuse_repeats, require_sound
from ccass.core.refusals import Code, Refusal
from ccass.core.regions import rules_of
from ccass.core.words import Currency, Market
from ccass.foundation.db import bulk
from ccass.foundation.files.wording import some
from ccass.foundation.journal.upsert import Saved, upsert

_Rows = Mapping[str, Mapping[str, Any]]


def securities_save(*, actor: Actor, records: Sequence[Record]) -> Saved:
    """Add or change securities, all or none. A field that a record leaves out keeps its value."""
    with market_lock(actor, Right.OPERATE) as now:
        existing = {row["code"]: row for row in Security.objects.values(*SECURITY.fields)}
        by_mainland_code = {row["mainland_code"]: code for code, row in existing.items()}
        records = [_under_ccass_code(record, by_mainland_code) for record in records]
        unplaced = {record.get("code") for record in records if not record.get("market")}
        stated = {record.get("code") for record in records if "domain_code" in record.values}
        for record in records:
            _forget_last_day(record, existing)
        records = [r.over(existing.get(r.get("code"), SECURITY.defaults)) for r in records]
        for record in records:
            _default_name(record)
        refuse_repeats(records, "code")
        require_sound(records)

        for record in records:
            record.values["market"] = record["market"] or Market.HKMK
            record.values["currency"] = record["currency"] or rules_of(record["market"]).currency
            _check_mainland(record)
            is_rmb_counter = record["currency"] == Currency.CNY and record["market"] == Market.HKMK
            if record["tsf"] and not is_rmb_counter:
                record.refuse("tsf", Code.INVALID, _("A TSF stock is a CNY counter in Hong Kong."))
        rows = _with_domains(existing, {r["code"]: r.values for r in records}, stated)
        users = Counter(row["mainland_code"] for row in rows.values())
        for record in records:
            _check_domain(record, rows)
            _check_last_day(record, rows)
            if (code := record["mainland_code"]) and users[code] > 1:
                message = _("Another security has {code}.", code=code)
                record.refuse("mainland_code", Code.DUPLICATE, message)
        require_sound(records)

        given = {record["code"] for record in records}
        touched = [row for code, row in rows.items() if code in given or row != existing[code]]
        saved = upsert(Security, existing, touched)
        if doubtful := sorted(filter(codes.looks_like_connect, unplaced & saved.added.keys())):
            warning = _(
                "Warning: {codes} went into Hong Kong's market, but such codes are China "
                "Connect's. If that is wrong, give the market or the Mainland code.",
                codes=some(doubtful),
            )
            saved.warnings.append(warning)
        written = Security.objects.filter(code__among=saved.written)
        bulk.snapshot(written, SecurityVersion, "security")
        saved.record(actor, now, "security")
        Broadcast.objects.bulk_create(
            Broadcast(at=now, text=text) for text in _last_days_told(existing, touched, now.date())
        )
        clock_reschedule(now)
        return saved


def find_counter(
    record: Record, known: Mapping[str, Security], field: str = "stock"
) -> Security | None:
    """Return the counter that a record's `field` names, or note a fault if there is none."""
    code = record.get(field)
    if code and code not in known:
        record.refuse(field, Code.UNKNOWN_STOCK, unknown_stock(code).message)
    elif code:
        record.values[field] = known[code].code
    return known.get(code)


def find_domains(records: Sequence[Record], *fields: str) -> dict[str, Security]:
    """Replace the stock codes in `fields` by their domain codes, and return the counters named."""
    known = counters(record.get(field) for record in records for field in fields)
    for record, field in product(records, fields):
        if counter := find_counter(record, known, field):
            record.values[field] = counter.domain_code_id
    return known


def unknown_stock(code: str) -> Refusal:
    return Refusal(Code.UNKNOWN_STOCK, _("No security has the code {code}. Check it.", code=code))


def barred(counter: Security) -> Refusal | None:
    """Return the refusal for new business in a counter that can take none, or else None."""
    if counter.suspended or counter.domain_code.suspended:
        return Refusal(Code.SUSPENDED, _("{code} is suspended.", code=counter.code))
    if counter.non_transferable:
        message = _("{code} is an open offer's rights, which can only be taken up where they are.")
        return Refusal(Code.NOT_AVAILABLE, message.format(code=counter.code))
    return None


def instruct_in(record: Record, field: str, counter: Security) -> None:
    """Give the record the counter's domain code, market and currency.

    It notes a fault if the counter is suspended.
    """
    if why := barred(counter):
        record.refuse(field, why.code, why.message)
    domain, currency = counter.domain_code, record.get("currency") or counter.currency
    record.values |= {field: domain.code, "market": domain.market, "currency": currency}


def _under_ccass_code(record: Record, known: Mapping[str, str]) -> Record:
    """Copy the record under its CCASS code, with the market that it states or its code implies.

    `known` gives the CCASS code of each Mainland code that has one already.
    """
    record, code = record.over({}), record.get("code")
    if code and codes.is_mainland(code) and record.get("market") == Market.HKMK:
        record.values["code"] = code.removeprefix("0")
        if not code.startswith("0"):
            message = _("{code} is a Mainland code, but the market is HKMK. Correct one of them.")
            record.refuse("code", Code.INVALID, message.format(code=code))
    elif code and codes.is_mainland(code):
        ccass_code = known.get(code) or codes.usual_ccass_code(code)
        record.values |= {"code": ccass_code, "mainland_code": code}
        if not ccass_code:
            message = _("{code} has no usual CCASS code. Give one, and this as the Mainland code.")
            record.refuse("code", Code.INVALID, message.format(code=code))
    if record.get("mainland_code") and not record.get("market"):
        record.values["market"] = codes.market_of(record["mainland_code"])
    return record


def _default_name(record: Record) -> None:
    """Give a new security its Chinese name as its name, if the list had no English one."""
    if "name" not in record.values and not record.is_faulty("name", "name_zh"):
        record.values["name"] = record["name_zh"]
        if not record["name"]:
            record.refuse("name", Code.REQUIRED, _("{label} is required.", label=_("Name")))


def _check_mainland(record: Record) -> None:
    if record["market"] == Market.HKMK:
        record.values["mainland_code"] = ""
        return
    usual = codes.usual_mainland_code(record["code"], record["market"])
    record.values["mainland_code"] = record["mainland_code"] or usual
    if record["currency"] != Currency.CNY:
        record.refuse("currency", Code.INVALID, _("A China Connect stock trades in CNY."))


def _with_domains(existing: _Rows, given: _Rows, stated: set[str]) -> _Rows:
    rows = {**existing, **given}

    def same_security(code: str) -> bool:
        """Codes are reused, so one with a new ISIN is another security."""
        return code in existing and all(
            existing[code][name] == rows[code][name] for name in ("isin", "market")
        )

    def decided(code: str) -> str:
        domain = str(rows[code]["domain_code"])
        if code in stated:
            return domain
        if not same_security(code) or not same_security(domain):
            return ""
        # If its domain has become a counter of another security, it moves to that one's domain.
        return str(rows[domain]["domain_code"])

    found = domains(
        {
            code: Listed(row["isin"], row["market"], row["currency"], decided(code))
            for code, row in rows.items()
        }
    )
    return {code: {**row, "domain_code": found[code]} for code, row in rows.items()}


def _check_domain(record: Record, rows: _Rows) -> None:
    code = rows[record["code"]]["domain_code"]
    if code not in rows:
        record.refuse("domain_code", Code.UNKNOWN_STOCK, unknown_stock(code).message)
    elif (further := rows[code]["domain_code"]) != code:
        message = _("{code} is itself a counter of {domain}. Give a domain's own code.")
        record.refuse("domain_code", Code.INVALID, message.format(code=code, domain=further))
    elif rows[code]["market"] != record["market"]:
        record.refuse("domain_code", Code.INVALID, _("{code} is in another market.", code=code))


def _forget_last_day(record: Record, existing: _Rows) -> None:
    """Codes are reused, and a security with a new ISIN does not inherit a last trading day."""
    was, isin = existing.get(record.get("code"), {}).get("isin"), record.get("isin")
    if was and isin and isin != was:
        record.values.setdefault("last_trading_day", None)


def _check_last_day(record: Record, rows: _Rows) -> None:
    if not record["last_trading_day"]:
        return
    if record["market"] != Market.HKMK:
        message = _("Only a Hong Kong stock takes a last trading day. Suspend this one instead.")
        record.refuse("last_trading_day", Code.INVALID, message)
    elif (domain := rows[record["code"]]["domain_code"]) != record["code"]:
        message = _("Give it for {domain}, and it holds for every counter.", domain=domain)
        record.refuse("last_trading_day", Code.INVALID, message)


def _last_days_told(
    existing: _Rows, rows: Iterable[Mapping[str, Any]], today: dt.date
) -> Iterator[str]:
    """Yield a broadcast message for each coming last trading day that is set or withdrawn."""
    for row in rows:
        was, day = existing.get(row["code"], {}).get("last_trading_day"), row["last_trading_day"]
        if day and day != was and day >= today:
            yield _(
                "{stock} will cease to be eligible. Its last trading day is {date}, and its "
                "trades are isolated from six settlement days before that.",
                stock=row["code"],
                date=day,
            )
        elif was and not day and was >= today:
            yield _("Correction: {stock} will stay eligible.", stock=row["code"])
