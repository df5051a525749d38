"""Assignments, and the steps that an escort, or a dispatcher for them, takes on one."""

from django.db.models import QuerySet
from django.http import Http404
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from airports.api.base import AirportViewSet
from airports.models import Role
from airports.shortcuts.prepared import Prepared
from airports.web.access import DISPATCHERS, OFFICE
from dispatch.api.filters import AssignmentFilter
from dispatch.api.serializers import AssignmentSerializer, TapSerializer
from dispatch.models import Assignment
from dispatch.services.steps import DeclineReason, Step, take_step
from dispatch.services.undo import UNDOABLE, undo_step

# Shared, because building its fields takes longer than filling them.
_ASSIGNMENT = AssignmentSerializer()


@Prepared
def _assignment(airport_id: int, pk: int) -> QuerySet[Assignment]:
    return Assignment.objects.filter(airport=airport_id, pk=pk).select_related("escort")


def _shown_place(help_text: str) -> serializers.IntegerField:
    return serializers.IntegerField(required=False, min_value=1, help_text=help_text)


class StepSerializer(TapSerializer):
    reason = serializers.ChoiceField(DeclineReason.choices, required=False, help_text="To decline.")
    origin = _shown_place("The meeting place as the escort was shown it.")
    destination = _shown_place("The end of the leg as the escort was shown it.")


class UndoSerializer(TapSerializer):
    step = serializers.ChoiceField([(step.value, step.label) for step in UNDOABLE])


class AssignmentViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, AirportViewSet):
    """One escort's part in one job. Escorts see only their own."""

    read_roles = (*OFFICE, Role.ESCORT)
    write_roles = (*DISPATCHERS, Role.ESCORT)
    queryset = Assignment.objects.select_related("escort").order_by("-id")
    serializer_class = AssignmentSerializer
    filterset_class = AssignmentFilter

    def get_queryset(self) -> QuerySet:
        assignments = super().get_queryset()
        if getattr(self, "role", None) == Role.ESCORT:
            return assignments.filter(escort__user=self.user)
        return assignments

    @extend_schema(
        operation_id="assignments_take_step",
        request=StepSerializer,
        parameters=[OpenApiParameter("step", str, "path", enum=Step.values)],
    )
    @action(["POST"], detail=True, url_path=f"(?P<step>{'|'.join(Step.values)})")
    def step(self, request: Request, pk: str, step: str) -> Response:
        """Take a step: accept, arrived, picked-up, delivered and, where escorts stay, boarded.

        A step that gives `at` counts even if the job has changed or was taken back since.
        One that cannot count gets a 409 whose `current` gives the state and the steps now open.
        """
        assignment, tap = self._own_assignment(int(pk)), self.validated(StepSerializer)
        assignment = take_step(self.airport, assignment, Step(step), by=self.user, **tap)
        return Response(_ASSIGNMENT.to_representation(assignment))

    @extend_schema(request=UndoSerializer)
    @action(["POST"], detail=True)
    def undo(self, request: Request, pk: str) -> Response:
        """Take back the last step, within 30 minutes of it."""
        assignment, tap = self._own_assignment(int(pk)), self.validated(UndoSerializer)
        step = Step(tap.pop("step"))
        assignment = undo_step(self.airport, assignment, step, by=self.user, **tap)
        return Response(_ASSIGNMENT.to_representation(assignment))

    def _own_assignment(self, pk: int) -> Assignment:
        assignment = _assignment.first(self.airport.pk, pk)
        if assignment and (self.role != Role.ESCORT or assignment.escort.user_id == self.user.pk):
            return assignment
        raise Http404
