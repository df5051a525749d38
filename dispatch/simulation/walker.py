"""A simulated escort, who does as told and nothing else."""

from math import inf

from airports.rules.walking import Walks
from dispatch.planner import Break, Escort, Order, Task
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
        self.shift_end = inf if shift.end is None else shift.end
        self.order: Order | None = None

    def report(self, now: int) -> Escort:
        """Return where and when the escort can next be given an order."""
        seen, order = self.seen, self.order
        if order is not None and order.task is not Task.BREAK and self.leaves_at(order) < now:
            left_at = self.leaves_at(order)
            walked = round((now - left_at) / self.pace)
            place, after = self.walks.progress(seen.place, order.place, 0, walked)
            self.free_at = now + round((after - walked) * self.pace)
            self.seen = Escort(seen.id, place, self.free_at, *seen[3:6], order.job, order.place)
        elif (seen.free_at <= now) != (self.free_at <= now):
            # A job has ended early, or is overrunning by nobody knows how much.
            self.seen = seen._replace(free_at=now if self.free_at <= now else now + 60)
        return self.seen

    def obey(self, order: Order | None) -> None:
        self.order = order
        errand = (None, None) if order is None else (order.job, order.place)
        if self.seen.heading is not None and (self.seen.job, self.seen.heading) != errand:
            self.seen = self.seen._replace(job=None, heading=None)

    def leaves_at(self, order: Order) -> int:
        return max(order.leave_at, self.free_at)

    def arrives_at(self, order: Order) -> int:
        walk = self.walks.between(self.seen.place, order.place)
        return self.leaves_at(order) + round(walk * self.pace)

    def take_up(self, place: int, expected_end: int, real_end: int) -> None:
        self.seen = Escort(self.seen.id, place, expected_end, *self.seen[3:6])
        self.free_at, self.order = real_end, None

    def take_break(self, start: int) -> None:
        pause, *later = self.seen.breaks
        self.seen = self.seen._replace(breaks=tuple(later))
        self.take_up(self.seen.place, start + pause.seconds, start + pause.seconds)
