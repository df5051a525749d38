"""REST routes for studies and for day files."""

from typing import Any

from django.core.exceptions import ValidationError
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import mixins, serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from airports.api.base import AirportView, AirportViewSet
from airports.web.access import ADMINS, DISPATCHERS, OFFICE
from reports.models import Study
from reports.staffing import forms, services
from reports.staffing.history import export_day


class StudySerializer(serializers.ModelSerializer):
    class Meta:
        model = Study
        fields = [
            *("id", "kind", "question", "state", "progress", "failure"),
            *("created_at", "finished_at", "shifts_added_at"),
        ]


class StudyDetailSerializer(StudySerializer):
    class Meta(StudySerializer.Meta):
        fields = [*StudySerializer.Meta.fields, "findings"]


class NewStudySerializer(serializers.Serializer):
    kind = serializers.ChoiceField(Study.Kind.choices)
    question = serializers.DictField(
        child=serializers.CharField(allow_null=True, allow_blank=True),
        help_text="For `roster`: date, level, passengers. For `curve`: passengers, layout, "
        "traffic, policy, days. For `what_if`: date, policy, shift_change, start and, at an "
        "airport with rides, vehicle and lounge.",
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        kind, asked = attrs["kind"], attrs["question"]
        form = forms.FORMS[kind](self.context["airport"], forms.DEFAULTS[kind] | asked)
        known = f"Not a part of this question, which has {', '.join(form.fields)}."
        unknown = {name: [known] for name in asked if name not in form.fields}
        if errors := unknown | {name: list(map(str, found)) for name, found in form.errors.items()}:
            raise serializers.ValidationError({"question": errors})
        return {"kind": kind, "question": form.cleaned_data}


class AddShiftsSerializer(serializers.Serializer):
    only_missing = serializers.BooleanField(
        default=True, help_text="Add only what the roster lacks, and not the whole proposal."
    )


class AddedShiftsSerializer(serializers.Serializer):
    shifts = serializers.ListField(child=serializers.IntegerField())


class StudyViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, AirportViewSet):
    """Staffing questions. Start one, and ask for it again until its state is `done`."""

    queryset = Study.objects.defer("search")
    read_roles = OFFICE
    write_roles = DISPATCHERS
    filterset_fields = ["kind", "state"]

    def get_serializer_class(self) -> type[serializers.Serializer]:
        return StudySerializer if self.action == "list" else StudyDetailSerializer

    @extend_schema(request=NewStudySerializer, responses={201: StudyDetailSerializer})
    def create(self, request: Request) -> Response:
        study = services.start_study(
            self.airport, by=self.user, **self.validated(NewStudySerializer)
        )
        return Response(self.get_serializer(study).data, status.HTTP_201_CREATED)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def cancel(self, request: Request, pk: str) -> Response:
        services.cancel_study(study := self.get_object())
        return Response(self.get_serializer(study).data)

    @extend_schema(request=AddShiftsSerializer, responses=AddedShiftsSerializer)
    @action(detail=True, methods=["post"], url_path="add-shifts", write_roles=ADMINS)
    def add_shifts(self, request: Request, pk: str) -> Response:
        """Put a proposal on the roster as open shifts."""
        added = services.add_open_shifts(self.get_object(), **self.validated(AddShiftsSerializer))
        return Response({"shifts": [shift.pk for shift in added]})


class DayView(AirportView):
    """A date's jobs and shifts as a day file, with no names."""

    read_roles = DISPATCHERS

    @extend_schema(
        parameters=[OpenApiParameter("date", OpenApiTypes.DATE, "path")],
        responses=OpenApiTypes.OBJECT,
    )
    def get(self, request: Request, date: str) -> Response:
        form = forms.DateForm(self.airport, {"date": date})
        if not form.is_valid():
            raise ValidationError(form.errors.as_data())
        return Response(export_day(self.airport, form.cleaned_data["date"]).as_json())


router = SimpleRouter()
router.register("studies", StudyViewSet)
urlpatterns = [path("days/<str:date>/", DayView.as_view(), name="day"), *router.urls]
