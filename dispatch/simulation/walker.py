"""A simulated escort, who does as told and nothing else."""

from collections.abc import Sequence
from dataclasses import replace
from math import inf

from airports.rules.transport import Mode
from dispatch.planner import Break, Escort, Job, Order, Task, TripInHand
from dispatch.rules.times import expected_end, release_time
from dispatch.rules.trips import Stop, TripPosition, leaving, next_turning, stop_times, timed
from dispatch.simulation import day


class Walker:
    def __init__(
        self, id_: int, shift: day.Escort, mode: Mode, pace: float, handling: Sequence[float]
    ) -> None:
        """`pace`, and `handling` by job, say how many times longer than planned things take."""
        self.mode, self.pace, self._handling = mode, pace, handling
        breaks = tuple(Break(each.earliest, each.latest, each.seconds) for each in shift.breaks)
        # What the policy is told.
        self.seen = Escort(
            id_,
            mode.ways.index[shift.place],
            shift.start,
            shift.end,
            frozenset(shift.skills),
            breaks,
            mode=mode.name,
            bound_to=shift.bound_to,
            prefers=frozenset(shift.zones) - shift.bound_to,
        )
        # When the escort is really free at that place.
        self.free_at = shift.start
        # When the trip or break in hand should end.
        self.planned_end: int | None = None
        self.shift_end = inf if shift.end is None else shift.end
        self.order: Order | None = None
        # A trip under way: its remaining stops as planned, and when each will really be made.
        self.stops: tuple[Stop, ...] = ()
        self.real_times: list[int] = []
        self.aboard: dict[int, Job] = {}
        self._position, self._real_mode = TripPosition(0, 0), mode

    def report(self, now: int) -> Escort:
        """Return where and when the escort can next be given an order."""
        seen, order = self.seen, self.order
        if order is not None and order.task is not Task.BREAK and self.leaves_at(order) < now:
            left_at = self.leaves_at(order)
            walked = round((now - left_at) / self.pace)
            place, after = self.mode.ways.progress(seen.place, order.place, 0, walked)
            self.planned_end = None
            self.free_at = now + round((after - walked) * self.pace)
            self.seen = seen._replace(
                place=place, free_at=self.free_at, job=order.job, heading=order.place
            )
        elif self.free_at <= now < seen.free_at:
            self.seen = seen._replace(free_at=now)  # The job has ended early.
        elif self.planned_end is not None and self.planned_end <= now < self.free_at:
            self.seen = seen._replace(free_at=expected_end(self.planned_end, now))
        return self.seen

    def report_with_trip(self, now: int) -> Escort:
        seen = self.report(now)
        if self.stops:
            turning = next_turning(self._real_mode, self._position, self.stops, now)
            return seen._replace(trip=TripInHand(self.stops, tuple(self.aboard.values()), *turning))
        if seen.job is not None and self.order:
            return seen._replace(trip=TripInHand(self.order.stops))
        return seen

    def obey(self, order: Order | None) -> None:
        self.order = order
        task = (None, None) if order is None else (order.job, order.place)
        if self.seen.heading is not None and (self.seen.job, self.seen.heading) != task:
            self.seen = self.seen._replace(job=None, heading=None)

    def leaves_at(self, order: Order) -> int:
        return max(order.leave_at, self.free_at)

    def arrives_at(self, order: Order) -> int:
        way = self.mode.ways.between(self.seen.place, order.place)
        return self.leaves_at(order) + round(way * self.pace)

    def start_trip(self, stops: Sequence[Stop], at: int, pace: float) -> None:
        """Be at the first stop at this time, and go on at this pace."""
        self._real_mode = replace(self.mode, loaded_pace=self.mode.loaded_pace * pace)
        self.order = None
        self._go_on(TripPosition(stops[0].place, at), stops)

    def change_trip(self, stops: Sequence[Stop], now: int) -> None:
        turning, begun = next_turning(self._real_mode, self._position, self.stops, now)
        self._go_on(self._position if begun else turning, stops)

    def pick_up(self, job: Job) -> None:
        self.aboard[job.id] = job
        self._leave_stop()

    def set_down(self) -> None:
        del self.aboard[self.stops[0].job]
        self._leave_stop()

    def search(self, seconds: int) -> None:
        """Look for the passenger of the next stop, who is not there, and go on without them."""
        missing = self.stops[0]
        position = TripPosition(missing.place, self.real_times[0] + seconds)
        self._go_on(position, [stop for stop in self.stops if stop.job != missing.job])

    def stay_busy(self, place: int, until: int) -> None:
        self.order, self.stops = None, ()
        self._end_work(place, until, until)

    def take_break(self, start: int) -> None:
        pause, *later = self.seen.breaks
        self.seen = self.seen._replace(breaks=tuple(later))
        self.stay_busy(self.seen.place, start + pause.seconds)

    def _leave_stop(self) -> None:
        made, *remaining = self.stops
        if remaining:
            position = leaving(self.mode, made._replace(at=self.real_times[0]), remaining)
            self._go_on(position, remaining)
        else:
            self.stops = ()

    def _go_on(self, position: TripPosition, stops: Sequence[Stop]) -> None:
        self._position, self.stops = position, timed(self.mode, position, stops)
        if not stops:
            self._end_work(position.place, position.at, position.at)
            return
        real = [s._replace(handling=round(s.handling * self._handling[s.job])) for s in stops]
        self.real_times = stop_times(self._real_mode, position, real)
        last = self.stops[-1]
        ends = [last.at, self.real_times[-1]]
        if (job := self.aboard.get(last.job)) and last.place == job.destination:
            ends = [release_time(delivery, job.due, job.stay) for delivery in ends]
        self._end_work(last.place, *ends)

    def _end_work(self, place: int, planned_end: int, real_end: int) -> None:
        self.seen = self.seen._replace(place=place, free_at=planned_end, job=None, heading=None)
        self.free_at, self.planned_end = real_end, planned_end
