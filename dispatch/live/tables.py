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
from airports.standards import target_seconds
from airports.terminal import Terminal, terminal_of
from dispatch.live import demand, queries
from dispatch.models import Assignment, Directive, Job, Presence
from dispatch.planner import snapshot
from dispatch.services import positions
from dispatch.services.jobs import rules_of

# Jobs and shifts further off than this do not change what anyone should do now.
LOOK_AHEAD = timedelta(hours=2)
# An overrunning job is expected to go on for as long again, within these bounds.
OVERRUN_SECONDS = (60, 30 * 60)


@dataclass(frozen=True)
class Reading:
    """A snapshot and the rows behind it. The planner's escorts are shifts, and go by their ids."""

    airport: Airport
    terminal: Terminal
    now: datetime
    snapshot: snapshot.Snapshot
    presences: dict[int, Presence]
    # Rows of open assignments by shift, and of waiting jobs by id.
    held: dict[int, Any]
    jobs: dict[int, Any]
    shifts_of: dict[int, list[int]]


def read_tables(airport: Airport, now: datetime) -> Reading:
    presences = {presence.pk: presence for presence in queries.presences(airport.pk)}
    held = {row.shift_id: row for row in queries.open_assignments(airport.pk)}
    directives = queries.directives(airport.pk)
    jobs = {row.id: row for row in queries.waiting_jobs(airport.pk, now + LOOK_AHEAD)}
    # A job that has been promised stays in view however far it is put back.
    promised = {job for job, _, _ in directives}
    promised |= {row.job_id for row in held.values() if row.state != Assignment.State.SERVING}
    if far_off := promised - jobs.keys():
        jobs |= {row.id: row for row in queries.waiting(Job.objects.filter(pk__in=far_off))}
    shifts = _shifts(airport, now, presences, held)
    terminal = terminal_of(airport)

    shifts_of = defaultdict(list)
    for shift in shifts:
        shifts_of[shift.escort_id].append(shift.id)
    directed: dict[tuple[int, str], set[int]] = defaultdict(set)
    for job, escort, kind in directives:
        own = shifts_of.get(escort, [])
        directed[job, kind].update(own[:1] if kind == Directive.Kind.PIN else own)

    breaks = _breaks(airport, now)
    view = snapshot.Snapshot(
        now=to_seconds(now),
        walks=terminal.walks,
        rules=rules_of(airport),
        escorts=[
            _escort(each, presences.get(each.id), held.get(each.id), breaks[each.id], terminal, now)
            for each in shifts
        ],
        jobs=_jobs(airport, terminal, jobs, directed),
        sightings=demand.sightings(airport, terminal, now),
        bookings=demand.bookings(airport, terminal, now, LOOK_AHEAD),
    )
    return Reading(airport, terminal, now, view, presences, held, jobs, dict(shifts_of))


def _shifts(
    airport: Airport, now: datetime, presences: dict[int, Presence], held: dict[int, Any]
) -> list[Any]:
    """Return the shifts that can be given work: those being worked, and those soon to start."""
    answering = {pk for pk, presence in presences.items() if not presence.away or pk in held}
    current = [
        shift
        for shift in queries.worked_shifts(airport.pk)
        if shift.id in answering and (shift.ends_at >= now or shift.id in held)
    ]
    if terminal_of(airport).base is None:
        return current
    return current + queries.coming_shifts(airport.pk, now, now + LOOK_AHEAD)


def _breaks(airport: Airport, now: datetime) -> dict[int, tuple[snapshot.Break, ...]]:
    breaks: dict[int, tuple[snapshot.Break, ...]] = defaultdict(tuple)
    for shift, earliest, latest, seconds in [
        *queries.breaks_of_worked_shifts(airport.pk),
        *queries.breaks_of_coming_shifts(airport.pk, now, now + LOOK_AHEAD),
    ]:
        breaks[shift] += (snapshot.Break(to_seconds(earliest), to_seconds(latest), seconds),)
    return breaks


def _escort(
    shift: Any,
    presence: Presence | None,
    held: Any,
    breaks: tuple[snapshot.Break, ...],
    terminal: Terminal,
    now: datetime,
) -> snapshot.Escort:
    job = heading_id = None
    if presence is None:
        assert terminal.base is not None
        place_id, free_at = shift.place_id or terminal.base.pk, to_seconds(shift.starts_at)
    elif held and held.state == Assignment.State.SERVING:
        place_id, free_at = held.job__destination_id, _end_of_service(held, to_seconds(now))
    else:
        place_id, reached_at = positions.locate(presence, terminal, now)
        free_at = to_seconds(max(reached_at, shift.starts_at, presence.break_until or now))
        job = held.job_id if held else None
        heading_id = held.job__origin_id if held else presence.heading_id
    return snapshot.Escort(
        id=shift.id,
        place=terminal.position[place_id],
        free_at=free_at,
        shift_end=to_seconds(shift.ends_at),
        skills=frozenset(shift.escort__skills),
        breaks=breaks,
        job=job,
        heading=None if heading_id is None else terminal.position[heading_id],
    )


def _end_of_service(held: Any, now: int) -> int:
    end = to_seconds(held.job__delivered_at or held.job__estimated_delivery_at)
    if held.job__stay and held.job__due_at:
        end = max(end, to_seconds(held.job__due_at))
    shortest, longest = OVERRUN_SECONDS
    return end if end > now else now + min(max(now - end, shortest), longest)


def _jobs(
    airport: Airport,
    terminal: Terminal,
    rows: dict[int, Any],
    directed: dict[tuple[int, str], set[int]],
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
            ready=to_seconds(row.ready_at),
            handling=row.handling_seconds,
            due=row.due_at and to_seconds(row.due_at),
            stay=row.stay,
            targets=targets[row.kind, row.prebooked],
            escorts=row.escorts_needed,
            skills=frozenset(row.skills),
            priority=row.priority,
            pinned=frozenset(directed.get((row.id, Directive.Kind.PIN), ())),
            forbidden=frozenset(directed.get((row.id, Directive.Kind.FORBID), ())),
        )
        for row in rows.values()
    ]
