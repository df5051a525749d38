"""A layout as plain data: what the readers make, the editor sends and `save_layout` stores."""

import math
from dataclasses import dataclass, field, replace
from datetime import time
from typing import Any, ClassVar

from airports.layouts.geometry import Origin, Point

LIFT_SECONDS = 45  # a level, with the wait


@dataclass
class DraftPart:
    """A place or a corridor, whose source may know nothing of vehicles, handovers and zones."""

    # These fields, with their defaults. One that is left out keeps its stored value.
    TRANSPORT: ClassVar[dict[str, Any]]
    # Those of them that the source gave, if only as the default.
    stated: frozenset[str] = field(default=frozenset(), kw_only=True, compare=False, repr=False)

    @property
    def transport(self) -> dict[str, Any]:
        """The values that differ from their defaults."""
        values = {name: getattr(self, name) for name in self.TRANSPORT}
        return {name: value for name, value in values.items() if value != self.TRANSPORT[name]}

    @property
    def given(self) -> dict[str, Any]:
        """The values that replace the stored ones."""
        return {name: getattr(self, name) for name in self.stated} | self.transport

    def state(self, values: dict[str, Any]) -> None:
        vars(self).update(values, stated=self.stated.union(values))


@dataclass
class DraftPlace(DraftPart):
    TRANSPORT = {
        "zone": "",
        "handover": False,
        "staffed": False,
        "capacity": None,
        "opens_at": None,
        "closes_at": None,
    }

    code: str
    kind: str = "gate"
    name: str = ""
    x: float = 0
    y: float = 0
    level: int = 0
    aliases: list[str] = field(default_factory=list)
    id: int | None = None  # names the stored place, so that its code can change
    zone: str = ""
    handover: bool = False
    staffed: bool = False
    capacity: int | None = None
    opens_at: time | None = None
    closes_at: time | None = None

    @property
    def point(self) -> Point:
        return self.x, self.y


@dataclass
class DraftCorridor(DraftPart):
    TRANSPORT = {"walkable": True, "drive": {}}

    origin: str
    destination: str
    seconds: int
    one_way: bool = False
    kind: str = "walkway"
    closed: bool = False
    estimated: bool = False
    id: int | None = None
    walkable: bool = True
    drive: dict[str, int] = field(default_factory=dict)  # seconds, by kind of vehicle

    @property
    def ends(self) -> frozenset[str]:
        return frozenset((self.origin, self.destination))

    @property
    def usable(self) -> bool:
        """Whether a wheelchair can be pushed along it."""
        return self.walkable and not self.closed and self.kind != "stairs"

    @property
    def passable(self) -> bool:
        """Whether a passenger can be pushed or driven along it."""
        return self.usable or (bool(self.drive) and not self.closed)

    def stretch(self, origin: str, destination: str, seconds: int) -> "DraftCorridor":
        """Return a part of it. Vehicles take the same share of their times as the walk does."""
        share = seconds / self.seconds if self.seconds else 1
        drive = {kind: max(1, round(share * whole)) for kind, whole in self.drive.items()}
        return replace(self, origin=origin, destination=destination, seconds=seconds, drive=drive)


@dataclass
class Draft:
    places: list[DraftPlace] = field(default_factory=list)
    corridors: list[DraftCorridor] = field(default_factory=list)
    origin: Origin | None = None  # where x = y = 0 lies on the globe, if that is known

    def by_code(self) -> dict[str, DraftPlace]:
        return {place.code: place for place in self.places}

    def corridors_at(self, place: DraftPlace) -> list[DraftCorridor]:
        return [c for c in self.corridors if place.code in (c.origin, c.destination)]


def walking_seconds(start: Point, end: Point, pace: float) -> int:
    return max(1, round(math.dist(start, end) / pace))
