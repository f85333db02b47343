"""Run the benchmark that is named, or else each in a process of its own."""

import argparse
import os
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from importlib import import_module

import django

from benchmarks import results
from benchmarks.timing import verdict
from tests.servers import NotInstalledError, postgresql

_ON_POSTGRESQL = ("capture", "settlement", "dividend", "peak")
_ALL = ("starts", "sandbox", "aged", "rewind", "rehearsal", "classroom", "load", *_ON_POSTGRESQL)


def run_all() -> int:
    results.RESULTS.unlink(missing_ok=True)
    checks = {}
    for name in _ALL:
        print(f"\n== {name}", flush=True)
        done = subprocess.run([sys.executable, "-m", "benchmarks", name], check=False)
        checks[f"the benchmark {name} passes"] = done.returncode == 0
    print("\n== all")
    found = results.recorded()
    return verdict(dict(results.claim(key, found.get(key)) for key in results.TARGETS) | checks)


def run_one(name: str) -> int:
    """Its market is in a temporary folder, or on a PostgreSQL of its own with `fsync` on."""
    with ExitStack() as stack:
        server = stack.enter_context(postgresql(fsync=True)) if name in _ON_POSTGRESQL else ""
        os.environ.update(
            DJANGO_SETTINGS_MODULE="ccass.site.settings",
            DATABASE_URL=server and f"{server}postgres",
            REDIS_URL="",
            CCASS_DEMO="no",
            CCASS_SANDBOX="no",
            CCASS_HOME=stack.enter_context(tempfile.TemporaryDirectory()),
        )
        django.setup()
        return int(import_module(f"benchmarks.{name}").compare())


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("name", nargs="?", choices=_ALL)
    wanted = parser.parse_args().name
    try:
        sys.exit(run_one(wanted) if wanted else run_all())
    except NotInstalledError as missing:
        sys.exit(str(missing))
