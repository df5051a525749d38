"""What each idea of the ride planner is worth: plays a day with one taken away at a time."""

import argparse
import time
from collections.abc import Iterator
from dataclasses import replace
from typing import Any
from unittest.mock import patch

from dispatch.planner import CostProfile, Plan, Planner, Snapshot
from dispatch.planner.pooling import Pooling
from dispatch.planner.profiles import Profile
from dispatch.planner.rides import Rides
from dispatch.simulation import Simulation
from dispatch.simulation.clock import Policy
from dispatch.simulation.day import Capacity, Day, load_day
from dispatch.simulation.ride_days import rides_day

# With staff to spare, no idea makes much difference.
TIGHT_STAFFING = 0.7


class PlannerWithout(Planner):
    """The planner, with one method of its pooling replaced."""

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self.replaced: tuple[type, str, Any] | None = None

    def update(self, snapshot: Snapshot) -> Plan:
        assert self.replaced
        with patch.object(*self.replaced):
            return super().update(snapshot)


def without(owner: type, method: str, stand_in: Any) -> Planner:
    planner = PlannerWithout()
    planner.replaced = owner, method, stand_in
    return planner


def weighted(**weights: Any) -> Planner:
    return Planner({CostProfile.ECAC: replace(Profile(), **weights)})


def variants(day: Day) -> Iterator[tuple[str, Day, str | Policy]]:
    may_join = Pooling._may_join

    def not_under_way(pooling: Pooling, trip: Any, party: Any) -> bool:
        is_promised = party.jobs[0].id in pooling._costs.held
        return (trip.escort is None or is_promised) and may_join(pooling, trip, party)

    yield "The planner", day, "flow"
    yield "No handover that is not needed", day, weighted(detour=-1)
    yield "No pickup at a second place", day, weighted(pickups_apart=0)
    yield "No new stop under way", day, without(Pooling, "_may_join", not_under_way)
    yield "No sharing on foot", day.model_copy(update={"on_foot": Capacity()}), "flow"
    yield "No planning for those being brought", day, without(Rides, "_rest", lambda *_: ())
    yield "No prices from the flow", day, weighted(price_share=0)
    yield "No cost for an escort's time", day, weighted(walker_time=0, vehicle_time=0)
    yield "No cost for starting a vehicle's trip", day, weighted(vehicle_trip=0)
    yield "Closest", day, "closest"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("day", help="a day file with rides")
    parser.add_argument("--seed", type=int, help="generate a day of that size on its layout")
    options = parser.parse_args()
    day = load_day(options.day)
    if options.seed is not None:
        day = rides_day(day.layout, len(day.jobs), options.seed, TIGHT_STAFFING)
    for name, played, policy in variants(day):
        started, simulation = time.process_time(), Simulation(played, policy)
        simulation.run()
        score = simulation.score().as_json()
        keys = "mean_wait_minutes", "mean_journey_minutes", "missed", "held_up", "ecac_met"
        figures = ", ".join(f"{key} {score[key]}" for key in keys)
        seconds = time.process_time() - started
        print(f"{name}: {figures}, faults {len(score['faults'])}, {seconds:.0f} s", flush=True)


if __name__ == "__main__":
    main()
