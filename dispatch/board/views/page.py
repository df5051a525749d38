"""The board itself, and the data that keeps it live."""

import gzip

from django.http import HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils.cache import patch_vary_headers
from django.views.decorators.http import require_POST, require_safe

from airports import clock
from airports.models import Airport
from airports.web.access import DISPATCHERS, OFFICE, AirportRequest, for_roles
from dispatch.board.data import as_table
from dispatch.board.escorts import EscortStatus
from dispatch.board.feed import feed_of
from dispatch.board.jobs import MOST_FOUND, JobRow, find_jobs
from dispatch.models import Job
from dispatch.services import uptime

LONGEST_SEARCH = 100


def may_act(request: AirportRequest) -> bool:
    """Tell whether the user may change things and see passengers' details. Viewers may not."""
    return request.role in DISPATCHERS


@require_safe
@for_roles(*OFFICE)
def board(request: AirportRequest, airport: Airport) -> HttpResponse:
    context = {
        "may_act": may_act(request),
        "longest_search": LONGEST_SEARCH,
        "labels": {
            "escort": dict(EscortStatus.choices),
            "state": dict(Job.State.choices),
            "kind": dict(Job.Kind.choices),
            "priority": dict(Job.Priority.choices),
        },
    }
    return render(request, "board/board.html", context)


@require_safe
@for_roles(*OFFICE)
def feed(request: AirportRequest, airport: Airport) -> HttpResponse:
    """Return the feed, or 204 if `seen` is the stamp of the newest one."""
    uptime.note_call()
    newest = feed_of(airport)
    if request.GET.get("seen") == newest.stamp:
        return HttpResponse(status=204)
    body = newest.private if may_act(request) else newest.public
    if "gzip" in request.headers.get("Accept-Encoding", ""):
        response = HttpResponse(body, "application/json", headers={"Content-Encoding": "gzip"})
    else:
        response = HttpResponse(gzip.decompress(body), "application/json")
    patch_vary_headers(response, ["Accept-Encoding"])
    return response


@require_POST
@for_roles(*OFFICE)
def find(request: AirportRequest, airport: Airport) -> HttpResponse:
    """Find jobs that are not on the board. A POST, so that no name is logged with the address."""
    text = request.POST.get("text", "").replace("\0", "").strip()[:LONGEST_SEARCH]
    rows, passengers = find_jobs(airport, clock.now(), text, by_name=may_act(request))
    return JsonResponse(
        {
            "jobs": as_table(JobRow, rows),
            "passengers": passengers if may_act(request) else {},
            "more": len(rows) == MOST_FOUND,
        }
    )
