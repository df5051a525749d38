"""The planner of one airport: it repairs its flow for each new snapshot."""

from collections.abc import Mapping
from typing import Self

import numpy as np

from airports.rules.transport import ON_FOOT, Transport
from airports.rules.walking import Walks
from dispatch.planner.answers import Answers, LoneAnswers, RideAnswers
from dispatch.planner.chains import Chains
from dispatch.planner.demands import FIRST_RANK
from dispatch.planner.flow import Flow, dump_flows, load_flows
from dispatch.planner.jobs import TripTerms
from dispatch.planner.kernel import Arcs, Ints
from dispatch.planner.network import Network
from dispatch.planner.plan import Plan, Reason, Shortage, TimelineStep
from dispatch.planner.profiles import PROFILES, Profile
from dispatch.planner.rides import Rides
from dispatch.planner.shortage import lone_shortages
from dispatch.planner.snapshot import Escort, Job, Snapshot
from dispatch.planner.solution import Solution
from dispatch.rules.times import LOOK_AHEAD_SECONDS, CostProfile, Rules

# Job ends that move by less than this are not worth another repair before the next update.
_RETIMING_SECONDS = 2 * 60
# How often a two-escort job is delayed for its later escort, before it waits for the next update.
_PAIR_ATTEMPTS = 3


class Planner:
    """Turns snapshots into plans. Any order of snapshots works, and small changes are fastest."""

    # The arcs for which `flow` is the cheapest, after an update.
    arcs: Arcs
    _answers: Answers

    def __init__(self, profiles: Mapping[CostProfile, Profile] = PROFILES) -> None:
        self.profiles = profiles
        # The flow of the escorts on foot. Each kind of vehicle has a planner of its own.
        self.flow = Flow.empty()
        self.vehicles: dict[str, Planner] = {}

    def update(self, snapshot: Snapshot) -> Plan:
        if snapshot.transport is None:
            self.vehicles, self._answers = {}, LoneAnswers(self.solve(snapshot, {}))
        else:
            names = sorted(snapshot.transport.modes.keys() - {ON_FOOT})
            self.vehicles = {n: self.vehicles.get(n) or type(self)(self.profiles) for n in names}
            profile = self.profiles[snapshot.rules.profile]
            self._answers = RideAnswers(Rides(snapshot, profile, self._by_mode()))
        return self._answers.plan()

    def reason(self, escort_id: int) -> Reason:
        """Say why the last update gave this escort their order, a further stop, or nothing."""
        return self._answers.reason(escort_id)

    def cause(self, job_id: int) -> Reason | None:
        """Say why the last update left this job late or unassigned, if it did."""
        return self._answers.cause(job_id)

    def why_this_way(self, job_id: int) -> Reason | None:
        """Say why this passenger shares, rides or goes by a handover place, if they do."""
        return self._answers.why_this_way(job_id)

    def timeline(self, escort_id: int) -> list[TimelineStep]:
        """Return the jobs and breaks that the last update foresees for this escort."""
        return self._answers.timeline(escort_id)

    def shortages(self, within: int = LOOK_AHEAD_SECONDS) -> list[Shortage]:
        """Return the groups of the last update's jobs that cannot all be met on time."""
        return self._answers.shortages(within)

    def dumps(self) -> bytes:
        return dump_flows({name: each.flow for name, each in self._by_mode().items()})

    @classmethod
    def loads(cls, data: bytes, profiles: Mapping[CostProfile, Profile] = PROFILES) -> Self:
        """Return the planner that `dumps` saved, or raise `DamagedState`."""
        planner, flows = cls(profiles), load_flows(bytes(data))
        planner.vehicles = {name: cls(profiles) for name in flows if name != ON_FOOT}
        for name, flow in flows.items():
            planner._by_mode()[name].flow = flow
        return planner

    def solve(self, snapshot: Snapshot, terms: Mapping[int, TripTerms]) -> Solution:
        """Repair the flow for escorts of one mode, whose jobs may stand for trips."""
        network = Network(snapshot, self.profiles[snapshot.rules.profile], self.flow.queue, terms)
        self.flow = self.flow.carried_to(network.keys, len(network.own_ends))
        chains = network.trace(self.flow.sources)
        for _ in range(network.profile.rounds):
            assumed, chains = chains, self._repair_for(network, chains)
            if not self._needs_another_round(network, assumed, chains):
                break
        chains = self._fix_pairs(network, chains)
        self.flow.queue = network.queue(self.flow.sources, chains)
        return Solution(network, self.flow.sources, chains)

    def repair(self, arcs: Arcs, supply_prints: Ints, demand_prints: Ints) -> None:
        """Make the flow the cheapest for these arcs, given each vertex's hash.

        Benchmarks time or replace this step.
        """
        self.flow.repair(arcs, supply_prints, demand_prints)

    def _by_mode(self) -> dict[str, "Planner"]:
        return {**self.vehicles, ON_FOOT: self}

    def _repair_for(self, network: Network, chains: Chains) -> Chains:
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
            chains = self._repair_for(network, chains)
        return chains


def shortages(snapshot: Snapshot, within: int = LOOK_AHEAD_SECONDS) -> list[Shortage]:
    """Return the groups of jobs, ready `within` seconds, that cannot all be met on time."""
    if snapshot.transport is None:
        return lone_shortages(snapshot, within)
    planner = Planner()
    planner.update(snapshot)
    return planner.shortages(within)


def warm_up() -> None:
    """Compile the kernel, or load it from the cache, so that no passenger waits for that."""
    walks = Walks(["A"], [])
    transport = Transport.of(walks, [], {}, loaded_pace=2, handovers={}, zones={})
    escort, job = Escort(1, 0, 0), Job(1, 0, 0, 0, due=0)
    Planner().update(Snapshot(0, walks, Rules(), [escort], [job], transport=transport))
