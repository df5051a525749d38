"""The columns that put a shift or a vehicle in zones."""

from collections.abc import Collection

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from airports.files.columns import Column, fold
from airports.files.problems import BadValue, quoted
from airports.files.row import Row
from airports.files.values import split_list

ZONE_COLUMNS = (
    Column("zones", gettext_lazy("Zones"), "zone, escort zone"),
    Column("bound_to_zones", gettext_lazy("May not leave its zones"), "bound, bound to zone"),
)


def read_zones(row: Row, known: Collection[str]) -> tuple[list[str], bool | None]:
    """Return a row's zones, and whether they may not be left. None is for no such column."""
    zones = row.parse("zones", lambda text: _zones_in(text, known)) or []
    bound = bool(row.flag("bound_to_zones")) if "bound_to_zones" in row.table else None
    if bound and not row["zones"]:
        row.error("bound_to_zones", _("Name the zones that may not be left."))
    return zones, bound if zones else False


def _zones_in(text: str, known: Collection[str]) -> list[str]:
    spellings = {fold(zone): zone for zone in known} | {zone: zone for zone in known}
    # A zone's own name may have a comma or a slash.
    names = [text] if text.casefold() in map(str.casefold, known) else split_list(text)
    zones = set()
    for name in names:
        if not (zone := spellings.get(name) or spellings.get(fold(name))):
            raise BadValue(_("No place of the layout is in the zone %s.") % quoted(name))
        zones.add(zone)
    return sorted(zones)
