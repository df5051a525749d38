"""The desk's page and its fragments. Passengers' names go in request bodies, never in URLs."""

from collections.abc import Callable
from typing import Any

from django.core.exceptions import ValidationError
from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from airports.core.errors import Conflict
from airports.models import Airport, Place
from airports.queries.needs import code_book, needs_of
from airports.web.access import DESK, AirportRequest, for_roles
from airports.web.forms import posted, refusals_shown_in
from dispatch.desk.boarding_pass import SCAN, read_pass
from dispatch.desk.flights import values_from_pass
from dispatch.desk.forms import ChangeForm, places_of
from dispatch.desk.listing import list_passengers
from dispatch.desk.lookalikes import describe_lookalikes
from dispatch.desk.request_form import RequestForm
from dispatch.intake.services import in_person
from dispatch.link.keys import link_url, link_works, qr_code
from dispatch.models import Passenger
from dispatch.queries.explanations import cause_of
from dispatch.queries.progress import freshness_of, progress_of
from dispatch.queries.stages import lounge_visit_of
from dispatch.services import parties, passengers
from dispatch.services.duplicates import Duplicate

# Kept by the browser, because a desk stays where it is while its agents change.
PLACE_COOKIE = "desk_place"
LONGEST_SEARCH = 100


@require_safe
@for_roles(*DESK)
def page(request: AirportRequest, airport: Airport) -> HttpResponse:
    places = sorted(places_of(airport), key=lambda p: (p.kind != Place.Kind.DESK, p.kind, p.pk))
    return _render(
        request,
        "desk",
        form=RequestForm(airport),
        places=places,
        place_cookie=PLACE_COOKIE,
        scan_pattern=SCAN.pattern,
        **_live_context(request, airport),
    )


@require_POST
@for_roles(*DESK)
def live(request: AirportRequest, airport: Airport) -> HttpResponse:
    """Return the list and the chosen passenger, or 204 if `seen` is still the newest stamp."""
    if request.POST.get("seen") == freshness_of(airport).stamp:
        return HttpResponse(status=204)
    return _render(request, "live", **_live_context(request, airport))


@require_POST
@for_roles(*DESK)
def preview(request: AirportRequest, airport: Airport) -> HttpResponse:
    """Say what a half-typed request would mean."""
    form = RequestForm(airport, request.POST, desk=_place_of(request))
    form.full_clean()
    return _render(
        request, "summary", form=form, lookalikes=describe_lookalikes(form.lookalikes, form.details)
    )


@require_POST
@for_roles(*DESK)
def scan(request: AirportRequest, airport: Airport) -> HttpResponse:
    try:
        values, warning = values_from_pass(airport, read_pass(request.POST.get("text", "")))
    except ValueError as error:
        return JsonResponse({"message": str(error)}, status=400)
    return JsonResponse({"values": values, "message": warning})


@require_POST
@for_roles(*DESK)
def take_request(request: AirportRequest, airport: Airport) -> HttpResponse:
    form = RequestForm(airport, request.POST, desk=_place_of(request))
    if form.is_valid():
        with refusals_shown_in(form):
            passenger = in_person.request_together(
                airport, form.party, by=request.user, key=form.key
            )
            return _render(request, "request", form=RequestForm(airport), taken=passenger)
    return _render(
        request,
        "request",
        400,
        form=form,
        lookalikes=describe_lookalikes(form.lookalikes, form.details),
    )


@require_http_methods(["GET", "HEAD", "POST"])
@for_roles(*DESK)
def change(request: AirportRequest, airport: Airport, pk: int) -> HttpResponse:
    passenger = _passenger(airport, pk)
    return _change(request, passenger, ChangeForm(airport, passenger, posted(request)))


@require_http_methods(["GET", "HEAD", "POST"])
@for_roles(*DESK)
def cancel(request: AirportRequest, airport: Airport, pk: int) -> HttpResponse:
    passenger = _passenger(airport, pk)
    if request.method == "POST":
        return _try_write(lambda: passengers.cancel_passenger(airport, passenger, by=request.user))
    return _render(request, "cancel", progress=progress_of(airport.passengers.filter(pk=pk))[0])


@require_POST
@for_roles(*DESK)
def here(request: AirportRequest, airport: Airport, pk: int) -> HttpResponse:
    passenger, place = _passenger(airport, pk), _place_of(request)
    return _try_write(lambda: in_person.report_here(airport, passenger, place, by=request.user))


@require_POST
@for_roles(*DESK)
def reinstate(request: AirportRequest, airport: Airport, pk: int) -> HttpResponse:
    """Reopen an ended request. If that is refused, show a form that posts back here."""
    passenger = _passenger(airport, pk)
    form = ChangeForm(airport, passenger, request.POST if "version" in request.POST else None)
    return _change(request, passenger, form, again=True)


@require_POST
@for_roles(*DESK)
def check_on(request: AirportRequest, airport: Airport, pk: int) -> HttpResponse:
    passenger = _passenger(airport, pk)
    return _try_write(lambda: passengers.check_on(airport, passenger, by=request.user))


@require_safe
@for_roles(*DESK)
def slip(request: AirportRequest, airport: Airport, pk: int) -> HttpResponse:
    """Show the passenger's link on a page of its own, to print or to show to them."""
    passenger = _passenger(airport, pk)
    return _render(request, "slip", passenger=passenger, **_link_context(request, passenger))


@require_http_methods(["GET", "HEAD", "POST"])
@for_roles(*DESK)
def replace_link(request: AirportRequest, airport: Airport, pk: int) -> HttpResponse:
    passenger = _passenger(airport, pk)
    if request.method == "POST":
        return _try_write(lambda: passengers.replace_link(airport, passenger, by=request.user))
    return _render(request, "replace_link", passenger=passenger)


def _change(
    request: AirportRequest, passenger: Passenger, form: ChangeForm, *, again: bool = False
) -> HttpResponse:
    lookalikes = []
    if form.is_valid() or (again and not form.is_bound):
        details = form.details | {"version": form.cleaned_data.get("version")}
        answers = {"namesake": form.cleaned_data.get("namesake", False), "again": again}
        with refusals_shown_in(form):
            try:
                in_person.change_request(
                    request.airport, passenger, details, by=request.user, **answers
                )
            except Duplicate as duplicate:
                lookalikes = describe_lookalikes(duplicate.passengers, {})
                raise
            return HttpResponse(status=204)
    context = {"form": form, "passenger": passenger, "again": again, "lookalikes": lookalikes}
    status = 400 if form.is_bound else 409 if again else 200
    return _render(request, "change", status, job=passenger.jobs.in_journey().last(), **context)


def _live_context(request: AirportRequest, airport: Airport) -> dict[str, Any]:
    search = request.POST.get("search", "").replace("\0", "").strip()[:LONGEST_SEARCH]
    place = _place_of(request)
    context: dict[str, Any] = {
        "freshness": freshness_of(airport),
        "desk": place,
        "search": search,
        "listing": list_passengers(airport, place, search),
    }
    pk = request.POST.get("passenger", "")
    if pk.isdecimal() and len(pk) < 19:
        for chosen in progress_of(airport.passengers.filter(pk=int(pk), erased_at=None)):
            context |= _link_context(request, chosen.passenger) | {
                "chosen": chosen,
                "meanings": needs_of(chosen.passenger.codes, code_book(airport)).meanings,
                "party": parties.others_in_party(chosen.passenger),
                "lounge": lounge_visit_of(chosen.passenger),
                "cause": cause_of(chosen.job) if chosen.job and chosen.job.before_pickup else "",
            }
    return context


def _link_context(request: AirportRequest, passenger: Passenger) -> dict[str, Any]:
    if not link_works(passenger):
        return {}
    address = link_url(request, passenger)
    return {"address": address, "qr_code": qr_code(address)}


def _place_of(request: AirportRequest) -> Place | None:
    kept = request.COOKIES.get(PLACE_COOKIE)
    return next((place for place in places_of(request.airport) if str(place.pk) == kept), None)


def _passenger(airport: Airport, pk: int) -> Passenger:
    return get_object_or_404(airport.passengers, pk=pk, erased_at=None)


def _try_write(write: Callable[[], object]) -> HttpResponse:
    try:
        write()
    except Conflict as conflict:
        return JsonResponse({"message": conflict.message}, status=409)
    except ValidationError as error:
        return JsonResponse({"message": " ".join(error.messages)}, status=400)
    return HttpResponse(status=204)


def _render(request: AirportRequest, name: str, status: int = 200, **context: Any) -> HttpResponse:
    return render(request, f"desk/{name}.html", context, status=status)
