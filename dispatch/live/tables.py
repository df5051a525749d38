"""Reads an airport's tables into the planner's snapshot.

Nothing is locked. A tap that lands between two reads raises the version of its `Presence`, which
is read first, so whatever was planned for that escort is discarded when the plan is saved.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cached_property

from django.db.models import Q

from airports.clock import to_seconds
from airports.models import Airport
from airports.queries.terminal import Terminal, terminal_of
from airports.queries.transport import transport_of
from airports.rules.standards import target_seconds
from airports.rules.walking import Walks
from dispatch.live import demand, queries
from dispatch.live.queries import (
    ComingShift,
    HeldJob,
    JobTransport,
    OpenTrip,
    WaitingJob,
    WorkedShift,
)
from dispatch.live.transport_tables import TransportTables, jobs_with_transport
from dispatch.models import Assignment, Directive, Job
from dispatch.planner import Escort, snapshot
from dispatch.rules import times
from dispatch.rules.jobs import escorts_for_leg
from dispatch.services import positions
from dispatch.services.carrying import rules_of
from dispatch.services.trip_stops import next_job_id

LOOK_AHEAD = timedelta(seconds=times.LOOK_AHEAD_SECONDS)

_NOBODY: frozenset[int] = frozenset()

ShiftsByJob = dict[int, frozenset[int]]


@dataclass(frozen=True)
class PlanInput:
    """A snapshot and the rows behind it. The planner's escorts are shifts, and go by their ids."""

    airport: Airport
    terminal: Terminal
    now: datetime
    snapshot: snapshot.Snapshot
    # By shift id, by shift id, and by job id. Of a shared trip, `held` has a job that is aboard,
    # or else the one of the next stop.
    presences: dict[int, WorkedShift]
    held: dict[int, HeldJob]
    jobs: dict[int, WaitingJob]
    # By escort id: their shifts that the planner knows of.
    shifts_of: dict[int, list[int]]
    # The shifts whose escorts stand with a passenger. The planner is told that they are pinned.
    with_passenger: frozenset[int] = frozenset()
    # By shift id: all the open assignments.
    legs: dict[int, list[HeldJob]] = field(default_factory=dict)
    # By job id. Empty without a transport.
    job_transports: dict[int, JobTransport] = field(default_factory=dict)

    @cached_property
    def escorts(self) -> dict[int, Escort]:
        return {escort.id: escort for escort in self.snapshot.escorts}

    def ways_of(self, shift_id: int) -> Walks:
        transport, escort = self.snapshot.transport, self.escorts.get(shift_id)
        return transport.modes[escort.mode].ways if transport and escort else self.terminal.walks


def read_tables(airport: Airport, now: datetime, also: int | None = None) -> PlanInput:
    """Read the tables. `also` is an escort to plan with even if away or past the shift's end."""
    presences = {presence.pk: presence for presence in queries.worked_shifts(airport.pk)}
    terminal, transport = terminal_of(airport), transport_of(airport, now)
    open_legs = queries.held_jobs(airport.pk)
    trips = {row.shift_id: row for row in queries.open_trips(airport.pk)} if transport else {}
    legs = _by_shift(open_legs, trips)
    held = {shift_id: rows[0] for shift_id, rows in legs.items()}
    directives = list(airport.directives.values_list("job_id", "escort_id", "kind"))
    in_view = Q(airport=airport, ready_at__lte=now + LOOK_AHEAD)
    jobs = {row.id: row for row in queries.waiting_jobs(in_view)}
    # A job that has been promised stays in view however far it is put back.
    promised = {job for job, _, _ in directives}
    promised |= {row.job_id for row in open_legs if row.state != Assignment.State.SERVING}
    if far_off := promised - jobs.keys():
        jobs |= {row.id: row for row in queries.waiting_jobs(Q(pk__in=far_off))}
    pinned_escorts = {escort for _, escort, kind in directives if kind == Directive.Kind.PIN}
    shifts = _shifts(airport, now, presences, held, pinned_escorts, also)

    shifts_of = defaultdict(list)
    for shift in shifts:
        shifts_of[shift.escort_id].append(shift.pk)
    met = _met(open_legs, jobs, now)
    pinned, forbidden = _directed(directives, shifts_of, met)
    breaks: dict[int, tuple[snapshot.Break, ...]] = defaultdict(tuple)
    for shift_id, pause in queries.breaks_left(airport.pk, now, now + LOOK_AHEAD):
        breaks[shift_id] += (pause,)
    waiting = _jobs(airport, terminal, jobs.values(), pinned, forbidden)

    def escort_of(shift: WorkedShift | ComingShift, ways: Walks | None = None) -> snapshot.Escort:
        return _escort(shift, held.get(shift.pk), breaks[shift.pk], terminal, now, ways)

    job_transports: dict[int, JobTransport] = {}
    if transport is None:
        escorts = list(map(escort_of, shifts))
    else:
        begun = {r.id: r for r in queries.waiting_jobs(Q(airport=airport), Job.State.UNDERWAY)}
        wanted = in_view | Q(pk__in=far_off | begun.keys())
        job_transports = {row.id: row for row in queries.job_transports(wanted)}
        aboard = _jobs(airport, terminal, begun.values(), {}, {})
        away = {pk: legs[pk] for pk, each in presences.items() if each.away and pk in legs}
        extra = TransportTables(
            transport,
            terminal,
            to_seconds(now),
            {row.pk: row for row in queries.shift_transports(airport.pk, now, now + LOOK_AHEAD)},
            trips={pk: trip for pk, trip in trips.items() if pk in held},
            waiting=jobs_with_transport(waiting, jobs, job_transports, away),
            under_way=jobs_with_transport(aboard, begun, job_transports, {}),
        )
        escorts = [extra.complete(escort_of(s, extra.mode_of(s.pk).ways)) for s in shifts]
        waiting, jobs = list(extra.waiting.values()), {pk: jobs[pk] for pk in extra.waiting}

    view = snapshot.Snapshot(
        now=to_seconds(now),
        walks=terminal.walks,
        rules=rules_of(airport),
        escorts=escorts,
        jobs=waiting,
        sightings=demand.sightings(airport, terminal, now),
        bookings=demand.bookings(airport, terminal, now),
        transport=transport,
    )
    with_passenger = frozenset(row.shift_id for row in met)
    return PlanInput(
        *(airport, terminal, now, view, presences, held, jobs, dict(shifts_of)),
        *(with_passenger, legs, job_transports),
    )


def _by_shift(rows: list[HeldJob], trips: Mapping[int, OpenTrip]) -> dict[int, list[HeldJob]]:
    """Group open assignments, with those aboard first and then that of the next stop."""
    legs: dict[int, list[HeldJob]] = {}
    for row in rows:
        legs.setdefault(row.shift_id, []).append(row)
    for shift_id, shared in legs.items():
        if len(shared) > 1:
            first = next_job_id(trips[shift_id].stops) if shift_id in trips else None
            shared.sort(key=lambda r: (r.state != Assignment.State.SERVING, r.job_id != first))
    return legs


def _met(held: list[HeldJob], jobs: dict[int, WaitingJob], now: datetime) -> list[HeldJob]:
    """Return the assignments whose escorts stand with the passenger."""
    return [
        row
        for row in held
        if row.state == Assignment.State.ARRIVED
        and row.job_id in jobs
        and jobs[row.job_id].ready <= to_seconds(now)
    ]


def _directed(
    directives: list[tuple[int, int, str]], shifts_of: Mapping[int, list[int]], met: list[HeldJob]
) -> tuple[ShiftsByJob, ShiftsByJob]:
    """Return the shifts that are pinned to each job, and those that are ruled out."""
    pinned: ShiftsByJob = defaultdict(frozenset)
    forbidden: ShiftsByJob = defaultdict(frozenset)
    with_passenger = {row.shift_id for row in met}
    for job, escort, kind in directives:
        own = shifts_of.get(escort, [])
        if kind == Directive.Kind.PIN:
            # Their pin to another job waits until they have the passenger whom they stand with.
            pinned[job] |= frozenset(own[:1]) - with_passenger
        else:
            forbidden[job] |= frozenset(own)
    for row in met:
        pinned[row.job_id] |= {row.shift_id}
    return pinned, forbidden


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
    ways: Walks | None = None,
) -> snapshot.Escort:
    job = heading_id = None
    if isinstance(shift, ComingShift):
        assert terminal.base is not None
        place_id, free_at = shift.place_id or terminal.base.pk, shift.starts
    elif held and held.state == Assignment.State.SERVING:
        place_id, free_at = held.destination_id, _end_of_service(held, to_seconds(now))
    else:
        place_id, reached_at = positions.locate(shift, terminal, now, ways)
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
    rows: Iterable[WaitingJob],
    pinned: ShiftsByJob,
    forbidden: ShiftsByJob,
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
            escorts=escorts_for_leg(
                row.escorts_needed,
                transfer_only=row.transfer_only,
                was_handed_over=bool(row.handed_over),
            ),
            skills=frozenset(row.skills),
            priority=row.priority,
            pinned=pinned.get(row.id, _NOBODY),
            forbidden=forbidden.get(row.id, _NOBODY),
        )
        for row in rows
    ]
