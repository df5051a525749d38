"""Gives any layout vehicles' corridors, lounges and remote stands, for generated days."""

from collections.abc import Iterator
from itertools import count
from random import Random

import numpy as np

from dispatch.simulation.day import Corridor, Layout, Place
from dispatch.simulation.traffic import Zones

BUGGY, LIFT = "buggy", "lift"
# A buggy's time along a corridor, as a share of the walk.
BUGGY_PACE = 0.65
GATES_PER_LOUNGE, LOUNGE_SECONDS = 16, 15
GATES_PER_STAND, STAND_SECONDS = 35, (150, 240)


def with_rides(layout: Layout, seed: int) -> Layout:
    """Return the layout with whichever it lacks of lounges, driving times and remote stands."""
    random, gates = Random(f"layout {seed}"), Zones.of(layout).gates
    places, corridors = list(layout.places), list(layout.corridors)
    if not any(place.handover for place in places):
        centres = _centres(layout, gates, max(len(gates) // GATES_PER_LOUNGE, 1))
        for centre, code in zip(centres, _free_codes(layout, "L"), strict=False):
            places.append(Place(code=code, kind="lounge", handover=True))
            corridors.append(Corridor(origin=centre, destination=code, seconds=LOUNGE_SECONDS))
    if not any(corridor.drive for corridor in corridors if corridor.seconds is not None):
        corridors = [_driven(corridor) for corridor in corridors]
    if all(corridor.seconds is not None for corridor in corridors):
        bus_gate, codes = random.choice(gates), _free_codes(layout, "R")
        for _ in range(max(len(gates) // GATES_PER_STAND, 1)):
            code, drive = next(codes), {LIFT: random.randint(*STAND_SECONDS)}
            places.append(Place(code=code, kind="stand"))
            corridors.append(Corridor(origin=bus_gate, destination=code, seconds=None, drive=drive))
        places = [
            place.model_copy(update={"handover": True}) if place.code == bus_gate else place
            for place in places
        ]
    return Layout(places=tuple(places), corridors=tuple(corridors))


def _driven(corridor: Corridor) -> Corridor:
    if corridor.seconds is None:
        return corridor
    seconds = max(round(BUGGY_PACE * corridor.seconds), 1)
    return corridor.model_copy(update={"drive": {BUGGY: seconds}})


def _centres(layout: Layout, gates: list[str], wanted: int) -> list[str]:
    """Choose places one by one, each to shorten the walks between the gates and their nearest."""
    walks = layout.walks
    among = [walks.index[gate] for gate in gates]
    there_and_back = (walks.seconds[:, among] + walks.seconds_to[:, among]).astype(np.int64)
    nearest, centres = there_and_back.max(axis=0), []
    for _ in range(wanted):
        best = int(np.minimum(there_and_back, nearest).sum(axis=1).argmin())
        nearest = np.minimum(nearest, there_and_back[best])
        centres.append(walks.codes[best])
    return centres


def _free_codes(layout: Layout, prefix: str) -> Iterator[str]:
    codes = (f"{prefix}{number}" for number in count(1))
    return (code for code in codes if code not in layout.walks.index)
