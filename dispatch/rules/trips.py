"""How long a trip takes: what one escort does between being empty and being empty again.

Places are positions in `Walks.codes`, and times are whole seconds.
"""

from collections.abc import Sequence
from typing import NamedTuple

from airports.rules.transport import Mode

# Getting one more passenger on or off.
STEP_SECONDS = 30


class Stop(NamedTuple):
    """One passenger's pickup or set-down."""

    job: int
    place: int
    is_pickup: bool
    # A pickup is not made before this.
    ready: int = 0
    # The seconds that a set-down takes, if nobody shares it.
    handling: int = 0
    # When the passenger is picked up, or the set-down is over. `timed` fills it in.
    at: int = 0


class TripPosition(NamedTuple):
    """Where the escort is, and when they can leave."""

    place: int
    at: int
    # The handling of the set-down that was just made here, which a further one shares.
    handled: int | None = None


def count_aboard(stops: Sequence[Stop]) -> int:
    """Return how many passengers are aboard while these stops are still to come."""
    return len(stops) - 2 * sum([stop.is_pickup for stop in stops])


def timed(mode: Mode, start: TripPosition, stops: Sequence[Stop]) -> tuple[Stop, ...]:
    """Return the stops, each with its earliest time."""
    return tuple(
        Stop(*stop[:-1], at) for stop, at in zip(stops, stop_times(mode, start, stops), strict=True)
    )


def stop_times(mode: Mode, start: TripPosition, stops: Sequence[Stop]) -> list[int]:
    """Return the earliest time of each stop. With no way open, it is after `UNREACHABLE`."""
    (place, now, handled), aboard, times = start, count_aboard(stops), []
    seconds = mode.ways.seconds.item
    for _, there, is_pickup, ready, handling, _ in stops:
        if there != place:
            way = seconds(place, there)
            now += round(mode.loaded_pace * way) if aboard else way
            place, handled = there, None
        if is_pickup:
            times.append(now := max(now, ready))
            now += _boarding_seconds(mode, aboard)
            aboard, handled = aboard + 1, None
        else:
            now += handling if handled is None else max(STEP_SECONDS, handling - handled)
            times.append(now)
            aboard, handled = aboard - 1, max(handling, handled or 0)
    return times


def leaving(mode: Mode, stop: Stop, remaining: Sequence[Stop]) -> TripPosition:
    """Return the escort's position once a stop has been made, at its `at`."""
    if stop.is_pickup:
        others = count_aboard(remaining) - 1
        return TripPosition(stop.place, stop.at + _boarding_seconds(mode, others))
    return TripPosition(stop.place, stop.at, stop.handling)


def next_turning(
    mode: Mode, start: TripPosition, stops: Sequence[Stop], now: int
) -> tuple[TripPosition, int]:
    """Return the first position, from `now` on, at which a trip under way can be changed.

    Set-downs that have begun cannot be, so the position is after them. Their number comes second.
    """
    if now <= start.at and start.handled is None:
        return start, 0
    goal, pace = stops[0].place, mode.loaded_pace if count_aboard(stops) else 1
    place, _ = mode.ways.progress(start.place, goal, 0, int((now - start.at) / pace))
    way = mode.ways.between(start.place, place)
    reached_at = start.at + round(pace * way)
    begun = 0
    if place == goal and (reached_at < now or way == 0):
        while begun < len(stops) and stops[begun].place == goal and not stops[begun].is_pickup:
            begun += 1
    if not begun:
        return TripPosition(place, max(reached_at, now)), 0
    return TripPosition(goal, max(stops[begun - 1].at, now), stops[begun - 1].handling), begun


def _boarding_seconds(mode: Mode, others_aboard: int) -> int:
    return STEP_SECONDS if mode.is_driven or others_aboard else 0
