import math
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _
from rest_framework import serializers

from airports.api.base import AirportRecord
from airports.layouts.draft import Draft, DraftCorridor, DraftPlace
from airports.layouts.saving import Part
from airports.layouts.storage import CORRIDOR_FIELDS, PLACE_FIELDS
from airports.models import Corridor, FloorPlan, Place
from airports.rules import layout_limits as limits


class Metres(serializers.FloatField):
    def __init__(self, **kwargs: Any) -> None:
        kwargs.setdefault("min_value", -limits.MAX_METRES)
        super().__init__(max_value=limits.MAX_METRES, **kwargs)

    def to_internal_value(self, data: Any) -> float:
        if math.isnan(metres := super().to_internal_value(data)):
            self.fail("invalid")
        return metres


class DriveField(serializers.DictField):
    child = serializers.IntegerField(min_value=1, max_value=limits.MAX_CORRIDOR_SECONDS)

    def __init__(self) -> None:
        about = "Seconds for each kind of vehicle that may use it, by the kind's name."
        super().__init__(required=False, help_text=about)


class PlaceSerializer(serializers.ModelSerializer):
    x = Metres(required=False, help_text="Metres east.")
    y = Metres(required=False, help_text="Metres north.")
    aliases = serializers.ListField(
        child=serializers.CharField(max_length=limits.MAX_CODE_LENGTH),
        max_length=limits.MAX_ALIASES,
        required=False,
    )

    class Meta:
        model = Place
        fields = ["id", *PLACE_FIELDS, "retired"]
        read_only_fields = ["retired"]


class CorridorSerializer(serializers.ModelSerializer):
    origin = AirportRecord(queryset=Place.objects.filter(retired=False))
    destination = AirportRecord(queryset=Place.objects.filter(retired=False))
    drive = DriveField()

    class Meta:
        model = Corridor
        fields = ["id", "origin", "destination", *CORRIDOR_FIELDS]


class ClosureSerializer(serializers.Serializer):
    corridor = CorridorSerializer()
    version = serializers.IntegerField(help_text="The layout's version after the change.")
    notes = serializers.ListField(
        child=serializers.CharField(), help_text="What it means for open jobs."
    )


class LayoutPlaceSerializer(PlaceSerializer):
    id = serializers.IntegerField(
        required=False, allow_null=True, help_text="Without it, a place is known by its code."
    )

    class Meta(PlaceSerializer.Meta):
        fields = ["id", *PLACE_FIELDS]


class LayoutCorridorSerializer(serializers.ModelSerializer):
    id = serializers.IntegerField(required=False, allow_null=True)
    drive = DriveField()

    class Meta:
        model = Corridor
        fields = ["id", *CORRIDOR_FIELDS]

    def get_fields(self) -> dict[str, serializers.Field]:
        # `from` cannot be declared as an attribute.
        return super().get_fields() | {
            "from": serializers.CharField(source="origin", help_text="A place's code."),
            "to": serializers.CharField(source="destination", help_text="A place's code."),
        }


class FloorPlanSerializer(serializers.ModelSerializer):
    url = serializers.SerializerMethodField()
    x = Metres(help_text="Of the left edge.")
    y = Metres(help_text="Of the top edge.")
    width = Metres(min_value=1)

    class Meta:
        model = FloorPlan
        fields = ["url", "x", "y", "width", "aspect"]
        read_only_fields = ["aspect"]

    def get_url(self, plan: FloorPlan) -> str:
        page = reverse("floor-plan", args=[plan.airport.code])
        return f"{page}?v={plan.uploaded_at.timestamp()}"


class FloorPlanUploadSerializer(serializers.Serializer):
    image = serializers.FileField(help_text="PNG, JPEG or WebP.")


class DraftSerializer(serializers.Serializer):
    places = serializers.ListSerializer[Any](
        child=LayoutPlaceSerializer(), max_length=limits.MAX_PLACES
    )
    corridors = serializers.ListSerializer[Any](
        child=LayoutCorridorSerializer(), max_length=limits.MAX_CORRIDORS
    )


class LayoutSerializer(DraftSerializer):
    version = serializers.IntegerField(
        required=False, help_text="Send it back to be sure of overwriting nobody."
    )
    force = serializers.BooleanField(
        default=False, write_only=True, help_text="Save even if passengers are cut off."
    )
    unreachable = serializers.ListField(
        child=serializers.CharField(),
        read_only=True,
        help_text="The codes of places that a wheelchair cannot get to, or back from.",
    )
    floor_plan = FloorPlanSerializer(read_only=True, allow_null=True)


class RouteQuerySerializer(serializers.Serializer):
    origin = serializers.CharField(help_text="A place's code, alias or name.")
    destination = serializers.CharField(help_text="A place's code, alias or name.")

    def validate(self, attrs: dict[str, str]) -> dict[str, Place]:
        places = {end: self.context["finder"].find(text) for end, text in attrs.items()}
        if unknown := [end for end, place in places.items() if not place]:
            raise serializers.ValidationError(dict.fromkeys(unknown, _("No one place is meant.")))
        return places


class RouteSerializer(serializers.Serializer):
    places = PlaceSerializer(many=True, help_text="Both ends included. Empty if there is no way.")
    seconds = serializers.IntegerField(allow_null=True, help_text="With an empty chair.")
    loaded_seconds = serializers.IntegerField(allow_null=True, help_text="With a passenger.")


def as_draft(checked: dict[str, Any]) -> Draft:
    return Draft(
        [_as_part(DraftPlace, place) for place in checked["places"]],
        [_as_part(DraftCorridor, corridor) for corridor in checked["corridors"]],
    )


def _as_part(kind: type[Part], values: dict[str, Any]) -> Part:
    return kind(**values, stated=frozenset(values).intersection(kind.TRANSPORT))
