"""What one more leg would cost in one mode, by the prices of that mode's last flow."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from airports.rules.transport import Mode
from dispatch.planner.demands import VertexKind, keys_of
from dispatch.planner.escorts import last_release
from dispatch.planner.flow import Flow
from dispatch.planner.profiles import SECOND, Profile
from dispatch.planner.snapshot import Escort, Snapshot

# A pin, a break that is due or a flight at risk gives an escort a price that no leg would pay.
_HIGHEST_PRICE = 1800
# The cost of a leg that nobody can do before a break or the end of their shift.
_NOBODY = 20_000
# Legs whose lengths are alike to within this get the same quote.
_LENGTH_STEP = 300


class Quote(NamedTuple):
    pickup_at: int
    # Of the way there, and of what the escort would have done instead. Not of the wait.
    cost: float


class Prices:
    def __init__(
        self,
        mode: Mode,
        escorts: Sequence[Escort],
        flow: Flow,
        snapshot: Snapshot,
        profile: Profile,
    ) -> None:
        self._ways_to, self._walk_cost, self._now = mode.ways.seconds_to, profile.walk, snapshot.now
        self.escorts = escorts
        rows = [(e.id, e.place, e.free_at, last_release(e, snapshot)) for e in escorts]
        ids, self._places, free_at, self._limits = np.array(rows, np.int64).reshape(-1, 4).T
        self._free_at = np.maximum(free_at, snapshot.now)
        prices = flow.prices_of(keys_of(VertexKind.ESCORT, ids)) / SECOND
        self._prices = profile.price_share * np.minimum(prices, _HIGHEST_PRICE)
        self._quotes: dict[tuple[int, int, int, bool], Quote] = {}

    def quote(self, place: int, ready: int, seconds: int, *, priced: bool = True) -> Quote:
        """Return the cheapest start of a leg that takes `seconds`."""
        key = place, max(ready, self._now), seconds // _LENGTH_STEP, priced
        if (quote := self._quotes.get(key)) is None:
            quote = self._quotes[key] = self._cheapest(*key)
        return quote

    def _cheapest(self, place: int, ready: int, steps: int, priced: bool) -> Quote:
        if not len(self._places):
            return Quote(ready, _NOBODY)
        ways = self._ways_to[place][self._places]
        pickups = np.maximum(self._free_at + ways, ready)
        costs = self._walk_cost * ways + _NOBODY * (pickups + steps * _LENGTH_STEP > self._limits)
        if priced:
            costs += self._prices
        best = (costs + pickups).argmin()
        return Quote(int(pickups[best]), float(costs[best]))
