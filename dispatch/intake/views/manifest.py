"""A flight's manifest: who needs help, and who has been met."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from airports import clock
from airports.models import Airport
from airports.web.access import DESK, DISPATCHERS, AirportRequest, for_roles
from dispatch.intake.manifest import manifest_of
from dispatch.queries.progress import freshness_of


@require_safe
@for_roles(*DESK)
def manifest(request: AirportRequest, airport: Airport, pk: int) -> HttpResponse:
    """Return the page, or 204 if `seen` is still the newest stamp."""
    freshness = freshness_of(airport)
    flight = get_object_or_404(airport.flights.select_related("gate", "stand"), pk=pk)
    if request.GET.get("seen") == freshness.stamp:
        return HttpResponse(status=204)
    context = {
        "flight": flight,
        "manifest": manifest_of(flight),
        "freshness": freshness,
        "now": clock.now(),
        "may_edit": request.role in DISPATCHERS,
    }
    return render(request, "intake/manifest.html", context)
