"""An airport small enough to check by hand: places 0 to 10 in a line, a minute apart."""

from airports.rules.transport import ON_FOOT, HandoverPlace, Load, Transport, Way
from airports.rules.walking import Edge, Walks
from dispatch.planner import Planner, Rules, Snapshot, TripInHand
from dispatch.planner.legs import picked_up, stops_of
from dispatch.rules.trips import TripPosition, timed

MINUTE = 60
TARGETS = (5 * MINUTE, 10 * MINUTE, 20 * MINUTE)
TRANSFER = frozenset({"transfer"})
# No corridor leads here.
ISLAND = 11

WALKS = Walks([f"G{n}" for n in range(12)], [Edge(n, n + 1, MINUTE) for n in range(10)])
LOUNGE, BUS_GATE, STAND = 2, 10, ISLAND


def transport(lounge=None, zones=None, on_foot=(2, 1)):
    """A buggy does the line in half the time, and only a lift vehicle goes on to the stand."""
    ways = [Way(n, n + 1, {ON_FOOT: MINUTE, "buggy": 30}) for n in range(10)]
    return Transport.of(
        WALKS,
        [*ways, Way(BUS_GATE, STAND, {"lift": 3 * MINUTE})],
        {ON_FOOT: Load(*on_foot), "buggy": Load(4, 0), "lift": Load(6, 3)},
        loaded_pace=2,
        handovers={LOUNGE: lounge or HandoverPlace(), BUS_GATE: HandoverPlace()},
        zones=zones or {},
    )


def snapshot(escorts, jobs, now=0, rules=None, **more):
    return Snapshot(now, WALKS, rules or Rules(), escorts, jobs, **more)


def planned(escorts, jobs, **more):
    planner = Planner()
    return planner, planner.update(snapshot(escorts, jobs, **more))


def jobs_ordered(escorts, jobs, **more):
    """Return the job that each escort is ordered to, for those who are."""
    _, plan = planned(escorts, jobs, **more)
    return {escort: order.job for escort, order in plan.orders.items() if order.job is not None}


def carrying(escort, job, to=None, at=None):
    """Return the escort a moment after picking the job up, or on reaching the place `at`."""
    rides = transport()
    start = TripPosition(job.origin if at is None else at, 30)
    stops = timed(rides.modes[escort.mode], start, stops_of(job, to or job.destination)[1:])
    trip = TripInHand(stops, (picked_up(job, 0, rides),), start)
    return escort._replace(place=stops[-1].place, free_at=stops[-1].at, trip=trip)
