"""The board's jobs, and how to find those that are not on it. Times are Unix seconds."""

import re
from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from django.db.models import Q, QuerySet

from airports.clock import to_seconds
from airports.models import Airport
from airports.queries.terminal import terminal_of
from airports.rules.standards import target_seconds
from airports.rules.walking import UNREACHABLE
from airports.shortcuts.columns import Parsed, in_seconds, rows_of
from dispatch.live.tables import LOOK_AHEAD
from dispatch.models import Assignment, Job
from dispatch.queries.meetings import MET_AT_GATE, arrivals_by_job, team_arrived_at
from dispatch.rules.names import name_key
from dispatch.services.jobs import rules_of

MOST_FOUND = 50
SEARCHED = timedelta(days=2)

_FIELDS = (
    *("id", "version", "kind", "state", "flight__number", "origin_id", "destination_id"),
    *("gate_unknown", "priority", "prebooked", "handling_seconds", "passenger__name"),
    *("escorts_needed", "last_place_id"),
)
_TIMES = in_seconds(
    ready="ready_at",
    handed_over="handed_over_at",
    due="due_at",
    pickup="estimated_pickup_at",
    picked_up="picked_up_at",
    delivery="estimated_delivery_at",
    delivered="delivered_at",
)
_LISTS = {"delay": Parsed("cause"), "codes": Parsed("passenger__codes")}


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
    cause: Any
    escorts_needed: int
    # Whether it waits for another escort under way. `ready_at` is then the time of the handover.
    handed_over: bool
    # Where the passenger is held up, if no step-free way leads from there to the destination.
    blocked_at: str
    # Since when the escorts have been at the gate, if they wait there for an arriving passenger.
    at_gate_at: int | None


class Who(NamedTuple):
    """What only the desk and the dispatchers may see."""

    name: str
    codes: list[str]


class Listed(NamedTuple):
    rows: list[JobRow]
    passengers: dict[int, Who]


def live_jobs(airport: Airport, now: datetime, held: Iterable[int] = ()) -> Listed:
    """Return the open jobs that the plan looks at, and any further off that are `held`."""
    near = Q(ready_at__lte=now + LOOK_AHEAD)
    jobs = Job.objects.open().filter(airport=airport)
    return _listed(airport, jobs.filter(near | Q(pk__in=held)), now)


def find_jobs(airport: Airport, now: datetime, text: str, *, by_name: bool) -> Listed:
    """Return the closed and far-off jobs that match, or with no text the latest to close."""
    jobs = Job.objects.filter(airport=airport, superseded=False)
    recent = Q(ready_at__range=(now - SEARCHED, now + SEARCHED))
    if not text:
        closed = jobs.filter(recent, closed_at__isnull=False).order_by("-closed_at", "-id")
        return _listed(airport, closed[:MOST_FOUND], now)
    for word in re.findall(r"[^\s,/]+", text):
        recent &= _mentions(word, by_name)
    if (number := text.removeprefix("#")).isdecimal() and len(number) < 19:
        recent |= Q(pk=int(number))
    elsewhere = Q(closed_at__isnull=False) | Q(ready_at__gt=now + LOOK_AHEAD)
    return _listed(airport, jobs.filter(recent, elsewhere).order_by("-ready_at")[:MOST_FOUND], now)


def _mentions(word: str, by_name: bool) -> Q:
    found = Q(flight__number__icontains=word)
    found |= Q(origin__code__iexact=word) | Q(destination__code__iexact=word)
    if by_name:
        found |= Q(passenger__name__icontains=word)
        if key := name_key(word):
            found |= Q(passenger__name_key__contains=key)
    return found


def _listed(airport: Airport, jobs: QuerySet[Job], now: datetime) -> Listed:
    terminal, rules, standard = terminal_of(airport), rules_of(airport), airport.targets
    targets = {
        (kind, prebooked): target_seconds(standard, kind, prebooked)
        for kind in Job.Kind.values
        for prebooked in (False, True)
    }
    seconds = to_seconds(now)
    there = Assignment.objects.open().filter(airport=airport, state=Assignment.State.ARRIVED)
    arrivals = arrivals_by_job(there)
    listed = Listed([], {})
    for job in rows_of(jobs, *_FIELDS, **_TIMES, **_LISTS):
        origin = terminal.place(job.origin_id)
        handed_over = job.handed_over if job.state == Job.State.WAITING else None
        at_gate_at = None
        if job.id in arrivals and job.kind in MET_AT_GATE and not handed_over:
            at_gate_at = team_arrived_at(arrivals[job.id], job.escorts_needed, None, None)
        # An estimate that has gone by moves with the clock.
        pickup_at = (not handed_over and job.picked_up) or (job.pickup and max(job.pickup, seconds))
        delivery_at = job.delivered or (job.delivery and max(job.delivery, seconds))
        start = terminal.place(job.last_place_id or job.origin_id)
        walk = terminal.seconds(start.pk, job.destination_id)
        is_blocked = walk == UNREACHABLE and not job.delivered
        if pickup_at and not delivery_at and not is_blocked:
            delivery_at = pickup_at + rules.carry_seconds(walk, job.handling_seconds)
        listed.passengers[job.id] = Who(job.passenger__name, job.codes)
        listed.rows.append(
            JobRow(
                id=job.id,
                version=job.version,
                kind=job.kind,
                state=job.state,
                flight=job.flight__number,
                origin=origin.label,
                destination=terminal.place(job.destination_id).label,
                x=origin.x,
                y=origin.y,
                gate_unknown=job.gate_unknown,
                priority=job.priority,
                ready_at=handed_over or job.ready,
                pickup_at=pickup_at,
                due_at=job.due,
                delivery_at=delivery_at,
                targets=() if handed_over or at_gate_at else targets[job.kind, job.prebooked],
                cause=job.delay,
                escorts_needed=job.escorts_needed,
                handed_over=bool(handed_over),
                blocked_at=start.label if is_blocked else "",
                at_gate_at=to_seconds(at_gate_at) if at_gate_at else None,
            )
        )
    return listed
