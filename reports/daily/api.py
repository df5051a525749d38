"""Reports over REST."""

from datetime import date
from typing import Any

from django import forms as django_forms
from django.http import Http404, HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from pydantic import BaseModel
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from airports.api.base import AirportViewSet
from airports.web.access import DESK, OFFICE
from dispatch.models import Job
from dispatch.queries.results import JobEnding, TimeFlaw
from reports.daily import downloads, forms, schema  # noqa: F401  (importing registers it)
from reports.daily.figures import DailyReport
from reports.daily.history import ReportLine
from reports.daily.reading import report_for
from reports.daily.revision_status import with_revision_status
from reports.daily.terms import Cause, Fault
from reports.daily.trends import TrendPoint, TrendStep, trend
from reports.models import Report

DAY = OpenApiParameter("date", str, "path", description="A local date, or `today`.")


def parameters(query: type[forms.Query]) -> list[OpenApiParameter]:
    types = {django_forms.IntegerField: int, django_forms.DateField: date}
    return [
        OpenApiParameter(
            name,
            types.get(type(field), str),
            description=str(field.help_text),
            enum=[value for value, _label in getattr(field, "choices", ())] or None,
        )
        for name, field in query.base_fields.items()
    ]


class Trend(BaseModel):
    step: TrendStep
    points: list[TrendPoint]


class StoredReportSerializer(serializers.ModelSerializer):
    computed_at = serializers.DateTimeField(source="created_at")
    standard_met = serializers.SerializerMethodField()
    served = serializers.IntegerField(source="totals.waits.served")
    missed = serializers.IntegerField(source="totals.waits.missed")
    penalty = serializers.FloatField(source="totals.penalty")

    class Meta:
        model = Report
        fields = ["date", "revision", "computed_at", "standard_met", "served", "missed", "penalty"]

    def get_standard_met(self, report: Report) -> bool | None:
        return bool(report.totals["days_met"]) if report.totals["days_judged"] else None


class ReportedJobSerializer(serializers.Serializer):
    job = serializers.IntegerField(source="job.id")
    kind = serializers.ChoiceField(Job.Kind.choices, source="job.kind")
    flight = serializers.IntegerField(source="job.flight_id", allow_null=True)
    flight_number = serializers.CharField(source="job.flight_number", allow_null=True)
    prebooked = serializers.BooleanField(source="job.prebooked")
    ready_at = serializers.DateTimeField(source="job.ready_at")
    at_gate_at = serializers.DateTimeField(
        source="scored.at_gate_at",
        allow_null=True,
        help_text="When the escorts of an arrival or a connection were there. It ends the wait.",
    )
    picked_up_at = serializers.DateTimeField(source="job.picked_up_at", allow_null=True)
    delivered_at = serializers.DateTimeField(source="job.delivered_at", allow_null=True)
    due_at = serializers.DateTimeField(source="job.due_at", allow_null=True)
    wait_minutes = serializers.FloatField(allow_null=True)
    outcome = serializers.ChoiceField(JobEnding.choices, source="scored.outcome")
    counts_passenger = serializers.BooleanField(
        source="scored.counts_passenger",
        help_text="False for a later leg, which is in no total of served or missed.",
    )
    doubt = serializers.ChoiceField(TimeFlaw.choices, source="scored.time_flaw", allow_null=True)
    faults = serializers.ListField(child=serializers.ChoiceField(Fault.choices))
    cause = serializers.ChoiceField(Cause.choices, allow_null=True)
    codes = serializers.SerializerMethodField(help_text="Null for viewers.")

    def get_codes(self, line: ReportLine) -> list[str] | None:
        return line.job.codes if self.context["role"] in DESK else None


class ReportViewSet(mixins.ListModelMixin, AirportViewSet):
    """The stored daily reports, newest first, each at its latest revision."""

    read_roles = OFFICE
    queryset = Report.objects.current().only("date", "revision", "created_at", "totals")
    queryset = queryset.order_by("-date")
    serializer_class = StoredReportSerializer
    filter_backends = ()
    lookup_field = "date"
    lookup_value_regex = "[0-9]{4}-[0-9]{2}-[0-9]{2}|today"

    @extend_schema(parameters=[DAY, *parameters(forms.ReportQuery)], responses=DailyReport)
    def retrieve(self, request: Request, date: str) -> Response:
        """A date's report: the stored one, or else as history now stands."""
        return Response(self._report(date).model_dump(mode="json"))

    @extend_schema(
        parameters=[
            DAY,
            OpenApiParameter("suffix", str, "path", enum=list(downloads.TYPES)),
            *parameters(forms.ReportQuery),
        ],
        responses={
            (200, kind.split(";")[0]): OpenApiTypes.BINARY for kind in downloads.TYPES.values()
        },
    )
    @action(["GET"], detail=True, url_path="file/(?P<suffix>csv|xlsx)")
    def file(self, request: Request, date: str, suffix: str) -> HttpResponse:
        """The report as CSV or as a workbook."""
        return downloads.report_file(self.airport, self._report(date), suffix, self.role)

    @extend_schema(
        parameters=[DAY, *parameters(forms.JobQuery)], responses=ReportedJobSerializer(many=True)
    )
    @action(["GET"], detail=True, serializer_class=ReportedJobSerializer)
    def jobs(self, request: Request, date: str) -> Response:
        """The jobs behind a figure, as history now stands: the missed, then the longest waits."""
        wanted = forms.JobQuery.read(request.query_params)
        lines: Any = downloads.jobs_of(self.airport, self._day(date), wanted, self.role)
        page = self.paginate_queryset(lines)
        return self.get_paginated_response(self.get_serializer(page, many=True).data)

    @extend_schema(parameters=parameters(forms.TrendQuery), responses=Trend)
    @action(["GET"], detail=False, pagination_class=None)
    def trends(self, request: Request) -> Response:
        """The stored reports added up by day, week or month."""
        step, first, last = forms.TrendQuery.span(request.query_params, self.airport)
        points = trend(self.airport, step, first, last)
        return Response(Trend(step=step, points=points).model_dump(mode="json"))

    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        # Serve a file whatever the Accept header says. Errors are still JSON.
        return super().perform_content_negotiation(request, force or self.action == "file")

    def _report(self, text: str) -> DailyReport:
        asked = forms.ReportQuery.read(self.request.query_params)
        return with_revision_status(
            self.airport, report_for(self.role, self.airport, self._day(text), **asked)
        )

    def _day(self, text: str) -> date:
        try:
            return self.airport.today() if text == "today" else date.fromisoformat(text)
        except ValueError:
            raise Http404 from None


router = SimpleRouter()
router.register("reports", ReportViewSet, basename="report")
urlpatterns = router.urls
