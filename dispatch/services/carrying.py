"""Where a passenger who is under way has got to, and when they will arrive.

It is worked out from the last place at which they were known to be. Handling, such as security,
is counted first, at the pickup. At an airport with vehicles, shared rides or handover places, the
passenger's trip decides instead, and `trips` puts its times on the job.
"""

from datetime import datetime, timedelta
from typing import Any, NamedTuple

from airports.clock import from_seconds
from airports.models import Airport
from airports.queries.terminal import Terminal, terminal_of
from airports.queries.transport import transport_of
from airports.rules.walking import UNREACHABLE
from dispatch.models import Job, Trip
from dispatch.rules.times import CostProfile, Rules
from dispatch.services import modes, trips


class Position(NamedTuple):
    """The first place at which they can turn, and when they can leave it."""

    place_id: int
    at: datetime


def rules_of(airport: Airport) -> Rules:
    profile, boarding = CostProfile(airport.cost_profile), 60 * airport.boarding_lead_minutes
    return Rules(profile, airport.loaded_pace, boarding_seconds=boarding)


def locate(airport: Airport, job: Job, now: datetime, terminal: Terminal | None = None) -> Position:
    """Return the position of a job's passenger, by the layout in force unless one is given."""
    if job.delivered_at:
        return Position(job.destination_id, now)
    start = Position(job.last_place_id or job.origin_id, job.last_place_at or now)
    terminal = terminal or terminal_of(airport)
    if transport_of(airport, terminal=terminal) is None:
        return advance(airport, start, job.destination_id, now, terminal)
    aboard = Trip.objects.filter(assignments__job=job, assignments__state="serving")
    if (trip := aboard.first()) is None:
        return start
    mode = modes.mode_of(airport, trip.vehicle_id, terminal)
    place, seconds, _ = trips.turning_of(trip, mode, terminal, now)
    return Position(terminal.places[place].pk, from_seconds(seconds))


def advance(
    airport: Airport,
    start: Position,
    destination_id: int,
    now: datetime,
    terminal: Terminal | None = None,
) -> Position:
    """Return how far they have come by `now`. With no way open, they have stayed."""
    if now <= start.at:
        return start
    terminal, pace = terminal or terminal_of(airport), airport.loaded_pace
    position, seconds = terminal.walks.progress(
        terminal.position[start.place_id],
        terminal.position[destination_id],
        0,
        int((now - start.at).total_seconds() / pace),
    )
    reached_at = start.at + timedelta(seconds=rules_of(airport).loaded_seconds(seconds))
    return Position(terminal.places[position].pk, max(reached_at, now))


def setting_off(airport: Airport, start: Position, destination_id: int) -> dict[str, Any]:
    """Return the job's values for a walk from `start`. With no way open it has no estimate."""
    walk = terminal_of(airport).seconds(start.place_id, destination_id)
    arrival = start.at + timedelta(seconds=rules_of(airport).loaded_seconds(walk))
    return {
        "last_place_id": start.place_id,
        "last_place_at": start.at,
        "estimated_delivery_at": None if walk == UNREACHABLE else arrival,
    }


NOT_UNDER_WAY = {"last_place_id": None, "last_place_at": None, "estimated_delivery_at": None}
