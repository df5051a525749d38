"""What every staffing question shares: rounds of independent trials. No Django.

A search holds no state: its next round depends only on the trials done so far. So the trials can
run in any process, in any order, and again after a crash, with the same findings.
"""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import replace
from enum import StrEnum
from typing import ClassVar, Generic, Literal, TypeVar

from airports.rules.standards import ECAC, Target, WaitClass
from dispatch.rules.scoring import Score
from dispatch.rules.times import CostProfile, Rules
from dispatch.simulation import play
from dispatch.simulation.day import Day, Outcome
from dispatch.simulation.documents import Document
from dispatch.simulation.score import is_adequate, is_good, score

Policy = Literal["flow", "closest", "oracle"]
# Called now and then with the share done. It may raise to stop the work.
OnProgress = Callable[[float], None]

TrialT = TypeVar("TrialT", bound=Document)
ResultT = TypeVar("ResultT", bound=Document)


class Level(StrEnum):
    ADEQUATE = "adequate"
    GOOD = "good"
    STANDARD = "standard"

    def reached(self, days: Sequence[Score]) -> bool:
        if self is Level.ADEQUATE:
            return is_adequate(days)
        if self is Level.GOOD:
            return is_good(days)
        return all(day.standard_met and not day.missed for day in days)


class Search(Document, Generic[TrialT, ResultT]):
    trial_type: ClassVar[type[Document]]
    result_type: ClassVar[type[Document]]

    standard: dict[WaitClass, tuple[Target, ...]] = dict(ECAC)
    rules: Rules = Rules()

    @abstractmethod
    def next_round(self, done: Sequence[tuple[TrialT, ResultT]]) -> list[TrialT]:
        """Return the trials to run next, or none when the question is answered."""

    @abstractmethod
    def run(self, trial: TrialT, progress: OnProgress) -> ResultT:
        """Do one trial. This is where the time goes."""

    @abstractmethod
    def findings(self, done: Sequence[tuple[TrialT, ResultT]]) -> Document:
        """Return the answer, once there is no next round."""

    @abstractmethod
    def expected_trials(self) -> int:
        """Return about how many trials the whole search takes, to show progress by."""

    def play(self, day: Day, policy: Policy, progress: OnProgress) -> tuple[Outcome, Score]:
        rules = replace(self.rules, profile=CostProfile(day.costs))
        outcome = play(
            day,
            policy,
            standard=self.standard,
            rules=rules,
            progress=lambda done, total: progress(done / max(total, 1)),
        )
        return outcome, score(day, outcome, self.standard, rules)


def ignore_progress(share: float) -> None:
    """A progress callback that does nothing."""


def part_of(progress: OnProgress, position: int, parts: int) -> OnProgress:
    """Return the callback for one of several equal parts of the work."""
    return lambda share: progress((position + share) / parts)
