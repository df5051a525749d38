"""A report as titled tables, for the workbook and the terminal."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from airports.core.wait_classes import WAIT_CLASSES
from dispatch.models import Job
from reports.daily.figures import DailyReport, Durations, Rides, Staff, Waits
from reports.daily.history import ReportLine
from reports.daily.terms import Fault, JobSet, group_label
from reports.daily.trends import TrendPoint


class Share(float):
    """From 0 to 1, and shown as a percentage."""


class ReportTable(NamedTuple):
    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[Any]]


def report_tables(report: DailyReport) -> list[ReportTable]:
    tables = [
        _summary(report),
        _standard(report),
        _waits(_("By hour"), _("Hour"), "hour", report.by_hour),
        _waits(_("By kind"), _("Kind"), "kind", report.by_kind),
        _waits(_("By airline"), _("Airline"), "airline", report.by_airline),
        _waits(_("By service code"), _("Code"), "code", report.by_code),
        ReportTable(
            _("Causes"),
            [_("Likely cause"), _("Late jobs"), _("Breaches")],
            [(each.cause.label, each.jobs, each.breaches) for each in report.causes],
        ),
        _breaches(report),
        _unattended(report),
    ]
    if report.escorts:
        tables.append(_escorts(report.escorts))
    return [*tables, *_rides(report.rides)] if report.rides else tables


def job_table(lines: Iterable[ReportLine], *, with_codes: bool) -> ReportTable:
    headings = [_("Job"), _("Kind"), _("Flight"), _("Pre-booked"), _("Ready"), _("Picked up")]
    headings += [_("Delivered"), _("Due"), _("Wait, min"), _("Outcome"), _("Record"), _("Breach")]
    headings += [_("Likely cause"), *[_("Service codes")] * with_codes]
    # Last, so that the other columns stay where programs expect them.
    headings += [_("Escort at the gate")]
    rows = []
    for line in lines:
        job, doubt = line.job, line.scored.time_flaw
        row = [job.id, Job.Kind(job.kind).label, job.flight_number, job.prebooked, job.ready_at]
        row += [job.picked_up_at, job.delivered_at, job.due_at, line.wait_minutes]
        outcome = line.scored.outcome.label if line.scored.counts_passenger else _("Later leg")
        row += [outcome, doubt and doubt.label, _labels(line.faults)]
        row += [line.cause and line.cause.label]
        codes = " ".join(group_label("code", code) for code in line.codes)
        rows.append([*row, *[codes] * with_codes, line.scored.at_gate_at])
    return ReportTable(_("Jobs"), headings, rows)


def trend_table(points: Iterable[TrendPoint]) -> ReportTable:
    headings = [_("From"), _("To"), _("Days"), _("Days that met the standard"), _("Jobs")]
    headings += [_("Served"), _("Missed"), _("No-shows"), _("Late preboardings"), _("On time")]
    headings += [_("Mean wait, min"), _("Longest wait, min"), _("Breaches"), _("30-minute rule")]
    headings += [_("Penalty"), _("Escorts’ use"), _("Overtime, min")]
    rows = [
        (
            *(p.date, p.through, p.days, p.days_met, p.waits.jobs, p.waits.served, p.waits.missed),
            *(p.waits.no_shows, p.late_preboards, _share(p.waits.on_time_share)),
            *(p.waits.mean_minutes, p.waits.longest_minutes, p.breaches, p.unattended, p.penalty),
            *(_share(p.use), p.overtime_minutes),
        )
        for p in points
    ]
    return ReportTable(_("Trend"), headings, rows)


def _summary(report: DailyReport) -> ReportTable:
    waits, parts, band = report.waits, report.penalty_parts, report.standard.band
    rows: list[tuple[Any, Any]] = [
        (_("Airport"), report.airport),
        *([(_("Airline"), group_label("airline", report.airline))] if report.airline else []),
        (_("Date"), report.date),
        *([(_("Through"), report.through)] if report.through != report.date else []),
        (_("Revision"), report.revision or _("Not stored")),
        *_revision_rows(report),
        (_("Worked out"), report.computed_at),
        (_("Standard"), report.standard.name.label),
        (_("Standard met"), report.standard.met),
        *([(_("Band"), band.label)] if band else []),
        (_("Jobs"), waits.jobs),
        *((show.label, report.counts[show]) for show in JobSet),
        (_("On time"), _share(waits.on_time_share)),
        (_("Mean wait, min"), waits.mean_minutes),
        (_("Median wait, min"), waits.median_minutes),
        (_("95th percentile, min"), waits.p95_minutes),
        (_("Longest wait, min"), waits.longest_minutes),
        (_("Penalty"), report.penalty),
        (_("Penalty for waiting"), parts.waiting),
        (_("Penalty for late preboardings"), parts.late_preboards),
        (_("Penalty for missed passengers"), parts.missed),
        (_("Adequate"), report.adequate),
        (_("Good"), report.good),
    ]
    return ReportTable(_("Summary"), [_("Figure"), _("Value")], rows)


def _revision_rows(report: DailyReport) -> Iterator[tuple[str, Any]]:
    if report.revised_at:
        yield _("Revised"), report.revised_at
    if report.revision and (report.latest_revision or 0) > report.revision:
        yield _("Replaced by revision"), report.latest_revision
    if report.revision_pending:
        yield _("Revision pending"), True


def _standard(report: DailyReport) -> ReportTable:
    headings = [_("Passengers"), _("Within, min"), _("Target"), _("Reached"), _("In time")]
    rows = [
        (
            *(WAIT_CLASSES[each.wait_class], each.minutes, Share(each.percent / 100)),
            *(Share(each.share), each.within, each.total, each.met),
        )
        for each in report.standard.targets
    ]
    return ReportTable(_("Standard"), [*headings, _("Of"), _("Met")], rows)


def _waits(title: str, heading: str, facet: str, groups: Iterable[Waits]) -> ReportTable:
    headings = [heading, _("Jobs"), _("Served"), _("Missed"), _("No-shows"), _("On time")]
    headings += [_("Mean, min"), _("Median, min"), _("95th, min"), _("Longest, min")]
    rows = [
        (
            *(group_label(facet, each.key), each.jobs, each.served, each.missed, each.no_shows),
            *(_share(each.on_time_share), each.mean_minutes, each.median_minutes),
            *(each.p95_minutes, each.longest_minutes),
        )
        for each in groups
    ]
    return ReportTable(title, headings, rows)


def _breaches(report: DailyReport) -> ReportTable:
    headings = [_("Job"), _("Kind"), _("Flight"), _("Ready"), _("Wait, min"), _("Breach")]
    rows = [
        (
            *(each.job, each.kind.label, each.flight, each.ready_at, each.wait_minutes),
            *(_labels(each.faults), each.cause.label),
        )
        for each in report.breaches
    ]
    return ReportTable(_("Breaches"), [*headings, _("Likely cause")], rows)


def _unattended(report: DailyReport) -> ReportTable:
    where = {True: _("Left at the gate"), False: _("Waiting to be met")}
    rows = [
        (s.job, s.flight, s.since_at, s.minutes, where[s.at_gate], s.cause.label)
        for s in report.unattended
    ]
    headings = [_("Job"), _("Flight"), _("Alone from"), _("Minutes"), _("Where"), _("Likely cause")]
    return ReportTable(_("30-minute rule"), headings, rows)


def _escorts(staff: Staff) -> ReportTable:
    rows = [
        (_("Shifts"), staff.shifts),
        (_("On duty, hours"), staff.duty_hours),
        (_("With passengers, hours"), staff.with_passenger_hours),
        (_("Walking to jobs, hours"), staff.walking_hours),
        (_("Waiting for passengers, hours"), staff.waiting_hours),
        (_("On breaks, hours"), staff.break_hours),
        (_("Free, hours"), staff.free_hours),
        (_("Use"), _share(staff.use)),
        (_("Overtime, min"), staff.overtime_minutes),
        (_("Breaks taken"), staff.breaks_taken),
        (_("Breaks started late"), staff.breaks_late),
        (_("Breaks missed"), staff.breaks_missed),
    ]
    return ReportTable(_("Escorts"), [_("Figure"), _("Value")], rows)


def _rides(rides: Rides) -> Iterator[ReportTable]:
    def row(name: str, group: Durations) -> tuple[Any, ...]:
        return name, group.count, group.mean_minutes, group.longest_minutes

    passengers = [
        (_("Rode in a vehicle"), rides.driven),
        (_("Shared a trip"), rides.shared),
        (_("Handed over"), rides.handed_over),
    ]
    yield ReportTable(_("Rides"), [_("Figure"), _("Passengers")], passengers)
    minutes = [_("Mean, min"), _("Longest, min")]
    journeys = [row(group_label("kind", each.key), each) for each in rides.journeys_by_kind]
    journeys.append(row(_("All"), rides.journeys))
    yield ReportTable(_("Whole journeys"), [_("Kind"), _("Passengers"), *minutes], journeys)
    waits = [row(each.key, each) for each in rides.handover_waits_by_place]
    waits.append(row(_("All"), rides.handover_waits))
    yield ReportTable(_("Waits at handovers"), [_("Place"), _("Waits"), *minutes], waits)
    headings = [_("Vehicle"), _("Trips"), _("Ran full"), _("Passengers"), _("Mean aboard")]
    vehicles = [
        (v.key, v.trips, v.full_trips, v.passengers, v.mean_aboard, Share(v.seats_filled))
        for v in rides.vehicles
    ]
    yield ReportTable(_("Vehicles"), [*headings, _("Seats filled")], vehicles)


def _share(share: float | None) -> Share | None:
    return None if share is None else Share(share)


def _labels(choices: Iterable[Fault]) -> str:
    return "; ".join(str(each.label) for each in choices)
