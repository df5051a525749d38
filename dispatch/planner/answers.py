"""What the planner answers after an update, without shared rides and with them."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Protocol

from airports.rules.transport import ON_FOOT
from dispatch.planner import explain, explain_rides
from dispatch.planner.legs import stops_of
from dispatch.planner.plan import Forecast, Order, Plan, Reason, Shortage, Task, TimelineStep
from dispatch.planner.planned_trip import PlannedTrip
from dispatch.planner.rides import Rides
from dispatch.planner.shortage import lone_shortages
from dispatch.planner.snapshot import Escort, Job
from dispatch.planner.solution import Solution
from dispatch.rules.trips import Stop, TripPosition, count_aboard, timed


class Answers(Protocol):
    """`Planner` says what each of these returns."""

    def plan(self) -> Plan: ...
    def reason(self, escort_id: int) -> Reason: ...
    def cause(self, job_id: int) -> Reason | None: ...
    def why_this_way(self, job_id: int) -> Reason | None: ...
    def timeline(self, escort_id: int) -> list[TimelineStep]: ...
    def shortages(self, within: int) -> list[Shortage]: ...


class LoneAnswers:
    """Each passenger has an escort of their own, so the one flow says it all."""

    def __init__(self, solution: Solution) -> None:
        self._solution = solution

    def plan(self) -> Plan:
        return Plan(self._solution.orders(), self._solution)

    def reason(self, escort_id: int) -> Reason:
        return explain.reason(self._solution, escort_id)

    def cause(self, job_id: int) -> Reason | None:
        return explain.cause(self._solution, job_id)

    def why_this_way(self, job_id: int) -> Reason | None:
        return None

    def timeline(self, escort_id: int) -> list[TimelineStep]:
        return self._solution.timeline(escort_id)

    def shortages(self, within: int) -> list[Shortage]:
        return lone_shortages(self._solution.network.snapshot, within)


class RideAnswers(Mapping[int, Forecast]):
    """Reads the flows, whose jobs stand for trips, passenger by passenger."""

    def __init__(self, rides: Rides) -> None:
        self._rides = rides
        self._escorts = {escort.id: escort for escort in rides.snapshot.escorts}

    def plan(self) -> Plan:
        changed = {
            id_: (*trip.escort.trip.stops[: trip.escort.trip.begun], *trip.stops_by_escort[0])
            for id_, trip in self._rides.under_way.items()
            if trip.escort and trip.escort.trip and trip.is_changed
        }
        return Plan(self._orders, self, changed)

    def reason(self, escort_id: int) -> Reason:
        if (trip := self._rides.under_way.get(escort_id)) and trip.groups:
            return Reason("on_the_way", {})
        escort = self._escorts.get(escort_id)
        mode = escort.mode if escort else ON_FOOT
        reason = explain.reason(self._rides.solutions[mode], escort_id)
        order = self._orders.get(escort_id)
        if order and order.task is Task.STANDBY and reason.code != "standby":
            return Reason(
                "meets_at_handover", {"place": self._rides.snapshot.walks.codes[order.place]}
            )
        return reason

    def cause(self, job_id: int) -> Reason | None:
        return explain_rides.cause(self._rides, self._jobs[job_id], self[job_id])

    def why_this_way(self, job_id: int) -> Reason | None:
        return explain_rides.why_this_way(self._rides, job_id)

    def timeline(self, escort_id: int) -> list[TimelineStep]:
        """Return a step for each passenger of a trip, all with the times of the whole trip."""
        if (escort := self._escorts.get(escort_id)) is None:
            return []
        steps = []
        for step in self._rides.solutions[escort.mode].timeline(escort_id):
            trip = None if step.job is None else self._rides.trips.get((escort.mode, step.job))
            steps += [step._replace(job=job.id) for job in trip.jobs] if trip else [step]
        return steps

    def shortages(self, within: int) -> list[Shortage]:
        found = []
        for mode, solution in self._rides.solutions.items():
            view, trips = solution.network.snapshot, self._rides.trips
            # A vehicle's trip whose passengers could go on foot is never short of a driver.
            needed = [job for job in view.jobs if (mode, job.id) not in self._rides.optional]
            for shortage in lone_shortages(replace(view, jobs=needed), within):
                ids = {
                    job.id
                    for id_ in shortage.jobs
                    for job in (
                        trips[mode, id_].jobs if (mode, id_) in trips else [self._jobs[id_]]
                    )
                }
                found.append(shortage._replace(jobs=tuple(sorted(ids))))
        return sorted(found)

    def __getitem__(self, job_id: int) -> Forecast:
        rides, job = self._rides, self._jobs[job_id]
        if (trip := rides.trip_of.get(job_id)) is None:
            return self._lone_forecast(job)
        mode, (pickup, set_down) = trip.mode.name, trip.stops_of(job_id)
        via = None if set_down.place == job.destination else set_down.place
        if trip.escort:
            escorts: tuple[int, ...] = (trip.escort.id,)
        elif rides.solutions[mode][trip.jobs[0].id].pickup_at is None:
            return Forecast(None, mode=mode, via=via)
        else:
            escorts = tuple(sorted(self._ordered.get(job_id, ())))
        group = next(group for group in trip.groups if job in group.jobs)
        ending = rides.costs.ending(job, group.traveller, pickup.at, set_down.place, set_down.at)
        return Forecast(pickup.at, escorts, ending.delivery_at, mode, via)

    def __iter__(self) -> Iterator[int]:
        return iter(self._jobs)

    def __len__(self) -> int:
        return len(self._jobs)

    @cached_property
    def _jobs(self) -> dict[int, Job]:
        return {job.id: job for job in self._rides.snapshot.jobs}

    @cached_property
    def _ordered(self) -> dict[int, list[int]]:
        """By job, the escorts whose order picks it up."""
        escorts = defaultdict(list)
        for escort, order in self._orders.items():
            for stop in (stop for stop in order.stops if stop.is_pickup):
                escorts[stop.job].append(escort)
        return escorts

    @cached_property
    def _orders(self) -> dict[int, Order]:
        orders: dict[int, Order] = {}
        for mode, solution in self._rides.solutions.items():
            orders |= (found := solution.orders())
            sent = defaultdict(list)
            for escort, order in found.items():
                if order.job is not None:
                    sent[order.job].append(self._escorts[escort])
            for id_, escorts in sent.items():
                for each, stops in self._stops_by_escort(mode, id_, escorts):
                    order = orders[each.id]
                    orders[each.id] = (
                        order._replace(job=stops[0].job, stops=stops)
                        if stops
                        else Order(Task.STANDBY, order.place, order.leave_at)
                    )
        return orders

    def _stops_by_escort(
        self, mode: str, id_: int, escorts: list[Escort]
    ) -> Iterator[tuple[Escort, tuple[Stop, ...]]]:
        """Yield each escort of a trip with their stops, or with none if it cannot start yet."""
        rides = self._rides
        if (trip := rides.trips.get((mode, id_))) is None:
            job = self._jobs[id_]
            start = TripPosition(job.origin, rides.solutions[mode][id_].pickup_at or job.ready)
            stops = timed(rides.transport.modes[mode], start, stops_of(job, job.destination))
            yield from ((escort, stops) for escort in escorts)
            return
        teams = _without_awaited(trip)
        # Those who have a passenger of the trip already keep them.
        own = {escort.id: _own_jobs(escort, trip) for escort in escorts}
        for escort in sorted(escorts, key=lambda escort: not own[escort.id]):
            stops = max(teams, key=lambda team: any(stop.job in own[escort.id] for stop in team))
            teams.remove(stops)
            yield escort, stops

    def _lone_forecast(self, job: Job) -> Forecast:
        solution, view = self._rides.solutions[ON_FOOT], self._rides.snapshot
        if job.id not in self._rides.far_off:
            return Forecast(None)
        forecast = solution[job.id]
        carry = view.rules.carry_seconds(
            view.walks.between(job.origin, job.destination), job.handling
        )
        pickup_at = forecast.pickup_at
        return forecast._replace(delivery_at=None if pickup_at is None else pickup_at + carry)


def _without_awaited(trip: PlannedTrip) -> list[tuple[Stop, ...]]:
    """Return each escort's stops for those who are here. Others may join once they are."""
    awaited = {job.id for group in trip.groups if group.awaited for job in group.jobs}
    if not awaited:
        return list(trip.stops_by_escort)
    if any(group.awaited and group.origin == trip.first.place for group in trip.groups):
        return [() for _ in trip.stops_by_escort]
    stops = [stop for stop in trip.stops_by_escort[0] if stop.job not in awaited]
    # Without them the trip may be empty sooner.
    end = next(at for at in range(1, len(stops) + 1) if not count_aboard(stops[:at]))
    return [timed(trip.mode, TripPosition(trip.first.place, trip.first.at), stops[:end])]


def _own_jobs(escort: Escort, trip: PlannedTrip) -> set[int]:
    pinned = {job.id for job in trip.jobs if escort.id in job.pinned}
    return pinned or ({stop.job for stop in escort.trip.stops} if escort.trip else set())
