"""The ratios that must hold, and the file in which each benchmark leaves those that it measured."""

import json
import math
import os
from collections.abc import Mapping
from pathlib import Path

SCALE = float(os.environ.get("SCALE", "1"))
RESULTS = Path(__file__).parent / "out" / "results.json"
MOST_MEGABYTES = 1000
#: The least and the most that each may be. The speed page names those that miss their aims.
TARGETS = {
    "demo_first_start": (0, 3),
    "sandbox_first_start": (0, 2.5),
    "input_vs_bare": (0, 3),
    "load_vs_bare": (0, 7.4),
    "idle_day_vs_bare": (0, 28.5),
    "aged_vs_new": (0, 1.46),
    "busy_page_vs_demo": (0, 3),
    "batch_vs_copy": (0, 3.4),
    "day_vs_copy": (0, 8.6),
    "statement_vs_copy": (0, 7.6),
    "capture_vs_copy": (0, 2.5),
    "batch_vs_row_by_row": (50, math.inf),
    "dividend_vs_insert": (0, 10),
    "rewind_vs_copy": (0, 2),
    "rehearsal_vs_settling": (0, 3),
    "class_vs_alone": (0, 3),
    "attempt_vs_copy": (0, 2),
    "growth_10x": (0, 12),
    "page_vs_demo": (0, 3),
}


def recorded() -> dict[str, object]:
    return json.loads(RESULTS.read_text()) if RESULTS.exists() else {}


def record(ratios: Mapping[str, float], **details: object) -> dict[str, bool]:
    """Add to the file, and return for each ratio a claim and whether it holds."""
    RESULTS.parent.mkdir(exist_ok=True)
    rounded = {key: round(ratio, 2) for key, ratio in ratios.items()}
    RESULTS.write_text(json.dumps(recorded() | rounded | details, indent=2) + "\n")
    return dict(claim(key, ratio) for key, ratio in ratios.items())


def claim(key: str, ratio: object) -> tuple[str, bool]:
    least, most = TARGETS[key]
    if not isinstance(ratio, int | float):
        return f"{key} was measured", False
    bound = f"at least {least}" if least else f"at most {most}"
    return f"{key} is {ratio:.2f}: {bound}", least <= ratio <= most
