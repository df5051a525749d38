"""REST routes for the whole layout, its places and corridors, routes and the floor plan."""

from dataclasses import replace
from typing import Any

from django.core.exceptions import ValidationError
from django.http import Http404
from django.urls import path
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import mixins, status
from rest_framework.decorators import action
from rest_framework.parsers import JSONParser, MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from airports.api.base import AirportView, AirportViewSet
from airports.layouts import checks, floor_plans, merge, saving
from airports.layouts import serializers as shapes
from airports.layouts.estimate import propose_corridors
from airports.layouts.reach import unreachable
from airports.layouts.storage import load_layout
from airports.models import Airport, Corridor, Place, Role
from airports.queries.terminal import terminal_of
from airports.rules.place_names import PlaceFinder
from airports.web.access import ADMINS, DISPATCHERS

FORCE = OpenApiParameter("force", bool, description="Go ahead even if passengers are cut off.")


def layout_document(airport: Airport) -> dict[str, Any]:
    draft = load_layout(airport)
    layout = {
        **vars(draft),
        "version": airport.layout_version,
        "unreachable": unreachable(draft),
        "floor_plan": floor_plans.floor_plan_of(airport),
    }
    return shapes.LayoutSerializer(layout).data


class LayoutAccess(AirportView):
    read_roles = tuple(Role)
    write_roles = ADMINS

    @property
    def forced(self) -> bool:
        return self.request.query_params.get("force", "").lower() in ("true", "1")


class LayoutView(LayoutAccess):
    serializer_class = shapes.LayoutSerializer

    def get(self, request: Request) -> Response:
        """The places in use and their corridors: all that a map needs."""
        return Response(layout_document(self.airport))

    def put(self, request: Request) -> Response:
        """Replace the layout, and re-plan."""
        checked = self.validated(shapes.LayoutSerializer)
        saving.edit_layout(
            self.airport,
            lambda current: replace(shapes.as_draft(checked), origin=current.origin),
            version=checked.get("version"),
            force=checked["force"],
        )
        return Response(layout_document(self.airport))


class ProposalView(LayoutAccess):
    serializer_class = shapes.DraftSerializer
    idempotent = False

    def post(self, request: Request) -> Response:
        """Return the layout sent, with estimated corridors that join it up. Nothing is saved."""
        draft = shapes.as_draft(self.validated(shapes.DraftSerializer))
        merge.keep_transport(draft, load_layout(self.airport))
        if faults := checks.faults(draft):
            raise ValidationError(faults)
        draft.corridors += propose_corridors(draft, self.airport.walking_speed)
        return Response(shapes.DraftSerializer(draft).data)


class RouteView(LayoutAccess):
    serializer_class = shapes.RouteSerializer

    @extend_schema(parameters=[shapes.RouteQuerySerializer])
    def get(self, request: Request) -> Response:
        """The quickest step-free way between two places."""
        terminal = terminal_of(self.airport)
        finder = PlaceFinder(place for place in terminal.places if not place.retired)
        query = shapes.RouteQuerySerializer(data=request.query_params, context={"finder": finder})
        query.is_valid(raise_exception=True)
        ends = query.validated_data["origin"].pk, query.validated_data["destination"].pk
        route: dict[str, Any] = dict.fromkeys(["seconds", "loaded_seconds"])
        if places := terminal.route(*ends):
            seconds = terminal.seconds(*ends)
            route.update(seconds=seconds, loaded_seconds=round(seconds * self.airport.loaded_pace))
        return Response(shapes.RouteSerializer({"places": places, **route}).data)


class FloorPlanView(LayoutAccess):
    serializer_class = shapes.FloorPlanSerializer
    parser_classes = [JSONParser, MultiPartParser]

    @extend_schema(request={"multipart/form-data": shapes.FloorPlanUploadSerializer})
    def post(self, request: Request) -> Response:
        """Upload the picture that the editor shows under the layout."""
        upload = self.validated(shapes.FloorPlanUploadSerializer)["image"]
        plan = floor_plans.upload_floor_plan(self.airport, upload)
        return Response(shapes.FloorPlanSerializer(plan).data)

    def patch(self, request: Request) -> Response:
        """Move or scale the picture."""
        if not (plan := floor_plans.floor_plan_of(self.airport)):
            raise Http404
        floor_plans.move_floor_plan(plan, **self.validated(self.serializer_class, partial=True))
        return Response(shapes.FloorPlanSerializer(plan).data)

    def delete(self, request: Request) -> Response:
        floor_plans.remove_floor_plan(self.airport)
        return Response(status=status.HTTP_204_NO_CONTENT)


class PlaceViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, LayoutAccess, AirportViewSet):
    queryset = Place.objects.all()
    serializer_class = shapes.PlaceSerializer
    filterset_fields = ["code", "kind", "retired"]

    def create(self, request: Request) -> Response:
        place = saving.save_place(self.airport, None, **self.validated(self.serializer_class))
        return Response(self.get_serializer(place).data, status.HTTP_201_CREATED)

    def partial_update(self, request: Request, pk: str) -> Response:
        place = self.get_object()
        values = self.validated(self.serializer_class, partial=True)
        return Response(self.get_serializer(saving.save_place(self.airport, place, **values)).data)

    @extend_schema(parameters=[FORCE])
    def destroy(self, request: Request, pk: str) -> Response:
        """Remove a place and its corridors. A place that has been used is kept, as retired."""
        saving.remove_place(self.get_object(), force=self.forced)
        return Response(status=status.HTTP_204_NO_CONTENT)


class CorridorViewSet(
    mixins.ListModelMixin, mixins.RetrieveModelMixin, LayoutAccess, AirportViewSet
):
    queryset = Corridor.objects.all()
    serializer_class = shapes.CorridorSerializer
    filterset_fields = ["kind", "closed", "estimated"]

    def create(self, request: Request) -> Response:
        values = self.validated(self.serializer_class)
        corridor, _result = saving.save_corridor(self.airport, None, **values)
        return Response(self.get_serializer(corridor).data, status.HTTP_201_CREATED)

    @extend_schema(parameters=[FORCE])
    def partial_update(self, request: Request, pk: str) -> Response:
        corridor = self.get_object()
        values = self.validated(self.serializer_class, partial=True)
        corridor, _result = saving.save_corridor(
            self.airport, corridor, force=self.forced, **values
        )
        return Response(self.get_serializer(corridor).data)

    @extend_schema(parameters=[FORCE])
    def destroy(self, request: Request, pk: str) -> Response:
        saving.remove_corridor(self.get_object(), force=self.forced)
        return Response(status=status.HTTP_204_NO_CONTENT)

    @extend_schema(request=None, responses=shapes.ClosureSerializer)
    @action(detail=True, methods=["post"], write_roles=DISPATCHERS)
    def close(self, request: Request, pk: str) -> Response:
        """Close a corridor or lift, and re-plan at once."""
        return self._set_closed(closed=True)

    @extend_schema(request=None, responses=shapes.ClosureSerializer)
    @action(detail=True, methods=["post"], write_roles=DISPATCHERS)
    def reopen(self, request: Request, pk: str) -> Response:
        """Reopen a corridor or lift, and re-plan at once."""
        return self._set_closed(closed=False)

    def _set_closed(self, *, closed: bool) -> Response:
        corridor, result = saving.set_closed(self.get_object(), closed)
        version = corridor.airport.layout_version
        closure = {"corridor": corridor, "version": version, "notes": result.notes}
        return Response(shapes.ClosureSerializer(closure).data)


router = SimpleRouter()
router.register("places", PlaceViewSet)
router.register("corridors", CorridorViewSet)

urlpatterns = [
    path("layout/", LayoutView.as_view(), name="layout"),
    path("layout/proposal/", ProposalView.as_view(), name="layout-proposal"),
    path("layout/floor-plan/", FloorPlanView.as_view(), name="floor-plan"),
    path("route/", RouteView.as_view(), name="route"),
    *router.urls,
]
