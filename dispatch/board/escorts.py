"""The board's escorts: what each is doing, where, and what is to come. Times are Unix seconds."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from django.db import models
from django.utils.translation import gettext_lazy as _

from airports.clock import to_seconds
from airports.models import Airport, Place
from airports.queries.terminal import Terminal, terminal_of
from airports.rules.transport import Mode
from dispatch.board.escort_tables import AssignmentRow, PresenceRow, read_legs, read_presences
from dispatch.board.jobs import leg_end
from dispatch.board.map_points import MapPoint, point_at, point_between
from dispatch.live.outlook import Timelines, read_outlook
from dispatch.models import Assignment, Escort, Job, Shift
from dispatch.planner.plan import Task, TimelineStep
from dispatch.rules.shift_hours import LONGEST_SHIFT
from dispatch.rules.times import release_time
from dispatch.rules.trips import Stop
from dispatch.services.duty import EARLIEST_SIGN_IN
from dispatch.services.modes import mode_named
from dispatch.services.trip_stops import has_time, next_job_id

# No timeline is drawn further ahead than this.
TIMELINE = timedelta(hours=2)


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
    vehicle: str | None = None
    # In people: how many are with them now, and how many can be.
    aboard: int = 0
    seats: int = 1
    # Those of their shift and vehicle, or else the one that they are in.
    zones: tuple[str, ...] = ()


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


def meeting_place(job: Job, step: TimelineStep, timelines: Timelines, terminal: Terminal) -> Place:
    """Return where a planned step meets its passenger: after another leg, where that one ends."""
    steps = (TimelineStep(*each) for timeline in timelines.values() for each in timeline)
    via = leg_end(job, terminal)
    if via and (
        not job.before_pickup or any(s.job == job.pk and s.start < step.start for s in steps)
    ):
        return via
    return job.origin


def working(airport: Airport, now: datetime, timelines: Timelines, **which: Any) -> list[EscortRow]:
    """Return the escorts on duty, by name, in two queries. `which` may be `escort=`."""
    terminal = terminal_of(airport)
    presences, legs = read_presences(airport, **which), read_legs(airport, **which)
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
    for escort, name, skills, starts_at, ends_at, zones in unstarted.values_list(
        "escort_id", "escort__name", "escort__skills", "starts_at", "ends_at", "zones"
    ):
        if escort not in seen:
            seen.add(escort)
            hours = to_seconds(starts_at), to_seconds(ends_at)
            status = EscortStatus.ROSTERED
            rows.append(EscortRow(escort, name, skills, status, *hours, zones=tuple(zones)))
    return rows


def _row(
    presence: PresenceRow,
    legs: list[AssignmentRow],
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
    jobs = tuple(sorted(leg.job_id for leg in legs))
    if aboard:
        point, service = _serving_state(aboard, mode, terminal, now)
        steps = [service, *(step for step in steps if step.job not in jobs)]
        free_at = service.end
        free_place = aboard.stops[-1][1] if aboard.stops else aboard.destination_id
    else:
        point = _position(presence, mode, terminal, now)
        free_at, free_place = max(back_at, now), point.place.pk
        if held:
            steps = _with_held_job(steps, held, point, mode, terminal, now)
    if len(jobs) > 1:
        steps = _with_whole_trip(steps, jobs)
    if back_at > now:
        steps = [
            TimelineStep(Task.BREAK, now, now, back_at),
            *(s for s in steps if s.leave_at >= back_at),
        ]
    zones = {*presence.zones, *(presence.vehicle_zones or ())} or {point.place.zone} - {""}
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
        vehicle=presence.vehicle_name,
        aboard=sum(leg.people for leg in legs if leg.state == Assignment.State.SERVING),
        seats=mode.capacity.people,
        zones=tuple(sorted(zones)),
    )


def _status(presence: PresenceRow, held: AssignmentRow | None, now: int) -> EscortStatus:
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


def _position(presence: PresenceRow, mode: Mode, terminal: Terminal, now: int) -> MapPoint:
    if presence.heading_id is None or presence.leaves_at is None:
        return point_at(terminal, presence.place_id)
    ends = presence.place_id, presence.heading_id
    share = (now - presence.leaves_at) / max(_seconds(mode, terminal, *ends), 1)
    return point_between(terminal, *ends, share, mode.ways)


def _serving_state(
    held: AssignmentRow, mode: Mode, terminal: Terminal, now: int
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
    steps: list[TimelineStep],
    held: AssignmentRow,
    point: MapPoint,
    mode: Mode,
    terminal: Terminal,
    now: int,
) -> list[TimelineStep]:
    """Return the steps, or only the held job if the plan does not include it yet."""
    if any(step.job == held.job_id for step in steps):
        return steps
    leave_at, end_id = (
        max(held.leave_at, now),
        held.stops[-1][1] if held.stops else held.destination_id,
    )
    start = leave_at + min(
        _seconds(mode, terminal, point.place.pk, held.origin_id), TIMELINE.seconds
    )
    way = min(_seconds(mode, terminal, held.origin_id, end_id), TIMELINE.seconds)
    return [TimelineStep(Task.JOB, leave_at, start, start + way, held.job_id)]


def _with_whole_trip(steps: list[TimelineStep], jobs: tuple[int, ...]) -> list[TimelineStep]:
    """Give each job of the trip in hand a step, all with the same times."""
    trip = next(step for step in steps if step.job in jobs)
    others = [step for step in steps if step.job not in jobs]
    return sorted([*(trip._replace(job=job) for job in jobs), *others], key=lambda s: s.start)
