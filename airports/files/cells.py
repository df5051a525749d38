"""Rows of cleaned text. Every table format is converted to these."""

import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from airports.files import limits

INVISIBLE = re.compile("[\0-\x08\x0e-\x1b\x7f\xad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")
# The two ways in which exports make a spreadsheet keep a value as text: ="0012" and '+44.
KEPT_AS_TEXT = re.compile(r"""="(.*)"|'([-=+@\d].*)""")


class SheetLine(NamedTuple):
    number: int
    cells: list[str]

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""


class Sheet(NamedTuple):
    name: str
    lines: list[SheetLine]


def tidy(cell: str) -> str:
    """Return a cell without padding, invisible characters or a spreadsheet's escapes."""
    if not (cell.isascii() and cell.isprintable()):
        cell = unicodedata.normalize("NFC", INVISIBLE.sub("", cell))
    cell = " ".join(cell.split())
    if cell.startswith(("=", "'")) and (kept := KEPT_AS_TEXT.fullmatch(cell)):
        return kept[1] or kept[2] or ""
    return cell


def sheet_of(name: str, lines: Iterable[SheetLine]) -> Sheet:
    """Tidy the lines and drop the blank ones, stopping as soon as a limit is passed."""
    kept: list[SheetLine] = []
    width = 0
    for number, raw in lines:
        cells = [tidy(cell) if cell else "" for cell in raw]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            kept.append(SheetLine(number, cells))
            if len(cells) > width or len(kept) % 1000 == 0:
                width = max(width, len(cells))
                limits.check_shape(len(kept), width)
    limits.check_shape(len(kept), width)
    return Sheet(name, kept)
