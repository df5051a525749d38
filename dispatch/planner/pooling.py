"""Puts parties into trips: each joins the trip, or starts the one, that costs least."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from math import inf

from airports.rules.transport import Mode
from dispatch.planner.escorts import last_release
from dispatch.planner.leg_ends import LegEnds
from dispatch.planner.parties import Party, shares_on_foot
from dispatch.planner.planned_trip import PlannedTrip
from dispatch.planner.profiles import PINNED, SECOND
from dispatch.planner.routes import load_of
from dispatch.planner.snapshot import Escort, Snapshot
from dispatch.planner.trip_costs import TripCosts


class Pooling:
    def __init__(self, snapshot: Snapshot, costs: TripCosts, ends: LegEnds) -> None:
        self._snapshot, self._costs, self._ends = snapshot, costs, ends
        self._profile = costs.profile
        self._lone: dict[tuple[Party, str, tuple[int, ...]], PlannedTrip | None] = {}

    def lone_trip(self, party: Party, mode: Mode) -> PlannedTrip | None:
        """Return the party's cheapest trip of its own in this mode, if it can make one."""
        key = party, mode.name, (ends := self._ends.of(party, mode))
        if key not in self._lone:
            trips = (self._costs.of(PlannedTrip.alone(mode, party, to)) for to in ends)
            self._lone[key] = min(trips, key=lambda trip: trip.cost, default=None)
        return self._lone[key]

    def pool(
        self,
        mode: Mode,
        parties: Iterable[Party],
        under_way: Sequence[PlannedTrip],
        otherwise: Mapping[Party, float],
    ) -> list[PlannedTrip]:
        """Return this mode's trips. `otherwise` is what a party would cost in another mode."""
        trips = list(under_way)
        for party in parties:
            if (alone := self.lone_trip(party, mode)) is None:
                continue
            own_trip = alone.cost + (self._profile.vehicle_trip if mode.is_driven else 0)
            best, joins, least = alone, len(trips), min(own_trip, otherwise.get(party, inf))
            for at, joined in self._joinings(trips, party, alone):
                extra = joined.cost - trips[at].cost - self._attachment(trips[at], party)
                if extra < least and joined.held_up <= trips[at].held_up + alone.held_up:
                    best, joins, least = joined, at, extra
            trips[joins : joins + 1] = [best]
            self._ends.reserve(party, best.stops_of(party.jobs[0].id)[-1].place)
        return trips

    def _joinings(
        self, trips: Sequence[PlannedTrip], party: Party, alone: PlannedTrip
    ) -> Iterator[tuple[int, PlannedTrip]]:
        """Yield the position of each trip that the party may join, with what that would become."""
        mode, load = alone.mode, load_of(alone.mode, party.jobs)
        if not (mode.is_driven or all(map(shares_on_foot, party.jobs))):
            return
        ends = self._ends.of(party, mode)
        for at, trip in enumerate(trips):
            if not (load.fits(trip.room) and self._may_join(trip, party)):
                continue
            likely = {alone.last.place, *(stop.place for stop in trip.teams[0])}
            for joined in (trip.joined_by(party, to) for to in ends if to in likely):
                if self._costs.routes.can_go(mode.name, *(stop.place for stop in joined.teams[0])):
                    joined = self._costs.of(joined)
                    if trip.escort is None or self._can_do(trip.escort, joined):
                        yield at, joined

    def _may_join(self, trip: PlannedTrip, party: Party) -> bool:
        profile, between = self._profile, trip.mode.ways.between
        is_near = any(
            party.ready <= at + profile.readies_apart
            and between(place, party.origin) <= profile.pickups_apart
            for place, at, _ in trip.collects_at
        )
        if not (is_near or self._belongs_with(trip, party)):
            return False
        if escort := trip.escort:
            is_skilled = trip.mode.is_driven or all(j.skills <= escort.skills for j in party.jobs)
            is_theirs = escort.id in (party.pinned or {escort.id}) - party.forbidden
            return is_skilled and is_theirs and not party.is_awaited
        pinned = trip.pinned | party.pinned
        return len(pinned) <= 1 and not any(pinned & p.forbidden for p in (*trip.parties, party))

    def _belongs_with(self, trip: PlannedTrip, party: Party) -> bool:
        """Say whether the party is pinned to the trip's escort, or has a member aboard."""
        if party.pinned and not party.pinned.isdisjoint(
            [trip.escort.id] if trip.escort else trip.pinned
        ):
            return True
        own = party.jobs[0].party
        return own is not None and any(each.jobs[0].party == own for each in trip.aboard)

    def _attachment(self, trip: PlannedTrip, party: Party) -> float:
        """Return what it is worth to keep a party in a trip that it has been given to."""
        if self._belongs_with(trip, party):
            return PINNED / SECOND
        held = self._costs.held
        holder = held.get(party.jobs[0].id)
        is_kept = holder and holder is (trip.escort or held.get(trip.first.job))
        return self._profile.redirection if is_kept else 0

    def _can_do(self, escort: Escort, trip: PlannedTrip) -> bool:
        """Say whether an escort's zones, shift and next break allow a longer trip."""
        stops, admits = trip.teams[0], self._costs.transport.admits
        last_pickup = max(stop.at for stop in stops if stop.is_pickup)
        return escort.id in trip.parties[-1].pinned or (
            all(admits(escort.bound_to, stop.place) for stop in stops)
            and (escort.shift_end is None or last_pickup <= escort.shift_end)
            and stops[-1].at <= last_release(escort, self._snapshot)
        )
