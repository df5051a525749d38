"""Waits and misses against the number of escorts, and the fewest for each level. No Django."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from statistics import fmean
from typing import Literal, NamedTuple, Self

from dispatch.rules.scoring import Score
from dispatch.simulation.day import Day, Layout
from dispatch.simulation.documents import Document
from dispatch.simulation.generate import PAPER_SHORT_NOTICE_SHARE, mixed_shift, paper_day
from dispatch.simulation.shifts import workload
from reports.staffing.search import Level, OnProgress, Policy, Search

GROWTH = 1.4
# Give up on a level at this many times the peak workload, plus a few escorts.
MOST_TIMES_PEAK, MOST_EXTRA = 3, 12


class CurveTrial(Document):
    escorts: int
    seed: int


class CurveResult(Document):
    score: Score


class Spread(NamedTuple):
    """A figure over several days."""

    mean: float
    low: float
    high: float

    @classmethod
    def of(cls, values: Sequence[float]) -> Self:
        return cls(fmean(values), min(values), max(values))


class CurvePoint(Document):
    escorts: int
    wait_minutes: Spread
    missed: Spread
    late_preboards: Spread
    within_first_target: Spread
    levels: tuple[Level, ...]


class Curve(Document):
    points: tuple[CurvePoint, ...]
    # None where no number of escorts that was tried reaches the level.
    fewest: dict[Level, int | None]


Done = Sequence[tuple[CurveTrial, CurveResult]]


class CurveSearch(Search[CurveTrial, CurveResult]):
    trial_type = CurveTrial
    result_type = CurveResult

    layout: Layout
    passengers: int
    traffic: Literal["paper", "mixed"] = "paper"
    costs: Literal["paper", "ecac"] = "paper"
    short_notice: float = PAPER_SHORT_NOTICE_SHARE
    policy: Policy = "flow"
    days: int = 10
    levels: tuple[Level, ...] = tuple(Level)
    # The first round tries these multiples of the escorts that the busiest half hour would occupy,
    # or else just `counts`.
    shares: tuple[float, ...] = (0.3, 0.45, 0.6, 0.8, 1.0, 1.25)
    counts: tuple[int, ...] = ()

    def day(self, escorts: int, seed: int) -> Day:
        if self.traffic == "paper":
            day = paper_day(self.layout, self.passengers, escorts, seed, self.short_notice)
        else:
            day = mixed_shift(self.layout, self.passengers, escorts, seed)
        return day.model_copy(update={"costs": self.costs})

    def peak(self) -> float:
        return float(workload(self.day(0, 0), self.rules).max(initial=0))

    def next_round(self, done: Done) -> list[CurveTrial]:
        if tried := _by_count(done):
            counts = {self._next_count(level, tried) for level in self.levels} - {0}
        else:
            peak = self.peak()
            counts = set(self.counts) or {max(round(share * peak), 1) for share in self.shares}
        return [
            CurveTrial(escorts=count, seed=seed)
            for count in sorted(counts)
            for seed in range(self.days)
        ]

    def _next_count(self, level: Level, tried: Mapping[int, Sequence[Score]]) -> int:
        """Return the next number to try for a level, or 0 if it is settled."""
        too_few, enough = _bracket(level, tried)
        if enough is not None:
            return (too_few + enough) // 2 if enough - too_few > 1 else 0
        return (
            int(too_few * GROWTH) + 1 if too_few < MOST_TIMES_PEAK * self.peak() + MOST_EXTRA else 0
        )

    def run(self, trial: CurveTrial, progress: OnProgress) -> CurveResult:
        _, score = self.play(self.day(trial.escorts, trial.seed), self.policy, progress)
        return CurveResult(score=score)

    def findings(self, done: Done) -> Curve:
        tried = _by_count(done)
        return Curve(
            points=tuple(_point(count, tried[count]) for count in sorted(tried)),
            fewest={level: _bracket(level, tried)[1] for level in self.levels},
        )

    def expected_trials(self) -> int:
        return self.days * (len(self.counts or self.shares) + 2 * len(self.levels))


def _by_count(done: Done) -> dict[int, list[Score]]:
    scores = defaultdict(list)
    for trial, result in done:
        scores[trial.escorts].append(result.score)
    return scores


def _bracket(level: Level, tried: Mapping[int, Sequence[Score]]) -> tuple[int, int | None]:
    """Return the largest count that failed, and the smallest tried above it, if any."""
    too_few = max((count for count, days in tried.items() if not level.reached(days)), default=0)
    return too_few, min((count for count in tried if count > too_few), default=None)


def _point(escorts: int, days: Sequence[Score]) -> CurvePoint:
    return CurvePoint(
        escorts=escorts,
        wait_minutes=Spread.of([day.mean_wait_minutes for day in days]),
        missed=Spread.of([day.missed for day in days]),
        late_preboards=Spread.of([day.late_preboards for day in days]),
        within_first_target=Spread.of([day.within_first_target for day in days]),
        levels=tuple(level for level in Level if level.reached(days)),
    )
