"""The day format's `layout`, alone or inside a day."""

from typing import Any

from django.utils.translation import gettext as _

from airports.files.cells import SheetLine, sheet_of
from airports.files.columns import fold
from airports.files.problems import FileRefused
from airports.files.reading import Reading
from airports.files.table import Table
from airports.layouts.checks import check_size
from airports.layouts.draft import Draft, DraftCorridor, DraftPlace
from airports.layouts.readers.columns import COLUMNS
from airports.layouts.readers.lists import ListReader
from airports.layouts.readers.tags import Tags
from airports.layouts.readers.transport import CELLS, as_cell

_FIELDS = {
    "places": ["code", "kind", "name", "x", "y", "lat", "lon", "level", "aliases"],
    "corridors": ["from", "to", "seconds", "one_way", "kind", "closed", "estimated"],
}
_TRANSPORT = {"places": DraftPlace.TRANSPORT, "corridors": DraftCorridor.TRANSPORT}


def read_day_layout(reading: Reading, layout: dict[str, Any], pace: float) -> ListReader:
    """Read both lists as tables, in which an entry's line is its position in its list."""
    parts = {name: layout.get(name) or [] for name in _FIELDS}
    for name, entries in parts.items():
        if not isinstance(entries, list) or not all(isinstance(e, dict) for e in entries):
            raise FileRefused(_("“%s” must be a list of objects.") % name)
    check_size(len(parts["places"]), len(parts["corridors"]))
    reader = ListReader(reading, pace, hand_typed=False)
    reader.read([_table(reading, name, entries) for name, entries in parts.items()], Draft())
    return reader


def _table(reading: Reading, name: str, entries: list[Any]) -> Table:
    entries = [_with_cells(entry) for entry in entries]
    # A file in which no entry has a key says nothing about it.
    used = [field for field in _TRANSPORT[name] if any(field in entry for entry in entries)]
    lines = [SheetLine(0, [*_FIELDS[name], *(CELLS[field].key for field in used)])]
    for number, tags in enumerate(map(Tags, entries), 1):
        lines.append(SheetLine(number, [tags.get(fold(field)) for field in _FIELDS[name] + used]))
    return Table(reading, sheet_of(name, lines), COLUMNS)


def _with_cells(entry: dict[str, Any]) -> dict[str, Any]:
    """Give a corridor's `drive` as text, and say what `"seconds": null` means beside it."""
    if not entry.get("drive"):
        return entry
    is_walked = entry.get("seconds", True) is not None
    return entry | {"drive": as_cell(entry["drive"]), "walkable": is_walked}
