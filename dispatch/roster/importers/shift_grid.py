"""A roster with a row for each person and a column for each day, as people keep it by hand."""

import re
from datetime import date

from django.utils.translation import gettext as _
from openpyxl.utils import column_index_from_string, get_column_letter

from airports.files import BadValue, FileRefused, Question, Reading
from airports.files.cells import Sheet, SheetLine
from airports.files.columns import match_columns
from airports.files.problems import quoted
from airports.files.table import FOOTER
from dispatch.roster.importers.grid_days import DayColumns, days_at, first_dates, next_dates
from dispatch.roster.importers.roster_file import RosterFile
from dispatch.roster.importers.staff import PERSON_COLUMNS, PERSON_KEYS, full_name

MOST_LINES = 5000
TOTALS_ROW = re.compile(
    r"(sum|(head)?count|required|cover(age)?|staffed|on duty|notes?|key|legend)\W*", re.I
)


def read_grid(roster: RosterFile, sheet: Sheet, columns: DayColumns) -> None:
    reading = roster.reading
    if len(sheet.lines) > MOST_LINES:
        raise FileRefused(_("A grid can have at most %d rows.") % MOST_LINES)
    above = [line for line in sheet.lines if line.number < columns.line.number]
    below = [line for line in sheet.lines if line.number > columns.line.number]
    titles = [cell for line in above for cell in line.cells]
    titles += [*columns.line.cells[: columns.positions[0]], sheet.name]
    days = first_dates(reading, columns, titles)
    person = _person_columns(reading, columns, above[-1:], below)
    below = _without_legend(roster, above, below, columns, person)
    titles = []
    for line, following in zip(below, [*below[1:], SheetLine(0, [])], strict=True):
        cells = {key: line.cell(person[key]) if key in person else "" for key in PERSON_KEYS}
        name = full_name(cells["name"], cells["first_name"], cells["last_name"])
        heads = not name or match_columns(PERSON_COLUMNS, line.cells[: columns.positions[0]], {})
        if line.number <= columns.line.number or FOOTER.match(name) or TOTALS_ROW.fullmatch(name):
            continue
        if (heads or name.lower().startswith("week")) and (block := days_at(line, following)):
            # The same headings again, unless they are only weekdays, just repeat the header.
            if block.headings != columns.headings or not block.headings[0].candidates:
                days = next_dates(reading, block, days, [*titles, *line.cells])
            columns, titles = block, []
        elif not any(columns.cells(line)):
            titles += line.cells
        elif name and heads and match_columns(PERSON_COLUMNS, [name], {}):
            continue
        elif name or cells["staff_number"]:
            _read_person(roster, line, name, cells["staff_number"], columns, days)
        elif any(line.cells[: columns.positions[0]]) or not _are_subheadings(columns, line):
            reading.warn(_("Left out, as the row names nobody."), line.number)


def _without_legend(
    roster: RosterFile,
    above: list[SheetLine],
    below: list[SheetLine],
    columns: DayColumns,
    person: dict[str, int],
) -> list[SheetLine]:
    """Learn from the lines that explain codes, and return the other lines below the header."""
    used = {cell.lower() for line in below for cell in columns.cells(line)}
    names = [at for key, at in person.items() if key != "staff_number"] or [0]

    def explains(line: SheetLine) -> bool:
        # Start at the name, if there is one: a staff number or a team may look like a code.
        start = min((at for at in names if line.cell(at)), default=0)
        return roster.codes.read_legend(line.cells[start:], used)

    for line in above:
        roster.codes.read_legend(line.cells, used)
    return [line for line in below if not explains(line)]


def _read_person(
    roster: RosterFile,
    line: SheetLine,
    name: str,
    number: str,
    columns: DayColumns,
    days: list[date],
) -> None:
    try:
        escort = roster.escort(name, number)
    except BadValue as fault:
        roster.reading.error(str(fault), line.number, _("Name"))
        return
    for position, day, cell in zip(columns.positions, days, columns.cells(line), strict=True):
        if not cell:
            continue
        heading = columns.line.cell(position)
        for hours in roster.codes.hours(cell, line.number, heading) or ():
            roster.add(roster.draft(escort, day, hours, line.number), heading)
        if escort and escort.pk:
            roster.whole_days.add((escort.pk, day))


def _are_subheadings(columns: DayColumns, line: SheetLine) -> bool:
    return columns.width > 1 and len(set(columns.cells(line))) == 1


def _person_columns(
    reading: Reading, columns: DayColumns, above: list[SheetLine], below: list[SheetLine]
) -> dict[str, int]:
    """Find the names by a heading on or beside the line of days, or as the only column of words."""
    left = range(columns.positions[0])
    for line in (columns.line, *below[:1], *above):
        found = match_columns(PERSON_COLUMNS, [line.cell(at) for at in left], reading.mapping)
        if found.keys() - {"staff_number"}:
            return found
    found = match_columns(PERSON_COLUMNS, [columns.line.cell(at) for at in left], reading.mapping)
    examples = {
        get_column_letter(at + 1): words[0]
        for at in left
        if at not in found.values()
        and (words := [line.cell(at) for line in below if any(map(str.isalpha, line.cell(at)))])
    }
    if not examples and not found:
        raise FileRefused(_("No names were found to the left of the days."), columns.line.number)
    if len(examples) > 1:
        choices = tuple((letter, f"{letter}: {quoted(word)}") for letter, word in examples.items())
        question = Question("name_column", _("Which column holds the names?"), choices)
        examples = {reading.insist(question): ""}
    for letter in examples:
        found["name"] = column_index_from_string(letter) - 1
    return found
