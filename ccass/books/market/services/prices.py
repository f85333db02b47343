"""Store prices and exchange rates. A correction adds a row, so old reports keep their values."""

import datetime as dt
from collections.abc import Sequence

from ccass.books.market.models import Price, Rate
from ccass.books.market.selectors import counters, market_clock
from ccass.books.market.services.lock import market_lock
from ccass.books.market.services.securities import find_counter
from ccass.core.actors import Actor, Right
from ccass.core.language import _
from ccass.core.records import Record, refuse_repeats, require_sound
from ccass.core.refusals import Code
from ccass.core.words import Currency
from ccass.foundation.db import bulk
from ccass.foundation.db.history import newest
from ccass.foundation.files.wording import some
from ccass.foundation.journal.upsert import Saved


def prices_save(*, actor: Actor, records: Sequence[Record]) -> Saved:
    with market_lock(actor, Right.OPERATE) as now:
        known = counters(record.get("stock") for record in records)
        for record in records:
            find_counter(record, known)
        return _append(actor, now, Price, "stock", "price", records)


def rates_save(*, actor: Actor, records: Sequence[Record]) -> Saved:
    with market_lock(actor, Right.OPERATE) as now:
        for record in records:
            if record.get("currency") == Currency.HKD:
                record.refuse("currency", Code.INVALID, _("Rates are in HKD. Give CNY or USD."))
        return _append(actor, now, Rate, "currency", "rate", records)


def _append(
    actor: Actor,
    now: dt.datetime,
    model: type[Price | Rate],
    key: str,
    value: str,
    records: Sequence[Record],
) -> Saved:
    refuse_repeats(records, key, "date")
    require_sound(records)
    names = (key, "date", value)
    latest = newest(model, key, "date").filter(
        (f"{key}__among", {r[key] for r in records}),
        date__gte=min((r["date"] for r in records), default=dt.date.max),
    )
    existing = {(what, day): {value: old} for what, day, old in latest.values_list(*names)}
    saved = Saved()
    needed = [
        (what, day, new)
        for what, day, new in ([record[name] for name in names] for record in records)
        if saved.note(f"{what} {day}", existing.get((what, day)), {value: new})
    ]
    bulk.insert(model, names, needed)
    ahead = sorted({record["date"] for record in records if record["date"] > now.date()})
    if ahead and market_clock().opened:
        warning = _(
            "Warning: these dates are after the market's today, {today}: {dates}. "
            "A date such as 2/4/2026 is read with its day first, as 2 April.",
            today=now.date(),
            dates=some(ahead),
        )
        saved.warnings.append(warning)
    saved.record(actor, now, value)
    return saved
