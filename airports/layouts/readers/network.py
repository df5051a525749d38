"""Turn the points and lines of a map into places and corridors."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field, replace
from itertools import count, pairwise

import numpy as np

from airports.layouts.draft import LIFT_SECONDS, Draft, DraftCorridor, DraftPlace, walking_seconds
from airports.layouts.geometry import Point, Segments
from airports.rules.place_names import place_key

_TOUCHING_METRES = 1.0  # lines drawn by hand miss each other by this much
_BESIDE_METRES = 60.0  # a gate is often marked at its door, not on the corridor


@dataclass
class MapPlace:
    """A place on the map. `joint` is the key that lines through this point share."""

    place: DraftPlace
    joint: Hashable
    level: int | None = None


@dataclass
class MapLine:
    points: list[Point]
    joints: list[Hashable]
    template: DraftCorridor  # its kind and flags; its seconds, unless 0, are for the whole line
    levels: list[int] = field(default_factory=list)

    @property
    def level(self) -> int | None:
        return self.levels[0] if len(self.levels) == 1 else None


class LineJoiner:
    """Joins lines where they share a point on one level, and ties places to the nearest line."""

    def __init__(self, places_on_map: list[MapPlace], lines: list[MapLine], pace: float) -> None:
        self.pace = pace
        self.places = {marked.place.code: marked.place for marked in places_on_map}
        self.corridors: list[DraftCorridor] = []
        self.added: set[str] = set()  # junctions that the file did not name
        self._levels = {marked.place.code: marked.level for marked in places_on_map}
        self._codes = _junction_codes({place_key(code) for code in self.places})
        self._joints: defaultdict[Hashable, dict[int | None, str]] = defaultdict(dict)
        for marked in places_on_map:
            self._joints[marked.joint].setdefault(marked.level, marked.place.code)

        # Ramps and lifts come last, to find the levels that they join.
        for line in sorted(lines, key=lambda line: line.level is None):
            self._add_line(line)
        self._join_levels_by_lift()
        self._close_gaps()

    def draft(self) -> Draft:
        return Draft(list(self.places.values()), self.corridors)

    def _add_line(self, line: MapLine) -> None:
        codes = [
            self._code_at(joint, point, line.level)
            for joint, point in zip(line.joints, line.points, strict=True)
        ]
        if line.template.origin:  # the line names its ends
            codes[0], codes[-1] = line.template.origin, line.template.destination
        elif codes[0] == codes[-1] and len(line.levels) > 1:  # straight up
            codes[-1] = self._code_at(line.joints[-1], line.points[-1], line.levels[-1])
            codes[0] = self._code_at(line.joints[0], line.points[0], line.levels[0])
        walked = np.cumsum([0, *(math.dist(a, b) + 1e-6 for a, b in pairwise(line.points))])
        seconds = line.template.seconds or walked[-1] / self.pace
        if line.template.kind == "lift" and not line.template.seconds:
            seconds += LIFT_SECONDS
        # Round the running total, so that many short stretches still add up to the whole.
        elapsed = np.rint(walked / walked[-1] * seconds)
        whole = replace(line.template, seconds=int(elapsed[-1]))
        for (a, b), stretch in zip(pairwise(codes), np.diff(elapsed), strict=True):
            if a != b:
                self.corridors.append(whole.stretch(a, b, int(stretch)))

    def _code_at(self, joint: Hashable, point: Point, level: int | None) -> str:
        floors = self._joints[joint]
        if level is None and floors:
            return next(iter(floors.values()))
        if level not in floors:
            if None in floors:
                floors[level] = floors.pop(None)
                self._levels[floors[level]] = level
            else:
                floors[level] = self._add_junction(point, level)
        return floors[level]

    def _add_junction(self, point: Point, level: int | None) -> str:
        code = next(self._codes)
        x, y = round(point[0], 2), round(point[1], 2)
        self.places[code] = DraftPlace(code, "junction", x=x, y=y, level=level or 0)
        self._levels[code] = level
        self.added.add(code)
        return code

    def _join_levels_by_lift(self) -> None:
        for joint, floors in self._joints.items():
            by_lift = any(self.places[code].kind == "lift" for code in floors.values())
            # A node of OpenStreetMap is one spot, whatever levels its ways claim.
            if by_lift or isinstance(joint, int):
                for lower, upper in pairwise(sorted(floors, key=lambda level: level or 0)):
                    kind, seconds = ("lift", LIFT_SECONDS) if by_lift else ("walkway", 0)
                    self.corridors.append(
                        DraftCorridor(floors[lower], floors[upper], seconds, kind=kind)
                    )

    def _close_gaps(self) -> None:
        """Tie loose ends to the line that they touch, and loose places to the line beside them."""
        touching: defaultdict[str, list[DraftCorridor]] = defaultdict(list)
        for corridor in self.corridors:
            for code in corridor.ends:
                touching[code].append(corridor)
        floor = [c for c in self.corridors if c.walkable and c.kind in ("walkway", "ramp")]
        if not floor:
            return
        segments = Segments(
            [(self.places[c.origin].point, self.places[c.destination].point) for c in floor]
        )
        cuts: defaultdict[int, list[tuple[float, DraftPlace]]] = defaultdict(list)
        for code, place in self.places.items():
            own, level = touching[code], self._levels[code]
            if own and (len(own) > 1 or code not in self.added):
                continue
            reach = _TOUCHING_METRES if own else _BESIDE_METRES
            for index, share in segments.near(place.point, reach):
                other_level = self._levels[floor[index].origin]
                on_level = None in (level, other_level) or level == other_level
                if on_level and code not in floor[index].ends:
                    cuts[index].append((share, place))
                    break
        for index, places in cuts.items():
            self._cut(floor[index], sorted(places, key=lambda cut: cut[0]))

    def _cut(self, corridor: DraftCorridor, cuts: list[tuple[float, DraftPlace]]) -> None:
        start, end = self.places[corridor.origin], self.places[corridor.destination]
        last, seconds, elapsed = start, corridor.seconds, 0
        for share, place in cuts:
            foot = (start.x + share * (end.x - start.x), start.y + share * (end.y - start.y))
            stop = next((p for p in (last, end) if _touch(p.point, foot)), None)
            if stop is None:
                on_line = _touch(place.point, foot)
                level = self._levels[start.code]
                stop = place if on_line else self.places[self._add_junction(foot, level)]
                stretch = round(share * seconds) - elapsed
                self.corridors.append(corridor.stretch(last.code, stop.code, stretch))
                last, elapsed = stop, elapsed + stretch
            if stop is not place:
                walk = walking_seconds(stop.point, place.point, self.pace)
                guessed = not _touch(stop.point, place.point)
                self.corridors.append(DraftCorridor(stop.code, place.code, walk, estimated=guessed))
        rest = corridor.stretch(last.code, end.code, seconds - elapsed)
        corridor.origin, corridor.seconds, corridor.drive = rest.origin, rest.seconds, rest.drive


def _touch(one: Point, other: Point) -> bool:
    return math.dist(one, other) <= _TOUCHING_METRES


def _junction_codes(taken: set[str]) -> Iterator[str]:
    # Not "J1": many airports have a pier J.
    return (f"JCT{number}" for number in count(1) if f"JCT{number}" not in taken)
