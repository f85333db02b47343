from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import CommandError
from rich.console import Console
from rich.progress import Progress

from ccass.books.reports import pdf
from ccass.core import parse
from ccass.core.refusals import Refusal
from ccass.foundation.db.setup import scratch_database
from ccass.practice.rehearsal.business import Sent, read_business
from ccass.practice.rehearsal.layouts import OPTIONS, REHEARSAL, REQUIRED_FILES, Options
from ccass.practice.rehearsal.playing import rehearse
from ccass.practice.rehearsal.report import Report
from ccass.practice.rehearsal.words import File, NoteKind
from ccass.practice.rehearsal.writing import PAGE, PDF, write_report
from ccass.site.management.base import MarketCommand, add_rules, read_file, rules_given

_TABLES = {".csv", ".tsv", ".txt", ".xlsx", ".xls"}


class Command(MarketCommand):
    help = "Play a firm's own business under two rule books, in throw-away markets, and compare."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "folder",
            type=Path,
            metavar="FOLDER",
            help="has trades and holdings, and perhaps instructions, prices and securities",
        )
        parser.add_argument(
            "--as", dest="firm", required=True, metavar="ID", help="the firm's participant ID"
        )
        add_rules(parser, str(REHEARSAL.defaults["rules"]))
        parser.add_argument(
            "--against",
            metavar="NAME_OR_FILE",
            help=f"the book to compare it with (default: {REHEARSAL.defaults['against']})",
        )
        parser.add_argument(
            "--out", type=Path, required=True, metavar="DIR", help="the folder for the results"
        )
        for name, field in OPTIONS.fields.items():
            unit = "MINUTES" if name.endswith("late") else "PERCENT"
            kind: dict[str, Any] = {"metavar": unit}
            if field.parse is parse.flag:
                kind = {"action": "store_const", "const": "Y"}
            parser.add_argument(_flag(name), default="", help=str(field.help), **kind)

    def handle(self, *, folder: Path, firm: str, out: Path, **given: Any) -> None:
        firm, options = parse.participant_id(firm.strip()), _options(given)
        named = (given[each] or str(REHEARSAL.defaults[each]) for each in ("rules", "against"))
        books = [book for each in named if (book := rules_given(each))]
        paths, unread = _files_in(folder)
        if out.exists() and not out.is_dir():
            raise CommandError(f"{out} is a file. Give --out a folder.")
        console = Console(stderr=True)
        try:
            business = read_business({f: Sent(p.name, read_file(p)) for f, p in paths.items()})
            business.warnings += (
                f"{each.name} was not read: its name is unknown." for each in unread
            )
            with (
                Progress(console=console, transient=True, disable=not console.is_terminal) as bar,
                scratch_database(),
            ):
                task = bar.add_task("", total=100)

                def progress(done: int, doing: str) -> None:
                    bar.update(task, completed=done, description=str(doing))

                report = Report(rehearse(firm, business, books, options, progress))
                progress(90, "Writing the report")
                out.mkdir(parents=True, exist_ok=True)
                write_report(report, out)
        except Refusal as refusal:
            raise CommandError("\n".join(str(f.message) for f in refusal.faults)) from refusal
        self._sum_up(report, out)

    def _sum_up(self, report: Report, out: Path) -> None:
        for kind, note in report.notes:
            if kind is NoteKind.WARNING:
                self.stderr.write(str(note))
        for finding in report.findings():
            self.stdout.write(str(finding))
        if not pdf.can_render():
            self.stderr.write(pdf.shortcomings()[0])
        self.stdout.write(f"Read {out / (PDF if pdf.can_render() else PAGE)}.")


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _options(given: dict[str, Any]) -> Options:
    record = OPTIONS.read({name: given[name] for name in OPTIONS.fields})
    if record.faults:
        raise CommandError("\n".join(f"{_flag(f.field or '')}: {f.message}" for f in record.faults))
    return Options(**record.values)


def _files_in(folder: Path) -> tuple[dict[File, Path], list[Path]]:
    """Find each file by how its name starts, and list the other tables that are there."""
    if not folder.is_dir():
        raise CommandError(f"{folder} is not a folder.")
    tables = [
        each
        for each in sorted(folder.iterdir())
        if each.suffix.lower() in _TABLES and not each.name.startswith((".", "~"))
    ]
    found = {}
    for file in File:
        paths = [each for each in tables if each.name.lower().startswith(file)]
        if len(paths) > 1:
            names = " and ".join(each.name for each in paths)
            raise CommandError(f"{names} could each be the {file}. Keep one in {folder}.")
        if paths:
            found[file] = paths[0]
        elif file in REQUIRED_FILES:
            raise CommandError(
                f"{folder} has no {file}.csv or {file}.xlsx. "
                "If there are none, give only the headings."
            )
    return found, [each for each in tables if each not in found.values()]
