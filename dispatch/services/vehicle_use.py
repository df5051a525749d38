"""Who may drive which vehicle now. Nothing here writes."""

from django.db.models import Exists, OuterRef, QuerySet
from django.utils.translation import gettext as _

from airports.models import Vehicle
from airports.shortcuts.prepared import Prepared
from dispatch.models import Escort, Presence


def driver_of(vehicle: Vehicle) -> Presence | None:
    return Presence.objects.filter(vehicle=vehicle, signed_out_at=None).first()


def why_unavailable(vehicle: Vehicle, escort: Escort) -> str:
    """Say why an escort cannot take a vehicle, or nothing if they can."""
    names = {"vehicle": vehicle, "escort": escort, "skill": vehicle.kind.skill}
    if not vehicle.in_service:
        return _("%(vehicle)s is out of service.") % names
    if not _has_skill(escort, vehicle):
        return _("%(escort)s lacks the skill that %(vehicle)s needs: %(skill)s.") % names
    if (driver := driver_of(vehicle)) and driver.escort_id != escort.pk:
        return _("%(driver)s has %(vehicle)s.") % (names | {"driver": driver.escort})
    return ""


def spare_for(escort: Escort) -> list[Vehicle]:
    """Return the vehicles that nobody is driving and that an escort could take."""
    return [vehicle for vehicle in _spare(escort.airport_id) if _has_skill(escort, vehicle)]


def _has_skill(escort: Escort, vehicle: Vehicle) -> bool:
    return not vehicle.kind.skill or vehicle.kind.skill in escort.skills


@Prepared
def _spare(airport_id: int) -> QuerySet[Vehicle]:
    driven = Presence.objects.filter(vehicle=OuterRef("pk"), signed_out_at=None)
    spare = Vehicle.objects.filter(~Exists(driven), airport=airport_id, in_service=True)
    return spare.select_related("kind").order_by("name")


def on_return(presence: Presence) -> int | None:
    """Return the id of the vehicle that an escort has, or would have if they were back on duty."""
    is_gone = (
        presence.signed_out_at
        and presence.vehicle
        and why_unavailable(presence.vehicle, presence.escort)
    )
    return None if is_gone else presence.vehicle_id
