"""What a roster's cell means: hours written out, or a code that is asked about once."""

import re
from collections.abc import Collection, Sequence
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from django.utils.translation import gettext as _

from airports.files import BadValue, Question, Reading
from airports.files.problems import quoted
from airports.files.times import parse_clock
from airports.files.values import NOTHING
from dispatch.models import ShiftTemplate

DAY_OFF = NOTHING | {"off", "day off", "rest", "rest day", "leave", "holiday", "vacation", "sick"}
DASH = re.compile(r"\s*(?:[-–—~]|\bto\b|\bbis\b)\s*")
# Between the parts of a split shift, or where a line break in the cell used to be.
AND = re.compile(r"\s*(?:[,;/&+]|\band\b)\s*|(?<=[\dm]) (?=\d)")
RANGE = re.compile(r"\d[\d:.]{0,7} ?([ap]m)? ?([-–—]|to) ?\d[\d:.]{0,7}( ?[ap]m)?|\boff\b", re.I)
LEGEND_ENTRY = re.compile(r"([^\s=,;]{1,30}) ?(?:=|: )([^=,;]*)")
# Past this, hours that wrap around midnight more likely lack a "pm", as in 9-5.
LONGEST_NIGHT = timedelta(hours=16)
LONGEST_CODE = 30
MOST_NEW_CODES = 100


class ShiftHours(NamedTuple):
    start: time
    end: time
    break_minutes: int | None = None


def parse_hours(text: str) -> list[ShiftHours]:
    """Read `06:00-14:00`, `6am to 2pm` or `6-10, 14-18`. A day off has no hours."""
    text = text.lower()
    if text in DAY_OFF:
        return []
    hours = []
    for part in AND.split(DASH.sub("-", text[:100])):
        ends = part.split("-")
        if len(ends) != 2:
            raise BadValue(_("%s is neither hours, like 06:00-14:00, nor “off”.") % quoted(text))
        start, end = (parse_clock(each) for each in ends)
        if start.zone or end.zone:
            raise BadValue(_("Give these hours in local time."))
        # "1-5pm" starts in the afternoon too.
        if "p" in ends[1] and ends[0].isdigit() and int(ends[0]) < end.time.hour - 12:
            start = parse_clock(f"{ends[0]}pm")
        check_night(start.time, end.time)
        hours.append(ShiftHours(start.time, end.time))
    return hours


def check_night(start: time, end: time) -> None:
    length = datetime.combine(date.min, end) - datetime.combine(date.min, start)
    if end <= start and length + timedelta(days=1) > LONGEST_NIGHT:
        raise BadValue(
            _("From %(start)s to %(end)s the next day is over 16 hours. Use the 24-hour clock.")
            % {"start": f"{start:%H:%M}", "end": f"{end:%H:%M}"}
        )


class ShiftCodes:
    """The airport's shift templates, and those that the user's answers add or change."""

    def __init__(self, reading: Reading) -> None:
        self.reading = reading
        self.learned: list[ShiftTemplate] = []
        self._stored = {t.code.lower(): t for t in reading.airport.shift_templates.all()}
        self._answered = {key.lower(): key for key in reading.answers}
        self._meanings: dict[str, Sequence[ShiftHours] | None] = {}
        self._legend: dict[str, str] = {}
        self._asked = 0

    def read_legend(self, cells: Sequence[str], used: Collection[str]) -> bool:
        """Say whether a line explains codes, as `E = 6-14` does, and keep what it says."""
        first, *rest = filter(None, cells)
        entries = []
        if LEGEND_ENTRY.match(first):
            entries = [entry for cell in cells for entry in LEGEND_ENTRY.findall(cell[:500])]
        elif first == cells[0]:
            entries = [(first, " ".join(rest))]
        entries = [(code.lower(), meaning) for code, meaning in entries if code.lower() in used]
        for code, meaning in entries:
            if hours := RANGE.search(meaning[:200]):
                self._legend[code] = hours[0]
        return bool(entries)

    def hours(self, cell: str, line: int, column: str | None) -> Sequence[ShiftHours] | None:
        """Return a cell's hours, or None where a question or a fault has been recorded."""
        if cell.lower() not in self._meanings:
            try:
                self._meanings[cell.lower()] = self._meaning(cell, line, column)
            except BadValue as fault:
                self.reading.error(str(fault), line, column)
        return self._meanings.get(cell.lower())

    def _meaning(self, cell: str, line: int, column: str | None) -> Sequence[ShiftHours] | None:
        key = self._answered.get(f"code:{cell.lower()}")
        template = self._stored.get(cell.lower())
        if template and not key:
            return _hours_of(template)
        if not key:
            try:
                return parse_hours(cell)
            except BadValue:
                # A mistyped time is a fault in the file, not a code to learn.
                if len(cell) > LONGEST_CODE or re.search(r"\d:\d\d.*[-–].*\d:\d", cell):
                    raise
        self._asked += 1
        if self._asked > MOST_NEW_CODES:
            raise BadValue(_("There are too many unknown codes for this to be a roster."))
        text = _("What does the code %s mean?") % quoted(cell)
        hint = _("Hours such as 06:00-14:00, or “off”.")
        given = self._legend.get(cell.lower(), "")
        question = Question(key or f"code:{cell}", text, (), hint, line, column, default=given)
        answer = self.reading.ask(question)
        template = template or ShiftTemplate(airport=self.reading.airport, code=cell)
        return self._learn(template, answer) if answer else None

    def _learn(self, template: ShiftTemplate, answer: str) -> Sequence[ShiftHours] | None:
        try:
            hours = parse_hours(answer)
            if len(hours) > 1:
                raise BadValue(_("A code stands for one stretch of hours."))
        except BadValue as fault:
            cause = _("The answer for the code %(code)s will not do. %(fault)s")
            self.reading.error(cause % {"code": quoted(template.code), "fault": fault})
            return None
        template.start, template.end = hours[0][:2] if hours else (None, None)
        self.learned.append(template)
        return _hours_of(template)


def _hours_of(template: ShiftTemplate) -> list[ShiftHours]:
    if template.start is None or template.end is None:
        return []
    return [ShiftHours(template.start, template.end, template.break_minutes or None)]
