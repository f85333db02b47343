"""Warn of what looks wrong in an SI or an ISI that is accepted all the same."""

import datetime as dt
from collections.abc import Sequence

from ccass.books.market.valuation import Valuer
from ccass.core.language import _
from ccass.features.instructions.models import Instruction


def note_warnings(
    today: dt.date, instructions: Sequence[Instruction], valuer: Valuer | None = None
) -> None:
    """Set the `warnings` of each, for whoever is inputting, changing or approving it."""
    valuer = valuer or Valuer(today, (si.stock_id for si in instructions))
    for si in instructions:
        si.warnings = valuer.price_warnings(si)
        if si.settlement_date < today and si.input_by:
            overdue = _(
                "Its date, {date}, has passed, so it is overdue already.", date=si.settlement_date
            )
            si.warnings = [*si.warnings, overdue]
