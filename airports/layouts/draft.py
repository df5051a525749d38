"""A layout as plain data: what the readers make, the editor sends and `save_layout` stores."""

import math
from dataclasses import dataclass, field

from airports.layouts.geometry import Origin, Point

LIFT_SECONDS = 45  # a level, with the wait


@dataclass
class DraftPlace:
    code: str
    kind: str = "gate"
    name: str = ""
    x: float = 0
    y: float = 0
    level: int = 0
    aliases: list[str] = field(default_factory=list)
    id: int | None = None  # names the stored place, so that its code can change

    @property
    def point(self) -> Point:
        return self.x, self.y


@dataclass
class DraftCorridor:
    origin: str
    destination: str
    seconds: int
    one_way: bool = False
    kind: str = "walkway"
    closed: bool = False
    estimated: bool = False
    id: int | None = None

    @property
    def ends(self) -> frozenset[str]:
        return frozenset((self.origin, self.destination))

    @property
    def usable(self) -> bool:
        """Whether a wheelchair can pass."""
        return not self.closed and self.kind != "stairs"


@dataclass
class Draft:
    places: list[DraftPlace] = field(default_factory=list)
    corridors: list[DraftCorridor] = field(default_factory=list)
    origin: Origin | None = None  # where x = y = 0 lies on the globe, if that is known

    def by_code(self) -> dict[str, DraftPlace]:
        return {place.code: place for place in self.places}


def walking_seconds(start: Point, end: Point, pace: float) -> int:
    return max(1, round(math.dist(start, end) / pace))
