"""Why the plan is as it is. `dispatch.queries.reasons` puts these codes into words."""

from math import ceil

import numpy as np

from airports.rules.walking import UNREACHABLE
from dispatch.planner.kernel import NONE, Flags, Ints
from dispatch.planner.plan import Reason
from dispatch.planner.schedule import Schedule
from dispatch.planner.snapshot import Job

# Another escort counts as nearer when they could be there at least this much sooner.
_NOTICEABLY = 60


def reason(schedule: Schedule, escort_id: int) -> Reason:
    network = schedule.network
    staff, now, codes = network.staff, network.snapshot.now, network.snapshot.walks.codes
    escort = staff.positions.get(escort_id)
    if escort is None or (demand := schedule.targets[escort]) == NONE:
        return Reason("not_needed", {})
    if demand < network.job_range.start:
        spare = staff.break_latest[escort] - schedule.chains.pickups[demand]
        return Reason("break_due" if spare < network.profile.usual_job else "break_in_lull", {})
    if demand >= network.job_range.stop:
        return Reason("standby", {"place": codes[int(network.demand.place[demand])]})
    if not schedule.ordered[demand]:
        return Reason("awaiting_partner", {})
    job = schedule.jobs[int(network.demand.job[demand])]
    if escort_id in job.pinned:
        return Reason("pinned", {})
    values: dict[str, int | str] = {
        "place": codes[staff.places[escort]],
        "free_in": _minutes(staff.free_at[escort] - now),
        "walk": _minutes(schedule.chains.arrivals[demand] - staff.free_at[escort]),
    }
    return Reason(_why_not_another(schedule, job, escort), values)


def cause(schedule: Schedule, job_id: int) -> Reason | None:
    network, job = schedule.network, schedule.jobs[job_id]
    snapshot, pickup = network.snapshot, schedule[job_id].pickup_at
    codes = snapshot.walks.codes
    if snapshot.walks.between(job.origin, job.destination) == UNREACHABLE:
        return Reason("no_route", {"place": codes[job.origin], "to": codes[job.destination]})
    if job_id not in schedule.demand_of:
        return None
    demand = schedule.demand_of[job_id]
    carry = int(network.demand.carry[demand])
    if job.due is not None and max(job.ready, snapshot.now) + carry > job.due:
        return Reason("flight_too_soon", {"minutes": _minutes(carry)})
    deadline = job.ready + (job.targets or (0,))[0]
    if job.due is not None:
        deadline = min(deadline, job.due - snapshot.rules.preboard_seconds - carry)
    if pickup is not None and pickup <= max(deadline, job.ready):
        return None
    if pickup is not None and job.pinned & set(schedule[job_id].escorts):
        return Reason("pinned_escort_late", {})
    return _obstacle(schedule, job) or _delay(schedule, job, deadline, pickup)


def _why_not_another(schedule: Schedule, job: Job, escort: int) -> str:
    network, staff = schedule.network, schedule.network.staff
    pickups = _soonest_pickups(schedule, job)
    if pickups[escort] <= job.ready:
        return "in_time"
    others = network.demand.job[schedule.targets[: len(staff)]] != job.id
    others |= schedule.targets[: len(staff)] == NONE
    sooner = np.flatnonzero(others & (pickups <= pickups[escort] - _NOTICEABLY))
    if not len(sooner):
        return "nearest"
    nearest = sooner[pickups[sooner].argmin()]
    rival, target = staff.escorts[nearest], schedule.targets[nearest]
    if not job.skills <= rival.skills:
        return "nearest_lacks_skill"
    if rival.id in job.forbidden:
        return "nearest_forbidden"
    if not _has_time(schedule, job, pickups)[nearest] or NONE < target < network.job_range.start:
        return "nearest_off_soon"
    if network.job_range.start <= target < network.job_range.stop:
        tighter = network.demand.board_by[target] < min(
            network.demand.board_by[schedule.demand_of[job.id]], job.ready + 3600
        )
        return "nearest_on_tighter_job" if tighter else "nearest_on_other_job"
    if staff.errands[escort] == job.id:
        return "already_on_the_way"
    return "nearest_held_back"


def _obstacle(schedule: Schedule, job: Job) -> Reason | None:
    """Return what keeps everybody from the job, if anything does."""
    staff = schedule.network.staff
    pickups = _soonest_pickups(schedule, job)
    place = schedule.network.snapshot.walks.codes[job.origin]
    able = np.ones(len(staff), np.bool_)
    tests: list[tuple[Flags, Reason]] = [
        (able, Reason("too_few_on_duty", {"needed": job.escorts})),
        (
            ~staff.barred_from(job.skills, frozenset())[:-1],
            Reason("no_skill", {"needed": job.escorts, "skills": ", ".join(sorted(job.skills))}),
        ),
        (~staff.barred_from(frozenset(), job.forbidden)[:-1], Reason("all_forbidden", {})),
        (pickups - staff.free_at[:-1] < UNREACHABLE, Reason("cut_off", {"place": place})),
        (_has_time(schedule, job, pickups), Reason("shifts_or_breaks", {})),
    ]
    for passes, obstacle in tests:
        able = able & passes
        if able.sum() < job.escorts:
            return obstacle
    return None


def _delay(schedule: Schedule, job: Job, deadline: int, pickup: int | None) -> Reason:
    """Return why those who could do the job will not be there in time."""
    staff, now = schedule.network.staff, schedule.network.snapshot.now
    pickups = _soonest_pickups(schedule, job)
    able = np.flatnonzero(
        ~staff.barred_from(job.skills, job.forbidden)[:-1] & _has_time(schedule, job, pickups)
    )
    soonest = able[np.argsort(pickups[able])[job.escorts - 1]]
    gain = np.inf if pickup is None else pickup - pickups[soonest]
    if pickups[soonest] <= deadline or gain >= _NOTICEABLY:
        return Reason("others_first", {})
    if staff.free_at[soonest] > now + _NOTICEABLY:
        return Reason("all_busy", {"minutes": _minutes(staff.free_at[soonest] - now)})
    return Reason("too_far", {"minutes": _minutes(pickups[soonest] - now)})


def _soonest_pickups(schedule: Schedule, job: Job) -> Ints:
    """Return when each escort could meet the passenger by going straight there."""
    staff, walks = schedule.network.staff, schedule.network.snapshot.walks
    return np.maximum(staff.free_at + walks.seconds_to[job.origin][staff.places], job.ready)[:-1]


def _has_time(schedule: Schedule, job: Job, pickups: Ints) -> Flags:
    staff, demand = schedule.network.staff, schedule.network.demand
    d = schedule.demand_of[job.id]
    releases = np.maximum(pickups + demand.carry[d], demand.held_until[d])
    limits = np.minimum(staff.last_release, staff.break_limit)[:-1]
    return (pickups <= staff.shift_end[:-1]) & (releases <= limits)


def _minutes(seconds: float) -> int:
    return max(ceil(seconds / 60), 0)
