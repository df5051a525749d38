"""From a file to sheets of text cells, each row with the line on which the user sees it."""

import csv
import io
import json
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import Any

from django.utils.translation import gettext as _

from airports.files import limits
from airports.files.cells import Sheet, SheetLine, sheet_of
from airports.files.problems import FileRefused
from airports.files.reading import Reading
from airports.files.text import parse_json, read_text
from airports.files.workbook import is_workbook, read_workbook

SEPARATORS = ",;\t|"
SEPARATOR_HINT = re.compile(r'"?sep=(.)"?[,;]*\n', re.IGNORECASE)
JSON_START = re.compile(r'\s*(\{\s*["}]|\[\s*[\[{\]])')
MARKUP_START = re.compile(r"\s*<(\?xml|!doctype|!--|html|head|meta|body|table|div)", re.IGNORECASE)
CODE_FENCE = re.compile(r"^```\w*$", re.MULTILINE)
MAX_JSON_DEPTH = 4


def read_sheets(reading: Reading) -> list[Sheet]:
    """Return the sheets that hold anything. The content decides the format, never the name."""
    if is_workbook(reading.content):
        sheets = read_workbook(reading.content)
    else:
        text = CODE_FENCE.sub("", read_text(reading))
        if MARKUP_START.match(text):
            raise FileRefused(_("This is a web page or XML. Save the table as CSV or xlsx."))
        sheets = _json_sheets(parse_json(text)) if JSON_START.match(text) else [_delimited(text)]
    sheets = [sheet for sheet in sheets if sheet.lines]
    if not sheets:
        raise FileRefused(_("The file is empty."))
    return sheets


def _delimited(text: str) -> Sheet:
    limits.check_shape(text.count("\n"), 1)
    if hint := SEPARATOR_HINT.match(text):
        separator, text = hint[1], text[hint.end() - 1 :]
    else:
        separator = max(SEPARATORS, key=lambda candidate: _regularity(text, candidate))
    return sheet_of("", _records(text, separator))


def _regularity(text: str, separator: str) -> tuple[int, int]:
    """Score a separator by how many rows it cuts into the same number of cells."""
    sample = csv.reader(io.StringIO(text[:100_000]), delimiter=separator, skipinitialspace=True)
    widths = Counter(len(row) for row in islice(sample, 200) if len(row) > 1)
    return max(((rows * min(width, 4), width) for width, rows in widths.items()), default=(0, 0))


def _records(text: str, separator: str) -> Iterator[SheetLine]:
    # A quote that never closes takes in this extra line, which is how it is detected.
    lines = io.StringIO(text + "\n\0")
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            if cells == ["\0"]:
                return
            if cells and cells[-1].endswith("\0"):
                raise FileRefused(_("A quotation mark opens here and never closes."), number)
            yield SheetLine(number, cells)
            number = reader.line_num + 1
    except csv.Error as error:
        cause = _("A cell is too long, or a quotation mark opens here and never closes.")
        raise FileRefused(cause, number) from error


def _json_sheets(document: Any, name: str = "", depth: int = 0) -> list[Sheet]:
    """Make a sheet of each list of records. A record's line is its position in the list."""
    if isinstance(document, list):
        limits.check_shape(len(document), 1)
        if all(isinstance(item, list) for item in document):
            rows = (SheetLine(n, [_json_text(v) for v in row]) for n, row in enumerate(document, 1))
            return [sheet_of(name, rows)]
        if any(isinstance(item, dict) for item in document):
            return [_record_sheet(name, document)]
    elif isinstance(document, dict) and depth < MAX_JSON_DEPTH:
        found = [s for key, part in document.items() for s in _json_sheets(part, key, depth + 1)]
        return found if found or depth else [_record_sheet(name, [document])]
    return []


def _record_sheet(name: str, items: list[Any]) -> Sheet:
    records = []
    for number, item in enumerate(items, 1):
        if not isinstance(item, dict):
            raise FileRefused(_("This entry is not an object with named fields."), number)
        records.append(dict(_flatten(item)))
    headings = list(dict.fromkeys(key for record in records for key in record))
    limits.check_shape(len(records), len(headings))
    rows = [
        SheetLine(n, [record.get(h, "") for h in headings]) for n, record in enumerate(records, 1)
    ]
    return sheet_of(name, [SheetLine(0, headings), *rows])


def _flatten(record: dict[str, Any], prefix: str = "", depth: int = 0) -> Iterator[tuple[str, str]]:
    for key, value in record.items():
        if isinstance(value, dict) and depth < MAX_JSON_DEPTH:
            yield from _flatten(value, f"{prefix}{key}.", depth + 1)
        else:
            yield f"{prefix}{key}", _json_text(value)


def _json_text(value: Any) -> str:
    if isinstance(value, list) and not any(isinstance(item, list | dict) for item in value):
        return ", ".join(map(_json_text, value))
    if value is None:
        return ""
    # JSON can spell half a character, which no database stores.
    return value.encode(errors="replace").decode() if isinstance(value, str) else json.dumps(value)
