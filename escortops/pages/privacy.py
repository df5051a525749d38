"""The erasure pages and route. Reports are stored first, because they count by service code."""

from collections import defaultdict
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_http_methods, require_POST
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from airports.api.base import AirportView
from airports.core.errors import Conflict
from airports.models import Airport, User
from airports.web.access import ADMINS, AirportRequest, for_roles
from dispatch.models import Message, Passenger
from dispatch.privacy import erasure, traces
from dispatch.services.likeness import Identity
from reports.daily.revisions import store_due_reports

MOST_SHOWN = 50


def apply_retention(airport: Airport) -> None:
    store_due_reports(airport)
    erasure.erase_expired(airport)


def erase(airport: Airport, passenger: Passenger, by: User) -> None:
    store_due_reports(airport)
    erasure.erase_passenger(airport, passenger, by=by)


class SearchForm(forms.Form):
    name = forms.CharField(label=_("Passenger’s name"), min_length=2, max_length=200)


class EraseNameForm(SearchForm):
    booking_reference = forms.CharField(required=False, max_length=200)
    confirmed = forms.BooleanField(required=False)


@require_http_methods(["GET", "POST"])
@for_roles(*ADMINS)
def search_page(request: AirportRequest, airport: Airport) -> HttpResponse:
    """The search is a POST, so that no name is logged with the address."""
    form = SearchForm(request.POST or None)
    found = _search_results(airport, form.cleaned_data["name"]) if form.is_valid() else {}
    return render(request, "escortops/privacy.html", {"form": form, **found})


def _search_results(airport: Airport, name: str) -> dict[str, Any]:
    held = traces.search(airport, name)
    journeys = erasure.journeys_of(airport, name)
    journeys |= airport.passengers.filter(pk__in=held.passenger_ids)
    people: dict[tuple[str, str], dict[Message, None]] = defaultdict(dict)
    for mention in held.mentions:
        people[mention.name, mention.booking_reference][mention.message] = None
    return {
        "name": name,
        "found": journeys.select_related("inbound", "outbound").order_by("-id")[:MOST_SHOWN],
        "people": list(people.items())[:MOST_SHOWN],
        "uploads": held.uploads,
    }


@require_http_methods(["GET", "HEAD", "POST"])
@for_roles(*ADMINS)
def erase_page(request: AirportRequest, airport: Airport, pk: int) -> HttpResponse:
    """Ask for confirmation, and erase the passenger on a POST."""
    passenger = get_object_or_404(airport.passengers, pk=pk)
    if request.method != "POST" and not passenger.erased_at:
        held = traces.of_person(airport, traces.identities_of(passenger), passenger)
        context = {"who": passenger, "passenger": passenger, "held": held}
        return render(request, "escortops/privacy_erase.html", context)
    name = passenger.name
    try:
        if not passenger.erased_at:
            erase(airport, passenger, request.user)
    except Conflict as refusal:
        messages.error(request, refusal.message)
        return redirect("privacy", airport.code)
    if name and erasure.journeys_of(airport, name).exists():
        messages.warning(request, _("That journey was erased. More is held under this name."))
        context = {"form": SearchForm({"name": name}), **_search_results(airport, name)}
        return render(request, "escortops/privacy.html", context)
    messages.success(request, _("The passenger’s details have been erased."))
    return redirect("privacy", airport.code)


@require_POST
@for_roles(*ADMINS)
def erase_name_page(request: AirportRequest, airport: Airport) -> HttpResponse:
    """Ask about someone who has no journey, and erase them once that is confirmed."""
    form = EraseNameForm(request.POST)
    if not form.is_valid():
        return render(request, "escortops/privacy.html", {"form": SearchForm(request.POST)})
    who = Identity(form.cleaned_data["name"], form.cleaned_data["booking_reference"])
    if not form.cleaned_data["confirmed"]:
        context = {"who": who, "held": traces.of_person(airport, [who])}
        return render(request, "escortops/privacy_erase.html", context)
    erasure.erase_name(airport, who.name, who.booking_reference)
    messages.success(request, _("The passenger’s details have been erased."))
    return redirect("privacy", airport.code)


class EraseView(AirportView):
    write_roles = ADMINS
    queryset = Passenger.objects.all()

    @extend_schema(request=None, responses={204: None})
    def post(self, request: Request, pk: int) -> Response:
        """Erase a passenger's name and health data from every place, for good."""
        erase(self.airport, self.get_object(), self.user)
        return Response(status=204)
