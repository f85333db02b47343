"""A real PostgreSQL and Redis, each in a temporary folder and reached by a socket in it."""

import os
import shutil
import subprocess
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import quote


class NotInstalledError(Exception):
    pass


def program(name, package):
    debian = sorted(Path("/usr/lib/postgresql").glob(f"*/bin/{name}"))
    if found := shutil.which(name) or (debian and debian[-1]):
        return str(found)
    raise NotInstalledError(f"{name} is NOT INSTALLED. On Debian: sudo apt-get install {package}")


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"Waited {seconds} s for {condition}")
        time.sleep(0.05)
    return result


@contextmanager
def running(command, **options):
    with subprocess.Popen(command, **options) as process:
        try:
            yield process
        finally:
            process.terminate()
            try:
                process.wait(20)
            except subprocess.TimeoutExpired:
                process.kill()


@contextmanager
def postgresql(*, fsync=False):
    """Yield the URL of a server, up to the name of a database. `postgres` is an empty one."""
    tools = Path(program("initdb", "postgresql")).resolve().parent
    # PostgreSQL will not run as root.
    user = "nobody" if os.geteuid() == 0 else None
    with tempfile.TemporaryDirectory(prefix="ccass-pg-", dir="/tmp") as folder:
        if user:
            shutil.chown(folder, user)

        def run(tool, *arguments):
            command = [tools / tool, "-D", f"{folder}/data", *arguments]
            subprocess.run(command, user=user, cwd=folder, check=True, stdout=subprocess.DEVNULL)

        run("initdb", "-U", "ccass", "-A", "trust", "-E", "UTF8", "--no-locale", "--no-sync")
        options = f"-c listen_addresses='' -k {folder} -c fsync={'on' if fsync else 'off'}"
        run("pg_ctl", "start", "--wait", "-l", f"{folder}/log", "-o", options)
        try:
            yield f"postgres://ccass@{quote(folder, safe='')}/"
        finally:
            run("pg_ctl", "stop", "--wait", "-m", "immediate")


@contextmanager
def redis():
    server = program("redis-server", "redis-server")
    with tempfile.TemporaryDirectory(prefix="ccass-redis-", dir="/tmp") as folder:
        socket = Path(folder, "socket")
        command = [server, "--port", "0", "--unixsocket", socket, "--save", "", "--dir", folder]
        with running(command, stdout=subprocess.DEVNULL):
            wait_until(socket.exists)
            yield f"unix://{socket}"
