"""A period's jobs, each with what a report needs to know of it. Every query is on an index."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from typing import Any, NamedTuple, cast

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from airports.flights.flight_numbers import airline_of
from airports.models import Airport
from airports.queries.needs import code_book
from airports.rules.standards import Standard
from dispatch.models import Assignment
from dispatch.queries.results import GIVEN_UP, SETTLED, JobEnding, JobRecord, Scored, scored_jobs
from dispatch.rules.waiting import LONGEST_ALONE
from reports.daily.causes import PREBOARD_SECONDS, CauseFinder
from reports.daily.figures import Unattended
from reports.daily.legs import Leg, legs_by_job
from reports.daily.terms import ERASED, NONE, Cause, Fault, JobSet
from reports.daily.unattended import UnattendedFinder

MOST_DAYS = 31
YEARS = range(1971, 9000)


@dataclass(frozen=True)
class Period:
    """One local date or several. A job belongs to the date on which its wait starts."""

    airport: Airport
    first: date
    last: date

    def __post_init__(self) -> None:
        if self.first.year not in YEARS or self.last.year not in YEARS:
            raise ValidationError(_("There can be no report for that year."))
        if self.last < self.first:
            raise ValidationError(_("The last date is before the first."))
        if (self.last - self.first).days >= MOST_DAYS:
            raise ValidationError(_("One report covers at most %d days.") % MOST_DAYS)

    @property
    def bounds(self) -> tuple[datetime, datetime]:
        return self.airport.day_bounds(self.first)[0], self.airport.day_bounds(self.last)[1]

    @property
    def days(self) -> list[date]:
        return [self.first + timedelta(days=n) for n in range((self.last - self.first).days + 1)]


class JobLabel(NamedTuple):
    """The fields of a `JobRecord` that a summary shows."""

    kind: str
    id: int | None = None
    flight_number: str | None = None
    ready_at: datetime | None = None


class ReportLine(NamedTuple):
    """One job in a report."""

    scored: Scored
    hour: str
    airline: str
    codes: list[str]
    # Whether the 30-minute rule covers the passenger.
    watched: bool
    unattended: list[Unattended]
    faults: list[Fault]
    cause: Cause | None
    shows: set[JobSet]
    escorts: set[int]
    passenger: int
    legs: Sequence[Leg]
    # From the start of the wait to the delivery.
    journey_seconds: float | None

    @property
    def job(self) -> JobRecord:
        return self.scored.job

    @property
    def wait_minutes(self) -> float | None:
        wait = self.scored.result.wait
        return None if wait is None else round(wait / 60, 2)


def compact(lines: Iterable[ReportLine]) -> Iterator[ReportLine]:
    """Keep only what a summary needs, and equal values once, so that a month fits in memory."""
    shared: dict[Any, Any] = {}

    def share(value: Any) -> Any:
        key = frozenset(value) if isinstance(value, set) else repr(value)
        return shared.setdefault(key, value)

    for line in lines:
        job = line.job
        label = (
            JobLabel(job.kind, job.id, job.flight_number, job.ready_at)
            if line.faults
            else share(JobLabel(job.kind))
        )
        yield line._replace(
            scored=replace(line.scored, job=cast(JobRecord, label), last_leg=None, at_gate_at=None),
            hour=share(line.hour),
            airline=share(line.airline),
            codes=share(line.codes),
            faults=line.faults or share([]),
            shows=share(line.shows),
            escorts=share(set()),
        )


def read_lines(
    airport: Airport, start: datetime, end: datetime, standard: Standard, watched: Collection[int]
) -> list[ReportLine]:
    """Read history. `watched` says which jobs with erased codes the 30-minute rule covers."""
    scored = scored_jobs(airport, start, end, standard)
    faults = {each.job.id: list(_faults(each)) for each in scored}
    suspects = [each for each in scored if faults[each.job.id] or _may_need_cause(each)]
    legs = {leg.job.id: leg.job for each in suspects for leg in (each, each.last_leg) if leg}
    causes = CauseFinder(legs.values())
    travelled = legs_by_job(airport, start, end)
    attendance = UnattendedFinder(airport, start, end, causes, travelled)
    escorts = defaultdict(set)
    for job_id, escort_id in Assignment.objects.filter(
        job__airport=airport,
        job__ready_at__gte=start,
        job__ready_at__lt=end,
        accepted_at__isnull=False,
    ).values_list("job", "escort"):
        escorts[job_id].add(escort_id)
    chair_codes = {code for code, entry in code_book(airport).items() if entry.needs_chair}
    watched, zone = set(watched), airport.zone

    lines = []
    for each in scored:
        job = each.job
        codes = [ERASED] if job.erased_at else job.codes or [NONE]
        in_chair = job.id in watched if codes == [ERASED] else not chair_codes.isdisjoint(codes)
        unattended = list(attendance.breaches(job, each.at_gate_at)) if in_chair else []
        shows = set(_job_sets(each, faults[job.id], bool(unattended)))
        troubled = faults[job.id] or JobSet.LATE in shows
        lines.append(
            ReportLine(
                scored=each,
                hour=f"{job.ready_at.astimezone(zone).hour:02}",
                airline=airline_of(job.flight_number) if job.flight_number else NONE,
                codes=codes,
                watched=in_chair,
                unattended=unattended,
                faults=faults[job.id],
                cause=causes.cause(_leg_at_fault(each, faults[job.id])) if troubled else None,
                shows=shows,
                escorts=escorts[job.id],
                passenger=job.passenger_id,
                legs=travelled.get(job.id, ()),
                journey_seconds=_journey_seconds(each),
            )
        )
    return lines


def _journey_seconds(each: Scored) -> float | None:
    """A journey ends at its first delivery, so the time at the gate until boarding is not in it."""
    delivered_at = each.job.delivered_at or (each.last_leg and each.last_leg.job.delivered_at)
    return max((delivered_at - each.job.ready_at).total_seconds(), 0) if delivered_at else None


def _faults(each: Scored) -> Iterator[Fault]:
    if not each.counts_passenger:
        return
    result = each.result
    if each.outcome == JobEnding.MISSED:
        yield Fault.NEVER_MET if result.pickup is None else Fault.MISSED_FLIGHT
    if each.outcome == JobEnding.SERVED and result.late_preboard(PREBOARD_SECONDS):
        yield Fault.LATE_PREBOARD
    never_met = each.outcome == JobEnding.MISSED and result.pickup is None
    if each.targets and not never_met and not result.met_within(each.targets[-1]):
        yield Fault.LONG_WAIT
    if each.targets and each.time_flaw:
        yield Fault.UNVERIFIED


def _leg_at_fault(each: Scored, faults: list[Fault]) -> Scored:
    late_for_flight = Fault.MISSED_FLIGHT in faults or Fault.LATE_PREBOARD in faults
    return each.last_leg if each.last_leg and late_for_flight else each


def _job_sets(each: Scored, faults: list[Fault], unattended: bool) -> Iterator[JobSet]:
    if each.counts_passenger or each.outcome not in SETTLED:
        yield JobSet(each.outcome)
    if each.time_flaw:
        yield JobSet(each.time_flaw)
    conditions = {
        JobSet.JUDGED: each.targets,
        JobSet.LATE: each.targets and not each.met_within(each.targets[0]),
        JobSet.LATE_PREBOARD: Fault.LATE_PREBOARD in faults,
        JobSet.BREACH: faults,
        JobSet.UNATTENDED: unattended,
        JobSet.GIVEN_UP_LATE: each.targets
        and each.outcome in GIVEN_UP
        and not each.job.picked_up_at,
    }
    yield from (show for show, holds in conditions.items() if holds)


def _may_need_cause(each: Scored) -> bool:
    """Tell whether a job that is not a breach may still need a cause."""
    wait = each.result.wait
    late = each.targets and not each.met_within(each.targets[0])
    return bool(late) or wait is None or wait > LONGEST_ALONE.total_seconds()
