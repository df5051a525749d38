from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from airports.layouts.draft import DraftCorridor
from airports.models import Airport, Place
from airports.places.services import NO_BUS_GATES, Stand
from airports.rules import layout_limits as limits
from airports.web.editing import EditForm
from airports.web.forms import TIME_INPUT


def named_places(airport: Airport) -> QuerySet[Place]:
    """Return the places in use, without junctions."""
    places = airport.places.filter(retired=False).exclude(kind=Place.Kind.JUNCTION)
    return places.order_by("kind", "id")


def terminal_places(airport: Airport) -> QuerySet[Place]:
    return named_places(airport).exclude(kind__in=NO_BUS_GATES)


class PlaceField(forms.ModelChoiceField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(Place.objects.none(), empty_label="—", **kwargs)

    def label_from_instance(self, obj: Place) -> str:
        return obj.label


class HandoverForm(EditForm, forms.ModelForm):
    class Meta:
        model = Place
        fields = ["name", "capacity", "opens_at", "closes_at", "staffed", "handover"]
        widgets = {"opens_at": TIME_INPUT, "closes_at": TIME_INPUT}
        help_texts = {
            "capacity": _("Leave it empty for no limit."),
            "opens_at": _("Leave both times empty if it is always open."),
            "closes_at": _("An earlier time is on the next day."),
            "staffed": _("Passengers here then count as attended, and early ones can wait here."),
        }


class OtherPlaceForm(forms.Form):
    place = PlaceField(label=_("Hand over at a place of the layout"))

    def __init__(self, data: Any, places: QuerySet[Place]) -> None:
        super().__init__(data, label_suffix="")
        self.fields["place"].queryset = places  # type: ignore[attr-defined]


class LoungeForm(HandoverForm):
    name = forms.CharField(label=_("Name"), max_length=limits.MAX_NAME_LENGTH)
    code = forms.CharField(
        label=_("Code"),
        max_length=limits.MAX_CODE_LENGTH,
        help_text=_("Short, for files and the map, such as LNG."),
    )
    beside = PlaceField(label=_("Next to"), help_text=_("You can move it in the layout editor."))
    seconds = forms.IntegerField(
        label=_("Walk from there, seconds"),
        initial=30,
        min_value=1,
        max_value=limits.MAX_CORRIDOR_SECONDS,
    )
    field_order = ["name", "code", "beside", "seconds", "opens_at", "closes_at", "capacity"]

    class Meta(HandoverForm.Meta):
        fields = ["name", "capacity", "opens_at", "closes_at", "staffed"]

    def __init__(self, data: Any, airport: Airport) -> None:
        super().__init__(data, initial={"staffed": True}, label_suffix="")
        self.fields["beside"].queryset = terminal_places(airport)  # type: ignore[attr-defined]


class StandForm(EditForm):
    """A stand's code, its bus gate, and a drive time for each kind of vehicle that goes there."""

    code = forms.CharField(
        label=_("Code"), max_length=limits.MAX_CODE_LENGTH, help_text=_("As flights name it.")
    )
    bus_gate = PlaceField(
        label=_("Bus gate"), help_text=_("Where its passengers enter and leave the terminal.")
    )

    def __init__(self, data: Any, stand: Place, road: DraftCorridor | None) -> None:
        super().__init__(data, initial={"code": stand.code}, label_suffix="")
        self.stand_id = stand.pk
        gates = terminal_places(stand.airport)
        self.fields["bus_gate"].queryset = gates  # type: ignore[attr-defined]
        self.initial["bus_gate"] = road and gates.filter(code__in=road.ends).first()
        self.kinds = {f"minutes_{k.pk}": k.name for k in stand.airport.vehicle_kinds.all()}
        for name, kind in self.kinds.items():
            seconds = road.drive.get(kind) if road else None
            self.fields[name] = forms.FloatField(
                label=_("Drive by %s, minutes") % kind,
                initial=seconds and f"{round(seconds / 60, 2):g}",
                required=False,
                min_value=0.01,
                max_value=limits.MAX_CORRIDOR_SECONDS // 60,
                help_text=_("Leave it empty if this kind does not go there."),
            )

    def clean(self) -> None:
        if not self.errors and not self.stand().drive:
            raise forms.ValidationError(_("Give the drive time of at least one kind of vehicle."))

    def stand(self) -> Stand:
        data = self.cleaned_data
        drive = {kind: round(60 * data[name]) for name, kind in self.kinds.items() if data[name]}
        return Stand(data["code"], data["bus_gate"], drive, self.stand_id)


class ZonePlacesField(forms.ModelMultipleChoiceField):
    """Names the other zone that a place would be taken from."""

    widget = forms.CheckboxSelectMultiple({"class": "choice-grid"})
    zone = ""

    def label_from_instance(self, obj: Place) -> str:
        return obj.label if obj.zone in ("", self.zone) else f"{obj.label} ({obj.zone})"


class ZoneForm(EditForm):
    name = forms.CharField(label=_("Name"), max_length=limits.MAX_ZONE_LENGTH)
    places = ZonePlacesField(
        Place.objects.none(),
        label=_("Places"),
        help_text=_("A place is in one zone, so choosing it takes it out of another."),
        error_messages={"required": _("Choose at least one place.")},
    )

    def __init__(self, data: Any, airport: Airport, zone: str) -> None:
        places = named_places(airport)
        within = list(places.filter(zone=zone)) if zone else []
        super().__init__(data, initial={"name": zone, "places": within}, label_suffix="")
        self.fields["places"].zone = zone  # type: ignore[attr-defined]
        self.fields["places"].queryset = places  # type: ignore[attr-defined]
