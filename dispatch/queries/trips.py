"""A trip as people are shown it: its stops in order, with who gets on and off, and when."""

from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import NamedTuple

from airports.clock import from_seconds, to_seconds
from airports.models import Place
from airports.queries.terminal import Terminal
from airports.rules.transport import Mode
from dispatch.models import Assignment, Trip
from dispatch.rules.trips import Stop, TripPosition, count_aboard, timed
from dispatch.services import trip_stops


class ShownStop(NamedTuple):
    place: Place
    # When the last passenger here is on or off. None where no way is open.
    at: datetime | None
    # The ids of assignments.
    getting_off: list[int]
    getting_on: list[int]


def shown_stops(
    trip: Trip,
    held: list[Assignment],
    mode: Mode,
    terminal: Terminal,
    now: datetime,
    start: TripPosition | None = None,
) -> list[ShownStop]:
    """Return the stops of an open trip. `start` is where an escort with nobody aboard sets off."""
    seconds, stops = to_seconds(now), trip_stops.stops_of(trip, terminal)
    if count_aboard(stops):
        stops, _, _ = trip_stops.as_of(trip, mode, terminal, seconds)
    elif start:
        stops = timed(mode, start, stops)
    by_job = {each.job_id: each.pk for each in held}

    def shown(together: list[Stop]) -> ShownStop:
        last = together[-1]
        return ShownStop(
            terminal.places[last.place],
            from_seconds(max(last.at, seconds)) if trip_stops.has_time(last, seconds) else None,
            getting_off=[by_job[stop.job] for stop in together if not stop.is_pickup],
            getting_on=[by_job[stop.job] for stop in together if stop.is_pickup],
        )

    return list(map(shown, made_together(stop for stop in stops if stop.job in by_job)))


def made_together(stops: Iterable[Stop]) -> Iterator[list[Stop]]:
    """Group stops by place. One who gets on and off at the same place does so at two stops."""
    together: list[Stop] = []
    for stop in stops:
        if any(each.place != stop.place or each.job == stop.job for each in together):
            yield together
            together = []
        together.append(stop)
    if together:
        yield together
