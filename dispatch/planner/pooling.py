"""Puts parties into trips: each joins the trip, or starts the one, that costs least."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from math import inf

from airports.rules.transport import Mode
from airports.rules.walking import UNREACHABLE
from dispatch.planner.escorts import last_release
from dispatch.planner.leg_ends import LegEnds
from dispatch.planner.legs import stops_of
from dispatch.planner.parties import Party, shares_on_foot, teams_for
from dispatch.planner.routes import load_of
from dispatch.planner.snapshot import Escort, Job, Snapshot
from dispatch.planner.trip_costs import TripCosts
from dispatch.rules.trips import Stop, TripPosition, stop_times, timed


@dataclass(frozen=True, eq=False, slots=True)
class PlannedTrip:
    mode: Mode
    # Each escort's stops, with their times. Only a pair or a party on foot has several escorts.
    teams: tuple[tuple[Stop, ...], ...]
    # Those to be picked up, and those who are aboard.
    parties: tuple[Party, ...]
    aboard: tuple[Party, ...] = ()
    # The escort, if the trip is under way.
    escort: Escort | None = None
    cost: float = 0
    # The part of `cost` that is for getting an escort to its start.
    start_cost: float = 0
    held_up: int = 0

    @property
    def jobs(self) -> list[Job]:
        return [job for party in self.parties for job in party.jobs]

    @property
    def first(self) -> Stop:
        return self.teams[0][0]

    @property
    def last(self) -> Stop:
        return max((team[-1] for team in self.teams), key=lambda stop: stop.at)

    @property
    def pinned(self) -> frozenset[int]:
        return frozenset().union(*(party.pinned for party in self.parties))

    @property
    def is_changed(self) -> bool:
        """Whether a trip under way now has other stops than its escort was told."""
        told = self.escort and self.escort.trip
        assert told
        return [s[:-1] for s in self.teams[0]] != [s[:-1] for s in told.stops[told.begun :]]

    def starting_at(self, at: int) -> "PlannedTrip":
        start = TripPosition(self.first.place, at)
        return replace(self, teams=tuple(timed(self.mode, start, team) for team in self.teams))

    def stops_of(self, job_id: int) -> list[Stop]:
        """Return the job's pickup, unless it is aboard, and its set-down."""
        return next(filter(None, ([s for s in team if s.job == job_id] for team in self.teams)))


class Pooling:
    def __init__(
        self, snapshot: Snapshot, costs: TripCosts, ends: LegEnds, held: Mapping[int, Escort]
    ) -> None:
        """`held` has, by job, the escort who has been given it."""
        self._snapshot, self._costs, self._ends, self._held = snapshot, costs, ends, held
        self._profile = costs.profile
        self._lone: dict[tuple[Party, str, tuple[int, ...]], PlannedTrip | None] = {}

    def lone_trip(self, party: Party, mode: Mode) -> PlannedTrip | None:
        """Return the party's cheapest trip of its own in this mode, if it can make one."""
        key = party, mode.name, (ends := self._ends.of(party, mode))
        if key not in self._lone:
            teams = teams_for(mode, party.jobs)
            trips = (
                self.costed(PlannedTrip(mode, tuple(_stops(t, party, to) for t in teams), (party,)))
                for to in ends
            )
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
        roomy = [at for at, trip in enumerate(trips) if self._has_room(trip)]
        for party in parties:
            if (best := self.lone_trip(party, mode)) is None:
                continue
            joins, least = None, min(best.cost, otherwise.get(party, inf))
            if mode.is_driven:
                least = min(best.cost + self._profile.vehicle_trip, otherwise.get(party, inf))
            for at in roomy:
                for joined in self._joined(trips[at], party):
                    extra = joined.cost - trips[at].cost - self._attachment(trips[at], party)
                    if extra < least and joined.held_up <= trips[at].held_up + self._late(
                        party, mode
                    ):
                        joins, best, least = at, joined, extra
            if joins is None:
                roomy += [len(trips)] if self._has_room(best) else []
                trips.append(best)
            else:
                trips[joins] = best
            self._ends.reserve(party, best.stops_of(party.jobs[0].id)[-1].place)
        return trips

    def costed(self, trip: PlannedTrip) -> PlannedTrip:
        """Return the trip with its times and its cost, from the cheapest start."""
        costs, mode, first = self._costs, trip.mode, trip.first
        if trip.escort and trip.escort.trip and trip.escort.trip.turning:
            start, start_cost = trip.escort.trip.turning, 0.0
        else:
            start = TripPosition(first.place, first.ready)
            seconds = stop_times(mode, start, trip.teams[0])[-1] - first.ready
            # What a vehicle would do instead is for its flow to weigh.
            quote = costs.prices[mode.name].quote(*start[:2], seconds, priced=not mode.is_driven)
            start, start_cost = start._replace(at=quote.pickup_at), quote.cost * len(trip.teams)
        teams = tuple(timed(mode, start, team) for team in trip.teams)
        cost = start_cost + sum(costs.work(mode, team[-1].at - start.at) for team in teams)
        pickups = {stop.job: stop.at for team in teams for stop in team if stop.is_pickup}
        set_downs = {stop.job: stop for team in teams for stop in team if not stop.is_pickup}
        held_up = 0
        for party in (*trip.parties, *trip.aboard):
            for job in party.jobs:
                if (stop := set_downs.get(job.id)) is None:
                    continue  # Their set-down has begun.
                pickup_at = pickups.get(job.id, start.at)
                ending = costs.ending(job, party.traveller, pickup_at, stop.place, stop.at)
                cost += ending.cost + self._change_of_end(job, stop.place)
                cost += costs.waiting(job, pickup_at) if job.id in pickups else 0
                held_up += ending.is_held_up
        return PlannedTrip(
            mode, teams, trip.parties, trip.aboard, trip.escort, cost, start_cost, held_up
        )

    def _late(self, party: Party, mode: Mode) -> int:
        lone = self.lone_trip(party, mode)
        return lone.held_up if lone else 0

    def _change_of_end(self, job: Job, to: int) -> float:
        escort = self._held.get(job.id)
        if escort and escort.trip:
            told = (stop.place for stop in escort.trip.stops if stop.job == job.id)
            return 0 if to in told else self._profile.handover
        return 0

    def _attachment(self, trip: PlannedTrip, party: Party) -> float:
        """Return what it is worth to keep a party with those it has been promised or pinned to."""
        escorts = {trip.escort.id} if trip.escort else trip.pinned
        aboard = {job.party for each in trip.aboard for job in each.jobs} - {None}
        if party.pinned & escorts or party.jobs[0].party in aboard:
            return UNREACHABLE
        holder = self._held.get(party.jobs[0].id)
        if holder and (holder is trip.escort or holder is self._held.get(trip.first.job)):
            return self._profile.redirection
        return 0

    def _has_room(self, trip: PlannedTrip) -> bool:
        jobs = [job for party in (*trip.parties, *trip.aboard) for job in party.jobs]
        is_shared = trip.mode.is_driven or all(map(shares_on_foot, jobs))
        is_open = is_shared and len(trip.teams) == 1 and bool(trip.teams[0])
        return is_open and load_of(trip.mode, jobs).people < trip.mode.capacity.people

    def _joined(self, trip: PlannedTrip, party: Party) -> Iterator[PlannedTrip]:
        """Yield the trip with this party in it, for each end that its leg may have."""
        if not self._may_join(trip, party):
            return
        for to in self._ends.of(party, trip.mode):
            stops = _inserted(trip, _stops(party.jobs, party, to))
            if self._costs.routes.can_go(trip.mode.name, *(stop.place for stop in stops)):
                joined = self.costed(replace(trip, teams=(stops,), parties=(*trip.parties, party)))
                if trip.escort is None or self._can_do(trip.escort, joined):
                    yield joined

    def _may_join(self, trip: PlannedTrip, party: Party) -> bool:
        mode, profile, stops = trip.mode, self._profile, trip.teams[0]
        if self._attachment(trip, party) < UNREACHABLE:
            if (
                not stops[0].at - profile.readies_apart
                <= max(party.ready, stops[0].at)
                <= stops[-1].at
            ):
                return False
            places = [stop.place for stop in stops if stop.is_pickup or stop is stops[0]]
            if trip.escort and trip.escort.trip and trip.escort.trip.turning:
                places.append(trip.escort.trip.turning.place)
            nearest = min(mode.ways.between(place, party.origin) for place in places)
            if nearest > profile.pickups_apart:
                return False
        jobs = [job for each in (*trip.parties, *trip.aboard, party) for job in each.jobs]
        if not load_of(mode, jobs).fits(mode.capacity):
            return False
        if not (mode.is_driven or all(map(shares_on_foot, party.jobs))):
            return False
        if trip.escort:
            escort = trip.escort
            is_skilled = mode.is_driven or all(job.skills <= escort.skills for job in party.jobs)
            is_theirs = escort.id in party.pinned or not party.pinned
            return (
                is_skilled
                and is_theirs
                and escort.id not in party.forbidden
                and not party.is_awaited
            )
        everyone = (*trip.parties, party)
        pinned = trip.pinned | party.pinned
        is_forbidden = any(pinned & each.forbidden for each in everyone)
        return len(pinned) <= 1 and not is_forbidden

    def _can_do(self, escort: Escort, trip: PlannedTrip) -> bool:
        """Say whether an escort's zones, shift and next break allow a longer trip."""
        stops, admits = trip.teams[0], self._costs.transport.admits
        if escort.id in trip.parties[-1].pinned:
            return True
        last_pickup = max(stop.at for stop in stops if stop.is_pickup)
        return (
            all(admits(escort.bound_to, stop.place) for stop in stops)
            and (escort.shift_end is None or last_pickup <= escort.shift_end)
            and stops[-1].at <= last_release(escort, self._snapshot)
        )


def _stops(jobs: Sequence[Job], party: Party, to: int) -> tuple[Stop, ...]:
    """Return the pickups of some of a party, and then their set-downs."""
    pickups, set_downs = zip(
        *(stops_of(job._replace(ready=party.ready), to) for job in jobs), strict=True
    )
    return (*pickups, *sorted(set_downs, key=lambda stop: stop.handling))


def _inserted(trip: PlannedTrip, added: Sequence[Stop]) -> tuple[Stop, ...]:
    """Return the trip's stops with a party's among them, where the passengers lose least time."""
    stops, count = trip.teams[0], len(added) // 2
    pickups, set_downs = added[:count], added[count:]
    turning = trip.escort and trip.escort.trip and trip.escort.trip.turning

    def seconds_lost(order: tuple[Stop, ...]) -> int:
        start = turning or TripPosition(order[0].place, max(order[0].ready, stops[0].at))
        times = stop_times(trip.mode, start, order)
        return sum(times) + times[-1]

    # Stops at one place stay together, and the trip is not empty before its end.
    turns = [at for at in range(1, len(stops)) if stops[at - 1][1:3] != stops[at][1:3]]
    orders = (
        (*stops[:on], *pickups, *stops[on:off], *set_downs, *stops[off:])
        for on in (0, *turns)
        for off in (*([] if on or not turning else [0]), *turns, len(stops))
        if on <= off
    )
    return _quickest_set_downs_first(min(orders, key=seconds_lost))


def _quickest_set_downs_first(stops: Sequence[Stop]) -> tuple[Stop, ...]:
    runs = groupby(stops, key=lambda stop: (stop.place, stop.is_pickup))
    return tuple(
        stop for _, run in runs for stop in sorted(run, key=lambda s: (s.handling, s.ready))
    )
