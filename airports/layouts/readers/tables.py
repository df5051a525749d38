"""Spreadsheets of places, corridors or walking times, and the day format's layout."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from django.utils.translation import gettext as _

from airports.files.cells import Sheet
from airports.files.columns import match_columns
from airports.files.problems import quoted
from airports.files.reading import Reading
from airports.files.sheets import read_sheets
from airports.files.table import Table
from airports.layouts.draft import Draft
from airports.layouts.readers.columns import COLUMNS
from airports.layouts.readers.lists import ListReader
from airports.layouts.readers.walking_times import (
    drop_implied,
    find_grid,
    pair_directions,
    read_grid,
)

# A terminal has few more corridors than places. A file with far more lists times between all pairs.
_MOST_CORRIDORS_A_PLACE = 3


def read_tables(reading: Reading, current: Draft, pace: float) -> ListReader:
    """Read every sheet that holds places, corridors or walking times."""
    sheets = [(sheet, find_grid(sheet)) for sheet in read_sheets(reading)]
    grids = [grid for _sheet, grid in sheets if grid]
    parts = [part for sheet, grid in sheets if not grid for part in _stacked_tables(sheet)]
    reader = ListReader(reading, pace)
    reader.read(_useful_tables(reading, parts, optional=bool(grids)), current)
    for grid in grids:
        read_grid(reader, grid)
    draft = reader.draft
    draft.corridors = pair_directions(draft.corridors)
    if draft.corridors and (
        grids or len(draft.corridors) > _MOST_CORRIDORS_A_PLACE * len(draft.places)
    ):
        drop_implied(reading, draft)
    return reader


def _useful_tables(reading: Reading, sheets: list[Sheet], *, optional: bool) -> list[Table]:
    # The user's mapping is for the one table that the page shows.
    unmapped = replace(reading, mapping={})
    tables = [Table(unmapped, sheet, COLUMNS) for sheet in sheets]
    useful = [table for table in tables if _is_useful(table)]
    if not useful and optional:
        return []
    main = (useful or tables)[0]
    for table in tables:
        if table is not main and table not in useful:
            reading.note(_("The sheet %s was left out.") % quoted(table.sheet.name))
    reading.table = main = Table(reading, main.sheet, COLUMNS)
    main.check_columns()
    main.require("code", "name", "from")
    if "from" in main and "code" not in main:
        main.require("to")
    return [main, *useful[1:]]


def _is_useful(table: Table) -> bool:
    if "from" in table and "to" in table:
        return True
    return "code" in table or ("name" in table and len(table.positions) > 1)


def _stacked_tables(sheet: Sheet) -> Iterator[Sheet]:
    """Split a sheet where corridors, under headings of their own, follow the places."""
    for position, (above, line) in enumerate(pairwise(sheet.lines), 1):
        words = all(cell and not cell[-1].isdigit() for cell in line.cells[:2])
        if words and position > 1 and {"from", "to"} <= set(match_columns(COLUMNS, line.cells, {})):
            places = sheet.lines[: position - (len(above.cells) == 1)]
            if not any(other.cells == line.cells for other in places):
                yield from (Sheet(sheet.name, places), Sheet(sheet.name, sheet.lines[position:]))
                return
    yield sheet
