"""Give a position on the map to places whose file gave none."""

import math
import re
from collections import defaultdict

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.linalg import eigsh
from scipy.spatial.distance import cdist

from airports.layouts.draft import Draft, DraftPlace
from airports.rules.walking import UNREACHABLE, Edge, Walks

_GATE_METRES = 40
_ROW_METRES = 150
_WORK = 30_000_000  # pairs of places to move, over all rounds


def arrange(draft: Draft, unplaced: set[str], pace: float) -> None:
    """Draw the places by their walking times or, with no corridors, as a row for each pier."""
    joined = {code for corridor in draft.corridors for code in corridor.ends}
    if len(joined) > 2 and joined <= unplaced:
        _by_walking_time(draft, [place for place in draft.places if place.code in joined], pace)
        unplaced = unplaced - joined
    _in_rows(draft, _beside_neighbours(draft, unplaced, pace))


def _by_walking_time(draft: Draft, places: list[DraftPlace], pace: float) -> None:
    index = {place.code: position for position, place in enumerate(places)}
    edges = [Edge(index[c.origin], index[c.destination], c.seconds) for c in draft.corridors]
    seconds = Walks(list(index), edges).seconds
    metres = pace * np.minimum(seconds, seconds[seconds < UNREACHABLE].max() * 1.2)
    points = _scale(metres)
    for place, (x, y) in zip(places, (points - points.min(axis=0)).round(1).tolist(), strict=True):
        place.x, place.y = x, y


def _scale(metres: NDArray[np.float64]) -> NDArray[np.float64]:
    """Find points at about these distances: classical scaling, then stress majorisation."""
    size = len(metres)
    squares = metres**2
    centred = squares.mean(0) + squares.mean(1)[:, None] - squares - squares.mean()
    noise = np.random.default_rng(0).normal(size=(size, 2))
    values, vectors = eigsh(centred / 2, k=2, which="LA", v0=noise[:, 0])
    # The noise lets branches that start on top of each other come apart.
    points = (vectors * np.sqrt(values.clip(0)))[:, ::-1] + noise / 100
    for _round in range(min(200, _WORK // size**2)):
        pull = metres / np.maximum(cdist(points, points), 1e-6)
        points = (pull.sum(axis=1)[:, None] * points - pull @ points) / size
    return points


def _beside_neighbours(draft: Draft, unplaced: set[str], pace: float) -> set[str]:
    """Put places next to a placed one that a corridor leads to. Return those still unplaced."""
    places, unplaced = draft.by_code(), set(unplaced)
    neighbours = defaultdict(list)
    for corridor in draft.corridors:
        neighbours[corridor.origin].append((corridor.destination, corridor.seconds))
        neighbours[corridor.destination].append((corridor.origin, corridor.seconds))
    placed = [place for place in draft.places if place.code not in unplaced]
    for start in placed:
        for code, seconds in neighbours[start.code]:
            if code in unplaced:
                unplaced.remove(code)
                angle, place = 2.4 * len(placed), places[code]  # the golden angle never repeats
                place.x = round(start.x + seconds * pace * math.cos(angle), 1)
                place.y = round(start.y + seconds * pace * math.sin(angle), 1)
                placed.append(place)
    return unplaced


def _in_rows(draft: Draft, unplaced: set[str]) -> None:
    rows: defaultdict[str, list[DraftPlace]] = defaultdict(list)
    for place in sorted(draft.places, key=lambda place: natural_order(place.code)):
        if place.code in unplaced:
            rows[re.split(r"\d", place.code)[0] if place.kind == "gate" else "-"].append(place)
    top = min((place.y for place in draft.places if place.code not in unplaced), default=0)
    for row, places in enumerate(rows.values(), 1):
        for column, place in enumerate(places):
            place.x, place.y = column * _GATE_METRES, top - row * _ROW_METRES


def natural_order(code: str) -> str:
    """Return a sort key that puts A2 before A10."""
    return re.sub(r"\d+", lambda number: number[0].zfill(12), code.upper())
