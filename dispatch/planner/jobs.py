"""Jobs as demands: one for each escort that a job needs, with its costs and its rank."""

from collections.abc import Mapping
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

import numpy as np

from airports.rules.walking import UNREACHABLE
from dispatch.planner.demands import FIRST_RANK, Demands, VertexKind, keys_of
from dispatch.planner.escorts import (
    NEVER,
    EscortArrays,
    Requirement,
    Zones,
    distinct,
    standby_goal,
    zones_of,
)
from dispatch.planner.kernel import BARRED, NO_ARC, Demand, Flags, Floats, Ints
from dispatch.planner.profiles import MISSED, PINNED, PRIORITY_FACTORS, SECOND, UNSERVED, Profile
from dispatch.planner.snapshot import Job, Snapshot

# A rank is a time with the job's id in its low bits, which orders jobs of the same second.
_ID_RANKS = 2**19
_PINNED_LEAD = 2**33
# A job's later fields count only in pooling.
_FLOW_FIELDS = Job._fields.index("mobility")
_LONGEST_WAIT = 24 * 3600
# If the standard sets no target, a wait over 45 minutes costs as if past the last target.
_NO_TARGETS = (NEVER, NEVER, 45 * 60)


class QueueWaits(NamedTuple):
    """The longest and the median wait of the last plan, in seconds, rounded down."""

    longest: int = 0
    median: int = 0


class TripTerms(NamedTuple):
    """What makes a trip's demand differ from that of a lone passenger's job."""

    # How many ordinary waits a second of its wait counts as.
    weight: float = 1
    not_before: int = 0
    pickups_span: int = 0
    places: tuple[int, ...] = ()
    # What is lost if its passengers go another way. None if they cannot.
    worth: float | None = None
    # A passenger is still to be brought to its start, so an escort can only stand by there.
    is_awaited: bool = False


LONE = TripTerms()


class JobDemands:
    """Builds `demands` from jobs, in order of rank. Private arrays keep the order of `jobs`."""

    def __init__(
        self,
        jobs: list[Job],
        snapshot: Snapshot,
        staff: EscortArrays,
        profile: Profile,
        queue: QueueWaits,
        terms: Mapping[int, TripTerms],
    ) -> None:
        self._snapshot, self._staff, self._profile, self._queue = snapshot, staff, profile, queue
        columns = list(islice(zip(*jobs, strict=True), _FLOW_FIELDS)) or [()] * _FLOW_FIELDS
        *times, due, stay, targets, sizes, skills, priority, pinned, forbidden = columns
        due = tuple(NEVER if time is None else time for time in due)
        table = np.array([*times, due, stay, sizes, priority], np.int64)
        self._ids, self._origins, self._destinations, self._ready, handling = table[:5]
        self._due, stays, self._sizes, self._priority = table[5:]
        self._held = (stays > 0) & (self._due < NEVER)
        self._walk = snapshot.walks.seconds[self._origins, self._destinations]
        self._carry = np.rint(snapshot.rules.loaded_pace * self._walk).astype(np.int64) + handling

        self._terms = (
            {at: terms[job.id] for at, job in enumerate(jobs) if job.id in terms} if terms else {}
        )
        zones: list[Zones] = [()] * len(jobs)
        if snapshot.transport and snapshot.transport.zones:
            zones = [
                zones_of(snapshot, job.origin, job.destination, *terms.get(job.id, LONE).places)
                for job in jobs
            ]
        # Jobs that ask the same of their escorts share a row of `misfits`.
        requirements, requirement_of = distinct(
            [Requirement(), *zip(skills, forbidden, zones, strict=True)]
        )
        self.requirements = list(map(Requirement._make, requirements))
        self._requirements = requirement_of[1:]
        self._needs_no_skill = np.array([not each.skills for each in self.requirements])[
            self._requirements
        ]
        self.misfits = np.array([staff.misfits(each) for each in self.requirements])

        standards, standard_of = distinct(targets)
        waits = np.array([three_targets(each) for each in standards], np.int64).reshape(-1, 3)
        self._targets = waits[standard_of].T + self._ready

        self._pins = self._valid_pins(jobs) if any(pinned) else {}
        self._is_pinned: Flags = np.zeros(len(jobs), np.bool_)
        # By escort.
        self.pinned: Flags = np.zeros(len(staff.ids), np.bool_)
        for index, owners in self._pins.items():
            self._is_pinned[index] = True
            self.pinned[[staff.positions[owner] for owner in owners]] = True
        self.demands = self._demands()

    def requirement(self, job_id: int) -> Requirement:
        return self.requirements[self._requirements[self._ids == job_id][0]]

    def _demands(self) -> Demands:
        profile, ranks = self._profile, self._ranks()
        pressure = 1 + (self._queue.median / profile.queue_seconds if profile.queue_seconds else 0)
        first, second, last = self._targets
        jobs = Demands.of(
            keys_of(VertexKind.JOB, self._ids),
            self._destinations,
            self._requirements,
            self._sizes,
            place=self._origins,
            ready=self._ready,
            not_before=self._ready,
            carry=self._carry,
            held_until=np.where(self._held, self._due, -NEVER),
            rank=ranks,
            job=self._ids,
            goal=self._ids,
            walk_cost=round(profile.walk * pressure * SECOND),
            redirection_cost=round(profile.redirection * pressure * SECOND),
            skill_cost=self._needs_no_skill * (profile.scarce_skill * SECOND),
            first_target=first,
            second_target=second,
            last_target=last,
            **self._costs(),
        )
        self._apply_terms(Demand._make(jobs.table))
        order = np.argsort(ranks, kind="stable")
        job_of = order.repeat(self._sizes[order])
        demands = jobs.repeated(job_of)
        for index, owners in self._pins.items():
            demands.reserve(np.flatnonzero(job_of == index)[: len(owners)], owners)
        return demands

    def _apply_terms(self, demand: Demand) -> None:
        for at, terms in self._terms.items():
            demand.wait_cost[at] = round(demand.wait_cost[at] * terms.weight)
            demand.not_before[at] = max(demand.ready[at], terms.not_before)
            demand.pickups_span[at] = terms.pickups_span
            if terms.worth is not None:
                demand.unserved_cost[at] = round(terms.worth) * SECOND
            if terms.is_awaited:
                demand.goal[at] = standby_goal(int(demand.place[at]))

    def _ranks(self) -> Ints:
        """Return each job's rank: the order in which the jobs would end if met at once.

        When jobs queue, that order is first come, first served. So a job with a flight to catch or
        a raised priority moves forward by the longest wait. A trip's time is shared among its
        passengers, so that a full one comes before a lone one.
        """
        ready, due, backlog = self._ready, self._due, self._queue.longest
        leeway = self._snapshot.rules.preboard_seconds + self._profile.usual_job
        carry = self._carry.copy()
        for at, terms in self._terms.items():
            carry[at] //= max(round(terms.weight), 1)
        turn = np.where(
            self._held, due - backlog, np.minimum(ready + carry, due - leeway - backlog)
        )
        if self._priority.any():
            raised = np.minimum(turn, ready - backlog * self._priority)
            turn = np.where(self._priority > 0, raised, turn)
        ranks = (turn - _PINNED_LEAD * self._is_pinned) * _ID_RANKS + self._ids % _ID_RANKS
        qualified = len(self._staff) - (self.misfits == BARRED).sum(axis=1)[self._requirements]
        understaffed = (qualified < self._sizes) & ~self._is_pinned
        ranks[understaffed | (self._walk == UNREACHABLE)] = FIRST_RANK
        return ranks

    def _costs(self) -> dict[str, Floats | Ints]:
        """Return each job's cost of waiting, of missing the flight and of not being served."""
        snapshot, staff, profile = self._snapshot, self._staff, self._profile
        share = np.where(self._sizes > 1, profile.pair_share * SECOND, SECOND)
        wait_cost = np.rint(share * PRIORITY_FACTORS.take(self._priority, mode="clip"))
        board_by = self._due - self._carry
        if profile.serves_missed:
            missed_cost = np.full(len(share), float(MISSED))
            unserved_cost = MISSED * (self._due < NEVER) + UNSERVED + wait_cost * _LONGEST_WAIT
        else:
            # Serve a passenger who will miss the flight only if that delays nobody else.
            arrivals = staff.free_at + snapshot.walks.seconds_to[self._origins][:, staff.places]
            lost = np.maximum(self._ready, arrivals.min(axis=1)) > board_by
            wait_cost[lost], board_by[lost] = 1, NEVER
            missed_cost = np.where(self._is_pinned, MISSED, NO_ARC)
            waited = np.maximum(snapshot.now - self._ready, 0)
            unserved_cost = np.where(lost, waited + SECOND, MISSED)
        unserved_cost[self._is_pinned] = PINNED
        return {
            "wait_cost": wait_cost,
            "preboard_by": board_by - snapshot.rules.preboard_seconds,
            "board_by": board_by,
            "missed_cost": missed_cost,
            "unserved_cost": unserved_cost,
        }

    def _valid_pins(self, jobs: list[Job]) -> dict[int, list[int]]:
        """Return, by job, the pinned escorts who are on duty and have a way to do it."""
        between, pins = self._snapshot.walks.between, {}
        for index, job in enumerate(jobs):
            if job.pinned and self._walk[index] < UNREACHABLE:
                pinned = (escort for escort in self._staff.escorts if escort.id in job.pinned)
                if able := [e.id for e in pinned if between(e.place, job.origin) < UNREACHABLE]:
                    pins[index] = sorted(able)[: job.escorts]
        return pins


@lru_cache(maxsize=64)
def three_targets(targets: tuple[int, ...]) -> tuple[int, int, int]:
    """Return the first, second and last target of a standard that has any number."""
    return (targets[0], targets[:2][-1], targets[-1]) if targets else _NO_TARGETS
