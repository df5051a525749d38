"""What a dispatcher does for a whole trip: its stops, its passengers and its vehicle."""

from itertools import islice

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST

from airports.models import Airport
from airports.web.access import DISPATCHERS, AirportRequest, for_roles
from airports.web.forms import posted
from dispatch.board.candidates import joiners_for
from dispatch.board.forms import StopForm, VehicleForm
from dispatch.board.views.decisions import MOST_CANDIDATES
from dispatch.board.views.replies import choice_dialog, cleaned, dialog, done, explaining_refusals
from dispatch.services import assignments, duty
from dispatch.services.stop_steps import take_stop_step


@require_POST
@for_roles(*DISPATCHERS)
@explaining_refusals
def take_stop(request: AirportRequest, airport: Airport, pk: int) -> HttpResponse:
    """Take a step for everyone at a stop, for an escort who reports by radio."""
    escort = get_object_or_404(airport.escorts, pk=pk)
    seen = cleaned(StopForm(request.POST, escort))
    held = [each.pk for each in seen["assignments"]]
    take_stop_step(airport, escort, seen["step"], seen["place"], held, by=request.user)
    return done(f"{escort}: {seen['step'].label}")


@require_http_methods(["GET", "POST"])
@for_roles(*DISPATCHERS)
@explaining_refusals
def choose_passenger(request: AirportRequest, airport: Airport, pk: int) -> HttpResponse:
    """List who could join the trip. A search is a POST, so that no name is logged."""
    escort = get_object_or_404(airport.escorts, pk=pk)
    text = request.POST.get("name", "").replace("\0", "").strip()
    found = joiners_for(airport, duty.presence_or_refuse(escort), text)
    jobs = list(islice(found, MOST_CANDIDATES))
    return choice_dialog(request, "joiners", escort=escort, jobs=jobs, more=any(found))


@require_http_methods(["GET", "POST"])
@for_roles(*DISPATCHERS)
@explaining_refusals
def change_vehicle(request: AirportRequest, airport: Airport, pk: int) -> HttpResponse:
    escort = get_object_or_404(airport.escorts, pk=pk)
    form = VehicleForm(posted(request), airport, duty.presence_or_refuse(escort))
    if form.is_valid():
        vehicle = form.save(request.user)
        outcome = _("%(escort)s has %(vehicle)s.") if vehicle else _("%(escort)s is on foot.")
        return done(outcome % {"escort": escort, "vehicle": vehicle})
    aboard = len(assignments.aboard_with(escort))
    return dialog(
        request,
        "vehicle",
        400 if form.errors else 200,
        escort=escort,
        form=form,
        aboard=aboard,
        to_fetch=len(assignments.all_held_by(escort)) - aboard,
    )
