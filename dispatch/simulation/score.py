"""The score of a played day, and the paper's two levels of service."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from airports.rules.standards import ECAC, Standard, WaitClass
from dispatch.rules.scoring import Result, Score, deciding_job, passenger_result, tally
from dispatch.rules.times import Rules
from dispatch.simulation.checking import faults, played_jobs
from dispatch.simulation.day import Day, Job, Outcome

GOOD_MEAN_WAIT_MINUTES = 15


def is_adequate(days: Sequence[Score]) -> bool:
    """The paper's lower level: fewer than one missed passenger a day on average."""
    return sum(day.missed for day in days) < len(days)


def is_good(days: Sequence[Score]) -> bool:
    """The paper's upper level: nobody missed, and a mean wait under 15 minutes."""
    mean = sum(day.total_wait_minutes for day in days) / max(sum(day.served for day in days), 1)
    return not any(day.missed for day in days) and mean < GOOD_MEAN_WAIT_MINUTES


def results_of(day: Day, outcome: Outcome, rules: Rules) -> list[Result]:
    """Return what became of each passenger whose job was not cancelled."""
    return by_passenger(
        (job, pickup.at if pickup else None, delivered)
        for job, pickup, delivered, _ in played_jobs(day, outcome, rules)
    )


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
    results = results_of(day, outcome, rules)
    return tally(results, standard, rules.preboard_seconds, faults(day, outcome, rules))
