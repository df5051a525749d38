"""Finding the table in a file: its sheet and its rows."""

import re
from collections.abc import Iterator, Sequence

from django.utils.translation import gettext as _

from airports.files.cells import Sheet
from airports.files.columns import Column
from airports.files.headed_sheet import HeadedSheet
from airports.files.problems import FileRefused, Question, quoted
from airports.files.reading import Reading
from airports.files.row import Row
from airports.files.sheets import read_sheets

FOOTER = re.compile(
    r"#(?!\d)|((grand |sub)?totals?|summe|gesamt|generated|printed|exported)\b"
    r"|page \d|end of (report|file|list)|\(?\d+ rows?\b",
    re.IGNORECASE,
)


class Table(HeadedSheet):
    """The rows under a sheet's header."""

    def __iter__(self) -> Iterator[Row]:
        """Yield the rows, each already checked for its required cells. Iterate once."""
        required = [column.key for column in self.columns if column.required]
        width = len(self.headings)
        # Cells past the last heading are an unnamed column if most rows have them.
        unnamed = 2 * sum(len(line.cells) > width for line in self.lines) > len(self.lines) > 1
        for line in self.lines:
            if line.cells == self.header.cells:
                continue
            row = Row(self, line)
            if FOOTER.match(line.cells[0]) and sum(map(bool, line.cells)) <= max(1, width // 2):
                row.warn(None, _("Skipped as a remark or total: %s.") % quoted(line.cells[0]))
                continue
            if len(line.cells) > width and not unnamed and self.sheet.name == "":
                row.error(None, _("The row has more cells than headings. Is a comma unquoted?"))
                continue
            for key in required:
                if not row[key]:
                    row.error(key, _("This cell is empty."))
            yield row


def read_table(
    reading: Reading, columns: Sequence[Column], sheets: Sequence[Sheet] | None = None
) -> Table:
    """Return the file's table, or stop the reading if a required column is not in it."""
    tables = [Table(reading, sheet, columns) for sheet in sheets or read_sheets(reading)]
    most = max(len(table.positions) for table in tables)
    likely = [t for t in tables if t.lines and 2 * len(t.positions) > most] or tables
    name = choose_sheet(reading, [t.sheet for t in tables], [t.sheet for t in likely]).name
    reading.table = table = next(table for table in tables if table.sheet.name == name)
    table.check_columns()
    if not table.lines:
        raise FileRefused(_("The file has headings but no rows."))
    return table


def choose_sheet(reading: Reading, sheets: Sequence[Sheet], likely: Sequence[Sheet]) -> Sheet:
    """Return the only likely sheet, or else the one that the user names."""
    if len(sheets) == 1:
        return sheets[0]
    if len(likely) == 1 and not reading.answers.get("sheet"):
        reading.note(_("Only the sheet %s was read.") % quoted(likely[0].name))
        return likely[0]
    choices = tuple((sheet.name, sheet.name) for sheet in sheets)
    name = reading.insist(Question("sheet", _("Which sheet should be imported?"), choices))
    return next(sheet for sheet in sheets if sheet.name == name)
