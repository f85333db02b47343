"""Get a classroom's folder ready to be served, after a first start, an upgrade or a crash."""

import shutil
from pathlib import Path

from django.db import connections
from django.db.migrations.executor import MigrationExecutor

from ccass.foundation.db.setup import migrate_if_needed, migrations_in, using_file
from ccass.practice.classroom import folders
from ccass.practice.classroom.models import Attempt, Classroom, Variant
from ccass.practice.classroom.routers import APP, CLASSES
from ccass.practice.classroom.sessions import SessionStore


def classroom_prepare() -> None:
    """Call it while nothing else uses the folder."""
    executor = MigrationExecutor(connections[CLASSES])
    executor.migrate(executor.loader.graph.leaf_nodes(APP))
    SessionStore.clear_expired()
    shutil.rmtree(folders.scratch_folder(), ignore_errors=True)
    for folder in (folders.scratch_folder(), folders.classes_folder()):
        folder.mkdir(exist_ok=True)
    with using_file(folders.blank_market()):
        migrate_if_needed()
    orphans_remove()
    markets_upgrade(folders.classes_folder())


def orphans_remove() -> None:
    """Delete each folder that has no row. A folder is made before its row, and deleted after it."""
    known = {
        key.hex
        for model in (Classroom, Variant, Attempt)
        for key in model.objects.values_list("pk", flat=True)
    }
    for pattern in ("*/", "*/*/"):
        for folder in list(folders.classes_folder().glob(pattern)):
            if folder.name not in known:
                shutil.rmtree(folder)


def markets_upgrade(within: Path) -> None:
    """Migrate each market that an earlier release made. A checkpoint waits until it is used."""
    wanted = migrations_in(folders.blank_market())
    for name in (folders.MARKET, folders.SOLVED):
        for file in list(within.rglob(name)):
            if migrations_in(file) != wanted:
                with using_file(file):
                    migrate_if_needed()
