"""Map positions of escorts who are part of the way along a route."""

from bisect import bisect_right
from functools import lru_cache
from typing import NamedTuple

from airports.models import Place
from airports.queries.terminal import Terminal
from airports.rules.walking import Walks


class MapPoint(NamedTuple):
    """A point in metres, and the place of the route that is nearest to it."""

    place: Place
    x: float
    y: float


def point_at(terminal: Terminal, place_id: int) -> MapPoint:
    place = terminal.place(place_id)
    return MapPoint(place, place.x, place.y)


def point_between(
    terminal: Terminal, origin_id: int, destination_id: int, share: float, ways: Walks | None = None
) -> MapPoint:
    """Return the point at this share of the route's time, or the origin if there is no route."""
    places, times = _timed_route(terminal, ways or terminal.walks, origin_id, destination_id)
    if share <= 0 or not places:
        return point_at(terminal, origin_id)
    walked = share * times[-1]
    if walked >= times[-1]:
        return point_at(terminal, destination_id)
    ahead = bisect_right(times, walked)
    last, coming = places[ahead - 1], places[ahead]
    part = (walked - times[ahead - 1]) / (times[ahead] - times[ahead - 1])
    return MapPoint(
        last if part < 0.5 else coming,
        round(last.x + part * (coming.x - last.x), 1),
        round(last.y + part * (coming.y - last.y), 1),
    )


@lru_cache(maxsize=4096)
def _timed_route(
    terminal: Terminal, ways: Walks, origin_id: int, destination_id: int
) -> tuple[list[Place], list[int]]:
    origin = terminal.position[origin_id]
    route = ways.route(origin, terminal.position[destination_id])
    return [terminal.places[step] for step in route], [ways.between(origin, step) for step in route]
