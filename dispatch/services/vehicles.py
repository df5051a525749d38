"""A driver's vehicle during a shift: taken, changed, given up or broken down."""

from datetime import datetime

from django.utils.translation import gettext as _

from airports.core.errors import Conflict
from airports.models import Airport, Place, User, Vehicle
from airports.queries.terminal import terminal_of
from airports.transactions.changes import changing
from dispatch.models import Alert, Directive, Escort, Event, Presence, Shift, Trip
from dispatch.rules import facts
from dispatch.services import assignments, duty, modes, positions, vehicle_use
from dispatch.services.alerts import clear_alerts, raise_alert
from dispatch.services.events import record


def take_vehicle(
    airport: Airport,
    escort: Escort,
    vehicle: Vehicle,
    place: Place | None = None,
    *,
    by: User | None = None,
    at: datetime | None = None,
) -> None:
    """Go on in this vehicle, from `place`. Any passengers are handed over there."""
    with changing(airport):
        presence = duty.presence_or_refuse(escort)
        if presence.vehicle_id == vehicle.pk:
            return
        vehicle.refresh_from_db()
        if cause := vehicle_use.why_unavailable(vehicle, escort):
            raise Conflict("vehicle_unavailable", cause)
        at = _time_of_change(presence, at)
        _change(airport, presence, vehicle, place, "vehicle_changed", by, at)
        record(facts.VehicleTaken(vehicle=vehicle.pk), escort=escort, by=by, at=at)
        clear_alerts(airport, escort=escort, kind=Alert.Kind.NO_VEHICLE)


def leave_vehicle(
    airport: Airport,
    escort: Escort,
    vehicle: Vehicle,
    place: Place | None = None,
    *,
    broken_down: bool = False,
    by: User | None = None,
    at: datetime | None = None,
) -> None:
    """Go on on foot, from `place`. Any passengers are handed over there.

    The vehicle is named so that a repeat, or a late tap, does not take away the next one.
    """
    with changing(airport):
        presence = duty.presence_or_refuse(escort)
        vehicle.refresh_from_db()
        if presence.vehicle_id != vehicle.pk:
            if broken_down and vehicle.in_service:
                message = _(
                    "%(escort)s does not have %(vehicle)s. Tell the dispatcher of its fault."
                )
                raise Conflict("not_driving", message % {"escort": escort, "vehicle": vehicle})
            return
        at = _time_of_change(presence, at)
        why = "broken_down" if broken_down else "vehicle_changed"
        left_at = _change(airport, presence, None, place, why, by, at)
        fact = facts.VehicleLeft(vehicle=vehicle.pk, broken_down=broken_down, place=left_at)
        record(fact, escort=escort, by=by, at=at)
        if broken_down:
            vehicle.in_service = False
            vehicle.save(update_fields=["in_service"])
            raise_alert(airport, Alert.Kind.BROKEN_DOWN, escort=escort, by=by, at=at)


def follow_roster(shift: Shift) -> None:
    """Give an escort who is working a shift the vehicle that has just been put on it, or none."""
    if presence := Presence.objects.filter(shift=shift, signed_out_at=None).first():
        if shift.vehicle:
            take_vehicle(shift.airport, presence.escort, shift.vehicle)
        elif presence.vehicle:
            leave_vehicle(shift.airport, presence.escort, presence.vehicle)


def refuse_change_while_out(vehicle: Vehicle) -> None:
    """Refuse a change to a vehicle, or to its kind, that its present driver cannot go on with."""
    if (driver := vehicle_use.driver_of(vehicle)) is None:
        return
    room = {"most_people__lte": vehicle.kind.passengers, "most_chairs__lte": vehicle.kind.chairs}
    in_hand = Trip.objects.filter(vehicle=vehicle, ended_at=None)
    if vehicle_use.why_unavailable(vehicle, driver.escort) or in_hand.exclude(**room).exists():
        message = _(
            "%(driver)s is driving %(vehicle)s. Have them leave it, or report its breakdown, first."
        )
        names = {"driver": driver.escort, "vehicle": vehicle}
        raise Conflict("vehicle_in_use", message % names, {"escort": driver.escort_id})


def _time_of_change(presence: Presence, at: datetime | None) -> datetime:
    at = duty.true_time(at, not_before=presence.signed_in_at)
    kinds = (Event.Kind.VEHICLE_TAKEN, Event.Kind.VEHICLE_LEFT)
    if presence.escort.events.filter(kind__in=kinds, at__gt=at).exists():
        raise Conflict("changed_meanwhile", _("A later change of vehicle is already on record."))
    return at


def _change(
    airport: Airport,
    presence: Presence,
    vehicle: Vehicle | None,
    place: Place | None,
    why: str,
    by: User | None,
    at: datetime,
) -> int:
    """Return the id of the place of the change, which the escort may have to be brought from."""
    duty.leave_trip(airport, presence, why, by, at, place)
    ways = modes.ways_of(airport, presence)
    place_id, since = positions.locate(presence, terminal_of(airport), at, ways)
    mode = modes.mode_of(airport, vehicle.pk if vehicle else None)
    changed_at = place.pk if place else place_id
    place_id = modes.nearest_place_for(airport, mode, changed_at)
    presence.amend(
        vehicle=vehicle, **positions.standing_at(place_id, since), **assignments.NOTHING_NEXT
    )
    # A pin was checked for the way that they travelled before.
    presence.escort.directives.filter(kind=Directive.Kind.PIN).delete()
    duty.back_at_work(airport, presence, by)
    return changed_at
