"""The paper's Theorem 2: every job can be met on time exactly when a matching covers them all.

Each job is given a fixed time, the last moment of its first target. An escort, or the end of
another job, is matched with each job that it can reach by then. Where no matching covers every
job, the jobs that compete are a set with too few neighbours, as in Hall's marriage theorem.
"""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, maximum_bipartite_matching

from airports.rules.walking import UNREACHABLE
from dispatch.planner.escorts import EscortArrays, distinct, requirement_of
from dispatch.planner.kernel import BARRED, NONE, Flags, Ints
from dispatch.planner.plan import Shortage
from dispatch.planner.snapshot import Job, Snapshot
from dispatch.rules.times import release_time


def lone_shortages(snapshot: Snapshot, within: int) -> list[Shortage]:
    """Return the groups of jobs, ready `within` seconds, that cannot all be met on time."""
    walks = snapshot.walks
    jobs = [
        job
        for job in snapshot.jobs
        if job.ready <= snapshot.now + within
        and walks.between(job.origin, job.destination) < UNREACHABLE
    ]
    if not jobs:
        return []
    timed = sorted((*_fixed_times(job, snapshot), job.id, job) for job in jobs)
    slots = [entry for entry in timed for _ in range(entry[-1].escorts)]
    starts, ends, ids = np.array([slot[:3] for slot in slots], np.int64).T
    reach = _reach(snapshot, [slot[-1] for slot in slots], starts, ends)

    sources = maximum_bipartite_matching(csr_array(reach), perm_type="column")
    unmet = sources == NONE
    # A job competes with an unmet job if it is matched to an escort or end that could reach that
    # job.
    competing, found = unmet.copy(), unmet
    while found.any():
        found = ~competing & reach[found].any(axis=0)[sources]
        competing |= found
    members = np.flatnonzero(competing)
    rivals = reach[members][:, sources[members]] & ~unmet[members]
    count, group_of = connected_components(
        csr_array(rivals | (ids[members, None] == ids[members])), directed=False
    )
    groups = (members[group_of == group] for group in range(count))
    return sorted(
        Shortage(
            start=max(min(slots[slot][-1].ready for slot in group), snapshot.now),
            end=int(starts[group].max()),
            jobs=tuple(np.unique(ids[group]).tolist()),
            escorts_needed=int(unmet[group].sum()),
        )
        for group in groups
    )


def _fixed_times(job: Job, snapshot: Snapshot) -> tuple[int, int]:
    """Return when the job starts and ends if it is met at the last moment that is on time."""
    walk = snapshot.walks.between(job.origin, job.destination)
    carry = snapshot.rules.carry_seconds(walk, job.handling)
    allowed = job.targets[0] if job.targets else 0
    # A passenger who is already overdue still takes an escort, and gets the same time again.
    start = (job.ready if job.ready + allowed >= snapshot.now else snapshot.now) + allowed
    if job.due is None:
        return start, start + carry
    if job.due - carry >= max(job.ready, snapshot.now):
        start = min(start, job.due - carry)
    return start, release_time(start + carry, job.due, job.stay)


def _reach(snapshot: Snapshot, jobs: list[Job], starts: Ints, ends: Ints) -> Flags:
    """Return which escorts, and then which job ends, can be at each job by its start."""
    staff = EscortArrays(snapshot, int(starts.max()) - snapshot.now, set())
    to_origin = snapshot.walks.seconds_to[[job.origin for job in jobs]]
    starts, releases = starts[:, None], ends[:, None]
    rested_at = np.maximum(staff.free_at, staff.break_earliest) + staff.break_seconds
    free_at = np.where(releases > staff.break_latest, rested_at, staff.free_at)
    requirements, row_of = distinct([requirement_of(job, snapshot) for job in jobs])
    qualified = np.array([staff.misfits(each) < BARRED for each in requirements])[row_of]
    on_duty = (starts <= staff.shift_end) & (releases <= staff.last_release)
    able = (qualified & on_duty)[:, :-1]
    escorts = able & (free_at + to_origin[:, staff.places] <= starts)[:, :-1]

    ids = np.array([job.id for job in jobs])
    follows = ends + to_origin[:, [job.destination for job in jobs]] <= starts
    follows &= np.tri(len(jobs), k=-1, dtype=np.bool_) & (ids[:, None] != ids)
    # A job's end does not say which escort is there. But a job that no escort on duty can do needs
    # an extra escort, who can only come from another such job.
    staffed = able.sum(axis=1) >= [job.escorts for job in jobs]
    follows &= staffed[:, None] | ~staffed
    return np.hstack([escorts, follows])
