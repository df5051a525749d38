"""The guide that leads a new airport through its set-up, by what it has so far."""

from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe

from airports import clock
from airports.models import Airport, Place
from airports.queries.terminal import terminal_of
from airports.web.access import ADMINS, AirportRequest, for_roles
from dispatch.rules.journey_places import LANDSIDE

# A layout needs a place of one kind from each group.
LAYOUT_NEEDS = {
    (Place.Kind.GATE,): _("Gates."),
    LANDSIDE: _("Somewhere to meet departing passengers: a desk or a kerb."),
    (Place.Kind.BAGGAGE, *LANDSIDE): _(
        "Somewhere to leave arriving passengers: a baggage hall, a kerb or a desk."
    ),
}


def progress(airport: Airport) -> dict[str, int]:
    """Count what each step has brought in, in the order of the steps."""
    now = clock.now()
    return {
        "places": airport.places.filter(retired=False).exclude(kind=Place.Kind.JUNCTION).count(),
        "escorts": airport.escorts.filter(active=True).count(),
        "shifts": airport.shifts.filter(ends_at__gt=now, absent=False).exclude(escort=None).count(),
        "flights": airport.flights.filter(scheduled_at__gt=now).count(),
    }


@require_safe
@for_roles(*ADMINS)
def guide(request: AirportRequest, airport: Airport) -> HttpResponse:
    counts = progress(airport)
    terminal = terminal_of(airport)
    lacks = [need for kinds, need in LAYOUT_NEEDS.items() if not terminal.of_kind(*kinds)]
    to_do = ["places"] if lacks else [step for step, count in counts.items() if not count]
    context = {
        "counts": counts,
        "layout_lacks": lacks,
        "next": next(iter(to_do), "dispatch"),
        "ready": counts["places"] and counts["shifts"],
    }
    return render(request, "roster/guide.html", context)
