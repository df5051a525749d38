import json
from collections import Counter
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command

from airports.rules.transport import HandoverPlace, Load
from airports.rules.walking import UNREACHABLE
from dispatch.rules.times import Rules
from dispatch.simulation.checking import walk_seconds
from dispatch.simulation.clock import play
from dispatch.simulation.day import Day, load_day, load_outcome, save
from dispatch.simulation.documents import MalformedFile, validate
from dispatch.simulation.generate import mixed_shift, paper_day
from dispatch.simulation.ride_days import rides_day
from dispatch.simulation.servable import unservable_jobs
from dispatch.simulation.shifts import SLOT_SECONDS, busy_spans, workload
from tests.days import LINE_LAYOUT, day, escort, job, line
from tests.ride_days import APRON, VEHICLES, bound, layout, ride_day, zoned

LIFT = escort("D1", "G4", vehicle="lift")
PLAIN = {"layout": LINE_LAYOUT, "vehicles": {}, "on_foot": {}}


def with_corridor(corridor):
    return layout() | {"corridors": [corridor]}


def test_a_day_gives_each_mode_its_own_ways_and_room():
    lounge = {"staffed": True, "capacity": 4, "hours": [[0, 900]]}
    transport = ride_day(layout=layout(G2=lounge)).transport
    ways = {
        name: (walk_seconds(mode.ways, "G1", "G4"), walk_seconds(mode.ways, "G4", "R1"))
        for name, mode in transport.modes.items()
    }
    assert ways == {"": (180, UNREACHABLE), "buggy": (90, UNREACHABLE), "lift": (UNREACHABLE, 120)}
    assert transport.modes[""].capacity == Load(2, 1)
    assert transport.handovers[transport.direct.index["G2"]] == HandoverPlace(True, 4, ((0, 900),))


def test_the_ways_are_found_once_for_each_pace():
    played = ride_day()
    assert played.with_escorts([]).transport is played.transport_at(2.0)
    assert walk_seconds(played.transport_at(1.5).direct, "G1", "R1") == 270 + 120


@pytest.mark.parametrize(
    ("parts", "has_one"),
    [
        ({}, False),
        ({"vehicles": VEHICLES}, True),
        ({"on_foot": {"passengers": 2}}, True),
        ({"jobs": [job(party="a")]}, True),
        ({"layout": LINE_LAYOUT | {"places": layout()["places"]}}, True),
    ],
)
def test_only_a_day_that_needs_a_transport_has_one(parts, has_one):
    assert bool(ride_day(**(PLAIN | parts)).transport) is has_one


def test_the_first_format_ignores_the_keys_of_the_second_and_those_like_them():
    places = [place | {"zones": 4, "handover": "no"} for place in LINE_LAYOUT["places"]]
    parts = {"layout": LINE_LAYOUT | {"places": places}, "vehicle": 1}
    assert day([job(party=3, mobility="WCHR")], [escort(vehicle="x")], **parts) == day()


def test_the_first_format_has_no_corridor_without_seconds():
    with pytest.raises(MalformedFile, match=r"corridors\[0\].seconds: should be a valid integer"):
        day(layout=with_corridor(APRON))


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ({"vehicles": []}, "vehicles: should be an object"),
        ({"vehicles": {"lift": {"passengers": 2}}}, "vehicles.lift.chairs: this value is required"),
        ({"vehicles": {"": VEHICLES["lift"]}}, "vehicles"),
        (
            {"vehicles": VEHICLES | {"lift": {"passengers": 1, "chairs": 2}}},
            "vehicles.lift.chairs: there are more chairs than passengers",
        ),
        ({"on_foot": {"chairs": 2}}, "on_foot.chairs: there are more chairs"),
        ({"vehicles": {}}, "layout.corridors[0].drive.buggy: there is no kind 'buggy'"),
        ({"layout": with_corridor(APRON | {"drive": {}})}, "layout.corridors[0].seconds: should"),
        ({"escorts": [escort(vehicle="bus")]}, "escorts[0].vehicle: there is no kind 'bus'"),
        (
            {"escorts": [LIFT], "vehicles": VEHICLES | {"lift": VEHICLES["lift"] | {"skill": "a"}}},
            "escorts[0].skills: the driver of a 'lift' needs 'a'",
        ),
        ({"escorts": [escort(zones=["north"])]}, "escorts[0].zones[0]: no place is in the zone"),
        ({"escorts": [escort(bound_to_zones=True)]}, "escorts[0].bound_to_zones: the shift has no"),
        ({"layout": layout(G1={"staffed": True})}, "layout.places[2].staffed: only a handover"),
        ({"layout": layout(G2={"hours": [[9, 3]]})}, "layout.places[3].hours[0]: the place must"),
        ({"layout": layout(G2={"hours": [9, 3]})}, "layout.places[3].hours[0]: should be a list"),
        ({"jobs": [job(mobility="runs")]}, "jobs[0].mobility: should be 'walks', 'rides' or"),
        ({"jobs": [job(companion=1)]}, "jobs[0].companion: did you mean 'companions'?"),
        ({"jobs": [job(transfer_only=True)]}, "jobs[0].transfer_only: only a job with two escorts"),
    ],
)
def test_a_bad_value_of_the_second_format_is_refused_with_its_path(parts, message):
    with pytest.raises(MalformedFile) as refusal:
        ride_day(**parts)
    assert str(refusal.value).startswith(message)


def test_an_outcome_needs_pickups_or_legs(tmp_path):
    (tmp_path / "outcome.json").write_text(json.dumps({"breaks": []}))
    with pytest.raises(MalformedFile, match="pickups: this value is required"):
        load_outcome(tmp_path / "outcome.json")


@pytest.mark.parametrize(
    ("trip", "parts", "cause"),
    [
        ({}, {"layout": with_corridor(APRON)}, "no corridors lead there"),
        ({}, {"layout": layout(G4={"handover": False})}, "no mode goes all the way"),
        ({"companions": 6}, {}, "it needs a vehicle, and none that goes there has room"),
        ({"companions": 2}, {"layout": layout(G4={"capacity": 2})}, "it must be handed over at"),
        ({"stay": True, "due": 9000}, {}, "a job with `stay` must end on foot"),
        ({}, {"escorts": [escort()]}, "no shift drives a 'lift'"),
        ({}, {"escorts": [LIFT]}, "no shift is on foot"),
        ({}, {"layout": zoned(), "escorts": [LIFT, escort(**bound("west"))]}, "the shifts are"),
    ],
)
def test_a_job_that_nobody_can_serve_is_named_with_the_cause(trip, parts, cause):
    played = ride_day([job(destination="R1", **trip)], **({"escorts": [escort(), LIFT]} | parts))
    [problem] = unservable_jobs(played)
    assert problem.startswith(f"jobs[0]: J1 cannot be taken from G1 to R1: {cause}")


def test_a_job_can_be_served_across_a_border_and_out_to_a_stand():
    escorts = [escort(**bound("west")), escort("E2", **bound("east")), LIFT]
    assert not list(unservable_jobs(ride_day([job(destination="R1")], escorts, layout=zoned())))


@pytest.mark.parametrize("policy", ["flow", "closest"])
def test_the_day_goes_on_while_a_job_waits_for_a_handover_place_to_open(policy):
    opens_late = layout(G4={"hours": [[1800, 20_000]]})
    played = ride_day([job(ready=0, destination="R1")], [escort(), LIFT], layout=opens_late)
    assert [leg.destination for leg in play(played, policy).legs] == ["G4", "R1"]


def test_a_job_that_is_cancelled_need_not_be_servable():
    changes = [{"at": 5, "job": "J1", "cancelled": True}]
    assert not list(unservable_jobs(ride_day([job(destination="R1")], changes=changes)))


@pytest.mark.parametrize(
    "command", [["simulate"], ["rehearse", "--airport=NEW", "--start=2026-06-01T04:00"]]
)
def test_the_commands_refuse_a_job_that_moves_out_of_reach_for_a_while(db, tmp_path, command):
    changes = [{"at": 9, "job": "J1", "to": "G3"}, {"at": 5, "job": "J1", "to": "R1"}]
    save(ride_day(changes=changes), path := Path(tmp_path, "day.json"))
    with pytest.raises(CommandError, match=r"changes\[1\]: J1 cannot be taken from G1 to R1"):
        call_command(*command, path)


def test_the_work_of_a_day_includes_stands_and_a_second_escort_only_for_the_transfer():
    played = ride_day([job(ready=0, origin="R1", handling=120, escorts=2, transfer_only=True)])
    assert [span.delivered for span in busy_spans(played, Rules())] == [120 + 120 + 120]
    assert workload(played, Rules()).sum() * SLOT_SECONDS == pytest.approx(360 + 300)


def test_a_seed_gives_one_valid_day_with_rides(tmp_path):
    save(rides_day(line(), 40, 1), tmp_path / "day.json")
    assert load_day(tmp_path / "day.json").as_json() == rides_day(line(), 40, 1).as_json()
    assert rides_day(line(), 40, 1).jobs != rides_day(line(), 40, 2).jobs


def test_a_generated_day_has_every_kind_of_ride_and_can_be_served():
    played = rides_day(line(), 400, seed=0)
    assert len(played.jobs) == 400
    assert {each.vehicle for each in played.escorts} == {None, "buggy", "lift"}
    assert {each.mobility for each in played.jobs} == {"walks", "rides", "chair"}
    assert {each.kind for each in played.jobs if "R1" in (each.origin, each.destination)} == {
        *("arrival", "departure", "connection")
    }
    parties = Counter(
        (each.party, each.origin, each.destination, each.ready, each.cancelled)
        for each in played.jobs_as_of()
        if each.party
    )
    assert set(parties.values()) == {2}
    assert not list(unservable_jobs(played))


def test_a_layout_that_has_rides_is_kept_as_it_is():
    given = ride_day().layout
    assert rides_day(given, 20, seed=0).layout.as_json() == given.as_json()


@pytest.mark.parametrize("generate", [paper_day, mixed_shift])
def test_the_generators_of_the_first_format_take_a_layout_with_rides(generate):
    generated = validate(Day, generate(ride_day().layout, 10, 2, seed=0).as_json())
    assert generated.jobs == generate(line(), 10, 2, seed=0).jobs
