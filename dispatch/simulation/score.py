"""The score of a played day, and the paper's two levels of service."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

from airports.rules.standards import ECAC, Standard, WaitClass
from dispatch.rules.scoring import Result, Score, deciding_job, passenger_result, tally
from dispatch.rules.times import Rules
from dispatch.simulation.checking import PlayedJob, faults, played_jobs, played_journey
from dispatch.simulation.day import RIDES_FORMAT, Day, Job, Outcome
from dispatch.simulation.journeys import journeys_of
from dispatch.simulation.leg_checking import leg_faults

GOOD_MEAN_WAIT_MINUTES = 15


@dataclass(frozen=True, slots=True, kw_only=True)
class RidesScore(Score):
    """The score of a day of the second format. What it adds counts only passengers served."""

    total_journey_minutes: float
    handed_over: int
    held_up: int

    @property
    def mean_journey_minutes(self) -> float:
        return self.total_journey_minutes / max(self.served, 1)

    def as_json(self) -> dict[str, Any]:
        return Score.as_json(self) | {
            "mean_journey_minutes": round(self.mean_journey_minutes, 2),
            "handed_over": self.handed_over,
            "held_up": self.held_up,
        }


def is_adequate(days: Sequence[Score]) -> bool:
    """The paper's lower level: fewer than one missed passenger a day on average."""
    return sum(day.missed for day in days) < len(days)


def is_good(days: Sequence[Score]) -> bool:
    """The paper's upper level: nobody missed, and a mean wait under 15 minutes."""
    mean = sum(day.total_wait_minutes for day in days) / max(sum(day.served for day in days), 1)
    return not any(day.missed for day in days) and mean < GOOD_MEAN_WAIT_MINUTES


def results_of(day: Day, outcome: Outcome, rules: Rules) -> list[Result]:
    """Return what became of each passenger whose job was not cancelled."""
    return by_passenger(map(_times, played_jobs(day, outcome, rules)))


def by_passenger(played: Iterable[tuple[Job, int | None, int | None]]) -> list[Result]:
    """Return a result for each passenger, from each job with its pickup and its delivery."""
    journeys = defaultdict(list)
    for job, pickup, delivered in played:
        if not job.cancelled:
            wait_class = WaitClass.of(job.kind, job.prebooked)
            result = Result(wait_class, job.ready, pickup, delivered, job.due)
            journeys[job.first_job or job.id].append(result)
    return [passenger_result(jobs[0], jobs[deciding_job(jobs)]) for jobs in journeys.values()]


def score(
    day: Day, outcome: Outcome, standard: Standard = ECAC, rules: Rules | None = None
) -> Score:
    """Score an outcome, and list whatever in it could not have happened."""
    rules = rules or Rules()
    if day.format == RIDES_FORMAT:
        found = tuple(leg_faults(day, outcome, rules))
        return replace(score_legs(day, outcome, standard, rules), faults=found)
    results = results_of(day, outcome, rules)
    return tally(results, standard, rules.preboard_seconds, faults(day, outcome, rules))


def score_legs(
    day: Day, outcome: Outcome, standard: Standard, rules: Rules, no_shows: Collection[int] = ()
) -> RidesScore:
    """Score an outcome's legs, and seek no faults. `no_shows` are positions in `day.jobs`."""
    transport, passengers = day.full_transport(rules.loaded_pace), defaultdict(list)
    for position, journey in enumerate(journeys_of(day, outcome)):
        if position not in no_shows and not journey.job.cancelled:
            passengers[journey.job.first_job or journey.job.id].append(journey)
    results = by_passenger(
        _times(played_journey(journey)) for own in passengers.values() for journey in own
    )
    served = [
        [journey for journey in own if journey.is_complete]
        for own, result in zip(passengers.values(), results, strict=True)
        if not result.missed
    ]
    waits = tally(results, standard, rules.preboard_seconds)
    return RidesScore(
        **{field.name: getattr(waits, field.name) for field in fields(waits)},
        total_journey_minutes=sum(own[0].legs[-1].end - own[0].job.ready for own in served) / 60,
        handed_over=sum(any(len(each.legs) > 1 for each in own) for own in served),
        held_up=sum(any(each.was_held_up(transport, rules) for each in own) for own in served),
    )


def _times(played: PlayedJob) -> tuple[Job, int | None, int | None]:
    return played.job, played.pickup.at if played.pickup else None, played.delivered
