"""The clock that plays a day: it tells a policy what is known, and carries out its orders.

It decides nothing, so that a policy behaves here as it does in a live airport.
"""

from collections import defaultdict, deque
from collections.abc import Callable
from dataclasses import replace
from typing import Protocol

from airports.rules.standards import ECAC, Standard
from dispatch.planner import (
    Booking,
    CostProfile,
    Job,
    Plan,
    Planner,
    Rules,
    Sighting,
    Snapshot,
    Task,
)
from dispatch.planner.profiles import PROFILES
from dispatch.rules import demand
from dispatch.rules.scoring import Score, tally
from dispatch.rules.times import LOOK_AHEAD_SECONDS, release_time
from dispatch.simulation.closest import Closest
from dispatch.simulation.day import MAX_SECONDS, BreakTaken, Day, Outcome, Pickup
from dispatch.simulation.news import news_of
from dispatch.simulation.noise import Disturbance, Noise
from dispatch.simulation.score import by_passenger, score
from dispatch.simulation.walker import Walker

POLICIES = ("flow", "closest", "oracle")
_TICK = 60

# Called with the jobs that are over and the jobs of the day.
Progress = Callable[[int, int], object]


class Policy(Protocol):
    def update(self, snapshot: Snapshot) -> Plan: ...


class Simulation:
    """One playing of a day. The policy is asked each minute and whenever there is news."""

    def __init__(
        self,
        day: Day,
        policy: str | Policy = "flow",
        *,
        standard: Standard = ECAC,
        rules: Rules | None = None,
        noise: Noise | None = None,
        lookahead: int = LOOK_AHEAD_SECONDS,
    ) -> None:
        self.noise, self.standard = noise, standard
        self.disturbance = noise.disturb(day) if noise else Disturbance.none(day)
        self.day = day = self.disturbance.day
        self.rules = rules or Rules(CostProfile(day.costs))
        # With every end fixed the flow is exact, given the whole day. Otherwise far ends are
        # guesses, and seeing further costs time for no gain.
        exact = policy == "oracle" and all(job.stay and job.due is not None for job in day.jobs)
        self.policy = _policy(policy, exact) if isinstance(policy, str) else policy
        self._lookahead = MAX_SECONDS if exact else lookahead
        # How often an escort who had set off was turned away from a job that had not changed.
        self.redirections = 0
        self._news = deque(news_of(day, standard, self._lookahead, policy == "oracle"))
        self._learns_demand = policy != "oracle"
        # Each booking, with the times from which and until which its passenger is expected.
        self._bookings = [
            (
                job.expected_from or 0,
                job.announced,
                Booking(day.walks.index[job.origin], *demand.booking_window(usual)),
            )
            for job in day.jobs
            if self._learns_demand and (usual := job.usual_check_in) is not None
        ]
        paces = self.disturbance.paces
        walkers = (Walker(n, shift, day.walks, paces[n]) for n, shift in enumerate(day.escorts))
        self._later_shifts = deque(sorted(walkers, key=lambda walker: walker.free_at))
        self._walkers: list[Walker] = []
        self._open: dict[int, Job] = {}
        self._heard: set[int] = set()
        # When each job was picked up, or found to have no passenger.
        self._met: dict[int, int] = {}
        self._delivered: dict[int, int] = {}
        self._sightings: deque[Sighting] = deque()
        self._pickups: list[Pickup] = []
        self._breaks: list[BreakTaken] = []

    def run(self, progress: Progress | None = None) -> Outcome:
        now, total = 0, len(self.day.jobs)
        while True:
            changed = self._hear_news(now)
            self._change_shifts(now)
            plan = self.policy.update(self._snapshot(now))
            self._give_orders(plan, changed)
            if self._is_over(now):
                break
            now = now - now % _TICK + _TICK
            if self._news:
                now = min(now, self._news[0].at)
            self._carry_out_orders(until=now)
            if progress:
                progress(len(self._heard) - len(self._open), total)
        if progress:
            progress(total, total)
        return self.outcome

    @property
    def outcome(self) -> Outcome:
        return Outcome(pickups=tuple(self._pickups), breaks=tuple(self._breaks))

    def score(self) -> Score:
        """Score the run. With noise the day's own times do not hold, so faults are not sought."""
        if not self.noise:
            return score(self.day, self.outcome, self.standard, self.rules)
        jobs = self.day.jobs_as_of({self.day.jobs[id_].id: at for id_, at in self._met.items()})
        results = by_passenger(
            (job, self._met.get(id_), self._delivered.get(id_))
            for id_, job in enumerate(jobs)
            if id_ not in self.disturbance.no_shows
        )
        return tally(results, self.standard, self.rules.preboard_seconds)

    def _hear_news(self, now: int) -> set[int]:
        changed = set()
        while self._news and self._news[0].at <= now:
            _, id_, job = self._news.popleft()
            if id_ in self._met:
                continue
            changed.add(id_)
            if job is None:
                self._open.pop(id_, None)
            else:
                self._open[id_] = job
                is_later = self.day.jobs[id_].first_job is not None
                is_new = self._learns_demand and id_ not in self._heard
                if is_new and demand.is_sighting(now, job.ready, is_later_job=is_later):
                    self._sightings.append(
                        Sighting(job.origin, now, demand.notice_of(now, job.ready))
                    )
            self._heard.add(id_)
        return changed

    def _change_shifts(self, now: int) -> None:
        self._walkers = [w for w in self._walkers if w.shift_end >= now or w.seen.breaks]
        while self._later_shifts and self._later_shifts[0].free_at <= now + self._lookahead:
            self._walkers.append(self._later_shifts.popleft())

    def _snapshot(self, now: int) -> Snapshot:
        while self._sightings and self._sightings[0].at < now - demand.RECENT_SECONDS:
            self._sightings.popleft()
        return Snapshot(
            now,
            self.day.walks,
            self.rules,
            [walker.report(now) for walker in self._walkers],
            list(self._open.values()),
            list(self._sightings),
            [booking for since, until, booking in self._bookings if since <= now < until],
        )

    def _give_orders(self, plan: Plan, changed: set[int]) -> None:
        for walker in self._walkers:
            order, sent_to = plan.orders.get(walker.seen.id), walker.seen.job
            if order is not None or walker.order is not None:
                walker.obey(order)
                self.redirections += sent_to != walker.seen.job and sent_to not in changed

    def _carry_out_orders(self, until: int) -> None:
        teams, arrivals = defaultdict(list), defaultdict(list)
        for walker in self._walkers:
            if (order := walker.order) is None or order.leave_at >= until:
                continue
            if order.job is not None:
                teams[order.job].append(walker)
                arrivals[order.job].append(walker.arrives_at(order))
            elif order.task is Task.BREAK and (start := walker.leaves_at(order)) < until:
                walker.take_break(start)
                name = self.day.escorts[walker.seen.id].id
                self._breaks.append(BreakTaken(escort=name, start=start))
        for id_, team in teams.items():
            job = self._open[id_]
            if len(team) == job.escorts and (at := max(job.ready, *arrivals[id_])) < until:
                self._pick_up(self._open.pop(id_), team, at)

    def _pick_up(self, job: Job, team: list[Walker], at: int) -> None:
        self._met[job.id] = at
        if (search := self.disturbance.no_shows.get(job.id)) is not None:
            for walker in team:
                walker.start_work(job.origin, at + search, at + search)
            return
        walk = self.day.walks.between(job.origin, job.destination)
        expected = at + self.rules.carry_seconds(walk, job.handling)
        self._delivered[job.id] = real = at + self.rules.carry_seconds(
            round(walk * max(walker.pace for walker in team)),
            round(job.handling * self.disturbance.handling[job.id]),
        )
        ends = [release_time(delivery, job.due, job.stay) for delivery in (expected, real)]
        for walker in team:
            walker.start_work(job.destination, *ends)
        names = tuple(self.day.escorts[walker.seen.id].id for walker in team)
        self._pickups.append(Pickup(job=self.day.jobs[job.id].id, at=at, escorts=names))

    def _is_over(self, now: int) -> bool:
        """Tell whether nothing more can happen. Jobs that are open by then are missed."""
        if self._news or self._later_shifts or any(w.seen.breaks for w in self._walkers):
            return False
        if not self._open or not self._walkers:
            return True
        return all(job.ready < now for job in self._open.values()) and not any(
            walker.free_at > now or (walker.order and walker.order.task is Task.JOB)
            for walker in self._walkers
        )


def play(
    day: Day,
    policy: str | Policy = "flow",
    *,
    standard: Standard = ECAC,
    rules: Rules | None = None,
    progress: Progress | None = None,
) -> Outcome:
    """Play a day in memory under one of `POLICIES`, or a policy of your own."""
    return Simulation(day, policy, standard=standard, rules=rules).run(progress)


def _policy(name: str, whole_day: bool) -> Policy:
    if name not in POLICIES:
        raise ValueError(f"There is no policy {name!r}: choose from {', '.join(POLICIES)}.")
    if name == "closest":
        return Closest()
    if whole_day:
        return Planner({key: replace(each, horizon=MAX_SECONDS) for key, each in PROFILES.items()})
    return Planner()
