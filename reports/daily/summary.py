"""Adds a period's jobs up into its figures."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from math import ceil
from statistics import fmean, median

from airports.models import Airport
from airports.rules.standards import ECAC, Standard, Target, WaitClass
from dispatch.models import Job
from dispatch.queries.results import score_jobs
from dispatch.rules import scoring
from dispatch.simulation.score import is_adequate, is_good
from reports.daily.figures import (
    Breach,
    CauseCount,
    PenaltyParts,
    ReportFigures,
    Staff,
    TargetResult,
    Verdict,
    Waits,
)
from reports.daily.history import ReportLine
from reports.daily.rides import rides_of
from reports.daily.terms import Band, Fault, JobSet

# The UK CAA's "very good" asks this of arrivals, and of departures no more than "good" does.
VERY_GOOD_PERCENT = 98
_ARRIVING = (WaitClass.ARRIVING_PREBOOKED, WaitClass.ARRIVING_UNBOOKED)


def summarise(
    lines: Sequence[ReportLine], name: Airport.Standard, standard: Standard, staff: Staff | None
) -> ReportFigures:
    jobs = [line.scored for line in lines]
    score = score_jobs(jobs, standard)
    by_ecac = score if standard == ECAC else score_jobs(jobs, ECAC)
    headline = score.as_json()
    headline |= {key: by_ecac.as_json()[key] for key in ("ecac", "ecac_met")}
    del headline["faults"]
    counts = Counter(show for line in lines for show in line.shows)
    kinds = _groups(lines, lambda line: [line.job.kind])
    return ReportFigures(
        **headline,
        penalty_parts=PenaltyParts(
            waiting=round(score.total_wait_minutes, 2),
            late_preboards=scoring.PREBOARD_PENALTY * score.late_preboards,
            missed=scoring.MISSED_PENALTY * score.missed,
        ),
        adequate=is_adequate([score]),
        good=is_good([score]),
        standard=_verdict(score, name),
        counts={show.value: counts[show] for show in JobSet},
        waits=_waits("all", lines),
        by_hour=_groups(lines, lambda line: [line.hour]),
        by_kind=sorted(kinds, key=lambda group: Job.Kind.values.index(group.key)),
        by_airline=largest_first(_groups(lines, lambda line: [line.airline])),
        by_code=largest_first(_groups(lines, lambda line: line.codes)),
        causes=_causes(lines),
        breaches=sorted((_breach(line) for line in lines if line.faults), key=_worst_first),
        unattended=sorted(
            (alone for line in lines for alone in line.unattended), key=lambda s: -s.minutes
        ),
        escorts=staff,
        rides=rides_of(lines),
    )


def largest_first(groups: Iterable[Waits]) -> list[Waits]:
    return sorted(groups, key=lambda group: (-group.jobs, group.key))


def _verdict(score: scoring.Score, name: Airport.Standard) -> Verdict:
    targets = [
        TargetResult(
            wait_class=wait_class,
            percent=each.target.percent,
            minutes=each.target.minutes,
            within=each.within,
            total=each.total,
            met=each.met,
        )
        for wait_class, attained in score.attainment.items()
        for each in attained
    ]
    band = _band(score) if targets and name == Airport.Standard.UK_CAA else None
    met = score.standard_met if targets else None
    return Verdict(name=name, met=met, band=band, targets=targets)


def _band(score: scoring.Score) -> Band:
    if not score.standard_met:
        return Band.BELOW_GOOD
    very_good = all(
        each._replace(target=Target(VERY_GOOD_PERCENT, each.target.minutes)).met
        for wait_class in _ARRIVING
        for each in score.attainment.get(wait_class, ())
    )
    return Band.VERY_GOOD if very_good else Band.GOOD


def _groups(
    lines: Sequence[ReportLine], keys_of: Callable[[ReportLine], Iterable[str]]
) -> list[Waits]:
    groups = defaultdict(list)
    for line in lines:
        for key in keys_of(line):
            groups[key].append(line)
    return [_waits(key, groups[key]) for key in sorted(groups)]


def _waits(key: str, lines: Sequence[ReportLine]) -> Waits:
    counts = Counter(show for line in lines for show in line.shows)
    group = Waits(
        key=key,
        jobs=len(lines),
        served=counts[JobSet.SERVED],
        missed=counts[JobSet.MISSED],
        no_shows=counts[JobSet.NO_SHOW],
        judged=counts[JobSet.JUDGED],
        on_time=counts[JobSet.JUDGED] - counts[JobSet.LATE],
    )
    waits = sorted(line.scored.result.wait or 0 for line in lines if JobSet.SERVED in line.shows)
    if waits:
        group.mean_minutes = round(fmean(waits) / 60, 2)
        group.median_minutes = round(median(waits) / 60, 2)
        group.p95_minutes = round(waits[ceil(95 * len(waits) / 100) - 1] / 60, 2)
        group.longest_minutes = round(waits[-1] / 60, 2)
    return group


def _causes(lines: Sequence[ReportLine]) -> list[CauseCount]:
    breaches = Counter(line.cause for line in lines if line.faults)
    return [
        CauseCount(cause=cause, jobs=jobs, breaches=breaches[cause])
        for cause, jobs in Counter(line.cause for line in lines if line.cause).most_common()
    ]


def _breach(line: ReportLine) -> Breach:
    assert line.cause is not None
    return Breach(
        job=line.job.id,
        kind=Job.Kind(line.job.kind),
        flight=line.job.flight_number or "",
        ready_at=line.job.ready_at,
        wait_minutes=line.wait_minutes,
        faults=line.faults,
        cause=line.cause,
    )


def _worst_first(breach: Breach) -> tuple[bool, float]:
    missed = breach.faults[0] in (Fault.NEVER_MET, Fault.MISSED_FLIGHT)
    return not missed, -(breach.wait_minutes or 0)
