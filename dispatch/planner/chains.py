"""Trace each escort's chain of jobs through the flow, to find when each job starts and ends.

The network needs a fixed end for each job, but a real end moves with the pickup. So until the next
repair, each end keeps the time found here, and the skills and limits of the escort found here.
"""

from typing import NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray

from dispatch.planner.kernel import Ints


class Chains(NamedTuple):
    # By supply: the escort whose chain it is on (-1 for none), when they are free there, and
    # whether they have taken their next break by then.
    escorts: Ints
    free_at: Ints
    rested: Ints
    # By demand: when its escort could be there, when all of the job's escorts have met the
    # passenger, and when they are free again.
    arrivals: Ints
    pickups: Ints
    releases: Ints
    # By demand: when the last of the job's other escorts could be there, or -1.
    partners_at: Ints


@njit(cache=True, nogil=True)
def trace_chains(
    sources: Ints,
    sizes: Ints,
    demands: Ints,
    places: Ints,
    staff: Ints,
    walks: NDArray[np.int32],
    breaks: int,
    now: int,
    usual_job: int,
) -> tuple[Ints, Ints]:
    """Return the rows of `Chains`, by supply and by demand.

    The first `breaks` demands are breaks.
    """
    origins, ready, carry, held_until = demands[0], demands[1], demands[2], demands[3]
    break_earliest, break_latest, break_seconds = staff[1], staff[2], staff[3]
    count = len(places) - len(sources)
    by_supply, by_demand = np.zeros((3, len(places)), np.int64), np.full((4, len(sources)), -1)
    escorts, free_at, rested = by_supply[0], by_supply[1], by_supply[2]
    arrivals, pickups, releases, partners_at = (
        by_demand[0],
        by_demand[1],
        by_demand[2],
        by_demand[3],
    )
    for s in range(count):
        escorts[s], free_at[s] = s, staff[0, s]

    first = 0
    while first < len(sources):
        together = range(first, first + sizes[first])
        pickup = max(ready[first], now)
        for d in together:
            s, end = sources[d], count + d
            escorts[end] = -1
            # Any other source is the demand's own end, or left over from an older order.
            if 0 <= s < count + first:
                arrivals[d] = free_at[s] + walks[places[s], origins[d]]
                pickup = max(pickup, arrivals[d])
                escorts[end], rested[end] = escorts[s], rested[s]
        for d in together:
            end, escort = count + d, escorts[count + d]
            pickups[d] = pickup
            free_at[end] = releases[d] = max(pickup + carry[d], held_until[d])
            if d < breaks:
                rested[end] = 1
            elif not rested[end] and releases[d] + usual_job > break_latest[escort]:
                free_at[end] = max(releases[d], break_earliest[escort]) + break_seconds[escort]
                rested[end] = 1
            for other in together:
                if other != d:
                    partners_at[d] = max(partners_at[d], arrivals[other])
        first += sizes[first]
    return by_supply, by_demand
