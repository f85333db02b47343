"""Keep checkpoints, return to them, and delete them."""

import datetime as dt
import logging
import re
import sqlite3

from django.conf import settings
from django.core.cache import cache

from ccass.books.market.selectors import market_clock
from ccass.books.market.services.lock import market_lock
from ccass.core import parse
from ccass.core.actors import SYSTEM, Actor, Right
from ccass.core.language import _
from ccass.core.records import Field, Layout, Record, require_sound
from ccass.core.refusals import Code, Refusal
from ccass.core.words import Word
from ccass.foundation.journal.services import journal
from ccass.foundation.terminal.assistance import is_assisted, require_assistance
from ccass.practice.checkpoints import store
from ccass.practice.checkpoints.returning import market_return
from ccass.practice.checkpoints.store import Checkpoint

logger = logging.getLogger(__name__)
MOST_NAMED, MOST_AUTOMATIC = 20, 10
NAME = Layout(Field("name", _("Name"), parse.Text(40), required=True))
#: The checkpoint of a day's start is named by its date.
_OF_A_DAY = re.compile(r"\d{4}-\d\d-\d\d")


class CheckpointTopic(Word):
    CHECKPOINT = "checkpoint", _("Checkpoint")


def is_available() -> bool:
    return is_assisted() and bool(
        settings.DEMO or settings.SANDBOX or settings.EXERCISE or settings.CLASSROOM
    )


def may_rewind(actor: Actor) -> bool:
    """A sandbox may have several programs at work in it, so there it is the operator's power."""
    return is_available() and actor.may(Right.OPERATE if settings.SANDBOX else Right.CLOCK_ADVANCE)


def checkpoints_of(actor: Actor) -> list[Checkpoint]:
    actor.require(Right.CLOCK_ADVANCE)
    return store.checkpoints() if may_rewind(actor) else []


def checkpoint_keep(*, actor: Actor, record: Record) -> Checkpoint:
    """Keep the market as it is. This takes the place of any checkpoint of the same name."""
    name = _name_in(actor, record)
    if _OF_A_DAY.fullmatch(name):
        message = _("A date is the name of that day's start. Choose another name.")
        raise Refusal(Code.INVALID, message, field="name")
    with market_lock(actor, None) as now:
        named = [each for each in store.checkpoints() if not each.is_automatic]
        if len(named) >= MOST_NAMED and not store.checkpoint_named(name):
            message = _("There are {most} checkpoints already. Delete one.", most=MOST_NAMED)
            raise Refusal(Code.TOO_LARGE, message, field="name")
        journal(actor, now, CheckpointTopic.CHECKPOINT, "add", {name: {}})
        return store.checkpoint_write(name, now, actor.username, is_automatic=False)


def checkpoint_return(*, actor: Actor, record: Record) -> Checkpoint:
    """Take the market back to a checkpoint, which stays for another time."""
    checkpoint = _found(_name_in(actor, record))
    market_return(checkpoint)
    cache.clear()
    with market_lock(SYSTEM, None) as now:
        journal(actor, now, CheckpointTopic.CHECKPOINT, "rewind", {checkpoint.name: {}})
    return checkpoint


def checkpoint_delete(*, actor: Actor, record: Record) -> Checkpoint:
    name = _name_in(actor, record)
    with market_lock(actor, None) as now:
        checkpoint = _found(name)
        journal(actor, now, CheckpointTopic.CHECKPOINT, "delete", {checkpoint.name: {}})
        store.checkpoint_remove(name)
        return checkpoint


def day_keep(now: dt.datetime | None = None, **_signal: object) -> None:
    """Keep the start of a day, or a new market as it opens, and drop the oldest past the bound."""
    if not is_assisted():
        return
    now = now or market_clock().read().now
    if (kept := store.checkpoint_named(str(now.date()))) and kept.at < now:
        return  # The market opened on this day, before its first event. That is its start.
    try:
        store.checkpoint_write(str(now.date()), now, SYSTEM.username, is_automatic=True)
    except (OSError, sqlite3.Error):
        logger.exception("The start of the day could not be kept. The day goes on without it.")
    for old in [each for each in store.checkpoints() if each.is_automatic][MOST_AUTOMATIC:]:
        store.checkpoint_remove(old.name)


def _name_in(actor: Actor, record: Record) -> str:
    actor.require(Right.OPERATE if settings.SANDBOX else Right.CLOCK_ADVANCE)
    require_assistance()
    if not is_available():
        message = _("Only the demo, an exercise or a sandbox can be rewound.")
        raise Refusal(Code.NOT_AVAILABLE, message)
    require_sound([record])
    return str(record["name"])


def _found(name: str) -> Checkpoint:
    if checkpoint := store.checkpoint_named(name):
        return checkpoint
    raise Refusal(Code.NOT_FOUND, _('There is no checkpoint "{name}".', name=name), field="name")
