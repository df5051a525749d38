"""Lounges, and the other places at which a passenger may be left for the next escort."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.response import TemplateResponse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from airports.layouts.saving import remove_place, save_place
from airports.models import Airport, Place
from airports.places import services
from airports.places.forms import HandoverForm, LoungeForm, OtherPlaceForm, terminal_places
from airports.queries.terminal import terminal_of
from airports.web.access import ADMINS, AirportRequest, for_roles
from airports.web.editing import locks_on_post
from airports.web.forms import posted, refusals_as_messages, refusals_shown_in


@require_http_methods(["GET", "POST"])
@for_roles(*ADMINS)
def lounges(request: AirportRequest, airport: Airport) -> HttpResponse:
    places = terminal_places(airport)
    form = OtherPlaceForm(posted(request), places)
    if form.is_valid():
        with refusals_shown_in(form):
            place = save_place(airport, form.cleaned_data["place"], handover=True)
            messages.success(request, _("%s is now a handover place.") % place.label)
            return redirect("handover-place", airport.code, place.pk)
    bus_gates = set(terminal_of(airport).bus_gates.values())
    listed = [p for p in places if p.handover or p.kind == Place.Kind.LOUNGE or p in bus_gates]
    context = {"places": listed, "form": form, "bus_gates": bus_gates}
    return render(request, "places/lounges.html", context)


@require_http_methods(["GET", "POST"])
@for_roles(*ADMINS)
@locks_on_post
def new_lounge(request: AirportRequest, airport: Airport) -> HttpResponse:
    form = LoungeForm(posted(request), airport)
    if form.is_valid():
        with refusals_shown_in(form):
            services.add_lounge(airport, **form.cleaned_data)
            messages.success(request, _("%s was saved.") % form.cleaned_data["name"])
            return redirect("handover-places", airport.code)
    context = {"form": form, "tab": "handover-places", "title": _("Add a lounge")}
    return TemplateResponse(request, "setup/form.html", context)


@require_http_methods(["GET", "POST"])
@for_roles(*ADMINS)
@locks_on_post
def handover_place(request: AirportRequest, airport: Airport, pk: int) -> HttpResponse:
    place = get_object_or_404(terminal_places(airport), pk=pk)
    title, removable = place.label, place.kind == Place.Kind.LOUNGE
    if removable and "remove" in request.POST:
        with refusals_as_messages(request):
            remove_place(place)
            messages.success(request, _("%s was removed.") % title)
            return redirect("handover-places", airport.code)
        return redirect(request.path)
    form = HandoverForm(posted(request), instance=place, label_suffix="")
    if place in terminal_of(airport).bus_gates.values():
        del form.fields["handover"]  # A bus gate is always one.
    if form.is_valid():
        with refusals_shown_in(form):
            save_place(airport, place, **form.cleaned_data)
            messages.success(request, _("%s was saved.") % place.label)
            return redirect("handover-places", airport.code)
    context = {"form": form, "tab": "handover-places", "title": title, "removable": removable}
    return TemplateResponse(request, "setup/form.html", context)
