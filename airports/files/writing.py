"""Writing tables that a spreadsheet opens as they were meant."""

import csv
import io
from collections.abc import Iterable

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def escape_formula(cell: object) -> object:
    """Keep a spreadsheet from running a user's text as a formula. Numbers pass as they are."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(FORMULA_STARTS) else cell


def csv_bytes(rows: Iterable[Iterable[object]]) -> bytes:
    """Return a CSV file with the byte-order mark by which Excel knows UTF-8."""
    out = io.StringIO()
    csv.writer(out).writerows(map(escape_formula, row) for row in rows)
    return out.getvalue().encode("utf-8-sig")
