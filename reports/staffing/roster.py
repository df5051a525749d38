"""The fewest standard shifts that reach a level of service. No Django.

Each trial takes a number of shifts, improves their start times with the rough model, and plays the
days in the simulator. The search narrows to the smallest number that passes, giving more weight to
the hours in which trials failed. The drivers are chosen first, and are the same in every trial.
"""

import itertools
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from math import ceil
from random import Random

import numpy as np
from numpy.typing import NDArray

from dispatch.rules.scoring import Score
from dispatch.simulation.day import Day, Escort, Job, Outcome
from dispatch.simulation.documents import Document
from dispatch.simulation.score import results_of
from dispatch.simulation.shifts import (
    BREAK,
    SHIFT_SECONDS,
    SLOT_SECONDS,
    cover,
    on_duty,
    standard_shift,
    work_left_by_rides,
    workload,
)
from reports.staffing.fleet import Driver, FleetVehicle, choose_drivers
from reports.staffing.rough_model import rough_model_of
from reports.staffing.search import Level, OnProgress, Search, part_of
from reports.staffing.skill_shares import is_trained
from reports.staffing.start_times import improve_starts

# The first round tries two rosters, with these multiples of the workload on duty.
LIKELY, GENEROUS = 1.1, 2.0
MOVES_PER_SHIFT, MOST_MOVES = 20, 3000
# Randomly shifted copies of the days are added until the rough model has about this many jobs.
MODEL_JOBS, MOST_COPIES = 8000, 16
# A failed roster is a near miss if it fails in at most this many half hours a day.
NEAR_MISS_SLOTS = 2
# The weight that each failure adds to its half hour and to those on either side.
FAILURE_WEIGHTS = (0.75, 1.5, 0.75)
# While nothing has failed, the search looks as low as this share of the best roster.
FIRST_CUT = 0.92


class RosterTrial(Document):
    starts: tuple[int, ...]
    # The rough model improves the starts, unless this is None.
    seed: int | None = None
    # The half hours in which earlier trials missed a passenger or a target.
    trouble: tuple[int, ...] = ()
    # Whether one day short of the standard settles the trial, so the rest need not be played.
    all_or_nothing: bool = False
    # As in the result of an earlier trial.
    work_left: tuple[float, ...] = ()


class RosterResult(Document):
    starts: tuple[int, ...]
    scores: tuple[Score, ...]
    trouble: tuple[int, ...]
    # For each slot, the share of the work that rides did not save. Empty on days without rides.
    work_left: tuple[float, ...] = ()


class Roster(Document):
    shifts: tuple[Escort, ...]
    # One for each day.
    scores: tuple[Score, ...]
    # False if even a generous roster fails. These shifts then do as well as that one.
    reached: bool
    pure_work_shifts: float


Done = Sequence[tuple[RosterTrial, RosterResult]]


class RosterSearch(Search[RosterTrial, RosterResult]):
    trial_type = RosterTrial
    result_type = RosterResult

    # The roster must pass on every one. Their own escorts work beside the proposed shifts.
    days: tuple[Day, ...]
    # More days' jobs for the rough model, so that the shifts do not fit only `days`.
    sketched: tuple[tuple[Job, ...], ...] = ()
    # Where the shifts start, in turn.
    places: tuple[str, ...]
    # The vehicles that the proposed shifts may drive.
    fleet: tuple[FleetVehicle, ...] = ()
    level: Level = Level.STANDARD
    # The share of the shifts that may ask for each skill. All of them, for a skill not listed.
    trained: dict[str, float] = {}
    # Failures at one shift fewer than the best, after which the search gives up.
    patience: int = 6
    most_trials: int = 30

    @property
    def has_rides(self) -> bool:
        return self.days[0].transport_at(self.rules.loaded_pace) is not None

    @cached_property
    def drivers(self) -> list[Driver]:
        return choose_drivers(self.days, self.fleet, self.rules, self._names("D"))

    def _names(self, prefix: str) -> Iterator[str]:
        taken = {escort.id for escort in self.days[0].escorts}
        return (name for n in itertools.count(1) if (name := f"{prefix}{n}") not in taken)

    def _working_anyway(self) -> list[Escort]:
        """Return those who share the work of the shifts on foot, whatever their number."""
        drivers = (driver.shift for driver in self.drivers if driver.relieves_walkers)
        return [*self.days[0].escorts, *drivers]

    def roster(self, starts: Sequence[int]) -> list[Escort]:
        """Return the drivers' shifts, and shifts on foot with these starts."""
        return [*(driver.shift for driver in self.drivers), *self.shifts(starts)]

    def work(self) -> NDArray[np.float64]:
        """Return the escorts that the days keep occupied in each slot, on average."""
        loads = [workload(day, self.rules) for day in self.days]
        return _mean(loads, max(map(len, loads)), 0)

    def shifts(self, starts: Sequence[int]) -> list[Escort]:
        """Return shifts with these starts. Place and skills depend on the position in the list."""
        skills = {skill for day in self.days for job in day.jobs for skill in job.skills}
        names = self._names("S")
        return [
            standard_shift(
                next(names),
                self.places[number % len(self.places)],
                start,
                [name for name in skills if is_trained(number, self.trained.get(name, 1))],
            )
            for number, start in enumerate(starts)
        ]

    def next_round(self, done: Done) -> list[RosterTrial]:
        if not done:
            work = self.work()
            ample = GENEROUS * work + 2 * np.sqrt(work) + 4 * (work > 0)
            generous = RosterTrial(starts=_cover(ample, self.days[0].escorts))
            # With rides, the likely roster waits to learn from this one how much they save.
            return [generous] if self.has_rides else [generous, self._likely(())]
        if len(done) == 1:
            return [self._likely(done[0][1].work_left)]
        best = len(self.best(done).starts)
        failed = [result for _, result in done if len(result.starts) < best]
        tries = Counter(len(result.starts) for result in failed)
        if best == 0 or tries[best - 1] >= self.patience or len(done) >= self.most_trials:
            return []
        # A number with a near miss may be tried again, but only once an improved roster has passed.
        hopeful = self.best(done) is not done[0][1]
        ruled_out = [
            len(result.starts)
            for result in failed
            if tries[len(result.starts)] > 1 or not (hopeful and self._is_near_miss(result))
        ]
        too_few = max(ruled_out, default=min([int(FIRST_CUT * best), *tries]) - 1)
        gap = min(best - too_few, too_few // 5 + 4)
        counts = [min(too_few + ceil(gap * share), best - 1) for share in (1 / 3, 2 / 3)]
        return [self._attempt(count, done, len(done) + n) for n, count in enumerate(counts)]

    def _is_near_miss(self, result: RosterResult) -> bool:
        return 0 < len(result.trouble) <= NEAR_MISS_SLOTS * len(result.scores)

    def _likely(self, work_left: tuple[float, ...]) -> RosterTrial:
        work = self.work() * np.array(work_left or 1)
        starts = _cover(LIKELY * work + (work > 0), self._working_anyway())
        mixed = tuple(Random(0).sample(starts, len(starts)))
        return RosterTrial(starts=mixed, seed=0, work_left=work_left)

    def _attempt(self, count: int, done: Done, seed: int) -> RosterTrial:
        """Start from the latest roster of about this size, cut short or partly repeated."""
        improved = [each for _, each in done[1:] if each.starts] or [done[0][1]]
        nearest = min(reversed(improved), key=lambda each: abs(len(each.starts) - count))
        trouble = [at for each in improved if self._is_near_miss(each) for at in each.trouble]
        starts = tuple(nearest.starts[number % len(nearest.starts)] for number in range(count))
        strict = self.level is Level.STANDARD and self.level.reached(done[0][1].scores)
        return RosterTrial(
            starts=starts,
            seed=seed,
            trouble=tuple(trouble),
            all_or_nothing=strict,
            work_left=nearest.work_left,
        )

    def best(self, done: Done) -> RosterResult:
        generous = done[0][1].scores
        passed = [result for _, result in done if self._passes(result.scores, generous)]
        return min(passed, key=lambda result: len(result.starts), default=done[0][1])

    def _passes(self, scores: Sequence[Score], generous: Sequence[Score]) -> bool:
        if self.level.reached(scores):
            return True
        # Some passengers cannot be served at all, such as those with too tight a connection.
        return not self.level.reached(generous) and all(
            self._no_worse(day, bound) for day, bound in zip(scores, generous, strict=True)
        )

    def _no_worse(self, day: Score, bound: Score) -> bool:
        if day.missed > bound.missed:
            return False
        if self.level is not Level.STANDARD:
            return self.level.reached([replace(day, missed=0)])
        return all(
            ours.met or ours.within >= theirs.within
            for wait_class in day.attainment.keys() & bound.attainment.keys()
            for ours, theirs in zip(
                day.attainment[wait_class], bound.attainment[wait_class], strict=True
            )
        )

    def run(self, trial: RosterTrial, progress: OnProgress) -> RosterResult:
        parts, starts = len(self.days) + 1, trial.starts
        if trial.seed is not None:
            starts = self._improved_starts(trial, trial.seed, part_of(progress, 0, parts))
        shifts, scores, work_left = self.roster(starts), [], []
        trouble: list[int] = []
        for number, day in enumerate(self.days, 1):
            staffed = day.with_escorts([*day.escorts, *shifts])
            outcome, score = self.play(staffed, "flow", part_of(progress, number, parts))
            scores.append(score)
            trouble += self._trouble(staffed, outcome, score)
            if self.has_rides:
                work_left.append(work_left_by_rides(day, outcome, self.rules))
            if trial.all_or_nothing and not self.level.reached([score]):
                break
        return RosterResult(
            starts=starts,
            scores=tuple(scores),
            trouble=tuple(sorted(trouble)),
            work_left=tuple(_mean(work_left, len(self.work()), 1).round(3)) if work_left else (),
        )

    def _improved_starts(
        self, trial: RosterTrial, seed: int, progress: OnProgress
    ) -> tuple[int, ...]:
        copies = min(MODEL_JOBS // max(len(self.days[0].jobs), 1), MOST_COPIES)
        days = [self.days[0].model_copy(update={"jobs": jobs}) for jobs in self.sketched]
        model = rough_model_of(
            [*self.days, *days], self.standard, self.rules, copies, seed, trial.work_left
        )
        slots = max(len(self.work()), 1)
        failures = np.bincount(np.array(trial.trouble, int) // SLOT_SECONDS, minlength=slots)
        weights = 1 + np.convolve(failures, FAILURE_WEIGHTS)[1 : slots + 1]
        moves = min(MOVES_PER_SHIFT * len(trial.starts), MOST_MOVES)
        shifts, fixed = self.shifts(trial.starts), self._working_anyway()
        return tuple(improve_starts(model, fixed, shifts, weights, moves, seed, progress))

    def _trouble(self, day: Day, outcome: Outcome, score: Score) -> set[int]:
        """Return the slots in which a passenger was missed or waited past a target of 100%."""
        return {
            int(result.ready) // SLOT_SECONDS * SLOT_SECONDS
            for result in results_of(day, outcome, self.rules)
            if result.missed
            or any(
                not each.met and not result.met_within(each.target)
                for each in score.attainment[result.wait_class][-1:]
                if self.level is Level.STANDARD
            )
        }

    def findings(self, done: Done) -> Roster:
        result = self.best(done)
        return Roster(
            shifts=tuple(sorted(self.roster(result.starts), key=lambda shift: shift.start)),
            scores=result.scores,
            reached=self.level.reached(result.scores),
            pure_work_shifts=self.work().sum() * SLOT_SECONDS / (SHIFT_SECONDS - BREAK.seconds),
        )

    def expected_trials(self) -> int:
        return min(12 + self.patience, self.most_trials)


def _cover(needed: NDArray[np.float64], working: Sequence[Escort]) -> tuple[int, ...]:
    return tuple(cover((needed - on_duty(working, len(needed))).clip(min=0)))


def _mean(days: Sequence[NDArray[np.float64]], slots: int, after: int) -> NDArray[np.float64]:
    """Return the days' mean in each slot. A day has the value `after` once it has ended."""
    padded = [np.pad(day, (0, slots - len(day)), constant_values=after) for day in days]
    return np.mean(padded, axis=0)
