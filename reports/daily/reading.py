"""Getting a report: the stored revision if there is one, or else computed from history."""

from collections import defaultdict
from datetime import date, datetime, timedelta
from itertools import chain
from typing import NamedTuple

from django.shortcuts import get_object_or_404

from airports import clock
from airports.models import Airport, Role
from airports.rules.standards import Standard, Target, WaitClass
from airports.web.access import DESK
from dispatch.models import Job
from reports.daily.figures import SMALLEST_GROUP, DailyReport, ReportFigures, Waits
from reports.daily.history import Period, ReportLine, compact, read_lines
from reports.daily.staff import Timesheet
from reports.daily.summary import largest_first, summarise
from reports.daily.terms import ERASED
from reports.models import Report


class PeriodHistory(NamedTuple):
    """A period's history, judged by the standard under which it was first reported."""

    period: Period
    name: Airport.Standard
    standard: Standard
    lines: list[ReportLine]
    stored: list[Report]

    def figures(self) -> ReportFigures:
        staff = Timesheet(self.period).figures()
        return summarise(self.lines, self.name, self.standard, staff)


def read_period(period: Period, bounds: tuple[datetime, datetime] | None = None) -> PeriodHistory:
    """Read a period, or only its part within `bounds`. Several days' lines are compacted."""
    airport = period.airport
    current = airport.reports.current().filter(date__range=(period.first, period.last))
    # The figures are large, and are fetched only for the report that is asked for them.
    stored = list(current.defer("figures"))
    name, standard = Airport.Standard(airport.standard), airport.targets
    if stored:
        name = Airport.Standard(stored[-1].figures["standard"]["name"])
        standard = {
            WaitClass(wait_class): tuple(Target(*pair) for pair in pairs)
            for wait_class, pairs in stored[-1].targets.items()
        }
    watched = [job for report in stored for job in report.watched_jobs]
    if bounds or period.first == period.last:
        lines = read_lines(airport, *(bounds or period.bounds), standard, watched)
    else:
        by_day = (
            read_lines(airport, *airport.day_bounds(day), standard, watched) for day in period.days
        )
        lines = list(compact(chain.from_iterable(by_day)))
    return PeriodHistory(period, name, standard, lines, stored)


def read_job(job: Job) -> ReportLine:
    day = job.ready_at.astimezone(job.airport.zone).date()
    lines = read_period(
        Period(job.airport, day, day), (job.ready_at, job.ready_at + timedelta(seconds=1))
    ).lines
    return next(line for line in lines if line.job.id == job.pk)


def report_of(
    airport: Airport, day: date, through: date | None = None, airline: str | None = None
) -> DailyReport:
    """Return a date's latest revision. Today, several dates and one airline are worked out now."""
    period = Period(airport, day, through or day)
    whole_day = period.last == day and not airline
    if whole_day and (stored := airport.reports.filter(date=day).last()):
        return stored_report(stored)
    return compute_report(period, airline)


def report_for(
    role: Role, airport: Airport, day: date, airline: str | None = None, revision: int | None = None
) -> DailyReport:
    """Return a report as this role may see it."""
    if revision and not airline:
        report = stored_report(get_object_or_404(airport.reports, date=day, revision=revision))
    else:
        report = report_of(airport, day, airline=airline)
    if role not in DESK:
        # Always use the first revision: comparing two could reveal one job's service code.
        first = report.revision and airport.reports.filter(date=day).first()
        groups = stored_report(first).by_code if first else []
        report.by_code = [each.for_viewers() for each in groups if each.jobs >= SMALLEST_GROUP]
        report.codes_from_revision = 1 if (report.revision or 0) > 1 else None
    return report


def compute_report(period: Period, airline: str | None = None) -> DailyReport:
    history = read_period(period)
    if airline:
        lines = [line for line in history.lines if line.airline == airline]
        figures = summarise(lines, history.name, history.standard, None)
    else:
        figures = history.figures()
        if period.first != period.last:
            _over_several_days(figures, history)
    return DailyReport(
        **dict(figures),
        airport=period.airport.code,
        date=period.first,
        through=period.last,
        airline=airline or None,
        revision=None,
        computed_at=clock.now(),
    )


def stored_report(report: Report) -> DailyReport:
    return DailyReport(
        **report.figures,
        airport=report.airport.code,
        date=report.date,
        through=report.date,
        revision=report.revision,
        computed_at=report.created_at,
        codes_from_revision=report.codes_from_revision,
    )


def _over_several_days(figures: ReportFigures, history: PeriodHistory) -> None:
    period = history.period
    days = period.days
    # The paper's level Adequate means fewer than one missed passenger a day, on average.
    figures.adequate = figures.missed < len(days)
    if history.stored and any(group.key == ERASED for group in figures.by_code):
        parts: dict[str, list[Waits]] = defaultdict(list)
        for day in days:
            for group in report_of(period.airport, day).by_code:
                parts[group.key].append(group)
        figures.by_code = largest_first(Waits.combined(*each) for each in parts.items())
