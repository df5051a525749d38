"""Places and corridors listed by code, as spreadsheets and day files hold them."""

import math
import re
from copy import copy
from dataclasses import replace
from typing import Any

from django.utils.translation import gettext as _

from airports.files.problems import BadValue, quoted
from airports.files.reading import Reading
from airports.files.row import Row
from airports.files.table import Table
from airports.layouts import checks
from airports.layouts.draft import (
    LIFT_SECONDS,
    Draft,
    DraftCorridor,
    DraftPart,
    DraftPlace,
    walking_seconds,
)
from airports.layouts.geometry import Point
from airports.layouts.readers import vocabulary
from airports.layouts.readers.durations import read_seconds
from airports.layouts.readers.projection import Projection
from airports.layouts.readers.tags import Tags, split_aliases
from airports.layouts.readers.transport import CELLS
from airports.rules.layout_limits import MAX_METRES
from airports.rules.place_names import PlaceFinder, place_key

_FEET = re.compile(r"(?<![a-z])(ft|feet)(?![a-z])", re.IGNORECASE)
_METRES_PER_FOOT = 0.3048


class ListReader:
    """Reads the places of every table, then the corridors, which may name an airport's own."""

    def __init__(self, reading: Reading, pace: float, *, hand_typed: bool = True) -> None:
        self.hand_typed = hand_typed  # if so, `gate b 14` is read as B14
        self.reading = reading
        self.pace = pace
        self.draft = Draft()
        self.unplaced: set[str] = set()
        self.lists_places = False
        self._seen: dict[str, DraftPlace] = {}
        self._known: PlaceFinder[DraftPlace] = PlaceFinder([])

    def read(self, tables: list[Table], current: Draft) -> None:
        rows = [row for table in tables for row in table if not self._is_total(row)]
        self._read_places([row for row in rows if not _is_corridor(row)])
        self.lists_places = bool(self.draft.places)
        self._known = PlaceFinder(self.draft.places or current.places)
        for row in filter(_is_corridor, rows):
            self._read_corridor(row)

    def end(self, text: str) -> DraftPlace | None:
        """Return the place that a corridor names. A file that lists no places may make new ones."""
        place = self._known.find(text)
        if self.lists_places:
            return place
        key = place_key(place.code if place else text)
        if key not in self._seen:
            if not place:
                place = self._tidied(DraftPlace(text, vocabulary.guess_place_kind(text)))
                self.unplaced.add(place.code)
            self._add(replace(place))
        return self._seen[key]

    def _is_total(self, row: Row) -> bool:
        if is_total := self.hand_typed and vocabulary.is_summary(row.cells[0]):
            row.warn(None, _("Skipped as a remark or total: %s.") % quoted(row.cells[0]))
        return is_total

    def _tidied(self, place: DraftPlace) -> DraftPlace:
        if self.hand_typed and place.kind == "gate":
            place.code = vocabulary.gate_code(place.code)
        return place

    def _add(self, place: DraftPlace) -> None:
        self._seen[place_key(place.code)] = place
        self.draft.places.append(place)
        checks.check_size(len(self.draft.places), 0)

    def _read_places(self, rows: list[Row]) -> None:
        checks.check_size(len(rows), 0)
        positions = [_position(row) for row in rows]
        projection = None
        if given := [position for position in positions if position]:
            projection = Projection(given, degrees=any(row["latitude"] for row in rows))
            self.draft.origin = projection.origin
        for row, position in zip(rows, positions, strict=True):
            place = self._tidied(_place(row))
            try:
                if position and projection:
                    place.x, place.y = projection.to_metres(position)
            except BadValue as fault:
                row.error("latitude" if row["latitude"] else "x", str(fault))
            if other := self._seen.get(place_key(place.code)):
                if other == place:
                    row.warn("code", _("%s is listed twice.") % quoted(place.code))
                else:
                    row.error("code", _("An earlier row is also %s.") % quoted(other.code))
            elif place.code:
                self._add(place)
                if not position:
                    self.unplaced.add(place.code)

    def _read_corridor(self, row: Row) -> None:
        origin, destination = self._end_in(row, "from"), self._end_in(row, "to")
        kind = vocabulary.corridor_kind(row["kind"]) if row["kind"] else "walkway"
        if not kind:
            cause = _("%s is not one of: walkway, ramp, lift, shuttle, stairs, escalator.")
            row.error("kind", cause % quoted(row["kind"]))
        if row.flag("step_free") is False:
            kind = "stairs"
        one_way, closed, estimated = (bool(row.flag(k)) for k in ("one_way", "closed", "estimated"))
        seconds, transport = self._stated_seconds(row), _transport(row, DraftCorridor)
        if transport.get("walkable") is False:
            seconds = seconds or min(transport.get("drive", {}).values(), default=None)
        if not (row.ok and origin and destination and kind):
            return
        if origin is destination:
            row.warn("to", _("A corridor from a place to itself was left out."))
        elif seconds is None and self.unplaced & {origin.code, destination.code}:
            row.error("time", _("Give a walking time, a distance, or both places' positions."))
        else:
            seconds = seconds or walking_seconds(origin.point, destination.point, self.pace) + (
                LIFT_SECONDS if kind == "lift" else 0
            )
            corridor = DraftCorridor(
                origin.code, destination.code, seconds, one_way, kind, closed, estimated
            )
            corridor.state(transport)
            self.draft.corridors.append(corridor)

    def _end_in(self, row: Row, key: str) -> DraftPlace | None:
        if not row[key]:
            row.error(key, _("This cell is empty."))
        elif place := self.end(row[key]):
            return place
        else:
            row.error(key, _("%s is not among the file's places.") % quoted(row[key]))
        return None

    def _stated_seconds(self, row: Row) -> int | None:
        table = row.table
        if row["time"]:
            heading, mark = table.heading("time") or "", table.decimal_mark("time")
            return row.parse("time", lambda text: read_seconds(self.reading, text, heading, mark))
        if (metres := _metres(row, "distance")) is None:
            return None
        if not 0 <= metres <= MAX_METRES:
            row.error("distance", _("%s is not a distance.") % quoted(row["distance"]))
        return max(1, round(metres / self.pace))


def _is_corridor(row: Row) -> bool:
    return bool(row["from"] or row["to"]) or not ("code" in row.table or "name" in row.table)


def _place(row: Row) -> DraftPlace:
    code = row["code"] if "code" in row.table else row["name"]
    kind = vocabulary.place_kind(row["kind"])
    if row["kind"] and not kind:
        row.warn("kind", _("The kind %s is unknown and was read as other.") % quoted(row["kind"]))
        kind = "other"
    kind = kind or vocabulary.guess_place_kind(code, row["name"])
    if kind == "other" and not row["kind"] and "gate" in (row.table.heading("code") or "").lower():
        kind = "gate"
    place = DraftPlace(
        code=code,
        kind=kind,
        name=row["name"],
        level=min(Tags({"level": row["level"]}).levels, default=0),
        aliases=split_aliases(row["aliases"]),
    )
    place.state(_transport(row, DraftPlace))
    for cause in checks.place_faults(place) if code else [_("This cell is empty.")]:
        row.error("code", cause)
    return place


def _transport(row: Row, part: type[DraftPart]) -> dict[str, Any]:
    """Return the values of those columns that the table has. An empty cell is the default."""
    values = {}
    for name, default in part.TRANSPORT.items():
        if CELLS[name].key in row.table:
            value = row.parse(*CELLS[name])
            values[name] = copy(default) if value is None else value
    return values


def _position(row: Row) -> Point | None:
    across, up = ("longitude", "latitude") if row["latitude"] or row["longitude"] else ("x", "y")
    x, y = _metres(row, across), _metres(row, up)
    if bool(row[across]) != bool(row[up]):
        row.error(up if row[across] else across, _("A position needs both of its coordinates."))
    return None if x is None or y is None or not math.isfinite(x + y) else (x, y)


def _metres(row: Row, key: str) -> float | None:
    number = row.number(key)
    in_feet = _FEET.search(row.table.heading(key) or "")
    return number * _METRES_PER_FOOT if number and in_feet else number
