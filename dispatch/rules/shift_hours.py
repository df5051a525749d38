"""Hours by the clock on the wall, which is how rosters are written."""

from datetime import UTC, date, datetime, time, timedelta, tzinfo
from typing import NamedTuple

LONGEST_SHIFT = timedelta(hours=24)
BREAK_LEEWAY = timedelta(hours=1)


class BreakWindow(NamedTuple):
    """A break of `seconds` that starts between two instants."""

    earliest: datetime
    latest: datetime
    seconds: int


def wall_clock(day: date, at: time, zone: tzinfo) -> datetime:
    """Return an instant in UTC. A time that comes twice is the first; a skipped one moves on."""
    return datetime.combine(day, at, zone).astimezone(UTC)


def span(day: date, start: time, end: time, zone: tzinfo) -> tuple[datetime, datetime]:
    """Return the hours that start on a day, and end on the next if the end is not later."""
    return wall_clock(day, start, zone), wall_clock(day + timedelta(end <= start), end, zone)


def days_later(moment: datetime, days: int, zone: tzinfo) -> datetime:
    """Return the same time on the clock, even if the clocks change in between."""
    local = moment.astimezone(zone)
    return wall_clock(local.date() + timedelta(days), local.time(), zone)


def mid_shift_break(starts_at: datetime, ends_at: datetime, minutes: int) -> list[BreakWindow]:
    """Return a break that may start up to an hour either side of the middle, or none for 0."""
    slack = (ends_at - starts_at - timedelta(minutes=minutes)) / 2
    if not minutes or slack < timedelta():
        return []
    middle, leeway = starts_at + slack, min(slack, BREAK_LEEWAY)
    earliest, latest = (at.replace(second=0) for at in (middle - leeway, middle + leeway))
    return [BreakWindow(max(earliest, starts_at), max(latest, starts_at), 60 * minutes)]


def break_fits(pause: BreakWindow, starts_at: datetime, ends_at: datetime) -> bool:
    last_start = ends_at - timedelta(seconds=pause.seconds)
    return starts_at <= pause.earliest <= pause.latest <= last_start


def refit_break(pause: BreakWindow, starts_at: datetime, ends_at: datetime) -> BreakWindow:
    """Move a break that new hours leave outside to their middle. One that is too long stays."""
    if break_fits(pause, starts_at, ends_at):
        return pause
    middle = mid_shift_break(starts_at, ends_at, -(-pause.seconds // 60))
    return middle[0]._replace(seconds=pause.seconds) if middle else pause
