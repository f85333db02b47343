import unicodedata

from ccass.core import parse
from ccass.core.language import _
from ccass.core.records import Field, Layout

#: It has no 0, 1, I, L or O, which are mistaken for each other.
ALPHABET = "23456789ABCDEFGHJKMNPQRSTUVWXYZ"


def code_read(text: str) -> str:
    """Read a join code or a secret in any case, with or without its dashes."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", text))).upper()


def code_shown(code: str) -> str:
    return "-".join(code[at : at + 4] for at in range(0, len(code), 4))


def _name(text: str) -> str:
    """Drop what cannot be seen, by which one name could pass for another."""
    seen = "".join(char for char in parse.Text(40)(text) if unicodedata.category(char) != "Cf")
    if not (name := " ".join(seen.split())):
        raise parse.invalid(text, _("has nothing that can be read."))
    return name


JOINING = Layout(
    Field("code", _("Join code"), code_read, required=True, max_length=100),
    Field("name", _("Your name"), _name, required=True, help=_("As your trainer knows you.")),
)
RETURNING = Layout(Field("secret", _("Your secret"), code_read, required=True, max_length=100))
LOG_IN = Layout(Field("password", _("Password"), str, required=True, secret=True, max_length=200))
NEW_PASSWORD = Layout(
    Field("new", _("New password"), str, required=True, secret=True, max_length=200),
    Field("again", _("New password again"), str, required=True, secret=True, max_length=200),
)
PASSWORD_CHANGE = Layout(*LOG_IN.fields.values(), *NEW_PASSWORD.fields.values())
CLASS = Layout(Field("name", _("Name of the class"), parse.Text(60), required=True))
EXAM = Layout(
    Field(
        "minutes",
        _("Minutes, for an exam"),
        parse.Whole(1, 600),
        default=None,
        help=_("Leave it blank for practice. Each trainee's time runs from their own start."),
    )
)
MORE_TIME = Layout(Field("minutes", _("Minutes more"), parse.Whole(1, 600), required=True))
