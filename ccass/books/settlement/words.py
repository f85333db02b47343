from ccass.core.words import Word


class PositionOrigin(Word):
    """What opened a position."""

    INSTRUCTIONS = "instructions"
    TRADES = "trades"
    CLOSE_OUT = "close_out"
    #: Its parent, an isolated trade, was given another way to pay or was delivered in part.
    REPLACEMENT = "replacement"
    #: Its parent was still open when shares or rights were given on the stock.
    CLAIM = "claim"
    SPLIT = "split"


#: A position with one of these has its parent's trade date, but no trade of its own.
OF_CORPORATE_ACTIONS = (PositionOrigin.CLAIM, PositionOrigin.SPLIT)
