"""Halts the product at a chosen point, so that a drill can break something exactly there.

A point is `NAME@STEP`. A run is named by its time and slot, and has a step after each of its SQL
statements; a step past the last is at its end. A keyed write is named by its key, and has the step
`written`. Both have `committed`.

A drill arms a point by making a file of its name in `armed/`. The process that gets there moves the
file to `sprung/`, adds its id to the name, and waits until the file is gone.
"""

import itertools
import os
import time
from functools import partial
from importlib import import_module
from pathlib import Path

from django.apps import AppConfig
from django.db import connection, transaction
from django.db.models.signals import post_save


class Tripwire(AppConfig):
    name = "tests.drills"

    def ready(self):
        runner = import_module("ccass.operating.timetable.runner")
        runner._run = partial(_watched_run, runner._run)
        post_save.connect(_watch_write, "participants.Answer")


def _watched_run(run, clock):
    steps = itertools.count(1)
    name = f"{clock.work_at:%d-%H%M}-{'banks' if clock.wakes_first else clock.next_slot}"

    def watch(execute, *statement):
        result = execute(*statement)
        _reach(name, next(steps))
        return result

    with connection.execute_wrapper(watch):
        slot = run(clock)
    # A run makes a few statements fewer when it finds things kept by the run before it.
    for unreached in (_folder() / "armed").glob(f"{name}@[0-9]*"):
        _reach(name, unreached.name.partition("@")[2])
    with (_folder() / "runs").open("a") as runs:
        runs.write(f"{name} {next(steps) - 1}\n")
    transaction.on_commit(partial(_reach, name, "committed"))
    return slot


def _watch_write(instance, **_):
    _reach(instance.key, "written")
    transaction.on_commit(partial(_reach, instance.key, "committed"))


def _reach(name, step):
    sprung = _folder() / "sprung" / f"{name}@{step}@{os.getpid()}"
    try:
        (_folder() / "armed" / f"{name}@{step}").rename(sprung)
    except FileNotFoundError:
        return
    while sprung.exists():
        time.sleep(0.02)


def _folder():
    return Path(os.environ["DRILL_FOLDER"])
