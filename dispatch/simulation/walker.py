"""A simulated escort, who does as told and nothing else."""

from math import inf

from airports.rules.walking import Walks
from dispatch.planner import Break, Escort, Order, Task
from dispatch.rules.times import expected_end
from dispatch.simulation import day


class Walker:
    def __init__(self, id_: int, shift: day.Escort, walks: Walks, pace: float) -> None:
        self.walks, self.pace = walks, pace
        breaks = tuple(Break(each.earliest, each.latest, each.seconds) for each in shift.breaks)
        place = walks.index[shift.place]
        # What the policy is told.
        self.seen = Escort(id_, place, shift.start, shift.end, frozenset(shift.skills), breaks)
        # When the escort is really free at that place.
        self.free_at = shift.start
        # When the job or break in hand should end.
        self.planned_end: int | None = None
        self.shift_end = inf if shift.end is None else shift.end
        self.order: Order | None = None

    def report(self, now: int) -> Escort:
        """Return where and when the escort can next be given an order."""
        seen, order = self.seen, self.order
        if order is not None and order.task is not Task.BREAK and self.leaves_at(order) < now:
            left_at = self.leaves_at(order)
            walked = round((now - left_at) / self.pace)
            place, after = self.walks.progress(seen.place, order.place, 0, walked)
            self.planned_end = None
            self.free_at = now + round((after - walked) * self.pace)
            self.seen = Escort(seen.id, place, self.free_at, *seen[3:6], order.job, order.place)
        elif self.free_at <= now < seen.free_at:
            self.seen = seen._replace(free_at=now)  # The job has ended early.
        elif self.planned_end is not None and self.planned_end <= now < self.free_at:
            self.seen = seen._replace(free_at=expected_end(self.planned_end, now))
        return self.seen

    def obey(self, order: Order | None) -> None:
        self.order = order
        task = (None, None) if order is None else (order.job, order.place)
        if self.seen.heading is not None and (self.seen.job, self.seen.heading) != task:
            self.seen = self.seen._replace(job=None, heading=None)

    def leaves_at(self, order: Order) -> int:
        return max(order.leave_at, self.free_at)

    def arrives_at(self, order: Order) -> int:
        walk = self.walks.between(self.seen.place, order.place)
        return self.leaves_at(order) + round(walk * self.pace)

    def start_work(self, place: int, planned_end: int, real_end: int) -> None:
        self.seen = Escort(self.seen.id, place, planned_end, *self.seen[3:6])
        self.free_at, self.planned_end, self.order = real_end, planned_end, None

    def take_break(self, start: int) -> None:
        pause, *later = self.seen.breaks
        self.seen = self.seen._replace(breaks=tuple(later))
        self.start_work(self.seen.place, start + pause.seconds, start + pause.seconds)
