import pytest

from tests.apron import add_kind, add_vehicle, set_zones
from tests.dispatch.roster.importers.rosters import bring

FLEET = """Name;Type;Seats;Wheelchairs;Licence;Status;Zone;Bound
Buggy 1;Buggy;5;1;Driving;in service;north;yes
Buggy 2;buggy;;;;out of service;"North, South";
Lift 1;Ambulift;6;4;;;;
"""


def test_a_fleet_brings_its_kinds_and_changes_nothing_the_second_time(airport):
    set_zones(airport, G1="North", G4="South")

    assert bring(airport, "vehicles", FLEET)[1].created == 3

    kinds = airport.vehicle_kinds.values_list("name", "passengers", "chairs", "skill")
    assert list(kinds) == [("Ambulift", 6, 4, ""), ("Buggy", 5, 1, "driving")]
    assert list(airport.vehicles.values_list("in_service", "zones", "bound_to_zones")) == [
        (True, ["North"], True),
        (False, ["North", "South"], False),
        (True, [], False),
    ]
    assert str(bring(airport, "vehicles", FLEET)[1]) == "3 unchanged."


def test_what_the_file_leaves_out_stays(airport):
    add_vehicle(add_kind(airport, passengers=9), in_service=False)
    bring(airport, "vehicles", "vehicle,kind,wheelchairs\nLIFT 1,Lift,2\n")
    vehicle = airport.vehicles.get()
    assert (vehicle.in_service, vehicle.kind.passengers, vehicle.kind.chairs) == (False, 9, 2)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("b1,Buggy,,,", "on line 2 too"),
        ("B2,Buggy,6,,", "An earlier row gives Buggy “5”"),
        ("B2,Bus,2.5,,", "whole number from 1 to 60"),
        ("B2,Bus,2,3,", "more wheelchairs than passengers"),
        ("B2,Buggy,,,East", "in the zone “East”"),
    ],
)
def test_a_fault_names_its_line_and_saves_nothing(airport, row, cause):
    reading, _ = bring(airport, "vehicles", f"vehicle,kind,seats,chairs,zone\nB1,Buggy,5,,\n{row}")
    assert [(e.line, cause in e.cause) for e in reading.errors] == [(3, True)]
    assert not airport.vehicle_kinds.exists()
