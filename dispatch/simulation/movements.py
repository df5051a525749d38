"""What physically happens between two updates: escorts make their stops, and passengers move."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from airports.rules.transport import Transport
from dispatch.planner import Job, Order, Task
from dispatch.planner.legs import picked_up, rest_of, stops_of
from dispatch.rules.handovers import TRANSFER_SECONDS
from dispatch.rules.times import Rules
from dispatch.rules.trips import Stop
from dispatch.simulation.day import RIDES_FORMAT, BreakTaken, LegTravelled, Outcome, Pickup
from dispatch.simulation.noise import Disturbance
from dispatch.simulation.walker import Walker


class Movements:
    def __init__(self, disturbance: Disturbance, transport: Transport | None, rules: Rules) -> None:
        self._day, self._no_shows = disturbance.day, disturbance.no_shows
        self._transport, self._rules = transport, rules
        # The jobs that wait for an escort.
        self.open: dict[int, Job] = {}
        # When each job was first picked up, or found to have no passenger, and when it ended.
        self.met: dict[int, int] = {}
        self.delivered: dict[int, int] = {}
        # The pickup of each leg under way.
        self._begun: dict[int, Pickup] = {}
        self._pickups: list[Pickup] = []
        self._legs: list[LegTravelled] = []
        self._breaks: list[BreakTaken] = []

    @property
    def outcome(self) -> Outcome:
        outcome = Outcome(pickups=tuple(self._pickups), breaks=tuple(self._breaks))
        has_legs = self._day.format == RIDES_FORMAT
        return outcome.model_copy(update={"legs": tuple(self._legs)}) if has_legs else outcome

    def next_handover(self, walkers: Iterable[Walker]) -> int | None:
        """Return when a passenger is next set down short of their destination."""
        return min(
            (
                at
                for walker in walkers
                for stop, at in zip(walker.stops, walker.real_times, strict=False)
                if not stop.is_pickup
                and (job := walker.aboard.get(stop.job))
                and stop.place != job.destination
            ),
            default=None,
        )

    def carry_out(self, walkers: Sequence[Walker], until: int) -> None:
        teams = defaultdict(list)
        for walker in walkers:
            if walker.stops:
                self._make_stops(walker, until)
            if (order := walker.order) is None or order.leave_at >= until:
                continue
            if order.job is not None and not walker.stops:
                job = self.open[order.job]
                teams[job.id if job.party is None else (job.party, job.origin)].append(
                    (walker, order)
                )
            elif order.task is Task.BREAK and (start := walker.leaves_at(order)) < until:
                walker.take_break(start)
                self._breaks.append(BreakTaken(escort=self._name(walker), start=start))
        for team in teams.values():
            self._meet(team, until)

    def _meet(self, team: Sequence[tuple[Walker, Order]], until: int) -> None:
        """Start the trips of a job's or a party's escorts, once all of them are there."""
        by_job = defaultdict(list)
        for walker, order in team:
            by_job[order.job].append(walker)
        trips = {walker: self._stops(order) for walker, order in team}
        at = max(max(trips[w][0].ready, w.arrives_at(order)) for w, order in team)
        if at >= until:
            return
        for walkers in by_job.values():
            job = self.open[trips[walkers[0]][0].job]
            if len(walkers) == (1 if walkers[0].mode.is_driven else job.escorts):
                for walker in walkers:
                    walker.start_trip(trips[walker], at, max(each.pace for each in walkers))
                self._pick_up(job.id, walkers)
                for walker in walkers:
                    self._make_stops(walker, until)

    def _stops(self, order: Order) -> Sequence[Stop]:
        assert order.job is not None
        job = self.open[order.job]
        return order.stops or stops_of(job, job.destination)

    def _make_stops(self, walker: Walker, until: int) -> None:
        """A set-down at `until` is made before that update, and a pickup after it."""
        while walker.stops and walker.real_times[0] + walker.stops[0].is_pickup <= until:
            if walker.stops[0].is_pickup:
                self._pick_up(walker.stops[0].job, [walker])
            else:
                self._set_down(walker)

    def _pick_up(self, id_: int, team: Sequence[Walker]) -> None:
        job, filed, at = self.open.pop(id_), self._day.jobs[id_], team[0].real_times[0]
        is_first = id_ not in self.met
        self.met.setdefault(id_, at)
        if (search := self._no_shows.get(id_)) is not None:
            for walker in team:
                walker.search(search)
            return
        self._begun[id_] = Pickup(job=filed.id, at=at, escorts=tuple(map(self._name, team)))
        if is_first:
            self._pickups.append(self._begun[id_])
        if self._transport:
            job = picked_up(job, at, self._transport)
        if filed.transfer_only:
            job, (team, helpers) = job._replace(escorts=1), (team[:1], team[1:])
            for helper in helpers:
                helper.stay_busy(job.origin, at + TRANSFER_SECONDS)
        for walker in team:
            walker.pick_up(job)

    def _set_down(self, walker: Walker) -> None:
        stop, at = walker.stops[0], walker.real_times[0]
        job = walker.aboard[stop.job]
        walker.set_down()
        if (pickup := self._begun.pop(job.id, None)) is None:
            return  # Their partner has recorded it.
        codes = self._day.walks.codes
        self._legs.append(
            LegTravelled(
                job=pickup.job,
                escorts=pickup.escorts,
                origin=codes[job.origin],
                start=pickup.at,
                destination=codes[stop.place],
                end=at,
            )
        )
        if stop.place == job.destination:
            self.delivered[job.id] = at
        else:
            assert self._transport
            self.open[job.id] = rest_of(job, stop.place, at, self._transport, self._rules)

    def _name(self, walker: Walker) -> str:
        return self._day.escorts[walker.seen.id].id
