"""Keeps a form from saving over a change that its user has not seen.

A view marked `@locks_on_post` reads the record under the airport's lock. Its `EditForm` compares
that with what the page showed, which comes back in the hidden field `seen`.
"""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import wraps
from typing import Any

from django import forms
from django.http import HttpRequest, QueryDict
from django.http.response import HttpResponseBase
from django.utils.translation import gettext as _

from airports.core.errors import Conflict
from airports.models import Airport
from airports.transactions.after_commit import own_transaction
from airports.transactions.changes import lock
from airports.web.access import View

# Values as a browser posts them, by the input's name.
Inputs = dict[str, list[str]]


@contextmanager
def locked(request: HttpRequest, airport: Airport) -> Iterator[None]:
    """Hold the airport's lock during the block, if the request is a POST."""
    if request.method != "POST":
        yield
        return
    with own_transaction():
        lock(airport)
        yield


def locks_on_post(view: View) -> View:
    """Run a view in `locked`. It should return a `TemplateResponse`, which renders afterwards."""

    @wraps(view)
    def run(request: HttpRequest, airport: Airport, **kwargs: Any) -> HttpResponseBase:
        with locked(request, airport):
            return view(request, airport, **kwargs)

    return run


class SeenField(forms.Field):
    widget = forms.HiddenInput

    def has_changed(self, initial: Any, data: Any) -> bool:
        return False


class EditForm(forms.Form):
    """A form that is invalid if its record changed after the page was shown, and says how.

    It then holds what the user typed and, in the fields that they left alone, the newer values.
    A field with `show_hidden_initial` counts only if the user changed it too.
    A POST without `seen` comes from a program, and is not checked.
    """

    seen = SeenField(required=False)
    data: QueryDict

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.data = self.data.copy()
        self.fields["seen"].initial = lambda: json.dumps(self._stored())

    def stored_fields(self) -> list[forms.BoundField]:
        """Return the fields whose initial values come from the record."""
        return [field for field in self.visible_fields() if not field.field.disabled]

    def full_clean(self) -> None:
        changes = self._take_newer_values() if self.data.get("seen") else []
        super().full_clean()
        if self.is_bound:
            self.cleaned_data.pop("seen", None)
        if changes:
            advice = _("What you entered is still in the form. Check it, and save again.")
            self.add_error(None, f"{_changed_meanwhile(changes)} {advice}")

    def ask(self, question: str) -> None:
        """Call from `clean`: show this question, and accept the form only when it is sent again."""
        if not self.data.get("seen") or self.errors:
            return
        seen = _parse(self.data["seen"])
        if seen.get("asked") != question:
            self.data["seen"] = json.dumps(seen | {"asked": question})
            self.add_error(None, f"{question} {_('Save again to go ahead.')}")

    def refuse_if_changed(self, posted: QueryDict) -> None:
        """For a button beside the form that posts its `seen`: raise `Conflict` if that is old."""
        if posted.get("seen"):
            changed = self._changed_since(_parse(posted["seen"]))
            if changes := [_describe(field) for field in changed if not field.is_hidden]:
                raise Conflict("changed", _changed_meanwhile(changes))

    def _stored(self) -> Inputs:
        return {
            name: values
            for field in self.stored_fields()
            for name, values in _stored_inputs(field).items()
        }

    def _changed_since(self, seen: Mapping[str, Any]) -> Iterator[forms.BoundField]:
        for field in self.stored_fields():
            if any(seen.get(name, []) != values for name, values in _stored_inputs(field).items()):
                yield field

    def _take_newer_values(self) -> list[str]:
        """Bring the posted data up to date, and describe the changes that the user must see."""
        seen, changes = _parse(self.data["seen"]), []
        for field in list(self._changed_since(seen)):
            stored = _stored_inputs(field)
            posted = {name: _texts(self.data.getlist(name)) for name in stored}
            edited = any(values != seen.get(name, []) for name, values in posted.items())
            if not edited:
                for name, values in stored.items():
                    self.data.setlist(name, values)
            if field.field.show_hidden_initial:
                self.data.setlist(field.html_initial_name, stored[field.html_name] or [""])
            matters = edited or not field.field.show_hidden_initial
            if posted != stored and matters and not field.is_hidden:
                changes.append(_describe(field))
            seen |= stored
        self.data["seen"] = json.dumps(seen)
        return changes


def _changed_meanwhile(changes: list[str]) -> str:
    cause = _("Nothing was saved, because this was changed after you opened it.")
    return " ".join([cause, *changes])


def _parse(seen: Any) -> dict[str, Any]:
    """Return the values in the `seen` field, or none if it is damaged."""
    try:
        found = json.loads(seen)
    except (ValueError, RecursionError):
        return {}
    return found if isinstance(found, dict) else {}


def _stored_inputs(field: forms.BoundField) -> Inputs:
    widget, value = field.field.widget, field.field.prepare_value(field.initial)
    if isinstance(widget, forms.CheckboxInput):
        return {field.html_name: ["on"] if value else []}
    if isinstance(widget, forms.MultiWidget):
        parts = enumerate(zip(widget.widgets, widget.decompress(value) or (), strict=True))
        return {f"{field.html_name}_{n}": _texts(w.format_value(part)) for n, (w, part) in parts}
    return {field.html_name: _texts(widget.format_value(value))}


def _texts(shown: Any) -> list[str]:
    values = shown if isinstance(shown, list) else [shown]
    return sorted(str(value).replace("\r\n", "\n") for value in values if value)


def _describe(field: forms.BoundField) -> str:
    values = [value for values in _stored_inputs(field).values() for value in values]
    if isinstance(field.field, forms.BooleanField):
        values = [_("yes") if values else _("no")]
    elif isinstance(field.field, forms.ModelChoiceField) and values:
        values = [str(record) for record in field.field.queryset.filter(pk__in=values)]  # type: ignore[union-attr]
    elif isinstance(field.field, forms.ChoiceField) and values:
        values = [str(label) for key, label in field.field.choices if str(key) in values]  # type: ignore[misc,union-attr]
    elif isinstance(field.field, forms.DateTimeField):
        values = [" ".join(values).replace("T", " ")]
    shown = {"field": field.label, "value": ", ".join(values).replace("\n", ", ")}
    if not shown["value"]:
        return _("%(field)s is now empty.") % shown
    return _("%(field)s is now “%(value)s”.") % shown
