"""Airports, their settings and their service codes."""

from typing import cast

from django.db.models import QuerySet
from django.urls import path
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import generics, serializers, status
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from airports.api.base import AirportModelViewSet, AirportView
from airports.core.skills import LONGEST_SKILL, MOST_SKILLS
from airports.models import Airport, ApiToken, Role, ServiceCode, User
from airports.setup import services
from airports.transactions.install_lock import install_lock
from airports.web.access import ADMINS


class SkillListField(serializers.ListField):
    child = serializers.CharField(max_length=LONGEST_SKILL)

    def __init__(self) -> None:
        super().__init__(required=False, max_length=MOST_SKILLS)


@extend_schema_field(
    {
        "type": "object",
        "description": "For each class of passenger, its targets as [percent, minutes].",
        "additionalProperties": {
            "type": "array",
            "items": {"type": "array", "items": {"type": "number"}, "minItems": 2, "maxItems": 2},
        },
    }
)
class TargetsField(serializers.JSONField):
    pass


class AirportSerializer(serializers.ModelSerializer):
    contract_targets = TargetsField(required=False)
    targets = TargetsField(read_only=True)

    class Meta:
        model = Airport
        exclude = ["id"]
        read_only_fields = ["code"]


class NewAirportSerializer(AirportSerializer):
    code = serializers.CharField(max_length=16)
    name = serializers.CharField(max_length=100, required=False)
    timezone = serializers.CharField(max_length=64)


class AirportListView(generics.ListAPIView):
    serializer_class = AirportSerializer
    queryset = Airport.objects.none()

    def get_queryset(self) -> QuerySet:
        found = Airport.objects.open_to(cast(User, self.request.user))
        token = self.request.auth
        return found.filter(pk=token.airport_id) if isinstance(token, ApiToken) else found

    @extend_schema(request=NewAirportSerializer, responses={201: AirportSerializer})
    def post(self, request: Request) -> Response:
        """Add an airport. Only a signed-in superuser may: a token is bound to one airport."""
        if request.auth or not request.user.is_superuser:
            self.permission_denied(request, _("Only a signed-in superuser can add an airport."))
        checked = NewAirportSerializer(data=request.data)
        checked.is_valid(raise_exception=True)
        with install_lock():
            airport = services.create_airport(**checked.validated_data)
        return Response(AirportSerializer(airport).data, status.HTTP_201_CREATED)


class AirportDetailView(AirportView):
    read_roles, write_roles = tuple(Role), ADMINS
    serializer_class = AirportSerializer

    @extend_schema(operation_id="airports_retrieve")
    def get(self, request: Request) -> Response:
        """The airport's settings, and the targets in force."""
        return Response(AirportSerializer(self.airport).data)

    def patch(self, request: Request) -> Response:
        """Change settings. Open jobs and the plan are updated at once."""
        settings = self.validated(AirportSerializer, partial=True)
        services.change_airport(self.airport, by=self.user, **settings)
        return self.get(request)


class ServiceCodeSerializer(serializers.ModelSerializer):
    skills = SkillListField()

    class Meta:
        model = ServiceCode
        exclude = ["airport"]


class ServiceCodeViewSet(AirportModelViewSet):
    """What each service code, such as WCHR, asks of this airport."""

    read_roles, write_roles = tuple(Role), ADMINS
    queryset = ServiceCode.objects.all()
    serializer_class = ServiceCodeSerializer
    http_method_names = ["get", "post", "patch", "delete", "head", "options"]

    def perform_create(self, serializer: serializers.BaseSerializer) -> None:
        serializer.instance = ServiceCode(airport=self.airport)
        self.perform_update(serializer)

    def perform_update(self, serializer: serializers.BaseSerializer) -> None:
        entry = cast(ServiceCode, serializer.instance)
        services.save_service_code(entry, by=self.user, **serializer.validated_data)

    def perform_destroy(self, instance: ServiceCode) -> None:
        services.remove_service_code(instance, by=self.user)


router = SimpleRouter()
router.register("service-codes", ServiceCodeViewSet, basename="service-code")
urlpatterns = [path("", AirportDetailView.as_view(), name="airport"), *router.urls]
