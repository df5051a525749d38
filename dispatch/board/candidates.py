"""The escorts who could take a job, and the passengers who could join an escort's trip."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple

from django.db.models import Q

from airports import clock
from airports.models import Airport
from airports.queries.terminal import terminal_of
from airports.queries.transport import transport_of
from airports.rules.walking import UNREACHABLE
from dispatch.board import escorts
from dispatch.board.escorts import EscortRow, EscortStatus
from dispatch.live.tables import LOOK_AHEAD
from dispatch.models import Job, Presence
from dispatch.services import assignments, directives, modes

_UNAVAILABLE = (EscortStatus.AWAY, EscortStatus.UNABLE, EscortStatus.DISPUTED, EscortStatus.OVER)


class Candidate(NamedTuple):
    escort: EscortRow
    # None where the layout has no way there.
    there_at: datetime | None
    # Whether the passenger would fit on the trip that the escort has.
    has_room: bool = False


def candidates_for(airport: Airport, job: Job, name: str = "") -> list[Candidate]:
    """Return the escorts on duty who can take the job and whose name contains `name`."""
    terminal = terminal_of(airport)

    working = airport.presences.filter(signed_out_at=None).select_related(
        "shift", "escort", "vehicle"
    )
    presences = {presence.escort_id: presence for presence in working}

    def can_take(escort: EscortRow) -> bool:
        if (presence := presences.get(escort.id)) is None:
            return False
        has_skills = job.skills_for(driven=bool(presence.vehicle_id)) <= set(escort.skills)
        return has_skills and not directives.why_cannot_take(job, presence)

    def arrival(escort: EscortRow) -> int:
        assert escort.free_at is not None
        assert escort.free_place is not None
        ways = modes.ways_of(airport, presences[escort.id])
        walk = ways.between(terminal.position[escort.free_place], terminal.position[job.origin_id])
        return max(escort.free_at, escort.starts_at) + walk if walk < UNREACHABLE else 0

    loads = defaultdict(list)
    if transport_of(airport):
        for held in (
            airport.assignments.filter(ended_at=None).exclude(job=job).select_related("job")
        ):
            loads[held.escort_id].append(held.job)

    def has_room(escort: EscortRow) -> bool:
        if not (others := loads.get(escort.id)) or job.pk in escort.jobs:
            return False
        return modes.has_room(
            modes.mode_of(airport, presences[escort.id].vehicle_id), [job, *others]
        )

    found = [
        (arrival(escort), escort)
        for escort in escorts.working(airport, clock.now(), {})
        if can_take(escort) and name.casefold() in escort.name.casefold()
    ]
    found.sort(key=lambda each: (not each[0], each[1].status in _UNAVAILABLE, each[0]))
    return [
        Candidate(escort, clock.from_seconds(at) if at else None, has_room(escort))
        for at, escort in found
    ]


def joiners_for(airport: Airport, presence: Presence, text: str = "") -> Iterator[Job]:
    """Yield the waiting jobs that fit on the escort's trip: those at its stops, then the rest."""
    mode, driven = modes.mode_of(airport, presence.vehicle_id), bool(presence.vehicle_id)
    on_trip = [held.job for held in assignments.all_held_by(presence.escort)]
    stops = {job.origin_id for job in on_trip if job.before_pickup}
    named = Q(passenger__name__icontains=text) | Q(flight__number__icontains=text)
    waiting = airport.jobs.open().filter(
        named | Q(origin__code__iexact=text),
        state=Job.State.WAITING,
        ready_at__lte=clock.now() + LOOK_AHEAD,
    )
    jobs = waiting.select_related("passenger", "flight", "origin", "destination")
    for job in sorted(jobs, key=lambda job: (job.origin_id not in stops, job.waits_since)):
        if (
            job not in on_trip
            and job.skills_for(driven=driven) <= set(presence.escort.skills)
            and modes.has_room(mode, [job, *on_trip])
            and not directives.why_cannot_take(job, presence)
        ):
            yield job
