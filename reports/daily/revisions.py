"""Storing each finished day's report, and a new revision whenever its history changes."""

from collections.abc import Iterator
from datetime import date, datetime, timedelta

from django.db import IntegrityError, transaction

from airports import clock
from airports.core.error_list import ErrorList
from airports.models import Airport
from airports.transactions.changes import COMMIT_LAG
from dispatch.models import Job
from dispatch.queries.results import OVERDUE
from dispatch.rules.facts import Changed, Corrected
from reports.daily.figures import ReportFigures, Totals, Waits
from reports.daily.history import YEARS, Period
from reports.daily.reading import read_period
from reports.daily.terms import ERASED
from reports.models import Bookmark, Report

DAY = timedelta(days=1)
# A run revises only this many of the waiting days, so that a long list does not delay the e-mail.
MOST_DAYS_PER_RUN = 10


def store_due_reports(airport: Airport) -> list[Report]:
    """Store every finished day that has jobs and no report, and revise those that changed.

    A day that fails is tried again in a later run. Its error is raised once the others are done.
    """
    now = clock.now()
    stored = set(airport.reports.values_list("date", flat=True))
    bookmark = Bookmark.objects.filter(airport=airport).first()
    changed = _changed_days(airport, bookmark.read_until - COMMIT_LAG, now) if bookmark else set()
    left = [date.fromisoformat(day) for day in bookmark.days_to_revise] if bookmark else []
    to_revise = (changed | set(left[:MOST_DAYS_PER_RUN])) & stored
    reports = []
    with ErrorList() as errors:
        for day in sorted(to_revise | set(_unreported_days(airport, stored))):
            with errors.caught(f"The report of {day} at {airport.code}"):
                reports.append(store_report(airport, day))
        failed = sorted(to_revise - {report.date for report in reports})
        left = [day for day in left[MOST_DAYS_PER_RUN:] if day not in to_revise] + failed
        Bookmark.objects.update_or_create(
            airport=airport, defaults={"read_until": now, "days_to_revise": list(map(str, left))}
        )
    return reports


def is_revision_pending(airport: Airport, day: date) -> bool:
    """Whether a stored day is left to revise, or has changed since it was last looked at."""
    if (bookmark := Bookmark.objects.filter(airport=airport).first()) is None:
        return False
    if str(day) in bookmark.days_to_revise:
        return True
    changed = _changed_days(airport, bookmark.read_until - COMMIT_LAG, clock.now())
    return day in changed and _up_to_date(airport, day).pk is None


def store_report(airport: Airport, day: date) -> Report:
    """Return a day's latest revision, which is a new one if the figures have changed."""
    while (report := _up_to_date(airport, day)).pk is None:
        try:
            with transaction.atomic():
                report.save()
        except IntegrityError:
            # Another worker took this number, perhaps from older history: look again.
            if airport.reports.filter(date=day, revision=report.revision).exists():
                continue
            raise
        break
    return report


def _up_to_date(airport: Airport, day: date) -> Report:
    """Return the day's latest revision if it still holds, or else the next one, unsaved."""
    history = read_period(Period(airport, day, day))
    figures = history.figures()
    report = Report(
        airport=airport,
        date=day,
        targets=history.standard,
        watched_jobs=[line.job.id for line in history.lines if line.watched],
    )
    for latest in history.stored:
        before = ReportFigures(**latest.figures)
        if _erased(figures.by_code) > _erased(before.by_code):
            figures.by_code = before.by_code
            report.codes_from_revision = latest.codes_from_revision or latest.revision
        if figures == before:
            return latest
        report.revision = latest.revision + 1
    report.figures = figures.model_dump(mode="json")
    report.totals = Totals.of(figures).model_dump(mode="json")
    return report


def _erased(by_code: list[Waits]) -> int:
    return sum(group.jobs for group in by_code if group.key == ERASED)


def _unreported_days(airport: Airport, stored: set[date]) -> Iterator[date]:
    """Yield the finished days that have jobs and no report. A long gap costs one query."""
    starts = airport.jobs.values_list("ready_at", flat=True).order_by("ready_at")
    ready_at = starts.filter(ready_at__gte=airport.day_bounds(date(YEARS[0], 1, 1))[0]).first()
    while ready_at and (day := ready_at.astimezone(airport.zone).date()) < airport.today():
        if day not in stored and _is_settled(airport, day):
            yield day
        day += DAY
        while day in stored:
            day += DAY
        ready_at = starts.filter(ready_at__gte=airport.day_bounds(day)[0]).first()


def _is_settled(airport: Airport, day: date) -> bool:
    """Tell whether the day's jobs are closed or overdue. Until then each would cause a revision."""
    start, end = airport.day_bounds(day)
    still_open = airport.jobs.open().filter(ready_at__gte=start, ready_at__lt=end)
    return clock.now() >= end + OVERDUE or not still_open.exists()


def _changed_days(airport: Airport, since: datetime, until: datetime) -> set[date]:
    news = airport.events.filter(recorded_at__gte=since, recorded_at__lte=until).order_by()
    today = airport.day_bounds(airport.today())[0]
    # Take all of a passenger's jobs: their time alone runs from one job to the next.
    journeys = Job.objects.filter(passenger__in=news.values("job__passenger")).order_by()
    times = set(journeys.values_list("ready_at", flat=True))
    times.update(news.filter(at__lt=today).values_list("at", flat=True))
    # If a job's ready time moved to another day, the old day has changed too.
    for fact in (*news.facts(Changed), *news.facts(Corrected)):
        times.update(fact.changes.get("ready_at", ()))
    return {time.astimezone(airport.zone).date() for time in times if time.year in YEARS}
