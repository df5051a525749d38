"""OpenStreetMap, as Overpass JSON or as .osm XML."""

import math
from typing import Any
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree
from django.utils.translation import gettext as _

from airports.files.problems import BadValue, FileRefused
from airports.files.reading import Reading
from airports.layouts.geometry import Point, centre
from airports.layouts.readers.maps import MapReader
from airports.layouts.readers.tags import Tags

_MALFORMED = (AttributeError, LookupError, TypeError, ValueError, OverflowError)


def read_overpass(reading: Reading, elements: Any) -> MapReader:
    if not isinstance(elements, list) or not all(isinstance(e, dict) for e in elements):
        raise FileRefused(_("The Overpass file has no list of “elements”."))
    reader = MapReader(reading, osm=True)
    nodes: dict[int, Point] = {}
    # Ways refer to nodes, which Overpass often lists last.
    for element in sorted(elements, key=lambda element: element.get("type") != "node"):
        label = f"{element.get('type')!s:.10} {element.get('id')!s:.20}"
        try:
            _add_element(reader, label, element, nodes)
        except BadValue as fault:
            reading.error(str(fault), column=label)
        except _MALFORMED:
            reading.error(_("It has no valid id or position."), column=label)
    reading.note(_("OpenStreetMap data is © OpenStreetMap contributors, under the ODbL."))
    return reader


def read_osm_xml(reading: Reading, text: str) -> MapReader:
    try:
        root = ElementTree.fromstring(text.lstrip(), forbid_dtd=True)
    except ParseError as error:
        raise FileRefused(_("This is not valid XML: %s.") % error, error.position[0]) from error
    except DefusedXmlException as error:
        raise FileRefused(_("XML with a DOCTYPE is not OpenStreetMap data.")) from error
    if root.tag != "osm":
        raise FileRefused(_("This XML is not OpenStreetMap data: it does not start with <osm>."))
    return read_overpass(reading, [_as_overpass(item) for item in root if _is_current(item)])


def _is_current(item: Element) -> bool:
    deleted = item.get("action") == "delete" or item.get("visible") == "false"
    return item.tag in ("node", "way") and not deleted


def _as_overpass(item: Element) -> dict[str, Any]:
    stops = item.findall("nd")
    middle = item.find("center")
    return {
        **item.attrib,
        "type": item.tag,
        "tags": {tag.get("k", ""): tag.get("v") for tag in item.findall("tag")},
        "nodes": [stop.get("ref") for stop in stops],
        "geometry": [stop.attrib for stop in stops if stop.get("lat")],
        "center": None if middle is None else middle.attrib,
    }


def _add_element(reader: MapReader, label: str, element: Any, nodes: dict[int, Point]) -> None:
    tags = Tags(element.get("tags"))
    if element.get("type") == "node":
        node = int(element["id"])
        nodes[node] = _position(element)
        reader.add_point(label, tags, nodes[node], node)
        return
    is_place, is_corridor = tags.place(only_known=True), tags.corridor(only_known=True)
    if element.get("type") != "way" or not (is_place or is_corridor):
        return
    ids = [int(node) for node in element.get("nodes") or []]
    drawn = element.get("geometry") or []
    positions = [_position(p) for p in drawn if p] or [nodes[n] for n in ids if n in nodes]
    is_area = len(positions) > 2 and positions[0] == positions[-1]
    if is_place and (is_area or not is_corridor) and (positions or element.get("center")):
        reader.add_point(label, tags, centre(set(positions) or [_position(element["center"])]))
    elif len(positions) >= max(2, len(ids)):
        reader.add_line(label, tags, positions, ids if len(ids) == len(positions) else ())
    else:
        cause = _("The file lacks its positions, so it was left out. Export with “out geom”.")
        reader.reading.warn(cause, column=label)


def _position(element: Any) -> Point:
    longitude, latitude = float(element["lon"]), float(element["lat"])
    if not math.isfinite(longitude + latitude):
        raise BadValue(_("A position is not a pair of numbers."))
    return longitude, latitude
