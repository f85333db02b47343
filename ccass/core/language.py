"""Text in the reader's language. The rules cannot use Django's, so every package uses this."""

import html
from collections.abc import Callable
from typing import Self

_translate: Callable[[str], str] = str


def translate_with(gettext: Callable[[str], str]) -> None:
    """Until this is called, everything is in English."""
    global _translate  # noqa: PLW0603
    _translate = gettext


class Phrase(str):
    """It is translated anew whenever it is shown: by `str`, an f-string, `format` or a template.

    So a label that is declared once serves every reader. As a plain string, which is what `join`
    and `+` see, it is in the language that was active when it was made.
    """

    __slots__ = ("english",)
    english: str

    def __new__(cls, english: str) -> Self:
        phrase = super().__new__(cls, _translate(english))
        phrase.english = english
        return phrase

    def __str__(self) -> str:
        return str.__str__(_translate(self.english))

    def __format__(self, spec: str) -> str:
        return format(str(self), spec)

    def __html__(self) -> str:
        return html.escape(str(self))

    def format(self, *args: object, **kwargs: object) -> str:
        return str(self).format(*args, **kwargs)


def _(english: str, /, **values: object) -> str:
    """Mark text for translation, and fill in its `{names}` if they are given."""
    return _translate(english).format(**values) if values else Phrase(english)
