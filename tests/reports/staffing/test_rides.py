import json
from collections import Counter
from datetime import UTC, date, datetime, time
from pathlib import Path

import pytest
from django.core.management import call_command

from airports.models import Airport, Corridor, Place, Vehicle, VehicleKind
from dispatch.models import Job, Shift
from dispatch.rehearsal.rehearsal import rehearse
from dispatch.simulation.day import Day, load_day, save
from dispatch.simulation.documents import validate
from dispatch.simulation.shifts import HOUR
from reports.models import Study
from reports.staffing import services
from reports.staffing.history import export_day
from reports.staffing.what_if import restaffed
from tests.days import escort, job
from tests.factories import make_escort, make_flight, make_passenger, make_shift, place
from tests.ride_days import ride_day

TODAY = date(2026, 6, 1)
LIFT = escort("S1", "G4", vehicle="lift", end=8 * HOUR)

pytestmark = pytest.mark.usefixtures("advance")


@pytest.fixture
def lift(airport):
    """A lift vehicle, which goes from G4 to the stand R1."""
    kind = VehicleKind.objects.create(
        airport=airport, name="lift", passengers=6, chairs=2, skill="apron"
    )
    stand = Place.objects.create(airport=airport, code="R1", kind="stand")
    road = {"origin": place(airport, "G4"), "destination": stand, "seconds": 1, "walkable": False}
    Corridor.objects.create(airport=airport, drive={"lift": 120, "sold": 60}, **road)
    airport.refresh_from_db()
    return Vehicle.objects.create(airport=airport, kind=kind, name="Lift 1")


def driving(vehicle, **times):
    shift = make_shift(make_escort(vehicle.airport, skills=["apron"]), "G4", **times)
    Shift.objects.filter(pk=shift.pk).update(vehicle=vehicle)


def exported(airport):
    """Return the file's JSON, once it has been shown to read back."""
    filed = json.loads(json.dumps(export_day(Airport.objects.get(pk=airport.pk), TODAY).as_json()))
    validate(Day, filed)
    return filed


def test_an_airport_without_rides_exports_none_of_their_keys(airport):
    make_passenger(airport)
    Job.objects.update(party=7, companions=1)
    filed = exported(airport)
    assert filed["format"] == "escortops-day/1"
    assert not {"mobility", "party", "companions"} & filed["jobs"][0].keys()


def test_an_export_has_the_modes_and_the_bus_gate(airport, lift):
    filed = exported(airport)
    assert filed["format"] == "escortops-day/2"
    assert filed["vehicles"] == {"lift": {"passengers": 6, "chairs": 2, "skill": "apron"}}
    [road] = [each for each in filed["layout"]["corridors"] if each["drive"]]
    assert (road["to"], road["seconds"], road["drive"]) == ("R1", None, {"lift": 120})
    assert [each["code"] for each in filed["layout"]["places"] if each.get("handover")] == ["G4"]


def test_a_lounge_that_is_open_overnight_has_its_hours_from_the_dates_midnight(airport):
    lounge = place(airport, "G2")
    lounge.handover, lounge.staffed, lounge.capacity = True, True, 9
    lounge.opens_at, lounge.closes_at = time(22), time(2)
    lounge.save()
    [filed] = [each for each in exported(airport)["layout"]["places"] if each.get("handover")]
    assert (filed["staffed"], filed["capacity"]) == (True, 9)
    assert filed["hours"][:2] == [[0, 2 * HOUR], [22 * HOUR, 26 * HOUR]]


def test_an_export_has_each_shifts_vehicle_and_the_zones_that_still_exist(airport, lift):
    gate = place(airport, "G1")
    gate.zone = "west"
    gate.save()
    driving(lift, start=10)
    on_foot = make_shift(make_escort(airport), start=20)
    Shift.objects.filter(pk=on_foot.pk).update(zones=["west", "gone"], bound_to_zones=True)
    driver, bound = exported(airport)["escorts"]
    assert driver["vehicle"] == "lift"
    assert (bound["zones"], bound["bound_to_zones"]) == (["west"], True)


def test_an_export_has_mobility_and_companions_and_numbers_its_parties(airport, lift):
    make_passenger(airport, codes=["WCHR"])
    make_passenger(airport, "Sam Example", codes=["WCHC"])
    Job.objects.update(party=987, companions=1, transfer_only=True)
    keys = ("mobility", "party", "companions", "transfer_only")
    assert [tuple(map(each.get, keys)) for each in exported(airport)["jobs"]] == [
        ("rides", "P1", 1, None),
        ("chair", "P1", 1, True),
    ]


def test_a_day_that_was_rehearsed_is_exported_as_it_was_given(db):
    given = load_day(Path(__file__).parents[2] / "fixtures/release-2/day.json")
    outcome = rehearse(given, "NEW", datetime(2026, 6, 1, tzinfo=UTC), "UTC")
    again = validate(Day, exported(Airport.objects.get(code="NEW")))
    assert len(outcome.legs) > len(given.jobs)

    def essence(day):
        own = {"id", "party", "expected_from"}
        return (
            [each.model_dump(exclude=own) | {"party": bool(each.party)} for each in day.jobs],
            [(each.at, each.updates) for each in day.changes],
            Counter((e.vehicle, e.skills, e.zones, e.bound_to_zones) for e in day.escorts),
            {(p.code, p.zone, p.handover, p.staffed, p.capacity) for p in day.layout.places},
            sorted((c.origin, c.destination, c.seconds_by_mode) for c in day.layout.corridors),
            (day.on_foot, day.vehicles),
        )

    assert essence(again) == essence(given)


@pytest.mark.parametrize(("change", "on_foot"), [(2, 3), (-2, 0)])
@pytest.mark.parametrize("start", [None, 0])
def test_a_what_if_neither_copies_nor_removes_a_driver(change, on_foot, start):
    shifts = restaffed(ride_day(None, [LIFT, escort()]), change, start)
    assert [shift.vehicle for shift in shifts] == ["lift", *[None] * on_foot]


def test_the_roster_command_keeps_the_drivers(tmp_path, capsys):
    shifts = [LIFT, *(escort(f"E{number}") for number in range(3))]
    save(ride_day([job("J1", HOUR, "R1", "BAG")], shifts), tmp_path / "day.json")
    call_command("roster", tmp_path / "day.json", out=tmp_path / "new.json", workers=1)
    printed = json.loads(capsys.readouterr().out)
    assert (printed["shifts"], printed["served"], printed["handed_over"]) == (2, 1, 1)
    assert [shift.vehicle for shift in load_day(tmp_path / "new.json").escorts] == ["lift", None]


def test_a_proposal_counts_on_the_rostered_drivers_and_adds_only_shifts_on_foot(
    airport, lift, queue
):
    flight = make_flight(airport, "arrival", in_minutes=24 * 60, stand=place(airport, "R1"))
    make_passenger(airport, inbound=flight)
    driving(lift, start=21 * 60)
    question = {"date": "2026-06-02", "level": "standard", "passengers": 1}
    study = services.start_study(airport, Study.Kind.ROSTER, question, None)
    queue.drain()
    study.refresh_from_db()
    assert study.findings["reached"]
    assert study.findings["current_scores"][0]["missed"] == 1
    assert len(services.missing_shifts(study)) == len(study.findings["shifts"]) == 1
