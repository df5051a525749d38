"""The layout's pages. The editor itself talks to the REST routes."""

from django.http import Http404, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.http import content_disposition_header
from django.views.decorators.http import require_safe

from airports.layouts import draft
from airports.layouts.api import layout_document
from airports.layouts.exports import EXPORTS
from airports.layouts.serializers import DraftSerializer
from airports.layouts.starters import STARTERS, starter_layout
from airports.layouts.storage import load_layout
from airports.models import Airport, Corridor, FloorPlan, Place, Role
from airports.rules import layout_limits
from airports.web.access import ADMINS, DISPATCHERS, OFFICE, AirportRequest, for_roles


@require_safe
@for_roles(*OFFICE)
def editor(request: AirportRequest, airport: Airport) -> HttpResponse:
    """Admins draw here, dispatchers close corridors, and viewers look."""
    may_edit, may_close = request.role in ADMINS, request.role in DISPATCHERS
    start = {
        "layout": layout_document(airport),
        "api": reverse("api:layout", args=[airport.code]).removesuffix("layout/"),
        "mayEdit": may_edit,
        "mayClose": may_close,
        "pace": airport.walking_speed,
        "loadedPace": airport.loaded_pace,
        "liftSeconds": draft.LIFT_SECONDS,
        "maxSeconds": layout_limits.MAX_CORRIDOR_SECONDS,
        "maxCodeLength": layout_limits.MAX_CODE_LENGTH,
        "maxNameLength": layout_limits.MAX_NAME_LENGTH,
        "maxZoneLength": layout_limits.MAX_ZONE_LENGTH,
        "maxCapacity": layout_limits.MAX_CAPACITY,
        "vehicleKinds": list(airport.vehicle_kinds.values_list("name", flat=True)),
        "placeKinds": dict(Place.Kind.choices),
        "corridorKinds": dict(Corridor.Kind.choices),
    }
    context = {"start": start, "may_edit": may_edit, "may_close": may_close, "starters": STARTERS}
    return render(request, "layouts/editor.html", context)


@require_safe
@for_roles(*ADMINS)
def starter(request: AirportRequest, airport: Airport, name: str) -> JsonResponse:
    if name not in STARTERS:
        raise Http404
    return JsonResponse(DraftSerializer(starter_layout(name)).data)


@require_safe
@for_roles(*OFFICE)
def export(request: AirportRequest, airport: Airport, extension: str) -> HttpResponse:
    if extension not in EXPORTS:
        raise Http404
    content_type, write = EXPORTS[extension]
    disposition = content_disposition_header(True, f"{airport.code}-layout.{extension}")
    headers = {"Content-Disposition": disposition}
    return HttpResponse(write(load_layout(airport)), content_type, headers=headers)


@require_safe
@for_roles(*Role)
def floor_plan(request: AirportRequest, airport: Airport) -> HttpResponse:
    plan = get_object_or_404(FloorPlan, airport=airport)
    return HttpResponse(bytes(plan.image), "image/webp")
