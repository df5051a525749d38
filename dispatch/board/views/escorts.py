"""An escort's panel, and the actions that a dispatcher takes for an escort on the radio."""

from collections.abc import Callable

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from airports import clock
from airports.core.errors import Conflict
from airports.core.text import Text
from airports.models import Airport, User
from airports.queries.terminal import terminal_of
from airports.queries.transport import transport_of
from airports.transactions.changes import changing
from airports.web.access import DISPATCHERS, OFFICE, AirportRequest, for_roles
from airports.web.forms import posted
from dispatch.board import escorts
from dispatch.board.buttons import buttons_for, open_alerts_of
from dispatch.board.forms import HandOverForm, PlaceForm, RosteredForm, UnrosteredForm
from dispatch.board.history import events_of, history
from dispatch.board.trips import trip_in_hand
from dispatch.board.views.page import may_act
from dispatch.board.views.replies import dialog, done, explaining_refusals
from dispatch.models import Assignment, Escort
from dispatch.queries.explanations import reason_for
from dispatch.services import assignments, duty, handovers

MOST_EVENTS = 15


def _sign_in(airport: Airport, escort: Escort, *, by: User) -> None:
    duty.sign_in(airport, escort, by=by, phone=False)


def _sign_out(airport: Airport, escort: Escort, *, by: User) -> None:
    with changing(airport):
        # A handover has its own dialog, which asks where the passenger is.
        duty.refuse_if_serving(escort)
        if presence := assignments.on_duty(escort):
            duty.sign_out(presence.shift, by=by)


def _make_available(airport: Airport, escort: Escort, *, by: User) -> None:
    duty.report_position(airport, escort, None, by=by)


DUTIES: dict[str, tuple[Callable[..., None], Text]] = {
    "sign-in": (_sign_in, gettext_lazy("%s is on duty, by radio.")),
    "sign-out": (_sign_out, gettext_lazy("%s is off duty.")),
    "start-break": (duty.start_break, gettext_lazy("%s is on a break.")),
    "end-break": (duty.end_break, gettext_lazy("%s is back from the break.")),
    "available": (_make_available, gettext_lazy("%s can be given jobs again.")),
    "radio": (duty.switch_to_radio, gettext_lazy("%s now works by radio.")),
}


@require_safe
@for_roles(*OFFICE)
def panel(request: AirportRequest, airport: Airport, pk: int) -> HttpResponse:
    escort, now = get_object_or_404(airport.escorts, pk=pk), clock.now()
    timelines, terminal = escorts.timelines_of(airport), terminal_of(airport)
    rows = escorts.working(airport, now, timelines, escort=escort)
    presence, on_trip = assignments.on_duty(escort), assignments.all_held_by(escort)
    held, others = next(iter(on_trip), None), on_trip[1:]
    trip = trip_in_hand(airport, presence, on_trip) if presence else None
    listed = {each.job_id for each in on_trip} if trip else set()
    coming = [step for row in rows for step in row.steps if step.job not in listed]
    jobs = airport.jobs.select_related("origin", "destination", "passenger").in_bulk(
        [step.job for step in coming if step.job]
    )
    shift = presence.shift if presence else duty.coming_shift(escort)
    context = {
        "may_act": may_act(request),
        "escort": escort,
        "row": rows[0] if rows else None,
        "presence": presence,
        "on_break": presence and presence.on_break(now),
        "shift": shift,
        "may_sign_in": shift and shift.starts_at <= now + duty.EARLIEST_SIGN_IN,
        "breaks": shift.breaks.filter(started_at=None) if shift else (),
        "held": held,
        "others": others,
        "trip": trip,
        "shares_rides": transport_of(airport) is not None,
        "has_vehicles": airport.vehicles.exists(),
        "is_serving": any(each.state == Assignment.State.SERVING for each in on_trip),
        "reason": held and reason_for(held),
        "buttons": held and buttons_for(held, terminal),
        "coming": [
            (
                clock.from_seconds(step.start),
                clock.from_seconds(step.end),
                job := jobs.get(step.job),
                job and escorts.meeting_place(job, step, timelines, terminal),
            )
            for step in coming
        ],
        "alerts": open_alerts_of(escort),
        "history": history(events_of(escort, MOST_EVENTS), terminal, MOST_EVENTS),
    }
    return render(request, "board/escort.html", context)


@require_POST
@for_roles(*DISPATCHERS)
@explaining_refusals
def change_duty(request: AirportRequest, airport: Airport, pk: int, change: str) -> HttpResponse:
    if change not in DUTIES:
        raise Http404
    escort, (service, outcome) = get_object_or_404(airport.escorts, pk=pk), DUTIES[change]
    service(airport, escort, by=request.user)
    return done(outcome % escort)


@require_http_methods(["GET", "POST"])
@for_roles(*DISPATCHERS)
@explaining_refusals
def locate(request: AirportRequest, airport: Airport, pk: int) -> HttpResponse:
    escort = get_object_or_404(airport.escorts, pk=pk)
    form = PlaceForm(posted(request), airport)
    if form.is_valid():
        place = form.cleaned_data["place"]
        duty.report_position(airport, escort, place, by=request.user)
        return done(_("%(escort)s is at %(place)s.") % {"escort": escort, "place": place.label})
    return dialog(request, "place", 400 if form.errors else 200, escort=escort, form=form)


@require_http_methods(["GET", "POST"])
@for_roles(*DISPATCHERS)
@explaining_refusals
def hand_over(request: AirportRequest, airport: Airport, pk: int) -> HttpResponse:
    escort = get_object_or_404(airport.escorts, pk=pk)
    held = _serving(escort)
    initial = {
        "place": handovers.meeting_place(airport, held.job, clock.now()),
        "end_shift": "end_shift" in request.GET,
        "assignment": held.pk,
    }
    data = posted(request)
    form = HandOverForm(data, airport, initial=initial)
    if not form.is_valid():
        status, aboard = 400 if form.errors else 200, len(assignments.aboard_with(escort))
        return dialog(request, "hand_over", status, escort=escort, form=form, aboard=aboard)
    answers = form.cleaned_data
    with changing(airport):
        _serving(escort, answers["assignment"])
        duty.hand_over(airport, escort, answers["place"], by=request.user)
        if answers["end_shift"]:
            _sign_out(airport, escort, by=request.user)
    return done(_("Handed over at %s. Another escort is being found.") % answers["place"].label)


def _serving(escort: Escort, seen: int | None = None) -> Assignment:
    for held in assignments.aboard_with(escort):
        if seen in (None, held.pk):
            return held
    raise Conflict("not_serving", _("%s is no longer with that passenger.") % escort)


@require_http_methods(["GET", "POST"])
@for_roles(*DISPATCHERS)
@explaining_refusals
def sign_in(request: AirportRequest, airport: Airport) -> HttpResponse:
    """Start shifts for escorts who work by radio, whether or not they are on the roster."""
    sent = request.POST.get("form")
    rostered = RosteredForm(request.POST if sent == "rostered" else None, airport)
    unrostered = UnrosteredForm(request.POST if sent == "unrostered" else None, airport)
    for form in (rostered, unrostered):
        if form.is_valid():
            count = len(form.save(request.user))
            return done(ngettext("%d escort signed in.", "%d escorts signed in.", count) % count)
    status = 400 if request.method == "POST" else 200
    return dialog(request, "sign_in", status, rostered=rostered, unrostered=unrostered)
