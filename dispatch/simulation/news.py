"""What a policy is told about a day's jobs, and when."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from airports.rules.standards import Standard, target_seconds
from dispatch import planner
from dispatch.simulation.day import Change, Day, Job


class JobNews(NamedTuple):
    """A job as it stands from `at` on, or None once it is cancelled."""

    at: int
    # The job's position in the day.
    id: int
    job: planner.Job | None


def news_of(day: Day, standard: Standard, lookahead: int, foresight: bool) -> list[JobNews]:
    """Return the day's news in order, holding each job back until `lookahead` before it is ready.

    With foresight a job is known from then on, announced or not, as it will stand when ready.
    """
    changes = defaultdict(list)
    for change in sorted(day.changes, key=lambda change: change.at):
        changes[change.job].append(change)
    news = []
    parties: dict[str, int] = {}
    for id_, job in enumerate(day.jobs):
        (at, job), *later = _versions(job, changes[job.id])
        lead = 0 if foresight else lookahead
        while later and later[0][0] <= job.ready - lead:
            at, job = later.pop(0)
        if foresight:
            at, job = 0, job.model_copy(update={"ready": max(job.ready, at)})
        versions = [(max(at, (job.ready - lookahead) // 60 * 60), job), *later]
        party = parties.setdefault(job.party, id_) if job.party else None
        news += [JobNews(at, id_, _told(id_, each, party, day, standard)) for at, each in versions]
    return sorted(news, key=lambda item: item.at)


def _versions(job: Job, changes: list[Change]) -> Iterator[tuple[int, Job]]:
    since = job.announced
    for change in changes:
        if change.at > since:
            yield since, job
            since = change.at
        job = job.changed(change)
    yield since, job


def _told(
    id_: int, job: Job, party: int | None, day: Day, standard: Standard
) -> planner.Job | None:
    if job.cancelled:
        return None
    return planner.Job(
        id_,
        day.walks.index[job.origin],
        day.walks.index[job.destination],
        job.ready,
        job.handling,
        job.due,
        job.stay,
        target_seconds(standard, job.kind, job.prebooked),
        job.escorts,
        frozenset(job.skills),
        mobility=job.mobility,
        companions=job.companions,
        party=party,
        handling_first=job.kind == "departure",
    )
