"""The board's escorts: what each is doing, where, and what is to come. Times are Unix seconds."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from django.db import models
from django.utils.translation import gettext_lazy as _

from airports.clock import to_seconds
from airports.models import Airport
from airports.queries.terminal import Terminal, terminal_of
from airports.shortcuts.columns import Parsed, in_seconds, rows_of
from dispatch.board.whereabouts import Spot, between, spot_at
from dispatch.live.outlook import Timelines, read_outlook
from dispatch.live.queries import SHIFT_HOURS
from dispatch.models import Assignment, Escort, Job, Presence, Shift
from dispatch.planner.plan import Step, Task
from dispatch.rules.shift_hours import LONGEST_SHIFT
from dispatch.services.duty import EARLIEST_SIGN_IN

# No timeline is drawn further ahead than this.
TIMELINE = timedelta(hours=2)

_PRESENCE_FIELDS = ("shift_id", "escort_id", "escort__name", "away", "place_id", "heading_id")
_PRESENCE_TIMES = SHIFT_HOURS | in_seconds(
    back="break_until", last_seen="last_seen_at", leaves="leaves_at"
)
_HELD_FIELDS = (
    *("id", "shift_id", "state", "job_id"),
    *("job__stay", "job__origin_id", "job__destination_id", "job__last_place_id"),
)
_HELD_TIMES = in_seconds(
    leave="leave_at",
    due="job__due_at",
    picked_up="picked_up_at",
    set_off="job__last_place_at",
    expected="job__estimated_delivery_at",
    delivered="job__delivered_at",
)


class Status(models.TextChoices):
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
    status: Status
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
    steps: tuple[Step, ...] = ()


def timelines_of(airport: Airport) -> Timelines:
    return read_outlook(airport).timelines


def planned_for(airport: Airport, job: Job) -> list[Escort]:
    """Return the escorts on whose timelines a job lies that is still to be met."""
    if not job.before_pickup:
        return []
    shifts = [
        shift
        for shift, steps in timelines_of(airport).items()
        if any(Step(*step).job == job.pk for step in steps)
    ]
    return list(airport.escorts.filter(shifts__in=shifts))


def working(airport: Airport, now: datetime, timelines: Timelines, **which: Any) -> list[EscortRow]:
    """Return the escorts on duty, by name, in two queries. `which` may be `escort=`."""
    terminal = terminal_of(airport)
    present = Presence.objects.filter(airport=airport, signed_out_at=None, **which)
    skills = Parsed("escort__skills")
    presences = rows_of(present, *_PRESENCE_FIELDS, skills=skills, **_PRESENCE_TIMES)
    unended = Assignment.objects.open().filter(airport=airport, **which)
    assignments = rows_of(unended, *_HELD_FIELDS, **_HELD_TIMES)
    held = {row.shift_id: row for row in assignments.order_by()}
    seconds = to_seconds(now)
    return [
        _row(row, held.get(row.shift_id), timelines.get(row.shift_id, []), terminal, seconds)
        for row in presences.order_by("escort__name", "escort_id")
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
            rows.append(EscortRow(escort, name, skills, Status.ROSTERED, *hours))
    return rows


def _row(
    presence: Any, held: Any, planned: Iterable[Iterable[Any]], terminal: Terminal, now: int
) -> EscortRow:
    back_at = presence.back or now
    steps = [
        step
        for step in map(Step._make, planned)
        if step.end > now and step.leave_at < now + TIMELINE.seconds
    ]
    if held and held.state == Assignment.State.SERVING:
        spot, service = _service(held, terminal, now)
        steps = [service, *(step for step in steps if step.job != held.job_id)]
        free_at, free_place = service.end, held.job__destination_id
    else:
        spot = _walk(presence, terminal, now)
        free_at, free_place = max(back_at, now), spot.place.pk
        if held:
            steps = _with_held_job(steps, held, spot, terminal, now)
    if back_at > now:
        steps = [Step(Task.BREAK, now, now, back_at), *(s for s in steps if s.leave_at >= back_at)]
    return EscortRow(
        id=presence.escort_id,
        name=presence.escort__name,
        skills=presence.skills,
        status=_status(presence, held, now),
        starts_at=presence.starts,
        ends_at=presence.ends,
        radio=presence.last_seen is None,
        job=held.job_id if held else None,
        assignment=held.id if held else None,
        place=spot.place.label,
        x=spot.x,
        y=spot.y,
        free_at=free_at,
        free_place=free_place,
        steps=tuple(steps),
    )


def _status(presence: Any, held: Any, now: int) -> Status:
    if presence.away:
        return Status(presence.away) if presence.away in Status.values else Status.AWAY
    if held:
        return Status(held.state)
    if (presence.back or now) > now:
        return Status.BREAK
    return Status.OVER if presence.ends < now else Status.FREE


def _walk(presence: Any, terminal: Terminal, now: int) -> Spot:
    if presence.heading_id is None or presence.leaves is None:
        return spot_at(terminal, presence.place_id)
    walk = terminal.seconds(presence.place_id, presence.heading_id)
    share = (now - presence.leaves) / max(walk, 1)
    return between(terminal, presence.place_id, presence.heading_id, share)


def _service(held: Any, terminal: Terminal, now: int) -> tuple[Spot, Step]:
    start, set_off = held.picked_up or now, held.set_off or now
    arrival = held.delivered or held.expected or now
    share = (now - set_off) / max(arrival - set_off, 1)
    end = held.due if held.job__stay and held.due else arrival
    last_place_id = held.job__last_place_id or held.job__origin_id
    if held.delivered:
        last_place_id = held.job__destination_id
    return (
        between(terminal, last_place_id, held.job__destination_id, share),
        Step(Task.JOB, start, start, max(end, arrival, now), held.job_id),
    )


def _with_held_job(
    steps: list[Step], held: Any, spot: Spot, terminal: Terminal, now: int
) -> list[Step]:
    """Show a job that a dispatcher gave out even where the plan has not caught up with it."""
    if any(step.job == held.job_id for step in steps):
        return steps
    leave_at = max(held.leave, now)
    start = leave_at + min(terminal.seconds(spot.place.pk, held.job__origin_id), TIMELINE.seconds)
    walk = min(terminal.seconds(held.job__origin_id, held.job__destination_id), TIMELINE.seconds)
    return [Step(Task.JOB, leave_at, start, start + walk, held.job_id)]
