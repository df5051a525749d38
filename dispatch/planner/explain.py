"""Why the plan is as it is. `dispatch.queries.reasons` puts these codes into words."""

from math import ceil

import numpy as np
from numpy.typing import NDArray

from airports.rules.walking import UNREACHABLE
from dispatch.planner.escorts import Requirement
from dispatch.planner.kernel import BARRED, NONE, SUITS, Flags, Ints
from dispatch.planner.plan import Reason
from dispatch.planner.snapshot import Job
from dispatch.planner.solution import Solution

# Another escort counts as nearer when they could be there at least this much sooner.
_NOTICEABLE_SECONDS = 60


def reason(solution: Solution, escort_id: int) -> Reason:
    """Return why the escort has their order, or has none."""
    network = solution.network
    staff, now, codes = network.staff, network.snapshot.now, network.snapshot.walks.codes
    escort = staff.positions.get(escort_id)
    if escort is None or (demand := solution.targets[escort]) == NONE:
        return Reason("not_needed", {})
    if demand < network.job_range.start:
        spare = staff.break_latest[escort] - solution.chains.pickups[demand]
        return Reason("break_due" if spare < network.profile.usual_job else "break_in_lull", {})
    if demand >= network.job_range.stop:
        return Reason("standby", {"place": codes[int(network.demand.place[demand])]})
    if not solution.ordered[demand]:
        return Reason("awaiting_partner", {})
    job = solution.jobs[int(network.demand.job[demand])]
    if escort_id in job.pinned:
        return Reason("pinned", {})
    values: dict[str, int | str] = {
        "place": codes[staff.places[escort]],
        "free_in": whole_minutes(staff.free_at[escort] - now),
        "walk": whole_minutes(solution.chains.arrivals[demand] - staff.free_at[escort]),
    }
    return Reason(_why_not_another(solution, job, escort), values)


def cause(solution: Solution, job_id: int) -> Reason | None:
    """Return why the job is late or has no escort, or None if it is on time."""
    network, job = solution.network, solution.jobs[job_id]
    snapshot, pickup = network.snapshot, solution[job_id].pickup_at
    codes = snapshot.walks.codes
    if snapshot.walks.between(job.origin, job.destination) == UNREACHABLE:
        return Reason("no_route", {"place": codes[job.origin], "to": codes[job.destination]})
    if job_id not in solution.demand_of:
        return None
    demand = solution.demand_of[job_id]
    carry = int(network.demand.carry[demand])
    if job.due is not None and max(job.ready, snapshot.now) + carry > job.due:
        return Reason("flight_too_soon", {"minutes": whole_minutes(carry)})
    deadline = job.ready + (job.targets or (0,))[0]
    if job.due is not None:
        deadline = min(deadline, job.due - snapshot.rules.preboard_seconds - carry)
    if pickup is not None and pickup <= max(deadline, job.ready):
        return None
    if pickup is not None and job.pinned & set(solution[job_id].escorts):
        return Reason("pinned_escort_late", {})
    return _why_nobody_can(solution, job) or _why_late(solution, job, deadline, pickup)


def _why_not_another(solution: Solution, job: Job, escort: int) -> str:
    network, staff = solution.network, solution.network.staff
    pickups = _soonest_pickups(solution, job)
    if pickups[escort] <= job.ready:
        return "in_time"
    others = network.demand.job[solution.targets[: len(staff)]] != job.id
    others |= solution.targets[: len(staff)] == NONE
    sooner = np.flatnonzero(others & (pickups <= pickups[escort] - _NOTICEABLE_SECONDS))
    if not len(sooner):
        return "nearest"
    nearest = sooner[pickups[sooner].argmin()]
    rival, target = staff.escorts[nearest], solution.targets[nearest]
    if not job.skills <= rival.skills:
        return "nearest_lacks_skill"
    if rival.id in job.forbidden:
        return "nearest_forbidden"
    if _zone_misfits(solution, job)[nearest] != SUITS:
        return "nearest_in_other_zone"
    if not _has_time(solution, job, pickups)[nearest] or NONE < target < network.job_range.start:
        return "nearest_off_soon"
    if network.job_range.start <= target < network.job_range.stop:
        tighter = network.demand.board_by[target] < min(
            network.demand.board_by[solution.demand_of[job.id]], job.ready + 3600
        )
        return "nearest_on_tighter_job" if tighter else "nearest_on_other_job"
    if staff.goals[escort] == job.id:
        return "already_on_the_way"
    return "nearest_held_back"


def _why_nobody_can(solution: Solution, job: Job) -> Reason | None:
    """Return the reason why too few escorts can do the job, or None if enough can."""
    staff = solution.network.staff
    pickups = _soonest_pickups(solution, job)
    place = solution.network.snapshot.walks.codes[job.origin]
    able = np.ones(len(staff), np.bool_)
    tests: list[tuple[Flags, Reason]] = [
        (able, Reason("too_few_on_duty", {"needed": job.escorts})),
        (
            ~staff.barred_from(job.skills, frozenset())[:-1],
            Reason("no_skill", {"needed": job.escorts, "skills": ", ".join(sorted(job.skills))}),
        ),
        (~staff.barred_from(frozenset(), job.forbidden)[:-1], Reason("all_forbidden", {})),
        (_zone_misfits(solution, job) < BARRED, Reason("other_zones", {})),
        (pickups - staff.free_at[:-1] < UNREACHABLE, Reason("cut_off", {"place": place})),
        (_has_time(solution, job, pickups), Reason("shifts_or_breaks", {})),
    ]
    for passes, obstacle in tests:
        able = able & passes
        if able.sum() < job.escorts:
            return obstacle
    return None


def _why_late(solution: Solution, job: Job, deadline: int, pickup: int | None) -> Reason:
    """Return why the escorts who could do the job will not be there in time."""
    staff, now = solution.network.staff, solution.network.snapshot.now
    pickups = _soonest_pickups(solution, job)
    able = np.flatnonzero(
        (staff.misfits(_requirement(solution, job))[:-1] < BARRED)
        & _has_time(solution, job, pickups)
    )
    soonest = able[np.argsort(pickups[able])[job.escorts - 1]]
    gain = np.inf if pickup is None else pickup - pickups[soonest]
    if pickups[soonest] <= deadline or gain >= _NOTICEABLE_SECONDS:
        return Reason("others_first", {})
    if staff.free_at[soonest] > now + _NOTICEABLE_SECONDS:
        return Reason("all_busy", {"minutes": whole_minutes(staff.free_at[soonest] - now)})
    return Reason("too_far", {"minutes": whole_minutes(pickups[soonest] - now)})


def _requirement(solution: Solution, job: Job) -> Requirement:
    return solution.network.jobs.requirement(job.id)


def _zone_misfits(solution: Solution, job: Job) -> NDArray[np.uint8]:
    return solution.network.staff.zone_misfits(_requirement(solution, job).zones)[:-1]


def _soonest_pickups(solution: Solution, job: Job) -> Ints:
    """Return when each escort could meet the passenger by going straight there."""
    staff, walks = solution.network.staff, solution.network.snapshot.walks
    return np.maximum(staff.free_at + walks.seconds_to[job.origin][staff.places], job.ready)[:-1]


def _has_time(solution: Solution, job: Job, pickups: Ints) -> Flags:
    staff, demand = solution.network.staff, solution.network.demand
    d = solution.demand_of[job.id]
    releases = np.maximum(pickups + demand.carry[d], demand.held_until[d])
    limits = np.minimum(staff.last_release, staff.break_limit)[:-1]
    return (pickups + demand.pickups_span[d] <= staff.shift_end[:-1]) & (releases <= limits)


def whole_minutes(seconds: float) -> int:
    return max(ceil(seconds / 60), 0)
