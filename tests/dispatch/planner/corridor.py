"""An airport small enough to check by hand: places 0 to 10 in a line, a minute apart."""

from airports.rules.walking import Edge, Walks
from dispatch.planner import Planner, Rules, Snapshot

MINUTE = 60
TARGETS = (5 * MINUTE, 10 * MINUTE, 20 * MINUTE)
TRANSFER = frozenset({"transfer"})
# No corridor leads here.
ISLAND = 11

WALKS = Walks([f"G{n}" for n in range(12)], [Edge(n, n + 1, MINUTE) for n in range(10)])


def snapshot(escorts, jobs, now=0, rules=None, **more):
    return Snapshot(now, WALKS, rules or Rules(), escorts, jobs, **more)


def planned(escorts, jobs, **more):
    planner = Planner()
    return planner, planner.update(snapshot(escorts, jobs, **more))


def jobs_ordered(escorts, jobs, **more):
    """Return the job that each escort is ordered to, for those who are."""
    _, plan = planned(escorts, jobs, **more)
    return {escort: order.job for escort, order in plan.orders.items() if order.job is not None}
