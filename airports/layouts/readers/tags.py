"""The meaning of a map feature's properties, be they OpenStreetMap's tags or a GIS table's."""

import re
from typing import Any, TypeVar

from django.utils.translation import gettext as _

from airports.files.cells import tidy
from airports.files.columns import fold
from airports.files.problems import BadValue, quoted
from airports.files.values import NOTHING, YES, parse_number
from airports.layouts.draft import DraftCorridor, DraftPart, DraftPlace
from airports.layouts.readers import vocabulary
from airports.layouts.readers.transport import CELLS

Part = TypeVar("Part", bound=DraftPart)

_CODE = ("code", "ref", "gate", "gateid", "gatenumber", "gateno", "localref", "label")
_KIND = ("kind", "type", "category", "placetype", "featuretype", "class")
# A feature with one of these keys says what it is, so it is taken only if we know the value.
_OSM_KEYS = (
    *("aeroway", "highway", "amenity", "barrier", "indoor", "railway", "building", "shop"),
    *("airport", "room", "waterway", "landuse", "natural", "manmade", "power", "boundary"),
)
_OSM_PLACES = {
    "gate": "gate",
    "checkin": "desk",
    "checkincounter": "desk",
    "baggageclaim": "baggage",
    "securitycontrol": "security",
    "securitycheck": "security",
    "bordercontrol": "security",
    "lounge": "lounge",
    "elevator": "lift",
}
_OSM_WALKWAYS = ("footway", "corridor", "pedestrian", "path", "steps", "elevator")
_NOT_WALKWAYS = re.compile(r"taxi|runway|apron|road|wall|outline|fence|jetbridge|building")


class Tags:
    """Properties as tidy text, under keys without case or punctuation."""

    def __init__(self, properties: Any) -> None:
        properties = properties if isinstance(properties, dict) else {}
        if isinstance(nested := properties.get("tags"), dict):
            properties = nested
        texts = ((fold(key), _text(value)) for key, value in properties.items())
        self._values = {key: text for key, text in texts if text.lower() not in NOTHING}

    def get(self, *keys: str) -> str:
        return next((self._values[key] for key in keys if key in self._values), "")

    def flag(self, *keys: str) -> bool:
        return fold(self.get(*keys)) in YES

    def number(self, *keys: str) -> float | None:
        return parse_number(text) if (text := self.get(*keys)) else None

    @property
    def levels(self) -> list[int]:
        numbers = re.findall(r"(?<![\d.])-?\d{1,2}(?:\.\d+)?", self.get("level", "floor"))
        return sorted({round(float(number)) for number in numbers})

    @property
    def from_osm(self) -> bool:
        return bool(self.get(*_OSM_KEYS))

    @property
    def backwards(self) -> bool:
        """Whether a one-way line runs against the order of its points."""
        return self.get("oneway") == "-1" or self.get("conveying") == "backward"

    def place(self, *, only_known: bool) -> DraftPlace | None:
        """Return the place described, whose code may be empty, or None for anything else."""
        name, label = self.get("name", "nameen", "title"), self.get(*_CODE)
        kind = self._osm_place_kind()
        if not kind and (self.from_osm or only_known):
            return None
        if not kind and (stated := self.get(*_KIND)):
            kind = vocabulary.place_kind(stated) or "other"
        label = label or name or ("" if self.from_osm else self.get("id"))
        kind = kind or vocabulary.guess_place_kind(label, name)
        if kind == "gate":
            label = vocabulary.gate_code(label)
        aliases = split_aliases(self.get("aliases", "alias", "altref", "oldref"))
        place = DraftPlace(label, kind, name, level=min(self.levels, default=0), aliases=aliases)
        return self._with_transport(place)

    def corridor(self, *, only_known: bool) -> DraftCorridor | None:
        """Return the kind of corridor described, or None for a line that nobody walks."""
        stated = self.get("highway", *_KIND).lower()
        if self.from_osm or only_known:
            if self.get("aeroway") or self.flag("area") or self.get("foot") == "no":
                return None
            if self.get("highway").lower() not in _OSM_WALKWAYS:
                return None
        elif _NOT_WALKWAYS.search(fold(stated)):
            return None
        kind = vocabulary.corridor_kind(stated) or "walkway"
        if kind == "walkway":
            kind = "stairs" if self.flag("stairs", "steps", "escalator") else kind
        if fold(self.get("wheelchair", "accessible", "stepfree")) in ("no", "false", "0"):
            kind = "stairs"
        moving = self.get("conveying") in ("forward", "backward")
        corridor = DraftCorridor(
            origin="",
            destination="",
            seconds=self._seconds(),
            one_way=self.flag("onewayfoot", "oneway") or moving,
            kind=kind,
            closed=self.flag("closed"),
            estimated=self.flag("estimated"),
        )
        return self._with_transport(corridor)

    def _with_transport(self, part: Part) -> Part:
        texts = {name: self.get(fold(CELLS[name].key)) for name in part.TRANSPORT}
        part.state({name: CELLS[name].parse(text) for name, text in texts.items() if text})
        return part

    def _osm_place_kind(self) -> str | None:
        for key in ("aeroway", "airport", "amenity", "barrier", "highway", "room"):
            value = fold(self.get(key))
            # A barrier=gate is a gate in a fence.
            if value in _OSM_PLACES and (value != "gate" or key in ("aeroway", "airport")):
                return _OSM_PLACES[value]
        return None

    def _seconds(self) -> int:
        seconds = self.number("seconds", "secs") or 60 * (self.number("minutes", "mins") or 0)
        if seconds < 0:
            raise BadValue(_("%s is not a walking time.") % quoted(f"{seconds:g}"))
        return round(seconds)


def split_aliases(text: str) -> list[str]:
    # A slash stays: "A66/A68" is one label.
    return list(dict.fromkeys(filter(None, map(str.strip, re.split(r"[,;|]", text)))))


def _text(value: Any) -> str:
    if isinstance(value, list):
        return "; ".join(_text(item) for item in value if not isinstance(item, list))
    if value is None or isinstance(value, dict):
        return ""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return tidy(str(value).encode(errors="replace").decode())
