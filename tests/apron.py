"""Vehicles, zones and remote stands, added to the terminal of `factories`."""

from airports.layouts import saving
from airports.models import Vehicle, VehicleKind
from airports.vehicles import services as vehicles
from tests.factories import place


def add_kind(airport, name="lift", **values):
    return vehicles.save_kind(VehicleKind(airport=airport), name=name, **values)


def add_vehicle(kind, name="Lift 1", **values):
    return vehicles.save_vehicle(Vehicle(airport=kind.airport), kind=kind, name=name, **values)


def add_stand(airport, code="R1", seconds=300):
    """Add a stand that the kind "lift" reaches from G4."""
    if not airport.vehicle_kinds.filter(name="lift").exists():
        add_kind(airport)
    stand = saving.save_place(airport, None, code=code, kind="stand")
    ends = {"origin": place(airport, "G4"), "destination": stand}
    saving.save_corridor(
        airport, None, seconds=seconds, walkable=False, drive={"lift": seconds}, **ends
    )
    return stand


def set_zones(airport, **zones):
    for code, zone in zones.items():
        saving.save_place(airport, place(airport, code), zone=zone)
