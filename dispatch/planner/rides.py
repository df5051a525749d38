"""One update with shared rides: pool the passengers into trips, then solve each mode's flow.

Vehicles go first. A trip that they could make is optional in their flow, and is worth what its
passengers would cost on foot. Those whom no vehicle takes are pooled again, for the flow on foot.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Protocol

from airports.rules.transport import ON_FOOT, Mode
from airports.rules.walking import UNREACHABLE
from dispatch.planner.flow import Flow
from dispatch.planner.groups import Group, groups_of
from dispatch.planner.jobs import TripTerms, three_targets
from dispatch.planner.leg_ends import LegEnds
from dispatch.planner.legs import picked_up, rest_of, stops_of
from dispatch.planner.planned_trip import PlannedTrip
from dispatch.planner.pooling import Pooling
from dispatch.planner.prices import Prices
from dispatch.planner.profiles import Profile
from dispatch.planner.routes import Crew, routes_for
from dispatch.planner.snapshot import Escort, Job, Snapshot
from dispatch.planner.solution import Solution
from dispatch.planner.trip_costs import TripCosts
from dispatch.planner.trip_jobs import flow_job
from dispatch.rules.trips import Stop


class ModePlanner(Protocol):
    flow: Flow

    def solve(self, snapshot: Snapshot, terms: Mapping[int, TripTerms]) -> Solution: ...


class Rides:
    def __init__(
        self, snapshot: Snapshot, profile: Profile, planners: Mapping[str, ModePlanner]
    ) -> None:
        """Solve the modes in the order of `planners`, whose last is on foot."""
        assert snapshot.transport
        self.snapshot, self.transport, self._profile = snapshot, snapshot.transport, profile
        # By mode.
        self.solutions: dict[str, Solution] = {}
        # By mode and the id that stands for it in the flow: each trip that has not begun.
        self.trips: dict[tuple[str, int], PlannedTrip] = {}
        # The same keys, for the trips whose passengers could go another way.
        self.optional: set[tuple[str, int]] = set()
        # By escort.
        self.under_way: dict[int, PlannedTrip] = {}
        # By job: the trip of its next leg. A job that is far off and goes on foot has none.
        self.trip_of: dict[int, PlannedTrip] = {}

        escorts = defaultdict(list)
        for escort in snapshot.escorts:
            escorts[escort.mode].append(escort)
        modes = self.transport.modes
        self.routes = routes_for(
            self.transport, {Crew(e.mode, e.bound_to) for e in snapshot.escorts}
        )
        prices = {
            name: Prices(modes[name], escorts[name], planner.flow, snapshot, profile)
            for name, planner in planners.items()
        }
        self.costs = TripCosts(snapshot, self.transport, profile, self.routes, prices)
        soon, far_off = self._divide_jobs()
        self.far_off = {job.id for job in far_off}
        awaited = list(self._being_brought())
        left = filter(self._is_left_at_handover, [*snapshot.jobs, *awaited])
        ends = LegEnds(self.costs, snapshot.now, left, {e.id: e.mode for e in snapshot.escorts})
        self.pooling = Pooling(snapshot, self.costs, ends)

        groups = self._groups(soon, awaited)
        later_modes = [modes[name] for name in planners]
        for name, planner in planners.items():
            mode = later_modes.pop(0)
            lone = [] if mode.is_driven else far_off
            trips = self._solve(mode, planner, escorts[name], groups, lone, later_modes)
            taken = {group for trip in trips for group in trip.groups}
            onward = [job for trip in trips for job in self._rests(trip)] if later_modes else []
            groups = [group for group in groups if group not in taken]
            groups += self._groups([], onward)

    def _divide_jobs(self) -> tuple[list[Job], list[Job]]:
        """Return the jobs to pool, and those that can be planned on foot until they are nearer."""
        soon: list[Job] = []
        far_off: list[Job] = []
        last = self.snapshot.now + self._profile.pooling_seconds
        for job in self.snapshot.jobs:
            can_wait = job.ready > last and not job.pinned and job.id not in self.costs.held
            is_walked = can_wait and self.routes.can_go(ON_FOOT, job.origin, job.destination)
            (far_off if is_walked else soon).append(job)
        return soon, far_off

    def _is_left_at_handover(self, job: Job) -> bool:
        """A job that starts at a staffed place has its passenger waiting there."""
        place = self.transport.handovers.get(job.origin)
        return place is not None and (place.staffed or job.deliver_by is not None)

    def _being_brought(self) -> Iterator[Job]:
        """Yield the rest of each job that is on its way to a handover place."""
        for escort in self.snapshot.escorts:
            if escort.trip and escort.trip.aboard:
                set_downs = {stop.job: stop for stop in escort.trip.stops}
                for job in escort.trip.aboard:
                    yield from self._rest(job, set_downs[job.id])

    def _rests(self, trip: PlannedTrip) -> Iterator[Job]:
        for job in trip.jobs:
            pickup, set_down = trip.stops_of(job.id)
            yield from self._rest(picked_up(job, pickup.at, self.transport), set_down)

    def _rest(self, job: Job, set_down: Stop) -> Iterator[Job]:
        if set_down.place != job.destination:
            at = max(set_down.at, self.snapshot.now)
            yield rest_of(job, set_down.place, at, self.transport, self.snapshot.rules)

    def _groups(self, here: Sequence[Job], awaited: Sequence[Job]) -> list[Group]:
        # Both of a pair have the same passenger aboard.
        coming = {job.id: job for job in awaited}
        jobs = [*here, *coming.values()]
        return list(groups_of(jobs, coming, self.routes, self._can_stay_together))

    def _can_stay_together(self, group: Group) -> bool:
        """Several escorts at once can be long in coming, so a party that is late does not wait."""
        now, job = self.snapshot.now, group.jobs[0]
        way = self.transport.direct.between(job.origin, job.destination) + job.handling
        is_late = now > group.ready + three_targets(job.targets)[-1] or (
            job.due is not None and now + way > job.due - 2 * self.snapshot.rules.preboard_seconds
        )
        trips = self.pooling.staffed_trips(group, self.transport.modes.values())
        return any(len(trip.stops_by_escort) == 1 or not is_late for trip in trips)

    def _should_try(self, group: Group, mode: Mode, later_modes: Sequence[Mode]) -> bool:
        """A group that nobody can take is left to its last mode, whose flow gives the cause."""
        trip = self.pooling.lone_trip(group, mode)
        has_later = (self.pooling.lone_trip(group, later) for later in later_modes)
        return trip is not None and (trip.can_be_staffed or not any(has_later))

    def _solve(
        self,
        mode: Mode,
        planner: ModePlanner,
        escorts: Sequence[Escort],
        groups: Sequence[Group],
        lone: Sequence[Job],
        later_modes: Sequence[Mode],
    ) -> list[PlannedTrip]:
        """Plan one mode, and return the trips that it takes on, with the times of its flow."""
        groups = sorted(
            (group for group in groups if self._should_try(group, mode, later_modes)),
            key=lambda group: (not group.pinned, group.ready),
        )
        other_costs = dict(self._other_costs(groups, later_modes))
        begun = [trip for escort in escorts if (trip := self._trip_under_way(escort, mode))]
        trips = self.pooling.pool(mode, groups, begun, other_costs)

        jobs, terms, new = list(lone), {}, {}
        for trip in trips[len(begun) :]:
            costs = [other_costs.get(group) for group in trip.groups]
            total = None if None in costs else sum(filter(None, costs))
            job, its_terms = flow_job(trip, self.costs, total)
            if its_terms.worth is None or its_terms.worth > 0:
                jobs.append(job)
                terms[job.id], new[job.id] = its_terms, trip
        self.optional |= {(mode.name, id_) for id_ in new if terms[id_].worth is not None}
        under_way = {trip.escort.id: trip for trip in trips if trip.escort}
        ids = {job.id: id_ for id_, trip in new.items() for job in trip.jobs}
        view = replace(
            self.snapshot,
            walks=mode.ways,
            rules=replace(self.snapshot.rules, loaded_pace=mode.loaded_pace),
            escorts=[_as_in_flow(escort, under_way.get(escort.id), ids) for escort in escorts],
            jobs=jobs,
        )
        if mode.is_driven:
            # Vehicles do worse by standing by where passengers turn up, which is at the desks.
            view = replace(view, sightings=(), bookings=())
        solution = self.solutions[mode.name] = planner.solve(view, terms)

        taken = list(under_way.values())
        for id_, trip in new.items():
            pickup_at = solution[id_].pickup_at
            if pickup_at is not None or terms[id_].worth is None:
                taken.append(trip.starting_at(pickup_at or trip.first.at))
                self.trips[mode.name, id_] = taken[-1]
        self.under_way |= under_way
        for trip in taken:
            for group in trip.groups:
                self.trip_of |= {job.id: trip for job in group.jobs if job.id not in group.awaited}
        return taken

    def _other_costs(
        self, groups: Iterable[Group], modes: Sequence[Mode]
    ) -> Iterator[tuple[Group, float]]:
        """Yield each group that one of these modes could take, with the least that it costs."""
        for group in groups:
            holder = self.costs.held.get(group.jobs[0].id)
            held_mode = holder and holder.mode
            costs = [
                trip.cost - self._profile.redirection * (trip.mode.name == held_mode)
                for trip in self.pooling.staffed_trips(group, modes)
            ]
            if costs:
                yield group, min(costs)

    def _trip_under_way(self, escort: Escort, mode: Mode) -> PlannedTrip | None:
        """Return what can still be changed of an escort's trip, without its further pickups."""
        trip = escort.trip
        if not (trip and trip.aboard and trip.turning and trip.stops[trip.begun :]):
            return None
        aboard = {job.id: job for job in trip.aboard}
        stops = [
            self._within_reach(aboard[stop.job], stop, trip.turning.place, mode)
            for stop in trip.stops[trip.begun :]
            if stop.job in aboard
        ]
        if not stops:
            return PlannedTrip(mode, ((),), (), escort=escort)
        groups = (Group.of([job], self.routes) for job in trip.aboard)
        return self.costs.of(
            PlannedTrip(mode, (tuple(stops),), (), tuple(groups), escort, trip.turning)
        )

    def _within_reach(self, job: Job, set_down: Stop, here: int, mode: Mode) -> Stop:
        """Return the set-down or, if the mode can no longer get there, one at a handover place."""
        if mode.ways.between(here, set_down.place) < UNREACHABLE:
            return set_down
        direct = self.transport.direct.between
        legs = self.routes.next_legs(here, self.routes.traveller(job))
        ends = [
            (leg.legs_after, direct(here, leg.to) + direct(leg.to, job.destination), leg.to)
            for leg in legs
            if leg.mode == mode.name
        ]
        return stops_of(job, min(ends)[-1])[1] if ends else set_down


def _as_in_flow(escort: Escort, trip: PlannedTrip | None, ids: Mapping[int, int]) -> Escort:
    """Return the escort as the flow sees them: free after a trip under way, or sent to another."""
    in_hand = escort.trip
    if in_hand is None:
        return (
            escort if escort.job is None else escort._replace(job=ids.get(escort.job, escort.job))
        )
    if trip and in_hand.turning and trip.is_changed:
        end = trip.stops_by_escort[0][-1] if trip.stops_by_escort[0] else in_hand.turning
        return escort._replace(place=end.place, free_at=end.at)
    if escort.job is None:
        return escort
    sent_to = (ids[stop.job] for stop in in_hand.stops if stop.job in ids)
    return escort._replace(job=next(sent_to, escort.job))
