"""The vehicles that a list of shifts names, and whether each is free for its shift."""

from collections import defaultdict
from collections.abc import Iterator

from django.utils.translation import gettext as _

from airports import clock
from airports.files import BadValue, Problem, Row
from airports.files.columns import fold
from airports.files.problems import quoted
from airports.files.zones import read_zones
from airports.models import Airport, Vehicle
from airports.queries.zones import zones_of
from dispatch.models import Shift
from dispatch.roster.services.roster_merge import Merge, ShiftDraft
from dispatch.services.shift_vehicles import vehicle_problem

ON_FOOT = {"none", "no", "foot", "onfoot", "walk", "walking"}


class VehicleColumns:
    """At an airport with no vehicles, or no zones, such a column is about something else."""

    def __init__(self, airport: Airport) -> None:
        vehicles = airport.vehicles.select_related("kind")
        self._vehicles = {fold(v.name): v for v in vehicles} | {v.name: v for v in vehicles}
        self._zones = zones_of(airport)

    def read(self, row: Row, drafts: list[ShiftDraft]) -> None:
        values: dict[str, object] = {}
        if self._vehicles and "vehicle" in row.table:
            values["vehicle"] = vehicle = row.parse("vehicle", self._vehicle)
            if vehicle and not vehicle.in_service:
                row.warn("vehicle", _("%s is out of service.") % vehicle)
        if self._zones and "zones" in row.table:
            values["zones"], bound = read_zones(row, self._zones)
            if bound is not None:
                values["bound_to_zones"] = bound
        for draft in drafts:
            vars(draft).update(values, stated=frozenset(values))

    def _vehicle(self, text: str) -> Vehicle | None:
        vehicle = self._vehicles.get(text) or self._vehicles.get(fold(text))
        if vehicle or fold(text) in ON_FOOT:
            return vehicle
        raise BadValue(_("The fleet has no vehicle %s.") % quoted(text))


def vehicle_faults(airport: Airport, merge: Merge) -> Iterator[Problem]:
    """Yield each reason why a vehicle that the file names cannot go on its shift."""
    released = {shift.pk for shift in merge.removed} | {s.pk for s, _draft in merge.changed}
    pairs = [*merge.changed, *((Shift(airport=airport), draft) for draft in merge.new)]
    out: defaultdict[Vehicle, list[ShiftDraft]] = defaultdict(list)
    for stored, draft in sorted(pairs, key=lambda pair: pair[1].line or 0):
        if draft.vehicle is None or stored.absent:
            continue
        shift = Shift(
            airport=airport,
            escort=draft.escort,
            starts_at=draft.starts_at,
            ends_at=draft.ends_at,
            **({"bound_to_zones": stored.bound_to_zones, "zones": stored.zones} | draft.given),
        )
        if other := next(filter(draft.overlaps, out[draft.vehicle]), None):
            cause = _("%(vehicle)s would be out twice: it is on the shift of line %(line)s too.")
            yield Problem(cause % {"vehicle": draft.vehicle, "line": other.line}, draft.line)
        elif cause := vehicle_problem(shift, released):
            yield Problem(cause, draft.line)
        elif draft.ends_at > clock.now():
            out[draft.vehicle].append(draft)
