from ccass.books.market.selectors import market_calendar
from ccass.books.market.services.lock import market_lock
from ccass.books.market.services.numbers import numbers_take
from ccass.books.reports.definition import Report, report_id, rows_of
from ccass.core import parse
from ccass.core.records import Field, Layout
from ccass.core.refusals import Refusal, accepted
from ccass.core.windows import Window, hours
from ccass.core.words import Word
from ccass.foundation.declarations.feature import Feature
from ccass.foundation.declarations.finding import Search, Tasks
from ccass.foundation.declarations.functions import Enquiry, MenuHeading
from ccass.foundation.declarations.inputs import Input, Upload
from ccass.foundation.journal.services import journal
from ccass.foundation.terminal import by
from ccass.foundation.terminal.columns import Column, Style, columns_of
from ccass.foundation.terminal.listing import Listing
from ccass.foundation.terminal.screens import ListScreen
from ccass.foundation.terminal.today import Task
from tests.sample.models import Letter


class Words(Word):
    RIGHT = "letter_input", "Request Letter"
    KIND = "letter", "Letter"
    TO_POST = "to_post", "Letters to post"


WINDOW = Window("Letter input", hours("08:00-12:00"))
LAYOUT = Layout(
    Field("addressee", "Addressee", parse.Text(40), required=True),
    Field("reference", "Internal reference", parse.Text(40)),
)


def letters_input(*, actor, records):
    with market_lock(actor, Words.RIGHT) as now:
        WINDOW.require_open(now, market_calendar())
        outcomes = [
            Refusal.of(r.faults) if r.faults else Letter(participant=actor.participant, **r.values)
            for r in records
        ]
        made = accepted(outcomes)
        for letter, number in zip(made, numbers_take("Z", len(made)), strict=True):
            letter.number = number
        Letter.objects.bulk_create(made)
        journal(actor, now, Words.KIND, "input", {each.number: {} for each in made})
        return outcomes


def letters(actor, _today=None):
    return Letter.objects.filter(participant=actor.participant)


COLUMNS = (Column("number", "Number", Style.CODE), *columns_of(LAYOUT))
LETTERS = Listing("Letter", Words.RIGHT, letters, COLUMNS, (by.NUMBER,))


class Letters(ListScreen):
    """The letters that you have asked for."""

    title = "Enquire Letter"
    listing = LETTERS
    empty = "You have asked for none."


def to_post(_actor, _now, rows):
    return [Task(f"Post it to {row.addressee}", "", None, None, number=row.number) for row in rows]


def report_rows(copy):
    return rows_of(COLUMNS, letters(copy).filter(copy.since_last(Letter)))


def all_addressed(scope):
    for letter in scope.new(Letter).filter(addressee=""):
        yield f"{letter.number} has no addressee."


FEATURE = Feature(
    headings=(MenuHeading("LE", "Letters", 55),),
    functions=(
        Input(
            name="letter-input",
            code="LE1",
            title="Request Letter",
            right=Words.RIGHT,
            window=WINDOW,
            layout=LAYOUT,
            service=letters_input,
            screen="letters/input/",
            columns=COLUMNS[1:],
            success="Letter {} was asked for.",
            result="letters",
            route="letters/",
            schema="Letter",
            listing=LETTERS,
            upload=Upload(Words.KIND, letters),
            step="letter",
        ),
        Enquiry("letters/", Letters, "letters", "LE2"),
    ),
    rights=(Words.RIGHT,),
    topics=(Words.KIND,),
    reports=(Report(report_id("CLETT01", "Letters"), COLUMNS, report_rows),),
    histories=(Letter,),
    checks={"Every letter is addressed": all_addressed},
    searches=(Search("letter", "Letter", LETTERS, "letters?number=", ("addressee",)),),
    tasks=(Tasks(Words.TO_POST, Words.RIGHT, "letters", letters, to_post),),
)
