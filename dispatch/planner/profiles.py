"""The weights of each cost profile. Costs are in seconds of ordinary waiting, unless stated."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dispatch.planner.kernel import Floats, Weights
from dispatch.rules.times import CostProfile

# The flow's whole-number cost for one second of waiting: fine enough for walking to break ties.
SECOND = 10_000
MISSED = 100_000 * 60 * SECOND
# Leaving a passenger unserved is worse than any wait, and better than a missed flight.
UNSERVED = MISSED // 2
# A break whose window is closing outweighs any job, and a pin outweighs that.
COMPULSORY = 10 * MISSED
PINNED = 10 * COMPULSORY
# How many times more a wait counts, by the job's priority.
PRIORITY_FACTORS = np.array([1, 4, 16])


@dataclass(frozen=True)
class Profile:
    # Jobs that are ready later than this stay out of the network.
    horizon: int = 3600
    # The most times that job ends are re-timed and the flow repaired in one update.
    rounds: int = 2
    # A second of walking with an empty chair.
    walk: float = 0.15
    # Passing the first target, and each further second past the first and the second.
    target_step: int = 480
    first_slope: int = 1
    second_slope: int = 1
    # Passing the last target, which no passenger may do.
    last_step: int = 30 * 60
    # Each second of the margin before it, which is slack for slow walkers and late gate changes.
    last_margin: int = 9 * 60
    margin_slope: int = 3
    # Past the last target, the cost of a second rises by 1 every this many seconds.
    starvation_seconds: int | None = 1250
    # Missing pre-boarding, and each second of it that is missed.
    preboard_step: int = 30 * 60
    preboard_slope: int = 200
    # Whether a passenger who will miss the flight anyway waits like any other.
    serves_missed: bool = True
    # Each escort's share of a two-escort job's wait, and a second spent waiting for the other.
    pair_share: float = 0.7
    partner_slope: float = 1.0
    # Redirecting an escort who is on the way to a job.
    redirection: int = 180
    # When jobs queue, a wasted second delays all of them. So the costs of walking and redirection
    # rise by 100% for every this many seconds of median wait.
    queue_seconds: int | None = 150
    # Using a skilled escort on a job that needs no skill, for each point of scarcity (0 to 10).
    scarce_skill: int = 8
    # Escorts set off this much sooner than they must.
    margin: int = 60
    # How long an unknown job is taken to last.
    usual_job: int = 20 * 60
    # Putting a break off when its window opens, and when it closes.
    early_break: int = 60
    late_break: int = 600
    # Standby posts cover this much of the future. Zero turns them off.
    standby_seconds: int = 25 * 60
    # A second of a likely passenger's wait, the wait that a post is taken to save, and a second
    # of walking to it.
    standby_wait: float = 1.0
    standby_saving: int = 600
    standby_walk: float = 0.08
    # Redirecting an escort who is on the way to a post.
    standby_redirection: int = 10
    # Sending an escort out of the zones that they prefer.
    outside_zone: int = 300

    # Passengers who are ready within this long are pooled into trips, and may go by vehicle.
    pooling_seconds: int = 25 * 60
    # A second of a passenger's way after the pickup, and of a wait at a handover place.
    journey: float = 0.4
    later_wait: float = 0.6
    # The same, once so little time is left before the passenger is held up.
    urgent_wait: float = 1.5
    urgent_slack: int = 6 * 60
    # A second of an escort's work on foot, and of a vehicle's, for the jobs not yet known.
    walker_time: float = 0.7
    vehicle_time: float = 0.5
    # Starting one more trip of a vehicle, instead of filling one.
    vehicle_trip: int = 300
    # The share of an escort's price in the flow that one more leg is taken to cost.
    price_share: float = 0.25
    # Each handover.
    handover: int = 60
    # The longest detour, as pushed, to a handover place that is not needed.
    detour: int = 5 * 60
    # A plan keeps this far inside the limit on delay, and this much more for a leg still to come.
    delay_margin: int = 60
    handover_margin: int = 4 * 60
    # A party may join a trip that has a pickup this near, and this soon before they are ready.
    pickups_apart: int = 4 * 60
    readies_apart: int = 8 * 60

    @cached_property
    def weights(self) -> Floats:
        squared = SECOND / 2 / self.starvation_seconds if self.starvation_seconds else 0
        weights = Weights(
            target_step=self.target_step,
            first_slope=self.first_slope,
            second_slope=self.second_slope,
            last_step=self.last_step,
            squared=squared,
            preboard_step=self.preboard_step * SECOND,
            preboard_slope=self.preboard_slope * SECOND,
            partner_slope=self.partner_slope * SECOND,
            last_margin=self.last_margin,
            margin_slope=self.margin_slope,
            outside_zone=self.outside_zone * SECOND,
        )
        return np.rint(weights)


PROFILES = {
    CostProfile.ECAC: Profile(),
    # The paper's penalty and nothing else, but for tie-breaks worth less than a second.
    CostProfile.PAPER: Profile(
        walk=1 / SECOND,
        target_step=0,
        first_slope=0,
        second_slope=0,
        last_step=0,
        margin_slope=0,
        starvation_seconds=None,
        preboard_slope=0,
        serves_missed=False,
        partner_slope=0,
        redirection=1,
        queue_seconds=None,
        scarce_skill=0,
        standby_seconds=0,
    ),
}
