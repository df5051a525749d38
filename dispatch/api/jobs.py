"""Jobs, and a dispatcher's ways of overruling the plan."""

from collections.abc import Callable
from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from airports.api.base import AirportRecord, AirportViewSet
from airports.api.filters import validate_year
from airports.web.access import DESK, DISPATCHERS, OFFICE
from dispatch.api.filters import JobFilter
from dispatch.api.serializers import JobSerializer, VersionSerializer
from dispatch.live.preview import Action, preview
from dispatch.models import Escort, Job
from dispatch.services import directives, jobs


class PairSerializer(VersionSerializer):
    escort = AirportRecord(queryset=Escort.objects.all())


class PrioritySerializer(VersionSerializer):
    priority = serializers.ChoiceField(Job.Priority.choices)


class CorrectionSerializer(VersionSerializer):
    ready_at = serializers.DateTimeField(required=False, validators=[validate_year])
    picked_up_at = serializers.DateTimeField(required=False, validators=[validate_year])
    delivered_at = serializers.DateTimeField(required=False, validators=[validate_year])


class PreviewSerializer(serializers.Serializer):
    action = serializers.ChoiceField(Action.choices)
    escort = AirportRecord(queryset=Escort.objects.all(), required=False)
    priority = serializers.ChoiceField(Job.Priority.choices, default=Job.Priority.HIGH)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if attrs["action"] in (Action.PIN, Action.FORBID, Action.LIFT) and "escort" not in attrs:
            raise serializers.ValidationError({"escort": _("Say which escort.")})
        return attrs


class EffectSerializer(serializers.Serializer):
    job = serializers.IntegerField()
    ready_at = serializers.DateTimeField()
    before = serializers.DateTimeField(allow_null=True, help_text="Pickup without the action.")
    after = serializers.DateTimeField(allow_null=True, help_text="Pickup with it.")
    extra_seconds = serializers.IntegerField(allow_null=True)
    misses_flight = serializers.BooleanField()
    missed_before = serializers.BooleanField(help_text="They miss it without the action, too.")


class JobViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, AirportViewSet):
    """One leg of a passenger's journey, with its estimated pickup."""

    read_roles = {*DESK, *OFFICE}
    write_roles = DISPATCHERS
    queryset = JobSerializer.prefetched(Job.objects.all())
    serializer_class = JobSerializer
    filterset_class = JobFilter

    @extend_schema(request=PreviewSerializer, responses=EffectSerializer(many=True))
    @action(["POST"], detail=True, idempotent=False, pagination_class=None, filter_backends=[])
    def preview(self, request: Request, pk: str) -> Response:
        """See what an action would do to this and other passengers' waits. Nothing is changed."""
        effects = preview(self.airport, self.get_object(), **self.validated(PreviewSerializer))
        return Response(EffectSerializer(effects, many=True).data)

    @extend_schema(request=PairSerializer)
    @action(["POST"], detail=True)
    def pin(self, request: Request, pk: str) -> Response:
        """Make this an escort's next job. It works while the planner is down, too."""
        return self._apply(directives.pin, PairSerializer)

    @extend_schema(request=PairSerializer)
    @action(["POST"], detail=True)
    def forbid(self, request: Request, pk: str) -> Response:
        """Keep an escort off this job."""
        return self._apply(directives.forbid, PairSerializer)

    @extend_schema(request=PairSerializer)
    @action(["POST"], detail=True)
    def lift(self, request: Request, pk: str) -> Response:
        """Lift an escort's pin or ban."""
        return self._apply(directives.lift, PairSerializer)

    @extend_schema(request=VersionSerializer)
    @action(["POST"], detail=True)
    def unassign(self, request: Request, pk: str) -> Response:
        """Take the job from its escorts and have the planner find others."""
        return self._apply(directives.unassign, VersionSerializer)

    @extend_schema(request=PrioritySerializer)
    @action(["POST"], detail=True)
    def priority(self, request: Request, pk: str) -> Response:
        """Make this passenger's wait count for more."""
        return self._apply(directives.set_priority, PrioritySerializer)

    @extend_schema(request=CorrectionSerializer)
    @action(["POST"], detail=True)
    def correct(self, request: Request, pk: str) -> Response:
        """Put a closed job's times right. Reports show the job as edited."""
        return self._apply(jobs.correct_times, CorrectionSerializer)

    def _apply(
        self, service: Callable[..., None], serializer: type[serializers.Serializer]
    ) -> Response:
        service(self.airport, self.get_object(), by=self.user, **self.validated(serializer))
        return Response(self.get_serializer(self.get_object()).data)
