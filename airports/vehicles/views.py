"""The fleet's page, and the forms for a vehicle and for a kind of vehicle."""

from collections import Counter

from django.contrib import messages
from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.response import TemplateResponse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_safe

from airports.models import Airport, Vehicle, VehicleKind
from airports.vehicles import services
from airports.vehicles.forms import KindForm, VehicleForm
from airports.web.access import ADMINS, AirportRequest, for_roles
from airports.web.editing import locks_on_post
from airports.web.forms import posted, refusals_as_messages, refusals_shown_in


@require_safe
@for_roles(*ADMINS)
def fleet(request: AirportRequest, airport: Airport) -> HttpResponse:
    drives = airport.corridors.values_list("drive", flat=True)
    corridors = Counter(name for drive in drives for name in drive)
    kinds = airport.vehicle_kinds.annotate(fleet=Count("vehicles")).order_by("name")
    context = {
        "kinds": [(kind, corridors[kind.name]) for kind in kinds],
        "vehicles": airport.vehicles.select_related("kind"),
    }
    return render(request, "vehicles/fleet.html", context)


@require_http_methods(["GET", "POST"])
@for_roles(*ADMINS)
@locks_on_post
def kind(request: AirportRequest, airport: Airport, pk: int | None = None) -> HttpResponse:
    kind = get_object_or_404(airport.vehicle_kinds, pk=pk) if pk else VehicleKind(airport=airport)
    if pk and "remove" in request.POST:
        with refusals_as_messages(request):
            services.remove_kind(kind)
            messages.success(request, _("%s was removed.") % kind)
            return redirect("vehicles", airport.code)
        return redirect(request.path)
    form = KindForm(posted(request), instance=kind, label_suffix="")
    if form.is_valid():
        with refusals_shown_in(form):
            services.save_kind(kind, by=request.user, **form.cleaned_data)
            messages.success(request, _("%s was saved.") % kind)
            return redirect("vehicles", airport.code)
    title = form.initial["name"] if pk else _("Add a kind of vehicle")
    context = {"form": form, "tab": "vehicles", "title": title, "removable": pk}
    return TemplateResponse(request, "setup/form.html", context)


@require_http_methods(["GET", "POST"])
@for_roles(*ADMINS)
@locks_on_post
def vehicle(request: AirportRequest, airport: Airport, pk: int | None = None) -> HttpResponse:
    vehicle = get_object_or_404(airport.vehicles, pk=pk) if pk else Vehicle(airport=airport)
    if pk and "remove" in request.POST:
        with refusals_as_messages(request):
            services.remove_vehicle(vehicle)
            messages.success(request, _("%s was removed.") % vehicle)
            return redirect("vehicles", airport.code)
        return redirect(request.path)
    form = VehicleForm(posted(request), vehicle)
    if form.is_valid():
        with refusals_shown_in(form):
            services.save_vehicle(vehicle, by=request.user, **form.cleaned_data)
            messages.success(request, _("%s was saved.") % vehicle)
            return redirect("vehicles", airport.code)
    title = form.initial["name"] if pk else _("Add a vehicle")
    context = {"form": form, "tab": "vehicles", "title": title, "removable": pk}
    return TemplateResponse(request, "setup/form.html", context)
