"""Reads an airport's tables into the planner's snapshot.

Nothing is locked. A tap that lands between two reads raises the version of its `Presence`, which
is read first, so whatever was planned for that escort is discarded when the plan is saved.
"""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from airports.clock import to_seconds
from airports.models import Airport
from airports.queries.terminal import Terminal, terminal_of
from airports.rules.standards import target_seconds
from dispatch.live import demand, queries
from dispatch.models import Assignment, Directive, Job
from dispatch.planner import snapshot
from dispatch.services import positions
from dispatch.services.jobs import rules_of

# Jobs and shifts further off than this do not change what anyone should do now.
LOOK_AHEAD = timedelta(hours=2)
# An overrunning job is expected to go on for as long again, within these bounds.
OVERRUN_SECONDS = (60, 30 * 60)

_NOBODY: frozenset[int] = frozenset()


@dataclass(frozen=True)
class Reading:
    """A snapshot and the rows behind it. The planner's escorts are shifts, and go by their ids."""

    airport: Airport
    terminal: Terminal
    now: datetime
    snapshot: snapshot.Snapshot
    # Rows of presences and open assignments by shift, and of waiting jobs by id.
    presences: dict[int, Any]
    held: dict[int, Any]
    jobs: dict[int, Any]
    shifts_of: dict[int, list[int]]
    # The shifts whose escorts stand with a passenger. The planner is told that they are pinned.
    with_passenger: frozenset[int] = frozenset()


def read_tables(airport: Airport, now: datetime, also: int | None = None) -> Reading:
    """Read the tables. `also` is an escort to plan with even if away or past the shift's end."""
    presences = {presence.pk: presence for presence in queries.presences(airport.pk)}
    held = {row.shift_id: row for row in queries.open_assignments(airport.pk)}
    directives = queries.directives(airport.pk)
    jobs = {row.id: row for row in queries.waiting_jobs(airport.pk, now + LOOK_AHEAD)}
    # A job that has been promised stays in view however far it is put back.
    promised = {job for job, _, _ in directives}
    promised |= {row.job_id for row in held.values() if row.state != Assignment.State.SERVING}
    if far_off := promised - jobs.keys():
        jobs |= {row.id: row for row in queries.waiting(Job.objects.filter(pk__in=far_off))}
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
        for shift in with_passenger:
            pinned[held[shift].job_id] |= {shift}

    breaks = _breaks(airport, now)
    view = snapshot.Snapshot(
        now=to_seconds(now),
        walks=terminal.walks,
        rules=rules_of(airport),
        escorts=[
            _escort(each, presences.get(each.pk), held.get(each.pk), breaks[each.pk], terminal, now)
            for each in shifts
        ],
        jobs=_jobs(airport, terminal, jobs, pinned, forbidden),
        sightings=demand.sightings(airport, terminal, now),
        bookings=demand.bookings(airport, terminal, now, LOOK_AHEAD),
    )
    return Reading(
        airport, terminal, now, view, presences, held, jobs, dict(shifts_of), with_passenger
    )


def _with_passenger(held: dict[int, Any], jobs: dict[int, Any], now: datetime) -> frozenset[int]:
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
    presences: dict[int, Any],
    held: dict[int, Any],
    pinned: set[int],
    also: int | None,
) -> list[Any]:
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


def _breaks(airport: Airport, now: datetime) -> dict[int, tuple[snapshot.Break, ...]]:
    breaks: dict[int, tuple[snapshot.Break, ...]] = defaultdict(tuple)
    for shift, *window in [
        *queries.breaks_of_worked_shifts(airport.pk),
        *queries.breaks_of_coming_shifts(airport.pk, now, now + LOOK_AHEAD),
    ]:
        breaks[shift] += (snapshot.Break(*window),)
    return breaks


def _escort(
    shift: Any,
    presence: Any,
    held: Any,
    breaks: tuple[snapshot.Break, ...],
    terminal: Terminal,
    now: datetime,
) -> snapshot.Escort:
    job = heading_id = None
    if presence is None:
        assert terminal.base is not None
        place_id, free_at = shift.place_id or terminal.base.pk, shift.starts
    elif held and held.state == Assignment.State.SERVING:
        place_id, free_at = held.job__destination_id, _end_of_service(held, to_seconds(now))
    else:
        place_id, reached_at = positions.locate(presence, terminal, now)
        free_at = max(to_seconds(max(reached_at, presence.break_until or now)), shift.starts)
        job = held.job_id if held else None
        heading_id = held.job__origin_id if held else presence.heading_id
    return snapshot.Escort(
        id=shift.pk,
        place=terminal.position[place_id],
        free_at=free_at,
        shift_end=shift.ends,
        skills=frozenset(shift.held_skills),
        breaks=breaks,
        job=job,
        heading=None if heading_id is None else terminal.position[heading_id],
    )


def _end_of_service(held: Any, now: int) -> int:
    shortest, longest = OVERRUN_SECONDS
    # With no way open there is no estimate.
    end = held.delivered or held.expected or now + longest
    if held.job__stay and held.due:
        end = max(end, held.due)
    return end if end > now else now + min(max(now - end, shortest), longest)


def _jobs(
    airport: Airport,
    terminal: Terminal,
    rows: dict[int, Any],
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
            skills=frozenset(row.needed_skills),
            priority=row.priority,
            pinned=pinned.get(row.id, _NOBODY),
            forbidden=forbidden.get(row.id, _NOBODY),
        )
        for row in rows.values()
    ]
