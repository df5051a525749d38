"""The paper's greedy policy, "send the closest escort".

1. A new job takes the closest free escort.
2. An escort who comes free takes the closest waiting job.
3. An escort is never taken off a job.
4. An escort with nothing to do stays put.

A job is given out only once it is as near as the airport's longest walk. So that the comparison is
fair, skills, shifts and breaks are respected, a half-staffed job is filled first, and under the
paper's costs nobody is sent to a passenger who would miss the flight anyway.

With vehicles, the closest escort is the one who can get there soonest, of those whose mode and
zones can take the passenger. The trip is then filled as `greedy_trips` describes.
"""

from airports.rules.transport import ON_FOOT
from airports.rules.walking import UNREACHABLE, Walks
from dispatch.planner import CostProfile, Escort, Forecast, Job, Order, Plan, Snapshot, Task
from dispatch.rules.times import release_time
from dispatch.rules.trips import Stop
from dispatch.simulation.greedy_trips import GreedyTrips, Leg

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
        transport = snapshot.transport
        self._trips = trips = GreedyTrips(snapshot, transport) if transport else None
        self._jobs = jobs = {
            job.id: job for job in near if not (trips and job.id in trips.promised)
        }
        self._escorts = {e.id: e for e in snapshot.escorts}
        # A team stands unless the job has gone, or has changed so that they cannot do it.
        self._stops: dict[int, tuple[Stop, ...]] = {}
        self._riders: set[int] = set()
        for id_, team in list(self._teams.items()):
            if id_ in jobs and self._can_do(jobs[id_], team):
                self._fill(jobs[id_], team)
            else:
                del self._teams[id_]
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
        forecasts: dict[int, Forecast] = {}
        for id_, team in self._teams.items():
            if not self._lacks(job := jobs[id_]):
                stops = self._stops.get(id_, ())
                forecasts |= {s.job: Forecast(s.at, tuple(team)) for s in stops if s.is_pickup}
                forecasts[id_] = Forecast(self._pickup(job, team), tuple(team))
                for escort in team:
                    leave_at = max(self._escorts[escort].free_at, now)
                    orders[escort] = Order(Task.JOB, job.origin, leave_at, id_, stops)
        return Plan(orders, forecasts)

    def _take_closest_job(self, escort: Escort, jobs: list[Job]) -> bool:
        walk = self._ways(escort).seconds[escort.place].item
        for job in sorted(jobs, key=lambda job: (job.id not in self._teams, walk(job.origin))):
            if self._join(job, escort):
                return True
        return False

    def _take_closest_escorts(self, job: Job, free: list[Escort]) -> None:
        for escort in sorted(free, key=lambda e: self._ways(e).seconds.item(e.place, job.origin)):
            if not self._lacks(job):
                break
            if self._join(job, escort):
                free.remove(escort)

    def _join(self, job: Job, escort: Escort) -> bool:
        team = [*self._teams.get(job.id, ()), escort.id]
        if not self._lacks(job) or not self._can_do(job, team):
            return False
        # Two jobs that each hold one of a pair could wait for each other for ever.
        is_half = len(team) < self._team_size(job, team)
        if is_half and any(self._lacks(self._jobs[id_]) for id_ in self._teams):
            return False
        self._teams[job.id] = team
        self._fill(job, team)
        return True

    def _fill(self, job: Job, team: list[int]) -> None:
        """Settle a whole team's trip, with others who wait there: the job's party first."""
        transport, trips = self._snapshot.transport, self._trips
        if transport is None or trips is None or self._lacks(job):
            return
        escorts, pickup = [self._escorts[id_] for id_ in team], self._pickup(job, team)
        mode, legs = transport.modes[escorts[0].mode], list[Leg]()
        others = [
            other
            for other in self._jobs.values()
            if other.origin == job.origin and other.ready <= pickup
            if other.id not in self._teams and other.id not in self._riders
        ]
        others.sort(key=lambda other: (job.party is None or other.party != job.party, other.ready))
        for each in [job, *others]:
            leg = trips.leg(each, escorts, pickup) if self._is_trained(each, team) else None
            if leg is None or (legs and not trips.can_share([*legs, leg], mode, pickup)):
                continue
            stops = trips.stops([*legs, leg], mode, pickup)
            if not legs or self._has_time(escorts[0], stops[len(legs)].at, stops[-1].at):
                legs.append(leg)
                self._stops[job.id] = stops
        trips.reserve(legs)
        self._riders.update(leg.job.id for leg in legs[1:])

    def _is_lost(self, job: Job) -> bool:
        rules, now = self._snapshot.rules, self._snapshot.now
        if job.due is None or rules.profile is not CostProfile.PAPER:
            return False
        return now > job.due or now + self._carry(job) > job.due

    def _carry(self, job: Job) -> int:
        if transport := self._snapshot.transport:
            return transport.direct.between(job.origin, job.destination) + job.handling
        walk = self._snapshot.walks.between(job.origin, job.destination)
        return self._snapshot.rules.carry_seconds(walk, job.handling)

    def _lacks(self, job: Job) -> bool:
        team = self._teams.get(job.id, [])
        return job.id not in self._riders and len(team) < self._team_size(job, team)

    def _ways(self, escort: Escort) -> Walks:
        transport = self._snapshot.transport
        return transport.modes[escort.mode].ways if transport else self._snapshot.walks

    def _drives(self, team: list[int]) -> bool:
        return any(self._escorts[id_].mode != ON_FOOT for id_ in team)

    def _team_size(self, job: Job, team: list[int]) -> int:
        return 1 if self._drives(team) else job.escorts

    def _is_trained(self, job: Job, team: list[int]) -> bool:
        return self._drives(team) or all(job.skills <= self._escorts[id_].skills for id_ in team)

    def _mates(self, job: Job) -> list[Job]:
        """Return the other jobs of this one's party that have escorts coming to the same place."""
        if job.party is None:
            return []
        jobs = (self._jobs[id_] for id_ in self._teams if id_ != job.id and id_ in self._jobs)
        return [each for each in jobs if (each.party, each.origin) == (job.party, job.origin)]

    def _pickup(self, job: Job, team: list[int]) -> int:
        """The escorts of a party wait for each other."""
        others = (id_ for mate in self._mates(job) for id_ in self._teams[mate.id])
        now = self._snapshot.now
        escorts = (self._escorts[id_] for id_ in (*team, *others) if id_ in self._escorts)
        arrivals = (
            max(e.free_at, now) + self._ways(e).between(e.place, job.origin) for e in escorts
        )
        return max(job.ready, *arrivals)

    def _can_do(self, job: Job, team: list[int]) -> bool:
        if not all(id_ in self._escorts for id_ in team) or not self._is_trained(job, team):
            return False
        if len(team) > (size := self._team_size(job, team)):
            return False
        if len(team) < size:
            return any(self._can_do(job, [*team, id_]) for id_ in self._escorts if id_ not in team)
        rules, pickup = self._snapshot.rules, self._pickup(job, team)
        end, stays = self._end(job, team, pickup)
        if end >= self._snapshot.now + UNREACHABLE:
            return False
        if job.due is not None and end > job.due and rules.profile is CostProfile.PAPER:
            return False
        release = release_time(end, job.due, stays)
        return all(self._has_time(self._escorts[id_], pickup, release) for id_ in team)

    def _end(self, job: Job, team: list[int], pickup: int) -> tuple[int, bool]:
        """Return when the team would set the passenger down, and whether they would then stay."""
        transport, trips = self._snapshot.transport, self._trips
        if transport is None or trips is None:
            return pickup + self._carry(job), job.stay
        escorts = [self._escorts[id_] for id_ in team]
        if (leg := trips.leg(job, escorts, pickup)) is None:
            return pickup + UNREACHABLE, False
        end = trips.stops([leg], transport.modes[escorts[0].mode], pickup)[-1].at
        return end, job.stay and leg.to == job.destination

    def _has_time(self, escort: Escort, pickup: int, release: int) -> bool:
        start = release
        for pause in escort.breaks:
            if max(start, self._snapshot.now + _LAST_CALL) > pause.latest:
                return False
            start += pause.seconds
        return self._snapshot.rules.fits_shift(pickup, release, escort.shift_end)
