from ccass.core.language import _
from ccass.foundation.terminal.columns import Column, Style

COLUMNS = (
    Column("name", _("Name")),
    Column("at", _("Market time"), Style.MOMENT),
    Column("by", _("Kept by"), Style.USER),
    Column("kept_at", _("Real time"), Style.MOMENT),
    Column("is_automatic", _("Start of a day"), Style.FLAG),
)
