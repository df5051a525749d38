"""For dispatchers: the plan as a whole, who is on duty, alerts, and the event log."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from airports import clock
from airports.api.base import AirportView, AirportViewSet
from airports.queries.terminal import terminal_of
from airports.queries.transport import transport_of
from airports.web.access import DISPATCHERS, OFFICE
from dispatch.api.filters import AlertFilter, EventFilter
from dispatch.live.outlook import read_outlook
from dispatch.models import Alert, Event, FlowState, Job, Presence
from dispatch.planner.plan import Task, TimelineStep
from dispatch.services import modes, positions
from dispatch.services.alerts import clear_alerts


class UnixTimeField(serializers.DateTimeField):
    def to_representation(self, value: Any) -> str:
        return super().to_representation(clock.from_seconds(value))


class ShortageSerializer(serializers.Serializer):
    starts_at = UnixTimeField(source="start")
    ends_at = UnixTimeField(source="end")
    jobs = serializers.ListField(child=serializers.IntegerField(), help_text="Those that compete.")
    escorts_needed = serializers.IntegerField(help_text="How many more would settle it.")


class TimelineStepSerializer(serializers.Serializer):
    task = serializers.ChoiceField([task.value for task in Task])
    job = serializers.IntegerField(allow_null=True)
    leave_at = UnixTimeField()
    starts_at = UnixTimeField(source="start")
    ends_at = UnixTimeField(source="end")


class TimelineSerializer(serializers.Serializer):
    shift = serializers.IntegerField()
    steps = TimelineStepSerializer(many=True)


class PlanSerializer(serializers.Serializer):
    updated_at = serializers.DateTimeField(allow_null=True)
    stale = serializers.BooleanField()
    all_on_time = serializers.BooleanField(help_text="Whether every known job can be met on time.")
    shortages = ShortageSerializer(many=True)
    timelines = TimelineSerializer(many=True)


class PlanView(AirportView):
    read_roles = OFFICE
    serializer_class = PlanSerializer

    def get(self, request: Request) -> Response:
        """Each shift's coming steps, and where jobs compete for too few escorts."""
        states = FlowState.objects.only("updated_at").filter(airport=self.airport)
        state, outlook = states.first() or FlowState(), read_outlook(self.airport)
        # Those whom nobody can take compete for no escort, so they are in no shortage.
        stranded = self.airport.jobs.open().filter(
            state=Job.State.WAITING, estimated_pickup_at=None, cause__isnull=False
        )
        has_stranded = transport_of(self.airport) is not None and stranded.exists()
        plan = {
            "updated_at": state.updated_at,
            "stale": state.stale or outlook.damaged,
            "all_on_time": not (outlook.shortages or outlook.damaged or has_stranded),
            "shortages": outlook.shortages,
            "timelines": [
                {"shift": shift, "steps": [TimelineStep(*step) for step in steps]}
                for shift, steps in outlook.timelines.items()
            ],
        }
        return Response(self.get_serializer(plan).data)


class PresenceSerializer(serializers.ModelSerializer):
    name = serializers.CharField(source="escort.name")
    place = serializers.SerializerMethodField(help_text="As estimated from the last tap.")

    class Meta:
        model = Presence
        fields = [
            *("escort", "name", "shift", "signed_in_at", "last_seen_at", "away", "break_until"),
            *("place", "heading", "next_task", "next_job", "next_at", "vehicle"),
        ]

    def get_place(self, presence: Presence) -> int:
        airport, vehicle = self.context["airport"], presence.vehicle
        ways = modes.mode_named(airport, vehicle.kind.name).ways if vehicle else None
        return positions.locate(presence, terminal_of(airport), clock.now(), ways)[0]


class OnDutyViewSet(mixins.ListModelMixin, AirportViewSet):
    """The escorts on duty."""

    read_roles = OFFICE
    queryset = (
        Presence.objects.filter(signed_out_at=None)
        .select_related("escort", "vehicle__kind")
        .order_by("pk")
    )
    serializer_class = PresenceSerializer


class AlertSerializer(serializers.ModelSerializer):
    message = serializers.CharField(source="get_kind_display")

    class Meta:
        model = Alert
        fields = ["id", "kind", "message", "job", "escort", "raised_at", "cleared_at"]


class AlertViewSet(mixins.ListModelMixin, AirportViewSet):
    """Alerts for the dispatcher, newest first."""

    read_roles = OFFICE
    write_roles = DISPATCHERS
    queryset = Alert.objects.order_by("-id")
    serializer_class = AlertSerializer
    filterset_class = AlertFilter

    @extend_schema(request=None)
    @action(["POST"], detail=True)
    def clear(self, request: Request, pk: str) -> Response:
        """Mark an alert as dealt with."""
        clear_alerts(self.airport, pk=self.get_object().pk, by=self.user)
        return Response(self.get_serializer(self.get_object()).data)


class EventSerializer(serializers.ModelSerializer):
    actor = serializers.CharField(source="actor.username", default=None, allow_null=True)

    class Meta:
        model = Event
        fields = ["id", "kind", "at", "recorded_at", "actor", "job", "escort", "data"]


class EventViewSet(mixins.ListModelMixin, AirportViewSet):
    """Who did what and when, oldest first. The planner's own acts have no actor."""

    read_roles = OFFICE
    queryset = Event.objects.select_related("actor")
    serializer_class = EventSerializer
    filterset_class = EventFilter
