"""Responses to the board's buttons: a success message, or a dialog."""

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
    """Return a success message. Proxies may log its header, so never name a passenger."""
    return trigger_client_event(HttpResponse(status=204), "board:done", {"message": message})


def dialog(request: AirportRequest, page: str, status: int = 200, **context: Any) -> HttpResponse:
    response = render(request, f"board/{page}.html", context, status=status)
    return reswap(retarget(response, "#dialog"), "innerHTML")


def choice_dialog(request: AirportRequest, page: str, **context: Any) -> HttpResponse:
    """Return a dialog with a list to search. A search leaves the field being typed into alone."""
    response = dialog(request, page, **context)
    if "name" in request.GET or "name" in request.POST:
        response["HX-Retarget"], response["HX-Reselect"] = "#candidates", "#candidates > *"
    return response


def cleaned(form: forms.Form) -> dict[str, Any]:
    """Return the values of a form of hidden fields, or raise `ValidationError`."""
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
            if conflict.code == "changed_meanwhile" and "job" in conflict.current:
                events = Event.objects.filter(job=conflict.current["job"])
                latest = events.exclude(kind__in=_ROUTINE).select_related("actor", "escort").last()
            return dialog(request, "refusal", 409, reasons=[conflict.message], latest=latest)

    return explained


# These are effects of a change, so they do not explain a conflict.
_ROUTINE = (Event.Kind.OFFERED, Event.Kind.WITHDRAWN, Event.Kind.ACCEPTED)
