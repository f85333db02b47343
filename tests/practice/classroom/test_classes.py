import csv
import io
import re
import zipfile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connections
from django.db.migrations.executor import MigrationExecutor
from django.test.utils import CaptureQueriesContext
from pypdf import PdfReader

from ccass.books.reports import pdf
from ccass.core.refusals import Refusal
from ccass.practice.classroom import folders
from ccass.practice.classroom.backups import class_restore
from ccass.practice.classroom.models import (
    Assignment,
    Attempt,
    Classroom,
    LogEntry,
    Trainee,
    Upload,
)
from ccass.practice.classroom.routers import CLASSES
from ccass.practice.classroom.starting import classroom_prepare
from ccass.practice.exercises.catalogue import shipped
from tests.paths import ROOT
from tests.support.classroom import (
    EXERCISE,
    Visitor,
    exam,
    of_class,
    practice,
    the_class,
    work_in_background,
)

pytestmark = pytest.mark.once
HOSTILE = '=cmd|"/c"<script>x</script>,\'/..'


def marks(trainer):
    text = trainer.get(of_class("class-csv")).content.decode("utf-8-sig")
    return list(csv.DictReader(io.StringIO(text)))


def upload(trainer, source, name="own.yaml"):
    return trainer.post(
        "/trainer/exercises/", {"file": SimpleUploadedFile(name, source)}, follow=True
    )


def backup(trainer, path):
    path.write_bytes(b"".join(trainer.post(of_class("class-backup")).streaming_content))
    return path


def test_the_whole_course_is_assigned_in_order_and_once(trainer):
    assert "already" in trainer.post("/trainer/", {"name": "SPRING intake"}).text
    url = trainer.post("/trainer/", {"name": "Autumn"}).url
    assert "Tick at least one" in trainer.post(url).text
    page = trainer.post(url, {"exercise": "chain", "minutes": "soon"})
    assert 'value="chain" checked' in page.text
    trainer.post(url, {"course": ""})
    given = Classroom.objects.get(name="Autumn").assignments.all()
    assert [bytes(each.source) for each in given] == [f.read_bytes() for f in shipped().values()]
    assert "as practice already" in trainer.post(url, {"exercise": "chain"}).text


def test_an_exercise_whose_figures_do_not_vary_cannot_be_an_exam(trainer):
    source = re.search(
        r"```yaml\n(.*?)```", (ROOT / "docs/how-to/exercise.md").read_text(), re.DOTALL
    )[1]
    fixed = Upload.objects.create(name="fixed.yaml", source=source.encode(), faults=[])
    page = trainer.post(of_class("class-assign"), {"exercise": fixed.pk.hex, "minutes": 20})
    assert "has no figures that can differ by trainee" in page.text


def test_an_upload_gets_its_faults_by_line_and_can_be_assigned_only_once_it_is_proved(trainer):
    lines = EXERCISE.decode().splitlines()
    by, goal = (
        1 + next(n for n, line in enumerate(lines) if key in line)
        for key in ("answer_by", "How many")
    )
    page = upload(trainer, EXERCISE.replace(b"2026-03-02 10:00", b"<b>ten</b>"))
    assert f"line {by}: goal 2: answer_by: &quot;&lt;b&gt;ten" in page.text
    assert "This is not valid YAML" in upload(trainer, b"title: [").text
    assert "1 MB" in upload(trainer, b"#" * 2**21).context["refusal"].message
    assert "Choose a file." in trainer.post("/trainer/exercises/").text

    assert (
        "Being proved" in upload(trainer, EXERCISE.replace(b"value: $left", b"value: 48000")).text
    )
    key = Upload.objects.get(name="own.yaml").pk.hex
    work_in_background()
    assert re.search(
        rf"line {goal}: goal 2: .* \[variant 1, held", trainer.get("/trainer/exercises/").text
    )
    assert "Tick at least one" in trainer.post(of_class("class-assign"), {"exercise": key}).text
    upload(trainer, EXERCISE.decode().encode("utf-16"))
    assert Upload.objects.get(name="own.yaml").pk.hex != key


def test_the_mark_is_of_the_last_finished_attempt_and_the_summary_names_who_missed_what(trainer):
    good, idle, _absent = Visitor("Good"), Visitor("Idle"), Visitor("Absent")
    good.start(practice()).solve().send("exercise/hand-in/")
    good.start(practice())
    idle.start(practice()).advance("12:00")
    found = [
        [row[n] for n in ("trainee", "status", "met", "missed", "attempts")]
        for row in marks(trainer)
    ]
    assert found[::2] == [
        ["Absent", "not_started", "", "", "0"],
        ["Good", "handed_in", "2", "", "2"],
        ["Idle", "open", "0", "1 2", "1"],
    ]
    tallies = trainer.get(of_class("class-summary")).context["tallies"]
    assert [(each.number, each.met, each.missed) for each in tallies] == [
        (n, 1, [idle.trainee]) for n in (1, 2)
    ]
    acts = [
        (entry.trainee.name, str(act))
        for entry, act in trainer.get(of_class("class-log")).context["entries"][:3]
    ]
    assert acts == [
        ("Idle", "Started an attempt"),
        ("Good", "Started an attempt"),
        ("Good", "Handed in an attempt"),
    ]


def test_a_name_stays_text_in_every_page_and_file(trainer):
    Classroom.objects.update(name=HOSTILE)
    visitor, partner = Visitor(HOSTILE), Visitor("Partner")
    trainer.post(of_class("trainee", partner.trainee), {"checker": visitor.trainee.pk.hex})
    visitor.start(practice()).advance("12:00")
    names = ("class", "class-code", "class-summary", "class-log")
    urls = ["/trainer/", visitor.at, *map(of_class, names), of_class("board", practice())]
    urls += [of_class(name, visitor.trainee) for name in ("trainee", "trainee-remove")]
    urls += [of_class("collect", visitor.attempt)]
    for page in (*map(trainer.get, urls), visitor.get("/"), visitor.open()):
        assert "&lt;script&gt;x" in page.text
        assert "<script>x" not in page.text
    assert {row[n] for row in marks(trainer) for n in ("trainee", "partner")} == {
        f"'{HOSTILE}",
        "Partner",
        "",
    }
    sheet = trainer.get(of_class("trainee-sheet", visitor.trainee))
    assert re.fullmatch(r'attachment; filename="\w+\.\w+"', sheet.headers["Content-Disposition"])
    if pdf.can_render():
        assert HOSTILE in PdfReader(io.BytesIO(sheet.content)).pages[0].extract_text()


def test_the_trainers_pages_make_no_more_queries_for_more_trainees(trainer):
    names = ("class", "class-code", "class-summary", "class-log", "class-csv")

    def counts():
        for url in ("/trainer/", *map(of_class, names), of_class("board", practice())):
            with CaptureQueriesContext(connections[CLASSES]) as queries:
                assert trainer.get(url).status_code == 200
            yield len(queries)

    Visitor("First").start(practice()).advance("12:00")
    few = list(counts())
    for number in range(3):
        Visitor(f"Desk {number}").start(practice()).send("exercise/", goal=2, value=1)
    assert list(counts()) == few


def test_a_class_is_backed_up_deleted_without_trace_and_restored_whole(trainer, home, tmp_path):
    visitor, partner = Visitor("Unmistakable"), Visitor("Partner")
    trainer.post(of_class("trainee", visitor.trainee), {"checker": partner.trainee.pk.hex})
    number = visitor.start(practice()).deliver(reference="UNMISTAKABLE")
    candidate = Visitor("Candidate").start(exam()).solve()
    candidate.send("exercise/hand-in/")
    before, file = marks(trainer), backup(trainer, tmp_path / "class.zip")
    with pytest.raises(Refusal, match="is here already"):
        class_restore(file)

    trainer.post(of_class("class-delete"))
    assert not any(model.objects.exists() for model in (Trainee, Assignment, Attempt, LogEntry))
    assert list(folders.classes_folder().iterdir()) == []
    assert not [
        f for f in home.rglob("*") if f.is_file() and b"unmistakable" in f.read_bytes().lower()
    ]
    assert visitor.open().url == "/come-back/"

    assert not class_restore(file).is_open
    assert marks(trainer) == before
    visitor.post("/come-back/", {"secret": visitor.secret})
    assert "UNMISTAKABLE" in visitor.open(f"si/{number}/").text
    assert "The solution" in trainer.get(f"{candidate.at}exercise/debrief/").text
    assert Trainee.objects.get(name="Unmistakable").checker.name == "Partner"
    trainer.post(of_class("class-code"))
    assert Visitor("Newcomer").start(practice()).attempt.is_open


@pytest.mark.parametrize("damage", ["cut", "no market", "not a market", "newer", "empty"])
def test_a_damaged_backup_is_refused_and_adds_nothing(trainer, tmp_path, damage):
    Visitor("One").start(practice())
    file = backup(trainer, tmp_path / "class.zip")
    trainer.post(of_class("class-delete"))
    with zipfile.ZipFile(file) as archive:
        rows, market = archive.read("class.json"), archive.namelist()[1]
    if damage in {"cut", "empty"}:
        file.write_bytes(file.read_bytes()[: 5000 if damage == "cut" else 0])
    else:
        with zipfile.ZipFile(file, "w") as archive:
            archive.writestr(
                "class.json",
                rows.replace(b'"format": 1', b'"format": 2') if damage == "newer" else rows,
            )
            if damage == "not a market":
                archive.writestr(market, b"text" * 1000)
    with pytest.raises(
        Refusal, match="newer release" if damage == "newer" else "not a whole backup"
    ):
        class_restore(file)
    assert (Classroom.objects.count(), list(folders.classes_folder().iterdir())) == (0, [])


def test_withdrawing_an_exercise_deletes_its_markets_and_leaves_the_others(trainer):
    visitor = Visitor("One").start(practice())
    kept = folders.attempt_folder(visitor.attempt), folders.scene_folder(visitor.attempt.variant)
    visitor.start(exam())
    trainer.post(of_class("withdraw", exam()))
    assert set(folders.class_folder(the_class().pk).iterdir()) == set(kept)
    assert visitor.open().status_code == 404


def test_a_start_removes_what_a_crash_left_and_migrates_an_earlier_releases_markets():
    visitor = Visitor("One").start(practice())
    orphan = folders.class_folder(the_class().pk) / ("0" * 32)
    orphan.mkdir()
    with folders.in_attempt(visitor.attempt):
        executor = MigrationExecutor(connections["default"])
        executor.migrate([("sandbox", None)])
        assert "sandbox_fault" not in connections["default"].introspection.table_names()
    classroom_prepare()
    assert not orphan.exists()
    with folders.in_attempt(visitor.attempt):
        tables = connections["default"].introspection.table_names()
    assert "sandbox_fault" in tables
    assert not [name for name in tables if name.startswith("classroom")]
    assert {name.split("_")[0] for name in connections[CLASSES].introspection.table_names()} == {
        "classroom",
        "django",
    }
