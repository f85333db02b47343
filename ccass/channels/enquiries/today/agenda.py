"""Gather what waits for one user, as far as their rights go."""

import datetime as dt
from functools import partial

from ccass.channels.enquiries.forecast.keeping import worked_out
from ccass.channels.enquiries.forecast.selectors import Forecast, may_forecast
from ccass.channels.enquiries.today import paying
from ccass.channels.enquiries.today.settling import Settling
from ccass.core.actors import Actor, Right
from ccass.core.projection.books import Books
from ccass.core.words import Market
from ccass.foundation.declarations.feature import Vocabulary, features
from ccass.foundation.declarations.finding import Tasks
from ccass.foundation.terminal.assistance import is_assisted
from ccass.foundation.terminal.today import Group, Heading, Task, address_of

#: These are listed even when they are empty, so that a clear desk can be seen to be clear.
_ALWAYS = {
    *(Heading.AUTHORISE, Heading.UNMATCHED, Heading.AGAINST_YOU),
    *(Heading.FAILING, Heading.TO_PAY, Heading.TO_ANSWER),
}
HEADINGS = Vocabulary(lambda feature: (each.heading for each in feature.tasks), *Heading)


def agenda(actor: Actor, now: dt.datetime, most: int) -> list[Group]:
    """The groups in the order of their headings. `most` is how many tasks of each to describe."""
    declared = [each for feature in features() for each in feature.tasks if actor.may(each.right)]
    groups = [
        _group(actor, now, most, [each for each in declared if each.heading == heading])
        for heading in {each.heading for each in declared}
    ]
    if may_forecast(actor) or (is_assisted() and actor.may(Right.MONEY_ENQUIRE)):
        name = ("today", actor, most)
        groups += worked_out(actor.participant, now, name, partial(_foreseen, actor, most))
    shown = (each for each in groups if each.size or each.heading in _ALWAYS)
    order = [*(each.heading for each in declared if each.comes_first), *HEADINGS]
    return sorted(shown, key=lambda each: order.index(each.heading))


def queues_of(actor: Actor, today: dt.date) -> list[tuple[str, str, int]]:
    """The label, address and length of each queue that has something for the actor."""
    return [
        (queue.label, address_of(queue.screen), count)
        for feature in features()
        for queue in feature.queues
        if actor.may(queue.listing.right) and (count := queue.length(actor, today))
    ]


def _group(actor: Actor, now: dt.datetime, most: int, sources: list[Tasks]) -> Group:
    """Where several features share the heading, its link leads to the longest of their lists."""
    tasks, sizes = list[Task](), {}
    for source in sources:
        waiting = source.select(actor, now.date())
        sizes[source.screen] = waiting.count()
        if sizes[source.screen]:
            tasks += source.describe(actor, now, list(waiting[:most]))
    if not is_assisted():
        # The reason may say what to do, or what that would cost.
        tasks = [each._replace(why="") for each in tasks]
    longest = max(sizes, key=sizes.__getitem__)
    return Group.of(sources[0].heading, tasks, sum(sizes.values()), address_of(longest), most)


def _foreseen(actor: Actor, most: int, books: Books) -> list[Group]:
    forecast = _to_tomorrow(books)
    groups = list(Settling(actor, forecast, most).groups()) if may_forecast(actor) else []
    return [*groups, paying.to_pay(forecast, most)] if actor.may(Right.MONEY_ENQUIRE) else groups


def _to_tomorrow(books: Books) -> Forecast:
    """To the end of the next settlement day, since its morning's payments must be funded today."""
    tomorrow = books.rules.calendars[Market.HKMK].day_after(books.now.date(), settling=True)
    return Forecast(books, max(Forecast(books).until, tomorrow))
