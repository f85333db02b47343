"""Time matching and a batch run on PostgreSQL, beside a loop with a transaction per position."""

import os
import sys
import tempfile

import django

from tests.servers import NotInstalledError, postgresql


def main() -> None:
    try:
        with postgresql(fsync=True) as server, tempfile.TemporaryDirectory() as home:
            os.environ.update(
                DJANGO_SETTINGS_MODULE="ccass.site.settings",
                DATABASE_URL=f"{server}postgres",
                REDIS_URL="",
                CCASS_DEMO="no",
                CCASS_HOME=home,
            )
            django.setup()
            from benchmarks import workload

            sys.exit(workload.compare())
    except NotInstalledError as missing:
        sys.exit(str(missing))


if __name__ == "__main__":
    main()
