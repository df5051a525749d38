"""The report pages."""

import logging
from datetime import date, timedelta
from functools import wraps
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_safe

from airports.models import Airport
from airports.web.access import ADMINS, DESK, OFFICE, AirportRequest, View, for_roles
from airports.web.editing import locked
from airports.web.forms import posted
from dispatch.rules.scoring import MISSED_PENALTY, PREBOARD_PENALTY
from reports.daily import downloads, drawings, forms, mail, tables
from reports.daily.figures import Totals
from reports.daily.history import Period
from reports.daily.reading import read_job, report_for
from reports.daily.revision_status import with_revision_status
from reports.daily.staff import Timesheet
from reports.daily.timeline import timeline
from reports.daily.trends import TrendStep, trend
from reports.models import Mailing, Report

logger = logging.getLogger(__name__)

DAY = timedelta(days=1)
JOBS_A_PAGE = 100


def report_page(view: View) -> View:
    """Open a page to office roles, and answer an invalid query with a 400 page."""

    @require_safe
    @for_roles(*OFFICE)
    @wraps(view)
    def page(request: AirportRequest, airport: Airport, **kwargs: Any) -> HttpResponseBase:
        try:
            return view(request, airport, **kwargs)
        except ValidationError as error:
            problems = error.update_error_dict({})
            context = {"problems": {name: ValidationError(e) for name, e in problems.items()}}
            return render(request, "daily/refused.html", context, status=400)

    return page


@report_page
def latest(request: AirportRequest, airport: Airport) -> HttpResponse:
    """Go to the date that was asked for, or else yesterday's report, or else today so far."""
    yesterday = airport.today() - DAY
    usual = yesterday if airport.reports.filter(date=yesterday).exists() else airport.today()
    day = forms.DateQuery.read(request.GET).get("date", usual)
    airline = forms.ReportQuery.read(request.GET).get("airline")
    query = {"airline": airline} if airline else None
    return redirect(reverse("report", args=[airport.code, day], query=query))


@report_page
def report(request: AirportRequest, airport: Airport, day: date, suffix: str = "") -> HttpResponse:
    report = report_for(request.role, airport, day, **forms.ReportQuery.read(request.GET))
    report = with_revision_status(airport, report)
    if suffix:
        return downloads.report_file(airport, report, suffix, request.role)
    revisions = airport.reports.filter(date=day).values("revision", "created_at", "totals")
    before = airport.reports.current().filter(date__range=(day - 7 * DAY, day - DAY))
    week = [Totals(**totals) for totals in before.values_list("totals", flat=True)]
    context = {
        "report": report,
        "day": day,
        "today": airport.today(),
        "previous": day - DAY,
        "next": day + DAY,
        "revisions": list(revisions) if report.revision else [],
        "week": Totals.combined(week) if week and not report.airline else None,
        "sees_codes": request.role in DESK,
        "preboard_penalty": PREBOARD_PENALTY,
        "missed_penalty": MISSED_PENALTY,
        "time_spent": report.escorts and drawings.time_spent(report.escorts),
        "waits_chart": drawings.waits_by_hour(report),
        "jobs_chart": drawings.jobs_by_hour(report),
        "escorts_chart": report.escorts and drawings.escorts_by_hour(report.escorts),
    }
    return render(request, "daily/report.html", context)


@report_page
def jobs(request: AirportRequest, airport: Airport, day: date, suffix: str = "") -> HttpResponse:
    wanted = forms.JobQuery.read(request.GET)
    lines = downloads.jobs_of(airport, day, wanted, request.role)
    if suffix:
        return downloads.jobs_file(airport, day, lines, suffix, request.role)
    context = {
        "day": day,
        "airline": wanted.get("airline"),
        "conditions": list(forms.describe(wanted)),
        "page": Paginator(lines, JOBS_A_PAGE).get_page(request.GET.get("page")),
        "sees_codes": request.role in DESK,
    }
    return render(request, "daily/jobs.html", context)


@report_page
def job(request: AirportRequest, airport: Airport, pk: int) -> HttpResponse:
    job = get_object_or_404(
        airport.jobs.in_journey().select_related("passenger", "flight", "origin", "destination"),
        pk=pk,
    )
    line = read_job(job)
    context = {
        "job": job,
        "line": line,
        "airline": forms.ReportQuery.read(request.GET).get("airline"),
        "day": job.ready_at.astimezone(airport.zone).date(),
        "causes": dict.fromkeys(filter(None, [line.cause, *(s.cause for s in line.unattended)])),
        "moments": timeline(job, line),
        "other_legs": job.passenger.jobs.in_journey().exclude(pk=pk),
        "sees_codes": request.role in DESK,
    }
    return render(request, "daily/job.html", context)


@report_page
def shifts(request: AirportRequest, airport: Airport, day: date) -> HttpResponse:
    context = {"day": day, "shifts": Timesheet(Period(airport, day, day)).shifts}
    return render(request, "daily/shifts.html", context)


@report_page
def trends(request: AirportRequest, airport: Airport, suffix: str = "") -> HttpResponse:
    step, first, last = forms.TrendQuery.span(request.GET, airport)
    points = trend(airport, step, first, last)
    if suffix:
        parts = ("trend", first, last)
        return downloads.table_file(airport, tables.trend_table(points), parts, suffix)
    context = {
        "steps": TrendStep,
        "step": step,
        "first": first,
        "last": last,
        "points": points,
        "whole": Totals.combined(points),
        "charts": drawings.trend_charts(points, step) if len(points) > 1 else [],
    }
    return render(request, "daily/trends.html", context)


@require_http_methods(["GET", "HEAD", "POST"])
@for_roles(*ADMINS)
def mailing(request: AirportRequest, airport: Airport) -> HttpResponse:
    with locked(request, airport):
        current = Mailing.objects.filter(airport=airport).first() or Mailing(airport=airport)
        form = forms.MailingForm(posted(request), instance=current)
        if form.is_valid():
            form.save()
    newest = airport.reports.last()
    if form.is_valid():
        messages.success(request, _("Saved."))
        if "send" in request.POST and newest and current.recipients and mail.can_send():
            _send_now(request, newest, current.recipients)
        return redirect("report-mailing", airport.code)
    tried = airport.reports.exclude(mailed_at=None, refused={}).values_list("refused", flat=True)
    refused = (tried.last() or {}).items()
    context = {
        "form": form,
        "refused": mail.in_words(
            {each: why for each, why in refused if each in current.recipients}
        ),
        "can_send": mail.can_send(),
        "newest": newest,
        "last_mailed": airport.reports.filter(mailed_at__isnull=False).last(),
    }
    return render(request, "daily/mailing.html", context)


def _send_now(request: AirportRequest, report: Report, recipients: list[str]) -> None:
    try:
        refused = mail.send_once(report, recipients, again=True)
    except OSError as error:
        logger.warning("The report of %s could not be sent: %r", report.airport, type(error))
        messages.error(request, _("The mail server did not take it: %s") % mail.cause_of(error))
        return
    if not refused:
        messages.success(request, _("The latest report is on its way."))
    elif len(refused) == len(recipients):
        messages.error(request, _("Nothing was sent: the mail server refused every address."))
    else:
        counts = {"sent": len(recipients) - len(refused), "all": len(recipients)}
        messages.warning(
            request, _("The report went to only %(sent)d of %(all)d addresses.") % counts
        )
