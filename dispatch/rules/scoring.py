"""The paper's penalty and the service standards, for simulated days and real history alike."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from airports.rules.standards import ECAC, Standard, Target, WaitClass
from dispatch.rules.times import Rules

PREBOARD_PENALTY = 30
MISSED_PENALTY = 100_000

CLASS_NAMES = {
    WaitClass.ARRIVING_PREBOOKED: "arriving, pre-booked",
    WaitClass.ARRIVING_UNBOOKED: "arriving, not pre-booked",
    WaitClass.DEPARTING_PREBOOKED: "departing, pre-booked",
    WaitClass.DEPARTING_UNBOOKED: "departing, not pre-booked",
}


class Result(NamedTuple):
    """What became of one job or one passenger, in seconds from any zero."""

    wait_class: WaitClass
    ready: float
    pickup: float | None = None
    delivered: float | None = None
    due: float | None = None

    @property
    def wait(self) -> float | None:
        return None if self.pickup is None else max(self.pickup - self.ready, 0)

    @property
    def missed(self) -> bool:
        return self.pickup is None or self._delivered_later_than(0)

    def late_preboard(self, preboard_seconds: int) -> bool:
        return not self.missed and self._delivered_later_than(preboard_seconds)

    def met_within(self, target: Target) -> bool:
        wait = self.wait
        return wait is not None and wait <= 60 * target.minutes

    def _delivered_later_than(self, seconds_before_due: int) -> bool:
        if self.due is None:
            return False
        return self.delivered is None or self.delivered > self.due - seconds_before_due


class Attainment(NamedTuple):
    """How many of a class's passengers were met within one target."""

    target: Target
    within: int
    total: int

    @property
    def share(self) -> float:
        return self.within / self.total

    @property
    def met(self) -> bool:
        return 100 * self.within >= self.target.percent * self.total


@dataclass(frozen=True, slots=True)
class Score:
    served: int
    missed: int
    late_preboards: int
    # Waits count only for passengers who were served.
    total_wait_minutes: float
    longest_wait_minutes: float
    # Only the classes that had passengers.
    attainment: dict[WaitClass, tuple[Attainment, ...]]
    faults: tuple[str, ...] = ()

    @property
    def mean_wait_minutes(self) -> float:
        return self.total_wait_minutes / max(self.served, 1)

    @property
    def penalty(self) -> float:
        preboarding = PREBOARD_PENALTY * self.late_preboards
        return self.total_wait_minutes + preboarding + MISSED_PENALTY * self.missed

    @property
    def standard_met(self) -> bool:
        return all(each.met for targets in self.attainment.values() for each in targets)

    @property
    def within_first_target(self) -> float:
        firsts = [targets[0] for targets in self.attainment.values() if targets]
        return sum(each.within for each in firsts) / max(sum(each.total for each in firsts), 1)

    def as_json(self) -> dict[str, Any]:
        """Return the score of a day, as the commands print it."""
        return {
            "served": self.served,
            "missed": self.missed,
            "late_preboards": self.late_preboards,
            "mean_wait_minutes": round(self.mean_wait_minutes, 2),
            "longest_wait_minutes": round(self.longest_wait_minutes, 2),
            "penalty": round(self.penalty, 2),
            "within_first_target": round(self.within_first_target, 4),
            "ecac": {
                CLASS_NAMES[wait_class]: [round(each.share, 4) for each in targets]
                for wait_class, targets in self.attainment.items()
            },
            "ecac_met": self.standard_met,
            "faults": list(self.faults),
        }


def deciding_job(results: Sequence[Result]) -> int:
    """Return which of one passenger's jobs says whether they made their flight.

    A later job with no flight to catch, such as the way out after a missed one, does not.
    """
    with_deadline = [number for number, each in enumerate(results) if each.due is not None]
    return with_deadline[-1] if with_deadline else len(results) - 1


def passenger_result(first: Result, deciding: Result) -> Result:
    """A passenger counts once: with the wait of their first job, and the delivery that decides."""
    return first._replace(delivered=deciding.delivered, due=deciding.due)


def tally(
    results: Iterable[Result],
    standard: Standard = ECAC,
    preboard_seconds: int = Rules().preboard_seconds,
    faults: Iterable[str] = (),
) -> Score:
    """Add up a day's results."""
    results = list(results)
    by_class = defaultdict(list)
    for result in results:
        by_class[result.wait_class].append(result)
    waits = [result.wait or 0 for result in results if not result.missed]
    return Score(
        served=len(waits),
        missed=len(results) - len(waits),
        late_preboards=sum(result.late_preboard(preboard_seconds) for result in results),
        total_wait_minutes=sum(waits) / 60,
        longest_wait_minutes=max(waits, default=0) / 60,
        attainment={
            wait_class: tuple(
                Attainment(target, sum(result.met_within(target) for result in found), len(found))
                for target in standard.get(wait_class, ())
            )
            for wait_class, found in sorted(by_class.items())
        },
        faults=tuple(faults),
    )
