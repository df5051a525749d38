import pytest

from airports.files import Reading, importers, run
from tests.apron import add_kind, add_vehicle, set_zones
from tests.dispatch.roster.importers.rosters import bring

ADA, BO = "Ada Example,2026-06-15,06:00,14:00", "Bo Example,2026-06-15,10:00,18:00"


@pytest.fixture
def fleet(airport, advance):
    set_zones(airport, G1="North")
    kind = add_kind(airport)
    add_vehicle(kind, "Lift 1")
    add_vehicle(kind, "Lift 2")
    add_vehicle(add_kind(airport, "bus", skill="driving"), "Bus 1")


def shifts(*rows):
    return "\n".join(["Name,Date,Start,End,Vehicle,Zone", *rows])


def given(airport):
    return list(airport.shifts.values_list("vehicle__name", "zones"))


def test_a_revised_list_moves_a_vehicle_and_a_list_without_the_columns_keeps_it(airport, fleet):
    bring(airport, "shifts", shifts(f"{ADA},lift 1,north", f"{BO},,"))
    assert given(airport) == [("Lift 1", ["North"]), (None, [])]

    bring(airport, "shifts", shifts(f"{BO},Lift 1,North", f"{ADA},,"))
    bring(airport, "shifts", f"Name,Date,Start,End\n{ADA}\n{BO}")

    assert given(airport) == [(None, []), ("Lift 1", ["North"])]


def test_open_shifts_with_the_same_hours_keep_their_own_vehicles(airport, fleet):
    rows = [f"Open,2026-06-15,06:00,14:00,Lift {number}," for number in (1, 2)]
    bring(airport, "shifts", shifts(*rows))
    assert bring(airport, "shifts", shifts(*reversed(rows)))[1].unchanged == 2


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ("Lift 1,", "Lift 1 would be out twice: it is on the shift of line 2 too."),
        ("Lift 9,", "The fleet has no vehicle “Lift 9”."),
        ("Bus 1,", "Bo Example lacks the skill “driving”, which Bus 1 needs."),
        (",East", "No place of the layout is in the zone “East”."),
    ],
)
def test_a_fault_names_its_line_and_saves_nothing(airport, fleet, cells, cause):
    reading, _ = bring(airport, "shifts", shifts(f"{ADA},Lift 1,", f"{BO},{cells}"))
    assert [(error.line, error.cause) for error in reading.errors] == [(3, cause)]
    assert given(airport) == []


def test_a_vehicle_that_is_rostered_after_the_preview_stops_the_import(airport, fleet):
    importer, reading = importers()["shifts"], Reading(airport, shifts(f"{BO},Lift 1,").encode())
    parsed = run.preview(importer, reading)
    bring(airport, "shifts", shifts(f"{ADA},Lift 1,"))

    assert run.save(importer, reading, parsed) is None
    assert "Line 2: Lift 1 is on the shift of Ada Example" in str(reading.errors[0])


def test_an_airport_with_no_vehicles_or_zones_ignores_such_columns(airport):
    assert bring(airport, "shifts", shifts(f"{ADA},Own car,Europe"))[1].created == 1
