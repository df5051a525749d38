"""Finding a roster grid's columns of days, and the dates that they stand for."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from itertools import pairwise
from typing import NamedTuple

from django.utils.translation import gettext as _

from airports.files import FileRefused, Question, Reading
from airports.files.cells import Sheet, SheetLine
from airports.files.headed_sheet import HEADER_SEARCH_LINES
from airports.files.problems import quoted
from dispatch.roster.importers import day_headings
from dispatch.roster.importers.day_headings import DayHeading, parse_heading

FEWEST_DAYS, FEWEST_NUMBERED_DAYS = 2, 5


class DayColumns(NamedTuple):
    """A line of day headings. Each day is `width` columns wide: two for a start and an end."""

    line: SheetLine
    positions: list[int]
    headings: list[DayHeading]

    @property
    def width(self) -> int:
        return self.positions[1] - self.positions[0]

    def cells(self, line: SheetLine) -> Iterator[str]:
        for position in self.positions:
            parts = filter(None, line.cells[position : position + self.width])
            yield "-".join(dict.fromkeys(parts))


def find_days(sheet: Sheet) -> DayColumns | None:
    """Return the first line of day headings, joined with the next if both make up the heading."""
    top = sheet.lines[:HEADER_SEARCH_LINES]
    for upper, lower in pairwise(top):
        if days := days_at(upper, lower):
            return _without_spare_days(days, sheet)
    return None


def _without_spare_days(days: DayColumns, sheet: Sheet) -> DayColumns:
    """Drop the empty columns up to 31 that a monthly form keeps in a shorter month."""
    below = [line for line in sheet.lines if line.number > days.line.number]
    while days.line.cell(last := days.positions[-1]) in ("29", "30", "31"):
        if len(days.positions) <= FEWEST_NUMBERED_DAYS or any(line.cell(last) for line in below):
            break
        days = DayColumns(days.line, days.positions[:-1], days.headings[:-1])
    return days


def _day_columns(line: SheetLine) -> DayColumns | None:
    """Return a line's longest run of evenly spaced headings, if they can be successive days."""
    found = {at: day for at, cell in enumerate(line.cells) if at and (day := parse_heading(cell))}
    best: list[int] = []
    for width in (1, 2):
        for first in (at for at in found if at - width not in found):
            run = [first]
            while run[-1] + width in found and (width == 1 or not line.cell(run[-1] + 1)):
                run.append(run[-1] + width)
            best = max(best, run, key=len)
    headings = [found[at] for at in best]
    fewest = FEWEST_NUMBERED_DAYS if all(day.bare for day in headings) else FEWEST_DAYS
    if len(best) < fewest or not day_headings.are_consecutive(headings):
        return None
    return DayColumns(line, best, headings)


def days_at(line: SheetLine, following: SheetLine) -> DayColumns | None:
    """Return the day headings that start on this line, if any do."""
    return _joined_days(line, following) or _day_columns(line)


def _joined_days(upper: SheetLine, lower: SheetLine) -> DayColumns | None:
    """Read `Mon` over `14`, or `14` over `Mon`, as one heading on the lower line."""
    halves = [
        {at for at, c in enumerate(line.cells) if parse_heading(c)} for line in (upper, lower)
    ]
    if len(halves[0] & halves[1]) < FEWEST_DAYS:
        return None
    columns = range(max(len(upper.cells), len(lower.cells)))
    joined = [f"{upper.cell(at)} {lower.cell(at)}".strip() for at in columns]
    days = _day_columns(SheetLine(lower.number, joined))
    return days if days and set(days.positions) <= halves[0] & halves[1] else None


def first_dates(reading: Reading, columns: DayColumns, titles: Sequence[str]) -> list[date]:
    periods = day_headings.possible_periods(columns.headings, titles, reading.airport.today())
    heading = columns.line.cell(columns.positions[0])
    question = Question(
        "first_day",
        _("On which date does the roster start? Its first day is headed %s.") % quoted(heading),
        hint=_("Write it like 2026-03-31."),
        line=columns.line.number,
    )
    if len(periods) != 1 or reading.answers.get(question.key):
        answer = reading.insist(question)
        firsts = day_headings.full_dates(answer)
        periods = [d for first in firsts if (d := day_headings.days_from(first, columns.headings))]
        if len(periods) != 1:
            cause = _("%s is not one date that fits the headings. Write it like 2026-03-31.")
            raise FileRefused(cause % quoted(answer), columns.line.number)
    return _noted(reading, periods[0])


def next_dates(
    reading: Reading, block: DayColumns, before: list[date], titles: Sequence[str]
) -> list[date]:
    """Date a block further down, by its own headings and title or as the days that come next."""
    periods = day_headings.possible_periods(block.headings, titles, before[-1])
    if len(periods) > 1 and block.headings[0].candidates:
        periods = [days for days in periods if timedelta() < days[0] - before[-1] <= timedelta(7)]
    if len(periods) != 1:
        cause = _("The dates of these days are not clear. Write them in the headings.")
        raise FileRefused(cause, block.line.number)
    return _noted(reading, periods[0])


def _noted(reading: Reading, days: list[date]) -> list[date]:
    text = _("Read as a grid of people by day, from %(first)s to %(last)s.")
    reading.note(text % {"first": f"{days[0]:%d %B %Y}", "last": f"{days[-1]:%d %B %Y}"})
    return days
