"""Bring a file's coordinates, in degrees or in metres, to metres."""

import math
from collections.abc import Sequence

import numpy as np
from django.utils.translation import gettext as _

from airports.files.problems import BadValue, FileRefused
from airports.layouts.geometry import Origin, Point, on_globe
from airports.rules.layout_limits import MAX_METRES

_AIRPORT_DEGREES = 0.3  # positions that spread less than this cannot be metres
_FARTHEST_METRES = 20_000


class Projection:
    def __init__(self, positions: Sequence[Point], *, degrees: bool = False) -> None:
        """Work out the unit from how far the positions spread, unless it is known to be degrees."""
        # The median, since one mistyped position must not move the airport.
        self._middle = x, y = np.median(positions, axis=0).tolist()
        spread = np.median(np.abs(np.array(positions) - self._middle).max(axis=1))
        self.degrees = degrees or (spread < _AIRPORT_DEGREES and any(n % 1 for n in (x, y)))
        self.origin: Origin | None = None
        self._shift = (x, y) if max(abs(x), abs(y)) > MAX_METRES - _FARTHEST_METRES else (0, 0)
        if not self.degrees:
            return
        if not on_globe(x, y):
            raise FileRefused(
                _("%(latitude)g is not a latitude. Are latitude and longitude swapped?")
                % {"latitude": y}
            )
        # A layout that has no place on the globe is exported at 0° north, 0° east.
        if max(abs(x), abs(y)) > 1:
            near = [position for position in positions if self._is_near(position)]
            self.origin = Origin.south_west_of(near or [(x, y)])

    def to_metres(self, position: Point) -> Point:
        if not self._is_near(position):
            raise BadValue(
                _("The position %(x)g, %(y)g is more than %(km)d km from the rest.")
                % {"x": position[0], "y": position[1], "km": _FARTHEST_METRES // 1000}
            )
        if self.degrees:
            return (self.origin or Origin(0, 0)).to_metres(*position)
        return round(position[0] - self._shift[0], 2), round(position[1] - self._shift[1], 2)

    def _is_near(self, position: Point) -> bool:
        if not self.degrees:
            return math.dist(position, self._middle) <= _FARTHEST_METRES
        middle = Origin(self._middle[1], self._middle[0])
        return on_globe(*position) and math.hypot(*middle.to_metres(*position)) <= _FARTHEST_METRES
