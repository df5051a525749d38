"""Remote stands, with their bus gates and drive times."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.response import TemplateResponse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_safe

from airports.layouts.reach import unreachable
from airports.layouts.saving import find_by_id, remove_place
from airports.layouts.storage import load_layout
from airports.models import Airport, Place
from airports.places import services
from airports.places.forms import StandForm, named_places
from airports.queries.terminal import terminal_of
from airports.web.access import ADMINS, AirportRequest, for_roles
from airports.web.editing import locks_on_post
from airports.web.forms import posted, refusals_as_messages, refusals_shown_in


@require_safe
@for_roles(*ADMINS)
def stands(request: AirportRequest, airport: Airport) -> HttpResponse:
    layout, terminal = load_layout(airport), terminal_of(airport)
    cut_off = unreachable(layout)
    in_service = set(airport.vehicles.filter(in_service=True).values_list("kind__name", flat=True))
    rows = []
    for stand in (place for place in layout.places if place.kind == Place.Kind.STAND):
        kinds = {kind for road in layout.corridors_at(stand) for kind in road.drive}
        rows.append(
            {
                "stand": stand,
                "bus_gate": terminal.bus_gates.get(stand.id or 0),
                "minutes": terminal.drive_seconds(stand.id or 0) / 60,
                "kinds": sorted(kinds),
                "cut_off": stand.code in cut_off,
                "has_vehicle": bool(kinds & in_service),
            }
        )
    context = {"rows": rows, "has_kinds": airport.vehicle_kinds.exists()}
    return render(request, "places/stands.html", context)


@require_http_methods(["GET", "POST"])
@for_roles(*ADMINS)
@locks_on_post
def stand(request: AirportRequest, airport: Airport, pk: int | None = None) -> HttpResponse:
    known = named_places(airport).filter(kind=Place.Kind.STAND)
    stand, road = get_object_or_404(known, pk=pk) if pk else Place(airport=airport), None
    if pk and "remove" in request.POST:
        with refusals_as_messages(request):
            remove_place(stand)
            messages.success(request, _("%s was removed.") % stand)
            return redirect("stands", airport.code)
        return redirect(request.path)
    if pk:
        layout = load_layout(airport)
        try:
            road = services.road_to(layout, find_by_id(layout.places, pk))
        except services.DrawnStand as refusal:
            messages.info(request, refusal.message)
            return redirect("layout", airport.code)
    form = StandForm(posted(request), stand, road)
    if form.is_valid():
        with refusals_shown_in(form):
            services.save_stands(airport, [form.stand()])
            messages.success(request, _("%s was saved.") % form.cleaned_data["code"])
            return redirect("stands", airport.code)
    title = _("Stand %s") % stand if pk else _("Add a stand")
    context = {"form": form, "tab": "stands", "title": title, "removable": pk}
    return TemplateResponse(request, "setup/form.html", context)
