"""The flow and its prices, which are all the state that is kept between updates."""

import struct
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self
from zlib import crc32

import numpy as np

from airports.rules.transport import ON_FOOT
from dispatch.planner.jobs import QueueWaits
from dispatch.planner.kernel import NO_ARC, NONE, Arcs, Floats, Ints, repair

# Raise this when the layout below or the meaning of a cost changes.
_VERSION = 1
_MAGIC, _MODES_MAGIC = b"EOFL", b"EOFM"
# Magic, version, the queue, and the numbers of supplies and demands.
_HEADER = struct.Struct("<4sIqqII")
_CHECKSUM = _LENGTH = struct.Struct("<I")


class DamagedState(ValueError):
    """The bytes are not a state that this version saved. Start again with a new planner."""


@dataclass(slots=True)
class Flow:
    # By supply: escorts first, then each demand's end, which has the same key as the demand.
    keys: Ints
    supply_hashes: Ints
    supply_prices: Floats
    # By demand.
    sources: Ints
    demand_hashes: Ints
    demand_prices: Floats
    queue: QueueWaits

    @classmethod
    def empty(cls) -> Self:
        ints, floats = np.empty(0, np.int64), np.empty(0)
        return cls(ints, ints, floats, ints, ints, floats, QueueWaits())

    def carried_to(self, keys: Ints, demands: int) -> "Flow":
        """Return this flow on a new network, without the vertices that are gone."""
        if demands == len(self.sources) and np.array_equal(keys, self.keys):
            return replace(self, sources=self.sources.copy())
        escorts, old_escorts = len(keys) - demands, len(self.keys) - len(self.sources)
        was = _positions(keys, self.keys)
        demand_was = np.where(was[escorts:] == NONE, NONE, was[escorts:] - old_escorts)
        # One entry more, so that NONE maps to NONE.
        becomes = np.full(len(self.keys) + 1, NONE)
        becomes[was[was != NONE]] = np.flatnonzero(was != NONE)
        # An escort who has taken up a job or break takes the place of its end, as in the paper.
        taken_up = np.flatnonzero((becomes[old_escorts:-1] == NONE) & (self.sources < old_escorts))
        becomes[old_escorts + taken_up] = successors = becomes[self.sources[taken_up]]
        supply_hashes = _take(self.supply_hashes, was, 0)
        supply_hashes[successors[successors != NONE]] = 0
        return Flow(
            keys,
            supply_hashes,
            _take(self.supply_prices, was, 0),
            becomes[_take(self.sources, demand_was, NONE)],
            _take(self.demand_hashes, demand_was, 0),
            _take(self.demand_prices, demand_was, -NO_ARC),
            self.queue,
        )

    def repair(self, arcs: Arcs, supply_hashes: Ints, demand_hashes: Ints) -> None:
        """Make the flow the cheapest again, working only from vertices whose hash has changed."""
        repair(
            arcs,
            self.sources,
            self.supply_prices,
            self.demand_prices,
            supply_hashes != self.supply_hashes,
            demand_hashes != self.demand_hashes,
        )
        self.supply_hashes, self.demand_hashes = supply_hashes, demand_hashes

    def prices_of(self, keys: Ints) -> Floats:
        """Return the price of each of these supplies, or 0 for one that is new."""
        return _take(self.supply_prices, _positions(keys, self.keys), 0)

    def dumps(self) -> bytes:
        header = _HEADER.pack(_MAGIC, _VERSION, *self.queue, len(self.keys), len(self.sources))
        by_supply = [self.keys, self.supply_hashes, self.supply_prices]
        by_demand = [self.sources, self.demand_hashes, self.demand_prices]
        body = header + b"".join(array.astype("<i8").tobytes() for array in by_supply + by_demand)
        return body + _CHECKSUM.pack(crc32(body))

    @classmethod
    def loads(cls, data: bytes) -> Self:
        body = _checked(data)
        magic, version, *queue, supplies, demands = _HEADER.unpack_from(body)
        if (magic, version) != (_MAGIC, _VERSION):
            raise DamagedState("The flow was saved by another version.")
        if len(body) != _HEADER.size + 3 * 8 * (supplies + demands) or supplies < demands:
            raise DamagedState("The saved flow has the wrong length.")
        numbers = np.frombuffer(body, "<i8", offset=_HEADER.size).astype(np.int64)
        keys, supply_hashes, supply_prices = numbers[: 3 * supplies].reshape(3, supplies)
        sources, demand_hashes, demand_prices = numbers[3 * supplies :].reshape(3, demands)
        # The kernel checks no bounds.
        if ((sources < 0) | (sources >= supplies)).any() or (np.bincount(sources) > 1).any():
            raise DamagedState("The saved flow is not a flow.")
        return cls(
            keys,
            supply_hashes,
            supply_prices.astype(np.float64),
            sources,
            demand_hashes,
            demand_prices.astype(np.float64),
            QueueWaits(*queue),
        )


def dump_flows(flows: Mapping[str, Flow]) -> bytes:
    """Return the flows of all modes, by their names. One that is on foot alone is saved as such."""
    if flows.keys() == {ON_FOOT}:
        return flows[ON_FOOT].dumps()
    parts = (part for name, flow in flows.items() for part in (name.encode(), flow.dumps()))
    body = _MODES_MAGIC + b"".join(_LENGTH.pack(len(part)) + part for part in parts)
    return body + _CHECKSUM.pack(crc32(body))


def load_flows(data: bytes) -> dict[str, Flow]:
    if not data.startswith(_MODES_MAGIC):
        return {ON_FOOT: Flow.loads(data)}
    rest, parts = _checked(data).removeprefix(_MODES_MAGIC), []
    while rest:
        end = _LENGTH.size + int.from_bytes(rest[: _LENGTH.size], "little")
        parts.append(rest[_LENGTH.size : end])
        rest = rest[end:]
    names = (name.decode(errors="replace") for name in parts[::2])
    return dict(zip(names, map(Flow.loads, parts[1::2]), strict=False))


def _checked(data: bytes) -> bytes:
    """Return the data without its checksum."""
    body, checksum = data[: -_CHECKSUM.size], data[-_CHECKSUM.size :]
    if len(body) < _HEADER.size or checksum != _CHECKSUM.pack(crc32(body)):
        raise DamagedState("The saved flow is cut short or corrupt.")
    return body


def _positions(keys: Ints, among: Ints) -> Ints:
    """Return where each key is in `among`, or NONE."""
    if not len(among):
        return np.full(len(keys), NONE)
    order = np.argsort(among)
    found = order.take(np.searchsorted(among[order], keys), mode="clip")
    return np.where(among[found] == keys, found, NONE)


def _take(values: np.ndarray, positions: Ints, missing: float) -> np.ndarray:
    return np.concatenate([values, np.array([missing], values.dtype)])[positions]
