from collections.abc import Collection, Mapping
from typing import Any

from django import forms
from django.http import QueryDict
from django.urls import reverse

from ccass.core import parse
from ccass.core.language import listed
from ccass.core.records import Field, Layout, Record, as_text
from ccass.core.refusals import Refusal
from ccass.core.words import Word

_SUGGESTIONS: dict[object, str] = {
    parse.stock_code: "suggest-stocks",
    parse.participant_id: "suggest-participants",
}
_PLACEHOLDERS: dict[object, str] = {parse.date: "YYYY-MM-DD", parse.moment: "YYYY-MM-DD HH:MM"}


class LayoutForm(forms.Form):
    """Shows a layout's fields and keeps what was typed. The layout and the service check it."""

    def __init__(
        self,
        layout: Layout,
        data: QueryDict | None = None,
        *,
        initial: Mapping[str, Any] | None = None,
        suggest: bool = True,
        changing: bool = False,
        prefix: str | None = None,
    ) -> None:
        """A form for `changing` something submits only the fields that the user altered.

        It carries what it first showed, so it cannot undo a change made since it was opened.
        """
        shown: dict[str, Any] = {
            name: value if isinstance(value, bool | list) else as_text(value)
            for name, value in (initial or {}).items()
        }
        super().__init__(data, initial=shown, prefix=prefix)
        self.layout = layout
        if data is None:
            first = {name: _text(value) for name, value in (layout.defaults | shown).items()}
        else:
            first = {
                name: str(data[key]) for name in layout.fields if (key := f"was-{name}") in data
            }
        self.first_shown = first if changing else {}
        for name, field in layout.fields.items():
            widget = _widget(field)
            # An unticked box is an answer.
            required = field.required and field.parse is not parse.flag
            if required:
                widget.attrs["aria-required"] = "true"
            if suggest and field.parse in _SUGGESTIONS:
                widget.attrs |= _suggesting(name, reverse(_SUGGESTIONS[field.parse]))
            self.fields[name] = forms.Field(
                required=False,
                label=field.label,
                label_suffix=" *" if required else "",
                help_text=field.help,
                widget=widget,
            )

    def texts(self) -> dict[str, str]:
        return {name: _text(self[name].value()) for name in self.layout.fields}

    def record(self) -> Record:
        altered = {
            name: text
            for name, text in self.texts().items()
            if self.fields[name].disabled or text != self.first_shown.get(name)
        }
        self.layout.require_short(altered)
        return self.layout.read(altered, partial=bool(self.first_shown))

    def refuse(self, refusal: Refusal) -> None:
        """Show each fault beside its field, and put the cursor in the first."""
        for fault in refusal.faults:
            self.add_error(fault.field if fault.field in self.fields else None, fault.message)
        if first := next((name for name in self.fields if name in self.errors), None):
            self.focus(first)

    def offer(self, name: str, words: Collection[Word]) -> None:
        """Show only these of a field's choices."""
        widget = self.fields[name].widget
        widget.choices = [choice for choice in widget.choices if choice[0] in words]

    def focus(self, name: str) -> None:
        for each, field in self.fields.items():
            field.widget.attrs["autofocus"] = each == name

    def faulty_labels(self) -> str:
        return listed(field.label for field in self if field.errors)


class CheckboxInput(forms.CheckboxInput):
    """A hidden field or an address spells it as a file would, and so may say N.

    Django takes a field's `widget_type`, by which templates lay it out, from this class's name.
    """

    def value_from_datadict(self, data: Mapping[str, Any], files: Any, name: str) -> bool:
        return data.get(name) != "N" and bool(super().value_from_datadict(data, files, name))


def _text(value: object) -> str:
    return as_text(sorted(value) if isinstance(value, list) else value)


def _widget(field: Field) -> forms.Widget:
    if isinstance(field.parse, parse.Choice):
        words = [
            (w.value, f"{w} – {w.label}" if w.isupper() and w != w.label else w.label)
            for w in field.parse.offered
        ]
        return forms.Select(choices=[("", ""), *words])
    if isinstance(field.parse, parse.Choices):
        return forms.CheckboxSelectMultiple(choices=[(w, w.label) for w in field.parse.words])
    if field.parse is parse.flag:
        return CheckboxInput()
    if field.secret:
        return forms.PasswordInput({"autocomplete": "new-password"}, render_value=True)
    return forms.TextInput(
        {"autocomplete": "off", "placeholder": _PLACEHOLDERS.get(field.parse, False)}
    )


def _suggesting(name: str, url: str) -> dict[str, str]:
    return {
        "list": f"{name}-options",
        "hx-get": url,
        "hx-trigger": "load, input changed delay:120ms",
        "hx-target": f"#{name}-suggestions",
        "hx-sync": "this:replace",
    }
