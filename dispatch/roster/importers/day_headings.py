"""Dating the columns of a roster grid, whose headings may say as little as `SA 01` or `Mon`."""

import re
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from airports.files import BadValue
from airports.files.calendar_words import month_number, weekday_numbers
from airports.files.times import DAY_FIRST, MONTH_FIRST, YEARS, parse_stamp

LONGEST_STEP = 3  # from a Friday to a Monday, in a grid without weekends
WORD = re.compile(r"[^\W\d_]+")
ORDINAL = re.compile(r"(?<=\d)(st|nd|rd|th)\b", re.IGNORECASE)
FULL_DATE = re.compile(
    r"\d{1,4}[-/.]\d\d?[-/.]\d{2,4}|\d\d?\.?[ -][^\W\d]{3,9}\.?[ -]\d{4}|[^\W\d]{3,9} \d\d?,? \d{4}"
)
NOT_THE_PERIOD = re.compile(
    r"print|generat|export|updat|creat|draft|entwurf|stand\b", re.IGNORECASE
)


class DayHeading(NamedTuple):
    """The dates that a heading allows. A candidate is (day, month, year), with 0 if not given."""

    weekdays: frozenset[int]
    candidates: frozenset[tuple[int, int, int]]

    def fits(self, day: date) -> bool:
        if self.weekdays and day.weekday() not in self.weekdays:
            return False
        return not self.candidates or any(
            number == day.day and month in (0, day.month) and year in (0, day.year)
            for number, month, year in self.candidates
        )

    @property
    def bare(self) -> bool:
        """Whether it is only a number, which may be a count and not a day."""
        return not self.weekdays and not any(month for _day, month, _year in self.candidates)


def parse_heading(text: str) -> DayHeading | None:
    if dates := full_dates(text):
        return DayHeading(frozenset(), frozenset((d.day, d.month, d.year) for d in dates))
    text = ORDINAL.sub("", text)
    if not text or len(text) > 30 or ":" in text:
        return None
    words, numbers = WORD.findall(text), [int(n) for n in re.findall(r"\d+", text)]
    # "Mar 3" is in March, but "Mar" alone or in "Mar 3/11" is a Tuesday.
    month = month_number(words[-1]) if words and len(numbers) == 1 else None
    if month:
        words.pop()
    weekdays = weekday_numbers(words[0]) if words else frozenset[int]()
    if len(words) > bool(weekdays) or len(numbers) > 2 or not all(1 <= n <= 31 for n in numbers):
        return None
    if len(numbers) == 2:
        candidates = {(day, month, 0) for day, month in (numbers, numbers[::-1]) if month <= 12}
    else:
        candidates = {(day, month or 0, 0) for day in numbers}
    if month == 3 and not words:
        candidates.add((numbers[0], 0, 0))
    return (
        DayHeading(weekdays, frozenset(candidates))
        if candidates or (weekdays and not numbers)
        else None
    )


def full_dates(text: str) -> set[date]:
    """Return each date that a text can be."""
    dates = set()
    for order in (DAY_FIRST, MONTH_FIRST):
        try:
            stamp = parse_stamp(text, order)
        except BadValue:
            continue
        if stamp.day and not (stamp.clock and stamp.clock.since_midnight):
            dates.add(stamp.day)
    return dates


def days_from(first: date, headings: Sequence[DayHeading]) -> list[date] | None:
    """Return each heading's date, starting at `first`, or None if they do not fit."""
    if not headings[0].fits(first):
        return None
    days = [first]
    for heading in headings[1:]:
        following = (days[-1] + timedelta(step) for step in range(1, LONGEST_STEP + 1))
        day = next(filter(heading.fits, following), None)
        if day is None:
            return None
        days.append(day)
    return days


def are_consecutive(headings: Sequence[DayHeading]) -> bool:
    """Whether these can be the headings of successive days, in any year."""
    years = {year for *_, year in headings[0].candidates if year} or range(2020, 2031)
    return any(days_from(first, headings) for year in years for first in _days_of(year))


def possible_periods(
    headings: Sequence[DayHeading], titles: Sequence[str], today: date
) -> list[list[date]]:
    """Return every run of dates that the headings allow, narrowed by what the titles say."""
    title = ORDINAL.sub("", " | ".join(t[:200] for t in titles if not NOT_THE_PERIOD.search(t)))
    named_days = {day for text in FULL_DATE.findall(title) for day in full_dates(text)}
    named_years = {int(year) for year in re.findall(r"(?<!\d)20\d\d(?!\d)", title)}
    years = {year for *_, year in headings[0].candidates if year} or named_years
    if years:
        firsts = [day for year in sorted(years) if year in YEARS for day in _days_of(year)]
    else:
        firsts = [today + timedelta(days) for days in range(-365, 366)]
    periods = [days for first in firsts if (days := days_from(first, headings))]

    undated = FULL_DATE.sub("", title)
    months = set(map(month_number, WORD.findall(undated)))
    months |= {int(a or b) for a, b in re.findall(r"\b(\d\d?)[/.-]20\d\d|20\d\d-(\d\d)\b", undated)}
    bounded = [days for days in periods if named_days & {days[0], days[-1]}]
    return bounded or [days for days in periods if days[len(days) // 2].month in months] or periods


def _days_of(year: int) -> Iterator[date]:
    first = date(year, 1, 1)
    return (first + timedelta(days) for days in range((date(year + 1, 1, 1) - first).days))
