from ccass.core import parse
from ccass.core.language import _
from ccass.core.records import Field, Layout, flag_field
from ccass.core.words import Word


class NoticeStatus(Word):
    """This is the stage that a notified short has reached on its way to exemption or buy-in."""

    NOTIFIED = "notified", _("Notified")
    APPLIED = "applied", _("Exemption sought")
    EXEMPT = "exempt", _("Exempt")
    REFUSED = "refused", _("Exemption refused")
    LAPSED = "lapsed", _("Exemption lapsed")
    BOUGHT_IN = "bought_in", _("Bought in")
    CONVERTED = "converted", _("Passed on at a split")


class NoticeOutcome(Word):
    """An outcome is a later change to the buy-in trade or the short, which the status ignores."""

    CANCELLED = "cancelled", _("Buy-in cancelled")
    CLOSED = "closed", _("No longer open")


class Exemption(Word):
    """This is the latest step in exempting a short. It is still shown after a buy-in."""

    APPLIED = "applied", _("Exemption sought")
    EXEMPT = "exempt", _("Exemption granted")
    REFUSED = "refused", _("Exemption refused")
    LAPSED = "lapsed", _("Exemption lapsed")


class Clause(Word):
    """These are the two grounds for exempting a China Connect short (10A.6.2A)."""

    CLERICAL = "clerical", _("(i) The stock was there: a clerical error")
    BEYOND_CONTROL = "beyond_control", _("(ii) An event beyond your control")


APPLICATION = Layout(
    Field(
        "ground",
        _("Ground for exemption"),
        parse.Text(140),
        required=True,
        help=_("Say why: for example, the stock is in another account, or is due to you."),
    ),
    Field(
        "clause", _("Clause"), parse.Choice(Clause), help=_("Choose one for China Connect stock.")
    ),
)
REFUSAL = Layout(
    Field("note", _("Reason"), parse.Text(140), help=_("The participant will see it."))
)
BUY_IN = Layout(
    Field(
        "seller",
        _("Seller"),
        parse.participant_id,
        help=_(
            "If blank, it is the other broker with the most free stock in account 1. China "
            "Connect stock is then bought from the Mainland."
        ),
    ),
    Field(
        "price",
        _("Price"),
        parse.Number(places=3, digits=5),
        default=None,
        help=_("If blank, the stock's last price."),
    ),
    flag_field(
        "isolated",
        _("Isolated"),
        _("Tick to settle it outside CNS, ahead of the seller's other deliveries."),
    ),
)
