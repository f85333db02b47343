import shutil

import pytest

from ccass.practice.classroom import layouts
from ccass.practice.classroom.models import Upload
from ccass.practice.classroom.scenes import assignment_prepare
from ccass.practice.classroom.services import access, classes
from ccass.practice.classroom.starting import classroom_prepare
from tests.support.building import folder_built_once
from tests.support.classroom import EXERCISE, PASSWORD, classroom_at, exam, practice, trainer_client


def build(folder):
    with classroom_at(folder, seed=1):
        classroom_prepare()
        access.first_password()
        access.trainer_change_password("", layouts.NEW_PASSWORD.make(new=PASSWORD, again=PASSWORD))
        upload = Upload.objects.create(name="sale.yaml", source=EXERCISE, faults=[])
        made = classes.class_make(layouts.CLASS.make(name="Spring intake"))
        for minutes in ("", 30):
            classes.exercises_assign(made, [upload.pk.hex], layouts.EXAM.make(minutes=minutes))
        for assignment in (practice(), exam(), exam()):
            assignment_prepare(assignment)


@pytest.fixture(autouse=True)
def home(tmp_path, tmp_path_factory, django_db_blocker):
    """A classroom with one class, which has the example exercise as practice and as an exam."""
    with django_db_blocker.unblock():
        built = folder_built_once(tmp_path_factory, "classroom", build)
        with classroom_at(shutil.copytree(built, tmp_path / "home")):
            yield tmp_path / "home"


@pytest.fixture
def trainer(home):
    return trainer_client()
