"""Which stands are reached by vehicle, and from where. Places are positions in `codes`."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from airports.rules.walking import UNREACHABLE, Edge, Walks, connected_to


class Drive(NamedTuple):
    """The quickest way to a stand from a place that can be walked to."""

    bus_gate: int
    seconds: int


def drives_to_stands(
    codes: Sequence[str], kinds: Sequence[str], paths: Collection[Edge], roads: Collection[Edge]
) -> dict[int, Drive]:
    """Return the drive to each stand that `roads` join to the terminal and `paths` do not."""
    stands = [place for place, kind in enumerate(kinds) if kind == "stand"]
    if not (stands and roads):
        return {}
    on_a_path = {place for path in paths for place in (path.origin, path.destination)}
    named = {place for place, kind in enumerate(kinds) if kind not in ("stand", "junction")}
    inside = connected_to(len(codes), named & on_a_path or named, paths)
    drives = Walks(codes, (road._replace(one_way=False) for road in roads))
    found = {}
    for stand in set(stands).difference(inside) if inside else ():
        seconds = drives.seconds[stand, inside]
        if seconds.min() < UNREACHABLE:
            found[stand] = Drive(inside[seconds.argmin()], int(seconds.min()))
    return found
