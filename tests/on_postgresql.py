"""Run pytest, with the arguments given, on a PostgreSQL started for the purpose."""

import os
import subprocess
import sys

from tests.servers import NotInstalledError, postgresql


def pytest(**variables):
    command = [sys.executable, "-m", "pytest", "-m", "not once", *sys.argv[1:]]
    return subprocess.run(command, env=os.environ | variables, check=False).returncode


def main():
    try:
        with postgresql() as server:
            return pytest(CCASS_TEST_DATABASE_URL=f"{server}postgres")
    except NotInstalledError as missing:
        on_sqlite = 1 if os.environ.get("CI") else pytest()
        sys.stderr.write(f"\n{'!' * 79}\nNOTHING WAS TESTED ON POSTGRESQL: {missing}\n{'!' * 79}\n")
        return on_sqlite


if __name__ == "__main__":
    sys.exit(main())
