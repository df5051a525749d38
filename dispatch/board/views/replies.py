"""How the board's buttons are answered: with a word that it is done, or with why it is not."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import render
from django_htmx.http import reswap, retarget, trigger_client_event

from airports.core.errors import Conflict
from airports.models import Airport
from airports.web.access import AirportRequest
from dispatch.models import Event

View = Callable[..., HttpResponse]


def done(message: str) -> HttpResponse:
    """The message travels in a header, which proxies may log: name no passenger in it."""
    return trigger_client_event(HttpResponse(status=204), "board:done", {"message": message})


def dialog(request: AirportRequest, page: str, status: int = 200, **context: Any) -> HttpResponse:
    response = render(request, f"board/{page}.html", context, status=status)
    return reswap(retarget(response, "#dialog"), "innerHTML")


def cleaned(form: forms.Form) -> dict[str, Any]:
    """Return the values of a form that nobody types into, or refuse the request."""
    if not form.is_valid():
        raise ValidationError(
            [f"{form[name].label}: {' '.join(map(str, form.errors[name]))}" for name in form.errors]
        )
    return form.cleaned_data


def explaining_refusals(view: View) -> View:
    @wraps(view)
    def explained(request: AirportRequest, airport: Airport, **kwargs: Any) -> HttpResponse:
        try:
            return view(request, airport, **kwargs)
        except ValidationError as error:
            return dialog(request, "refusal", 400, reasons=error.messages)
        except Conflict as conflict:
            latest = None
            if conflict.code == "changed_meanwhile":
                events = Event.objects.filter(job=conflict.current["job"])
                latest = events.exclude(kind__in=_ROUTINE).select_related("actor", "escort").last()
            return dialog(request, "refusal", 409, reasons=[conflict.message], latest=latest)

    return explained


# What follows from a change, rather than being it.
_ROUTINE = (Event.Kind.OFFERED, Event.Kind.WITHDRAWN, Event.Kind.ACCEPTED)
