"""How escorts' time was spent. A shift across midnight gives each date its own hours."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from itertools import groupby
from typing import Any, NamedTuple

from airports import clock
from dispatch.models import Assignment, Break, Presence
from reports.daily.figures import Staff, StaffHour
from reports.daily.history import Period

HOUR = 3600
# Bounds the search on the index of shifts' starts.
LONGEST_SHIFT = timedelta(days=2)
ON_JOBS = ("walking", "waiting", "with_passenger")

Span = tuple[datetime, datetime]


@dataclass
class ShiftInPeriod:
    """The part of one shift that falls in a period."""

    escort_id: int
    name: str
    signed_in_at: datetime
    signed_out_at: datetime | None
    # Seconds by what was being done: duty, break, overtime, and each of ON_JOBS.
    seconds: Counter[str] = field(default_factory=Counter)
    # Breaks that were taken, late or missed.
    breaks: Counter[str] = field(default_factory=Counter)
    jobs: int = 0

    @property
    def busy(self) -> int:
        return sum(self.seconds[doing] for doing in ON_JOBS)

    @property
    def use(self) -> float | None:
        working = self.seconds["duty"] - self.seconds["break"]
        return min(self.busy / working, 1) if working > 0 else None


class _AssignmentTimes(NamedTuple):
    shift_id: int
    leave_at: datetime
    accepted_at: datetime
    arrived_at: datetime | None
    ended_at: datetime | None
    job__picked_up_at: datetime | None
    id: int
    trip_id: int | None
    leg: int
    picked_up_at: datetime | None


class Timesheet:
    def __init__(self, period: Period) -> None:
        self.zone, self.now = period.airport.zone, clock.now()
        self.start, self.end = period.bounds
        self.hourly: Counter[tuple[int, str]] = Counter()
        self._shifts: dict[int, ShiftInPeriod] = {}
        near = {
            "shift__airport": period.airport,
            "shift__starts_at__gte": self.start - LONGEST_SHIFT,
            "shift__starts_at__lt": self.end + timedelta(hours=1),
        }
        self._add_duty(near)
        # Only the shifts that reach into the period, since the days before hold many more jobs.
        earliest = min((each.signed_in_at for each in self.shifts), default=self.end)
        near["shift__ends_at__gt"] = earliest
        self._add_breaks(near)
        self._add_jobs(near)

    @property
    def shifts(self) -> list[ShiftInPeriod]:
        return list(self._shifts.values())

    def figures(self) -> Staff:
        seconds: Counter[str] = Counter()
        breaks: Counter[str] = Counter()
        for each in self.shifts:
            seconds.update(each.seconds)
            breaks.update(each.breaks)
        working = seconds["duty"] - seconds["break"]
        busy = min(sum(each.busy for each in self.shifts), working)
        hours = {f"{doing}_hours": seconds[doing] for doing in ("duty", "break", *ON_JOBS)}
        return Staff(
            shifts=len(self._shifts),
            **{name: round(time / HOUR, 2) for name, time in hours.items()},
            free_hours=round((working - busy) / HOUR, 2),
            use=round(busy / working, 4) if working > 0 else None,
            overtime_minutes=round(seconds["overtime"] / 60, 1),
            breaks_taken=breaks["taken"],
            breaks_late=breaks["late"],
            breaks_missed=breaks["missed"],
            by_hour=self._by_hour(),
        )

    def _add_duty(self, near: dict[str, Any]) -> None:
        rows = Presence.objects.filter(signed_in_at__lt=self.end, **near).exclude(
            signed_out_at__lte=self.start
        )
        for shift, escort, name, signed_in_at, signed_out_at, ends_at in rows.order_by(
            "signed_in_at", "pk"
        ).values_list(
            "shift", "escort", "escort__name", "signed_in_at", "signed_out_at", "shift__ends_at"
        ):
            if signed_out_at is None and self.now < self.start:
                continue
            self._shifts[shift] = worked = ShiftInPeriod(escort, name, signed_in_at, signed_out_at)
            self._count_time(worked, "duty", signed_in_at, None)
            self._count_time(worked, "overtime", ends_at, None)

    def _add_breaks(self, near: dict[str, Any]) -> None:
        for shift, latest, started_at, ends_at in Break.objects.filter(**near).values_list(
            "shift", "latest", "started_at", "ends_at"
        ):
            if (worked := self._shifts.get(shift)) is None:
                continue
            if started_at:
                self._count_time(worked, "break", started_at, ends_at)
                if self.start <= started_at < self.end:
                    worked.breaks.update(taken=1, late=started_at > latest)
            elif self.start <= latest < min(self.end, worked.signed_out_at or self.now):
                worked.breaks["missed"] += 1

    def _add_jobs(self, near: dict[str, Any]) -> None:
        accepted = Assignment.objects.filter(accepted_at__lt=self.end, **near)
        rows = accepted.exclude(ended_at__lt=self.start).order_by("trip_id", "id")
        # An iterator, because a month of a large airport has too many rows to hold at once.
        legs = map(_AssignmentTimes._make, rows.values_list(*_AssignmentTimes._fields).iterator())
        for (shift_id, _), trip in groupby(
            legs, lambda row: (row.shift_id, row.trip_id or -row.id)
        ):
            if worked := self._shifts.get(shift_id):
                self._add_trip(worked, trip)

    def _add_trip(self, worked: ShiftInPeriod, legs: Iterable[_AssignmentTimes]) -> None:
        spans: dict[str, list[Span]] = {doing: [] for doing in ON_JOBS}
        for row in legs:
            end = row.ended_at or self.now
            pickup = row.picked_up_at if row.leg else row.job__picked_up_at
            met_at = min(max(pickup, row.arrived_at), end) if pickup and row.arrived_at else end
            arrived_at = row.arrived_at or end
            spans["walking"].append((max(row.accepted_at, row.leave_at), arrived_at))
            spans["waiting"].append((arrived_at, met_at))
            spans["with_passenger"].append((met_at, end))
            worked.jobs += met_at < end and self.start <= met_at < self.end
        # Each moment counts once. With anyone aboard, it counts as time with a passenger.
        counted: list[Span] = []
        for doing in reversed(ON_JOBS):
            for span in spans[doing]:
                for since, until in _uncovered(span, counted):
                    self._count_time(worked, doing, since, until)
                counted.append(span)

    def _count_time(
        self, worked: ShiftInPeriod, doing: str, since: datetime, until: datetime | None
    ) -> None:
        """Count the part of a span that lies within both the period and the shift as worked."""
        until = min(until or self.end, self.end, worked.signed_out_at or self.now)
        first = int((max(since, self.start, worked.signed_in_at) - self.start).total_seconds())
        last = int((until - self.start).total_seconds())
        if last <= first:
            return
        worked.seconds[doing] += last - first
        for hour in range(first // HOUR, (last - 1) // HOUR + 1):
            self.hourly[hour, doing] += min(last, HOUR * (hour + 1)) - max(first, HOUR * hour)

    def _by_hour(self) -> list[StaffHour]:
        """Average over each hour of the local clock, which may come round more than once."""
        length: Counter[int] = Counter()
        on_duty: Counter[int] = Counter()
        busy: Counter[int] = Counter()
        under_way = self.start < self.now < self.end and not all(
            each.signed_out_at for each in self.shifts
        )
        seconds = int(((self.now if under_way else self.end) - self.start).total_seconds())
        for hour, first in enumerate(range(0, seconds, HOUR)):
            local = (self.start + timedelta(seconds=first)).astimezone(self.zone).hour
            length[local] += min(HOUR, seconds - first)
            on_duty[local] += self.hourly[hour, "duty"] - self.hourly[hour, "break"]
            busy[local] += sum(self.hourly[hour, doing] for doing in ON_JOBS)
        return [
            StaffHour(
                hour=hour, on_duty=round(on_duty[hour] / time, 1), busy=round(busy[hour] / time, 1)
            )
            for hour, time in sorted(length.items())
        ]


def _uncovered(span: Span, others: Iterable[Span]) -> Iterator[Span]:
    """Yield the parts of a span that lie in none of the others. Some may be empty."""
    since, until = span
    for start, end in sorted(other for other in others if other[0] < other[1]):
        yield since, min(start, until)
        since = max(since, end)
    yield since, until
