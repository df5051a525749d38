"""Vehicles, handovers and zones as the text of a spreadsheet's cell or a map's property."""

from collections.abc import Callable
from datetime import time
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from airports.files.problems import BadValue, quoted
from airports.files.times import parse_clock
from airports.files.values import parse_flag, parse_number
from airports.layouts.draft import DraftPart


class Cell(NamedTuple):
    # Not plain "zone" or "capacity": other people's files use those for other things.
    key: str
    parse: Callable[[str], Any]


def _whole_number(text: str) -> int:
    if not (number := parse_number(text)).is_integer():
        raise BadValue(_("%s is not a whole number.") % quoted(text))
    return int(number)


def _time_of_day(text: str) -> time:
    return parse_clock(text).time


def _drive(text: str) -> dict[str, int]:
    entries = [entry.rpartition(":") for entry in text.split(";") if entry.strip()]
    if not all(kind.strip() for kind, _colon, _seconds in entries):
        cause = _("%s is not a list of vehicles’ seconds. Write it like “buggy: 20; lift: 45”.")
        raise BadValue(cause % quoted(text))
    return {kind.strip(): _whole_number(seconds.strip()) for kind, _colon, seconds in entries}


# By the field of a place or a corridor.
CELLS = {
    "zone": Cell("escort_zone", str),
    "handover": Cell("handover", parse_flag),
    "staffed": Cell("handover_staffed", parse_flag),
    "capacity": Cell("handover_capacity", _whole_number),
    "opens_at": Cell("handover_opens", _time_of_day),
    "closes_at": Cell("handover_closes", _time_of_day),
    "walkable": Cell("may_be_walked", parse_flag),
    "drive": Cell("drive_seconds", _drive),
}


def cells_of(part: DraftPart) -> dict[str, Any]:
    """Return the part's values that are not the default, as `CELLS` reads them."""
    return {CELLS[name].key: as_cell(value) for name, value in part.transport.items()}


def as_cell(value: Any) -> Any:
    if isinstance(value, dict):
        return "; ".join(f"{kind}: {seconds}" for kind, seconds in value.items())
    return f"{value:%H:%M}" if isinstance(value, time) else value
