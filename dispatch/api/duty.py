"""An escort's shift: `me/` for the escort, and `duty/{escort}/` for a dispatcher on the radio."""

from collections.abc import Collection
from typing import Any

from django.core.signing import BadSignature
from django.db.models import QuerySet
from django.http import Http404
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema, inline_serializer
from rest_framework import exceptions, serializers, views
from rest_framework.request import Request
from rest_framework.response import Response

from airports.api.base import AirportRecord, AirportView, AirportViewSet
from airports.models import Place, Role, Vehicle
from airports.models.vehicle import MOST_SEATS
from airports.shortcuts.prepared import Prepared
from airports.web.access import DISPATCHERS
from dispatch.api.card_serializers import DutySerializer
from dispatch.api.cards import duty_of
from dispatch.api.serializers import TapSerializer
from dispatch.live import stamps
from dispatch.models import Escort
from dispatch.services import assignments, duty, uptime, vehicles
from dispatch.services.step_order import Step
from dispatch.services.stop_steps import AT_A_STOP, take_stop_step

# Shared, because building its nested fields takes longer than filling them.
_DUTY = DutySerializer()


class PlacedTapSerializer(TapSerializer):
    place = AirportRecord(
        queryset=Place.objects.filter(retired=False), default=None, allow_null=True
    )


class TakeVehicleSerializer(PlacedTapSerializer):
    vehicle = AirportRecord(queryset=Vehicle.objects.all())


class LeaveVehicleSerializer(TakeVehicleSerializer):
    broken_down = serializers.BooleanField(default=False, help_text="It goes out of service.")


def _assignment_ids(**options: Any) -> serializers.ListField:
    one = serializers.IntegerField(min_value=1, max_value=2**63 - 1)
    return serializers.ListField(child=one, max_length=MOST_SEATS, **options)


class StopStepSerializer(TapSerializer):
    step = serializers.ChoiceField([(step.value, step.label) for step in AT_A_STOP])
    place = AirportRecord(queryset=Place.objects.all(), help_text="The stop's place, as shown.")
    assignments = _assignment_ids(min_length=1, help_text="Those shown as getting on, or off.")
    absent = _assignment_ids(required=False, help_text="At a pickup: those who are not there.")


class DutyViewSet(AirportViewSet):
    read_roles: Collection[Role] = DISPATCHERS
    write_roles: Collection[Role] = DISPATCHERS
    queryset = Escort.objects.all()
    serializer_class = DutySerializer

    def retrieve(self, request: Request, **url: Any) -> Response:
        """The shift, the current and next job with their routes, and where to stand by."""
        return self._show(self.get_object())

    @extend_schema(request=PlacedTapSerializer)
    def start_shift(self, request: Request, **url: Any) -> Response:
        """Start the shift on the roster, up to an hour early."""
        escort, tap = self.get_object(), self.validated(PlacedTapSerializer)
        duty.sign_in(self.airport, escort, by=self.user, phone=self._is_user(escort), **tap)
        return self._show(escort)

    @extend_schema(request=TapSerializer)
    def end_shift(self, request: Request, **url: Any) -> Response:
        """End the shift. Its jobs go to others, even those under way."""
        escort, tap = self.get_object(), self.validated(TapSerializer)
        if presence := assignments.on_duty(escort):
            duty.sign_out(presence.shift, by=self.user, **tap)
        return self._show(escort)

    @extend_schema(request=PlacedTapSerializer)
    def hand_over(self, request: Request, **url: Any) -> Response:
        """The escort cannot go on. Another is sent to `place`, and they get no job until `here`."""
        escort, tap = self.get_object(), self.validated(PlacedTapSerializer)
        duty.hand_over(self.airport, escort, by=self.user, **tap)
        return self._show(escort)

    @extend_schema(request=TapSerializer)
    def start_break(self, request: Request, **url: Any) -> Response:
        """Start the next break. It ends by itself."""
        escort = self.get_object()
        duty.start_break(self.airport, escort, by=self.user, **self.validated(TapSerializer))
        return self._show(escort)

    @extend_schema(request=TapSerializer)
    def end_break(self, request: Request, **url: Any) -> Response:
        """Come back from a break early."""
        escort = self.get_object()
        duty.end_break(self.airport, escort, by=self.user, **self.validated(TapSerializer))
        return self._show(escort)

    @extend_schema(request=PlacedTapSerializer)
    def here(self, request: Request, **url: Any) -> Response:
        """“I am here”: correct the position, and be offered jobs again after not answering."""
        escort, tap = self.get_object(), self.validated(PlacedTapSerializer)
        duty.report_position(self.airport, escort, by=self.user, **tap)
        return self._show(escort)

    @extend_schema(request=TapSerializer)
    def help(self, request: Request, **url: Any) -> Response:
        """Call the dispatcher for help."""
        escort = self.get_object()
        duty.call_for_help(self.airport, escort, by=self.user, **self.validated(TapSerializer))
        return self._show(escort)

    @extend_schema(request=StopStepSerializer)
    def stop(self, request: Request, **url: Any) -> Response:
        """Take a step for everyone who gets on, or off, at a stop. A repeat counts once.

        If a step is refused the others still count, and the 409 lists it in `current.refused`.
        """
        escort, tap = self.get_object(), self.validated(StopStepSerializer)
        take_stop_step(self.airport, escort, Step(tap.pop("step")), by=self.user, **tap)
        return self._show(escort)

    @extend_schema(request=TakeVehicleSerializer)
    def take_vehicle(self, request: Request, **url: Any) -> Response:
        """Go on in this vehicle. The trip in hand goes to others, with those aboard at `place`."""
        escort, tap = self.get_object(), self.validated(TakeVehicleSerializer)
        vehicles.take_vehicle(self.airport, escort, by=self.user, **tap)
        return self._show(escort)

    @extend_schema(request=LeaveVehicleSerializer)
    def leave_vehicle(self, request: Request, **url: Any) -> Response:
        """Go on on foot. The trip in hand goes to others, with those aboard waiting at `place`."""
        escort, tap = self.get_object(), self.validated(LeaveVehicleSerializer)
        vehicles.leave_vehicle(self.airport, escort, by=self.user, **tap)
        return self._show(escort)

    def _is_user(self, escort: Escort) -> bool:
        return escort.user_id == self.user.pk

    def _show(self, escort: Escort) -> Response:
        presence = assignments.on_duty(escort)
        if presence and self._is_user(escort):
            duty.heard_from(self.airport, presence)
        return Response(_DUTY.to_representation(duty_of(self.airport, escort, presence)))


class MeViewSet(DutyViewSet):
    read_roles = write_roles = (Role.ESCORT,)

    def get_object(self) -> Escort:
        return escort_of(self)


def escort_of(view: AirportView) -> Escort:
    """Return the escort who is making the request."""
    if escort := _escort.first(view.airport.pk, view.user.pk):
        return escort
    raise exceptions.NotFound(_("This account is not linked to an escort. Ask your admin."))


@Prepared
def _escort(airport_id: int, user_id: int) -> QuerySet[Escort]:
    return Escort.objects.filter(airport=airport_id, user=user_id).order_by()


class PulseView(views.APIView):
    authentication_classes = ()
    permission_classes = ()
    throttle_classes = ()

    @extend_schema(responses=inline_serializer("Pulse", {"stamp": serializers.IntegerField()}))
    def get(self, request: Request, key: str) -> Response:
        """Poll this, at the path that `me/` gives, and fetch `me/` again when the stamp changes."""
        try:
            stamp = stamps.stamp_for(key)
        except BadSignature:
            raise Http404 from None
        uptime.note_call()
        return Response({"stamp": stamp})
