from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_POST, require_safe

from airports.core.errors import Conflict
from airports.models import Airport
from airports.web.access import DESK, AirportRequest, for_roles
from dispatch.lounge.guests import read_guests
from dispatch.services import passengers
from dispatch.services.lounges import lounges_of


@require_safe
@for_roles(*DESK)
def page(request: AirportRequest, airport: Airport) -> HttpResponse:
    """Show the lounge whose id is `?place=`, or else the first. The page polls its own address."""
    lounges, wanted = lounges_of(airport), request.GET.get("place")
    lounge = next((each for each in lounges if wanted in (None, str(each.pk))), None)
    guests = lounge and read_guests(airport, lounge)
    context = {"lounges": lounges, "lounge": lounge, "guests": guests}
    return render(request, "lounge/lounge.html", context)


@require_POST
@for_roles(*DESK)
def check_on(request: AirportRequest, airport: Airport, pk: int) -> HttpResponse:
    try:
        passengers.check_on(airport, get_object_or_404(airport.passengers, pk=pk), by=request.user)
    except Conflict as refusal:
        return JsonResponse({"message": refusal.message}, status=409)
    return HttpResponse(status=204)
