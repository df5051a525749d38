"""The zones that a shift or a vehicle may name."""

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from airports.models import Airport, Zoned


def zones_of(airport: Airport) -> set[str]:
    return set(airport.places.filter(retired=False).values_list("zone", flat=True)) - {""}


def clean_zones(airport: Airport, record: Zoned) -> None:
    """Put a record's zones in order, or raise `ValidationError`."""
    record.zones = sorted(set(record.zones))
    if record.bound_to_zones and not record.zones:
        raise ValidationError({"zones": _("Name the zones that may not be left.")})
    if record.zones and (unknown := set(record.zones) - zones_of(airport)):
        cause = _("No place of the layout is in the zone %s.")
        raise ValidationError({"zones": [cause % zone for zone in sorted(unknown)]})
