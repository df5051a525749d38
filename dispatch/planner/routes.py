"""Which legs can take a passenger to their destination, given the modes and zones on duty."""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

from airports.rules.transport import ON_FOOT, Load, Mode, Transport
from airports.rules.walking import UNREACHABLE, Walks
from dispatch.planner.snapshot import Job

# As from one remote stand to another, across a border.
MOST_LEGS = 4


class Crew(NamedTuple):
    """The escorts of one mode who are bound to the same zones, or to none."""

    mode: str
    bound_to: frozenset[str] = frozenset()


class Traveller(NamedTuple):
    """All that a route depends on, apart from its start."""

    destination: int
    # The modes that have room for them.
    modes: frozenset[str]
    # They are attended at the gate, so their last leg is on foot.
    stay: bool = False


class NextLeg(NamedTuple):
    mode: str
    to: int
    # The fewest legs that must follow it.
    legs_after: int


class Routes:
    def __init__(self, transport: Transport, crews: frozenset[Crew]) -> None:
        self.transport, self._crews = transport, sorted(crews, key=lambda crew: crew.mode)
        self._handovers = sorted(transport.handovers)
        self._next_legs: dict[tuple[int, Traveller], list[NextLeg]] = {}
        self._legs_from: dict[Traveller, dict[int, int]] = {}

    def traveller(self, *party: Job) -> Traveller:
        """A party must fit in one vehicle. On foot it gets as many escorts as it needs."""
        modes = (
            mode.name
            for mode in self.transport.modes.values()
            if not mode.is_driven or load_of(mode, party).fits(mode.capacity)
        )
        return Traveller(party[0].destination, frozenset(modes), any(map(is_attended, party)))

    def can_go(self, mode: str, *places: int) -> bool:
        """Say whether some escort of this mode may visit these places, in this order."""
        admits, between = self.transport.admits, self.transport.modes[mode].ways.between
        return all(way < UNREACHABLE for way in map(between, places, places[1:])) and any(
            crew.mode == mode and all(admits(crew.bound_to, place) for place in places)
            for crew in self._crews
        )

    def next_legs(self, origin: int, traveller: Traveller) -> list[NextLeg]:
        """Return every leg from `origin` that leads on. There is none if no route is open."""
        if (found := self._next_legs.get((origin, traveller))) is None:
            legs_from = self._fewest_legs(traveller)
            found = self._next_legs[origin, traveller] = [
                NextLeg(mode, to, legs_after)
                for to, legs_after in legs_from.items()
                if to != origin or to == traveller.destination
                for mode in self._modes_between(origin, to, traveller)
            ]
        return found

    def _fewest_legs(self, traveller: Traveller) -> dict[int, int]:
        """Return the fewest legs to the destination, from itself and from each handover place."""
        if (found := self._legs_from.get(traveller)) is None:
            found = self._legs_from[traveller] = {traveller.destination: 0}
            for legs in range(1, MOST_LEGS):
                found |= {
                    place: legs
                    for place in self._handovers
                    if place not in found
                    and any(True for to in found for _ in self._modes_between(place, to, traveller))
                }
        return found

    def _modes_between(self, origin: int, to: int, traveller: Traveller) -> Iterator[str]:
        on_foot_only = traveller.stay and to == traveller.destination
        for mode in sorted(traveller.modes & {ON_FOOT} if on_foot_only else traveller.modes):
            if self.can_go(mode, origin, to):
                yield mode


def routes_for(transport: Transport, crews: Iterable[Crew]) -> Routes:
    """Return the routes, with what earlier calls found for the same layout and crews."""
    known = _routes_by_crews(transport.direct)
    crews = frozenset(crew for crew in crews if crew.mode in transport.modes)
    if (routes := known.get(crews)) is None:
        routes = known[crews] = Routes(transport, crews)
    return routes


def is_attended(job: Job) -> bool:
    return job.stay and job.due is not None


def load_of(mode: Mode, jobs: Iterable[Job]) -> Load:
    return Load.total(mode.load_of(job.mobility, job.companions) for job in jobs)


# A transport's hours are replaced at each update, but its `direct` stays the same object.
@lru_cache(maxsize=32)
def _routes_by_crews(direct: Walks) -> dict[frozenset[Crew], Routes]:
    return {}
