import datetime

from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from airports.api.base import AirportModelViewSet
from airports.api.filters import TimeFilter
from airports.files.times import YEARS
from airports.flights.flight_numbers import flight_number
from airports.models import Flight, Role
from airports.models.flight import FlightQuerySet
from airports.queries.gates import gate_problem, without_gate
from airports.web.access import DESK, DISPATCHERS
from dispatch.intake.api.flight_serializers import (
    FlightFeedSerializer,
    FlightSerializer,
    TallySerializer,
)
from dispatch.intake.services import flights


class FlightFilter(filters.FilterSet):
    number = filters.CharFilter(method="by_number", help_text="Its own or a codeshare's.")
    date = filters.DateFilter(method="by_date", help_text="The local day it is scheduled for.")
    scheduled_after = TimeFilter("scheduled_at", "gte")
    scheduled_before = TimeFilter("scheduled_at", "lt")
    gate_problem = filters.BooleanFilter(method="by_gate_problem")

    class Meta:
        model = Flight
        fields = ["direction", "status"]

    def by_number(self, found: FlightQuerySet, name: str, value: str) -> FlightQuerySet:
        try:
            return found.filter(numbers__number=flight_number(value))
        except ValueError:
            return found.none()

    def by_date(self, found: FlightQuerySet, name: str, value: datetime.date) -> FlightQuerySet:
        airport = self.request.parser_context["view"].airport
        return found.on_day(airport, value) if value.year in YEARS else found.none()

    def by_gate_problem(self, found: FlightQuerySet, name: str, value: bool) -> FlightQuerySet:
        lacking = without_gate(found, self.request.parser_context["view"].airport)
        return lacking if value else found.exclude(pk__in=lacking)


class FlightViewSet(AirportModelViewSet):
    """Arrivals and departures. A change moves every job that depends on the flight."""

    queryset = Flight.objects.prefetch_related("numbers")
    serializer_class = FlightSerializer
    filterset_class = FlightFilter
    http_method_names = ["get", "post", "patch", "delete", "head", "options"]
    read_roles = (*DESK, Role.VIEWER)
    write_roles = DISPATCHERS

    def perform_create(self, serializer: serializers.BaseSerializer) -> None:
        serializer.instance = flights.create(self.airport, self.user, **serializer.validated_data)

    def perform_update(self, serializer: serializers.BaseSerializer) -> None:
        assert serializer.instance is not None
        flights.change(serializer.instance, self.user, **serializer.validated_data)

    def perform_destroy(self, instance: Flight) -> None:
        flights.delete(instance, self.user)

    @extend_schema(request=FlightFeedSerializer, responses=TallySerializer)
    @action(detail=False, methods=["post"], open_to_feeds=True)
    def bulk(self, request: Request) -> Response:
        """Create or update many flights, all or none. A feed token may use this route only."""
        result = flights.upsert(
            self.airport, self.validated(FlightFeedSerializer)["flights"], self.user
        )
        named = (flight for found in vars(result).values() for flight in found)
        unknown = {
            each.gate_text for each in named if gate_problem(each, self.airport) == "unknown"
        }
        counts = {name: len(found) for name, found in vars(result).items()}
        return Response(counts | {"unknown_gates": sorted(unknown)})
