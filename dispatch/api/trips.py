"""Trips, for the office to read."""

from typing import Any

from django.db.models import Prefetch
from drf_spectacular.utils import extend_schema_field
from rest_framework import mixins, serializers

from airports import clock
from airports.api.base import AirportViewSet
from airports.queries.terminal import terminal_of
from airports.web.access import OFFICE
from dispatch.api.filters import TripFilter
from dispatch.api.serializers import TripStopSerializer, VehicleRefSerializer
from dispatch.models import Assignment, Trip
from dispatch.queries.trips import shown_stops
from dispatch.services import modes


class LegSerializer(serializers.ModelSerializer):
    assignment = serializers.IntegerField(source="id")
    origin = serializers.SerializerMethodField()
    destination = serializers.SerializerMethodField()

    class Meta:
        model = Assignment
        fields = [
            *("assignment", "job", "state", "origin", "destination", "people", "chairs"),
            *("picked_up_at", "ended_at"),
        ]

    def get_origin(self, leg: Assignment) -> int:
        return leg.origin_id or leg.job.origin_id

    def get_destination(self, leg: Assignment) -> int:
        return leg.destination_id or leg.job.leg_end_id


class TripSerializer(serializers.ModelSerializer):
    escort_name = serializers.CharField(source="escort.name")
    vehicle = VehicleRefSerializer(allow_null=True, help_text="Null on foot.")
    legs = LegSerializer(many=True, source="assignments", help_text="With those taken off it.")
    stops = serializers.SerializerMethodField(help_text="Those still to make, in order.")

    class Meta:
        model = Trip
        fields = [
            *("id", "escort", "escort_name", "shift", "vehicle", "most_people", "most_chairs"),
            *("people", "chairs", "started_at", "ended_at", "legs", "stops"),
        ]

    @extend_schema_field(TripStopSerializer(many=True))
    def get_stops(self, trip: Trip) -> Any:
        airport = self.context["airport"]
        mode = modes.mode_named(airport, trip.vehicle.kind.name if trip.vehicle else None)
        held = [each for each in trip.assignments.all() if each.ended_at is None]
        stops = shown_stops(trip, held, mode, terminal_of(airport), clock.now())
        return TripStopSerializer(stops, many=True).data


class TripViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, AirportViewSet):
    """What one escort does between being empty and being empty again, newest first."""

    read_roles = OFFICE
    queryset = (
        Trip.objects.select_related("escort", "vehicle__kind")
        .prefetch_related(Prefetch("assignments", Assignment.objects.select_related("job")))
        .order_by("-id")
    )
    serializer_class = TripSerializer
    filterset_class = TripFilter
