"""Read a solved flow as orders, forecasts and timelines."""

from collections.abc import Iterator, Mapping
from functools import cached_property

import numpy as np

from dispatch.planner.chains import Chains
from dispatch.planner.kernel import NONE, Ints
from dispatch.planner.network import Network
from dispatch.planner.plan import Forecast, Order, Task, TimelineStep
from dispatch.planner.snapshot import Job

# An escort who is on the way keeps walking, unless they would arrive more than this early.
_KEEP_WALKING_SECONDS = 5 * 60


class Solution(Mapping[int, Forecast]):
    """The forecast of each job, worked out when asked for, and what each escort is to do."""

    def __init__(self, network: Network, sources: Ints, chains: Chains) -> None:
        self.network, self.sources, self.chains = network, sources, chains
        self.served = sources != network.own_ends
        self.targets = np.full(len(network.keys), NONE)
        self.targets[sources] = np.arange(len(sources))
        # A job is ordered once it is the next thing for every one of its escorts.
        self.ordered = sources < len(network.staff)
        if len(network.pairs):
            self.ordered[network.partial_pairs(self.ordered)] = False

    def orders(self) -> dict[int, Order]:
        network, staff, chains = self.network, self.network.staff, self.chains
        demands = np.flatnonzero(self.ordered)
        who = self.sources[demands]
        jobs = network.demand.job[demands].astype(np.int64)
        spare = chains.pickups[demands] - chains.arrivals[demands]
        is_post, is_break = demands >= network.job_range.stop, demands < network.job_range.start
        walks_on = (staff.goals[who] == network.demand.goal[demands]) & (
            spare <= _KEEP_WALKING_SECONDS
        )
        pause = np.where(is_post | walks_on, 0, np.maximum(spare - network.profile.margin, 0))
        leave_at = staff.free_at[who] + np.where(is_break, spare, pause)
        return {
            escort: Order(Task.JOB, place, at, job)
            if job != NONE
            else Order(Task.BREAK if rests else Task.STANDBY, place, at)
            for escort, place, at, job, rests in zip(
                staff.ids[who].tolist(),
                network.demand.place[demands].astype(np.int64).tolist(),
                leave_at.tolist(),
                jobs.tolist(),
                is_break.tolist(),
                strict=True,
            )
        }

    def timeline(self, escort_id: int) -> list[TimelineStep]:
        """Return the escort's chain, as far as they could really do it."""
        network, chains = self.network, self.chains
        supply = escort = network.staff.positions.get(escort_id)
        steps: list[TimelineStep] = []
        while supply is not None and NONE != (d := self.targets[supply]) < network.job_range.stop:
            if self._unfit[d]:
                break
            start, end = int(chains.pickups[d]), int(chains.releases[d])
            if d < network.job_range.start:
                steps.append(TimelineStep(Task.BREAK, start, start, end))
            else:
                pause = max(start - chains.arrivals[d] - network.profile.margin, 0)
                leave_at = int(chains.free_at[supply] + pause)
                steps.append(
                    TimelineStep(Task.JOB, leave_at, start, end, int(network.demand.job[d]))
                )
            supply = network.own_ends[d]
            if (back_at := int(chains.free_at[supply])) > end:
                begins = back_at - int(network.staff.break_seconds[escort])
                steps.append(TimelineStep(Task.BREAK, begins, begins, back_at))
        return steps

    @cached_property
    def jobs(self) -> dict[int, Job]:
        return {job.id: job for job in self.network.snapshot.jobs}

    @cached_property
    def demand_of(self) -> dict[int, int]:
        """The last demand of each job that is within the horizon."""
        ids = self.network.demand.job.astype(np.int64).tolist()
        return {id_: demand for demand, id_ in enumerate(ids) if id_ != NONE}

    @cached_property
    def _unfit(self) -> np.ndarray:
        return self.network.unfit(self.sources, self.chains)

    def __getitem__(self, job_id: int) -> Forecast:
        job, last = self.jobs[job_id], self.demand_of.get(job_id)
        if last is None:
            return Forecast(job.ready)
        if not self.served[last]:
            return Forecast(None)
        sources = self.sources[last + 1 - job.escorts : last + 1] if self.ordered[last] else ()
        escorts = sorted(self.network.staff.escorts[source].id for source in sources)
        return Forecast(int(self.chains.pickups[last]), tuple(escorts))

    def __iter__(self) -> Iterator[int]:
        return iter(self.jobs)

    def __len__(self) -> int:
        return len(self.jobs)
