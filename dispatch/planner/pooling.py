"""Puts groups into trips: each joins the trip, or starts the one, that costs least."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from math import inf

from airports.rules.transport import Mode
from dispatch.planner.escorts import last_release
from dispatch.planner.groups import Group, shares_on_foot
from dispatch.planner.leg_ends import LegEnds
from dispatch.planner.planned_trip import PlannedTrip
from dispatch.planner.profiles import PINNED, SECOND
from dispatch.planner.routes import load_of
from dispatch.planner.snapshot import Escort, Snapshot
from dispatch.planner.staffing import is_qualified
from dispatch.planner.trip_costs import TripCosts


class Pooling:
    def __init__(self, snapshot: Snapshot, costs: TripCosts, ends: LegEnds) -> None:
        self._snapshot, self._costs, self._ends = snapshot, costs, ends
        self._profile = costs.profile
        self._lone: dict[tuple[Group, str, tuple[int, ...]], PlannedTrip | None] = {}

    def lone_trip(self, group: Group, mode: Mode) -> PlannedTrip | None:
        """Return the group's cheapest trip of its own in this mode, if it can make one."""
        key = group, mode.name, (ends := self._ends.of(group, mode))
        if key not in self._lone:
            trips = (self._costs.of(PlannedTrip.alone(mode, group, to)) for to in ends)
            self._lone[key] = min(
                trips, key=lambda trip: (not trip.can_be_staffed, trip.cost), default=None
            )
        return self._lone[key]

    def staffed_trips(self, group: Group, modes: Iterable[Mode]) -> Iterator[PlannedTrip]:
        """Yield the group's own trip in each of these modes in which someone could do it."""
        trips = (self.lone_trip(group, mode) for mode in modes)
        return (trip for trip in trips if trip and trip.can_be_staffed)

    def pool(
        self,
        mode: Mode,
        groups: Iterable[Group],
        under_way: Sequence[PlannedTrip],
        other_costs: Mapping[Group, float],
    ) -> list[PlannedTrip]:
        """Return this mode's trips. `other_costs` is what a group would cost in another mode."""
        trips = list(under_way)
        for group in groups:
            if (alone := self.lone_trip(group, mode)) is None:
                continue
            own_trip = alone.cost + (self._profile.vehicle_trip if mode.is_driven else 0)
            best, joins, least = alone, len(trips), min(own_trip, other_costs.get(group, inf))
            for at, joined in self._joinings(trips, group, alone):
                extra = joined.cost - trips[at].cost - self._worth_of_staying(trips[at], group)
                if extra < least and joined.held_up <= trips[at].held_up + alone.held_up:
                    best, joins, least = joined, at, extra
            trips[joins : joins + 1] = [best]
            self._ends.reserve(group, best.stops_of(group.jobs[0].id)[-1].place)
        return trips

    def _joinings(
        self, trips: Sequence[PlannedTrip], group: Group, alone: PlannedTrip
    ) -> Iterator[tuple[int, PlannedTrip]]:
        """Yield the position of each trip that the group may join, with what that would become."""
        mode, load = alone.mode, load_of(alone.mode, group.jobs)
        if not (mode.is_driven or all(map(shares_on_foot, group.jobs))):
            return
        ends = self._ends.of(group, mode)
        for at, trip in enumerate(trips):
            if not (load.fits(trip.free_capacity) and self._may_join(trip, group)):
                continue
            likely = {alone.last.place, *(stop.place for stop in trip.stops_by_escort[0])}
            for joined in (trip.joined_by(group, to) for to in ends if to in likely):
                if self._costs.routes.can_go(
                    mode.name, *(stop.place for stop in joined.stops_by_escort[0])
                ):
                    joined = self._costs.of(joined)
                    if self._can_do(trip.escort, joined) if trip.escort else joined.can_be_staffed:
                        yield at, joined

    def _may_join(self, trip: PlannedTrip, group: Group) -> bool:
        profile, between = self._profile, trip.mode.ways.between
        is_near = any(
            group.ready <= at + profile.readies_apart
            and between(place, group.origin) <= profile.pickups_apart
            for place, at, _ in trip.collects_at
        )
        if not (is_near or self._belongs_with(trip, group)):
            return False
        if escort := trip.escort:
            return escort.id in (group.pinned or {escort.id}) and not group.awaited
        pinned = trip.pinned | group.pinned
        return len(pinned) <= 1 and not any(pinned & p.forbidden for p in (*trip.groups, group))

    def _belongs_with(self, trip: PlannedTrip, group: Group) -> bool:
        """Say whether the group is pinned to the trip's escort, or has a member aboard."""
        if group.pinned and not group.pinned.isdisjoint(
            [trip.escort.id] if trip.escort else trip.pinned
        ):
            return True
        own = group.jobs[0].party
        return own is not None and any(each.jobs[0].party == own for each in trip.aboard)

    def _worth_of_staying(self, trip: PlannedTrip, group: Group) -> float:
        """Return what it is worth to keep a group in a trip that it has been given to."""
        if self._belongs_with(trip, group):
            return PINNED / SECOND
        held = self._costs.held
        holder = held.get(group.jobs[0].id)
        is_kept = holder and holder is (trip.escort or held.get(trip.first.job))
        return self._profile.redirection if is_kept else 0

    def _can_do(self, escort: Escort, trip: PlannedTrip) -> bool:
        """Say whether an escort who is under way may make this longer trip."""
        stops = trip.stops_by_escort[0]
        last_pickup = max(stop.at for stop in stops if stop.is_pickup)
        return escort.id in trip.groups[-1].pinned or (
            is_qualified(escort, trip, self._costs.transport)
            and (escort.shift_end is None or last_pickup <= escort.shift_end)
            and stops[-1].at <= last_release(escort, self._snapshot)
        )
