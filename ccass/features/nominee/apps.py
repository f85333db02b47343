from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class NomineeConfig(AppConfig):
    name = "ccass.features.nominee"
    label = "dividends"  # Its tables, its migrations and every backup have this name.
    verbose_name = _("Nominee Services")
