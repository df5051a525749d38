import pytest

from dispatch.planner import Escort, Job, Snapshot, TripInHand
from dispatch.planner.legs import stops_of
from dispatch.rules.times import Rules
from dispatch.rules.trips import TripPosition, timed
from dispatch.simulation import play
from dispatch.simulation.closest import Closest
from dispatch.simulation.ride_days import rides_day
from dispatch.simulation.score import score
from tests.days import line
from tests.ride_days import layout, ride_day, zoned

BAG, DESK, G1, G2, G3, G4, R1 = range(7)
BUGGY, LIFT = Escort(1, G1, 0, mode="buggy"), Escort(3, G4, 0, mode="lift")
ON_FOOT = Escort(2, BAG, 0)


def rider(number, origin=G1, destination=G4, ready=0, **more):
    return Job(number, origin, destination, ready, mobility="rides", **more)


def planned(escorts, jobs, **parts):
    played = ride_day(**parts)
    snapshot = Snapshot(0, played.walks, Rules(), escorts, jobs, transport=played.transport)
    return Closest().update(snapshot)


def trips(escorts, jobs, **parts):
    """Return each escort's set-downs, as pairs of a job and a place."""
    return {
        escort: [(stop.job, stop.place) for stop in order.stops if not stop.is_pickup]
        for escort, order in planned(escorts, jobs, **parts).orders.items()
    }


def test_a_closer_vehicle_is_passed_over_if_it_cannot_take_the_passenger():
    assert trips([BUGGY, ON_FOOT], [rider(1)]) == {1: [(1, G4)]}
    assert trips([BUGGY, ON_FOOT], [Job(1, G1, G4, 0)]) == {2: [(1, G4)]}
    assert trips([BUGGY, ON_FOOT], [rider(1, stay=True, due=5000)]) == {2: [(1, G4)]}


def test_a_vehicle_is_filled_with_those_who_wait_at_the_same_place():
    jobs = [rider(1), rider(2, DESK), rider(3, destination=G2, companions=1), rider(4)]
    assert trips([BUGGY], jobs) == {1: [(3, G2), (1, G4)]}


def test_a_vehicle_does_not_wait_for_more_passengers():
    assert trips([BUGGY], [rider(1), rider(2, ready=120)]) == {1: [(1, G4)]}


def test_a_party_gets_the_free_seats_first():
    jobs = [rider(1, party=1, companions=1), rider(2), rider(3, party=1)]
    assert trips([BUGGY], jobs) == {1: [(1, G4), (3, G4)]}


def test_an_escort_on_foot_pushes_one_and_leads_another():
    jobs = [rider(1), rider(2), Job(3, G1, G4, 0, mobility="walks")]
    assert trips([ON_FOOT], jobs) == {2: [(1, G4), (3, G4)]}


@pytest.mark.parametrize(
    ("first", "handling", "shared"),
    [(rider(1), 870, True), (rider(1), 871, False), (rider(1, due=600), 870, False)],
)
def test_nobody_is_added_who_would_hold_another_up_or_cost_them_the_flight(first, handling, shared):
    jobs = [first, rider(2, destination=G2, handling=handling)]
    assert len(trips([BUGGY], jobs)[1]) == 1 + shared


def test_a_passenger_is_handed_over_only_where_no_mode_goes_all_the_way():
    assert trips([ON_FOOT, LIFT], [rider(1, G1, R1), rider(2, R1, BAG)]) == {
        2: [(1, G4)],
        3: [(2, G4)],
    }
    west = Escort(1, G1, 0, bound_to=frozenset(["west"]))
    east = Escort(3, G4, 0, bound_to=frozenset(["east"]))
    assert trips([west, east], [rider(1)], layout=zoned()) == {1: [(1, G2)]}
    assert trips([west, east, ON_FOOT], [rider(1)], layout=zoned()) == {2: [(1, G4)]}


@pytest.mark.parametrize(("gate", "taken"), [({"capacity": 2}, 2), ({"hours": [[0, 60]]}, 0)])
def test_nobody_is_brought_to_a_handover_place_that_is_full_or_closed(gate, taken):
    jobs = [rider(number, R1, BAG) for number in range(4)]
    found = trips([ON_FOOT, LIFT, LIFT._replace(id=4)], jobs, layout=layout(G4=gate))
    assert sum(map(len, found.values())) == taken


def test_nobody_else_is_sent_to_a_passenger_whom_a_trip_under_way_will_pick_up():
    mode, turning = ride_day().transport.modes["buggy"], TripPosition(G1, 30)
    stops = timed(mode, turning, [*stops_of(rider(2), G4), stops_of(rider(1), G4)[1]])
    driver = Escort(1, G4, stops[-1].at, mode="buggy", trip=TripInHand(stops, (rider(1),), turning))
    assert trips([driver, ON_FOOT], [rider(2), rider(3)]) == {2: [(3, G4)]}


def test_the_escorts_of_a_party_are_expected_to_set_off_together():
    plan = planned([Escort(1, G1, 0), ON_FOOT], [rider(1, party=1), rider(2, party=1)])
    assert [forecast.pickup_at for forecast in plan.forecasts.values()] == [120, 120]


@pytest.mark.parametrize("seed", range(3))
def test_a_generated_day_is_played_without_a_fault(seed):
    played = rides_day(line(), 80, seed, banks={6.0: 1, 8.0: 1})
    found = score(played, play(played, "closest"))
    assert (found.faults, found.missed) == ((), 0)
    assert found.handed_over
