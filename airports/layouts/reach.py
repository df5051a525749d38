"""Which places a wheelchair can get to and back from, on foot or in a vehicle."""

from collections import Counter
from collections.abc import Iterable

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from airports.layouts.draft import Draft, DraftCorridor, DraftPlace


def reachable_groups(draft: Draft) -> dict[str, int]:
    """Number the places so that two share a number if a chair can go both ways between them."""
    usable = [corridor for corridor in draft.corridors if corridor.passable]
    pairs = [(corridor.origin, corridor.destination) for corridor in usable]
    return _components(draft, pairs + _reversed(c for c in usable if not c.one_way))


def connected_groups(draft: Draft) -> dict[str, int]:
    """Number the places so that two share a number if any corridors join them, even steps."""
    pairs = [(corridor.origin, corridor.destination) for corridor in draft.corridors]
    return _components(draft, pairs + _reversed(draft.corridors))


def cut_off(draft: Draft) -> list[DraftPlace]:
    """Return the places outside the main part of the layout, which has the most named places."""
    island = reachable_groups(draft)
    named = Counter(island[place.code] for place in draft.places if place.kind != "junction")
    sizes = Counter(island.values())
    main = max(sizes, key=lambda number: (named[number], sizes[number]), default=None)
    return [place for place in draft.places if island[place.code] != main]


def unreachable(draft: Draft) -> list[str]:
    """Return the codes of the cut-off places that a passenger might want: all but junctions."""
    return [place.code for place in cut_off(draft) if place.kind != "junction"]


def _reversed(corridors: Iterable[DraftCorridor]) -> list[tuple[str, str]]:
    return [(corridor.destination, corridor.origin) for corridor in corridors]


def _components(draft: Draft, pairs: list[tuple[str, str]]) -> dict[str, int]:
    index = {place.code: position for position, place in enumerate(draft.places)}
    if not index:
        return {}
    ends = np.array([(index[a], index[b]) for a, b in pairs], dtype=np.int32).reshape(-1, 2)
    graph = csr_array((np.ones(len(ends)), tuple(ends.T)), shape=(len(index), len(index)))
    _count, labels = connected_components(graph, connection="strong")
    return dict(zip(index, labels.tolist(), strict=True))
