"""An airport's vehicles in service, for a proposal to use and for its shifts to be given."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime

from airports.models import Vehicle
from dispatch.models import Shift
from dispatch.simulation.day import Escort
from reports.staffing.fleet import FleetVehicle, starting_place
from reports.staffing.history import DayFrame


def fleet_on(frame: DayFrame, *, whole_date: bool) -> dict[Vehicle, FleetVehicle]:
    """Return the vehicles that have a way to drive, each with the times at which it is taken.

    With `whole_date`, the shifts that start on the date take none, since a proposal replaces them.
    """
    if not frame.rides:
        return {}
    shifts = frame.airport.shifts.filter(vehicle__isnull=False, absent=False)
    taken: dict[int | None, list[tuple[int, int]]] = defaultdict(list)
    for shift in shifts.filter(ends_at__gt=frame.start):
        if not (whole_date and _starts_on(frame, shift.starts_at)):
            span = frame.seconds(shift.starts_at), frame.seconds(shift.ends_at)
            taken[shift.vehicle_id].append(span)
    layout, fleet = frame.layout(), {}
    for vehicle in frame.airport.vehicles.filter(in_service=True).select_related("kind"):
        placed = Shift.objects.filter(vehicle=vehicle, place__retired=False).order_by("-starts_at")
        usual = [*placed.values_list("place__code", flat=True)[:1], frame.base]
        kind, zones = vehicle.kind.name, frame.rides.zone_keys(vehicle)
        bound_to = zones["zones"] if zones.get("bound_to_zones") else ()
        if place := starting_place(layout, kind, usual, bound_to):
            fleet[vehicle] = FleetVehicle(
                kind=kind, place=place, taken=tuple(taken[vehicle.pk]), **zones
            )
    return fleet


def with_vehicles(frame: DayFrame, shifts: Iterable[Escort]) -> list[tuple[Escort, Vehicle | None]]:
    """Give each driver's shift a vehicle. Leave it out if none is free for all of its hours."""
    fleet = fleet_on(frame, whole_date=False)
    given: list[tuple[Escort, Vehicle | None]] = []
    for shift in sorted(shifts, key=lambda shift: shift.start):
        span = shift.start, shift.end or 0
        suitable = (v for v, each in fleet.items() if each.suits(shift) and each.is_free(*span))
        if vehicle := next(suitable, None):
            taken = (*fleet[vehicle].taken, span)
            fleet[vehicle] = fleet[vehicle].model_copy(update={"taken": taken})
        if vehicle or not shift.vehicle:
            given.append((shift, vehicle))
    return given


def _starts_on(frame: DayFrame, moment: datetime) -> bool:
    return frame.start <= moment < frame.end
