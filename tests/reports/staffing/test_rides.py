import json
from collections import Counter
from datetime import UTC, date, datetime, time
from pathlib import Path

import pytest
from django.core.management import call_command

from airports.models import Airport, Corridor, Place, Vehicle, VehicleKind
from dispatch.models import Job, Shift
from dispatch.rehearsal.rehearsal import rehearse
from dispatch.rules.scoring import tally
from dispatch.simulation.day import Day, load_day, save
from dispatch.simulation.documents import validate
from dispatch.simulation.shifts import HOUR
from reports.models import Study
from reports.staffing import presenting, services
from reports.staffing.fleet import FleetVehicle, fleet_of
from reports.staffing.forms import WhatIfForm
from reports.staffing.history import export_day
from reports.staffing.pool import solve
from reports.staffing.roster import RosterSearch
from reports.staffing.what_if import Replay, Scenario, WhatIfSearch, restaffed
from tests.days import escort, job
from tests.factories import make_escort, make_flight, make_passenger, make_shift, place
from tests.ride_days import bound, ride_day, zoned
from tests.rides import add_rides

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


def drivers_for(jobs, *fleet):
    vehicles = [FleetVehicle(**{"place": "G4"} | each) for each in fleet]
    search = RosterSearch(days=[ride_day(jobs, [])], places=["G1"], fleet=vehicles)
    return [driver.shift for driver in search.drivers]


def stream(hours, **details):
    """Return a long way for a passenger each minute."""
    return [job(f"J{n}", 60 * n, "BAG", "G4", **details) for n in range(60 * hours)]


def test_a_days_fleet_is_the_most_that_it_has_out_at_once():
    hours = [(0, 8), (4, 12), (8, 16), (12, 20)]
    shifts = [escort(f"B{a}", vehicle="buggy", start=a * HOUR, end=b * HOUR) for a, b in hours]
    fleet = fleet_of(ride_day(None, [*shifts, LIFT, escort()]).escorts)
    assert Counter(vehicle.kind for vehicle in fleet) == {"buggy": 2, "lift": 1}


def test_busy_hours_get_the_whole_fleet_and_no_vehicle_is_out_twice():
    shifts = drivers_for(stream(16, mobility="rides"), {"kind": "buggy"}, {"kind": "buggy"})
    assert sorted(shift.start / HOUR for shift in shifts) == [0, 0, 8, 8]


def test_a_vehicle_stays_in_if_it_has_little_to_do_or_nobody_fits_it():
    assert not drivers_for(stream(1, mobility="rides")[:5], {"kind": "buggy"})
    assert not drivers_for(stream(8, mobility="chair"), {"kind": "buggy"})


def test_a_vehicle_is_not_used_while_another_shift_has_it():
    [shift] = drivers_for(stream(12, mobility="rides"), {"kind": "buggy", "taken": [(0, 4 * HOUR)]})
    assert shift.start == 4 * HOUR


@pytest.mark.parametrize(("passengers", "lifts"), [(2, 1), (3, 2), (9, 3)])
def test_a_stand_gets_the_lifts_that_its_flight_fills(passengers, lifts):
    jobs = [job(f"J{n}", 12 * HOUR, "R1", "BAG", kind="arrival") for n in range(passengers)]
    shifts = drivers_for(jobs, {"kind": "buggy"}, *[{"kind": "lift"}] * 3)
    assert [shift.vehicle for shift in shifts] == ["lift"] * lifts
    assert all(shift.start <= 12 * HOUR < shift.end for shift in shifts)


def test_the_roster_command_moves_a_driver_to_the_stands_job(tmp_path, capsys):
    shifts = [LIFT, *(escort(f"E{number}") for number in range(3))]
    save(ride_day([job("J1", 12 * HOUR, "R1", "BAG")], shifts), tmp_path / "day.json")
    call_command("roster", tmp_path / "day.json", out=tmp_path / "new.json", workers=1)
    printed = json.loads(capsys.readouterr().out)
    assert (printed["shifts"], printed["served"], printed["handed_over"]) == (2, 1, 1)
    assert {shift.vehicle for shift in load_day(tmp_path / "new.json").escorts} == {"lift", None}


@pytest.fixture
def propose(airport, lift, queue):
    """Asks for the shifts of tomorrow, when one passenger lands at the stand at noon."""
    flight = make_flight(airport, "arrival", in_minutes=24 * 60, stand=place(airport, "R1"))
    make_passenger(airport, inbound=flight)

    def propose():
        question = {"date": "2026-06-02", "level": "standard", "passengers": 1}
        study = services.start_study(airport, Study.Kind.ROSTER, question, None)
        queue.drain()
        return Study.objects.get(pk=study.pk)

    return propose


def test_a_proposal_puts_a_vehicle_in_service_on_its_drivers_shift(airport, lift, propose):
    Vehicle.objects.create(airport=airport, kind=lift.kind, name="A wreck", in_service=False)
    study = propose()
    assert study.findings["reached"]
    added = services.add_open_shifts(study)
    assert {(s.vehicle, tuple(s.wanted_skills)) for s in added} == {(lift, ("apron",)), (None, ())}
    assert not services.missing_shifts(study)


@pytest.mark.slow
def test_a_drivers_shift_is_not_added_once_its_vehicle_is_taken(lift, propose):
    study = propose()
    [proposed] = [each for each in study.findings["shifts"] if each["vehicle"]]
    driving(lift, start=12 * 60 + proposed["start"] // 60 + 60)
    assert presenting.findings(study)["without_vehicle"] == 1
    assert [shift.vehicle for shift in services.add_open_shifts(study)] == [None]


def saved_by(day, **scenario):
    recorded = Replay.of(0, tally([]), [])
    return solve([WhatIfSearch(day=day, recorded=recorded, scenario=Scenario(**scenario))])[0].saved


def test_a_what_if_says_what_one_more_buggy_saves():
    jobs = [job(f"J{n}", 9 * HOUR, "BAG", "G4", mobility="rides") for n in range(3)]
    saved = saved_by(ride_day(jobs, [escort()]), vehicle="buggy")
    assert min(saved.mean_wait_minutes, saved.mean_journey_minutes, saved.hours_with_passengers) > 0


def test_a_what_if_says_what_a_lounge_saves():
    # Neither escort may go all the way, so the passenger needs a place to change at.
    shifts = [escort("W", "G1", **bound("west")), escort("E", "G3", **bound("east"))]
    day = ride_day([job("J1", HOUR, "G1", "G4")], shifts, layout=zoned(G2={"handover": False}))
    assert saved_by(day, lounge="G2").missed == 1


def test_only_an_airport_with_rides_is_asked_about_vehicles_and_lounges(airport):
    assert not {"vehicle", "lounge"} & WhatIfForm(airport).fields.keys()
    add_rides(airport)
    form = WhatIfForm(airport, {"vehicle": "tram", "lounge": "R1"})
    assert {"vehicle", "lounge"} <= form.errors.keys()
