from django.contrib import admin

from ccass.books.market.admin_site import RegisterAdmin, site
from ccass.books.market.registers import Register
from ccass.core.language import _
from ccass.features.nominee.announcement_listings import DATES, NUMBER, STATUS
from ccass.features.nominee.layouts import ANNOUNCEMENT, DIVIDEND
from ccass.features.nominee.listings import EFFECTIVE
from ccass.features.nominee.models import Announcement, Dividend
from ccass.features.nominee.services.announcing import KEY, announcements_save
from ccass.features.nominee.services.dividends import dividends_save
from ccass.foundation.terminal.admin import shown
from ccass.foundation.terminal.columns import Column, Style

DIVIDENDS = Register(
    "dividends",
    "dividend",
    DIVIDEND,
    ("stock", "record_date"),
    dividends_save,
    Dividend.objects.all,
    derived=EFFECTIVE,
    by_domain=True,
)
ANNOUNCEMENTS = Register(
    "announcements",
    "announcement",
    ANNOUNCEMENT,
    KEY,
    announcements_save,
    lambda: Announcement.objects.filter(cancelled=False),
    _("announcements"),
    derived=(NUMBER, *DATES, STATUS),
    by_domain=True,
)


@admin.register(Dividend, site=site)
class DividendAdmin(RegisterAdmin):
    register = DIVIDENDS
    list_display = (
        "stock",
        shown(Column("record_date", _("Announced record date"))),
        shown(Column("payment_date", _("Announced payment date"))),
        *map(shown, register.derived),
        "currency",
        shown(Column("rate", register.layout.fields["rate"].label, Style.PRICE)),
        shown(Column("cancelled", _("Cancelled"))),
        "paid_at",
    )
    list_select_related = ("stock",)
    search_fields = ("stock__code",)
    ordering = ("-record_date", "stock")
