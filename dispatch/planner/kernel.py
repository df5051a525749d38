"""The compiled core: what an arc costs, and the repair of a flow by prices and Dijkstra.

A *supply* is a vertex that an escort leaves: the escort now, or the end of a job. A *demand* is a
vertex that takes one escort: the start of a job, a break or a standby post. Every demand has one
source among the supplies, its own end if it goes unserved, and spare supplies drain to the sink.

The flow is the cheapest exactly when no effective cost (arc + supply's price - demand's price) is
negative, those in use are zero, and spare supplies are priced at zero.

Arcs are never stored. Numbers are whole but held as floats, which vectorize and are exact below
2**53. Numba's cache watches one file only, so whatever the kernel calls stays in this one.
"""

from typing import Any, NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
# One vertex's number inside the kernel; outside it, the whole row of the table.
Field = Any

NO_ARC = 1e18
NONE = -1
# No walk is this long: `Walks` uses a still larger number where there is no way.
LONGEST_WALK = 10_000_000
# How well an escort suits a demand.
SUITS, OUTSIDE_ZONE, BARRED = 0, 1, 2
# The squared cost of a wait stops growing here, so that it never outweighs a missed flight.
LONGEST_SQUARED_WAIT = 12 * 3600.0

compiled = njit(cache=True, nogil=True, fastmath={"nnan", "ninf", "nsz", "contract"})
inlined = njit(inline="always")


class Supply(NamedTuple):
    """One column of `Arcs.supplies`."""

    place: Field
    free_at: Field
    # Arcs run only from a lower rank to a higher, so that the flow has no cycles.
    rank: Field
    escort: Field
    last_pickup: Field
    last_release: Field
    # The job or post that the escort is walking to. Keeping it saves `Demand.redirection_cost`.
    goal: Field
    pinned: Field
    scarce_skills: Field


class Demand(NamedTuple):
    """One column of `Arcs.demands`."""

    place: Field
    ready: Field
    # Later than `ready` while a pair waits for its second escort.
    not_before: Field
    # Seconds from pickup to delivery.
    carry: Field
    # The departure, if the escort stays until then.
    held_until: Field
    rank: Field
    job: Field
    goal: Field
    # The only escort who may take it, for a break or a pin.
    owner: Field
    wait_cost: Field
    walk_cost: Field
    skill_cost: Field
    redirection_cost: Field
    # The last times of pickup that meet each target, pre-boarding and the flight.
    first_target: Field
    second_target: Field
    last_target: Field
    preboard_by: Field
    board_by: Field
    partner_at: Field
    missed_cost: Field
    unserved_cost: Field
    # Seconds from a trip's first pickup to its last.
    pickups_span: Field


class Weights(NamedTuple):
    """The costs that are the same for every demand. See `Profile`."""

    target_step: float
    first_slope: float
    second_slope: float
    last_step: float
    squared: float
    preboard_step: float
    preboard_slope: float
    partner_slope: float
    outside_zone: float
    last_margin: float
    margin_slope: float


class Arcs(NamedTuple):
    """All that the cost of any arc is derived from. The last supplies are the demands' ends."""

    supplies: Floats
    demands: Floats
    weights: Floats
    # The places of the two tables again, as indexes.
    supply_places: NDArray[np.uint32]
    demand_places: NDArray[np.uint32]
    walks_from: NDArray[np.int32]
    walks_to: NDArray[np.int32]
    # `misfits[requirements[demand], supply]` is `SUITS`, `OUTSIDE_ZONE` or `BARRED`.
    requirements: NDArray[np.uint32]
    misfits: NDArray[np.uint8]


@inlined
def _felt_wait(
    at: float, ready: float, first: float, second: float, last: float, w: Weights
) -> float:
    """Return what a wait until `at` counts as, given the times at which it passes each target."""
    return (
        (at - ready)
        + (w.target_step if at > first else 0.0)
        + w.first_slope * max(at - first, 0.0)
        + w.second_slope * max(at - second, 0.0)
        + w.margin_slope * min(max(at - last + w.last_margin, 0.0), w.last_margin)
        + (w.last_step if at > last else 0.0)
    )


@inlined
def _starvation(past_last_target: float, w: Weights) -> float:
    starved = min(max(past_last_target, 0.0), LONGEST_SQUARED_WAIT)
    return w.squared * starved * starved


@inlined
def _lateness(at: float, preboard_by: float, board_by: float, missed: float, w: Weights) -> float:
    past_preboarding = max(min(at, board_by) - preboard_by, 0.0)
    return (
        (w.preboard_step if past_preboarding > 0 else 0.0)
        + w.preboard_slope * past_preboarding
        + (missed if at > board_by else 0.0)
    )


@inlined
def _cost(supply: Supply, demand: Demand, walk: float, misfit: float, weights: Weights) -> float:
    pickup = max(supply.free_at + walk, demand.not_before)
    release = max(pickup + demand.carry, demand.held_until)
    felt_wait = _felt_wait(
        pickup, demand.ready, demand.first_target, demand.second_target, demand.last_target, weights
    )
    cost = (
        demand.wait_cost * felt_wait
        + _starvation(pickup - demand.last_target, weights)
        + _lateness(pickup, demand.preboard_by, demand.board_by, demand.missed_cost, weights)
        + weights.outside_zone * misfit
        + demand.walk_cost * walk
        + demand.skill_cost * supply.scarce_skills
        + weights.partner_slope * max(demand.partner_at - pickup, 0.0)
        - (demand.redirection_cost if supply.goal == demand.goal else 0.0)
    )
    # `&` and `|` rather than `and` and `or`: branches would stop the loops from vectorizing.
    fits = (pickup + demand.pickups_span <= supply.last_pickup) & (release <= supply.last_release)
    is_open = (demand.owner == NONE) & (supply.pinned == 0) & fits
    is_owned = (demand.owner != NONE) & (demand.owner == supply.escort)
    allowed = (is_open | is_owned) & (supply.rank < demand.rank) & (walk < LONGEST_WALK)
    return cost if allowed & (misfit < BARRED) else NO_ARC


@inlined
def _supply(t: Floats, i: int) -> Supply:
    return Supply(t[0, i], t[1, i], t[2, i], t[3, i], t[4, i], t[5, i], t[6, i], t[7, i], t[8, i])


@inlined
def _demand(t: Floats, i: int | np.uint64) -> Demand:
    return Demand(
        t[0, i], t[1, i], t[2, i], t[3, i], t[4, i], t[5, i], t[6, i], t[7, i], t[8, i], t[9, i],
        t[10, i], t[11, i], t[12, i], t[13, i], t[14, i], t[15, i], t[16, i], t[17, i], t[18, i],
        t[19, i], t[20, i], t[21, i],
    )  # fmt: skip


@inlined
def _weights(w: Floats) -> Weights:
    return Weights(w[0], w[1], w[2], w[3], w[4], w[5], w[6], w[7], w[8], w[9], w[10])


@inlined
def _gather(values: np.ndarray, indexes: NDArray[np.uint32]) -> np.ndarray:
    """`values[indexes]`, without the checks that make that several times slower."""
    found = np.empty(len(indexes), values.dtype)
    for i in range(len(indexes)):
        found[i] = values[indexes[i]]
    return found


@compiled
def costs_into(arcs: Arcs, d: int) -> Floats:
    """Return the cost of the arc into demand `d` from each supply, up to its own end.

    Later supplies have a higher rank, so they have no arc into it.
    """
    supplies, demand, weights = arcs.supplies, _demand(arcs.demands, d), _weights(arcs.weights)
    own_end = len(arcs.supply_places) - len(arcs.demand_places) + d
    walks = _gather(arcs.walks_to[arcs.demand_places[d]], arcs.supply_places[:own_end])
    misfits, costs = arcs.misfits[arcs.requirements[d]], np.empty(own_end + 1)
    for s in range(own_end):
        costs[s] = _cost(_supply(supplies, s), demand, float(walks[s]), float(misfits[s]), weights)
    costs[own_end] = demand.unserved_cost
    return costs


@compiled
def costs_from(arcs: Arcs, s: int) -> Floats:
    """Return the cost of the arc from supply `s` into each demand.

    If `s` is a demand's end, the result starts at that demand.
    """
    demands, supply, weights = arcs.demands, _supply(arcs.supplies, s), _weights(arcs.weights)
    own = s - (len(arcs.supply_places) - len(arcs.demand_places))
    first = max(own, 0)
    walks = _gather(arcs.walks_from[arcs.supply_places[s]], arcs.demand_places[first:])
    misfits, costs = _gather(arcs.misfits[:, s], arcs.requirements[first:]), np.empty(len(walks))
    for i in range(len(costs)):
        # An unsigned index spares the check for a negative one, which would stop vectorizing.
        demand = _demand(demands, np.uint64(first + i))
        costs[i] = _cost(supply, demand, float(walks[i]), float(misfits[i]), weights)
    if own >= 0:
        costs[0] = _demand(demands, own).unserved_cost
    return costs


@compiled
def felt_wait(wait: int, first: int, second: int, last: int, weights: Floats) -> float:
    """Return what a wait counts as, given the waits at which it passes each target."""
    return _felt_wait(wait, 0.0, first, second, last, _weights(weights))


@compiled
def starvation(past_last_target: int, weights: Floats) -> float:
    """Return the further cost of a wait this long past its last target, whatever its weight."""
    return _starvation(past_last_target, _weights(weights))


@compiled
def lateness(after_due: int, preboard_seconds: int, missed: float, weights: Floats) -> float:
    """Return the cost of reaching the gate this long after the departure."""
    return _lateness(after_due, -preboard_seconds, 0.0, missed, _weights(weights))


@compiled
def _relax(
    distances: Floats, steps: Floats, costs: Floats, prices: Floats, base: float, step: int
) -> None:
    """Shorten the distances through one vertex's arcs, noting the step of the search that did."""
    for i in range(len(costs)):
        through = costs[i] + prices[i] + base
        # A maximum, because a conditional store is several times slower.
        steps[i] = max(steps[i], float(step) if through < distances[i] else 0.0)
        distances[i] = min(distances[i], through)


@compiled
def _nearest(distances: Floats) -> int:
    # Floats that are not negative sort as their bits do, and integer reductions vectorize.
    bits = distances.view(np.int64)
    least, nearest = bits[0], 0
    for i in range(len(bits)):
        least = min(least, bits[i])
    while bits[nearest] != least:
        nearest += 1
    return nearest


@compiled
def _serve(
    arcs: Arcs, start: int, sources: Ints, targets: Ints, supply_prices: Floats, prices: Floats
) -> None:
    """Give a demand a source, along the cheapest path to a spare supply."""
    distances, steps = np.full(len(targets), NO_ARC), np.zeros(len(targets))
    # The half breaks ties in favour of spare supplies, which end the search.
    open_prices = supply_prices + 0.5 * (targets != NONE)
    searched: list[tuple[int, float]] = []
    d, distance = start, 0.0
    while d != NONE:
        base = distance - prices[d]
        _relax(distances, steps, costs_into(arcs, d), open_prices, base, len(searched))
        searched.append((d, distance))
        s = _nearest(distances)
        d, distance = targets[s], np.floor(distances[s])
        distances[s], open_prices[s] = NO_ARC, 2 * NO_ARC
    for d, reached in searched:
        prices[d] += distance - reached
        if d != start:
            supply_prices[sources[d]] += distance - reached
    while s != NONE:
        targets[s] = d = searched[int(steps[s])][0]
        sources[d], s = s, sources[d]


@compiled
def _release(
    arcs: Arcs, start: int, sources: Ints, targets: Ints, supply_prices: Floats, prices: Floats
) -> None:
    """Put a spare supply that has a price to use, along the cheapest path to the sink."""
    distances, steps = np.full(len(sources), NO_ARC), np.zeros(len(sources))
    open_prices = -prices
    searched: list[tuple[int, float]] = []
    s, distance = start, 0.0
    spare, to_sink = start, supply_prices[start]
    while distance < to_sink:
        costs, base = costs_from(arcs, s), distance + supply_prices[s]
        first = len(sources) - len(costs)
        _relax(distances[first:], steps[first:], costs, open_prices[first:], base, len(searched))
        searched.append((s, distance))
        d = _nearest(distances)
        s, distance = sources[d], distances[d]
        distances[d], open_prices[d] = NO_ARC, 2 * NO_ARC
        if distance + supply_prices[s] < to_sink:
            spare, to_sink = s, distance + supply_prices[s]
    for s, reached in searched:
        supply_prices[s] -= to_sink - reached
        if s != start:
            prices[targets[s]] -= to_sink - reached
    d, targets[spare] = targets[spare], NONE
    while d != NONE:
        sources[d] = s = searched[int(steps[d])][0]
        targets[s], d = d, targets[s]


@compiled
def repair(
    arcs: Arcs,
    sources: Ints,
    supply_prices: Floats,
    prices: Floats,
    changed_supplies: Flags,
    changed_demands: Flags,
) -> None:
    """Make the flow the cheapest again, in place.

    The flow and prices must be valid between the vertices that have not changed.
    """
    targets = np.full(len(supply_prices), NONE)
    for d in range(len(sources)):
        if sources[d] != NONE:
            targets[sources[d]] = d
    for s in range(len(targets)):
        if changed_supplies[s]:
            costs, price = costs_from(arcs, s), 0.0
            first = len(sources) - len(costs)
            offers = prices[first:]
            for i in range(len(costs)):
                price = max(price, offers[i] - costs[i])
            supply_prices[s], d = price, targets[s]
            holds = d >= first and costs[d - first] + price == prices[d]
            if d != NONE and not changed_demands[d] and not holds:
                sources[d] = targets[s] = NONE
    for d in range(len(sources)):
        if changed_demands[d]:
            costs, price = costs_into(arcs, d), NO_ARC
            for s in range(len(costs)):
                price = min(price, costs[s] + supply_prices[s])
            prices[d], s = price, sources[d]
            if s != NONE and (s >= len(costs) or costs[s] + supply_prices[s] != price):
                sources[d] = targets[s] = NONE
    for d in range(len(sources)):
        if sources[d] == NONE:
            _serve(arcs, d, sources, targets, supply_prices, prices)
    for s in range(len(targets)):
        if targets[s] == NONE and supply_prices[s] > 0:
            _release(arcs, s, sources, targets, supply_prices, prices)
