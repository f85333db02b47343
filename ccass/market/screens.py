from typing import ClassVar

from ccass.core.language import _
from ccass.core.windows import Window
from ccass.market.selectors import market_calendars
from ccass.terminal.input import InputScreen


class WindowedInput(InputScreen):
    """Says that its function is closed before the user starts to type."""

    window: ClassVar[Window]

    def warning(self) -> str:
        closures = self.window.closures(self.request.now, market_calendars())
        if all(closures):
            return " ".join(closures)
        return (
            _("{closures} It is open for China Connect.", closures=closures[0])
            if closures and closures[0]
            else ""
        )
