"""Time the first start of the demo and of a sandbox, each beside a later start."""

import json
import re
import statistics
import tempfile
import time
from collections.abc import Callable
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

from benchmarks.results import record
from benchmarks.serving import CCASS, SI, post, started
from benchmarks.timing import verdict
from ccass.practice.demo.cast import PASSWORD

_TIMES = 3


def compare() -> int:
    seconds = {"demo": _first_and_later(_demo), "sandbox": _first_and_later(_sandbox)}
    for name, (first, later) in seconds.items():
        print(f"The {name}'s first start: {first:.1f} s. A later one: {later:.1f} s.")
    ratios = {f"{name}_first_start": first / later for name, (first, later) in seconds.items()}
    return verdict(record(ratios, first_and_later_start_seconds=seconds))


def _first_and_later(start: Callable[[str], float]) -> list[float]:
    pairs = []
    for _ in range(_TIMES):
        with tempfile.TemporaryDirectory() as home:
            pairs.append((start(home), start(home)))
    return [statistics.median(each) for each in zip(*pairs, strict=True)]


def _demo(home: str) -> float:
    """Until the broker has logged in, and has Today as it stands after the demo's history."""
    began, browser = time.perf_counter(), build_opener(ProxyHandler({}), HTTPCookieProcessor())
    with started(*CCASS, "demo", "--port", "0", home=home) as output:
        url = next(found[0] for line in output if (found := re.search(r"http://127\S+", line)))
        form = browser.open(f"{url}login/").read().decode()
        token = re.findall(r'name="csrfmiddlewaretoken" value="(\w+)"', form)[0]
        fields = {"username": "broker", "password": PASSWORD, "csrfmiddlewaretoken": token}
        today = browser.open(f"{url}login/", urlencode(fields).encode()).read().decode()
        if "Will fail" not in today:
            raise SystemExit("The broker was not shown Today.")
        return time.perf_counter() - began


def _sandbox(home: str) -> float:
    """Until an SI is accepted."""
    began = time.perf_counter()
    with started(*CCASS, "sandbox", "--port", "0", "--json", home=home) as output:
        sandbox = json.loads(output.readline())
        post(sandbox["url"], sandbox["tokens"]["B09001"], "instructions/", SI)
        return time.perf_counter() - began
