"""What the forms that lead to a service share."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, QueryDict

from airports.core.errors import Conflict
from airports.core.skills import clean_skills
from airports.files.values import split_list

TIME_INPUT = forms.TimeInput({"type": "time"}, format="%H:%M")


def posted(request: HttpRequest) -> QueryDict | None:
    return request.POST if request.method == "POST" else None


@contextmanager
def refusals_shown_in(form: forms.BaseForm) -> Iterator[None]:
    """Turn a service's refusal into the form's errors, and carry on after the block."""
    try:
        yield
    except Conflict as conflict:
        form.add_error(None, conflict.message)
    except ValidationError as error:
        by_field = error.message_dict if hasattr(error, "error_dict") else {"": error.messages}
        for name, causes in by_field.items():
            form.add_error(name if name in form.fields else None, ValidationError(list(causes)))


@contextmanager
def refusals_as_messages(request: HttpRequest) -> Iterator[None]:
    """Turn a service's refusal of a button into a message, and carry on after the block."""
    try:
        yield
    except Conflict as conflict:
        messages.error(request, conflict.message)
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))


class SkillsField(forms.CharField):
    """A list of skills, typed with commas between."""

    def prepare_value(self, value: str | Iterable[str] | None) -> str:
        return value if isinstance(value, str) else ", ".join(value or ())

    def clean(self, value: Any) -> list[str]:
        return clean_skills(split_list(super().clean(value)))
