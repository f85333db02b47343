"""Every step that a scenario can take. Each hands its fields to a service, and holds no rule."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from django.db import transaction

from ccass.books.market.registers import Register
from ccass.books.market.selectors import market_clock
from ccass.books.market.services.clock import clock_advance
from ccass.channels.swift.services import swift_submit
from ccass.channels.uploads.kinds import uploadable
from ccass.channels.uploads.services import UPLOAD_OPTIONS, upload_submit
from ccass.core import parse
from ccass.core.actors import SYSTEM, Right
from ccass.core.fx import Session
from ccass.core.records import as_text
from ccass.core.refusals import Refusal, only
from ccass.core.words import Side
from ccass.features.clearing.feature import TRADES
from ccass.features.clearing.layouts import AMENDMENT, TERMS
from ccass.features.clearing.models import Trade
from ccass.features.clearing.services.capture import trade_input
from ccass.features.tsf.admin import TSF_RATES
from ccass.foundation.declarations.feature import Feature, collected
from ccass.foundation.declarations.steps import Step
from ccass.operating.operations.calendar_changes import CLOSURE, day_close
from ccass.operating.operations.registers import OF_THE_BOOKS
from ccass.operating.timetable.runner import run_due
from ccass.practice.scenarios import paying
from ccass.practice.scenarios.actors import actor_of, checker, number_of
from ccass.practice.scenarios.yaml_reading import MistakeError, mapping, texts

#: A scenario's shorter word for a field. The field's own name is taken too.
_SHORT = {"reference": "ref", "settlement_date": "date", "from_account": "from", "to_account": "to"}
_PAIR_KEYS = ("ref", "from", "to", "date", "stock", "quantity", "payment", "amount", "currency")


def _take(step: Step, value: object) -> None:
    """Take a step that a feature declares. In an operator's step, `as` only says whose it is."""
    lookup, by_operator = step.lookup, step.right is Right.OPERATE
    names = {name: name for name in step.layout.fields}
    names |= {short: name for name, short in _SHORT.items() if name in names}
    known = dict.fromkeys(("as", "by", *([lookup.key] if lookup else []), *names))
    fields = texts(value, known, step.joined)
    authorise = None if "by" in fields else step.authorise
    owner = SYSTEM if by_operator and not {"as", "by"} & set(fields) else actor_of(fields)
    named = {"number": number_of(lookup, owner, fields.pop(lookup.key, ""))} if lookup else {}
    typed = {names[key]: text for key, text in fields.items()}
    record = step.layout.read(typed, partial=step.partial)
    made: Any = step.take(actor=SYSTEM if by_operator else owner, record=record, **named)
    if authorise and getattr(made, "is_pending", False):
        only(authorise(actor=checker(owner.participant), numbers=[made.pk]))


def _save(register: Register, value: object) -> None:
    record = register.layout.read(texts(value, register.layout.fields), partial=True)
    register.save_given(actor=SYSTEM, records=[record])


def _advance(value: object) -> None:
    if not isinstance(value, str):
        raise MistakeError("It takes a time, such as 2026-03-02 10:30.")
    try:
        to = parse.moment(value)
    except Refusal as refusal:
        raise MistakeError(refusal.message) from None
    clock_advance(actor=SYSTEM, to=to)
    run_due()


@transaction.atomic
def _si_pair(value: object) -> None:
    fields = texts(value, _PAIR_KEYS)
    deliverer, receiver = fields.pop("from", ""), fields.pop("to", "")
    STEPS["si"](fields | {"as": deliverer, "type": Side.DELIVER, "counterparty": receiver})
    STEPS["si"](fields | {"as": receiver, "type": Side.RECEIVE, "counterparty": deliverer})


def _trade(value: object) -> None:
    """A trade is made now, under a new reference, unless the step says otherwise."""
    fields = texts(value, ("ref", *AMENDMENT.fields))
    reference = fields.pop("ref", f"SCENARIO{Trade.objects.count() + 1}")
    usual = {"reference": reference, "time": as_text(market_clock().read().now)}
    trade_input(actor=SYSTEM, record=TERMS.read(usual | fields))


def _upload(value: object) -> None:
    fields = texts(value, ("as", "by", "kind", "csv", *UPLOAD_OPTIONS.fields))
    actor, kind, data = actor_of(fields), uploadable(fields.pop("kind", "")), fields.pop("csv", "")
    options = UPLOAD_OPTIONS.read(fields)
    upload_submit(actor=actor, kind=kind, name="scenario.csv", data=data.encode(), options=options)


def _swift(value: object) -> None:
    fields = texts(value, ("as", "by", "text"))
    swift_submit(actor=actor_of(fields), text=fields.get("text", ""))


def _tsf_rates(value: object) -> None:
    today = str(market_clock().read().now.date())
    records = [
        TSF_RATES.layout.read({"date": today, "session": session, **texts(given, ("buy", "sell"))})
        for session, given in mapping(value, list(Session)).items()
    ]
    TSF_RATES.save(actor=SYSTEM, records=records)


def _close_day(value: object) -> None:
    fields = {"date": value} if isinstance(value, str) else texts(value, CLOSURE.fields)
    day_close(actor=SYSTEM, record=CLOSURE.read(fields))


def _steps_of(feature: Feature) -> Iterator[tuple[str, Callable[[object], object]]]:
    of_functions = (each for function in feature.functions for each in function.steps())
    for name, step in (*of_functions, *feature.steps.items()):
        yield name, partial(_take, step)
    for register in feature.registers:
        yield register.singular, _trade if register is TRADES else partial(_save, register)


#: Besides the features' steps, there are those that play several parts or fill in a field.
STEPS: dict[str, Callable[[object], object]] = collected(
    _steps_of,
    {
        "advance": _advance,
        "si_pair": _si_pair,
        "upload": _upload,
        "swift": _swift,
        "tsf_rates": _tsf_rates,
        "close_day": _close_day,
        **paying.STEPS,
        **{register.singular: partial(_save, register) for register in OF_THE_BOOKS},
    },
)
