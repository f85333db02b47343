"""The filters that many lists share, as in `filters=(by.STOCK, by.ACCOUNT)`."""

from ccass.core import parse
from ccass.core.language import _
from ccass.core.words import Market
from ccass.foundation.terminal.listing import Filter

#: Any counter's code finds what is held under its domain code.
STOCK = Filter("stock", _("Stock"), parse.stock_code, "stock__counters")
ACCOUNT = Filter("account", _("Account"), parse.account)
COUNTERPARTY = Filter("counterparty", _("Counterparty"), parse.participant_id)
CURRENCY = Filter("currency", _("Currency"), parse.currency)
MARKET = Filter("market", _("Market"), parse.Choice(Market))
NUMBER = Filter("number", _("Number"), parse.Text(9), "number__iendswith")
LONG_NUMBER = Filter("number", _("Number"), parse.Text(10), "number__iendswith")
REFERENCE = Filter("reference", _("Reference"), parse.Text(40), "reference__icontains")
