"""The ways of moving passengers through a layout: travel modes, handover places and zones.

Places are positions in `Walks.codes`, and times are whole seconds. No Django.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple, Self

from airports.rules.walking import Edge, Walks

# The name of the mode that needs no vehicle.
ON_FOOT = ""


class Mobility(StrEnum):
    """How a passenger travels, from the least help to the most."""

    WALKS = "walks"
    # Pushed on foot, but takes a seat in a vehicle.
    RIDES = "rides"
    CHAIR = "chair"


class Load(NamedTuple):
    """A number of people, of whom `chairs` are in a wheelchair."""

    people: int = 1
    chairs: int = 1

    @classmethod
    def total(cls, loads: Iterable["Load"]) -> Self:
        return cls(*map(sum, zip((0, 0), *loads, strict=True)))

    def fits(self, capacity: "Load") -> bool:
        return self.people <= capacity.people and self.chairs <= capacity.chairs


@dataclass(frozen=True, eq=False)
class Mode:
    """On foot, or one kind of vehicle."""

    name: str
    # The quickest ways with nobody aboard.
    ways: Walks
    capacity: Load = Load()  # noqa: RUF009
    # How many times longer a way takes with a passenger.
    loaded_pace: float = 1

    @property
    def is_driven(self) -> bool:
        return self.name != ON_FOOT

    def load_of(self, mobility: str, companions: int = 0) -> Load:
        """Return what a passenger takes up. Companions need a seat, but no escort's hand."""
        if self.is_driven:
            return Load(1 + companions, int(mobility == Mobility.CHAIR))
        return Load(1, int(mobility != Mobility.WALKS))


class HandoverPlace(NamedTuple):
    """A place at which a passenger may be left for the next escort."""

    # A staffed place attends its passengers, so they may wait there for long.
    staffed: bool = False
    capacity: int | None = None
    # The spans in which it is open. None is always.
    hours: tuple[tuple[int, int], ...] | None = None

    def open_until(self, time: int) -> float | None:
        """Return when it next closes, or None if it is closed at this time."""
        if self.hours is None:
            return float("inf")
        return max((end for start, end in self.hours if start <= time < end), default=None)


class Way(NamedTuple):
    """A corridor, with its seconds for each mode that may use it."""

    origin: int
    destination: int
    seconds: Mapping[str, int]
    one_way: bool = False


@dataclass(frozen=True, eq=False)
class Transport:
    modes: Mapping[str, Mode]
    handovers: Mapping[int, HandoverPlace]
    # By place, the zones whose escorts may work there. A place that is not listed is open to all.
    zones: Mapping[int, frozenset[str]]
    # A passenger's times with an escort of their own: pushed or, where nobody may walk, driven.
    direct: Walks

    @classmethod
    def of(
        cls,
        walks: Walks,
        ways: Sequence[Way],
        capacities: Mapping[str, Load],
        *,
        loaded_pace: float,
        handovers: Mapping[int, HandoverPlace],
        zones: Mapping[int, str],
    ) -> Self:
        """Build it for the modes in `capacities`. `walks` are the ways on foot, already found."""

        def quickest(timed: Iterable[tuple[Way, int]]) -> Walks:
            edges = (Edge(w.origin, w.destination, seconds, w.one_way) for w, seconds in timed)
            return Walks(walks.codes, edges)

        def direct_seconds(way: Way) -> int:
            walk = way.seconds.get(ON_FOOT)
            return min(way.seconds.values()) if walk is None else round(loaded_pace * walk)

        modes = {
            name: Mode(
                name, quickest((w, w.seconds[name]) for w in ways if name in w.seconds), capacity
            )
            for name, capacity in capacities.items()
            if name != ON_FOOT
        }
        modes[ON_FOOT] = Mode(ON_FOOT, walks, capacities.get(ON_FOOT, Load()), loaded_pace)
        direct = quickest((way, direct_seconds(way)) for way in ways if way.seconds)
        return cls(modes, handovers, _zones_by_place(zones, ways, handovers), direct)

    def admits(self, zones: frozenset[str], place: int) -> bool:
        """Say whether a place is in one of these zones. No zones means anywhere."""
        return not zones or place not in self.zones or not zones.isdisjoint(self.zones[place])


def _zones_by_place(
    zones: Mapping[int, str], ways: Sequence[Way], handovers: Mapping[int, HandoverPlace]
) -> dict[int, frozenset[str]]:
    """A handover place at a border is also in the zones of its neighbours."""
    found = {place: frozenset([zone]) for place, zone in zones.items()}
    for way in ways:
        for place, neighbour in ((way.origin, way.destination), (way.destination, way.origin)):
            if place in handovers and place in zones and neighbour in zones:
                found[place] |= {zones[neighbour]}
    return found
