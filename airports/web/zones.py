"""The fields by which a form puts a shift or a vehicle in zones."""

from django import forms
from django.utils.translation import gettext as _

from airports.models import Airport
from airports.queries.zones import zones_of


def zone_fields(airport: Airport) -> dict[str, forms.Field]:
    """Return the fields of `Zoned`, or none if the layout has no zones."""
    if not (zones := sorted(zones_of(airport))):
        return {}
    return {
        "zones": forms.MultipleChoiceField(
            label=_("Zones"),
            choices=[(zone, zone) for zone in zones],
            required=False,
            widget=forms.CheckboxSelectMultiple,
            help_text=_("None means anywhere."),
        ),
        "bound_to_zones": forms.BooleanField(
            label=_("May not leave these zones"),
            label_suffix="",
            required=False,
            help_text=_("Otherwise they are only preferred."),
        ),
    }
