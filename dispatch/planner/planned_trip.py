"""A trip as the planner builds it, and the order of its stops."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby

from airports.rules.transport import Load, Mode
from dispatch.planner.groups import Group, passengers_by_escort, shares_on_foot
from dispatch.planner.legs import stops_of
from dispatch.planner.routes import load_of
from dispatch.planner.snapshot import Escort, Job
from dispatch.rules.trips import Stop, TripPosition, stop_times, timed


@dataclass(eq=False)
class PlannedTrip:
    mode: Mode
    # Each escort's stops. Only a pair or a party on foot has several escorts.
    stops_by_escort: tuple[tuple[Stop, ...], ...]
    # Those to be picked up.
    groups: tuple[Group, ...]
    # For a trip under way. Its stops are those after `turning`.
    aboard: tuple[Group, ...] = ()
    escort: Escort | None = None
    turning: TripPosition | None = None
    # `TripCosts.of` fills in the rest, and the times of the stops.
    cost: float = 0
    # The part of `cost` that is for getting an escort to the start.
    start_cost: float = 0
    held_up: int = 0
    # Enough escorts on duty could do it, if they were sent next.
    can_be_staffed: bool = True

    @classmethod
    def alone(cls, mode: Mode, group: Group, to: int) -> "PlannedTrip":
        teams = (_stops(jobs, group, to) for jobs in passengers_by_escort(mode, group.jobs))
        return cls(mode, tuple(teams), (group,))

    @property
    def jobs(self) -> list[Job]:
        return [job for group in self.groups for job in group.jobs]

    @property
    def first(self) -> Stop:
        return self.stops_by_escort[0][0]

    @property
    def last(self) -> Stop:
        return max((team[-1] for team in self.stops_by_escort), key=lambda stop: stop.at)

    @cached_property
    def pinned(self) -> frozenset[int]:
        return frozenset().union(*(group.pinned for group in self.groups))

    @cached_property
    def free_capacity(self) -> Load:
        """What it can still take."""
        mode, everyone = self.mode, (*self.groups, *self.aboard)
        jobs = [job for group in everyone for job in group.jobs]
        is_shared = mode.is_driven or all(map(shares_on_foot, jobs))
        if not (is_shared and len(self.stops_by_escort) == 1 and self.stops_by_escort[0]):
            return Load(0, 0)
        people, chairs = load_of(mode, jobs)
        return Load(mode.capacity.people - people, mode.capacity.chairs - chairs)

    @cached_property
    def collects_at(self) -> list[TripPosition]:
        """Where and when it is, until it has picked everyone up."""
        pickups = {stop.place: stop.at for stop in self.stops_by_escort[0] if stop.is_pickup}
        return [*filter(None, [self.turning]), *(TripPosition(*each) for each in pickups.items())]

    @property
    def is_changed(self) -> bool:
        """Whether a trip under way now has other stops than its escort was told."""
        told = self.escort and self.escort.trip
        assert told
        return list(map(_untimed, self.stops_by_escort[0])) != list(
            map(_untimed, told.stops[told.begun :])
        )

    def stops_of(self, job_id: int) -> list[Stop]:
        """Return the job's pickup, unless it is aboard, and its set-down."""
        return next(
            filter(None, ([s for s in team if s.job == job_id] for team in self.stops_by_escort))
        )

    def starting_at(self, at: int) -> "PlannedTrip":
        start = TripPosition(self.first.place, at)
        return replace(
            self,
            stops_by_escort=tuple(timed(self.mode, start, team) for team in self.stops_by_escort),
        )

    def joined_by(self, group: Group, to: int) -> "PlannedTrip":
        """Return the trip with a group's stops among its own, where least time is lost."""
        stops, added, count = (
            self.stops_by_escort[0],
            _stops(group.jobs, group, to),
            len(group.jobs),
        )

        def seconds_lost(order: tuple[Stop, ...]) -> int:
            start = self.turning or TripPosition(order[0].place, max(order[0].ready, stops[0].at))
            times = stop_times(self.mode, start, order)
            return sum(times) + times[-1]

        # Stops at one place stay together, and the trip is not empty before its end.
        turns = [at for at in range(1, len(stops)) if _place(stops[at - 1]) != _place(stops[at])]
        orders = (
            (*stops[:on], *added[:count], *stops[on:off], *added[count:], *stops[off:])
            for on in (0, *turns)
            for off in (*([0] if self.turning else []), *turns, len(stops))
            if on <= off
        )
        teams = (_quickest_first(min(orders, key=seconds_lost)),)
        groups = (*self.groups, group)
        return PlannedTrip(self.mode, teams, groups, self.aboard, self.escort, self.turning)


def _stops(jobs: Sequence[Job], group: Group, to: int) -> tuple[Stop, ...]:
    """Return the pickups of some of a group, and then their set-downs."""
    pickups, set_downs = zip(*(stops_of(job, to) for job in jobs), strict=True)
    if len(group.jobs) == 1:
        return (*pickups, *set_downs)
    return _quickest_first([*(stop._replace(ready=group.ready) for stop in pickups), *set_downs])


def _quickest_first(stops: Sequence[Stop]) -> tuple[Stop, ...]:
    """Order the stops at each place, so that nobody waits for another's longer handling."""
    runs = (run for _, run in groupby(stops, key=_place))
    return tuple(stop for run in runs for stop in sorted(run, key=lambda s: (s.handling, s.ready)))


def _place(stop: Stop) -> tuple[int, bool]:
    return stop.place, stop.is_pickup


def _untimed(stop: Stop) -> Stop:
    return stop._replace(at=0)
