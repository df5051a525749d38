"""How the day's records are shown. Each role gets only what it needs of a passenger."""

from typing import Any

from django.db.models import Prefetch, QuerySet
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from airports.models import Flight, Place, Vehicle
from airports.web.access import DESK
from dispatch.models import Assignment, Directive, Job, Passenger, Presence
from dispatch.queries.explanations import cause_of, reason_for, why_this_way


class PlaceRefSerializer(serializers.ModelSerializer):
    class Meta:
        model = Place
        fields = ["id", "code", "label", "kind"]


class FlightRefSerializer(serializers.ModelSerializer):
    best_time = serializers.DateTimeField(read_only=True)

    class Meta:
        model = Flight
        fields = ["id", "number", "direction", "status", "best_time"]


class VehicleRefSerializer(serializers.ModelSerializer):
    kind = serializers.CharField(source="kind.name")
    passengers = serializers.IntegerField(source="kind.passengers")
    chairs = serializers.IntegerField(source="kind.chairs")

    class Meta:
        model = Vehicle
        fields = ["id", "name", "kind", "passengers", "chairs"]


class TripStopSerializer(serializers.Serializer):
    place = PlaceRefSerializer()
    at = serializers.DateTimeField(allow_null=True, help_text="Null: no way is open.")
    getting_off = serializers.ListField(child=serializers.IntegerField(), help_text="Assignments.")
    getting_on = serializers.ListField(child=serializers.IntegerField())


class PersonSerializer(serializers.ModelSerializer):
    codes = serializers.ListField(child=serializers.CharField())

    class Meta:
        model = Passenger
        fields = ["id", "name", "codes", "seat", "notes"]


# Shared, because building its fields takes longer than filling them.
_PERSON = PersonSerializer()


class AssignmentSerializer(serializers.ModelSerializer):
    escort_name = serializers.CharField(source="escort.name")
    reason = serializers.SerializerMethodField()

    class Meta:
        model = Assignment
        fields = [
            *("id", "job", "escort", "escort_name", "shift", "state", "reason"),
            *("offered_at", "leave_at", "accepted_at", "arrived_at", "ended_at", "trip", "leg"),
        ]

    def get_reason(self, assignment: Assignment) -> str:
        return reason_for(assignment, self.context.get("airport"))


class PlannedEscortSerializer(serializers.ModelSerializer):
    escort_name = serializers.CharField(source="escort.name")
    leave_at = serializers.DateTimeField(source="next_at")

    class Meta:
        model = Presence
        fields = ["escort", "escort_name", "leave_at"]


class DirectiveSerializer(serializers.ModelSerializer):
    class Meta:
        model = Directive
        fields = ["escort", "kind"]


class JobSerializer(serializers.ModelSerializer):
    passenger = serializers.SerializerMethodField()
    flight = FlightRefSerializer(allow_null=True)
    origin = PlaceRefSerializer()
    destination = PlaceRefSerializer()
    via = PlaceRefSerializer(
        allow_null=True, help_text="The handover place at which the present leg ends, if it does."
    )
    why_this_way = serializers.SerializerMethodField(
        help_text="Why the passenger shares, rides or goes by a handover place."
    )
    skills = serializers.ListField(child=serializers.CharField())
    cause = serializers.SerializerMethodField(help_text="Why the job is late or unassigned.")
    assignments = AssignmentSerializer(many=True, source="team", help_text="Who has the job now.")
    planned = PlannedEscortSerializer(
        many=True, source="next_for", help_text="Who is to do it next, before it is offered."
    )
    directives = DirectiveSerializer(many=True)

    class Meta:
        model = Job
        fields = [
            *("id", "version", "kind", "state", "passenger", "flight", "origin", "destination"),
            *("gate_unknown", "announced_at", "ready_at", "due_at", "handling_seconds", "stay"),
            *("prebooked", "escorts_needed", "skills", "priority", "estimated_pickup_at", "cause"),
            *("assignments", "planned", "directives", "picked_up_at", "delivered_at", "closed_at"),
            *("handed_over_at", "superseded", "mobility", "companions", "party", "transfer_only"),
            *(
                "via",
                "legs_done",
                "fetch_at",
                "deliver_by",
                "estimated_delivery_at",
                "why_this_way",
            ),
        ]

    @staticmethod
    def prefetched(jobs: QuerySet[Job]) -> QuerySet[Job]:
        related = "passenger", "flight", "origin", "destination", "via"
        return jobs.select_related(*related).prefetch_related(
            Prefetch("assignments", Assignment.objects.open().select_related("escort"), "team"),
            Prefetch("next_for", Presence.objects.select_related("escort")),
            "directives",
        )

    @extend_schema_field(PersonSerializer(allow_null=True, help_text="Null for viewers."))
    def get_passenger(self, job: Job) -> Any:
        return _PERSON.to_representation(job.passenger) if self.context["role"] in DESK else None

    def get_cause(self, job: Job) -> str:
        return cause_of(job, self.context.get("airport"))

    def get_why_this_way(self, job: Job) -> str:
        return why_this_way(job, self.context.get("airport"))


class VersionSerializer(serializers.Serializer):
    version = serializers.IntegerField(
        required=False,
        min_value=0,
        help_text="The job's version as you saw it. If it has changed since, you get a 409.",
    )


class TapSerializer(serializers.Serializer):
    at = serializers.DateTimeField(
        required=False, help_text="When the tap was made, if it was kept offline."
    )
