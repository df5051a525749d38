"""From any layout file to the layout that importing it would leave."""

import gzip
import io
import zlib
from dataclasses import dataclass, field, replace
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from airports.files import limits
from airports.files.problems import FileRefused, Question
from airports.files.reading import Reading
from airports.files.sheets import JSON_START
from airports.files.text import parse_json, read_text
from airports.files.workbook import is_workbook
from airports.layouts import checks, merge
from airports.layouts.arrange import arrange
from airports.layouts.draft import Draft
from airports.layouts.estimate import propose_corridors
from airports.layouts.reach import unreachable
from airports.layouts.readers.day import read_day_layout
from airports.layouts.readers.geojson import read_geojson
from airports.layouts.readers.lists import ListReader
from airports.layouts.readers.maps import MapReader
from airports.layouts.readers.osm import read_osm_xml, read_overpass
from airports.layouts.readers.tables import read_tables
from airports.rules.place_names import place_key

_CODES_NAMED = 40


@dataclass
class _Found:
    draft: Draft
    lists_places: bool = True
    unplaced: set[str] = field(default_factory=set)
    may_have_gaps: bool = False  # OpenStreetMap has only the corridors that someone mapped


def read_layout(reading: Reading, current: Draft, pace: float) -> Draft:
    """Fill in the reading with the file's places, and return the whole layout to save."""
    found = _find(reading, current, pace)
    if not found.draft.places and reading.ready:
        raise FileRefused(_("The file has no places."))
    own = {place_key(place.code) for place in found.draft.places}
    has_corridors = bool(found.draft.corridors)
    draft = _combine(reading, found, current)
    checks.check_size(len(draft.places), len(draft.corridors))
    arrange(draft, found.unplaced, pace)
    for corridor in draft.corridors:
        corridor.seconds = max(1, corridor.seconds)
    if found.may_have_gaps or not has_corridors:
        draft.corridors += propose_corridors(draft, pace)
    merge.keep_aliases_and_closures(draft, current)
    merge.keep_transport(draft, current)
    reading.rows += [
        {key: getattr(place, key) for key in ("code", "kind", "name", "x", "y", "level", "aliases")}
        for place in draft.places
        if place_key(place.code) in own
    ]
    if reading.ready:
        for cause in checks.faults(draft) + checks.unknown_vehicles(draft, reading.airport):
            reading.error(cause)
        _describe(reading, draft, guessed_positions=bool(found.unplaced) and not has_corridors)
    return draft


def _find(reading: Reading, current: Draft, pace: float) -> _Found:
    source = _source(reading, current, pace)
    if isinstance(source, ListReader):
        return _Found(source.draft, source.lists_places, source.unplaced)
    return _Found(source.draft(pace), may_have_gaps=source.from_osm)


def _source(reading: Reading, current: Draft, pace: float) -> ListReader | MapReader:
    if reading.content.startswith(b"\x1f\x8b"):
        reading.content = _unzipped(reading.content)
    text = "" if is_workbook(reading.content) else read_text(reading)
    if text.lstrip().startswith("<"):
        return read_osm_xml(reading, text)
    document: Any = parse_json(text) if JSON_START.match(text) else None
    if isinstance(document, list) and any(
        isinstance(f, dict) and "geometry" in f for f in document
    ):
        document = {"features": document}
    if isinstance(document, dict):
        if "elements" in document:
            return read_overpass(reading, document["elements"])
        if "features" in document or "geometry" in document:
            return read_geojson(reading, document)
        layout = document.get("layout", document)
        if isinstance(layout, dict) and "places" in layout:
            return read_day_layout(replace(reading, mapping={}), layout, pace)
    return read_tables(reading, current, pace)


def _unzipped(content: bytes) -> bytes:
    try:
        content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(limits.MAX_BYTES + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise FileRefused(_("The gzipped file is damaged.")) from error
    limits.check_bytes(len(content))
    return content


def _combine(reading: Reading, found: _Found, current: Draft) -> Draft:
    """A file of places and corridors replaces the layout. One with only either adds to it."""
    if not current.places:
        return found.draft
    unpositioned = not found.lists_places or len(found.unplaced) == len(found.draft.places)
    same_site = merge.align(found.draft, current) or unpositioned
    whole = found.lists_places and bool(found.draft.corridors)
    question = Question(
        "existing",
        _("What should become of the present layout?"),
        (("keep", _("Keep it, and add the file to it")), ("replace", _("Replace it"))),
        default="keep" if same_site and not whole else "replace",
    )
    if reading.ask(question) == "replace":
        listed = {place_key(place.code) for place in found.draft.places}
        named = (place.code for place in current.places if place.kind != "junction")
        if lost := [code for code in named if place_key(code) not in listed]:
            reading.warn(_("The file lacks these places, so they go: %s.") % _some_of(lost))
        return found.draft
    merged = merge.add_to(current, found.draft, found.unplaced)
    known = {place_key(place.code) for place in current.places}
    found.unplaced = {code for code in found.unplaced if place_key(code) not in known}
    return merged


def _describe(reading: Reading, draft: Draft, *, guessed_positions: bool) -> None:
    reading.note(
        _("The layout will have %(places)d places and %(corridors)d corridors.")
        % {"places": len(draft.places), "corridors": len(draft.corridors)}
    )
    if guessed_positions:
        reading.warn(_("Places with no position were put in rows. Drag them to where they are."))
    if estimated := sum(corridor.estimated for corridor in draft.corridors):
        reading.warn(
            ngettext(
                "%d corridor is an estimate, made from positions alone. Check it on the map.",
                "%d corridors are estimates, made from positions alone. Check them on the map.",
                estimated,
            )
            % estimated
        )
    if stairs := sum(corridor.kind == "stairs" for corridor in draft.corridors):
        reading.note(_("Steps and escalators, which no route will use: %d.") % stairs)
    if cut_off := unreachable(draft):
        reading.warn(_("A wheelchair cannot get to and from: %s.") % _some_of(cut_off))


def _some_of(codes: list[str]) -> str:
    shown = ", ".join(codes[:_CODES_NAMED])
    if len(codes) <= _CODES_NAMED:
        return shown
    return _("%(codes)s and %(more)d more") % {"codes": shown, "more": len(codes) - _CODES_NAMED}
