"""Propose corridors where a layout has none. Every one is marked as an estimate."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from airports.layouts.draft import Draft, DraftCorridor, DraftPlace, walking_seconds
from airports.layouts.geometry import centre
from airports.layouts.reach import connected_groups
from airports.rules.place_names import place_key

Pair = tuple[DraftPlace, DraftPlace]

_PIER = re.compile(r"([A-Z]{1,2})\d")
# Gates this close are taken to share a building: the apron between two piers is wider.
_SAME_BUILDING_METRES = 90
_NEIGHBOURS = 2


def propose_corridors(draft: Draft, pace: float) -> list[DraftCorridor]:
    """Return corridors that join the layout into one piece.

    Gates with one letter are taken for a pier and joined to their neighbours. Piers are joined
    at their inner ends, since the shortest line between two of them crosses the apron. What
    only steps or a closed corridor lead to is already joined, and so stays unreachable.
    """
    joined = {code for corridor in draft.corridors for code in corridor.ends}
    piers: defaultdict[str, list[DraftPlace]] = defaultdict(list)
    for place in draft.places:
        if place.code not in joined:
            piers[_pier(place)].append(place)

    pairs = [pair for pier in piers.values() for pair in _spanning_tree(pier)]
    pairs += _neighbours([place for pier in piers.values() for place in pier])
    if joined:
        proposed = Draft(draft.places, draft.corridors + _corridors(pairs, pace))
        pairs += _between_pieces(proposed)
    elif piers:
        middle = centre(centre(place.point for place in pier) for pier in piers.values())
        inner_ends = [
            min(pier, key=lambda place: math.dist(place.point, middle)) for pier in piers.values()
        ]
        pairs += _spanning_tree(inner_ends)
    return _corridors(pairs, pace)


def _pier(place: DraftPlace) -> str:
    if place.kind != "gate":
        return f"place {place.code}"
    letters = _PIER.match(place_key(place.code))
    return letters[1] if letters else ""


def _neighbours(gates: Sequence[DraftPlace]) -> Iterator[Pair]:
    """Yield pairs of nearby gates. A spanning tree alone would zigzag across a pier."""
    if not gates:
        return
    points = [gate.point for gate in gates]
    _metres, nearest = KDTree(points).query(
        points, k=_NEIGHBOURS + 1, distance_upper_bound=_SAME_BUILDING_METRES
    )
    for gate, others in zip(gates, nearest, strict=True):
        yield from ((gate, gates[other]) for other in others if other < len(gates))


def _between_pieces(draft: Draft) -> Iterator[Pair]:
    piece = np.array(list(connected_groups(draft).values()))
    # Moving inside a piece is as good as free, so the tree leaves each by its shortest way out.
    yield from (
        (draft.places[a], draft.places[b])
        for a, b in _tree(np.where(piece[:, None] == piece, 1e-3, _distances(draft.places)))
        if piece[a] != piece[b]
    )


def _spanning_tree(places: Sequence[DraftPlace]) -> Iterator[Pair]:
    yield from ((places[a], places[b]) for a, b in _tree(_distances(places)))


def _distances(places: Sequence[DraftPlace]) -> np.ndarray:
    points = [place.point for place in places]
    return cdist(points, points) + 1  # SciPy reads a length of zero as no edge


def _tree(lengths: np.ndarray) -> Iterator[tuple[int, int]]:
    return zip(*minimum_spanning_tree(lengths).nonzero(), strict=True)


def _corridors(pairs: Iterable[Pair], pace: float) -> list[DraftCorridor]:
    unique = {frozenset((a.code, b.code)): (a, b) for a, b in pairs if a is not b}
    return [
        DraftCorridor(a.code, b.code, walking_seconds(a.point, b.point, pace), estimated=True)
        for a, b in unique.values()
    ]
