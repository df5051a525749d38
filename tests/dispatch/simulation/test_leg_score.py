import pytest

from airports.rules.standards import ECAC
from dispatch.rules.times import Rules
from dispatch.simulation.checking import played_jobs
from dispatch.simulation.day import Outcome
from dispatch.simulation.score import score, score_legs
from tests.days import day, escort, job
from tests.ride_days import bound, layout, ride_day, zoned

BUGGY = escort(vehicle="buggy")
TWO = [escort(), escort("E2")]
RELAY = [escort(), escort("E2", "G2")]
RIDERS = [job(mobility="rides"), job("J2", mobility="walks")]
TRANSFER = job(destination="G4", escorts=2, transfer_only=True)


def outcome(*legs, breaks=()):
    """A leg is written as "job escort+escort from start to end"."""
    keys = ("job", "escorts", "from", "start", "to", "end")
    rows = [dict(zip(keys, leg.split(), strict=True)) for leg in legs]
    return Outcome(
        legs=[row | {"escorts": row["escorts"].split("+")} for row in rows],
        breaks=[{"escort": "E1", "start": start} for start in breaks],
    )


def faults(played, *legs, **more):
    return list(score(played, outcome(*legs, **more)).faults)


@pytest.mark.parametrize(
    ("jobs", "escorts", "legs"),
    [
        (None, None, ["J1 E1 G1 600 G3 840"]),
        ([job(mobility="rides")], [BUGGY], ["J1 E1 G1 600 G3 690"]),
        (RIDERS, None, ["J1 E1 G1 600 G3 870", "J2 E1 G1 600 G3 900"]),
        (RIDERS, [BUGGY], ["J1 E1 G1 600 G3 720", "J2 E1 G1 630 G3 750"]),
        ([job(handling=300)], RELAY, ["J1 E1 G1 600 G2 780", "J1 E2 G2 780 G3 1200"]),
        (
            [job(kind="departure", handling=300)],
            RELAY,
            ["J1 E1 G1 600 G2 1020", "J1 E2 G2 1020 G3 1200"],
        ),
        (
            [job(f"J{n}", mobility="rides", handling=h) for n, h in enumerate([300, 0, 400])],
            [BUGGY],
            ["J0 E1 G1 600 G3 1050", "J1 E1 G1 630 G3 1080", "J2 E1 G1 660 G3 1180"],
        ),
    ],
    ids=["alone", "driven", "shared", "shared buggy", "handling last", "security", "handling once"],
)
def test_each_set_down_is_possible_at_its_time_and_not_a_second_sooner(jobs, escorts, legs):
    played = ride_day(jobs, escorts)
    assert faults(played, *legs) == []
    for number, leg in enumerate(legs):
        name, team, *middle, end = leg.split()
        sooner = " ".join([name, team, *middle, str(int(end) - 1)])
        found = faults(played, *legs[:number], sooner, *legs[number + 1 :])
        assert found == [f"{team} cannot set down {name} by {int(end) - 1}"]


@pytest.mark.parametrize(
    ("parts", "legs", "fault"),
    [
        ({}, ["J1 E1 G1 599 G3 900"], "J1 was not yet announced and ready"),
        ({}, ["J9 E1 G1 600 G3 900"], "J9 is not a job"),
        ({}, ["J1 E9 G1 600 G3 900"], "E9 has no shift"),
        ({}, ["J1 E1 G1 600 G9 900"], "G9 is not a place"),
        ({}, ["J1 E1 G1 600 G2 900"], "J1 was not taken from G1 to G3"),
        ({}, ["J1 E1 G1 600 DESK 800", "J1 E1 DESK 800 G3 1200"], "J1 was left at DESK, which"),
        ({"escorts": RELAY}, ["J1 E1 G1 600 G2 800", "J1 E2 G2 799 G3 999"], "J1 was not waiting"),
        ({"escorts": TWO}, ["J1 E1+E2 G1 600 G3 900"], "J1 needs 1 escorts"),
        ({"jobs": [job(skills=["a"])]}, ["J1 E1 G1 600 G3 900"], "E1 lacks the skill"),
        ({"escorts": [escort(end=599)]}, ["J1 E1 G1 600 G3 900"], "E1's shift ends too soon"),
        ({"escorts": [escort("E1", "BAG", 500)]}, ["J1 E1 G1 600 G3 900"], "E1 cannot pick up"),
        ({"escorts": [BUGGY]}, ["J1 E1 G1 600 G3 900"], "E1 has no room for J1"),
        (
            {"escorts": [BUGGY], "jobs": [job(mobility="rides", companions=3)]},
            ["J1 E1 G1 600 G3 900"],
            "E1 has no room for J1",
        ),
        (
            {"escorts": [BUGGY], "jobs": [job(mobility="rides", stay=True, due=5000)]},
            ["J1 E1 G1 600 G3 900"],
            "J1 may not be left alone",
        ),
        (
            {"jobs": [job(stay=True, due=5000), RIDERS[1]]},
            ["J1 E1 G1 600 G3 930", "J2 E1 G1 600 G3 900"],
            "E1 has no room for J2",
        ),
        (
            {"jobs": [job(stay=True, due=5000), job("J2", origin="G3", destination="G4")]},
            ["J1 E1 G1 600 G3 900", "J2 E1 G3 4999 G4 6000"],
            "E1 cannot pick up J2",
        ),
        (
            {"layout": zoned(), "escorts": [escort(**bound("west"))]},
            ["J1 E1 G1 600 G3 900"],
            "E1 left their zones for J1",
        ),
        (
            {"layout": layout(G2={"hours": [[0, 800]]})},
            ["J1 E1 G1 600 G2 800", "J1 E1 G2 800 G3 999"],
            "J1 was left at G2 at 800, when it was closed",
        ),
        (
            {"layout": layout(G2={"capacity": 1}), "jobs": [job(companions=1)]},
            ["J1 E1 G1 600 G2 800", "J1 E1 G2 801 G3 999"],
            "G2 holds 1 people and had 2 at 800",
        ),
    ],
)
def test_an_impossible_leg_is_a_fault(parts, legs, fault):
    [found] = faults(ride_day(**parts), *legs)
    assert found.startswith(fault)


def test_a_driver_alone_takes_a_job_for_two_trained_escorts():
    played = ride_day([job(mobility="rides", escorts=2, skills=["transfer"])], [BUGGY])
    assert faults(played, "J1 E1 G1 600 G3 700") == []


def test_escorts_bound_to_zones_meet_at_the_border():
    escorts = [escort(**bound("west")), escort("E2", "G3", **bound("east"))]
    played = ride_day(None, escorts, layout=zoned(G2={"capacity": 1}))
    assert faults(played, "J1 E1 G1 600 G2 800", "J1 E2 G2 900 G3 1100") == []


def test_the_second_escort_of_a_transfer_is_free_after_five_minutes_where_it_was():
    played = ride_day([TRANSFER, job("J2")], TWO)
    legs = ["J1 E1+E2 G1 600 G2 1000", "J1 E1 G2 1000 G4 1300"]
    assert faults(played, *legs, "J2 E2 G1 900 G3 1140") == []
    assert "E2 has no room for J2" in faults(played, *legs, "J2 E2 G1 899 G3 1140")
    assert faults(played, "J1 E1 G1 600 G4 1000") == ["J1 needs 2 escorts and had E1"]


def test_a_break_takes_time_from_the_walk_and_never_begins_with_anyone_aboard():
    shift = escort(place="BAG", breaks=[{"earliest": 0, "latest": 900, "seconds": 500}])
    played = ride_day(None, [shift])
    assert faults(played, "J1 E1 G1 620 G3 860", breaks=[60]) == []
    assert faults(played, "J1 E1 G1 619 G3 860", breaks=[60]) == ["E1 cannot pick up J1 by 619"]
    assert faults(played, "J1 E1 G1 600 G3 1500", breaks=[700]) == [
        "E1 is not free at 700 for a break"
    ]


def test_pickups_alone_do_not_settle_a_day_with_rides():
    found = score(ride_day(), Outcome(pickups=[{"job": "J1", "at": 600, "escorts": ["E1"]}]))
    assert "no legs" in found.faults[0]


@pytest.mark.parametrize(("end", "held_up"), [(1800, 0), (1801, 1)])
def test_the_score_adds_journeys_handovers_and_who_was_held_up(end, held_up):
    legs = outcome("J1 E1 G1 660 G2 900", f"J1 E2 G2 1500 G3 {end}")
    found = score(ride_day(None, RELAY), legs).as_json()
    assert (found["mean_wait_minutes"], found["handed_over"], found["held_up"]) == (1, 1, held_up)
    assert found["mean_journey_minutes"] == pytest.approx(20, abs=0.02)
    assert found.keys() - score(day(), Outcome(pickups=[])).as_json().keys() == {
        *("mean_journey_minutes", "handed_over", "held_up")
    }


@pytest.mark.parametrize(
    ("staffed", "end", "held_up"), [(True, 18_200, 0), (True, 18_201, 1), (False, 18_200, 1)]
)
def test_a_wait_in_a_staffed_lounge_holds_nobody_up_until_they_are_due_to_be_fetched(
    staffed, end, held_up
):
    # Fetched 35 minutes, the way of 180 s and a margin of 10 minutes before the flight: at 17,120.
    played = ride_day([job(kind="departure", due=20_000)], layout=layout(G2={"staffed": staffed}))
    legs = outcome("J1 E1 G1 600 G2 720", f"J1 E1 G2 17200 G3 {end}")
    assert score(played, legs).held_up == held_up


def test_a_passenger_who_is_left_in_a_lounge_is_missed_and_a_no_show_is_not():
    played, legs = ride_day([job(), job("J2")]), outcome("J1 E1 G1 600 G2 601")
    found = score_legs(played, legs, ECAC, Rules(), no_shows={1})
    assert (found.served, found.missed, found.faults) == (0, 1, ())


def test_a_later_job_adds_nothing_to_its_passengers_journey():
    boarding = job("J2", 5000, "G3", "G3", first_job="J1", due=9000)
    legs = outcome("J1 E1 G1 600 G3 840", "J2 E1 G3 5000 G3 5000")
    found = score(ride_day([job(), boarding]), legs)
    assert (found.served, found.mean_journey_minutes, found.faults) == (1, 4, ())


def test_a_played_job_runs_from_its_first_pickup_to_its_last_set_down():
    changes = [{"at": 700, "job": "J1", "due": 9999}]
    played = ride_day([job(stay=True, due=5000)], RELAY, changes=changes)
    legs = outcome("J1 E2 G2 900 G3 1100", "J1 E1 G1 600 G2 800")
    [(_, pickup, *ends)] = played_jobs(played, legs, Rules())
    assert (pickup.at, pickup.escorts, ends) == (600, ("E1",), [1100, 5000])
