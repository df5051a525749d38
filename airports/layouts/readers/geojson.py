"""GeoJSON: points are places and lines are corridors."""

import math
from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext as _

from airports.files.problems import BadValue, FileRefused
from airports.files.reading import Reading
from airports.layouts.geometry import Point, centre
from airports.layouts.readers.maps import MapReader
from airports.layouts.readers.tags import Tags

_EARTH_METRES = 6_378_137


def read_geojson(reading: Reading, document: dict[str, Any]) -> MapReader:
    features = [document] if document.get("type") == "Feature" else document.get("features")
    if not isinstance(features, list):
        raise FileRefused(_("The GeoJSON has no list of “features”."))
    mercator = any(code in str(document.get("crs")) for code in ("3857", "900913"))
    reader = MapReader(reading)
    for number, feature in enumerate(features, 1):
        label = _("Feature %d") % number
        try:
            _add_feature(reader, label, feature, mercator=mercator)
        except BadValue as fault:
            reading.error(str(fault), column=label)
        except (AttributeError, LookupError, TypeError, ValueError, ArithmeticError):
            reading.error(_("Its geometry is not valid GeoJSON."), column=label)
    return reader


def _add_feature(reader: MapReader, label: str, feature: Any, *, mercator: bool) -> None:
    tags = Tags(feature.get("properties"))
    if not feature.get("geometry"):
        reader.reading.warn(_("It has no position and was left out."), column=label)
        return
    for shape, coordinates in _parts(feature["geometry"]):
        positions = [_position(pair, mercator=mercator) for pair in coordinates]
        if shape == "Point":
            reader.add_point(label, tags, positions[0])
        elif len(positions) < 2:
            raise BadValue(_("A line or an area needs at least two positions."))
        elif shape == "LineString":
            reader.add_line(label, tags, positions)
        elif (place := tags.place(only_known=False)) and place.kind not in ("other", "junction"):
            reader.add_point(label, tags, centre(positions[1:]))  # a gate drawn as its room


def _parts(geometry: Any) -> Iterator[tuple[str, Any]]:
    """Yield each simple shape with its list of positions."""
    shape = geometry["type"]
    if shape == "GeometryCollection":
        for member in geometry["geometries"]:
            yield from _parts(member)
        return
    simple = shape.removeprefix("Multi")
    for part in [geometry["coordinates"]] if simple == shape else geometry["coordinates"]:
        yield simple, {"Point": [part], "LineString": part, "Polygon": part[0]}[simple]


def _position(pair: Any, *, mercator: bool) -> Point:
    x, y = float(pair[0]), float(pair[1])
    if isinstance(pair, str) or not math.isfinite(x + y):
        raise BadValue(_("A position is not a pair of numbers."))
    if mercator:
        latitude = math.atan(math.sinh(y / _EARTH_METRES))
        return math.degrees(x / _EARTH_METRES), math.degrees(latitude)
    return x, y
