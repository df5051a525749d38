"""The import pages for every kind of file: upload, preview, correct, confirm."""

from contextlib import suppress
from datetime import datetime
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_safe
from django_htmx.http import HttpResponseClientRedirect

from airports.files import Importer, Reading, importers, limits, run
from airports.imports import long_imports, uploads
from airports.imports.forms import ReviewForm, UploadForm
from airports.models import Airport, Role, Upload
from airports.web.access import DESK, AirportRequest, for_roles
from airports.web.forms import posted

ROWS_SHOWN = 50
WARNINGS_SHOWN = 100
ERRORS_SHOWN = 2000


@require_http_methods(["GET", "POST"])
@for_roles(*DESK)
def upload(request: AirportRequest, airport: Airport, kind: str) -> HttpResponse:
    importer = _importer(request, kind)
    form = UploadForm(request.POST, request.FILES) if request.method == "POST" else UploadForm()
    if form.is_valid():
        kept = uploads.keep_upload(airport, request.user, kind, **form.cleaned_data)
        return redirect(
            reverse("import-review", args=[airport.code, kind, kept.pk], query=request.GET)
        )
    context = {
        "importer": importer,
        "importers": [
            each for _kind, each in sorted(importers().items()) if _may_use(request, each)
        ],
        "form": form,
        "in_background": airport.uploads.filter(user=request.user)
        .exclude(running_at=None, outcome="", failure="")
        .defer("content"),
        "megabytes": limits.MAX_BYTES // limits.MEGABYTE,
        "most_rows": f"{limits.MAX_ROWS:,}",
    }
    return render(request, "imports/upload.html", context)


@require_safe
@for_roles(*DESK)
def template(request: AirportRequest, airport: Airport, kind: str) -> HttpResponse:
    name, content = _importer(request, kind).template(airport)
    response = HttpResponse(content, "text/csv" if name.endswith(".csv") else "text/plain")
    response["Content-Disposition"] = str(content_disposition_header(True, name))
    return response


@require_http_methods(["GET", "POST"])
@for_roles(*DESK)
def review(request: AirportRequest, airport: Airport, kind: str, upload: int) -> HttpResponse:
    importer = _importer(request, kind)
    kept = airport.uploads.defer("content").filter(pk=upload, kind=kind, user=request.user).first()
    if request.headers.get("HX-Request") and not (kept and kept.running_at):
        # The progress bar is asking, and the import has ended.
        next_page = (
            request.get_full_path() if kept else reverse("import", args=[airport.code, kind])
        )
        return HttpResponseClientRedirect(next_page)
    if kept is None:
        messages.info(request, _("That file is no longer held: it was imported or has expired."))
        return redirect("import", airport.code, kind)
    if "discard" in request.POST:
        if uploads.discard_upload(kept):
            messages.info(request, _("Nothing was imported, and the file is no longer held."))
            return redirect("import", airport.code, kind)
        messages.warning(request, _("It was too late to stop: the file had been saved."))
        return redirect(request.get_full_path())
    if kept.outcome:
        return _imported(request, importer, kept, kept.outcome)
    if kept.running_at:
        return render(request, "imports/progress.html", {"importer": importer, "upload": kept})

    reading = uploads.reading_of(kept)
    parsed = run.preview(importer, reading)
    form = ReviewForm(reading, posted(request))
    if form.is_valid():
        # What is confirmed must be what was seen, so any change is shown first.
        if form.has_changed() or "confirm" not in request.POST:
            uploads.amend_upload(kept, form.changes("answer-"), form.changes("column-"))
            if "confirm" in request.POST:
                messages.warning(request, _("Not imported yet. Check the result of your change."))
            return redirect(request.get_full_path())
        if reading.ready and len(reading.rows) > long_imports.LONG_ROWS:
            long_imports.start(kept)
            return redirect(request.get_full_path())
        if outcome := run.save(importer, reading, parsed):
            return _imported(request, importer, kept, str(outcome))
    elif kept.failure:
        messages.error(request, _("Nothing was imported. %s") % kept.failure)
    context = {
        "importer": importer,
        "reading": reading,
        "form": form,
        "errors": reading.errors[:ERRORS_SHOWN],
        "warnings": reading.warnings[:WARNINGS_SHOWN],
        **_sample(reading),
    }
    return render(request, "imports/review.html", context)


def _imported(
    request: AirportRequest, importer: Importer[Any], kept: Upload, outcome: str
) -> HttpResponse:
    uploads.erase_upload(kept)
    messages.success(request, f"{importer.title}: {outcome}")
    page = "setup" if "guide" in request.GET else importer.result_page or "airport"
    return redirect(page, request.airport.code)


def _may_use(request: AirportRequest, importer: Importer[Any]) -> bool:
    return request.role == Role.ADMIN or request.role in importer.roles


def _importer(request: AirportRequest, kind: str) -> Importer[Any]:
    importer = importers().get(kind)
    if importer is None:
        raise Http404
    if not _may_use(request, importer):
        raise PermissionDenied
    return importer


def _sample(reading: Reading) -> dict[str, Any]:
    """Return the first rows as text, under the keys that any of them fills."""
    rows = [{key: _shown(value) for key, value in row.items()} for row in reading.rows[:ROWS_SHOWN]]
    keys = dict.fromkeys(key for row in rows for key in row)
    filled = [key for key in keys if any(row.get(key) for row in rows)]
    return {
        "headings": [key.removesuffix("_at").replace("_", " ") for key in filled],
        "rows": [[row.get(key, "") for key in filled] for row in rows],
    }


def _shown(value: Any) -> str:
    if isinstance(value, str) and value[10:11] == "T":
        with suppress(ValueError):
            value = datetime.fromisoformat(value)
    match value:
        case None | False:
            return ""
        case True:
            return _("Yes")
        case datetime(tzinfo=zone) if zone:
            return f"{timezone.localtime(value):%a %d %b %Y, %H:%M}"
        case float():
            return f"{value:.8g}"
        case list() | tuple():
            return ", ".join(map(_shown, value))
    return str(value)
