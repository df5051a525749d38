"""Dates and times in any ordinary spelling. Nothing here guesses: what is unclear raises."""

import re
from collections.abc import Iterable
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from functools import lru_cache
from typing import NamedTuple

from django.utils.translation import gettext as _

from airports.files.calendar_words import month_number, weekday_numbers
from airports.files.problems import BadValue, quoted

DAY_FIRST, MONTH_FIRST = "dmy", "mdy"
YEARS = range(1990, 2100)
EXCEL_EPOCH = date(1899, 12, 30)
MAX_LENGTH = 80

MERIDIEM = r"(?P<half>[ap])\.? ?(?:m\.?)?"
ZONE = r"(?P<zone>z|(?:utc|gmt)? ?[-+]\d\d?(?::?\d\d)?|utc|gmt)"
CLOCK = re.compile(
    r"(?P<hour>\d\d?)(?:[:.h]?(?P<minute>\d\d)(?:[:.]?(?P<second>\d\d)(?:[.,]\d+)?)?)?"
    rf" ?(?:{MERIDIEM}|h|hrs?|uhr|lt?|local)? ?{ZONE}?"
)
NAMED_CLOCKS = {"noon": "12:00", "midday": "12:00", "midnight": "00:00"}
NUMERIC_DATE = re.compile(r"(\d{1,4}) ?[-/.年 ] ?(\d\d?) ?[-/.月 ] ?(\d{1,4})[.日]?")
ORDERED_DATE = re.compile(r"(?<![\d:./-])(\d\d?)[-/.] ?(\d\d?)[-/.] ?(?:\d{4}|\d\d)(?![\d/-])")
# Where a date may end and a time begin.
DATE_END = re.compile(r"(?<=\d)t(?=\d)|,? (?:at |um |- )?|_")


class TimeOfDay(NamedTuple):
    """A time of day, which is 24 hours for the midnight that ends a day, and its zone if given."""

    since_midnight: timedelta
    zone: tzinfo | None = None

    @property
    def time(self) -> time:
        return (datetime.combine(date.min, time()) + self.since_midnight).time()

    def on(self, day: date) -> datetime:
        return datetime.combine(day, time(), self.zone) + self.since_midnight


class Stamp(NamedTuple):
    """What a cell says: a day, a time of day, or both."""

    day: date | None
    clock: TimeOfDay | None


class AmbiguousDate(BadValue):
    """The day and the month could be either way round."""


class RepeatedTime(BadValue):
    """The clocks go back, so this local time comes twice."""


def parse_clock(text: str) -> TimeOfDay:
    """Read `8:00 am`, `8pm`, `0800`, `8.30`, `8h30`, `24:00`, `08:00Z` or `08:00:00+02:00`."""
    clock = _clock(_plain(text))
    if clock is None:
        raise BadValue(_("%s is not a time of day. Write it like 14:30.") % quoted(text))
    return clock


def parse_stamp(text: str, order: str | None = None) -> Stamp:
    """Read a date, a time or both. `order` settles dates such as 01/02/2026."""
    stamp = _stamp(_plain(text), order)
    if stamp is None:
        cause = _("%s is not a date or time. Write it like 2026-03-31 14:30.")
        raise BadValue(cause % quoted(text))
    return stamp


def date_order(cells: Iterable[str]) -> str | None:
    """Return the order that these cells' dates prove, if they prove one and only one."""
    orders = set()
    for cell in cells:
        if found := ORDERED_DATE.search(cell[:MAX_LENGTH]):
            first, second = int(found[1]), int(found[2])
            if second <= 12 < first <= 31:
                orders.add(DAY_FIRST)
            elif first <= 12 < second <= 31:
                orders.add(MONTH_FIRST)
    return orders.pop() if len(orders) == 1 else None


def to_utc(moment: datetime, zone: tzinfo, fold: int | None = None) -> datetime:
    """Return the instant of a moment, which is on `zone`'s clocks unless it has its own zone.

    `fold` is 0 for the first and 1 for the second of a time that comes twice.
    """
    if moment.tzinfo:
        return moment.astimezone(UTC)
    first, second = (moment.replace(tzinfo=zone, fold=n).astimezone(UTC) for n in (0, 1))
    shown = f"{moment:%Y-%m-%d %H:%M}"
    if first < second and fold is None:
        raise RepeatedTime(_("%s comes twice, because the clocks go back.") % shown)
    if first > second:
        # The minute at which the clocks jump is a real instant; those that they skip are not.
        just_before = (first - timedelta(seconds=1)).astimezone(zone)
        if just_before.utcoffset() == first.astimezone(zone).utcoffset():
            raise BadValue(_("%s does not exist, because the clocks go forward.") % shown)
        return first
    return second if fold else first


def _plain(text: str) -> str:
    return " ".join(text[: MAX_LENGTH + 1].lower().replace("−", "-").split())


def _clock(text: str) -> TimeOfDay | None:
    if re.fullmatch(r"0[.,]\d{3,}|0[.,]5", text):  # a spreadsheet's fraction of a day
        return TimeOfDay(timedelta(seconds=round(float(text.replace(",", ".")) * 86400)))
    found = CLOCK.fullmatch(NAMED_CLOCKS.get(text, text))
    if not found:
        return None
    hour, minute, second = (int(found[part] or 0) for part in ("hour", "minute", "second"))
    if re.match(r"\d{3}(?!\d)", text):  # 130 is 1:30
        hour, minute = divmod(int(text[:3]), 100)
    if found["half"]:
        if hour > 12 and found["half"] == "a":
            return None
        hour = hour if hour > 12 else hour % 12 + 12 * (found["half"] == "p")
    since_midnight = timedelta(hours=hour, minutes=minute, seconds=second)
    if minute > 59 or second > 59 or since_midnight > timedelta(days=1):
        return None
    if not found["zone"]:
        return TimeOfDay(since_midnight)
    offset = re.search(r"([-+])(\d\d??):?(\d\d)?$", found["zone"])
    if not offset:
        return TimeOfDay(since_midnight, UTC)
    ahead = timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0))
    if ahead > timedelta(hours=14):
        return None
    return TimeOfDay(since_midnight, timezone(ahead if offset[1] == "+" else -ahead))


@lru_cache(maxsize=4096)
def _stamp(text: str, order: str | None) -> Stamp | None:
    if len(text) > MAX_LENGTH:
        return None
    if stamp := _from_number(text):
        return stamp
    if day := _date(text, order):
        return Stamp(day, None)
    # 01.02.26 is a date or nothing, never two minutes past one.
    if not NUMERIC_DATE.fullmatch(text) and (clock := _clock(text)):
        return Stamp(None, clock)
    for gap in DATE_END.finditer(text):
        before, after = text[: gap.start()], text[gap.end() :]
        if (clock := _clock(after)) and (day := _date(before, order)):
            return Stamp(day, clock)
        if ":" in before and (clock := _clock(before)) and (day := _date(after, order)):
            return Stamp(day, clock)
    return None


def _from_number(text: str) -> Stamp | None:
    """Read the forms that are one number: Unix times, 202603311430 and Excel's serial days."""
    if re.fullmatch(r"[1-3]\d{9}(\d{3}|\.\d+)?", text):
        days, seconds = divmod(int(text[:10]), 86400)
        return Stamp(date(1970, 1, 1) + timedelta(days), TimeOfDay(timedelta(seconds=seconds), UTC))
    if re.fullmatch(r"\d{12}(\d\d)?z?", text):
        day, clock = _date(text[:8], None), _clock(text[8:])
        return Stamp(day, clock) if day and clock else None
    if serial := re.fullmatch(r"([3-6]\d{4})(?:[.,](\d+))?", text):
        part = timedelta(seconds=round(float(f"0.{serial[2] or 0}") * 86400))
        return Stamp(
            EXCEL_EPOCH + timedelta(int(serial[1])), TimeOfDay(part) if serial[2] else None
        )
    return None


def _date(text: str, order: str | None) -> date | None:
    if re.fullmatch(r"\d{8}", text):
        return _real_date(text[:4], int(text[4:6]), text[6:])
    words = re.findall(r"[^\W\d_]+", re.sub(r"(?<=\d)(st|nd|rd|th|er)\b|[年月日]", "", text))
    words = [word for word in words if word not in ("of", "de")]
    # "Mar" is a month, or a Tuesday in Spanish: the month is the last word that can be one.
    month = next(filter(None, map(month_number, reversed(words))), None)
    if not all(month_number(word) or weekday_numbers(word) for word in words):
        return None
    numbers = re.findall(r"\d+", text)
    if month and len(numbers) == 2 and ":" not in text:
        day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
        return _real_date(year, month, day)
    numeric = NUMERIC_DATE.fullmatch(re.sub(r"^\D+|,? \(?[^\W\d]+\.?\)?$", "", text))
    return _numeric_date(numeric[1], numeric[2], numeric[3], order) if numeric else None


def _numeric_date(first: str, second: str, third: str, order: str | None) -> date | None:
    if len(first) == 4:
        return _real_date(first, int(second), third)
    day_first = _real_date(third, int(second), first)
    month_first = _real_date(third, int(first), second)
    if order:
        return day_first if order == DAY_FIRST else month_first
    if day_first and month_first and day_first != month_first:
        raise AmbiguousDate(_("The day and the month could be either way round."))
    return day_first or month_first


def _real_date(year: str, month: int, day: str) -> date | None:
    full_year = int(year) + 2000 * (len(year) == 2)
    try:
        return date(full_year, month, int(day)) if full_year in YEARS else None
    except (ValueError, OverflowError):
        return None
