"""What an escort is shown: their shift, their current job and what comes next."""

from collections.abc import Mapping
from copy import copy
from datetime import datetime, timedelta
from typing import Any

from django.db.models import QuerySet

from airports import clock
from airports.models import Airport, ServiceCode
from airports.queries.needs import code_book, needs_of
from airports.queries.terminal import Terminal, terminal_of
from airports.shortcuts.prepared import Prepared
from dispatch.live import stamps
from dispatch.models import Alert, Assignment, Break, Escort, Job, Presence, Shift
from dispatch.queries.explanations import reason_for
from dispatch.services import assignments, carrying, duty, positions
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
    )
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
    return shown | _on_duty_fields(airport, presence, now) if presence else shown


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


def _on_duty_fields(airport: Airport, presence: Presence, now: datetime) -> dict[str, Any]:
    terminal = terminal_of(airport)
    place_id, _ = positions.locate(presence, terminal, now)
    given = _assignments_of_shift(presence.pk)
    ended = [each for each in given if each["ended_at"]]
    shown: dict[str, Any] = {
        "place": terminal.place(place_id),
        "break_until": presence.break_until if presence.on_break(now) else None,
        "last_ended": ended[-1] if ended else None,
        "jobs_done": sum(each["state"] == Assignment.State.DONE for each in ended),
        "help_called": bool(_calls_for_help(airport.pk, presence.escort_id)),
    }
    held = _held.first(airport.pk, presence.escort_id) if len(ended) < len(given) else None
    next_job = _job(presence.next_job_id) if presence.next_job_id else None
    book = code_book(airport) if held or next_job else {}
    team = []
    if held:
        if held.state == Assignment.State.SERVING:
            place_id, _ = carrying.locate(airport, held.job, now)
            shown["place"] = terminal.place(place_id)
        team = assignments.team_of(held.job) if held.job.escorts_needed > 1 else [held]
        card = _card(airport, book, held.job, place_id, held.leave_at)
        shown["current"] = card | _assignment_fields(airport, held, team, presence)
        place_id = held.job.destination_id
    if next_job and presence.next_at:
        shown["next"] = _card(airport, book, next_job, place_id, presence.next_at)
    elif presence.next_task == Presence.Task.BREAK:
        shown["break_at"] = presence.next_at
    elif presence.next_task == Presence.Task.STANDBY and presence.heading_id:
        route, seconds = _walk(terminal, place_id, presence.heading_id)
        place = terminal.place(presence.heading_id)
        shown["standby"] = {"place": place, "route": route, "seconds": seconds}
    return shown | {"stamp": stamps.stamp_of(presence, next_job, team)}


@Prepared
def _breaks(shift_id: int) -> QuerySet[Break]:
    return Break.objects.filter(shift=shift_id)


@Prepared
def _assignments_of_shift(shift_id: int) -> QuerySet[Assignment, Any]:
    return Assignment.objects.filter(shift=shift_id).values("id", "state", "job__state", "ended_at")


@Prepared
def _calls_for_help(airport_id: int, escort_id: int) -> QuerySet[Alert, Any]:
    calls = Alert.objects.filter(airport=airport_id, kind=Alert.Kind.ESCORT_HELP, cleared_at=None)
    return calls.filter(escort=escort_id).order_by().values_list("id")


@Prepared
def _held(airport_id: int, escort_id: int) -> QuerySet[Assignment]:
    mine = Assignment.objects.open().filter(airport=airport_id, escort=escort_id).order_by()
    return mine.select_related("job__passenger__inbound", "job__passenger__outbound")


def _job(job_id: int) -> Job | None:
    jobs = Job.objects.select_related("passenger__inbound", "passenger__outbound")
    return jobs.filter(pk=job_id).first()


def _card(
    airport: Airport,
    book: Mapping[str, ServiceCode],
    job: Job,
    from_place_id: int,
    leave_at: datetime,
) -> dict[str, Any]:
    terminal, passenger = terminal_of(airport), job.passenger
    job.origin, job.destination = terminal.place(job.origin_id), terminal.place(job.destination_id)
    needs = needs_of(passenger.codes, book)
    route_to, seconds_to = _walk(terminal, from_place_id, job.origin_id)
    start_id = job.last_place_id or job.origin_id
    route_with, seconds_with = _walk(terminal, start_id, job.destination_id)
    return {
        "job": job,
        "passenger": {
            "name": passenger.name,
            "seat": passenger.seat,
            "notes": passenger.notes,
            "codes": passenger.codes,
            "needs": needs.meanings,
            "attendance_waived": passenger.attendance_waived,
        },
        "needs_chair": needs.chair,
        "inbound": passenger.inbound,
        "outbound": passenger.outbound,
        "leave_at": leave_at,
        "route_to_passenger": route_to,
        "route_with_passenger": route_with,
        "seconds_to_passenger": seconds_to,
        "seconds_with_passenger": seconds_with
        and carrying.rules_of(airport).loaded_seconds(seconds_with),
    }


def _assignment_fields(
    airport: Airport, held: Assignment, team: list[Assignment], presence: Presence
) -> dict[str, Any]:
    # The time to answer does not run during a break.
    asked_at = max(held.offered_at, presence.break_until or held.offered_at)
    is_offer = held.state == Assignment.State.OFFERED
    return {
        "assignment": held.pk,
        "state": held.state,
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


def _walk(terminal: Terminal, origin_id: int, destination_id: int) -> tuple[list[int], int | None]:
    route = [place.pk for place in terminal.route(origin_id, destination_id)]
    return route, terminal.seconds(origin_id, destination_id) if route else None
