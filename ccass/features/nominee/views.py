from ccass.core.language import _
from ccass.features.nominee import listings
from ccass.foundation.terminal.screens import ListScreen


class Dividends(ListScreen):
    """List the cash dividends that have been announced."""

    title = _("Enquire Dividends")
    listing = listings.DIVIDENDS
    empty = _("No dividend has been announced. The operator announces them.")


class Entitlements(ListScreen):
    """List your dividends and claims. A positive amount is paid to you."""

    title = _("Enquire Entitlement")
    lead = _(
        "These are your dividends and claims. If a due delivery is still unsettled at the "
        "record date, the deliverer pays its dividend to the receiver as a claim."
    )
    listing = listings.ENTITLEMENTS
    empty = _("You have no entitlements yet. They are fixed at the end of each record date.")
