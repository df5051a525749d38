"""One row of a table, whose cells are read by column key."""

from collections.abc import Callable
from datetime import date, datetime
from typing import TypeVar

from django.utils.translation import gettext as _

from airports.files import times, values
from airports.files.cells import SheetLine
from airports.files.headed_sheet import HeadedSheet
from airports.files.problems import BadValue, Question, Unanswered, quoted

Value = TypeVar("Value")
NO_TIME = frozenset({"-1", "none", "nan", "nat", "tba", "tbd", "tbc", "--:--"})


class Row:
    """A row's cells. A method returns None for a blank cell, and records a bad one's fault.

    Read every cell, so that every fault is listed. Then keep the row only if it is `ok`.
    """

    def __init__(self, table: HeadedSheet, line: SheetLine) -> None:
        self.table = table
        self.line = line.number
        self.cells = line.cells
        self.ok = True

    def __getitem__(self, key: str) -> str:
        """Return a cell's text, which is empty where the file lacks the column."""
        index = self.table.positions.get(key)
        cell = self.cells[index] if index is not None and index < len(self.cells) else ""
        return "" if cell.lower() in values.NOTHING else cell

    def error(self, key: str | None, cause: str) -> None:
        self.ok = False
        self.table.reading.error(cause, self.line, self.table.heading(key))

    def warn(self, key: str | None, cause: str) -> None:
        self.table.reading.warn(cause, self.line, self.table.heading(key))

    def parse(self, key: str, parser: Callable[[str], Value]) -> Value | None:
        """Read a cell with a function that raises `BadValue` for what it cannot read."""
        try:
            return parser(text) if (text := self[key]) else None
        except BadValue as fault:
            self.error(key, str(fault))
        except Unanswered:
            self.ok = False
        return None

    def text(self, key: str, max_length: int) -> str:
        if len(self[key]) > max_length:
            self.error(key, _("This is longer than the limit of %d characters.") % max_length)
        return self[key]

    def number(self, key: str) -> float | None:
        return self.parse(key, lambda text: values.parse_number(text, self.table.decimal_mark(key)))

    def flag(self, key: str) -> bool | None:
        return self.parse(key, values.parse_flag)

    def stamp(self, key: str) -> times.Stamp | None:
        """Read a cell that holds a date, a time of day or both."""
        if self[key].lower() in NO_TIME:
            return None
        return self.parse(key, lambda text: self._stamp(key, text))

    def day(self, key: str) -> date | None:
        stamp = self.stamp(key)
        if stamp and not stamp.day:
            self.error(key, _("%s is not a date. Write it like 2026-03-31.") % quoted(self[key]))
        return stamp.day if stamp else None

    def moment(self, key: str, day: date | None = None) -> datetime | None:
        """Read an instant, in UTC. `day` serves a cell that holds only a time of day."""
        stamp = self.stamp(key)
        if stamp is None:
            return None
        day = stamp.day or day
        if stamp.clock and day:
            return self.instant(key, stamp.clock.on(day))
        if not stamp.clock:
            self.error(key, _("%s has no time of day.") % quoted(self[key]))
        elif self.ok:  # otherwise the date's own fault is the one to fix
            self.error(key, _("%s has no date.") % quoted(self[key]))
        return None

    def instant(self, key: str, moment: datetime) -> datetime | None:
        """Return a moment in UTC. One with no zone is local, unless its heading says UTC."""
        reading = self.table.reading
        zone = self.table.zone(key)
        try:
            return times.to_utc(moment, zone)
        except times.RepeatedTime as twice:
            question = Question(
                "repeated_hour",
                _("%s Which is meant?") % twice,
                (("first", _("The first, in summer time")), ("second", _("The second"))),
                _("The answer holds for the whole file. To mix both, add offsets such as +01:00."),
                self.line,
                self.table.heading(key),
            )
            if answer := reading.ask(question):
                return times.to_utc(moment, zone, fold=int(answer == "second"))
            self.ok = False
        except BadValue as fault:
            self.error(key, str(fault))
        return None

    def _stamp(self, key: str, text: str) -> times.Stamp:
        reading = self.table.reading
        try:
            return times.parse_stamp(text, self.table.date_order)
        except times.AmbiguousDate:
            order = reading.insist(date_order_question(text, self.line, self.table.heading(key)))
            return times.parse_stamp(text, order)


def date_order_question(text: str, line: int, column: str | None) -> Question:
    choices = tuple(
        (order, f"{label}: {times.parse_stamp(text, order).day:%d %B %Y}")
        for order, label in (
            (times.DAY_FIRST, _("Day first")),
            (times.MONTH_FIRST, _("Month first")),
        )
    )
    return Question("date_order", _("Which date is %s?") % quoted(text), choices, "", line, column)
