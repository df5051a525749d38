"""A stored trip's stops and position, as `rules.trips` takes them. Nothing here writes."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any, Protocol

from airports.clock import to_seconds
from airports.queries.terminal import Terminal
from airports.rules.transport import Mode
from airports.rules.walking import UNREACHABLE
from dispatch.models import Assignment
from dispatch.rules.handovers import split_handling
from dispatch.rules.trips import Stop, TripPosition, next_turning, timed


class StoredTrip(Protocol):
    """A `Trip`, or a row with these fields of one."""

    @property
    def stops(self) -> Any: ...
    @property
    def place_id(self) -> int: ...
    @property
    def place_at(self) -> datetime: ...
    @property
    def handled_seconds(self) -> int | None: ...


def stops_of(trip: StoredTrip, terminal: Terminal) -> tuple[Stop, ...]:
    return tuple(Stop(job, terminal.position[place], *rest) for job, place, *rest in trip.stops)


def as_stored(stops: Iterable[Stop], terminal: Terminal) -> list[list[int]]:
    return [[job, terminal.places[place].pk, *rest] for job, place, *rest in stops]


def position_of(trip: StoredTrip, terminal: Terminal) -> TripPosition:
    place = terminal.position[trip.place_id]
    return TripPosition(place, to_seconds(trip.place_at), trip.handled_seconds)


def as_of(
    trip: StoredTrip, mode: Mode, terminal: Terminal, now: int
) -> tuple[tuple[Stop, ...], TripPosition, int]:
    """Return the stops of a trip under way, timed from `now`, and what `next_turning` returns."""
    stops, start = stops_of(trip, terminal), position_of(trip, terminal)
    if not stops:
        return (), TripPosition(start.place, max(start.at, now)), 0
    turning, begun = next_turning(mode, start, stops, now)
    return (*stops[:begun], *timed(mode, turning, stops[begun:])), turning, begun


def stops_left(assignment: Assignment, terminal: Terminal) -> list[Stop]:
    """Return what an open assignment still adds to its trip."""
    job, handling = assignment.job, assignment.job.handling_seconds
    if job.via_id:
        handling, _ = split_handling(handling, is_first=job.handling_first)
    set_down = Stop(job.pk, terminal.position[job.leg_end_id], False, 0, handling)
    if assignment.state == Assignment.State.SERVING:
        return [] if job.delivered_at else [set_down]
    origin = terminal.position[job.origin_id]
    return [Stop(job.pk, origin, True, to_seconds(job.waits_since)), set_down]


def in_order(stops: Sequence[Stop], order: Sequence[Stop]) -> list[Stop]:
    """Sort stops as they stand in `order`. A passenger's next stop comes first if it is new."""
    ranks = {(stop.job, stop.is_pickup): rank for rank, stop in enumerate(order)}
    to_fetch = {stop.job for stop in stops if stop.is_pickup}

    def rank(stop: Stop) -> int:
        is_next = stop.is_pickup or stop.job not in to_fetch
        return ranks.get((stop.job, stop.is_pickup), -1 if is_next else len(order))

    return sorted(stops, key=rank)


def next_job_id(stored_stops: Sequence[Sequence[int]] | None) -> int | None:
    return stored_stops[0][0] if stored_stops else None


def has_time(stop: Stop, now: int) -> bool:
    """Say whether a way is open to a stop. Otherwise its time is years off."""
    return stop.at - now < UNREACHABLE // 2
