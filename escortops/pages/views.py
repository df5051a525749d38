"""The pages that belong to no airport."""

from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_safe

from airports.models import Airport, Role, User
from airports.web.access import AirportRequest, for_roles
from escortops.pages.first_run import no_admin_yet
from escortops.pages.navigation import HOME


@require_safe
def home(request: HttpRequest) -> HttpResponse:
    """Lead to the user's airport, or let them choose among several."""
    if not request.user.is_authenticated:
        return redirect_to_login(request.path) if User.objects.exists() else no_admin_yet(request)
    airports = list(Airport.objects.open_to(request.user))
    if not airports and request.user.is_superuser:
        return redirect("new-airport")
    if len(airports) == 1:
        return redirect("airport", airports[0].code)
    return render(request, "escortops/choose_airport.html", {"airports": airports})


@require_safe
@for_roles(*Role)
def airport_home(request: AirportRequest, airport: Airport) -> HttpResponse:
    """Lead each role to its own screen, and the admin of an unfinished airport to the guide."""
    if request.role == Role.ADMIN and not (airport.places.exists() and airport.shifts.exists()):
        return redirect("setup", airport.code)
    return redirect(HOME[request.role], airport.code)
