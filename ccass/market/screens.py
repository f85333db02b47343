from typing import ClassVar

from ccass.core.windows import Window
from ccass.market.selectors import market_calendar
from ccass.terminal.input import InputScreen


class WindowedInput(InputScreen):
    """Says that its function is closed before the user starts to type."""

    window: ClassVar[Window]

    def warning(self) -> str:
        return self.window.closure(self.request.now, market_calendar())
