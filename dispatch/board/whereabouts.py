"""Where on the map someone is who has walked a share of a route."""

from bisect import bisect_right
from functools import lru_cache
from typing import NamedTuple

from airports.models import Place
from airports.queries.terminal import Terminal


class Spot(NamedTuple):
    """A point in metres, and the place of the route that is nearest to it."""

    place: Place
    x: float
    y: float


def spot_at(terminal: Terminal, place_id: int) -> Spot:
    place = terminal.place(place_id)
    return Spot(place, place.x, place.y)


def between(terminal: Terminal, origin_id: int, destination_id: int, share: float) -> Spot:
    """Return the spot that is this share of the way, by time. With no way open, the origin."""
    places, times = _timed_route(terminal, origin_id, destination_id)
    if share <= 0 or not places:
        return spot_at(terminal, origin_id)
    walked = share * times[-1]
    if walked >= times[-1]:
        return spot_at(terminal, destination_id)
    ahead = bisect_right(times, walked)
    last, coming = places[ahead - 1], places[ahead]
    part = (walked - times[ahead - 1]) / (times[ahead] - times[ahead - 1])
    return Spot(
        last if part < 0.5 else coming,
        round(last.x + part * (coming.x - last.x), 1),
        round(last.y + part * (coming.y - last.y), 1),
    )


@lru_cache(maxsize=4096)
def _timed_route(
    terminal: Terminal, origin_id: int, destination_id: int
) -> tuple[list[Place], list[int]]:
    places = terminal.route(origin_id, destination_id)
    return places, [terminal.seconds(origin_id, place.pk) for place in places]
