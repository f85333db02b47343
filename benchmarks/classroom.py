"""Thirty trainees work in one `ccass classroom`. Their pages are timed beside a lone trainee's."""

import os
import random
import re
import shutil
import statistics
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection
from http.cookies import SimpleCookie
from itertools import cycle
from pathlib import Path
from urllib.parse import urlencode, urlsplit

from benchmarks.results import MOST_MEGABYTES, SCALE, record
from benchmarks.serving import CCASS
from benchmarks.timing import peak_megabytes, verdict
from tests.servers import running

TRAINEES, ACT_SECONDS, ACTS_A_MINUTE = 30, 5, 12
_MINUTES, _STARTS = max(round(3 * SCALE), 1), 30
_PASSWORD = "a long pass phrase"  # noqa: S105 - its classroom is thrown away
#: What a trainee opens between inputs. The form counts as a page, and so does each confirmation.
_PAGES = ("", "exercise/", "si/", "positions/", "stock-balances/", "forecast/", "funding/")
_SI = {"type": "D", "counterparty": "C09001", "stock": "101", "quantity": "400", "payment": "FOP"}


class Browser:
    """It keeps its cookies and its connection, and follows redirects."""

    def __init__(self, site: str) -> None:
        self.site, self.cookies, self.path = site, SimpleCookie(), "/"
        self.connection = HTTPConnection(site, timeout=120)

    def open(self, path: str, fields: dict[str, str] | None = None) -> str:
        headers = {"Cookie": "; ".join(f"{k}={v.value}" for k, v in self.cookies.items())}
        if fields is not None:
            token = next(v.value for k, v in self.cookies.items() if k.endswith("csrf"))
            headers |= {"X-CSRFToken": token, "Content-Type": "application/x-www-form-urlencoded"}
        body = None if fields is None else urlencode(fields)
        self.connection.request("GET" if body is None else "POST", path, body, headers)
        response = self.connection.getresponse()
        text = response.read().decode()
        for cookie in response.headers.get_all("Set-Cookie", ()):
            self.cookies.load(cookie)
        if response.status == 302:
            return self.open(response.headers["Location"])
        if response.status not in {200, 204}:
            raise SystemExit(f"{path} answered {response.status}.")
        self.path = path
        return text

    def timed(self, path: str, fields: dict[str, str] | None = None) -> float:
        began = time.perf_counter()
        self.open(path, fields)
        return time.perf_counter() - began


class Trainee(Browser):
    def __init__(self, site: str, code: str, name: str) -> None:
        super().__init__(site)
        self.open("/join/")
        home = self.open("/join/", {"code": code, "name": name})
        self.start = re.findall(r'action="(/exercises/[^"]+)"', home)[0]
        self.pages, self.advances = list[float](), list[float]()

    def begin(self) -> float:
        while (seconds := self.timed(self.start, {})) and self.path == self.start:
            time.sleep(0.5)  # Its market is still being prepared.
        self.at = self.path.removesuffix("exercise/")
        return seconds

    def work(self, minutes: int, pause: float, seed: int) -> None:
        """Each minute it inputs an SI, opens other pages, and takes its clock two hours on."""
        chance, pages = random.Random(seed), cycle(_PAGES)
        first = chance.randrange(ACTS_A_MINUTE)
        due = time.perf_counter() + chance.random() * pause
        for act in range(first, first + minutes * ACTS_A_MINUTE):
            time.sleep(max(due - time.perf_counter(), 0))
            due += pause
            minute, step = divmod(act, ACTS_A_MINUTE)
            si = _SI | {"settlement_date": "2026-03-03", "reference": f"R{minute}"}
            if step == ACTS_A_MINUTE - 1:
                to = f"2026-03-02 {12 + 2 * minute}:00"
                self.advances.append(self.timed(f"{self.at}clock/advance/", {"to": to}))
            elif step < 3:
                sent = (None, si, si | {"step": "confirm"})[step]
                self.pages.append(self.timed(f"{self.at}si/input/", sent))
            else:
                self.pages.append(self.timed(self.at + next(pages)))


def compare() -> int:
    with tempfile.TemporaryDirectory(prefix="ccass-class-") as home:
        options = {"env": os.environ | {"CCASS_HOME": home}, "stdout": subprocess.PIPE}
        with running((*CCASS, "classroom", "--port", "0"), text=True, **options) as process:
            printed = "".join(iter(process.stdout.readline, "Press Ctrl+C to stop.\n"))
            trainer, board, code = _open_class(printed)
            trainees = [Trainee(trainer.site, code, f"Desk {n}") for n in range(_STARTS + TRAINEES)]
            alone, together = trainees[:_STARTS], trainees[_STARTS:]
            start, copy, page = _starts(alone, Path(home))
            # The first of these warms the process. Only one of them is at work at a time.
            for seed, each in enumerate(alone[:9]):
                each.connection.close()
                each.work(_MINUTES, 0.05, seed)
            for each in together:
                each.connection.close()
                each.begin()
            _work_together(together, trainer, board)
            megabytes = peak_megabytes(process.pid)

    one, thirty = (_show(n, each) for n, each in (("Alone", alone[1:9]), ("Together", together)))
    print(f"Start {start * 1000:.0f} ms, copy {copy * 1000:.0f} ms, page {page * 1000:.0f} ms.")
    ratios = {"class_vs_alone": thirty / one, "attempt_vs_copy": start / (copy + page)}
    checks = record(ratios, classroom_megabytes=round(megabytes))
    return verdict(checks | {f"it held {megabytes:,.0f} MB at most": megabytes < MOST_MEGABYTES})


def _open_class(printed: str) -> tuple[Browser, str, str]:
    """Return the trainer, the address of the board, and the join code."""
    trainer = Browser(urlsplit(re.findall(r"http://\S+", printed)[0]).netloc)
    trainer.open("/trainer/login/")
    trainer.open("/trainer/login/", {"password": re.findall(r"password is (\S+)", printed)[0]})
    trainer.open("/trainer/password/", {"new": _PASSWORD, "again": _PASSWORD})
    trainer.open("/trainer/", {"name": "Benchmark"})
    page = trainer.open(trainer.path, {"exercise": "first-si"})
    board = re.findall(r'href="(/trainer/classes/[\w-]+/exercises/[^"]+)"', page)[0]
    return trainer, board, re.findall(r'id="code">([\w-]+)', page)[0]


def _starts(trainees: list[Trainee], home: Path) -> list[float]:
    """Return the median seconds of a start, a copy of its file to disk, and its first page."""
    trainees[0].begin()  # It waits for the market to be prepared.
    file, times = next(home.rglob("market.sqlite3")), []
    for number, each in enumerate(trainees[1:]):
        start, began = each.begin(), time.perf_counter()
        with Path(shutil.copyfile(file, home / f"copy-{number}")).open("rb+") as copy:
            os.fsync(copy.fileno())
        times.append((start, time.perf_counter() - began, each.timed(each.path)))
    return [statistics.median(each) for each in zip(*times, strict=True)]


def _work_together(trainees: list[Trainee], trainer: Browser, board: str) -> None:
    """The trainer has the live board open meanwhile."""
    trainer.connection.close()
    with ThreadPoolExecutor(TRAINEES) as pool:
        jobs = [pool.submit(t.work, _MINUTES, ACT_SECONDS, n) for n, t in enumerate(trainees)]
        while not all(job.done() for job in jobs):
            trainer.open(board)
            time.sleep(3)
        for job in jobs:
            job.result()


def _show(name: str, trainees: list[Trainee]) -> float:
    """Return the 95th percentile of their pages."""
    pages = [seconds for each in trainees for seconds in each.pages]
    advances = [seconds for each in trainees for seconds in each.advances]
    cuts = statistics.quantiles(pages, n=100)
    print(
        f"{name}: {len(pages):,} pages, median {cuts[49] * 1000:.0f} ms, 95th percentile "
        f"{cuts[94] * 1000:.0f} ms. {len(advances)} advances, median "
        f"{statistics.median(advances) * 1000:.0f} ms."
    )
    return cuts[94]
