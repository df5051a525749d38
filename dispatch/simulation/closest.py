"""The paper's greedy policy, "send the closest escort".

1. A new job takes the closest free escort.
2. An escort who comes free takes the closest waiting job.
3. An escort is never taken off a job.
4. An escort with nothing to do stays put.

A job is given out only once it is as near as the airport's longest walk. So that the comparison is
fair, skills, shifts and breaks are respected, a half-staffed job is filled first, and under the
paper's costs nobody is sent to a passenger who would miss the flight anyway.
"""

from airports.rules.walking import UNREACHABLE
from dispatch.planner import CostProfile, Escort, Forecast, Job, Order, Plan, Snapshot, Task
from dispatch.rules.times import release_time

# Look one update ahead, so that nobody stands idle until the next.
_TICK = 60
_LAST_CALL = 5 * 60


class Closest:
    def __init__(self) -> None:
        self._teams: dict[int, list[int]] = {}
        self._waiting: set[int] = set()
        self._longest_walk: int | None = None

    def update(self, snapshot: Snapshot) -> Plan:
        self._snapshot, now = snapshot, snapshot.now
        if self._longest_walk is None:
            seconds = snapshot.walks.seconds
            self._longest_walk = int(seconds[seconds < UNREACHABLE].max())
        opens = now + self._longest_walk + _TICK
        near = (job for job in snapshot.jobs if job.ready < opens and not self._is_lost(job))
        self._jobs = jobs = {job.id: job for job in near}
        self._escorts = {e.id: e for e in snapshot.escorts}
        # A team stands unless the job has gone, or has changed so that they cannot do it.
        self._teams = {
            id_: team
            for id_, team in self._teams.items()
            if id_ in jobs and self._can_do(jobs[id_], team)
        }
        taken = {id_ for team in self._teams.values() for id_ in team}
        free = [e for e in snapshot.escorts if e.id not in taken and e.free_at < now + _TICK]
        waiting = sorted((job for job in jobs.values() if self._lacks(job)), key=lambda j: j.ready)

        older = [job for job in waiting if job.id in self._waiting]
        free = [escort for escort in free if not self._take_closest_job(escort, older)]
        for job in waiting:
            self._take_closest_escorts(job, free)
        self._waiting = {job.id for job in waiting if self._lacks(job)}

        orders = {
            e.id: Order(Task.BREAK, e.place, max(e.free_at, e.breaks[0].earliest, now))
            for e in free
            if e.breaks and e.breaks[0].earliest < now + _TICK
        }
        forecasts = {}
        for id_, team in self._teams.items():
            if not self._lacks(job := jobs[id_]):
                forecasts[id_] = Forecast(self._pickup(job, team), tuple(team))
                for escort in team:
                    leave_at = max(self._escorts[escort].free_at, now)
                    orders[escort] = Order(Task.JOB, job.origin, leave_at, id_)
        return Plan(orders, forecasts)

    def _take_closest_job(self, escort: Escort, jobs: list[Job]) -> bool:
        walk = self._snapshot.walks.seconds[escort.place].item
        for job in sorted(jobs, key=lambda job: (job.id not in self._teams, walk(job.origin))):
            if self._join(job, escort):
                return True
        return False

    def _take_closest_escorts(self, job: Job, free: list[Escort]) -> None:
        walk = self._snapshot.walks.seconds_to[job.origin].item
        for escort in sorted(free, key=lambda escort: walk(escort.place)):
            if not self._lacks(job):
                break
            if self._join(job, escort):
                free.remove(escort)

    def _join(self, job: Job, escort: Escort) -> bool:
        team = [*self._teams.get(job.id, ()), escort.id]
        if len(team) > job.escorts or not self._can_do(job, team):
            return False
        # Two jobs that each hold one of a pair could wait for each other for ever.
        if len(team) < job.escorts and any(self._lacks(self._jobs[id_]) for id_ in self._teams):
            return False
        self._teams[job.id] = team
        return True

    def _is_lost(self, job: Job) -> bool:
        rules, now = self._snapshot.rules, self._snapshot.now
        if job.due is None or rules.profile is not CostProfile.PAPER:
            return False
        return now > job.due or now + self._carry(job) > job.due

    def _carry(self, job: Job) -> int:
        walk = self._snapshot.walks.between(job.origin, job.destination)
        return self._snapshot.rules.carry_seconds(walk, job.handling)

    def _lacks(self, job: Job) -> bool:
        return len(self._teams.get(job.id, ())) < job.escorts

    def _pickup(self, job: Job, team: list[int]) -> int:
        now, between = self._snapshot.now, self._snapshot.walks.between
        escorts = (self._escorts[id_] for id_ in team)
        return max(
            job.ready, *(max(e.free_at, now) + between(e.place, job.origin) for e in escorts)
        )

    def _can_do(self, job: Job, team: list[int]) -> bool:
        if not all(
            id_ in self._escorts and job.skills <= self._escorts[id_].skills for id_ in team
        ):
            return False
        if len(team) < job.escorts:
            return any(self._can_do(job, [*team, id_]) for id_ in self._escorts if id_ not in team)
        rules, pickup = self._snapshot.rules, self._pickup(job, team)
        release = pickup + self._carry(job)
        if release >= self._snapshot.now + UNREACHABLE:
            return False
        if job.due is not None and release > job.due and rules.profile is CostProfile.PAPER:
            return False
        release = release_time(release, job.due, job.stay)
        return all(self._has_time(self._escorts[id_], pickup, release) for id_ in team)

    def _has_time(self, escort: Escort, pickup: int, release: int) -> bool:
        start = release
        for pause in escort.breaks:
            if max(start, self._snapshot.now + _LAST_CALL) > pause.latest:
                return False
            start += pause.seconds
        return self._snapshot.rules.fits_shift(pickup, release, escort.shift_end)
