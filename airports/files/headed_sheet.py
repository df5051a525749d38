"""Finding a sheet's headings, and what its columns show about how they were written."""

import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import UTC, tzinfo
from functools import cached_property

from django.utils.translation import gettext as _
from openpyxl.utils import get_column_letter

from airports.files import times
from airports.files.cells import Sheet, SheetLine
from airports.files.columns import UTC_HEADING, Column, match_columns, signature
from airports.files.problems import FileRefused, Unanswered, quoted
from airports.files.reading import Reading

HEADER_SEARCH_LINES = 30


class HeadedSheet:
    """A sheet, with the line that best matches an importer's columns as its header."""

    def __init__(self, reading: Reading, sheet: Sheet, columns: Sequence[Column]) -> None:
        self.reading = reading
        self.sheet = sheet
        self.columns = columns
        top = sheet.lines[:HEADER_SEARCH_LINES]
        self.header = max(top, key=self._fitness)
        self.headings = _distinct(self.header.cells)
        self.positions = self._match(self.header)
        self.in_utc = {
            k for k, at in self.positions.items() if UTC_HEADING.search(self.headings[at])
        }
        self.lines = sheet.lines[top.index(self.header) + 1 :]
        self._decimal_marks: dict[str, str] = {}

    def __contains__(self, key: str) -> bool:
        return key in self.positions

    def heading(self, key: str | None) -> str | None:
        """Return what the file calls a column."""
        if key in self.positions:
            return self.headings[self.positions[key]]
        return next((str(column.label) for column in self.columns if column.key == key), None)

    def require(self, *keys: str) -> None:
        """Refuse the file unless it has at least one of these columns."""
        if not any(key in self for key in keys):
            raise FileRefused(self._missing(keys), self.header.number or None)

    def zone(self, key: str) -> tzinfo:
        """Return the zone of a column's times that carry none."""
        return UTC if key in self.in_utc else self.reading.airport.zone

    def cells(self, key: str) -> Iterator[str]:
        return (line.cell(self.positions[key]) for line in self.lines if key in self)

    @cached_property
    def date_order(self) -> str | None:
        """Return the order that the user gave, or else the one that the file's dates prove."""
        given = self.reading.answers.get("date_order")
        proven = times.date_order({cell for key in self.positions for cell in self.cells(key)})
        if given in (times.DAY_FIRST, times.MONTH_FIRST) and proven:
            return given
        return proven

    def decimal_mark(self, key: str) -> str:
        """Return "," where a column's other numbers show that `1,234` has decimals."""
        if key not in self._decimal_marks:
            proof = re.compile(r"[-+]?(\d+,(\d\d?|\d{4,})|0,\d+|[\d.]+\.\d{3},\d+)")
            self._decimal_marks[key] = "," if any(map(proof.fullmatch, self.cells(key))) else "."
        return self._decimal_marks[key]

    def check_columns(self) -> None:
        reading, line = self.reading, self.header.number or None
        faults = [self._missing([c.key]) for c in self.columns if c.required and c.key not in self]
        keys = [column.key for column in self.columns]
        for key, heading in reading.mapping.items():
            if key not in keys:
                cause = _("%(key)s is not one of the columns: %(keys)s.")
                faults.append(cause % {"key": quoted(key), "keys": ", ".join(keys)})
            elif heading and key not in self:
                faults.append(_("The file has no heading %s.") % quoted(heading))
        for key, at in self.positions.items():
            same_heading = [
                n for n, cell in enumerate(self.header.cells) if cell == self.header.cells[at]
            ]
            differ = any(row.cell(n) != row.cell(at) for n in same_heading for row in self.lines)
            if differ and key not in self._chosen(self.header):
                cause = _("Two columns are headed %(heading)s. Choose the one that is “%(key)s”.")
                faults.append(cause % {"heading": quoted(self.header.cells[at]), "key": key})
        for fault in faults:
            reading.error(fault, line)
        if faults:
            raise Unanswered

    def _missing(self, keys: Sequence[str]) -> str:
        return _("No column was recognised as %(wanted)s. The headings are: %(headings)s.") % {
            "wanted": _(" or ").join(f"“{self.heading(key)}”" for key in keys),
            "headings": ", ".join(map(quoted, self.headings[:20])),
        }

    def _chosen(self, line: SheetLine) -> Mapping[str, str]:
        return {**self.reading.remembered.get(signature(line.cells), {}), **self.reading.mapping}

    def _match(self, line: SheetLine) -> dict[str, int]:
        return match_columns(self.columns, _distinct(line.cells), self._chosen(line))

    def _fitness(self, line: SheetLine) -> tuple[int, int]:
        """Rank a line as the header: by columns recognised, then by words, which titles lack."""
        words = sum(bool(cell) and not cell[0].isdigit() for cell in line.cells)
        matched = len(self._match(line))
        widest = max(len(other.cells) for other in self.sheet.lines[:HEADER_SEARCH_LINES])
        # A lone match in a short line is a title such as "Date: 3 May" over unknown headings.
        return (0 if matched == 1 and 2 * words < widest else matched), words


def _distinct(cells: Sequence[str]) -> list[str]:
    """Give every column a heading of its own, so that the user can point at any."""
    headings: dict[str, None] = {}
    for number, cell in enumerate(cells, 1):
        unusable = not cell or cell in headings
        headings[f"{cell} [{get_column_letter(number)}]".strip() if unusable else cell] = None
    return list(headings)
