"""The clock that plays a day: it tells a policy what is known, and carries out its orders.

It decides nothing, so that a policy behaves here as it does in a live airport.
"""

from collections import deque
from collections.abc import Callable
from dataclasses import replace
from typing import Protocol

from airports.rules.standards import ECAC, Standard
from airports.rules.transport import ON_FOOT, Mode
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
from dispatch.rules.times import LOOK_AHEAD_SECONDS
from dispatch.simulation.closest import Closest
from dispatch.simulation.day import MAX_SECONDS, RIDES_FORMAT, Day, Outcome
from dispatch.simulation.movements import Movements
from dispatch.simulation.news import news_of
from dispatch.simulation.noise import Disturbance, Noise
from dispatch.simulation.score import by_passenger, score, score_legs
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
        self._transport = day.transport_at(self.rules.loaded_pace)
        on_foot = Mode(ON_FOOT, day.walks, loaded_pace=self.rules.loaded_pace)
        modes = self._transport.modes if self._transport else {ON_FOOT: on_foot}
        _, paces, handling, _ = self.disturbance
        walkers = (
            Walker(n, shift, modes[shift.mode], paces[n], handling)
            for n, shift in enumerate(day.escorts)
        )
        self._later_shifts = deque(sorted(walkers, key=lambda walker: walker.free_at))
        self._walkers: list[Walker] = []
        self._movements = Movements(self.disturbance, self._transport, self.rules)
        self._heard: set[int] = set()
        self._sightings: deque[Sighting] = deque()

    def run(self, progress: Progress | None = None) -> Outcome:
        now, total = 0, len(self.day.jobs)
        while True:
            changed = self._hear_news(now)
            self._change_shifts(now)
            plan = self.policy.update(self._snapshot(now))
            self._give_orders(plan, changed, now)
            if self._is_over(now):
                break
            now = now - now % _TICK + _TICK
            if self._news:
                now = min(now, self._news[0].at)
            if self._transport:
                now = min(now, self._movements.next_handover(self._walkers) or now)
            self._movements.carry_out(self._walkers, until=now)
            if progress:
                progress(len(self._heard) - len(self._movements.open), total)
        if progress:
            progress(total, total)
        return self.outcome

    @property
    def outcome(self) -> Outcome:
        return self._movements.outcome

    def score(self) -> Score:
        """Score the run. With noise the day's own times do not hold, so faults are not sought."""
        if not self.noise:
            return score(self.day, self.outcome, self.standard, self.rules)
        no_shows = self.disturbance.no_shows
        if self.day.format == RIDES_FORMAT:
            return score_legs(self.day, self.outcome, self.standard, self.rules, no_shows)
        jobs = self.day.jobs_as_of(
            {self.day.jobs[id_].id: at for id_, at in self._movements.met.items()}
        )
        results = by_passenger(
            (job, self._movements.met.get(id_), self._movements.delivered.get(id_))
            for id_, job in enumerate(jobs)
            if id_ not in no_shows
        )
        return tally(results, self.standard, self.rules.preboard_seconds)

    def _hear_news(self, now: int) -> set[int]:
        changed = set()
        while self._news and self._news[0].at <= now:
            _, id_, job = self._news.popleft()
            if id_ in self._movements.met:
                continue
            changed.add(id_)
            if self._transport:
                self._call_off_pickup(id_, job, now)
            if job is None:
                self._movements.open.pop(id_, None)
            else:
                self._movements.open[id_] = job
                is_later = self.day.jobs[id_].first_job is not None
                is_new = self._learns_demand and id_ not in self._heard
                if is_new and demand.is_sighting(now, job.ready, is_later_job=is_later):
                    self._sightings.append(
                        Sighting(job.origin, now, demand.notice_of(now, job.ready))
                    )
            self._heard.add(id_)
        return changed

    def _call_off_pickup(self, id_: int, job: Job | None, now: int) -> None:
        """Take a job out of any trip under way, if it is no longer where and when it was."""
        was = self._movements.open.get(id_)
        if was is None or (job and job._replace(due=was.due) == was):
            return
        for walker in self._walkers:
            if any(stop.job == id_ for stop in walker.stops):
                walker.change_trip([stop for stop in walker.stops if stop.job != id_], now)

    def _change_shifts(self, now: int) -> None:
        self._walkers = [w for w in self._walkers if w.shift_end >= now or w.seen.breaks or w.stops]
        while self._later_shifts and self._later_shifts[0].free_at <= now + self._lookahead:
            self._walkers.append(self._later_shifts.popleft())

    def _snapshot(self, now: int) -> Snapshot:
        while self._sightings and self._sightings[0].at < now - demand.RECENT_SECONDS:
            self._sightings.popleft()
        if self._transport:
            escorts = [walker.report_with_trip(now) for walker in self._walkers]
        else:
            escorts = [w.report(now) for w in self._walkers if w.shift_end >= now or w.seen.breaks]
        return Snapshot(
            now,
            self.day.walks,
            self.rules,
            escorts,
            list(self._movements.open.values()),
            list(self._sightings),
            [booking for since, until, booking in self._bookings if since <= now < until],
            self._transport,
        )

    def _give_orders(self, plan: Plan, changed: set[int], now: int) -> None:
        for walker in self._walkers:
            if walker.stops and walker.seen.id in plan.trips:
                walker.change_trip(plan.trips[walker.seen.id], now)
            order, sent_to = plan.orders.get(walker.seen.id), walker.seen.job
            if order is not None or walker.order is not None:
                walker.obey(order)
                is_kept = order is not None and any(stop.job == sent_to for stop in order.stops)
                self.redirections += not (is_kept or sent_to in (walker.seen.job, *changed))

    def _is_over(self, now: int) -> bool:
        """Tell whether nothing more can happen. Jobs that are open by then are missed."""
        if self._news or self._later_shifts or any(w.seen.breaks or w.stops for w in self._walkers):
            return False
        if not self._movements.open or not self._walkers:
            return True
        if now < self.day.last_opening:
            return False
        return all(job.ready < now for job in self._movements.open.values()) and not any(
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
