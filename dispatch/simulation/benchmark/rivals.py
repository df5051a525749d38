"""Solving the planner's network from nothing, with SciPy and with OR-Tools."""

from collections.abc import Callable
from importlib.util import find_spec

import numpy as np
from scipy.optimize import linear_sum_assignment

from dispatch.planner import Planner
from dispatch.planner.kernel import NO_ARC, Arcs, Floats, Ints, costs_into

# Takes the cost matrix, prepares its input, and returns the call that finds each demand's source.
Solver = Callable[[Floats], Callable[[], Ints]]


def cost_matrix(arcs: Arcs) -> Floats:
    """Return every arc's cost, by demand and then supply, and infinity where there is none."""
    costs = np.full((len(arcs.demand_places), len(arcs.supply_places)), NO_ARC)
    for demand in range(len(costs)):
        row = costs_into(arcs, demand)
        costs[demand, : len(row)] = row
    costs[costs > NO_ARC / 2] = np.inf
    return costs


def scipy_solver(costs: Floats) -> Callable[[], Ints]:
    return lambda: linear_sum_assignment(costs)[1]


def ortools_solver(costs: Floats) -> Callable[[], Ints]:
    from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

    demands, supplies = costs.shape
    heads, tails = np.nonzero(np.isfinite(costs))
    flow, sink = SimpleMinCostFlow(), demands + supplies
    arcs = flow.add_arcs_with_capacity_and_unit_cost(
        tails + demands, heads, np.ones_like(heads), costs[heads, tails].astype(np.int64)
    )
    ones = np.ones(supplies, np.int64)
    flow.add_arcs_with_capacity_and_unit_cost(np.arange(demands, sink), ones * sink, ones, 0 * ones)
    flow.set_nodes_supplies(np.arange(sink + 1), np.r_[-ones[:demands], ones, demands - supplies])

    def solve() -> Ints:
        if (status := flow.solve()) != flow.OPTIMAL:
            raise RuntimeError(f"OR-Tools found no optimum: {status}.")
        return tails[flow.flows(arcs) > 0]

    return solve


def solvers() -> dict[str, Solver]:
    """Return the solvers that are installed. OR-Tools is a development dependency."""
    found: dict[str, Solver] = {"SciPy": scipy_solver}
    if find_spec("ortools"):
        found["OR-Tools"] = ortools_solver
    return found


class ResolvingPlanner(Planner):
    """The same network and orders, but solved from nothing by SciPy every time."""

    def repair(self, arcs: Arcs, supply_prints: Ints, demand_prints: Ints) -> None:
        self.flow.sources = scipy_solver(cost_matrix(arcs))()
