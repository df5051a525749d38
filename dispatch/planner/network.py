"""The paper's network for one snapshot: a vertex for each escort, and two for each job."""

from collections.abc import Mapping
from zlib import crc32

import numpy as np

from dispatch.planner.chains import Chains, trace_chains
from dispatch.planner.demands import (
    FIRST_RANK,
    LAST_RANK,
    Demands,
    VertexKind,
    break_demands,
    keys_of,
    post_demands,
)
from dispatch.planner.escorts import (
    NEVER,
    EscortArrays,
    Requirement,
    distinct,
    pinned_escorts,
    zones_of,
)
from dispatch.planner.jobs import JobDemands, QueueWaits, TripTerms
from dispatch.planner.kernel import BARRED, NONE, Arcs, Demand, Flags, Floats, Ints, Supply
from dispatch.planner.profiles import Profile
from dispatch.planner.snapshot import Snapshot
from dispatch.planner.standby import posts

# Powers of an odd number, wrapping at 64 bits, to hash a vertex's fields.
_MIXERS = np.cumprod(np.full(len(Demand._fields) + 1, 0x5851F42D4C957F2D, np.int64))
# Queue waits are rounded down to this, so that the costs and ranks built on them seldom change.
_QUEUE_STEP = 10 * 60


class Network:
    """Demands are breaks, then jobs by rank, then posts. Supplies are escorts, then their ends."""

    def __init__(
        self,
        snapshot: Snapshot,
        profile: Profile,
        queue: QueueWaits,
        terms: Mapping[int, TripTerms],
    ) -> None:
        self.snapshot, self.profile = snapshot, profile
        last = snapshot.now + profile.horizon
        jobs = [job for job in snapshot.jobs if job.ready <= last or job.pinned]
        self.staff = staff = EscortArrays(snapshot, profile.horizon, pinned_escorts(jobs))
        self.jobs = job_demands = JobDemands(jobs, snapshot, staff, profile, queue, terms)
        self.misfits, self._requirements = job_demands.misfits, list(job_demands.requirements)
        parts = [job_demands.demands]
        resting = np.flatnonzero((staff.break_earliest <= last) & ~job_demands.pinned)
        if len(resting):
            parts.insert(0, break_demands(staff, resting, profile))
        if profile.standby_seconds and (snapshot.sightings or snapshot.bookings):
            standby = posts(snapshot, profile.standby_seconds, len(staff))
            parts.append(post_demands(standby, self._require_zones(standby.places), profile))
        self._requirement_hashes = np.array([each.digest for each in self._requirements])
        self.demands = demands = Demands.joined(parts)
        # Views of the table's rows, by name.
        self.demand = Demand._make(demands.table)
        self.job_range = slice(len(resting), len(resting) + len(job_demands.demands.keys))
        self.pairs = np.flatnonzero(demands.sizes > 1)
        self.keys = np.concatenate([keys_of(VertexKind.ESCORT, staff.ids[:-1]), demands.keys])
        self.places = np.concatenate([staff.places[:-1], demands.destinations])
        self.own_ends = np.arange(len(staff), len(self.keys))
        demand = self.demand
        self._job_times = np.array(
            [demand.place, demand.ready, demand.carry, demand.held_until], np.int64
        )
        self._staff_times = np.array(
            [staff.free_at, staff.break_earliest, staff.break_latest, staff.break_seconds]
        )
        self._salt = snapshot.walks.digest ^ crc32(profile.weights.tobytes())

    def trace(self, sources: Ints) -> Chains:
        by_supply, by_demand = trace_chains(
            sources,
            self.demands.sizes,
            self._job_times,
            self.places,
            self._staff_times,
            self.snapshot.walks.seconds,
            self.job_range.start,
            self.snapshot.now,
            self.profile.usual_job,
        )
        return Chains(*by_supply, *by_demand)

    def arcs(self, chains: Chains) -> tuple[Arcs, Ints, Ints]:
        """Return the arcs, with job ends as in `chains`, and a hash of each supply and demand.

        An arc's cost does not change unless the hash at one of its two ends does.
        """
        staff, count = self.staff, len(self.staff)
        who, free_at = chains.escorts.copy(), chains.free_at.copy()
        # Nothing follows a post, so its end need not change with its escort.
        post_ends = slice(count + self.job_range.stop, None)
        who[post_ends], free_at[post_ends] = NONE, NEVER
        # Nothing can reach a job of the first rank, so nothing may follow it either.
        ends = np.where(self.demand.rank == FIRST_RANK, LAST_RANK, self.demand.rank)
        rank = np.concatenate([np.full(count, FIRST_RANK), ends])
        in_person = np.arange(len(who)) < count
        supplies = np.array(
            Supply(
                place=self.places,
                free_at=free_at,
                rank=rank,
                escort=staff.ids[who],
                last_pickup=staff.shift_end[who],
                last_release=self._last_release(who, chains.rested),
                goal=np.where(in_person, staff.goals[who], -NEVER),
                pinned=in_person & self.jobs.pinned[who],
                scarce_skills=staff.scarce_skills[who],
            ),
            np.float64,
        )
        waits_for_partner = chains.partners_at > self.demand.ready
        self.demand.partner_at[:] = np.where(waits_for_partner, chains.partners_at, -NEVER)
        demands = self.demands
        arcs = Arcs(
            supplies,
            demands.table,
            self.profile.weights,
            self.places.astype(np.uint32),
            self.demand.place.astype(np.uint32),
            self.snapshot.walks.seconds,
            self.snapshot.walks.seconds_to,
            demands.requirements.astype(np.uint32),
            self.misfits.take(who, axis=1),
        )
        return (
            arcs,
            self._hashes(supplies, staff.skill_hashes[who]),
            self._hashes(demands.table, self._requirement_hashes[demands.requirements]),
        )

    def unfit(self, sources: Ints, chains: Chains) -> Flags:
        """Return the demands whose escort could not really do them at the time in `chains`."""
        who = chains.escorts[sources]
        beyond_limits = (chains.pickups + self.demand.pickups_span > self.staff.shift_end[who]) | (
            chains.releases > self._last_release(who, chains.rested[sources])
        )
        barred = self.misfits[self.demands.requirements, who] == BARRED
        owner = self.demand.owner
        wrong = np.where(owner == NONE, beyond_limits | barred, owner != self.staff.ids[who])
        return wrong & (sources != self.own_ends)

    def queue(self, sources: Ints, chains: Chains) -> QueueWaits:
        served = (sources != self.own_ends)[self.job_range]
        waits = np.sort((chains.pickups - self.demand.ready)[self.job_range][served])
        if not len(waits):
            return QueueWaits()
        longest, median = int(waits[-1]), int(waits[len(waits) // 2])
        return QueueWaits(longest - longest % _QUEUE_STEP, median - median % _QUEUE_STEP)

    def partial_pairs(self, has: Flags) -> Ints:
        """Return the demands for which `has` is true, but false for another demand of their job."""
        jobs, has = self.demand.job[self.pairs], has[self.pairs]
        return self.pairs[has][(jobs[has, None] == jobs[~has]).any(axis=1)]

    def demands_of_same_job(self, demand: int) -> Ints:
        return np.flatnonzero(self.demand.job == self.demand.job[demand])

    def _require_zones(self, places: Ints) -> Ints:
        """Return the row of `misfits` for standing by at each place, adding those that it lacks."""
        if not (self.snapshot.transport and self.snapshot.transport.zones):
            return np.zeros(len(places), np.int64)
        zones, row_of = distinct([zones_of(self.snapshot, place) for place in places.tolist()])
        added = [Requirement(zones=each) for each in zones]
        self.misfits = np.vstack([self.misfits, *map(self.staff.misfits, added)])
        self._requirements += added
        return row_of + len(self._requirements) - len(added)

    def _last_release(self, who: Ints, rested: Ints) -> Ints:
        staff = self.staff
        next_break = np.where(rested, staff.later_limit[who], staff.break_limit[who])
        return np.minimum(staff.last_release[who], next_break)

    def _hashes(self, table: Floats, set_hashes: Ints) -> Ints:
        return _MIXERS[1 : len(table) + 1] @ table.astype(np.int64) + (set_hashes ^ self._salt)
