"""Collect a map's points and lines, whatever its format, and make a layout of them."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from airports.files.problems import BadValue, FileRefused, quoted
from airports.files.reading import Reading
from airports.layouts.checks import check_size
from airports.layouts.draft import Draft, DraftCorridor, DraftPlace
from airports.layouts.geometry import Point
from airports.layouts.readers.network import LineJoiner, MapLine, MapPlace
from airports.layouts.readers.projection import Projection
from airports.layouts.readers.tags import Tags
from airports.layouts.readers.thinning import thin
from airports.rules.layout_limits import MAX_CODE_LENGTH, MAX_PLACES
from airports.rules.place_names import place_key

MAX_LINE_POINTS = 30_000
_SAME_PLACE_METRES = 50


@dataclass
class _Feature:
    label: str  # where the user will find it in the file
    tags: Tags
    positions: Sequence[Point]
    nodes: Sequence[int]  # OpenStreetMap's ids for the positions, where the file has them


class MapReader:
    def __init__(self, reading: Reading, *, osm: bool = False) -> None:
        self.reading = reading
        self.osm = osm
        self._points: list[tuple[_Feature, DraftPlace]] = []
        self._lines: list[tuple[_Feature, DraftCorridor]] = []

    def add_point(self, label: str, tags: Tags, position: Point, node: int | None = None) -> None:
        if place := tags.place(only_known=self.osm):
            self._points.append((_Feature(label, tags, [position], [node] if node else []), place))

    def add_line(
        self, label: str, tags: Tags, positions: Sequence[Point], nodes: Sequence[int] = ()
    ) -> None:
        if corridor := tags.corridor(only_known=self.osm):
            step = -1 if tags.backwards else 1
            self._lines.append((_Feature(label, tags, positions[::step], nodes[::step]), corridor))

    @property
    def from_osm(self) -> bool:
        return self.osm or any(feature.tags.from_osm for feature, _template in self._lines)

    def draft(self, pace: float) -> Draft:
        if not self._points:
            raise FileRefused(
                _(
                    "The map has no gates or other places. A place is a point with a “ref”, "
                    "“code” or “name”, or in OpenStreetMap one tagged aeroway=gate."
                )
            )
        check_size(len(self._points), 0)
        drawn = [position for feature, _template in self._lines for position in feature.positions]
        if len(drawn) > MAX_LINE_POINTS:
            cause = _("The map's walkways have more than the limit of %s points. Export less.")
            raise FileRefused(cause % f"{MAX_LINE_POINTS:,}")
        marked = [feature.positions[0] for feature, _place in self._points]
        projection = Projection(marked + drawn, degrees=self.osm)
        if not projection.degrees:
            self.reading.note(_("The coordinates are not degrees, so they were read as metres."))
        places = self._places(projection)
        network = LineJoiner(places, self._map_lines(projection, places), pace)
        draft = thin(network.draft(), network.added)
        if self.from_osm or len(draft.places) > MAX_PLACES:
            draft = thin(draft, network.added, keep_shape=False)
        draft.origin = projection.origin
        return draft

    def _places(self, projection: Projection) -> list[MapPlace]:
        places: dict[str, MapPlace] = {}
        nameless = 0
        for feature, place in self._points:
            if not (points := self._project(feature, projection)):
                continue
            place.x, place.y = points[0]
            if not place.code and place.kind in ("gate", "junction", "other"):
                nameless += place.kind != "junction"
                continue
            if self._give_free_code(feature, place, places):
                levels = feature.tags.levels
                level = levels[0] if len(levels) == 1 and place.kind != "lift" else None
                places[place_key(place.code)] = MapPlace(place, _joints(feature, points)[0], level)
        if nameless:
            self.reading.warn(
                ngettext(
                    "%d point has neither a code nor a name and was left out.",
                    "%d points have neither a code nor a name and were left out.",
                    nameless,
                )
                % nameless
            )
        return list(places.values())

    def _give_free_code(
        self, feature: _Feature, place: DraftPlace, places: dict[str, MapPlace]
    ) -> bool:
        """Tell apart places that share a code. Return False for one that is only marked twice."""
        written = place.code
        if written == place.name:  # a name may be longer than a code
            written = written[: MAX_CODE_LENGTH - 6].strip()
        place.code = written or f"{place.kind.upper()}1"
        number = 1
        while other := places.get(place_key(place.code)):
            same = (other.place.kind, other.place.level) == (place.kind, place.level)
            near = math.dist(other.place.point, place.point) < _SAME_PLACE_METRES
            if written and same and near:
                cause = _("%s is marked twice. The first was kept.") % quoted(written)
                self.reading.warn(cause, column=feature.label)
                return False
            number += 1
            place.code = f"{written} ({number})" if written else f"{place.kind.upper()}{number}"
        if written and number > 1:
            cause = _("Another place is called %(code)s, so this one became %(new)s.")
            names = {"code": quoted(written), "new": quoted(place.code)}
            self.reading.warn(cause % names, column=feature.label)
        return True

    def _map_lines(self, projection: Projection, places: list[MapPlace]) -> list[MapLine]:
        codes = {marked.place.code for marked in places}
        lines = []
        for feature, template in self._lines:
            if points := self._project(feature, projection):
                if {feature.tags.get("from"), feature.tags.get("to")} <= codes:
                    template.origin, template.destination = (
                        feature.tags.get("from"),
                        feature.tags.get("to"),
                    )
                lines.append(
                    MapLine(points, _joints(feature, points), template, feature.tags.levels)
                )
        return lines

    def _project(self, feature: _Feature, projection: Projection) -> list[Point]:
        try:
            return [projection.to_metres(position) for position in feature.positions]
        except BadValue as fault:
            self.reading.error(str(fault), column=feature.label)
            return []


def _joints(feature: _Feature, points: list[Point]) -> list[Hashable]:
    return [*feature.nodes] or [(round(x, 1), round(y, 1)) for x, y in points]
