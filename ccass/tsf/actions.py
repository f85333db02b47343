from ccass.core.actors import Right
from ccass.core.language import _
from ccass.terminal.actions import RowsAction
from ccass.tsf.listings import NUMBER, RELEASE_MONEY, RELEASE_TERMS
from ccass.tsf.services import releases

_SHOWN = (NUMBER, *RELEASE_TERMS[:-1], *RELEASE_MONEY)
RELEASE_ACTIONS = {
    verb: RowsAction(
        f"release-{verb}", f"{verb.title()} Stock Release", right, service, _SHOWN, done, back
    )
    for verb, right, service, done, back in (
        (
            "authorise",
            Right.AUTHORISE,
            releases.releases_authorise,
            _("Accepted"),
            "releases-pending",
        ),
        ("delete", Right.RELEASE_INPUT, releases.releases_delete, _("Deleted"), "releases-open"),
    )
}
