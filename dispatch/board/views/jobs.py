"""A job's panel, and what can be done from it without a change of plan."""

from itertools import pairwise

from django.core.exceptions import ValidationError
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from airports import clock
from airports.models import Airport
from airports.queries.departures import departure_of
from airports.queries.needs import code_book, needs_of
from airports.queries.terminal import terminal_of
from airports.queries.transport import transport_of
from airports.web.access import DISPATCHERS, OFFICE, AirportRequest, for_roles
from dispatch.board.buttons import buttons_for, open_alerts_of
from dispatch.board.escorts import planned_for
from dispatch.board.forms import StepForm, TimesForm
from dispatch.board.history import history
from dispatch.board.trips import fetch_time, sharing_with
from dispatch.board.views.page import may_act
from dispatch.board.views.replies import cleaned, dialog, done, explaining_refusals
from dispatch.models import Job
from dispatch.queries.explanations import cause_of, reason_for, why_this_route
from dispatch.queries.meetings import at_gate_at
from dispatch.services import (
    assignments,
    directives,
    disputes,
    jobs,
    passengers,
    radio,
    steps,
    undo,
)
from dispatch.services.alerts import clear_alerts

MOST_EVENTS = 60


@require_safe
@for_roles(*OFFICE)
def panel(request: AirportRequest, airport: Airport, pk: int) -> HttpResponse:
    related = ("origin", "destination", "passenger__inbound", "passenger__outbound")
    job = get_object_or_404(airport.jobs.select_related(*related), pk=pk)
    passenger, terminal, transport = job.passenger, terminal_of(airport), transport_of(airport)
    team = undo.last_team(job) if job.closed_at else assignments.team_of(job)
    directed = list(job.directives.select_related("escort"))
    shown = {each.escort_id for each in team} | {each.escort_id for each in directed}
    next_pickup_at = job.estimated_pickup_at and max(job.estimated_pickup_at, clock.now())
    pickup_at = job.picked_up_at or next_pickup_at
    arrived_at = at_gate_at(job)
    met_at, inbound = arrived_at or pickup_at, passenger.comes_in_on
    ways = transport.direct if transport else terminal.walks
    ends = [terminal.position[end] for end in (job.origin_id, job.leg_end_id, job.destination_id)]
    route = [at for start, end in pairwise(ends) if start != end for at in ways.route(start, end)]
    context = {
        "may_act": may_act(request),
        "job": job,
        "may_unassign": job.state == Job.State.ATTENDING
        or (job.before_pickup and directives.escorts_on(job)),
        "flights": [flight for flight in (passenger.inbound, passenger.outbound) if flight],
        "pickup_at": pickup_at,
        "next_pickup_at": next_pickup_at,
        "at_gate_at": arrived_at,
        "assumed_departure": inbound and departure_of(airport, inbound).at,
        "wait": met_at and round(max((met_at - job.ready_at).total_seconds(), 0) / 60),
        "cause": cause_of(job),
        "why_this_way": "" if job.closed_at else why_this_route(job, airport),
        "sharing": sharing_with(job),
        "fetch_at": fetch_time(airport, job),
        "shares_rides": transport is not None,
        "team": [(each, reason_for(each), buttons_for(each, terminal)) for each in team],
        "planned": [each for each in planned_for(airport, job) if each.pk not in shown],
        "directives": directed,
        "alone_since": passenger.left_alone_at,
        "waived": passenger.attendance_waived,
        "alerts": open_alerts_of(job),
        "legs": passenger.jobs.in_journey().exclude(pk=pk),
        "history": history(job.events.all(), terminal, MOST_EVENTS),
        "route": [[terminal.places[at].x, terminal.places[at].y] for at in route],
        "priorities": Job.Priority.choices,
    }
    if may_act(request):
        meanings = needs_of(passenger.codes, code_book(airport)).meanings
        context |= {"passenger": passenger, "needs": zip(passenger.codes, meanings, strict=True)}
    return render(request, "board/job.html", context)


@require_http_methods(["GET", "POST"])
@for_roles(*DISPATCHERS)
@explaining_refusals
def correct(request: AirportRequest, airport: Airport, pk: int) -> HttpResponse:
    job = get_object_or_404(airport.jobs, pk=pk)
    form = TimesForm(request.POST or None, job)
    if form.is_valid():
        try:
            jobs.correct_times(airport, job, by=request.user, **form.changes)
        except ValidationError as error:
            form.add_error(None, error)
        else:
            return done(_("The times are saved."))
    return dialog(
        request,
        "times",
        400 if form.errors else 200,
        job=job,
        form=form,
        at_gate_at=at_gate_at(job),
    )


@require_POST
@for_roles(*DISPATCHERS)
@explaining_refusals
def mark_present(request: AirportRequest, airport: Airport, pk: int) -> HttpResponse:
    job = get_object_or_404(airport.jobs, pk=pk)
    passengers.mark_present(airport, job.passenger, by=request.user)
    return done(_("The passenger is marked as here."))


@require_POST
@for_roles(*DISPATCHERS)
@explaining_refusals
def check_on(request: AirportRequest, airport: Airport, pk: int) -> HttpResponse:
    job, waived = get_object_or_404(airport.jobs, pk=pk), "waived" in request.POST
    passengers.check_on(airport, job.passenger, by=request.user, waived=waived)
    return done(_("Noted: happy to wait alone.") if waived else _("Noted: checked on just now."))


@require_POST
@for_roles(*DISPATCHERS)
@explaining_refusals
def take_step(request: AirportRequest, airport: Airport, pk: int, step: str) -> HttpResponse:
    """Take a step for an escort who reports by radio."""
    if step not in steps.Step.values:
        raise Http404
    assignment = get_object_or_404(airport.assignments, pk=pk)
    places = cleaned(StepForm(request.POST))
    steps.take_step(airport, assignment, steps.Step(step), by=request.user, **places)
    return done(f"{assignment.escort}: {steps.Step(step).label}")


@require_POST
@for_roles(*DISPATCHERS)
@explaining_refusals
def undo_step(request: AirportRequest, airport: Airport, pk: int, step: str) -> HttpResponse:
    if step not in undo.UNDOABLE:
        raise Http404
    assignment = get_object_or_404(airport.assignments, pk=pk)
    undo.undo_step(airport, assignment, steps.Step(step), by=request.user)
    return done(_("“%s” is undone.") % steps.Step(step).label)


@require_POST
@for_roles(*DISPATCHERS)
def clear_alert(request: AirportRequest, airport: Airport, pk: int) -> HttpResponse:
    alert = get_object_or_404(airport.alerts, pk=pk)
    clear_alerts(airport, pk=alert.pk, by=request.user)
    return done(_("Noted: passed on.") if alert.kind in radio.KINDS else _("The alert is cleared."))


@require_POST
@for_roles(*DISPATCHERS)
@explaining_refusals
def uphold(request: AirportRequest, airport: Airport, pk: int) -> HttpResponse:
    alert = get_object_or_404(airport.alerts, pk=pk)
    disputes.uphold(airport, alert, by=request.user)
    return done(_("The taps of %s now count.") % alert.escort)
