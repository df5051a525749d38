"""What an escort is shown: their shift, their trip, its next job and what comes next."""

from copy import copy
from datetime import datetime, timedelta
from itertools import chain
from typing import Any

from django.db.models import QuerySet

from airports import clock
from airports.models import Airport, Vehicle
from airports.queries.needs import code_book
from airports.queries.terminal import Terminal, terminal_of
from airports.queries.transport import transport_of
from airports.shortcuts.prepared import Prepared
from dispatch.api.handover_cards import coming_to, other_escorts
from dispatch.api.job_cards import JobCards
from dispatch.live import stamps
from dispatch.models import Alert, Assignment, Break, Escort, Job, Presence, Shift, Trip
from dispatch.queries.explanations import reason_for
from dispatch.rules.trips import TripPosition
from dispatch.services import assignments, carrying, duty, modes, positions, vehicle_use
from dispatch.services.step_order import Step, next_steps, steps_now

STAGES = {
    "offered": (Assignment.State.OFFERED, Job.State.WAITING),
    "accepted": (Assignment.State.ACCEPTED, Job.State.WAITING),
    "arrived": (Assignment.State.ARRIVED, Job.State.WAITING),
    "serving": (Assignment.State.SERVING, Job.State.UNDERWAY),
    "attending": (Assignment.State.SERVING, Job.State.ATTENDING),
}


def duty_of(airport: Airport, escort: Escort, presence: Presence | None) -> dict[str, Any]:
    """Return the data for `DutySerializer`."""
    now = clock.now()
    shown: dict[str, Any] = dict.fromkeys(
        ["place", "break_until", "break_at", "current", "next", "standby", "last_ended"]
    ) | {"vehicle": None, "spare_vehicles": [], "trip": None}
    shift = presence.shift if presence else duty.coming_shift(escort)
    shown |= {
        "now": now,
        "timezone": airport.timezone,
        "layout_version": airport.layout_version,
        "escort": escort.pk,
        "name": escort.name,
        "shift": shift and _shift_fields(shift),
        "on_duty": presence is not None,
        "away": presence.away if presence else "",
        "jobs_done": 0,
        "help_called": False,
        "pulse": stamps.path_for(escort),
        "stamp": stamps.OFF_DUTY,
    }
    return shown | _on_duty_fields(airport, escort, presence, now) if presence else shown


def _shift_fields(shift: Shift) -> dict[str, Any]:
    breaks = _breaks(shift.pk)
    left = (pause.seconds for pause in breaks if pause.started_at is None)
    return {
        "id": shift.pk,
        "opens_at": shift.starts_at - duty.EARLIEST_SIGN_IN,
        "starts_at": shift.starts_at,
        "ends_at": shift.ends_at,
        "breaks": breaks,
        "break_seconds": next(left, duty.UNPLANNED_BREAK.seconds),
    }


def _on_duty_fields(
    airport: Airport, escort: Escort, presence: Presence, now: datetime
) -> dict[str, Any]:
    terminal, transport = terminal_of(airport), transport_of(airport)
    vehicle = _vehicle.first(presence.vehicle_id) if presence.vehicle_id else None
    mode = modes.mode_named(airport, vehicle.kind.name if vehicle else None)
    place_id, free_at = positions.locate(presence, terminal, now, mode.ways)
    given = _assignments_of_shift(presence.pk)
    ended = [each for each in given if each["ended_at"]]
    has_open = len(ended) < len(given)
    held = assignments.in_stop_order(_held(airport.pk, presence.escort_id)) if has_open else []
    if aboard := [each for each in held if each.state == Assignment.State.SERVING]:
        place_id, _ = carrying.locate(airport, aboard[0].job, now)
    shown: dict[str, Any] = {
        "place": terminal.place(place_id),
        "vehicle": vehicle,
        "spare_vehicles": vehicle_use.spare_for(escort) if transport else [],
        "break_until": presence.break_until if presence.on_break(now) else None,
        "last_ended": _last_ended(ended, terminal),
        "jobs_done": sum(each["state"] == Assignment.State.DONE for each in ended),
        "help_called": bool(_calls_for_help(airport.pk, presence.escort_id)),
    }
    next_job = _job(presence.next_job_id) if presence.next_job_id else None
    cards = JobCards(terminal, transport, mode, code_book(airport) if held or next_job else {})
    teams = [assignments.team_of(each.job) if each.escorts_needed > 1 else [each] for each in held]
    if held:
        first = held[0]
        riders = [
            cards.card(each.job, place_id, each.leave_at)
            | other_escorts(each.job, presence.escort_id)
            | _assignment_fields(airport, each, team, presence)
            for each, team in zip(held, teams, strict=True)
        ]
        shown["current"] = riders[0]
        if not positions.has_set_off(presence, now) and first.state != Assignment.State.ARRIVED:
            free_at = max(free_at, first.leave_at)
        start = TripPosition(terminal.position[place_id], clock.to_seconds(free_at))
        if trip := first.trip:
            stops = list(cards.stops(trip, held, start, now))
            shown["trip"] = _trip_fields(trip, vehicle) | {"passengers": riders, "stops": stops}
        place_id = (
            first.trip.stops[-1][1] if first.trip and first.trip.stops else first.job.leg_end_id
        )
    if next_job and presence.next_at:
        shown["next"] = cards.card(next_job, place_id, presence.next_at)
        shown["next"] |= other_escorts(next_job, presence.escort_id)
    elif presence.next_task == Presence.Task.BREAK:
        shown["break_at"] = presence.next_at
    elif presence.next_task == Presence.Task.STANDBY and presence.heading_id:
        route, seconds = cards.way(place_id, presence.heading_id)
        place = terminal.place(presence.heading_id)
        coming = coming_to(place.pk, now) if transport else []
        shown["standby"] = {"place": place, "route": route, "seconds": seconds, "coming": coming}
    return shown | {"stamp": stamps.stamp_of(presence, next_job, list(chain(*teams)))}


def _trip_fields(trip: Trip, vehicle: Vehicle | None) -> dict[str, Any]:
    seats_left = trip.most_people - trip.people
    return {
        "id": trip.pk,
        "vehicle": vehicle,
        "seats_left": seats_left,
        "chairs_left": min(trip.most_chairs - trip.chairs, seats_left),
    }


@Prepared
def _vehicle(vehicle_id: int) -> QuerySet[Vehicle]:
    return Vehicle.objects.filter(pk=vehicle_id).order_by().select_related("kind")


def _last_ended(ended: list[dict[str, Any]], terminal: Terminal) -> dict[str, Any] | None:
    if not ended:
        return None
    last = max(ended, key=lambda each: (each["ended_at"], each["id"]))
    was_left = last["state"] == Assignment.State.WITHDRAWN and last["picked_up_at"]
    place_id = was_left and last["job__state"] == Job.State.WAITING and last["destination"]
    return last | {"leave_at_place": terminal.place(place_id) if place_id else None}


@Prepared
def _breaks(shift_id: int) -> QuerySet[Break]:
    return Break.objects.filter(shift=shift_id)


@Prepared
def _assignments_of_shift(shift_id: int) -> QuerySet[Assignment, Any]:
    fields = "id", "state", "job__state", "ended_at", "picked_up_at", "destination"
    return Assignment.objects.filter(shift=shift_id).values(*fields)


@Prepared
def _calls_for_help(airport_id: int, escort_id: int) -> QuerySet[Alert, Any]:
    calls = Alert.objects.filter(airport=airport_id, kind=Alert.Kind.ESCORT_HELP, cleared_at=None)
    return calls.filter(escort=escort_id).order_by().values_list("id")


@Prepared
def _held(airport_id: int, escort_id: int) -> QuerySet[Assignment]:
    mine = Assignment.objects.open().filter(airport=airport_id, escort=escort_id).order_by()
    return mine.select_related("trip", "job__passenger__inbound", "job__passenger__outbound")


def _job(job_id: int) -> Job | None:
    jobs = Job.objects.select_related("passenger__inbound", "passenger__outbound")
    return jobs.filter(pk=job_id).first()


def _assignment_fields(
    airport: Airport, held: Assignment, team: list[Assignment], presence: Presence
) -> dict[str, Any]:
    # The time to answer does not run during a break.
    asked_at = max(held.offered_at, presence.break_until or held.offered_at)
    is_offer = held.state == Assignment.State.OFFERED
    return {
        "assignment": held.pk,
        "state": held.state,
        "people": held.people,
        "chairs": held.chairs,
        "has_met": held.picked_up_at is not None,
        "steps": steps_now(held, clock.now()),
        "steps_by_stage": {stage: _steps_at(held.job, stage) for stage in STAGES},
        "expires_at": asked_at + timedelta(seconds=airport.accept_seconds) if is_offer else None,
        "reason": reason_for(held, airport),
        "partner": next((other for other in team if other != held), None),
    }


def _steps_at(job: Job, stage: str) -> list[Step]:
    state, job_state = STAGES[stage]
    supposed = copy(job)
    supposed.state = job_state
    return next_steps(Assignment(job=supposed, state=state))
