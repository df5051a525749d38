"""The escorts who could take a job, in the order in which they could get there."""

from datetime import datetime
from typing import NamedTuple

from airports import clock
from airports.models import Airport
from airports.queries.terminal import terminal_of
from airports.rules.walking import UNREACHABLE
from dispatch.board import escorts
from dispatch.board.escorts import EscortRow, EscortStatus
from dispatch.models import Job
from dispatch.services import directives, modes

_UNAVAILABLE = (EscortStatus.AWAY, EscortStatus.UNABLE, EscortStatus.DISPUTED, EscortStatus.OVER)


class Candidate(NamedTuple):
    escort: EscortRow
    # None where the layout has no way there.
    there_at: datetime | None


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

    found = [
        (arrival(escort), escort)
        for escort in escorts.working(airport, clock.now(), {})
        if can_take(escort) and name.casefold() in escort.name.casefold()
    ]
    found.sort(key=lambda each: (not each[0], each[1].status in _UNAVAILABLE, each[0]))
    return [Candidate(escort, clock.from_seconds(at) if at else None) for at, escort in found]
