"""Combine what a file holds with the layout that an airport already has."""

import math
from collections import defaultdict
from copy import deepcopy
from dataclasses import replace

from airports.layouts.draft import Draft, DraftCorridor, DraftPart
from airports.rules.layout_limits import MAX_ALIASES
from airports.rules.place_names import gates_within, place_key

_SAME_AIRPORT_METRES = 10_000


def align(found: Draft, current: Draft) -> bool:
    """Move a file's places to the current layout's origin. Return whether both are one site."""
    if not (found.origin and current.origin):
        return not found.origin and not current.origin
    east, north = current.origin.to_metres(found.origin.longitude, found.origin.latitude)
    if math.hypot(east, north) > _SAME_AIRPORT_METRES:
        return False
    if found.origin != current.origin:
        for place in found.places:
            place.x, place.y = current.origin.to_metres(*found.origin.to_degrees(*place.point))
        found.origin = current.origin
    return True


def add_to(current: Draft, found: Draft, unplaced: set[str]) -> Draft:
    """Return the current layout with the file's places and corridors added or updated."""
    merged = deepcopy(current)
    places = {place_key(place.code): place for place in merged.places}
    codes = {}
    for place in found.places:
        old = places.setdefault(place_key(place.code), place)
        codes[place.code] = old.code
        if old is not place:
            old.kind = old.kind if place.kind == "other" else place.kind
            old.name = place.name or old.name
            old.aliases = list(dict.fromkeys(old.aliases + place.aliases))
            old.state(place.given)
            if place.code not in unplaced:
                old.x, old.y, old.level = place.x, place.y, place.level
    listed = [
        replace(c, origin=codes[c.origin], destination=codes[c.destination])
        for c in found.corridors
    ]
    pairs = {corridor.ends for corridor in listed}
    covered = {code for pair in pairs for code in pair}
    # Real corridors take the place of the estimates between their places.
    kept = [
        corridor
        for corridor in merged.corridors
        if corridor.ends not in pairs and not (corridor.estimated and corridor.ends <= covered)
    ]
    return Draft(list(places.values()), kept + listed, current.origin or found.origin)


def keep_aliases_and_closures(draft: Draft, current: Draft) -> None:
    """Copy the current layout's aliases and closed corridors to the draft."""
    old = {place_key(place.code): place for place in current.places}
    taken = {place_key(label) for place in draft.places for label in (place.code, *place.aliases)}
    for place in draft.places:
        before = old.get(place_key(place.code))
        for alias in (before.aliases if before else []) + gates_within(place.code):
            if place_key(alias) not in taken and len(place.aliases) < MAX_ALIASES:
                taken.add(place_key(alias))
                place.aliases.append(alias)
        if before and set(before.aliases) == set(place.aliases):
            place.aliases = list(before.aliases)
    closed = {(c.ends, c.kind) for c in current.corridors if c.closed}
    for corridor in draft.corridors:
        corridor.closed |= (corridor.ends, corridor.kind) in closed


def keep_transport(draft: Draft, current: Draft) -> None:
    """Copy from the current layout what the draft does not say of vehicles, handovers and zones.

    A part with no id is known by its code, or by its ends.
    """
    places = {place.id: place for place in current.places}
    claimed = {place.id for place in draft.places}
    by_key = {place_key(p.code): p for p in current.places if p.id not in claimed}
    old_codes = {}
    for place in draft.places:
        if old := places.get(place.id) or by_key.get(place_key(place.code)):
            old_codes[place.code] = old.code
            _fill_in(place, old)

    corridors = {corridor.id: corridor for corridor in current.corridors}
    claimed = {corridor.id for corridor in draft.corridors}
    between: defaultdict[frozenset[str], list[DraftCorridor]] = defaultdict(list)
    for corridor in current.corridors:
        if corridor.id not in claimed:
            between[corridor.ends].append(corridor)
    for corridor in draft.corridors:
        alike = between[frozenset(old_codes.get(code, "") for code in corridor.ends)]
        if corridor.id in corridors:
            _fill_in(corridor, corridors[corridor.id])
        elif alike:
            # Of several between the same places, the most similar.
            alike.sort(key=lambda c: (c.kind != corridor.kind, abs(c.seconds - corridor.seconds)))
            _fill_in(corridor, alike.pop(0))


def _fill_in(part: DraftPart, stored: DraftPart) -> None:
    part.state(deepcopy(stored.given) | part.given)
