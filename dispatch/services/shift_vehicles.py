"""What must hold between a shift, its vehicle and their zones. Call these inside `changing`."""

from collections.abc import Collection, Set

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from simple_history.utils import bulk_update_with_history

from airports import clock
from airports.core.errors import Conflict
from airports.models import Airport, Vehicle
from dispatch.models import Shift


def vehicle_problem(shift: Shift, released: Collection[int] = ()) -> str:
    """Say why a shift cannot have its vehicle, or nothing. `released` shifts give theirs up."""
    if (vehicle := shift.vehicle) is None:
        return ""
    if vehicle.airport_id != shift.airport_id:
        return _("This belongs to another airport.")
    if shift.absent:
        return ""
    if other := next((s for s in _others_with_vehicle(shift) if s.pk not in released), None):
        return _("%(vehicle)s is on %(shift)s.") % {"vehicle": vehicle, "shift": _named(other)}
    if shift.escort and (skill := vehicle.kind.skill) and skill not in shift.escort.skills:
        cause = _("%(escort)s lacks the skill “%(skill)s”, which %(vehicle)s needs.")
        return cause % {"escort": shift.escort, "skill": skill, "vehicle": vehicle}
    both_bound = shift.bound_to_zones and vehicle.bound_to_zones
    if both_bound and set(shift.zones).isdisjoint(vehicle.zones):
        return _("%s and the shift are bound to different zones.") % vehicle
    return ""


def check_shifts_of(vehicle: Vehicle) -> None:
    """Refuse a change to a vehicle that a shift with it could not follow."""
    for shift in unfinished(vehicle.shifts.select_related("escort", "vehicle__kind")):
        if problem := vehicle_problem(shift):
            advice = _("First change %s.") % _named(shift)
            raise Conflict("vehicle_rostered", f"{problem} {advice}", {"shift": shift.pk})


def drop_zones(airport: Airport, zones: Set[str]) -> None:
    """Forget zones that the layout has lost. Refuse if anyone is bound to one."""
    if not zones:
        return
    records: list[Vehicle | Shift] = [*airport.vehicles.all(), *unfinished(airport.shifts.all())]
    for record in records:
        if not (lost := zones & set(record.zones)):
            continue
        if record.bound_to_zones:
            name = _named(record) if isinstance(record, Shift) else record.name
            cause = _("This leaves no place in the zone %(zone)s, to which %(name)s is bound.")
            raise Conflict("zone_in_use", cause % {"zone": min(lost), "name": name})
        record.zones = [zone for zone in record.zones if zone not in lost]
        record.save(update_fields=["zones"])


def rename_zone(airport: Airport, old: str, new: str) -> None:
    """Past shifts follow too, so that a copy of their week keeps its zones."""
    for records in (airport.vehicles, airport.shifts):
        within = [record for record in records.exclude(zones=[]) if old in record.zones]
        for record in within:
            record.zones = sorted({*record.zones, new} - {old})
        bulk_update_with_history(within, records.model, ["zones"], batch_size=500)


def unfinished(shifts: QuerySet[Shift]) -> QuerySet[Shift]:
    return shifts.filter(ends_at__gt=clock.now(), absent=False)


def _others_with_vehicle(shift: Shift) -> QuerySet[Shift]:
    """Time that has passed does not count, so that a vehicle can change hands during a shift."""
    start = max(shift.starts_at, clock.now())
    others = Shift.objects.filter(vehicle=shift.vehicle_id, absent=False).exclude(pk=shift.pk)
    sharing = others.filter(starts_at__lt=shift.ends_at, ends_at__gt=start)
    return sharing if start < shift.ends_at else sharing.none()


def _named(shift: Shift) -> str:
    start = f"{shift.starts_at.astimezone(shift.airport.zone):%d %b %H:%M}"
    if shift.escort is None:
        return _("the open shift from %s") % start
    return _("the shift of %(escort)s from %(start)s") % {"escort": shift.escort, "start": start}
