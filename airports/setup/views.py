"""An airport's settings, its standard and its service codes."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.response import TemplateResponse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_safe

from airports.models import Airport, ServiceCode
from airports.setup import services
from airports.setup.forms import ServiceCodeForm, SettingsForm, StandardForm
from airports.web.access import ADMINS, AirportRequest, for_roles
from airports.web.editing import locks_on_post
from airports.web.forms import posted, refusals_shown_in


@require_http_methods(["GET", "POST"])
@for_roles(*ADMINS)
@locks_on_post
def settings(request: AirportRequest, airport: Airport) -> HttpResponse:
    return _edit_airport(request, SettingsForm, "setup/settings.html")


@require_http_methods(["GET", "POST"])
@for_roles(*ADMINS)
@locks_on_post
def standard(request: AirportRequest, airport: Airport) -> HttpResponse:
    return _edit_airport(request, StandardForm, "setup/standard.html")


def _edit_airport(
    request: AirportRequest, form_class: type[SettingsForm | StandardForm], template: str
) -> HttpResponse:
    # A model form writes on its instance, even values that it refuses, so it gets its own.
    form = form_class(
        posted(request), instance=Airport.objects.get(pk=request.airport.pk), label_suffix=""
    )
    if form.is_valid():
        with refusals_shown_in(form):
            services.change_airport(form.instance, by=request.user, **form.cleaned_data)
            messages.success(request, _("Saved."))
            return redirect(request.path)
    return TemplateResponse(request, template, {"form": form})


@require_safe
@for_roles(*ADMINS)
def service_codes(request: AirportRequest, airport: Airport) -> HttpResponse:
    return render(request, "setup/service_codes.html", {"codes": airport.service_codes.all()})


@require_http_methods(["GET", "POST"])
@for_roles(*ADMINS)
@locks_on_post
def service_code(request: AirportRequest, airport: Airport, pk: int | None = None) -> HttpResponse:
    entry = get_object_or_404(airport.service_codes, pk=pk) if pk else ServiceCode(airport=airport)
    if pk and "remove" in request.POST:
        services.remove_service_code(entry, by=request.user)
        messages.success(request, _("%s was removed.") % entry)
        return redirect("service-codes", airport.code)
    form = ServiceCodeForm(posted(request), instance=entry, label_suffix="")
    if form.is_valid():
        with refusals_shown_in(form):
            services.save_service_code(entry, by=request.user)
            messages.success(request, _("%s was saved.") % entry)
            return redirect("service-codes", airport.code)
    return TemplateResponse(request, "setup/service_code.html", {"form": form})
