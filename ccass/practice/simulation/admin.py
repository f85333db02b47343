from django.contrib import admin

from ccass.books.market.admin_site import RegisterAdmin, site
from ccass.books.market.registers import Register
from ccass.core.language import _
from ccass.practice.simulation.counterparties import COUNTERPARTY, counterparties_save
from ccass.practice.simulation.models import Conduct, Counterparty, SiBehaviour
from ccass.practice.simulation.si_behaviours import SI_BEHAVIOUR, si_behaviours_save
from ccass.practice.simulation.words import Behaviour, Mistake

COUNTERPARTIES = Register(
    "simulated-counterparties",
    "counterparty",
    COUNTERPARTY,
    ("participant",),
    counterparties_save,
    Counterparty.objects.all,
)
SI_BEHAVIOURS = Register(
    "si-behaviours",
    "si_behaviour",
    SI_BEHAVIOUR,
    ("participant", "reference"),
    si_behaviours_save,
    SiBehaviour.objects.all,
)


@admin.display(description=_("Minutes late"))
def minutes(conduct: Conduct) -> str:
    return str(conduct.late_minutes) if conduct.behaviour == Behaviour.LATE else ""


@admin.display(description=_("Wrong field"))
def mistake(conduct: Conduct) -> str:
    return Mistake(conduct.wrong_field).label if conduct.behaviour == Behaviour.WRONG else ""


@admin.register(Counterparty, site=site)
class CounterpartyAdmin(RegisterAdmin):
    register = COUNTERPARTIES
    list_display = ("participant", "behaviour", minutes, mistake)
    list_select_related = ("participant",)
    list_filter = ("behaviour",)
    ordering = ("participant",)


@admin.register(SiBehaviour, site=site)
class SiBehaviourAdmin(RegisterAdmin):
    register = SI_BEHAVIOURS
    list_display = ("reference", "participant", "behaviour", minutes, mistake)
    list_select_related = ("participant",)
    list_filter = ("behaviour",)
    search_fields = ("reference",)
