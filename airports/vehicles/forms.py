from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from airports.models import Vehicle, VehicleKind
from airports.models.vehicle import LONGEST_NAME
from airports.web.editing import EditForm
from airports.web.zones import zone_fields


class KindForm(EditForm, forms.ModelForm):
    class Meta:
        model = VehicleKind
        fields = ["name", "passengers", "chairs", "skill"]
        help_texts = {
            "name": _("Such as Buggy, Ambulift or Minibus."),
            "passengers": _("Companions count too, and the driver does not."),
            "chairs": _("How many can stay in their wheelchair."),
            "skill": _("Leave it empty if any escort may drive it."),
        }


class VehicleForm(EditForm):
    name = forms.CharField(
        label=_("Name"),
        max_length=LONGEST_NAME,
        help_text=_("What drivers call it, such as Buggy 1."),
    )
    kind = forms.ModelChoiceField(VehicleKind.objects.none(), label=_("Kind"), empty_label=None)
    in_service = forms.BooleanField(label=_("In service"), required=False)

    def __init__(self, data: Any, vehicle: Vehicle) -> None:
        super().__init__(data, initial=forms.model_to_dict(vehicle), label_suffix="")
        self.fields["kind"].queryset = vehicle.airport.vehicle_kinds.all()  # type: ignore[attr-defined]
        self.fields |= zone_fields(vehicle.airport)
