"""The board's escorts: what each is doing, where, and what is to come. Times are Unix seconds."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from django.db import models
from django.utils.translation import gettext_lazy as _

from airports.clock import to_seconds
from airports.models import Airport
from airports.queries.rows import Columns, read_rows
from airports.queries.terminal import Terminal, terminal_of
from airports.rules.transport import Mode
from airports.shortcuts.columns import Parsed, Seconds
from dispatch.board.map_points import MapPoint, point_at, point_between
from dispatch.live.outlook import Timelines, read_outlook
from dispatch.live.queries import SHIFT_HOURS
from dispatch.models import Assignment, Escort, Job, Presence, Shift
from dispatch.planner.plan import Task, TimelineStep
from dispatch.rules.shift_hours import LONGEST_SHIFT
from dispatch.rules.times import release_time
from dispatch.rules.trips import Stop
from dispatch.services.duty import EARLIEST_SIGN_IN
from dispatch.services.modes import mode_named
from dispatch.services.trip_stops import has_time, next_job_id

# No timeline is drawn further ahead than this.
TIMELINE = timedelta(hours=2)


class _PresenceRow(NamedTuple):
    shift_id: int
    escort_id: int
    name: str
    skills: list[str]
    away: str
    place_id: int
    heading_id: int | None
    starts: int
    ends: int
    break_until: int | None
    last_seen_at: int | None
    leaves_at: int | None
    kind: str | None


class _AssignmentRow(NamedTuple):
    id: int
    shift_id: int
    state: str
    job_id: int
    stay: bool
    origin_id: int
    destination_id: int
    last_place_id: int | None
    last_place_at: int | None
    leave_at: int
    due_at: int | None
    picked_up_at: int | None
    estimated_delivery_at: int | None
    delivered_at: int | None
    # Of the trip, as stored.
    stops: list[list[int]] | None


_PRESENCE_COLUMNS: Columns = {
    "name": "escort__name",
    "skills": Parsed("escort__skills"),
    "kind": "vehicle__kind__name",
    **SHIFT_HOURS,
    **{name: Seconds(name) for name in ("break_until", "last_seen_at", "leaves_at")},
}
_ASSIGNMENT_COLUMNS: Columns = {
    "stops": Parsed("trip__stops"),
    **{name: f"job__{name}" for name in ("stay", "origin_id", "destination_id", "last_place_id")},
    **{name: Seconds(name) for name in ("leave_at", "picked_up_at")},
    **{
        name: Seconds(f"job__{name}")
        for name in ("last_place_at", "due_at", "estimated_delivery_at", "delivered_at")
    },
}


class EscortStatus(models.TextChoices):
    """What an escort is doing. The states of an open assignment keep their names."""

    FREE = "free", _("Free")
    OFFERED = "offered", _("Offered a job")
    ACCEPTED = "accepted", _("On the way")
    ARRIVED = "arrived", _("At the meeting place")
    SERVING = "serving", _("With a passenger")
    BREAK = "break", _("On a break")
    AWAY = "away", _("Not answering")
    UNABLE = "unable", _("Cannot work")
    DISPUTED = "disputed", _("May have a passenger")
    OVER = "over", _("Shift is over")
    ROSTERED = "rostered", _("Not signed in")


class EscortRow(NamedTuple):
    id: int
    name: str
    skills: list[str]
    status: EscortStatus
    starts_at: int
    ends_at: int
    radio: bool = False
    job: int | None = None
    assignment: int | None = None
    # Where they are, and when and where they could next be given a job.
    place: str = ""
    x: float | None = None
    y: float | None = None
    free_at: int | None = None
    free_place: int | None = None
    steps: tuple[TimelineStep, ...] = ()
    # Every job of their trip. `job` is that of its next stop.
    jobs: tuple[int, ...] = ()


def timelines_of(airport: Airport) -> Timelines:
    return read_outlook(airport).timelines


def planned_for(airport: Airport, job: Job) -> list[Escort]:
    """Return the escorts whose timelines include this job. Empty after the pickup."""
    if not job.before_pickup:
        return []
    shifts = [
        shift
        for shift, steps in timelines_of(airport).items()
        if any(TimelineStep(*step).job == job.pk for step in steps)
    ]
    return list(airport.escorts.filter(shifts__in=shifts))


def working(airport: Airport, now: datetime, timelines: Timelines, **which: Any) -> list[EscortRow]:
    """Return the escorts on duty, by name, in two queries. `which` may be `escort=`."""
    terminal = terminal_of(airport)
    present = Presence.objects.filter(airport=airport, signed_out_at=None, **which)
    presences = read_rows(
        _PresenceRow, present.order_by("escort__name", "escort_id"), _PRESENCE_COLUMNS
    )
    unended = Assignment.objects.open().filter(airport=airport, **which).order_by()
    legs = defaultdict(list)
    for leg in read_rows(_AssignmentRow, unended, _ASSIGNMENT_COLUMNS):
        legs[leg.shift_id].append(leg)
    seconds = to_seconds(now)
    modes = {kind: mode_named(airport, kind) for kind in {row.kind for row in presences}}
    return [
        _row(
            row,
            legs[row.shift_id],
            timelines.get(row.shift_id, []),
            modes[row.kind],
            terminal,
            seconds,
        )
        for row in presences
    ]


def rostered(airport: Airport, now: datetime, on_duty: Iterable[EscortRow]) -> list[EscortRow]:
    """Return the escorts who could sign in now and have not, the earliest shift first."""
    unstarted = Shift.objects.filter(
        airport=airport,
        starts_at__range=(now - LONGEST_SHIFT, now + EARLIEST_SIGN_IN),
        ends_at__gt=now,
        absent=False,
        escort__active=True,
        presence=None,
    ).order_by("starts_at", "escort__name")
    seen = {escort.id for escort in on_duty}
    rows = []
    for escort, name, skills, starts_at, ends_at in unstarted.values_list(
        "escort_id", "escort__name", "escort__skills", "starts_at", "ends_at"
    ):
        if escort not in seen:
            seen.add(escort)
            hours = to_seconds(starts_at), to_seconds(ends_at)
            rows.append(EscortRow(escort, name, skills, EscortStatus.ROSTERED, *hours))
    return rows


def _row(
    presence: _PresenceRow,
    legs: list[_AssignmentRow],
    planned: Iterable[Iterable[Any]],
    mode: Mode,
    terminal: Terminal,
    now: int,
) -> EscortRow:
    back_at = presence.break_until or now
    steps = [
        step
        for step in map(TimelineStep._make, planned)
        if step.end > now and step.leave_at < now + TIMELINE.seconds
    ]
    held = min(legs, key=lambda leg: leg.job_id != next_job_id(leg.stops), default=None)
    aboard = next((leg for leg in legs if leg.state == Assignment.State.SERVING), None)
    jobs = tuple(leg.job_id for leg in legs)
    if aboard:
        point, service = _serving_state(aboard, mode, terminal, now)
        steps = [service, *(step for step in steps if step.job not in jobs)]
        free_at = service.end
        free_place = aboard.stops[-1][1] if aboard.stops else aboard.destination_id
    else:
        point = _position(presence, mode, terminal, now)
        free_at, free_place = max(back_at, now), point.place.pk
        if held:
            steps = _with_held_job(steps, held, point, terminal, now)
    if back_at > now:
        steps = [
            TimelineStep(Task.BREAK, now, now, back_at),
            *(s for s in steps if s.leave_at >= back_at),
        ]
    return EscortRow(
        id=presence.escort_id,
        name=presence.name,
        skills=presence.skills,
        status=_status(presence, aboard or held, now),
        starts_at=presence.starts,
        ends_at=presence.ends,
        radio=presence.last_seen_at is None,
        job=held.job_id if held else None,
        assignment=held.id if held else None,
        place=point.place.label,
        x=point.x,
        y=point.y,
        free_at=free_at,
        free_place=free_place,
        steps=tuple(steps),
        jobs=jobs,
    )


def _status(presence: _PresenceRow, held: _AssignmentRow | None, now: int) -> EscortStatus:
    if presence.away:
        return (
            EscortStatus(presence.away)
            if presence.away in EscortStatus.values
            else EscortStatus.AWAY
        )
    if held:
        return EscortStatus(held.state)
    if (presence.break_until or now) > now:
        return EscortStatus.BREAK
    return EscortStatus.OVER if presence.ends < now else EscortStatus.FREE


def _position(presence: _PresenceRow, mode: Mode, terminal: Terminal, now: int) -> MapPoint:
    if presence.heading_id is None or presence.leaves_at is None:
        return point_at(terminal, presence.place_id)
    ends = presence.place_id, presence.heading_id
    share = (now - presence.leaves_at) / max(_seconds(mode, terminal, *ends), 1)
    return point_between(terminal, *ends, share, mode.ways)


def _serving_state(
    held: _AssignmentRow, mode: Mode, terminal: Terminal, now: int
) -> tuple[MapPoint, TimelineStep]:
    start, set_off = held.picked_up_at or now, held.last_place_at or now
    arrival = held.delivered_at or held.estimated_delivery_at or now
    here, goal = held.last_place_id or held.origin_id, held.destination_id
    stays = held.stay
    if held.delivered_at:
        here = goal
    elif held.stops and held.estimated_delivery_at:
        goal, last = held.stops[0][1], Stop._make(held.stops[-1])
        arrival = last.at if has_time(last, now) else now
        stays = stays and last.place == held.destination_id
    share = (now - set_off) / max(mode.loaded_pace * _seconds(mode, terminal, here, goal), 1)
    end = release_time(arrival, held.due_at, stays)
    return (
        point_between(terminal, here, goal, share, mode.ways),
        TimelineStep(Task.JOB, start, start, max(end, now), held.job_id),
    )


def _seconds(mode: Mode, terminal: Terminal, origin_id: int, destination_id: int) -> int:
    return mode.ways.between(terminal.position[origin_id], terminal.position[destination_id])


def _with_held_job(
    steps: list[TimelineStep], held: _AssignmentRow, point: MapPoint, terminal: Terminal, now: int
) -> list[TimelineStep]:
    """Return the steps, or only the held job if the plan does not include it yet."""
    if any(step.job == held.job_id for step in steps):
        return steps
    leave_at = max(held.leave_at, now)
    start = leave_at + min(terminal.seconds(point.place.pk, held.origin_id), TIMELINE.seconds)
    walk = min(terminal.seconds(held.origin_id, held.destination_id), TIMELINE.seconds)
    return [TimelineStep(Task.JOB, leave_at, start, start + walk, held.job_id)]
