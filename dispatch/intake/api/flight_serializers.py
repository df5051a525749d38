from collections.abc import Mapping
from datetime import datetime
from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers

from airports.api.base import AirportRecord
from airports.files import times
from airports.flights.codeshares import FlightUpdate
from airports.flights.flight_numbers import flight_number
from airports.models import Flight, Place
from airports.queries.gates import gate_problem

MAX_FLIGHTS = 5_000
MAX_CODESHARES = 50


class FlightNumberField(serializers.CharField):
    def to_internal_value(self, data: Any) -> str:
        try:
            return flight_number(super().to_internal_value(data))
        except ValueError as error:
            raise serializers.ValidationError(str(error)) from None


class FeedTimeField(serializers.DateTimeField):
    """A time with an offset, a local time at the airport, or Unix time."""

    def to_internal_value(self, value: Any) -> datetime:
        try:
            day, clock = times.parse_stamp(str(value))
            if day and clock:
                return times.to_utc(clock.on(day), self.context["airport"].zone)
        except times.RepeatedTime as twice:
            raise serializers.ValidationError(_("%s Add its offset.") % twice) from None
        except ValueError as error:
            raise serializers.ValidationError(str(error)) from None
        raise serializers.ValidationError(_("Give a date and a time, such as 2026-06-01T14:30Z."))


def codeshares_field() -> serializers.ListField:
    return serializers.ListField(
        child=FlightNumberField(), required=False, max_length=MAX_CODESHARES
    )


class FlightSerializer(serializers.ModelSerializer):
    number = FlightNumberField()
    codeshares = codeshares_field()
    scheduled_at = FeedTimeField()
    estimated_at = FeedTimeField(required=False, allow_null=True)
    actual_at = FeedTimeField(required=False, allow_null=True, help_text="On or off chocks.")
    gate = AirportRecord(
        queryset=Place.objects.filter(kind=Place.Kind.GATE, retired=False),
        required=False,
        allow_null=True,
        help_text="A place's id. To name the gate instead, write `gate_text`.",
    )
    stand = AirportRecord(
        queryset=Place.objects.filter(kind=Place.Kind.STAND, retired=False),
        required=False,
        allow_null=True,
        help_text="A remote stand's id. To name the stand instead, write `stand_text`.",
    )
    gate_problem = serializers.SerializerMethodField(
        help_text="`missing` or `unknown` while jobs use a stand-in for the gate."
    )

    class Meta:
        model = Flight
        fields = [
            "id",
            "number",
            "codeshares",
            "direction",
            "other_airport",
            "status",
            "scheduled_at",
            "estimated_at",
            "actual_at",
            "gate",
            "gate_text",
            "gate_problem",
            "stand",
            "stand_text",
        ]

    def get_gate_problem(self, flight: Flight) -> str | None:
        return gate_problem(flight, self.context["airport"])

    def validate_direction(self, direction: str) -> str:
        if isinstance(self.instance, Flight) and direction != self.instance.direction:
            raise serializers.ValidationError(_("A flight cannot change direction."))
        return direction

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        for name in attrs.keys() & {"gate", "stand"}:
            place = attrs.pop(name)
            # A client that sends a whole flight back has changed only the id or the text.
            if place != getattr(self.instance, name, None):
                attrs[f"{name}_text"] = place.code if place else ""
        return attrs


class FlightUpdateSerializer(serializers.Serializer):
    """What a feed knows of one flight. A field that is left out stays as it is; null clears it."""

    number = FlightNumberField()
    direction = serializers.ChoiceField(Flight.Direction.choices)
    scheduled_at = FeedTimeField()
    estimated_at = FeedTimeField(required=False, allow_null=True)
    actual_at = FeedTimeField(required=False, allow_null=True, help_text="On or off chocks.")
    status = serializers.ChoiceField(Flight.Status.choices, required=False)
    gate = serializers.CharField(
        required=False, allow_null=True, allow_blank=True, max_length=64, help_text="Its name: B14."
    )
    stand = serializers.CharField(
        required=False, allow_null=True, allow_blank=True, max_length=64, help_text="Its name: R2."
    )
    other_airport = serializers.CharField(required=False, allow_blank=True, max_length=64)
    codeshares = codeshares_field()
    as_of = FeedTimeField(
        required=False,
        allow_null=True,
        help_text="When this was true. An older update never overwrites a newer one.",
    )

    def to_internal_value(self, data: Any) -> FlightUpdate:
        # Otherwise a misspelt field would silently lose a delay or a gate change.
        if isinstance(data, Mapping) and (unknown := data.keys() - self.fields.keys()):
            cause = _("This is not one of: %s.") % ", ".join(self.fields)
            raise serializers.ValidationError({name[:40]: [cause] for name in sorted(unknown)})
        values = super().to_internal_value(data)
        for name in values.keys() & {"gate", "stand"}:
            values[f"{name}_text"] = values.pop(name) or ""
        numbers = [values.pop("number"), *values.pop("codeshares", [])]
        return FlightUpdate(
            direction=values.pop("direction"),
            numbers=list(dict.fromkeys(numbers)),
            scheduled_at=values.pop("scheduled_at"),
            as_of=values.pop("as_of", None),
            names_operator=len(numbers) > 1,
            values=values,
        )


class FlightFeedSerializer(serializers.Serializer):
    flights = serializers.ListField(child=FlightUpdateSerializer(), max_length=MAX_FLIGHTS)


class TallySerializer(serializers.Serializer):
    """The number of flights with each result. Codeshares count as one flight."""

    created = serializers.IntegerField()
    updated = serializers.IntegerField()
    unchanged = serializers.IntegerField()
    stale = serializers.IntegerField(help_text="Left as they were, for a newer update had come.")
    unknown_gates = serializers.ListField(child=serializers.CharField())
