from ccass.foundation.declarations.feature import Feature
from ccass.foundation.declarations.functions import Page
from ccass.practice.rehearsal import api, views
from ccass.practice.rehearsal.words import RehearsalRight, RehearsalTopic

_ONE = "rehearsals/<slug:rehearsal>/"
_FILE = f"{_ONE}files/<str:file_name>"

FEATURE = Feature(
    functions=(
        Page("desk/rehearsals/", views.Rehearse, "rehearse", "DK10"),
        Page(f"desk/{_ONE}", views.OneRehearsal, "rehearsal"),
        Page(f"desk/{_FILE}", views.RehearsalFile, "rehearsal-file"),
    ),
    routes={"rehearsals/": api.Rehearsals, _ONE: api.OneRehearsal, _FILE: api.RehearsalFile},
    rights=RehearsalRight,
    topics=RehearsalTopic,
)
