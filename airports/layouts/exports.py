"""A layout as a file that other tools open, and that imports again unchanged."""

import io
import json
from collections.abc import Callable, Sequence
from dataclasses import asdict
from typing import Any, NamedTuple

from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

from airports.files.writing import csv_bytes, escape_formula
from airports.layouts.draft import Draft, DraftCorridor, DraftPlace
from airports.layouts.geometry import Origin
from airports.layouts.readers.transport import CELLS, as_cell, cells_of

_PLACE_COLUMNS = ["code", "kind", "name", "x", "y", "level", "aliases"]
_CORRIDOR_COLUMNS = ["from", "to", "seconds", "one_way", "kind", "closed", "estimated"]


def day_layout(draft: Draft) -> dict[str, Any]:
    """Return the day format's `layout`, in which every corridor is one that can be used."""
    return {
        "places": [_day_place(place) for place in draft.places],
        "corridors": [_day_corridor(each) for each in draft.corridors if each.passable],
    }


def to_json(draft: Draft) -> bytes:
    return _json(day_layout(draft))


def to_geojson(draft: Draft) -> bytes:
    origin = draft.origin or Origin(0, 0)
    at = {place.code: origin.to_degrees(*place.point) for place in draft.places}
    features = [
        _feature("Point", at[place.code], _place(place, without=("x", "y")) | cells_of(place))
        for place in draft.places
    ]
    features += [
        _feature("LineString", [at[c.origin], at[c.destination]], _corridor(c) | cells_of(c))
        for c in draft.corridors
    ]
    return _json({"type": "FeatureCollection", "features": features})


def to_csv(draft: Draft) -> bytes:
    """Return one table, whose rows are first the places and then the corridors."""
    columns = list(dict.fromkeys(_PLACE_COLUMNS + _CORRIDOR_COLUMNS))
    return csv_bytes(_rows(columns, [*draft.places, *draft.corridors]))


def to_xlsx(draft: Draft) -> bytes:
    book = Workbook(write_only=True)
    for title, rows in (
        ("Places", _rows(_PLACE_COLUMNS, draft.places)),
        ("Corridors", _rows(_CORRIDOR_COLUMNS, draft.corridors)),
    ):
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for row in rows:
            sheet.append([escape_formula(cell) for cell in row])
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


class Export(NamedTuple):
    content_type: str
    write: Callable[[Draft], bytes]


EXPORTS = {
    "xlsx": Export("application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", to_xlsx),
    "csv": Export("text/csv; charset=utf-8", to_csv),
    "geojson": Export("application/geo+json", to_geojson),
    "json": Export("application/json", to_json),
}


def _place(place: DraftPlace, without: tuple[str, ...] = ()) -> dict[str, Any]:
    fields = {key: getattr(place, key) for key in _PLACE_COLUMNS if key not in without}
    return {key: value for key, value in fields.items() if value or key in ("x", "y")}


def _day_place(place: DraftPlace) -> dict[str, Any]:
    return _place(place) | {name: as_cell(value) for name, value in place.transport.items()}


def _corridor(corridor: DraftCorridor) -> dict[str, Any]:
    others = "id", "stated", *corridor.TRANSPORT
    fields = {key: value for key, value in asdict(corridor).items() if value and key not in others}
    if corridor.kind == "walkway":
        del fields["kind"]
    return {"from": fields.pop("origin"), "to": fields.pop("destination"), **fields}


def _day_corridor(corridor: DraftCorridor) -> dict[str, Any]:
    if not corridor.drive:
        return _corridor(corridor)
    seconds = corridor.seconds if corridor.usable else None
    return _corridor(corridor) | {"seconds": seconds, "drive": corridor.drive}


def _rows(columns: list[str], parts: Sequence[DraftPlace | DraftCorridor]) -> list[list[Any]]:
    """Return the parts under these columns, and under those of `CELLS` that any of them fills."""
    entries = [
        (_place(part) if isinstance(part, DraftPlace) else _corridor(part)) | cells_of(part)
        for part in parts
    ]
    used = {key for entry in entries for key in entry}
    columns = [*columns, *(cell.key for cell in CELLS.values() if cell.key in used)]
    return [columns, *([_cell(entry.get(column, "")) for column in columns] for entry in entries)]


def _cell(value: Any) -> Any:
    if isinstance(value, list):
        value = "; ".join(value)
    if isinstance(value, str):
        return ILLEGAL_CHARACTERS_RE.sub("", value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    return value


def _feature(shape: str, coordinates: Any, properties: dict[str, Any]) -> dict[str, Any]:
    geometry = {"type": shape, "coordinates": coordinates}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def _json(document: dict[str, Any]) -> bytes:
    return json.dumps(document, ensure_ascii=False, indent=1).encode()
