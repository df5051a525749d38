from typing import cast

from rest_framework import serializers
from rest_framework.routers import SimpleRouter

from airports.api.base import AirportModelViewSet, AirportRecord
from airports.models import Vehicle, VehicleKind
from airports.rules.layout_limits import MAX_ZONE_LENGTH
from airports.vehicles import services
from airports.web.access import ADMINS, OFFICE

MOST_ZONES = 50


class ZoneListField(serializers.ListField):
    child = serializers.CharField(max_length=MAX_ZONE_LENGTH)

    def __init__(self) -> None:
        about = "Names of the layout's zones. None means anywhere."
        super().__init__(required=False, max_length=MOST_ZONES, help_text=about)


class VehicleKindSerializer(serializers.ModelSerializer):
    class Meta:
        model = VehicleKind
        fields = ["id", "name", "passengers", "chairs", "skill"]


class VehicleKindViewSet(AirportModelViewSet):
    """The ways to travel other than on foot. A corridor's `drive` has a time for each by name."""

    read_roles, write_roles = OFFICE, ADMINS
    queryset = VehicleKind.objects.all()
    serializer_class = VehicleKindSerializer
    http_method_names = ["get", "post", "patch", "delete", "head", "options"]

    def perform_create(self, serializer: serializers.BaseSerializer) -> None:
        serializer.instance = VehicleKind(airport=self.airport)
        self.perform_update(serializer)

    def perform_update(self, serializer: serializers.BaseSerializer) -> None:
        kind = cast(VehicleKind, serializer.instance)
        services.save_kind(kind, by=self.user, **serializer.validated_data)

    def perform_destroy(self, instance: VehicleKind) -> None:
        services.remove_kind(instance)


class VehicleSerializer(serializers.ModelSerializer):
    kind = AirportRecord(queryset=VehicleKind.objects.all())
    zones = ZoneListField()

    class Meta:
        model = Vehicle
        fields = ["id", "name", "kind", "in_service", "zones", "bound_to_zones"]


class VehicleViewSet(AirportModelViewSet):
    """The vehicles that shifts can have. One that is on the roster cannot be deleted."""

    read_roles, write_roles = OFFICE, ADMINS
    queryset = Vehicle.objects.all()
    serializer_class = VehicleSerializer
    filterset_fields = ["in_service"]
    http_method_names = ["get", "post", "patch", "delete", "head", "options"]

    def perform_create(self, serializer: serializers.BaseSerializer) -> None:
        serializer.instance = Vehicle(airport=self.airport)
        self.perform_update(serializer)

    def perform_update(self, serializer: serializers.BaseSerializer) -> None:
        vehicle = cast(Vehicle, serializer.instance)
        services.save_vehicle(vehicle, by=self.user, **serializer.validated_data)

    def perform_destroy(self, instance: Vehicle) -> None:
        services.remove_vehicle(instance)


router = SimpleRouter()
router.register("vehicle-kinds", VehicleKindViewSet, basename="vehicle-kind")
router.register("vehicles", VehicleViewSet)
urlpatterns = router.urls
