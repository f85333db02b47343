"""All that a user reads is marked, is translated, and arrives in Chinese."""

import ast
import gc
import gettext
import io
import os
import re
from collections import Counter
from functools import cache
from html.parser import HTMLParser
from itertools import repeat
from pathlib import Path

import pytest
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import translation
from django.utils.translation.template import templatize
from pypdf import PdfReader

from ccass.books.market.models import Holiday, Run
from ccass.books.reports import pdf
from ccass.books.reports.declared import REPORT_IDS, all_reports
from ccass.books.reports.models import Edition
from ccass.books.reports.selectors import copy_of
from ccass.books.reports.services import editions_publish
from ccass.channels.uploads.kinds import UPLOADABLE
from ccass.foundation.journal.models import ALL_BANKS
from ccass.site.functions import MENU, functions_under
from tests.process.pages import every_page
from tests.support.addresses import BANK
from tests.support.helpers import BROKER, DELIVERY, advance, latest, si

ROOT = Path(__file__).parents[2]
CATALOGUE = ROOT / "ccass/site/locale/zh_Hant/LC_MESSAGES/django"
HAN = re.compile("[\u4e00-\u9fff]")
#: What a translation must keep: a placeholder with its format, or a tag.
KEPT = re.compile(r"\{[^}]*\}|%\(\w+\)s|%%|</?\w[^>]*>")
#: A code is in capitals, or has a digit or an underscore in it.
WORD = re.compile(r"(?<![A-Za-z0-9_])[A-Za-z]+[a-z](?![A-Za-z0-9_])")
GETTEXT = re.compile(r"""(?:gettext|_)\(u?('(?:\\.|[^'])*'|"(?:\\.|[^"])*")\)""")

#: What the Chinese keeps on purpose: names of programs and keys, and what a user must type.
UNTRANSLATED = {"Bank", "Cookie", "Ctrl", "Redis", "amend", "cancel", "fin", "ii", "xls", "xlsx"}
UNTRANSLATED |= {"Windows", "iCal", "extends", "original"}
#: The names that the fixtures give to things.
DATA = {"First", "Second", "Broker", "Custodian", "Buyer", "Investor", "Other", "Client", "Ltd"}
DATA |= {"News", "clerk", "private", "tests"}
#: The API's names: in `name: value; name: value`, a file's headings, and events' and files' names.
API_NAMES = re.compile(
    r"(^|; )[a-z_]+:( [a-z_]+(?=;|$))?|(?<=。)[a-z_]+: |[a-z_]+(, [a-z_]+){2,}|\w+\.[a-z_]+"
)


@cache
def modules():
    paths = (path for path in ROOT.glob("ccass/**/*.py") if "migrations" not in path.parts)
    gc.disable()  # In early Python 3.11, a finaliser that runs inside `ast.parse` can break it.
    try:
        return {path.relative_to(ROOT).as_posix(): ast.parse(path.read_text()) for path in paths}
    finally:
        gc.enable()


@cache
def calls():
    return [
        (path, ast.unparse(node.func), node)
        for path, tree in modules().items()
        for node in ast.walk(tree)
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Name | ast.Attribute)
    ]


def marked():
    found = {ast.literal_eval(call.args[0]) for _path, name, call in calls() if name == "_"}
    for path in ROOT.glob("templates/**/*.html"):
        found.update(map(ast.literal_eval, GETTEXT.findall(templatize(path.read_text()))))
    return found


@cache
def compiled():
    with CATALOGUE.with_suffix(".mo").open("rb") as file:
        messages = gettext.GNUTranslations(file)._catalog
    return {english: chinese for english, chinese in messages.items() if english}


def entries(text):
    """Those of a `.po` file, but for its header and the retired ones, which start with `#~`."""
    strings = r'((?:".*"\n)+)'
    pairs = re.findall(f"^msgid {strings}msgstr {strings}", text, re.MULTILINE)
    written = dict([ast.literal_eval(f"({each})") for each in pair] for pair in pairs)
    return {english: chinese for english, chinese in written.items() if english}


def test_every_marked_message_is_translated_and_nothing_else_is():
    wanted = marked()
    assert len(wanted) > 2000
    missing, unused = wanted - compiled().keys(), compiled().keys() - wanted
    unused &= entries(CATALOGUE.with_suffix(".po").read_text()).keys()
    assert not missing, "Run `make messages`, translate these, and run it again."
    assert not unused, "These are no longer used. Run `make messages`."


def test_the_compiled_catalogue_is_the_written_one():
    text = CATALOGUE.with_suffix(".po").read_text()
    assert not re.findall(r"^#,.*fuzzy.*", text, re.MULTILINE)
    stale = entries(text.replace("\n#~ ", "\n")).items() ^ compiled().items()
    assert not stale, "Run `make messages`."


def test_a_translation_keeps_the_placeholders_and_no_english():
    faults = [
        (english, chinese)
        for english, chinese in compiled().items()
        if sorted(KEPT.findall(english)) != sorted(KEPT.findall(chinese))
        or re.search(r"\{[^}]*%[aAbBp]", chinese)
        or words(re.sub(r"<code>.*</code>|`.*?`|--[\w-]+", "", chinese), KEPT) - UNTRANSLATED
    ]
    assert not faults


def words(text, ignored=None):
    return set(WORD.findall(ignored.sub(" ", text) if ignored else text))


#: Where each of these takes its text: a position, and keywords.
SHOWN = {
    r"Refusal|(parse\.)?invalid": (1, "message advice"),
    r".*\.refuse": (2, "message"),
    r"messages\.\w+": (1, "message"),
    r"Column|Field|Filter": (1, "label help blank"),
}
#: The command line and scenarios are in English, and so is the API's schema.
ENGLISH = re.compile(
    r"/management/|/scenarios/|/db/|/backups\.py|/world/scripting\.py"
    r"|/exercises/(definition|events|figures|history|proving|questions|reading|services|wording)\.py"
)
SCHEMA = re.compile(r"/api(\.py|/)")
#: Declarations outside those modules that only the API's schema shows.
SCHEMA_ELSEWHERE = {
    "ccass/channels/enquiries/feed.py": "_QUERY",
    "ccass/channels/enquiries/search.py": "_HIT",
    "ccass/channels/enquiries/today/views.py": "_TASK",
}


def unmarked(node):
    """The prose that an expression can come to, outside `_()`."""
    match node:
        case ast.Constant(str(text)):
            return [text] if WORD.search(text) else []
        case ast.JoinedStr(parts) | ast.BoolOp(_, parts):
            pass
        case ast.IfExp(_, first, second) | ast.BinOp(first, _, second):
            parts = [first, second]
        case ast.Call(ast.Attribute(text, "format")) | ast.NamedExpr(_, text):
            parts = [text]
        case ast.Call(ast.Name("sentences" | "labelled"), parts):
            pass
        case _:
            parts = []
    return [text for part in parts for text in unmarked(part)]


def assigned(path, name):
    """All that a module gives to that name."""
    return [
        node.value
        for node in ast.walk(modules()[path])
        if isinstance(node, ast.Assign | ast.NamedExpr)
        for target in getattr(node, "targets", None) or [node.target]
        if getattr(target, "id", "") == name
    ]


def test_no_prose_reaches_a_user_unmarked():
    faults, seen = [], 0
    declared = (each for place in SCHEMA_ELSEWHERE.items() for each in assigned(*place))
    in_schema = {node for each in declared for node in ast.walk(each)}
    for path, name, call in calls():
        for pattern, (place, keywords) in SHOWN.items():
            if not re.fullmatch(pattern, name) or ENGLISH.search(path):
                continue
            if name in {"Column", "Field"} and (SCHEMA.search(path) or call in in_schema):
                continue
            texts = call.args[place : place + 1]
            texts += [each.value for each in call.keywords if each.arg in keywords.split()]
            for text in texts:
                seen += 1
                values = assigned(path, text.id) if isinstance(text, ast.Name) else [text]
                faults += [f"{path}:{v.lineno}: {each}" for v in values for each in unmarked(v)]
    assert seen > 1000
    assert not faults, "\n".join(faults)


class Visible(HTMLParser):
    """What is shown or read aloud, but for code and what declares itself English."""

    def __init__(self, html):
        super().__init__()
        self.texts, self.hidden_in = [], None
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        if self.hidden_in:
            return
        if tag in {"script", "style", "code"} or (tag != "html" and attrs.get("lang") == "en"):
            self.hidden_in = tag
        names = ["aria-label", "placeholder", "title"]
        if tag == "input" and attrs.get("type") == "submit":
            names.append("value")
        if "/admin/img/search" not in attrs.get("src", ""):  # Django leaves its `alt` unmarked.
            names.append("alt")
        self.texts += [attrs.get(name) or "" for name in names]

    def handle_endtag(self, tag):
        if tag == self.hidden_in:
            self.hidden_in = None

    def handle_data(self, data):
        if not self.hidden_in:
            self.texts.append(data)


def english_in(html, data=frozenset()):
    texts = [" ".join(text.split()) for text in Visible(html).texts]
    assert HAN.search("".join(texts))
    return {text for text in texts if words(text, API_NAMES) - UNTRANSLATED - DATA - data}


def stored_words():
    """Holidays' names are data, `scrip` is typed, and an upload's faults name its columns."""
    holidays = words(" ".join(Holiday.objects.values_list("name", flat=True)))
    columns = words(" ".join(UPLOADABLE["si"].layout.fields))
    typed = {"/holiday": holidays, "/election/": {"scrip"}}
    return typed | dict.fromkeys(("/uploads/U", "upload's", "CCLBI01"), columns)


def check(pages):
    """Each is a name and its HTML."""
    stored, faults = stored_words(), {}
    for name, html in pages:
        data = {word for place, found in stored.items() if place in name for word in found}
        faults |= dict.fromkeys(english_in(html, data), name)
    assert not faults, "\n".join(f"{name}: {text}" for text, name in faults.items())


def printed_reports():
    editions_publish(Run.objects.latest("pk"), list(REPORT_IDS), ["HKMK"])
    for report in REPORT_IDS:
        edition = Edition.objects.filter(report=report).latest("pk")
        copy = copy_of(
            BANK if all_reports()[report].audience == ALL_BANKS else BROKER, str(edition.pk)
        )
        with translation.override("zh-hant"):
            context = pdf.print_context(copy, 1) | {"in_browser": True}
            html = render_to_string("reports/print.html", context)
        yield report, html


def test_no_page_has_english(addresses, operator):
    pages = every_page(addresses, operator, repeat("zh-HK"))
    assert len(pages) > 150
    check((page.name, page.html.decode()) for page in pages)


def test_no_printed_report_has_english(addresses):
    advance("22:00")
    reports = dict(printed_reports())
    assert sum(compiled()["Nothing to report."] not in html for html in reports.values()) > 20
    check(reports.items())


def test_each_function_has_its_own_name_and_the_exercises_use_it():
    menu = [each for heading in MENU for each in functions_under(heading, "zh-hant")]
    labels = {each.url: each.label for each in menu}.values()
    assert [label for label, count in Counter(labels).items() if count > 1] == []
    in_every_page = ("Today", "Run next event", "Start again", "Advance Clock")
    buttons = {compiled()[each] for each in in_every_page}
    exercises = "".join(each.read_text() for each in ROOT.glob("ccass/**/shipped/*.yaml"))
    named = set(re.findall("「(.*?)」", exercises))
    assert len(named) > 15
    assert not named - {*labels, *buttons}


def test_a_built_in_holiday_has_its_chinese_name(broker):
    rows = broker.get("/api/v1/holidays/?date_from=2026-04-03&date_to=2026-04-06").json()["results"]
    names = {(row["market"], row["date"]): row["name_zh"] for row in rows}
    assert names["HKMK", "2026-04-03"] == "耶穌受難節"
    assert names["MAMK", "2026-04-06"] == "清明節（補假）"


def test_a_refusal_is_in_the_language_asked_for_and_keeps_its_code(broker):
    def refusal(**headers):
        terms = DELIVERY | {"stock": "99"}
        answer = broker.post("/api/v1/instructions/", terms, "application/json", headers=headers)
        (error,) = answer.json()["errors"]
        return error["code"], error["field"], error["message"]

    chinese = "unknown_stock", "stock", "沒有代號為 00099 的證券。請核對代號。"
    assert refusal() == ("unknown_stock", "stock", "No security has the code 00099. Check it.")
    for language in ("zh-HK", "zh-TW", "zh-Hant"):
        assert refusal(accept_language=language) == chinese

    broker.post(reverse("language"), {"language": "zh-hant"})
    assert refusal(accept_language="en") == chinese
    assert chinese[-1] in broker.post(reverse("si-input"), DELIVERY | {"stock": "99"}).text


@pytest.mark.skipif(
    not os.environ.get("CI") and bool(pdf.shortcomings()),
    reason="Pango or a Chinese font is NOT INSTALLED. `ccass demo` prints the command",
)
def test_a_pdf_has_its_chinese_in_an_embedded_font(market):
    si(remarks="長期客戶")
    advance("09:15")
    with translation.override("zh-hant"):
        (page,) = PdfReader(io.BytesIO(pdf.render(latest("CCLUS01")))).pages

    drawn = []
    page.extract_text(visitor_text=lambda text, _cm, _tm, font, _size: drawn.append((text, font)))
    whole = "".join("".join(text.split()) for text, _font in drawn)
    for part in ("CCLUS01未配對交收指示報告", "第一證券", "對手方", "長期客戶", "報告完", "第1頁"):
        assert part in whole
    for font in (font for text, font in drawn if HAN.search(text)):
        descriptor = font["/DescendantFonts"][0]["/FontDescriptor"]
        assert {"/FontFile2", "/FontFile3"} & descriptor.keys()
        # A character that no font has is drawn with glyph 0, which is a box.
        assert b"\n<0000> <" not in font["/ToUnicode"].get_data().partition(b"beginbfchar")[2]
