"""Files that both the pages and the REST routes hand out."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from django.http import HttpResponse
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _

from airports.models import Airport, Role
from airports.web.access import DESK
from reports.daily import exports, tables
from reports.daily.figures import DailyReport
from reports.daily.forms import select
from reports.daily.history import Period, ReportLine
from reports.daily.reading import read_period

TYPES = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def jobs_of(airport: Airport, day: date, wanted: Mapping[str, Any], role: Role) -> list[ReportLine]:
    return select(read_period(Period(airport, day, day)).lines, wanted, role)


def report_file(airport: Airport, report: DailyReport, suffix: str, role: Role) -> HttpResponse:
    revision = f"r{report.revision}" if (report.revision or 0) > 1 else None
    parts = ("report", report.date, report.airline, revision)
    if suffix == "csv":
        return _attachment(exports.report_csv(report, airport.zone), airport, parts, suffix)
    sheets = [*tables.report_tables(report), _jobs_sheet(airport, report, role)]
    return _attachment(exports.workbook(sheets, airport.zone), airport, parts, suffix)


def _jobs_sheet(airport: Airport, report: DailyReport, role: Role) -> tables.ReportTable:
    """Return the jobs' sheet. Jobs have no revisions, so an old revision gets only a note."""
    if report.revision and (report.revision_pending or report.revision != report.latest_revision):
        note = _("Jobs have changed since this revision. Only the newest figures come with them.")
        return tables.ReportTable(_("Jobs"), [_("Note")], [[note]])
    wanted = {"airline": report.airline} if report.airline else {}
    lines = jobs_of(airport, report.date, wanted, role)
    lines.sort(key=lambda line: line.job.ready_at)
    # This file is often forwarded, so it shows no job's service codes to any role.
    return tables.job_table(lines, with_codes=False)


def jobs_file(
    airport: Airport, day: date, lines: list[ReportLine], suffix: str, role: Role
) -> HttpResponse:
    table = tables.job_table(lines, with_codes=role in DESK)
    return table_file(airport, table, ("jobs", day), suffix)


def table_file(
    airport: Airport, table: tables.ReportTable, parts: tuple[object, ...], suffix: str
) -> HttpResponse:
    zone = airport.zone
    content = exports.table_csv(table, zone) if suffix == "csv" else exports.workbook([table], zone)
    return _attachment(content, airport, parts, suffix)


def _attachment(
    content: bytes, airport: Airport, parts: tuple[object, ...], suffix: str
) -> HttpResponse:
    name = "-".join(str(part) for part in (airport.code, *parts) if part)
    disposition = content_disposition_header(True, f"{name}.{suffix}")
    return HttpResponse(content, TYPES[suffix], headers={"Content-Disposition": disposition})
