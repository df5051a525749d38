"""Escorts and their shifts."""

from typing import Any

from django.db.models import QuerySet
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from airports.api.base import AirportRecord, AirportViewSet
from airports.api.filters import IdFilter, TimeFilter, validate_year
from airports.models import Place, Role, User, Vehicle
from airports.setup.api import SkillListField
from airports.vehicles.api import ZoneListField
from airports.web.access import ADMINS, DISPATCHERS, OFFICE
from dispatch.models import Break, Escort, Shift
from dispatch.roster.services import people, roster
from dispatch.rules.shift_hours import BreakWindow


class MemberAccount(AirportRecord):
    """An account that has a role at the request's airport, by id."""

    def get_queryset(self) -> QuerySet:
        return User.objects.filter(memberships__airport=self.context["airport"])


class EscortSerializer(serializers.ModelSerializer):
    skills = SkillListField()
    user = MemberAccount(queryset=User.objects.all(), required=False, allow_null=True)

    class Meta:
        model = Escort
        fields = ["id", "name", "staff_number", "skills", "user", "active"]


class EscortViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, AirportViewSet):
    """The staff. Nobody is deleted: set `active` to false."""

    read_roles, write_roles = OFFICE, ADMINS
    queryset = Escort.objects.all()
    serializer_class = EscortSerializer
    filterset_fields = ["active", "staff_number"]

    def create(self, request: Request) -> Response:
        """Add an escort. One with no account is dispatched by radio."""
        escort = people.add_escort(self.airport, **self.validated(EscortSerializer))
        return Response(self.get_serializer(escort).data, status.HTTP_201_CREATED)

    def partial_update(self, request: Request, pk: str) -> Response:
        """Change an escort. Deactivating ends their duty and makes their coming shifts open."""
        changes = self.validated(EscortSerializer, partial=True)
        escort = people.change_escort(self.get_object(), by=self.user, **changes)
        return Response(self.get_serializer(escort).data)


class BreakSerializer(serializers.ModelSerializer):
    earliest = serializers.DateTimeField(validators=[validate_year])
    latest = serializers.DateTimeField(validators=[validate_year])
    seconds = serializers.IntegerField(min_value=1, max_value=86_400)

    class Meta:
        model = Break
        fields = ["earliest", "latest", "seconds", "started_at", "ends_at"]
        read_only_fields = ["started_at", "ends_at"]

    def validate(self, attrs: dict[str, Any]) -> BreakWindow:
        # A partial update of the shift would let a break through with parts missing.
        if missing := [name for name in BreakWindow._fields if name not in attrs]:
            raise serializers.ValidationError(
                dict.fromkeys(missing, self.error_messages["required"])
            )
        return BreakWindow(**attrs)


class ShiftSerializer(serializers.ModelSerializer):
    escort = AirportRecord(queryset=Escort.objects.all(), required=False, allow_null=True)
    starts_at = serializers.DateTimeField(validators=[validate_year])
    ends_at = serializers.DateTimeField(validators=[validate_year])
    place = AirportRecord(
        queryset=Place.objects.filter(retired=False), required=False, allow_null=True
    )
    vehicle = AirportRecord(queryset=Vehicle.objects.all(), required=False, allow_null=True)
    zones = ZoneListField()
    wanted_skills = SkillListField()
    breaks = BreakSerializer(many=True, required=False, max_length=20)  # type: ignore[call-arg]

    class Meta:
        model = Shift
        fields = [
            "id",
            "escort",
            "starts_at",
            "ends_at",
            "place",
            "vehicle",
            "zones",
            "bound_to_zones",
            "wanted_skills",
            "breaks",
            "absent",
            "covers",
        ]
        read_only_fields = ["absent", "covers"]


class AbsenceSerializer(serializers.Serializer):
    cover = serializers.BooleanField(default=True, help_text="Add an open shift in its place.")


class ShiftFilter(filters.FilterSet):
    escort = IdFilter()
    vehicle = IdFilter()
    open = filters.BooleanFilter("escort", "isnull")
    ends_after = TimeFilter("ends_at", "gt")
    starts_before = TimeFilter("starts_at", "lt")


class ShiftViewSet(
    mixins.ListModelMixin, mixins.RetrieveModelMixin, mixins.DestroyModelMixin, AirportViewSet
):
    """The roster. An escort sees their own shifts. One that has been started cannot be deleted."""

    read_roles, write_roles = (*OFFICE, Role.ESCORT), DISPATCHERS
    queryset = Shift.objects.prefetch_related("breaks")
    serializer_class = ShiftSerializer
    filterset_class = ShiftFilter

    def get_queryset(self) -> QuerySet:
        shifts = super().get_queryset()
        own = getattr(self, "role", None) == Role.ESCORT
        return shifts.filter(escort__user=self.user) if own else shifts

    def create(self, request: Request) -> Response:
        """Add a shift, which is open if it has no escort."""
        shift = roster.add_shift(self.airport, **self.validated(ShiftSerializer))
        return Response(self.get_serializer(shift).data, status.HTTP_201_CREATED)

    def partial_update(self, request: Request, pk: str) -> Response:
        """Change a shift. Given `breaks` replace those not yet taken."""
        changes = self.validated(ShiftSerializer, partial=True)
        return Response(self.get_serializer(roster.change_shift(self.get_object(), **changes)).data)

    def perform_destroy(self, instance: Shift) -> None:
        roster.remove_shift(instance)

    @extend_schema(request=AbsenceSerializer)
    @action(["post"], detail=True, url_path="report-absent")
    def report_absent(self, request: Request, pk: str) -> Response:
        """A sick call: the escort leaves duty, and their job goes to someone else."""
        shift = self.get_object()
        roster.report_absent(shift, by=self.user, **self.validated(AbsenceSerializer))
        return Response(self.get_serializer(shift).data)

    @extend_schema(request=None)
    @action(["post"], detail=True, url_path="withdraw-absence")
    def withdraw_absence(self, request: Request, pk: str) -> Response:
        """Put the escort back on the shift, and remove its cover unless that has been started."""
        shift = self.get_object()
        roster.withdraw_absence(shift)
        return Response(self.get_serializer(shift).data)


router = SimpleRouter()
router.register("escorts", EscortViewSet)
router.register("shifts", ShiftViewSet)
urlpatterns = router.urls
