"""A week of the roster, laid out as people by day."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta

from airports.models import Airport
from dispatch.models import Escort, Shift
from dispatch.rules.shift_hours import LONGEST_SHIFT

HOUR = timedelta(hours=1)


@dataclass
class WeekShift:
    shift: Shift
    overnight: bool
    overlaps: bool = False

    @property
    def hours(self) -> float:
        """The real length in hours, which differs from the local times when the clocks change."""
        return 0 if self.shift.absent else (self.shift.ends_at - self.shift.starts_at) / HOUR

    @property
    def break_minutes(self) -> int:
        return sum(pause.seconds for pause in self.shift.breaks.all()) // 60


@dataclass
class WeekRow:
    """One escort's week, or with no escort the open shifts. A shift is on the day it starts."""

    escort: Escort | None
    days: dict[date, list[WeekShift]] = field(default_factory=dict)

    @property
    def hours(self) -> float:
        return sum(entry.hours for entries in self.days.values() for entry in entries)


class Week:
    def __init__(self, airport: Airport, day: date) -> None:
        self.monday = day - timedelta(day.weekday())
        self.days = [self.monday + timedelta(number) for number in range(7)]
        self.previous, self.next = self.monday - timedelta(7), self.monday + timedelta(7)
        bounds = [airport.day_bounds(day) for day in self.days]
        self.clock_changes = [
            day for day, (a, b) in zip(self.days, bounds, strict=True) if b - a != timedelta(1)
        ]
        # A day either side, so that an overlap across the week's edge shows.
        shifts = airport.shifts.filter(
            starts_at__gte=bounds[0][0] - LONGEST_SHIFT, starts_at__lt=bounds[-1][1] + LONGEST_SHIFT
        )
        self._entries: dict[int | None, dict[date, list[WeekShift]]] = {}
        latest: dict[int | None, WeekShift] = {}
        for shift in shifts.select_related("vehicle").prefetch_related("breaks"):
            first = shift.starts_at.astimezone(airport.zone).date()
            last = (shift.ends_at - timedelta(seconds=1)).astimezone(airport.zone).date()
            entry = WeekShift(shift, overnight=last > first)
            if shift.escort_id and not shift.absent:
                before = latest.setdefault(shift.escort_id, entry)
                if before is not entry and before.shift.ends_at > shift.starts_at:
                    before.overlaps = entry.overlaps = True
                latest[shift.escort_id] = max(before, entry, key=lambda each: each.shift.ends_at)
            if first in self.days:
                self._entries.setdefault(shift.escort_id, {}).setdefault(first, []).append(entry)

    @property
    def escort_ids(self) -> list[int]:
        return [escort_id for escort_id in self._entries if escort_id]

    def line(self, escort: Escort | None) -> WeekRow:
        entries = self._entries.get(escort.pk if escort else None, {})
        return WeekRow(escort, {day: entries.get(day, []) for day in self.days})

    def totals(self) -> list[tuple[int, float]]:
        """Return each day's staffed shifts and their hours."""
        staffed = [
            [e for e in self._on([day]) if e.shift.escort_id and e.hours] for day in self.days
        ]
        return [(len(entries), sum(entry.hours for entry in entries)) for entries in staffed]

    def overlap_count(self) -> int:
        return sum(entry.overlaps for entry in self._on(self.days))

    def _on(self, days: Sequence[date]) -> Iterable[WeekShift]:
        return (e for line in self._entries.values() for day in days for e in line.get(day, ()))
