"""The planner of one airport: it repairs its flow for each new snapshot."""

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
from dispatch.planner.plan import Plan, Reason, TimelineStep
from dispatch.planner.profiles import PROFILES, Profile
from dispatch.planner.snapshot import Escort, Job, Snapshot
from dispatch.planner.solution import Solution
from dispatch.rules.times import CostProfile, Rules

# Job ends that move by less than this are not worth another repair before the next update.
_RETIMING_SECONDS = 2 * 60
# How often a two-escort job is delayed for its later escort, before it waits for the next update.
_PAIR_ATTEMPTS = 3


class Planner:
    """Turns snapshots into plans. Any order of snapshots works, and small changes are fastest."""

    # The arcs for which `flow` is the cheapest, after an update.
    arcs: Arcs
    _solution: Solution

    def __init__(self, profiles: Mapping[CostProfile, Profile] = PROFILES) -> None:
        self.profiles = profiles
        self.flow = Flow.empty()

    def update(self, snapshot: Snapshot) -> Plan:
        network = Network(snapshot, self.profiles[snapshot.rules.profile], self.flow.queue)
        self.flow = self.flow.carried_to(network.keys, len(network.own_ends))
        chains = network.trace(self.flow.sources)
        for _ in range(network.profile.rounds):
            assumed, chains = chains, self._solve(network, chains)
            if not self._needs_another_round(network, assumed, chains):
                break
        chains = self._fix_pairs(network, chains)
        self.flow.queue = network.queue(self.flow.sources, chains)
        self._solution = Solution(network, self.flow.sources, chains)
        return Plan(self._solution.orders(), self._solution)

    def reason(self, escort_id: int) -> Reason:
        """Say why the last update gave this escort their order, or none."""
        return explain.reason(self._solution, escort_id)

    def cause(self, job_id: int) -> Reason | None:
        """Say why the last update left this job late or unassigned, if it did."""
        return explain.cause(self._solution, job_id)

    def timeline(self, escort_id: int) -> list[TimelineStep]:
        """Return the jobs and breaks that the last update foresees for this escort."""
        return self._solution.timeline(escort_id)

    def dumps(self) -> bytes:
        return self.flow.dumps()

    @classmethod
    def loads(cls, data: bytes, profiles: Mapping[CostProfile, Profile] = PROFILES) -> Self:
        """Return the planner that `dumps` saved, or raise `DamagedState`."""
        planner = cls(profiles)
        planner.flow = Flow.loads(bytes(data))
        return planner

    def repair(self, arcs: Arcs, supply_prints: Ints, demand_prints: Ints) -> None:
        """Make the flow the cheapest for these arcs, given each vertex's hash.

        Benchmarks time or replace this step.
        """
        self.flow.repair(arcs, supply_prints, demand_prints)

    def _solve(self, network: Network, chains: Chains) -> Chains:
        self.arcs, supply_hashes, demand_hashes = network.arcs(chains)
        self.repair(self.arcs, supply_hashes, demand_hashes)
        return network.trace(self.flow.sources)

    def _needs_another_round(self, network: Network, assumed: Chains, found: Chains) -> bool:
        """Tell whether job ends differ so much from those assumed that a repair may help."""
        sources, jobs = self.flow.sources, network.job_range
        if (found.escorts == assumed.escorts).all() and (found.free_at == assumed.free_at).all():
            return False
        if (sources == network.own_ends)[jobs].any():
            return True
        moved = np.abs(found.free_at - assumed.free_at)[sources[jobs]] > _RETIMING_SECONDS
        return bool(moved.any() or network.unfit(sources, found)[jobs].any())

    def _fix_pairs(self, network: Network, chains: Chains) -> Chains:
        """Give each two-escort job both escorts at one time, or none. A flow cannot require it."""
        pairs, demand = network.pairs, network.demand
        attempts = 0
        while len(pairs):
            sources = self.flow.sources
            short = network.partial_pairs(sources != network.own_ends)
            unfit = pairs[(network.unfit(sources, chains) & (sources < len(network.staff)))[pairs]]
            if len(short):
                demand.rank[network.demands_of_same_job(short[-1])] = FIRST_RANK
            elif len(unfit):
                attempts += 1
                for together in map(network.demands_of_same_job, unfit):
                    demand.not_before[together] = chains.pickups[together]
                    if attempts > _PAIR_ATTEMPTS:
                        demand.rank[together] = FIRST_RANK
            else:
                break
            chains = self._solve(network, chains)
        return chains


def warm_up() -> None:
    """Compile the kernel, or load it from the cache, so that no passenger waits for that."""
    walks = Walks(["A"], [])
    Planner().update(Snapshot(0, walks, Rules(), [Escort(1, 0, 0)], [Job(1, 0, 0, 0)]))
