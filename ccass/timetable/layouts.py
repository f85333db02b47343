from ccass.core import parse
from ccass.core.records import Field, Layout

ADVANCE = Layout(
    Field(
        "to",
        "Advance to",
        parse.moment,
        default=None,
        help="Every event up to then runs. If blank, the next event.",
    )
)

SPEED = Layout(
    Field(
        "speed",
        "Speed",
        parse.Whole(0, 3600),
        required=True,
        help="0 pauses the clock, 1 is real time, and 60 is a minute each second.",
    )
)
