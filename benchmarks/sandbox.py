"""Time a sandbox's empty day and its input beside a bare route, and then the example client."""

import datetime as dt
import json
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from statistics import median

from benchmarks.results import record
from benchmarks.serving import SI, WITH_BARE_ROUTE, post, started
from benchmarks.timing import verdict

_CLIENT = Path(__file__).resolve().parent.parent / "examples" / "client.py"
#: `ccass` would put its own settings in place of those that have the bare route.
_SANDBOX = (sys.executable, "-m", "django", "sandbox", "--port", "0", "--json")
_MONDAY, _DAYS, _INPUTS = dt.date(2026, 3, 2), 20, 300


def compare() -> int:
    with (
        tempfile.TemporaryDirectory() as home,
        started(*_SANDBOX, home=home, CCASS_SANDBOX="yes", **WITH_BARE_ROUTE) as output,
    ):
        sandbox = json.loads(output.readline())
        url, tokens = sandbox["url"], sandbox["tokens"]
        operator, broker = (partial(post, url, tokens[each]) for each in ("operator", "B09001"))
        days, beside_days = [], []
        for day in (_MONDAY + dt.timedelta(days=n) for n in range(1, _DAYS * 7 // 5 + 1)):
            if day.weekday() < 5:
                days.append(operator("clock/advance/", {"to": f"{day} 08:00"}))
                beside_days += [broker("bare/", SI) for _ in range(10)]
        operator("operator/reset/", {})
        pairs = [(broker("instructions/", SI), broker("bare/", SI)) for _ in range(_INPUTS)]
        operator("operator/reset/", {})
        began = time.perf_counter()
        arguments = [_CLIENT, url, tokens["operator"], tokens["B09001"]]
        subprocess.run([sys.executable, *arguments], check=True, stdout=subprocess.DEVNULL)
        client = time.perf_counter() - began

    one_si, bare = (median(each) for each in zip(*pairs, strict=True))
    seconds = {"input": one_si, "bare": bare, "idle_day": median(days), "example_client": client}
    print(", ".join(f"{name}: {each * 1000:,.1f} ms" for name, each in seconds.items()))
    ratios = {
        "input_vs_bare": one_si / bare,
        "idle_day_vs_bare": median(days) / median(beside_days),
    }
    checks = record(ratios, sandbox_seconds=seconds)
    return verdict(checks | {"the example client takes under 10 s": client < 10})
