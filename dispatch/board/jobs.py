"""The board's jobs, and how to find those that are not on it. Times are Unix seconds."""

import re
from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from django.db.models import Q, QuerySet

from airports.clock import to_seconds
from airports.models import Airport, Place
from airports.queries.rows import Columns, read_rows
from airports.queries.terminal import Terminal, terminal_of
from airports.queries.transport import transport_of
from airports.rules.standards import target_seconds
from airports.rules.walking import UNREACHABLE
from airports.shortcuts.columns import Parsed, Seconds
from dispatch.live.tables import LOOK_AHEAD
from dispatch.models import Assignment, Job
from dispatch.queries.meetings import arrivals_by_job, team_arrived_at
from dispatch.rules.jobs import MET_AT_GATE, escorts_for_leg
from dispatch.rules.names import name_key

MOST_FOUND = 50
SEARCH_WINDOW = timedelta(days=2)


class _StoredJob(NamedTuple):
    id: int
    version: int
    kind: str
    state: str
    flight: str | None
    origin_id: int
    destination_id: int
    via_id: int | None
    last_place_id: int | None
    why_this_way: list[Any] | None
    gate_unknown: bool
    priority: int
    prebooked: bool
    handling_seconds: int
    escorts_needed: int
    transfer_only: bool
    cause: list[Any] | None
    name: str
    codes: list[str]
    ready_at: int
    handed_over_at: int | None
    fetch_at: int | None
    due_at: int | None
    estimated_pickup_at: int | None
    picked_up_at: int | None
    estimated_delivery_at: int | None
    delivered_at: int | None


_COLUMNS: Columns = {
    "flight": "flight__number",
    "cause": Parsed("cause"),
    "why_this_way": Parsed("why_this_way"),
    "name": "passenger__name",
    "codes": Parsed("passenger__codes"),
    **{name: Seconds(name) for name in _StoredJob._fields if name.endswith("_at")},
}


class JobRow(NamedTuple):
    """A job as any role of the office may see it."""

    id: int
    version: int
    kind: str
    state: str
    flight: str | None
    origin: str
    destination: str
    x: float
    y: float
    gate_unknown: bool
    priority: int
    ready_at: int
    # As it happened or, for an open job, as the plan expects it.
    pickup_at: int | None
    due_at: int | None
    delivery_at: int | None
    # The waits at which it passes each target, shortest first. Empty once its wait has ended.
    targets: tuple[int, ...]
    # A `Reason`, as stored.
    cause: list[Any] | None
    escorts_needed: int
    # Whether it waits for another escort after a handover. `ready_at` is then the handover's time.
    handed_over: bool
    # Where the passenger is held up, if no step-free way leads from there to the destination.
    blocked_at: str
    # Since when the escorts have been at the gate, if they wait there for an arriving passenger.
    at_gate_at: int | None
    # Whether it waits at a handover place as planned. `ready_at` is then when it is to go on.
    between_legs: bool = False
    # The handover place at which its present leg ends, or is planned to.
    via: str = ""
    # Those of its places.
    zones: tuple[str, ...] = ()


class PassengerDetails(NamedTuple):
    """What only the desk and the dispatchers may see."""

    name: str
    codes: list[str]


class JobList(NamedTuple):
    rows: list[JobRow]
    passengers: dict[int, PassengerDetails]


def live_jobs(airport: Airport, now: datetime, held: Iterable[int] = ()) -> JobList:
    """Return the open jobs that the plan looks at, and any further off that are `held`."""
    near = Q(ready_at__lte=now + LOOK_AHEAD)
    jobs = Job.objects.open().filter(airport=airport)
    return _job_list(airport, jobs.filter(near | Q(pk__in=held)), now)


def find_jobs(airport: Airport, now: datetime, text: str, *, by_name: bool) -> JobList:
    """Return the closed and far-off jobs that match, or with no text the latest to close."""
    jobs = Job.objects.filter(airport=airport, superseded=False)
    recent = Q(ready_at__range=(now - SEARCH_WINDOW, now + SEARCH_WINDOW))
    if not text:
        closed = jobs.filter(recent, closed_at__isnull=False).order_by("-closed_at", "-id")
        return _job_list(airport, closed[:MOST_FOUND], now)
    for word in re.findall(r"[^\s,/]+", text):
        recent &= _matches(word, by_name)
    if (number := text.removeprefix("#")).isdecimal() and len(number) < 19:
        recent |= Q(pk=int(number))
    elsewhere = Q(closed_at__isnull=False) | Q(ready_at__gt=now + LOOK_AHEAD)
    return _job_list(
        airport, jobs.filter(recent, elsewhere).order_by("-ready_at")[:MOST_FOUND], now
    )


def _matches(word: str, by_name: bool) -> Q:
    found = Q(flight__number__icontains=word)
    found |= Q(origin__code__iexact=word) | Q(destination__code__iexact=word)
    if by_name:
        found |= Q(passenger__name__icontains=word)
        if key := name_key(word):
            found |= Q(passenger__name_key__contains=key)
    return found


def _job_list(airport: Airport, jobs: QuerySet[Job], now: datetime) -> JobList:
    terminal, transport, standard = terminal_of(airport), transport_of(airport), airport.targets
    ways, pace = (transport.direct, 1.0) if transport else (terminal.walks, airport.loaded_pace)
    targets = {
        (kind, prebooked): target_seconds(standard, kind, prebooked)
        for kind in Job.Kind.values
        for prebooked in (False, True)
    }
    seconds = to_seconds(now)
    there = Assignment.objects.open().filter(airport=airport, state=Assignment.State.ARRIVED)
    arrivals = arrivals_by_job(there)
    in_vehicles = Assignment.objects.open().filter(airport=airport, driven=True)
    driven = set(in_vehicles.values_list("job", flat=True)) if transport else set()
    listed = JobList([], {})
    for job in read_rows(_StoredJob, jobs, _COLUMNS):
        origin, destination = terminal.place(job.origin_id), terminal.place(job.destination_id)
        via = leg_end(job, terminal)
        handed_over = job.fetch_at or job.handed_over_at if job.state == Job.State.WAITING else None
        needed = escorts_for_leg(
            job.escorts_needed,
            driven=job.id in driven,
            transfer_only=job.transfer_only,
            was_handed_over=job.handed_over_at is not None,
        )
        at_gate_at = None
        if job.id in arrivals and job.kind in MET_AT_GATE and not handed_over:
            at_gate_at = team_arrived_at(arrivals[job.id], needed, None, None)
        # An estimate in the past is shown as now.
        pickup_at = job.estimated_pickup_at and max(job.estimated_pickup_at, seconds)
        if job.picked_up_at and not handed_over:
            pickup_at = job.picked_up_at
        delivery_at = job.estimated_delivery_at and max(job.estimated_delivery_at, seconds)
        delivery_at = job.delivered_at or delivery_at
        start = terminal.place(job.last_place_id or job.origin_id)
        walk = ways.between(terminal.position[start.pk], terminal.position[job.destination_id])
        is_blocked = walk == UNREACHABLE and not job.delivered_at
        if pickup_at and not delivery_at and not is_blocked:
            delivery_at = pickup_at + round(pace * walk) + job.handling_seconds
        listed.passengers[job.id] = PassengerDetails(job.name, job.codes)
        listed.rows.append(
            JobRow(
                id=job.id,
                version=job.version,
                kind=job.kind,
                state=job.state,
                flight=job.flight,
                origin=origin.label,
                destination=destination.label,
                x=origin.x,
                y=origin.y,
                gate_unknown=job.gate_unknown,
                priority=job.priority,
                ready_at=handed_over or job.ready_at,
                pickup_at=pickup_at,
                due_at=job.due_at,
                delivery_at=delivery_at,
                targets=() if handed_over or at_gate_at else targets[job.kind, job.prebooked],
                cause=job.cause,
                escorts_needed=needed,
                handed_over=bool(handed_over and not job.fetch_at),
                between_legs=bool(handed_over and job.fetch_at),
                blocked_at=start.label if is_blocked else "",
                at_gate_at=to_seconds(at_gate_at) if at_gate_at else None,
                via=via.label if via else "",
                zones=tuple(
                    sorted({at.zone for at in (origin, via, destination) if at and at.zone})
                ),
            )
        )
    return listed


def leg_end(job: Job | _StoredJob, terminal: Terminal) -> Place | None:
    """Return the handover place that the job's escort is going to, or else that the plan has."""
    if job.via_id:
        return terminal.place(job.via_id)
    code = job.state == Job.State.WAITING and job.why_this_way and job.why_this_way[1].get("place")
    return next((place for place in terminal.places if place.code == code), None) if code else None
