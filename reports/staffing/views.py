"""The staffing planner's pages."""

from datetime import timedelta
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.paginator import Paginator
from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import content_disposition_header
from django.utils.translation import ngettext
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from airports.core.errors import Conflict
from airports.models import Airport
from airports.web.access import ADMINS, DISPATCHERS, OFFICE, AirportRequest, for_roles
from airports.web.forms import posted
from reports.models import Study
from reports.staffing import forms, presenting, services
from reports.staffing.history import export_day

STUDIES_A_PAGE = 15
FIRST_LOAD = 150


@require_http_methods(["GET", "HEAD", "POST"])
@for_roles(*OFFICE)
def ask(request: AirportRequest, airport: Airport, kind: str) -> HttpResponse:
    """One kind of question, and the studies that have asked it."""
    may_ask = request.role in DISPATCHERS
    data = posted(request)
    if data is not None and not may_ask:
        raise PermissionDenied
    form = forms.FORMS[kind](airport, data, initial=_initial(request, airport, kind))
    if form.is_valid():
        try:
            study = services.start_study(airport, kind, form.cleaned_data, request.user)
            return redirect("study", airport.code, study.pk)
        except Conflict as refusal:
            form.add_error(None, refusal.message)
    studies = airport.studies.filter(kind=kind).defer("search").select_related("created_by")
    page = Paginator(studies, STUDIES_A_PAGE).get_page(request.GET.get("page"))
    rows = [(study, presenting.title(study), presenting.answer(study)) for study in page]
    context = {"kind": kind, "form": form, "may_ask": may_ask, "page": page, "rows": rows}
    return render(request, "staffing/ask.html", context)


def _initial(request: AirportRequest, airport: Airport, kind: str) -> dict[str, Any]:
    if kind == Study.Kind.CURVE:
        return forms.DEFAULTS[kind] | {"passengers": FIRST_LOAD}
    usual = airport.today() + timedelta(days=1 if kind == Study.Kind.ROSTER else -1)
    return forms.DEFAULTS[kind] | {"date": request.GET.get("date", usual)}


@require_safe
@for_roles(*OFFICE)
def show(request: AirportRequest, airport: Airport, pk: int) -> HttpResponse:
    study = _study(airport, pk)
    if request.headers.get("HX-Request"):
        if study.finished_at:
            return HttpResponse(headers={"HX-Refresh": "true"})
        return render(request, "staffing/progress.html", {"study": study})
    context = {
        "study": study,
        "kind": study.kind,
        "title": presenting.title(study),
        "may_ask": request.role in DISPATCHERS,
        "may_add": request.role in ADMINS,
    }
    if study.state != Study.State.DONE:
        return render(request, "staffing/study.html", context)
    context |= presenting.findings(study)
    return render(request, f"staffing/{study.kind}.html", context)


@require_POST
@for_roles(*DISPATCHERS)
def cancel(request: AirportRequest, airport: Airport, pk: int) -> HttpResponse:
    try:
        services.cancel_study(_study(airport, pk))
    except Conflict as refusal:
        messages.warning(request, refusal.message)
    return redirect("study", airport.code, pk)


@require_POST
@for_roles(*ADMINS)
def add_shifts(request: AirportRequest, airport: Airport, pk: int) -> HttpResponse:
    only_missing = request.POST.get("which") != "all"
    try:
        count = len(services.add_open_shifts(_study(airport, pk), only_missing=only_missing))
    except Conflict as refusal:
        messages.warning(request, refusal.message)
    except ValidationError as refusal:
        messages.error(request, " ".join(refusal.messages))
    else:
        added = ngettext("%d open shift was added.", "%d open shifts were added.", count)
        messages.success(request, added % count)
    return redirect("study", airport.code, pk)


@require_safe
@for_roles(*DISPATCHERS)
def export(request: AirportRequest, airport: Airport) -> HttpResponse:
    initial = {"date": airport.today() - timedelta(days=1)}
    form = forms.DateForm(airport, request.GET or None, initial=initial)
    if form.is_valid():
        on = form.cleaned_data["date"]
        try:
            day = export_day(airport, on)
        except ValidationError as refusal:
            form.add_error(None, refusal)
        else:
            disposition = content_disposition_header(True, f"{airport.code}-{on}.json")
            return JsonResponse(day.as_json(), headers={"Content-Disposition": disposition})
    context = {"kind": "export", "form": form, "may_ask": True}
    return render(request, "staffing/export.html", context)


def _study(airport: Airport, pk: int) -> Study:
    return get_object_or_404(airport.studies.defer("search"), pk=pk)
