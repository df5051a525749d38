"""The shape of `me/`."""

from rest_framework import serializers

from dispatch.api.serializers import (
    FlightRefSerializer,
    PlaceRefSerializer,
    TripStopSerializer,
    VehicleRefSerializer,
)
from dispatch.models import Assignment, Break, Job, Presence
from dispatch.services.steps import Step


class CardPassengerSerializer(serializers.Serializer):
    name = serializers.CharField()
    seat = serializers.CharField()
    notes = serializers.CharField()
    codes = serializers.ListField(child=serializers.CharField())
    needs = serializers.ListField(child=serializers.CharField(), help_text="The codes in words.")
    attendance_waived = serializers.BooleanField()


class CardJobSerializer(serializers.ModelSerializer):
    origin = PlaceRefSerializer()
    destination = PlaceRefSerializer(help_text="Where this escort's leg ends.")
    onward_to = PlaceRefSerializer(
        allow_null=True, help_text="The job's own destination, if another escort goes on to it."
    )
    be_there_by = serializers.DateTimeField(
        allow_null=True, help_text="When the leg must end for the passenger to board in time."
    )

    class Meta:
        model = Job
        fields = [
            *("id", "version", "kind", "state", "origin", "destination", "gate_unknown"),
            *("ready_at", "due_at", "stay", "escorts_needed", "priority", "handed_over_at"),
            *("onward_to", "mobility", "companions", "fetch_at", "be_there_by"),
        ]


class PartnerSerializer(serializers.ModelSerializer):
    name = serializers.CharField(source="escort.name")

    class Meta:
        model = Assignment
        fields = ["name", "state"]


class CardSerializer(serializers.Serializer):
    job = CardJobSerializer()
    needs_chair = serializers.BooleanField()
    brought_by = serializers.ListField(
        child=serializers.CharField(), help_text="Who left the passenger at the handover place."
    )
    taken_on_by = serializers.ListField(
        child=serializers.CharField(), help_text="Who is sent to stand by where this leg ends."
    )
    inbound = FlightRefSerializer(allow_null=True)
    outbound = FlightRefSerializer(allow_null=True)
    leave_at = serializers.DateTimeField()
    route_to_passenger = serializers.ListField(
        child=serializers.IntegerField(), help_text="Places."
    )
    route_with_passenger = serializers.ListField(child=serializers.IntegerField())
    seconds_to_passenger = serializers.IntegerField(allow_null=True, help_text="Null: no way.")
    seconds_with_passenger = serializers.IntegerField(allow_null=True)


class HeldCardSerializer(CardSerializer):
    assignment = serializers.IntegerField()
    passenger = CardPassengerSerializer()
    state = serializers.ChoiceField(Assignment.State.choices)
    people = serializers.IntegerField(help_text="The seats taken, with companions.")
    chairs = serializers.IntegerField(help_text="The wheelchair places taken.")
    has_met = serializers.BooleanField(help_text="It stays true while a new partner is awaited.")
    steps = serializers.ListField(child=serializers.ChoiceField(Step.choices))
    steps_by_stage = serializers.DictField(
        child=serializers.ListField(child=serializers.ChoiceField(Step.choices)),
        help_text="For going on offline. A stage is a state of the assignment, or `attending`.",
    )
    expires_at = serializers.DateTimeField(
        allow_null=True, help_text="When an offer counts as missed."
    )
    reason = serializers.CharField()
    partner = PartnerSerializer(allow_null=True)


class MyStopSerializer(TripStopSerializer):
    route = serializers.ListField(child=serializers.IntegerField(), help_text="From the last stop.")
    seconds = serializers.IntegerField(allow_null=True, help_text="Of that route. Null: no way.")


class MyTripSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    vehicle = VehicleRefSerializer(allow_null=True)
    seats_left = serializers.IntegerField(help_text="With everyone on the trip counted.")
    chairs_left = serializers.IntegerField()
    passengers = HeldCardSerializer(many=True)
    stops = MyStopSerializer(many=True, help_text="Those still to make, in order.")


class EndedSerializer(serializers.Serializer):
    assignment = serializers.IntegerField(source="id")
    state = serializers.ChoiceField(Assignment.State.choices)
    job_state = serializers.ChoiceField(Job.State.choices, source="job__state")
    leave_at_place = PlaceRefSerializer(
        allow_null=True, help_text="Where a passenger who was aboard waits for another escort."
    )


class BringingSerializer(serializers.Serializer):
    name = serializers.CharField(help_text="Of the escort.")
    passengers = serializers.IntegerField()
    at = serializers.DateTimeField(allow_null=True, help_text="Null: no way is open.")


class StandbySerializer(serializers.Serializer):
    place = PlaceRefSerializer()
    coming = BringingSerializer(many=True, help_text="Who is bringing passengers to hand over.")
    route = serializers.ListField(child=serializers.IntegerField())
    seconds = serializers.IntegerField(allow_null=True)


class MyBreakSerializer(serializers.ModelSerializer):
    class Meta:
        model = Break
        fields = ["earliest", "latest", "seconds", "started_at", "ends_at"]


class MyShiftSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    opens_at = serializers.DateTimeField(help_text="From when it can be started.")
    starts_at = serializers.DateTimeField()
    ends_at = serializers.DateTimeField()
    breaks = MyBreakSerializer(many=True)
    break_seconds = serializers.IntegerField(help_text="Of a break that starts now.")


class DutySerializer(serializers.Serializer):
    now = serializers.DateTimeField(help_text="The server's clock.")
    timezone = serializers.CharField()
    layout_version = serializers.IntegerField()
    escort = serializers.IntegerField()
    name = serializers.CharField()
    shift = MyShiftSerializer(allow_null=True, help_text="The one being worked, or the next.")
    on_duty = serializers.BooleanField()
    away = serializers.ChoiceField(
        Presence.Away.choices, allow_blank=True, help_text="Why no jobs are being offered."
    )
    place = PlaceRefSerializer(allow_null=True)
    break_until = serializers.DateTimeField(allow_null=True)
    break_at = serializers.DateTimeField(allow_null=True, help_text="Set when a break is next.")
    vehicle = VehicleRefSerializer(allow_null=True, help_text="Null on foot.")
    spare_vehicles = VehicleRefSerializer(many=True, help_text="Those that the escort could take.")
    current = HeldCardSerializer(allow_null=True, help_text="The assignment of the next stop.")
    trip = MyTripSerializer(allow_null=True)
    next = CardSerializer(allow_null=True, help_text="It may still change, so it names nobody.")
    standby = StandbySerializer(allow_null=True)
    last_ended = EndedSerializer(allow_null=True, help_text="Says why a job has left the screen.")
    jobs_done = serializers.IntegerField(help_text="In this shift.")
    help_called = serializers.BooleanField(help_text="Until a dispatcher clears the call.")
    pulse = serializers.CharField(help_text="A path to poll: its stamp changes when this does.")
    stamp = serializers.IntegerField(help_text="The pulse's stamp for this answer.")
