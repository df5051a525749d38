"""Reads an airport's tables into the planner's snapshot.

Nothing is locked. A tap that lands between two reads raises the version of its `Presence`, which
is read first, so whatever was planned for that escort is discarded when the plan is saved.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.db.models import Q

from airports.clock import to_seconds
from airports.models import Airport
from airports.queries.terminal import Terminal, terminal_of
from airports.rules.standards import target_seconds
from dispatch.live import demand, queries
from dispatch.live.queries import ComingShift, HeldJob, WaitingJob, WorkedShift
from dispatch.models import Assignment, Directive, Job
from dispatch.planner import snapshot
from dispatch.rules import times
from dispatch.services import positions
from dispatch.services.carrying import rules_of

LOOK_AHEAD = timedelta(seconds=times.LOOK_AHEAD_SECONDS)

_NOBODY: frozenset[int] = frozenset()


@dataclass(frozen=True)
class PlanInput:
    """A snapshot and the rows behind it. The planner's escorts are shifts, and go by their ids."""

    airport: Airport
    terminal: Terminal
    now: datetime
    snapshot: snapshot.Snapshot
    # By shift id, by shift id, and by job id.
    presences: dict[int, WorkedShift]
    held: dict[int, HeldJob]
    jobs: dict[int, WaitingJob]
    # By escort id: their shifts that the planner knows of.
    shifts_of: dict[int, list[int]]
    # The shifts whose escorts stand with a passenger. The planner is told that they are pinned.
    with_passenger: frozenset[int] = frozenset()


def read_tables(airport: Airport, now: datetime, also: int | None = None) -> PlanInput:
    """Read the tables. `also` is an escort to plan with even if away or past the shift's end."""
    presences = {presence.pk: presence for presence in queries.worked_shifts(airport.pk)}
    held = {row.shift_id: row for row in queries.held_jobs(airport.pk)}
    directives = list(airport.directives.values_list("job_id", "escort_id", "kind"))
    in_view = Q(airport=airport, ready_at__lte=now + LOOK_AHEAD)
    jobs = {row.id: row for row in queries.waiting_jobs(in_view)}
    # A job that has been promised stays in view however far it is put back.
    promised = {job for job, _, _ in directives}
    promised |= {row.job_id for row in held.values() if row.state != Assignment.State.SERVING}
    if far_off := promised - jobs.keys():
        jobs |= {row.id: row for row in queries.waiting_jobs(Q(pk__in=far_off))}
    pinned_escorts = {escort for _, escort, kind in directives if kind == Directive.Kind.PIN}
    shifts = _shifts(airport, now, presences, held, pinned_escorts, also)
    terminal = terminal_of(airport)

    shifts_of = defaultdict(list)
    for shift in shifts:
        shifts_of[shift.escort_id].append(shift.pk)
    pinned: dict[int, frozenset[int]] = defaultdict(frozenset)
    forbidden: dict[int, frozenset[int]] = defaultdict(frozenset)
    for job, escort, kind in directives:
        own = shifts_of.get(escort, [])
        if kind == Directive.Kind.PIN:
            pinned[job] |= frozenset(own[:1])
        else:
            forbidden[job] |= frozenset(own)
    with_passenger = _with_passenger(held, jobs, now)
    if with_passenger:
        # Their pin to another job waits until they have this passenger.
        pinned = defaultdict(frozenset, {job: own - with_passenger for job, own in pinned.items()})
        for shift_id in with_passenger:
            pinned[held[shift_id].job_id] |= {shift_id}

    breaks: dict[int, tuple[snapshot.Break, ...]] = defaultdict(tuple)
    for shift_id, pause in queries.breaks_left(airport.pk, now, now + LOOK_AHEAD):
        breaks[shift_id] += (pause,)
    view = snapshot.Snapshot(
        now=to_seconds(now),
        walks=terminal.walks,
        rules=rules_of(airport),
        escorts=[
            _escort(each, held.get(each.pk), breaks[each.pk], terminal, now) for each in shifts
        ],
        jobs=_jobs(airport, terminal, jobs, pinned, forbidden),
        sightings=demand.sightings(airport, terminal, now),
        bookings=demand.bookings(airport, terminal, now),
    )
    return PlanInput(
        airport, terminal, now, view, presences, held, jobs, dict(shifts_of), with_passenger
    )


def _with_passenger(
    held: dict[int, HeldJob], jobs: dict[int, WaitingJob], now: datetime
) -> frozenset[int]:
    return frozenset(
        shift
        for shift, row in held.items()
        if row.state == Assignment.State.ARRIVED
        and row.job_id in jobs
        and jobs[row.job_id].ready <= to_seconds(now)
    )


def _shifts(
    airport: Airport,
    now: datetime,
    presences: dict[int, WorkedShift],
    held: dict[int, HeldJob],
    pinned: set[int],
    also: int | None,
) -> Sequence[WorkedShift | ComingShift]:
    """Return the shifts that can be given work: those being worked, and those soon to start."""
    seconds = to_seconds(now)
    current = [
        each
        for pk, each in presences.items()
        if pk in held
        or each.escort_id == also
        or (not each.away and (seconds <= each.ends or each.escort_id in pinned))
    ]
    if terminal_of(airport).base is None:
        return current
    return [*current, *queries.coming_shifts(airport.pk, now, now + LOOK_AHEAD)]


def _escort(
    shift: WorkedShift | ComingShift,
    held: HeldJob | None,
    breaks: tuple[snapshot.Break, ...],
    terminal: Terminal,
    now: datetime,
) -> snapshot.Escort:
    job = heading_id = None
    if isinstance(shift, ComingShift):
        assert terminal.base is not None
        place_id, free_at = shift.place_id or terminal.base.pk, shift.starts
    elif held and held.state == Assignment.State.SERVING:
        place_id, free_at = held.destination_id, _end_of_service(held, to_seconds(now))
    else:
        place_id, reached_at = positions.locate(shift, terminal, now)
        free_at = max(to_seconds(max(reached_at, shift.break_until or now)), shift.starts)
        job = held.job_id if held else None
        heading_id = held.origin_id if held else shift.heading_id
    return snapshot.Escort(
        id=shift.pk,
        place=terminal.position[place_id],
        free_at=free_at,
        shift_end=shift.ends,
        skills=frozenset(shift.skills),
        breaks=breaks,
        job=job,
        heading=None if heading_id is None else terminal.position[heading_id],
    )


def _end_of_service(held: HeldJob, now: int) -> int:
    # With no way open there is no estimate.
    delivery = held.delivered or held.estimated_delivery or now + times.LONGEST_OVERRUN
    return times.expected_end(times.release_time(delivery, held.due, held.stay), now)


def _jobs(
    airport: Airport,
    terminal: Terminal,
    rows: dict[int, WaitingJob],
    pinned: dict[int, frozenset[int]],
    forbidden: dict[int, frozenset[int]],
) -> list[snapshot.Job]:
    standard = airport.targets
    targets = {
        (kind, prebooked): target_seconds(standard, kind, prebooked)
        for kind in Job.Kind.values
        for prebooked in (False, True)
    }
    return [
        snapshot.Job(
            id=row.id,
            origin=terminal.position[row.origin_id],
            destination=terminal.position[row.destination_id],
            ready=row.ready,
            handling=row.handling_seconds,
            due=row.due,
            stay=row.stay,
            targets=targets[row.kind, row.prebooked],
            escorts=row.escorts_needed,
            skills=frozenset(row.skills),
            priority=row.priority,
            pinned=pinned.get(row.id, _NOBODY),
            forbidden=forbidden.get(row.id, _NOBODY),
        )
        for row in rows.values()
    ]
