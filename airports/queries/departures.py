"""When a flight is due to leave its origin. For an arrival, that is estimated from the distance."""

from datetime import date, datetime, time, timedelta, tzinfo
from typing import NamedTuple

from airports.flights import world
from airports.models import Airport, Flight

UNKNOWN_BLOCK_TIME = timedelta(hours=2)


class Departure(NamedTuple):
    """When a flight is due to leave its origin, and the margin of error."""

    at: datetime
    margin: timedelta
    zone: tzinfo

    def misses(self, day: date, zone: tzinfo | None = None) -> timedelta:
        """Return how far outside this day the departure is."""
        start, end = (
            datetime.combine(d, time(), zone or self.zone) for d in (day, day + timedelta(days=1))
        )
        return max(start - self.at, self.at - end + timedelta(seconds=1), timedelta())


def departure_of(airport: Airport, flight: Flight, origin: str = "") -> Departure:
    if flight.direction == Flight.Direction.DEPARTURE:
        return Departure(flight.scheduled_at, timedelta(), airport.zone)
    here, there = world.station(airport.code), world.station(origin or flight.other_airport)
    if not (here and there):
        return Departure(flight.scheduled_at - UNKNOWN_BLOCK_TIME, UNKNOWN_BLOCK_TIME, airport.zone)
    block = world.block_time(there, here)
    return Departure(flight.scheduled_at - block, timedelta(minutes=15) + block / 10, there.zone)
