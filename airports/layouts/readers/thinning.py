"""Drop the junctions of a drawn map that no route needs. No walking time changes."""

import math
from collections import defaultdict
from dataclasses import replace

from airports.layouts.draft import Draft, DraftCorridor, DraftPlace
from airports.layouts.reach import connected_groups

_STRAIGHT_METRES = 0.5  # a bend that adds less than this is not worth drawing


def thin(draft: Draft, spare: set[str], *, keep_shape: bool = True) -> Draft:
    """Remove those of the `spare` junctions that lie along a corridor or away from every place.

    Without `keep_shape`, bends and dead ends go too.
    """
    piece = connected_groups(draft)
    wanted = {piece[place.code] for place in draft.places if place.code not in spare}
    places = {place.code: place for place in draft.places if piece[place.code] in wanted}
    corridors = {id(c): c for c in draft.corridors if c.origin in places}
    touching: defaultdict[str, dict[int, DraftCorridor]] = defaultdict(dict)
    for key, corridor in corridors.items():
        for code in corridor.ends:
            touching[code][key] = corridor

    waiting = list(places)
    while waiting:
        code = waiting.pop()
        if code not in spare or code not in places:
            continue
        own = list(touching[code].values())
        neighbours = sorted({end for corridor in own for end in corridor.ends} - {code})
        joined = _joined(code, *own) if len(own) == len(neighbours) == 2 else None
        if joined and keep_shape and _bends(places[code], joined, places):
            continue
        if not joined and (keep_shape or len(neighbours) > 1):
            continue
        del places[code]
        for corridor in own:
            del corridors[id(corridor)]
            for end in corridor.ends:
                del touching[end][id(corridor)]
        if joined:
            corridors[id(joined)] = joined
            for end in joined.ends:
                touching[end][id(joined)] = joined
        waiting += neighbours
    return Draft(list(places.values()), list(corridors.values()), draft.origin)


def _joined(code: str, first: DraftCorridor, second: DraftCorridor) -> DraftCorridor | None:
    if _properties(first) != _properties(second):
        return None
    if first.origin == code:
        first, second = second, first
    if first.one_way and (first.destination, second.origin) != (code, code):
        return None
    (origin,), (destination,) = first.ends - {code}, second.ends - {code}
    seconds = first.seconds + second.seconds
    drive = {kind: each + second.drive[kind] for kind, each in first.drive.items()}
    return replace(first, origin=origin, destination=destination, seconds=seconds, drive=drive)


def _properties(corridor: DraftCorridor) -> tuple[object, ...]:
    modes = corridor.walkable, set(corridor.drive)
    return corridor.kind, corridor.one_way, corridor.closed, corridor.estimated, modes


def _bends(place: DraftPlace, corridor: DraftCorridor, places: dict[str, DraftPlace]) -> bool:
    start, end = places[corridor.origin].point, places[corridor.destination].point
    by_place = math.dist(start, place.point) + math.dist(place.point, end)
    return by_place - math.dist(start, end) > _STRAIGHT_METRES
