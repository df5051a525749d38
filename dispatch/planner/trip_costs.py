"""What a trip costs, with the rest of its passengers' ways. Costs are in seconds of waiting."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from airports.rules.transport import ON_FOOT, Mode, Transport
from dispatch.planner.jobs import three_targets
from dispatch.planner.kernel import felt_wait, lateness
from dispatch.planner.legs import stops_of
from dispatch.planner.planned_trip import PlannedTrip
from dispatch.planner.prices import Prices
from dispatch.planner.profiles import MISSED, PRIORITY_FACTORS, SECOND, Profile
from dispatch.planner.routes import Routes, Traveller, is_attended
from dispatch.planner.snapshot import Escort, Job, Snapshot
from dispatch.planner.staffing import can_staff
from dispatch.rules import handovers
from dispatch.rules.trips import TripPosition, stop_times, timed

# Set-downs at times that are alike to within this share the estimate of what follows.
_TIME_STEP = 120
# Each second by which a passenger is held up, on top of `Profile.last_step`.
_HELD_UP_SLOPE = 3
# Escorts' time counts in full once this share of them is busy, and never for less than the least.
_FULLY_BUSY, _LEAST_SCARCITY = 0.6, 0.25


class LaterLegs(NamedTuple):
    """The legs that follow a set-down."""

    cost: float = 0
    # Until the delivery, and the part of that which is not waiting.
    seconds: int = 0
    moving: int = 0


class Ending(NamedTuple):
    """How a passenger's way is expected to end."""

    cost: float
    delivery_at: int
    is_held_up: bool


class TripCosts:
    def __init__(
        self,
        snapshot: Snapshot,
        transport: Transport,
        profile: Profile,
        routes: Routes,
        prices: Mapping[str, Prices],
    ) -> None:
        self.transport, self.rules, self.profile = transport, snapshot.rules, profile
        self.routes, self.prices, self._weights = routes, prices, profile.weights
        # By job, the escort who has been sent to pick it up.
        self.held = {
            stop.job: escort
            for escort in snapshot.escorts
            if escort.trip
            for stop in escort.trip.stops
            if stop.is_pickup
        }
        self._now = snapshot.now
        self._walker_time = profile.walker_time * _scarcity(prices[ON_FOOT].escorts, snapshot.now)
        self._rests: dict[tuple[Traveller, int, int, int, int], LaterLegs] = {}

    def of(self, trip: PlannedTrip) -> PlannedTrip:
        """Return the trip with its times and its cost, from the cheapest start."""
        mode, start, start_cost = trip.mode, trip.turning, 0.0
        if start is None:
            place, ready = trip.first.place, trip.first.ready
            seconds = (
                stop_times(mode, TripPosition(place, ready), trip.stops_by_escort[0])[-1] - ready
            )
            # What a vehicle would do instead is for its flow to weigh.
            quote = self.prices[mode.name].quote(place, ready, seconds, priced=not mode.is_driven)
            start, start_cost = (
                TripPosition(place, quote.pickup_at),
                quote.cost * len(trip.stops_by_escort),
            )
        teams = tuple(timed(mode, start, team) for team in trip.stops_by_escort)
        cost = start_cost + sum(self.work(mode, team[-1].at - start.at) for team in teams)
        pickups = {stop.job: stop.at for team in teams for stop in team if stop.is_pickup}
        set_downs = {stop.job: stop for team in teams for stop in team if not stop.is_pickup}
        held_up = 0
        for group in (*trip.groups, *trip.aboard):
            # A passenger whose set-down has begun has no stop here.
            for job in (job for job in group.jobs if job.id in set_downs):
                pickup_at, stop = pickups.get(job.id, start.at), set_downs[job.id]
                ending = self.ending(job, group.traveller, pickup_at, stop.place, stop.at)
                cost, held_up = cost + ending.cost, held_up + ending.is_held_up
                if job.id in pickups:
                    cost += self.waiting(job, pickup_at) + self._change_of_end(job, stop.place)
        begun = trip.aboard, trip.escort, trip.turning
        costed = PlannedTrip(mode, teams, trip.groups, *begun, cost, start_cost, held_up)
        if trip.escort is None:
            escorts = self.prices[mode.name].escorts
            costed.can_be_staffed = can_staff(costed, escorts, self.transport, self.rules)
        return costed

    def weight(self, job: Job) -> float:
        """Return how many ordinary waits a second of this job's wait counts as."""
        factor = float(PRIORITY_FACTORS.take(job.priority, mode="clip")) if job.priority else 1
        if job.deliver_by is None:
            return factor
        way = self.transport.direct.between(job.origin, job.destination) + job.handling
        is_urgent = job.deliver_by - way - self._now < self.profile.urgent_slack
        return factor * (self.profile.urgent_wait if is_urgent else self.profile.later_wait)

    def waiting(self, job: Job, pickup_at: int) -> float:
        wait = pickup_at - job.ready
        if wait > 0 and job.deliver_by is None:
            return self.weight(job) * self.felt_wait(wait, three_targets(job.targets))
        return self.weight(job) * wait

    def felt_wait(self, wait: int, targets: Sequence[int]) -> float:
        first, second, last = targets
        return felt_wait(wait, first, second, last, self._weights)

    def work(self, mode: Mode, seconds: float) -> float:
        """Return the cost of keeping an escort from the jobs that are not yet known."""
        return seconds * (self.profile.vehicle_time if mode.is_driven else self._walker_time)

    def ending(self, job: Job, traveller: Traveller, pickup_at: int, to: int, at: int) -> Ending:
        """Return what follows from a leg that sets the passenger down at `to`, at this time."""
        profile, margin = self.profile, self.profile.delay_margin
        deliver_by = job.deliver_by or handovers.latest_delivery(
            self.transport, job.origin, job.destination, job.handling, pickup_at
        )
        cost, delivery_at = profile.journey * (at - pickup_at), at
        if to != job.destination:
            fetch = self.fetch_time(job, to, at)
            rest = self.rest(job, traveller, to, fetch or at)
            cost, delivery_at = cost + rest.cost, (fetch or at) + rest.seconds
            margin += profile.handover_margin
            deliver_by = deliver_by if fetch is None else delivery_at + margin
        if (excess := delivery_at + margin - deliver_by) > 0:
            cost += profile.last_step + _HELD_UP_SLOPE * excess
        if job.due is not None:
            cost += self.lateness(delivery_at - job.due)
            if job.stay:
                cost += profile.walker_time * job.escorts * max(job.due - delivery_at, 0)
        return Ending(cost, delivery_at, excess > 0)

    def lateness(self, after_due: int) -> float:
        preboard = self.rules.preboard_seconds
        if after_due <= -preboard:
            return 0
        return lateness(after_due, preboard, float(MISSED), self._weights) / SECOND

    def fetch_time(self, job: Job, place: int, at: int) -> int | None:
        return handovers.fetch_time(
            self.transport,
            self.rules,
            place,
            job.destination,
            arrived=at,
            due=job.due,
            stay=is_attended(job),
        )

    def rest(self, job: Job, traveller: Traveller, place: int, at: int) -> LaterLegs:
        """Return the cheapest of the ways on from a handover place that have the fewest legs."""
        if place == job.destination:
            return LaterLegs()
        _, handling = handovers.split_handling(job.handling, is_first=job.handling_first)
        key = traveller, place, at // _TIME_STEP, handling, job.escorts
        if (rest := self._rests.get(key)) is None:
            onward = job._replace(origin=place, ready=at, handling=handling, handling_first=False)
            legs = self.routes.next_legs(place, traveller)
            fewest = min((leg.legs_after for leg in legs), default=0)
            rest = self._rests[key] = min(
                (
                    self._by_way_of(onward, traveller, self.transport.modes[leg.mode], leg.to)
                    for leg in legs
                    if leg.legs_after == fewest
                ),
                default=LaterLegs(),
            )
        return rest

    def _change_of_end(self, job: Job, to: int) -> float:
        """Return the cost of telling the job's escort that its leg now ends somewhere else."""
        escort = self.held.get(job.id)
        told = (
            [s.place for s in escort.trip.stops if s.job == job.id]
            if escort and escort.trip
            else []
        )
        return self.profile.handover if told and to not in told else 0

    def _by_way_of(self, job: Job, traveller: Traveller, mode: Mode, to: int) -> LaterLegs:
        profile, escorts = self.profile, job.escorts if mode.name == ON_FOOT else 1
        start = TripPosition(job.origin, job.ready)
        seconds = stop_times(mode, start, stops_of(job, to))[-1] - job.ready
        quote = self.prices[mode.name].quote(job.origin, job.ready, seconds)
        wait = quote.pickup_at - job.ready
        then = self.rest(job, traveller, to, quote.pickup_at + seconds)
        cost = (
            profile.handover
            + profile.later_wait * wait
            + profile.journey * seconds
            + escorts * (quote.cost + self.work(mode, seconds))
        )
        return LaterLegs(cost + then.cost, wait + seconds + then.seconds, seconds + then.moving)


def _scarcity(escorts: Sequence[Escort], now: int) -> float:
    """Return how much of its usual cost these escorts' time has, so that none idles needlessly."""
    idle = sum(escort.free_at <= now and escort.trip is None for escort in escorts)
    busy = sum(escort.trip is not None for escort in escorts)
    return min(max(busy / max(busy + idle, 1) / _FULLY_BUSY, _LEAST_SCARCITY), 1)
