"""Zones, and what is in each. A zone has no record of its own, so its name identifies it."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.template.response import TemplateResponse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_safe

from airports.models import Airport
from airports.places import services
from airports.places.forms import ZoneForm, named_places
from airports.queries.zones import zones_of
from airports.web.access import ADMINS, AirportRequest, for_roles
from airports.web.editing import locks_on_post
from airports.web.forms import posted, refusals_as_messages, refusals_shown_in


@require_safe
@for_roles(*ADMINS)
def zones(request: AirportRequest, airport: Airport) -> HttpResponse:
    places, vehicles = named_places(airport), airport.vehicles.all()
    rows = [
        {
            "name": name,
            "places": [place.label for place in places if place.zone == name],
            "vehicles": [vehicle.name for vehicle in vehicles if name in vehicle.zones],
        }
        for name in sorted(zones_of(airport))
    ]
    context = {"rows": rows, "outside": [place.label for place in places if not place.zone]}
    return render(request, "places/zones.html", context)


@require_http_methods(["GET", "POST"])
@for_roles(*ADMINS)
@locks_on_post
def zone(request: AirportRequest, airport: Airport) -> HttpResponse:
    name = request.GET.get("name", "")
    if name and name not in zones_of(airport):
        messages.warning(request, _("That zone has been renamed or removed, so nothing was saved."))
        return redirect("zones", airport.code)
    if name and "remove" in request.POST:
        with refusals_as_messages(request):
            services.remove_zone(airport, name)
            messages.success(request, _("%s was removed.") % name)
            return redirect("zones", airport.code)
        return redirect(request.get_full_path())
    form = ZoneForm(posted(request), airport, name)
    if form.is_valid():
        with refusals_shown_in(form):
            services.save_zone(airport, name, **form.cleaned_data)
            messages.success(request, _("%s was saved.") % form.cleaned_data["name"])
            return redirect("zones", airport.code)
    context = {"form": form, "tab": "zones", "title": name or _("Add a zone"), "removable": name}
    return TemplateResponse(request, "setup/form.html", context)
