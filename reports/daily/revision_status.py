"""Marks a report that has been revised, or is about to be."""

from itertools import pairwise
from typing import Any

from airports.flights.flight_numbers import airline_of
from airports.models import Airport
from reports.daily.figures import DailyReport
from reports.daily.revisions import is_revision_pending
from reports.daily.terms import NONE


def with_revision_status(airport: Airport, report: DailyReport) -> DailyReport:
    stored = airport.reports.filter(date=report.date)
    if report.through != report.date or not (latest := stored.only("revision").last()):
        return report
    report.latest_revision = latest.revision
    if not report.airline:
        report.revised_at = report.computed_at if (report.revision or 0) > 1 else None
        is_latest = report.revision == latest.revision
        report.revision_pending = is_latest and is_revision_pending(airport, report.date)
        return report
    # An airline's report is not stored, but its part of each revision is.
    parts = [(each.created_at, _airline_figures(each.figures, report.airline)) for each in stored]
    changes = (at for (_at, old), (at, new) in pairwise(parts) if old != new)
    report.revised_at = max(changes, default=None)
    report.revision_pending = (
        _airline_figures(report.model_dump(mode="json"), report.airline) != parts[-1][1]
    )
    return report


def _airline_figures(figures: dict[str, Any], airline: str) -> list[Any]:
    listed = [*figures["breaches"], *figures["unattended"]]
    return [
        *(group for group in figures["by_airline"] if group["key"] == airline),
        *(j for j in listed if (airline_of(j["flight"]) if j["flight"] else NONE) == airline),
    ]
