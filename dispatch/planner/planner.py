"""Keep one airport's flow the cheapest as snapshots come in."""

from collections.abc import Mapping
from typing import Self

import numpy as np

from airports.rules.walking import Walks
from dispatch.planner import explain
from dispatch.planner.chains import Chains
from dispatch.planner.demands import FIRST_RANK
from dispatch.planner.flow import Flow
from dispatch.planner.kernel import Arcs, Ints
from dispatch.planner.network import Network
from dispatch.planner.plan import Plan, Reason, Step
from dispatch.planner.profiles import PROFILES, Profile
from dispatch.planner.schedule import Schedule
from dispatch.planner.snapshot import CostProfile, Escort, Job, Rules, Snapshot

# Job ends that move by less than this are not worth another repair before the next update.
_RETIMING_SECONDS = 2 * 60
# How often a pair is put off for the later of its escorts before it is left for the next update.
_PAIR_ATTEMPTS = 3


class Planner:
    """Any sequence of snapshots is legal; the less that changes, the less work an update is."""

    # The arcs for which `flow` is the cheapest, after an update.
    arcs: Arcs
    _schedule: Schedule

    def __init__(self, profiles: Mapping[CostProfile, Profile] = PROFILES) -> None:
        self.profiles = profiles
        self.flow = Flow.empty()

    def update(self, snapshot: Snapshot) -> Plan:
        network = Network(snapshot, self.profiles[snapshot.rules.profile], self.flow.queue)
        self.flow = self.flow.carried_to(network.keys, len(network.own_ends))
        chains = network.follow(self.flow.sources)
        for _ in range(network.profile.rounds):
            assumed, chains = chains, self._solve(network, chains)
            if not self._is_misled(network, assumed, chains):
                break
        chains = self._settle_pairs(network, chains)
        self.flow.queue = network.queue(self.flow.sources, chains)
        self._schedule = Schedule(network, self.flow.sources, chains)
        return Plan(self._schedule.orders(), self._schedule)

    def reason(self, escort_id: int) -> Reason:
        """Say why the last update gave this escort their order, or none."""
        return explain.reason(self._schedule, escort_id)

    def cause(self, job_id: int) -> Reason | None:
        """Say why the last update left this job late or unassigned, if it did."""
        return explain.cause(self._schedule, job_id)

    def timeline(self, escort_id: int) -> list[Step]:
        """Return the jobs and breaks that the last update foresees for this escort."""
        return self._schedule.timeline(escort_id)

    def dumps(self) -> bytes:
        return self.flow.dumps()

    @classmethod
    def loads(cls, data: bytes, profiles: Mapping[CostProfile, Profile] = PROFILES) -> Self:
        """Return the planner that `dumps` saved, or raise `DamagedState`."""
        planner = cls(profiles)
        planner.flow = Flow.loads(bytes(data))
        return planner

    def repair(self, arcs: Arcs, supply_prints: Ints, demand_prints: Ints) -> None:
        """Make the flow the cheapest for these arcs. Benchmarks time or replace this step."""
        self.flow.repair(arcs, supply_prints, demand_prints)

    def _solve(self, network: Network, chains: Chains) -> Chains:
        self.arcs, supply_prints, demand_prints = network.arcs(chains)
        self.repair(self.arcs, supply_prints, demand_prints)
        return network.follow(self.flow.sources)

    def _is_misled(self, network: Network, assumed: Chains, found: Chains) -> bool:
        """Tell whether a job relies on an end that has turned out otherwise than was assumed."""
        sources, jobs = self.flow.sources, network.job_range
        if (found.escorts == assumed.escorts).all() and (found.free_at == assumed.free_at).all():
            return False
        if (sources == network.own_ends)[jobs].any():
            return True
        moved = np.abs(found.free_at - assumed.free_at)[sources[jobs]] > _RETIMING_SECONDS
        return bool(moved.any() or network.unfit(sources, found)[jobs].any())

    def _settle_pairs(self, network: Network, chains: Chains) -> Chains:
        """Mend what a flow cannot express: a job needs all of its escorts, at the same time."""
        pairs, demand = network.pairs, network.demand
        attempts = 0
        while len(pairs):
            sources = self.flow.sources
            short = network.short_of(sources != network.own_ends)
            unfit = pairs[(network.unfit(sources, chains) & (sources < len(network.staff)))[pairs]]
            if len(short):
                demand.rank[network.slots(short[-1])] = FIRST_RANK
            elif len(unfit):
                attempts += 1
                for slots in map(network.slots, unfit):
                    demand.not_before[slots] = chains.pickups[slots]
                    if attempts > _PAIR_ATTEMPTS:
                        demand.rank[slots] = FIRST_RANK
            else:
                break
            chains = self._solve(network, chains)
        return chains


def warm_up() -> None:
    """Compile the kernel, or load it from the cache, so that no passenger waits for that."""
    walks = Walks(["A"], [])
    Planner().update(Snapshot(0, walks, Rules(), [Escort(1, 0, 0)], [Job(1, 0, 0, 0)]))
