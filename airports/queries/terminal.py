"""An airport's layout as it stands, with its walking times, cached for each layout version."""

from collections.abc import Iterable
from functools import cached_property, lru_cache

import numpy as np

from airports.models import Airport, Corridor, Place
from airports.rules.stands import Drive, drives_to_stands
from airports.rules.walking import Edge, Walks


class Terminal:
    """Places and walks. Shared between threads: treat it, and its places, as read-only."""

    def __init__(self, places: Iterable[Place], corridors: Iterable[Corridor]) -> None:
        # Retired places stay, so that an escort or a job that is still at one can be looked up.
        self.places = list(places)
        self.corridors = list(corridors)
        self.position = {place.pk: position for position, place in enumerate(self.places)}
        self.walks = Walks(
            [place.code for place in self.places],
            [self._edge(c, c.seconds) for c in self.corridors if c.usable],
        )

    def place(self, place_id: int) -> Place:
        return self.places[self.position[place_id]]

    def seconds(self, origin_id: int, destination_id: int) -> int:
        """Return the walk with an empty chair, or `walking.UNREACHABLE`."""
        return self.walks.between(self.position[origin_id], self.position[destination_id])

    def route(self, origin_id: int, destination_id: int) -> list[Place]:
        steps = self.walks.route(self.position[origin_id], self.position[destination_id])
        return [self.places[step] for step in steps]

    def of_kind(self, *kinds: str) -> list[Place]:
        """Return the places in use of the first of these kinds that the airport has."""
        for kind in kinds:
            if found := [p for p in self.places if p.kind == kind and not p.retired]:
                return found
        return []

    @cached_property
    def labels(self) -> dict[str, str]:
        """What people call each place, by its code."""
        return {place.code: place.label for place in self.places}

    @cached_property
    def central_gate(self) -> Place | None:
        """The gate nearest to all the others: the best stand-in for one that is not yet known."""
        gates = self.of_kind(Place.Kind.GATE, *Place.Kind)
        if not gates:
            return None
        positions = [self.position[gate.pk] for gate in gates]
        totals = self.walks.seconds[np.ix_(positions, positions)].sum(axis=1, dtype=np.int64)
        return gates[int(totals.argmin())]

    @cached_property
    def bus_gates(self) -> dict[int, Place]:
        """By the id of each stand that cannot be walked to: the nearest place to drive it from."""
        return {stand: self.places[drive.bus_gate] for stand, drive in self._drives.items()}

    def drive_seconds(self, place_id: int) -> int:
        """Return the drive between a stand and its bus gate, or 0 for any other place."""
        return drive.seconds if (drive := self._drives.get(place_id)) else 0

    @cached_property
    def _drives(self) -> dict[int, Drive]:
        # Closed corridors count, so that closing one does not change anyone's itinerary.
        paths = [self._edge(c, c.seconds) for c in self.corridors if c.is_step_free_walk]
        roads = [self._edge(c, min(c.drive.values())) for c in self.corridors if c.drive]
        kinds = [place.kind for place in self.places]
        drives = drives_to_stands(self.walks.codes, kinds, paths, roads)
        return {self.places[stand].pk: drive for stand, drive in drives.items()}

    def _edge(self, corridor: Corridor, seconds: int) -> Edge:
        origin, destination = corridor.origin_id, corridor.destination_id
        return Edge(self.position[origin], self.position[destination], seconds, corridor.one_way)

    @property
    def base(self) -> Place | None:
        """Where an escort is taken to start when the shift does not say."""
        return next(iter(self.of_kind(Place.Kind.DESK)), self.central_gate)


def terminal_of(airport: Airport) -> Terminal:
    """Return the layout of `airport.layout_version` or later."""
    return load_terminal(airport.pk, airport.layout_version)


@lru_cache(maxsize=32)
def load_terminal(airport_id: int, layout_version: int) -> Terminal:
    # An edit may land between these two reads. It raises the version, so the mix is short-lived.
    corridors = list(Corridor.objects.filter(airport=airport_id))
    places = list(Place.objects.filter(airport=airport_id))
    known = {place.pk for place in places}
    return Terminal(places, (c for c in corridors if {c.origin_id, c.destination_id} <= known))
