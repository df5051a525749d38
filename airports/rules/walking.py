"""Shortest walks through a layout. No Django: the planner and the simulator use it too."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple
from zlib import crc32

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

# Longer than any day, and small enough that a few of them still add up inside an int32.
UNREACHABLE = 100_000_000


class Edge(NamedTuple):
    """A corridor between two places, given by their positions in `Walks.codes`."""

    origin: int
    destination: int
    seconds: int
    one_way: bool = False


class Walks:
    """The shortest walk, with an empty chair, between every two places."""

    def __init__(self, codes: Sequence[str], links: Iterable[Edge]) -> None:
        self.codes = tuple(codes)
        self.index = {code: position for position, code in enumerate(self.codes)}
        times, self._previous = dijkstra(_graph(len(self.codes), links), return_predecessors=True)
        self.seconds: NDArray[np.int32] = np.minimum(times, UNREACHABLE).astype(np.int32)

    @cached_property
    def seconds_to(self) -> NDArray[np.int32]:
        """`seconds` by destination and then origin, so that all ways to a place lie together."""
        return np.ascontiguousarray(self.seconds.T)

    @cached_property
    def digest(self) -> int:
        """A number that changes when any walking time does."""
        return crc32(self.seconds.tobytes())

    def between(self, origin: int, destination: int) -> int:
        """Return the seconds from one place to another, or `UNREACHABLE`."""
        return self.seconds.item(origin, destination)

    def route(self, origin: int, destination: int) -> list[int]:
        """Return the places passed, both ends included, or nothing where there is no way."""
        if self.between(origin, destination) == UNREACHABLE:
            return []
        places = [destination]
        while places[-1] != origin:
            places.append(int(self._previous[origin, places[-1]]))
        return places[::-1]

    def progress(self, origin: int, destination: int, left_at: int, now: int) -> tuple[int, int]:
        """Return the next place on the walk that is reached at or after `now`, and when."""
        seconds, previous = self.seconds[origin].item, self._previous[origin].item
        if now <= left_at or seconds(destination) == UNREACHABLE:
            return origin, now
        place = destination
        while place != origin and left_at + seconds(previous(place)) >= now:
            place = previous(place)
        return place, max(left_at + seconds(place), now)


def connected_to(size: int, places: Iterable[int], links: Iterable[Edge]) -> list[int]:
    """Return these places, and all that the links join to them in either direction."""
    _count, parts = connected_components(_graph(size, links), directed=False)
    return np.flatnonzero(np.isin(parts, parts[list(places)])).tolist()


def _graph(size: int, links: Iterable[Edge]) -> csr_array:
    # A sparse matrix adds up repeated entries, so keep only the quickest of parallel corridors.
    quickest: dict[tuple[int, int], int] = {}
    for origin, destination, seconds, one_way in links:
        for ends in [(origin, destination), (destination, origin)][: 1 if one_way else 2]:
            quickest[ends] = min(seconds, quickest.get(ends, seconds))
    pairs = np.array(list(quickest), dtype=np.int32).reshape(-1, 2)
    weights = np.array(list(quickest.values()), dtype=np.float64)
    return csr_array((weights, (pairs[:, 0], pairs[:, 1])), shape=(size, size))
