"""The day's flights, and the form for one."""

from contextlib import suppress
from datetime import date, timedelta
from itertools import pairwise
from typing import Any

from django.contrib import messages as notices
from django.core.paginator import Paginator
from django.db.models import Count, Q
from django.db.models.functions import Coalesce
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.response import TemplateResponse
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from airports import clock
from airports.core.errors import Conflict
from airports.flights.flight_numbers import flight_number
from airports.models import Airport, Flight, FlightNumber, Place, Role
from airports.models.flight import FlightQuerySet
from airports.queries.gates import gate_problem, without_gate
from airports.web.access import DESK, DISPATCHERS, AirportRequest, for_roles
from airports.web.editing import locks_on_post
from airports.web.forms import posted, refusals_shown_in
from dispatch.intake.forms import FlightForm, FlightSearchForm
from dispatch.intake.services import flights
from dispatch.models import Passenger

PAGE_SIZE = 100
HISTORY_SHOWN = 20
# Unless a day is chosen, the list starts this long ago.
RECENT = timedelta(minutes=30)
TRACKED = {
    name: FlightForm.base_fields[name].label
    for name in (
        *("number", "scheduled_at", "estimated_at", "actual_at"),
        *("gate_text", "status", "stand_text"),
    )
}


@require_safe
@for_roles(*DESK, Role.VIEWER)
def flight_list(request: AirportRequest, airport: Airport) -> HttpResponse:
    search = FlightSearchForm(request.GET)
    search.is_valid()  # what is not valid is left out
    day, query = search.cleaned_data.get("date") or airport.today(), search.cleaned_data.get("q")
    of_day = _matching(airport.flights.on_day(airport, day), query)
    helped = _passenger_counts(of_day)
    views = {
        "": (_("All"), of_day),
        "arrivals": (_("Arrivals"), of_day.filter(direction=Flight.Direction.ARRIVAL)),
        "departures": (_("Departures"), of_day.filter(direction=Flight.Direction.DEPARTURE)),
        "passengers": (_("With passengers"), of_day.filter(pk__in=helped)),
        "no-gate": (_("No known gate"), without_gate(of_day, airport)),
    }
    view = request.GET.get("view", "") if request.GET.get("view") in views else ""
    shown = views[view][1]
    earlier = 0
    if not (search.cleaned_data.get("date") or query):
        shown, earlier = _from_now(shown)
    pages = Paginator(shown.select_related("gate").prefetch_related("numbers"), PAGE_SIZE)
    page = pages.get_page(request.GET.get("page"))
    context = {
        "day": day,
        "day_before": day - timedelta(days=1),
        "day_after": day + timedelta(days=1),
        "nearest_day": None if page or query else _nearest_day(airport, day),
        "search": FlightSearchForm(initial={"date": day, "q": query}, label_suffix=""),
        "view": view,
        "tabs": [(key, label, found.count()) for key, (label, found) in views.items()],
        "earlier": earlier,
        "may_see_passengers": request.role in DESK,
        "page": page,
        "rows": [(flight, helped.get(flight.pk, 0)) for flight in page],
        "may_edit": request.role in DISPATCHERS,
    }
    return render(request, "intake/flights.html", context)


@require_http_methods(["GET", "HEAD", "POST"])
@for_roles(*DISPATCHERS)
@locks_on_post
def edit_flight(request: AirportRequest, airport: Airport, pk: int | None = None) -> HttpResponse:
    flight = None if pk is None else get_object_or_404(airport.flights, pk=pk)
    stands = airport.places.filter(kind=Place.Kind.STAND, retired=False)
    form = FlightForm(posted(request), flight, has_stands=bool(stands))
    if form.is_valid():
        with refusals_shown_in(form):
            if flight:
                saved = flights.change(flight, request.user, **form.changes)
            else:
                saved = flights.create(airport, request.user, **form.cleaned_data)
            notices.success(request, _("%s is saved.") % saved.number)
            if gate_problem(saved, airport) == "unknown":
                notices.warning(request, _("The layout has no gate %s.") % saved.gate_text)
            if saved.stand_text and not saved.stand_id:
                notices.warning(request, _("The layout has no stand %s.") % saved.stand_text)
            return _back_to_day(airport, saved)
    context = {
        "flight": flight,
        "form": form,
        "gates": airport.places.filter(kind=Place.Kind.GATE, retired=False),
        "stands": stands,
        "history": _history(flight) if flight else [],
        "its_messages": flight.messages.defer("text")[:HISTORY_SHOWN] if flight else [],
    }
    return TemplateResponse(request, "intake/flight.html", context)


@require_POST
@for_roles(*DISPATCHERS)
def delete_flight(request: AirportRequest, airport: Airport, pk: int) -> HttpResponse:
    flight = get_object_or_404(airport.flights, pk=pk)
    try:
        flights.delete(flight, request.user)
    except Conflict as conflict:
        notices.error(request, conflict.message)
        return redirect("flight", airport.code, pk)
    notices.success(request, _("%s is deleted.") % flight.number)
    return _back_to_day(airport, flight)


def _back_to_day(airport: Airport, flight: Flight) -> HttpResponse:
    day = flight.scheduled_at.astimezone(airport.zone).date()
    before = airport.flights.on_day(airport, day).filter(scheduled_at__lt=flight.scheduled_at)
    query = {"date": day.isoformat()}
    if pages_before := before.count() // PAGE_SIZE:
        query["page"] = str(pages_before + 1)
    return redirect(reverse("flights", args=[airport.code], query=query))


def _from_now(found: FlightQuerySet) -> tuple[FlightQuerySet, int]:
    """Return the flights that are recent or to come, if any is, and how many that leaves out."""
    timed = found.alias(best=Coalesce("actual_at", "estimated_at", "scheduled_at"))
    coming = timed.filter(best__gte=clock.now() - RECENT)
    return (coming, found.count() - count) if (count := coming.count()) else (found, 0)


def _matching(found: FlightQuerySet, query: str | None) -> FlightQuerySet:
    if not query:
        return found
    number = query.upper()
    with suppress(ValueError):
        number = flight_number(query)
    numbered = FlightNumber.objects.filter(flight__in=found, number__contains=number)
    by_place = (
        Q(gate_text__iexact=query) | Q(gate__code__iexact=query) | Q(other_airport__iexact=query)
    )
    return found.filter(Q(pk__in=numbered.values("flight")) | by_place)


def _passenger_counts(found: FlightQuerySet) -> dict[int, int]:
    booked = Passenger.objects.exclude(state=Passenger.State.CANCELLED).order_by()
    return {
        flight: count
        for side in ("inbound", "outbound")
        for flight, count in booked.filter(**{f"{side}__in": found})
        .values_list(side)
        .annotate(Count("id"))
    }


def _nearest_day(airport: Airport, day: date) -> date | None:
    """Return the next day that has flights, or else the last, for a day that has none."""
    start, end = airport.day_bounds(day)
    if airport.flights.on_day(airport, day).exists():
        return None
    flight = (
        airport.flights.filter(scheduled_at__gte=end).first()
        or airport.flights.filter(scheduled_at__lt=start).last()
    )
    return flight.scheduled_at.astimezone(airport.zone).date() if flight else None


def _history(flight: Flight) -> list[dict[str, Any]]:
    versions = flight.history.select_related("history_user")[: HISTORY_SHOWN + 1]
    return [
        {"at": new.history_date, "by": new.history_user, "changes": changes}
        for new, old in pairwise(versions)
        if (
            changes := [
                (label, name.endswith("_at"), _shown(new, name))
                for name, label in TRACKED.items()
                if getattr(new, name) != getattr(old, name)
            ]
        )
    ]


def _shown(version: Any, name: str) -> Any:
    return version.get_status_display() if name == "status" else getattr(version, name)
