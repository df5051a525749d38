"""A grid of walking times, with the places down its side and along its top."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

import numpy as np
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from airports.files.cells import Sheet, SheetLine
from airports.files.columns import match_columns
from airports.files.headed_sheet import HEADER_SEARCH_LINES
from airports.files.problems import BadValue, quoted
from airports.files.reading import Reading
from airports.files.values import NOTHING
from airports.layouts.draft import Draft, DraftCorridor
from airports.layouts.readers.columns import COLUMNS
from airports.layouts.readers.durations import read_seconds
from airports.layouts.readers.lists import ListReader
from airports.layouts.readers.vocabulary import guess_place_kind, is_summary
from airports.rules.place_names import place_key
from airports.rules.walking import Edge, Walks

_NO_TIME = NOTHING | {"x"}
_ZERO = re.compile(r"0[0:.,]*")
_MOST_ZEROS = 0.25


class _Cell(NamedTuple):
    origin: str
    destination: str
    text: str
    line: int


@dataclass
class Grid:
    title: str  # all that might name the unit
    header: SheetLine
    lines: list[SheetLine]
    side: int  # the column of the places' codes


def find_grid(sheet: Sheet) -> Grid | None:
    """Return the grid under the first line whose cells are places, or the rows' own labels."""
    for position, header in enumerate(sheet.lines[:HEADER_SEARCH_LINES]):
        lines = sheet.lines[position + 1 :]
        if not lines:
            break
        filled = [index for index, cell in enumerate(lines[0].cells) if cell]
        side = next((index for index in filled if _is_label(lines[0].cells[index])), filled[0])
        across = {place_key(cell) for n, cell in enumerate(header.cells) if cell and n != side}
        down = {place_key(line.cell(side)) for line in lines[: 2 * len(header.cells)]}
        is_square = 2 * len(across & down) >= max(len(across), len(lines), 4)
        if is_square or _heads_times_to_places(header, lines[0], side):
            above = [cell for line in sheet.lines[:position] for cell in line.cells]
            return Grid(" ".join([sheet.name, *above, header.cell(side)]), header, lines, side)
        if len(header.cells) > 1 and match_columns(COLUMNS, header.cells, {}):
            break  # the headings of a list
    return None


def _heads_times_to_places(header: SheetLine, first: SheetLine, side: int) -> bool:
    """Whether this is a grid such as gates down the side, and desks and halls along the top."""
    headings = [cell for index, cell in enumerate(header.cells) if index != side]
    times = [cell for index, cell in enumerate(first.cells) if index != side and cell]
    return (
        bool(headings and times)
        and not any(map(_is_label, times))
        and not match_columns(COLUMNS, headings, {})
        and all(_is_label(cell or "-") and guess_place_kind(cell) != "other" for cell in headings)
    )


def _is_label(cell: str) -> bool:
    return cell[0].isalpha() and cell.lower() not in _NO_TIME


def read_grid(reader: ListReader, grid: Grid) -> None:
    reading = reader.reading
    cells = list(_filled_cells(reader, grid))
    zeros = sum(bool(_ZERO.fullmatch(cell.text)) for cell in cells)
    # A few zeros are neighbouring gates, rounded down. Many are a spreadsheet's empty cells.
    if zeros > _MOST_ZEROS * len(cells):
        reading.note(_("A time of 0 was read as no time given."))
        cells = [cell for cell in cells if not _ZERO.fullmatch(cell.text)]
    across = {place_key(cell) for cell in grid.header.cells}
    strays = [line for line in grid.lines if place_key(line.cell(grid.side)) not in across]
    for line in strays if 2 * len(strays) < len(grid.lines) else []:
        cause = _("%s has a row but no column. Is it spelt the same in both?")
        reading.warn(cause % quoted(line.cell(grid.side)), line.number)
    seconds = cache(lambda text: read_seconds(reading, text, grid.title))
    for cell in cells:
        try:
            corridor = DraftCorridor(cell.origin, cell.destination, seconds(cell.text))
            reader.draft.corridors.append(corridor)
        except BadValue as fault:
            reading.error(str(fault), cell.line, cell.destination)


def _filled_cells(reader: ListReader, grid: Grid) -> Iterator[_Cell]:
    @cache
    def code_of(label: str, line: int) -> str:
        if label and (place := reader.end(label)):
            return place.code
        reader.reading.error(_("%s is not among the file's places.") % quoted(label), line)
        return ""

    skipped = {grid.side, *(n for n, cell in enumerate(grid.header.cells) if is_summary(cell))}
    for line in grid.lines:
        is_remark = sum(map(bool, line.cells)) == 1 and line.cells[-1] not in grid.header.cells
        if is_remark or is_summary(line.cell(grid.side)):
            continue
        origin = code_of(line.cell(grid.side), line.number)
        for index, text in enumerate(line.cells):
            if index not in skipped and text.lower() not in _NO_TIME:
                destination = code_of(grid.header.cell(index), grid.header.number)
                if origin and destination and origin != destination:
                    yield _Cell(origin, destination, text, line.number)


def pair_directions(corridors: list[DraftCorridor]) -> list[DraftCorridor]:
    """Make one corridor of a walk listed both ways, or two one-way ones if its times differ."""
    alike: defaultdict[tuple[object, ...], list[DraftCorridor]] = defaultdict(list)
    for corridor in corridors:
        state = corridor.kind, corridor.one_way, corridor.closed, corridor.walkable
        alike[corridor.ends, state].append(corridor)
    paired = []
    for listed in alike.values():
        first, last = listed[0], listed[-1]
        if first.one_way or len(listed) != 2:
            paired += listed
        elif (first.seconds, first.drive) == (last.seconds, last.drive):
            paired.append(first)
        else:
            paired += [replace(c, one_way=first.origin != last.origin) for c in listed]
    return paired


def drop_implied(reading: Reading, draft: Draft) -> None:
    """Of times between all pairs, keep those that a walk by way of a third place does not give."""
    index = {place.code: position for position, place in enumerate(draft.places)}
    edges = {
        id(c): Edge(index[c.origin], index[c.destination], c.seconds, c.one_way)
        for c in draft.corridors
        if c.usable
    }
    seconds = Walks(list(index), edges.values()).seconds.copy()
    np.fill_diagonal(seconds, seconds.max() + 1)
    kept, shortened = [], 0
    for corridor in draft.corridors:
        a, b = index[corridor.origin], index[corridor.destination]
        ways = [(a, b)] if corridor.one_way else [(a, b), (b, a)]
        around = max(int((seconds[start] + seconds[:, end]).min()) for start, end in ways)
        if id(corridor) not in edges or corridor.drive or around > corridor.seconds:
            kept.append(corridor)
        shortened += corridor.usable and around < corridor.seconds
    draft.corridors = kept
    if shortened:
        reading.warn(
            ngettext(
                "%d time is longer than the walk by way of another place, which is used instead.",
                "%d times are longer than the walk by way of another place, which is used instead.",
                shortened,
            )
            % shortened
        )
