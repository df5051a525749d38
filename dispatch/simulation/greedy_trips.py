"""The trips of the policy "send the closest escort", where there are vehicles or sharing.

A passenger goes by as few handover places as the modes on duty allow. Others who wait at the same
place come along while there is room and nobody loses more than the limit.
"""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from airports.rules.transport import Mode, Transport
from dispatch.planner import Escort, Job, Snapshot
from dispatch.planner.legs import picked_up, stops_of
from dispatch.planner.routes import Crew, is_attended, load_of, routes_for
from dispatch.rules.handovers import LONGEST_DELAY, split_handling
from dispatch.rules.trips import Stop, TripPosition, timed


class Leg(NamedTuple):
    job: Job
    to: int


class GreedyTrips:
    """Builds trips for one snapshot, and keeps count of the room left at handover places."""

    def __init__(self, snapshot: Snapshot, transport: Transport) -> None:
        self._rules, self._transport = snapshot.rules, transport
        self._routes = routes_for(transport, (Crew(e.mode, e.bound_to) for e in snapshot.escorts))
        # The people who are at each handover place, or on their way to it.
        self._expected = Counter[int]()
        self.reserve([Leg(job, job.origin) for job in snapshot.jobs if job.deliver_by is not None])
        under_way = [e.trip for e in snapshot.escorts if e.trip and e.trip.turning]
        stops = [stop for trip in under_way for stop in trip.stops]
        jobs = {job.id: job for trip in under_way for job in trip.aboard}
        jobs |= {job.id: job for job in snapshot.jobs}
        self.reserve([Leg(jobs[stop.job], stop.place) for stop in stops if not stop.is_pickup])
        # The jobs that a trip under way is still to pick up.
        self.promised = {stop.job for stop in stops if stop.is_pickup}

    def leg(self, job: Job, team: Sequence[Escort], pickup: int) -> Leg | None:
        """Return the quickest leg on which this team can take the job, if there is one."""
        mode, direct = self._transport.modes[team[0].mode], self._transport.direct
        options = self._routes.next_legs(job.origin, self._routes.traveller(job))
        fewest = min((option.legs_after for option in options), default=0)
        legs = [
            Leg(job, to)
            for name, to, legs_after in options
            if (name, legs_after) == (mode.name, fewest)
            and all(self._transport.admits(e.bound_to, at) for e in team for at in (job.origin, to))
        ]
        return min(
            (leg for leg in legs if self._can_leave([leg], self.stops([leg], mode, pickup))),
            key=lambda leg: (
                mode.loaded_pace * mode.ways.between(job.origin, leg.to)
                + direct.between(leg.to, job.destination)
            ),
            default=None,
        )

    def stops(self, legs: Sequence[Leg], mode: Mode, pickup: int) -> tuple[Stop, ...]:
        """Return the timed trip: every pickup, and then always the nearest set-down."""
        pairs = [stops_of(*leg) for leg in legs]
        stops, set_downs = [first for first, _ in pairs], [last for _, last in pairs]
        while set_downs:
            way = mode.ways.seconds[stops[-1].place].item
            nearest = min(set_downs, key=lambda stop: (way(stop.place), -stop.handling))
            set_downs.remove(nearest)
            stops.append(nearest)
        return timed(mode, TripPosition(stops[0].place, pickup), stops)

    def can_share(self, legs: Sequence[Leg], mode: Mode, pickup: int) -> bool:
        jobs = [leg.job for leg in legs]
        if not load_of(mode, jobs).fits(mode.capacity):
            return False
        if not mode.is_driven and any(job.escorts > 1 or is_attended(job) for job in jobs):
            return False
        stops = self.stops(legs, mode, pickup)
        set_down = {stop.job: stop.at for stop in stops}
        return self._can_leave(legs, stops) and all(
            set_down[leg.job.id] <= self._latest_set_down(leg, mode, pickup) for leg in legs
        )

    def reserve(self, legs: Sequence[Leg]) -> None:
        self._expected += _people_left(legs)

    def _latest_set_down(self, leg: Leg, mode: Mode, pickup: int) -> int:
        """Sharing may not cost a passenger any deadline that they would meet alone."""
        job, alone, onward = leg.job, self.stops([leg], mode, pickup)[-1].at, 0
        if leg.to != job.destination:
            _, handling = split_handling(job.handling, is_first=job.handling_first)
            onward = self._transport.direct.between(leg.to, job.destination) + handling
        deadlines = [picked_up(job, pickup, self._transport).deliver_by]
        if job.due is not None:
            deadlines += [job.due, job.due - self._rules.preboard_seconds]
        limits = (deadline - onward for deadline in deadlines if deadline is not None)
        return min([alone + LONGEST_DELAY, *(limit for limit in limits if limit >= alone)])

    def _can_leave(self, legs: Sequence[Leg], stops: Sequence[Stop]) -> bool:
        """Say whether each handover place of a trip will be open, and have room."""
        set_down, people = {stop.job: stop.at for stop in stops}, _people_left(legs)
        for job, to in legs:
            if to != job.destination:
                place = self._transport.handovers[to]
                is_full = place.capacity and self._expected[to] + people[to] > place.capacity
                if is_full or place.open_until(set_down[job.id]) is None:
                    return False
        return True


def _people_left(legs: Sequence[Leg]) -> Counter[int]:
    people = Counter[int]()
    for job, to in legs:
        if to != job.destination:
            people[to] += 1 + job.companions
    return people
