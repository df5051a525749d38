import pytest

from airports.rules.transport import HandoverPlace
from dispatch.planner import DamagedState, Escort, Job, Planner, Task, shortages
from dispatch.queries.reasons import describe
from tests.dispatch.planner import corridor
from tests.dispatch.planner.corridor import (
    BUS_GATE,
    LOUNGE,
    MINUTE,
    STAND,
    TARGETS,
    carrying,
    transport,
)

HOUR = 60 * MINUTE
WALKER, BUGGY = Escort(1, 9, 0), Escort(2, 9, 0, mode="buggy")
LIFT = Escort(3, BUS_GATE, 0, mode="lift")
ARRIVAL = Job(1, 9, 0, 0, handling=10 * MINUTE, targets=TARGETS, mobility="rides")
DEPARTURE = ARRIVAL._replace(origin=1, destination=9, due=2 * HOUR, handling_first=True)
ZONES = {n: "west" if n <= LOUNGE else "east" for n in range(11)}
WEST, EAST = frozenset({"west"}), frozenset({"east"})


def planned(escorts, jobs, rides=None, **more):
    return corridor.planned(escorts, jobs, transport=rides or transport(), **more)


def several(job, count, **values):
    return [job._replace(id=n + 1, **values) for n in range(count)]


def picked(stops):
    return sorted(stop.job for stop in stops if stop.is_pickup)


def test_a_buggy_is_filled_and_those_left_over_go_on_foot():
    _, plan = planned([WALKER, BUGGY], several(ARRIVAL, 5))
    assert len(picked(plan.orders[BUGGY.id].stops)) == 4
    assert len(picked(plan.orders[WALKER.id].stops)) == 1


def test_a_passenger_who_stays_in_the_chair_does_not_take_a_buggy():
    _, plan = planned([WALKER._replace(place=0), BUGGY], [ARRIVAL._replace(mobility="chair")])
    assert plan.forecasts[1].escorts == (WALKER.id,)


def test_a_passenger_who_has_waited_for_hours_still_gets_the_buggy():
    _, plan = planned([WALKER, BUGGY], [ARRIVAL], now=2 * HOUR)
    assert plan.forecasts[1].escorts == (BUGGY.id,)


def test_nobody_waits_long_for_a_buggy_beside_an_idle_escort():
    unbooked = ARRIVAL._replace(targets=(25 * MINUTE,))
    _, plan = planned([WALKER, BUGGY._replace(free_at=14 * MINUTE)], [unbooked])
    assert plan.forecasts[1][:2] == (0, (WALKER.id,))


def test_companions_take_seats():
    _, plan = planned([BUGGY], several(ARRIVAL, 3, companions=1))
    assert len(picked(plan.orders[BUGGY.id].stops)) == 2


@pytest.mark.parametrize(("mobility", "taken"), [("walks", [1, 2]), ("rides", [1])])
def test_an_escort_on_foot_pushes_one_chair_and_leads_one_who_walks(mobility, taken):
    _, plan = planned([WALKER], [ARRIVAL, ARRIVAL._replace(id=2, mobility=mobility)])
    assert picked(plan.orders[WALKER.id].stops) == taken


def test_a_trip_under_way_picks_someone_up_on_its_way():
    waiting = ARRIVAL._replace(id=2, origin=6)
    _, plan = planned([carrying(BUGGY, ARRIVAL), WALKER._replace(place=0)], [waiting], now=30)
    assert plan.trips[BUGGY.id][0][:3] == (2, 6, True)
    assert plan.forecasts[2].escorts == (BUGGY.id,)


@pytest.mark.parametrize(("handling", "joins"), [(MINUTE, True), (40 * MINUTE, False)])
def test_nobody_joins_if_that_would_hold_up_a_passenger_who_is_aboard(handling, joins):
    # They make their flight only if they are set down first.
    waiting = ARRIVAL._replace(id=2, origin=8, destination=7, handling=handling, due=handling + 300)
    _, plan = planned([carrying(BUGGY, ARRIVAL)], [waiting], now=30)
    assert bool(plan.trips) == joins


def test_a_departure_is_pushed_to_the_lounge_where_a_buggy_waits():
    planner, plan = planned(
        [WALKER._replace(place=1), BUGGY._replace(place=LOUNGE, free_at=9 * MINUTE)], [DEPARTURE]
    )
    assert (plan.forecasts[1].mode, plan.forecasts[1].via) == ("", LOUNGE)
    assert describe(planner.why_this_way(1)) == (
        "Is handed over at G2 to ride on from there, which frees the escort sooner."
    )


def test_with_no_buggy_on_duty_nobody_is_handed_over():
    planner, plan = planned([WALKER._replace(place=1)], [DEPARTURE])
    assert (plan.forecasts[1].via, planner.why_this_way(1)) == (None, None)


def test_the_next_escort_is_sent_ahead_to_the_handover_place():
    _, plan = planned([carrying(WALKER, DEPARTURE, to=LOUNGE), BUGGY], [], now=30)
    order = plan.orders[BUGGY.id]
    assert (order.task, order.place, order.job) == (Task.STANDBY, LOUNGE, None)


@pytest.mark.parametrize(
    ("lounge", "via"),
    [
        (HandoverPlace(staffed=True), LOUNGE),
        (HandoverPlace(staffed=False), None),
        (HandoverPlace(staffed=True, hours=((5 * HOUR, 9 * HOUR),)), None),
        (HandoverPlace(staffed=True, capacity=1), None),
    ],
)
def test_an_early_passenger_waits_in_a_lounge_that_is_staffed_and_open_and_has_room(lounge, via):
    early = DEPARTURE._replace(due=5 * HOUR, stay=True, escorts=2, mobility="chair", companions=1)
    _, plan = planned([WALKER, WALKER._replace(id=4)], [early], transport(lounge))
    assert plan.forecasts[1].via == via


def test_a_lounge_is_not_promised_to_more_than_it_holds():
    early = several(DEPARTURE, 3, due=5 * HOUR)
    walkers = [WALKER._replace(id=n) for n in range(3)]
    _, plan = planned(walkers, early, transport(HandoverPlace(staffed=True, capacity=2)))
    assert [plan.forecasts[job.id].via for job in early] == [LOUNGE, LOUNGE, None]


def test_a_passenger_who_asked_for_the_lounge_takes_a_place_in_it():
    jobs = [DEPARTURE._replace(due=5 * HOUR), Job(2, LOUNGE, 9, HOUR)]
    _, plan = planned([WALKER], jobs, transport(HandoverPlace(staffed=True, capacity=1)))
    assert plan.forecasts[1].via is None


def test_a_remote_stand_is_left_by_vehicle_to_its_bus_gate():
    planner, plan = planned([WALKER, LIFT], several(ARRIVAL, 2, origin=STAND, mobility="chair"))
    assert {stop.place for stop in plan.orders[LIFT.id].stops} == {STAND, BUS_GATE}
    assert describe(planner.why_this_way(1)) == (
        "Goes by lift, because no escort on foot can do it. "
        "Is handed over at G10, because nobody can go all the way. Travels with 1 other passenger."
    )


def test_a_couple_who_are_both_pushed_get_two_escorts_at_one_time():
    walkers = [WALKER, WALKER._replace(id=4, place=5)]
    _, plan = planned(walkers, several(ARRIVAL, 2, party=7))
    firsts = [plan.orders[escort.id].stops[0] for escort in walkers]
    assert {stop.job for stop in firsts} == {1, 2}
    assert firsts[0].at == firsts[1].at == 4 * MINUTE


def test_a_party_is_not_divided_to_fill_a_buggy():
    jobs = [*several(ARRIVAL, 3), *(ARRIVAL._replace(id=n, party=7) for n in (4, 5))]
    _, plan = planned([WALKER, WALKER._replace(id=4), BUGGY], jobs)
    assert plan.forecasts[4].mode == plan.forecasts[5].mode
    assert abs(plan.forecasts[4].pickup_at - plan.forecasts[5].pickup_at) <= 30


def test_a_party_for_which_there_are_too_few_escorts_is_still_served():
    _, plan = planned([WALKER], several(ARRIVAL, 2, party=7))
    assert None not in (plan.forecasts[1].pickup_at, plan.forecasts[2].pickup_at)


def test_a_party_that_is_late_no_longer_waits_for_two_escorts_at_once():
    walkers = [WALKER, WALKER._replace(id=4, free_at=2 * HOUR)]
    _, plan = planned(walkers, several(ARRIVAL, 2, party=7), now=HOUR + MINUTE)
    assert plan.orders[WALKER.id].stops[0].at == HOUR + MINUTE


def test_a_party_member_who_waits_for_another_has_a_forecast():
    brought = ARRIVAL._replace(party=7, origin=STAND, mobility="chair")
    there = brought._replace(id=2, origin=BUS_GATE, deliver_by=HOUR)
    escorts = [WALKER, WALKER._replace(id=4), carrying(LIFT, brought, to=BUS_GATE)]
    assert planned(escorts, [there])[1].forecasts[2].pickup_at == 30 + 4 * MINUTE


def test_a_border_is_crossed_until_its_handover_place_closes():
    escorts = [WALKER._replace(bound_to=EAST), Escort(4, 0, 0, bound_to=WEST)]
    closing = HandoverPlace(hours=((0, 20 * MINUTE),))
    assert planned(escorts, [ARRIVAL], transport(closing, ZONES))[1].forecasts[1].via == LOUNGE


def test_a_journey_across_a_border_is_handed_over_there():
    escorts = [WALKER._replace(bound_to=EAST), Escort(4, 0, 0, bound_to=WEST)]
    planner, plan = planned(escorts, [ARRIVAL], transport(zones=ZONES))
    assert (plan.forecasts[1].escorts, plan.forecasts[1].via) == ((WALKER.id,), LOUNGE)
    assert "another zone" in describe(planner.why_this_way(1))


@pytest.mark.parametrize(("others", "chosen"), [([Escort(4, 8, 0)], 4), ([], WALKER.id)])
def test_an_escort_leaves_a_preferred_zone_only_when_that_is_needed(others, chosen):
    job = ARRIVAL._replace(destination=5)
    _, plan = planned([WALKER._replace(prefers=WEST), *others], [job], transport(zones=ZONES))
    assert plan.forecasts[1].escorts == (chosen,)


def test_a_pin_chooses_the_mode_and_adds_to_a_trip_under_way():
    pinned = ARRIVAL._replace(id=2, origin=10, pinned=frozenset({BUGGY.id}))
    _, plan = planned([carrying(BUGGY, ARRIVAL, at=4), WALKER], [pinned], now=30)
    assert picked(plan.trips[BUGGY.id]) == [2]
    _, plan = planned([BUGGY, WALKER._replace(place=0)], [ARRIVAL._replace(pinned=frozenset({1}))])
    assert plan.forecasts[1].escorts == (WALKER.id,)


def test_a_vehicle_that_can_no_longer_get_there_sets_down_at_a_handover_place():
    escort = carrying(BUGGY, ARRIVAL)
    moved = escort.trip._replace(
        stops=(escort.trip.stops[0]._replace(place=STAND),),
        aboard=(escort.trip.aboard[0]._replace(destination=STAND),),
    )
    _, plan = planned([escort._replace(trip=moved), LIFT], [], now=30)
    assert [stop.place for stop in plan.trips[BUGGY.id]] == [BUS_GATE]


def test_a_shortage_counts_trips_and_names_their_passengers():
    def short(escorts, jobs):
        return shortages(corridor.snapshot(escorts, jobs, transport=transport()))

    assert short([BUGGY], several(ARRIVAL, 4)) == []
    (found,) = short([BUGGY], several(ARRIVAL, 8))
    assert (found.jobs, found.escorts_needed) == (tuple(range(1, 9)), 1)


def test_the_flows_of_all_modes_are_saved_and_any_damage_is_noticed():
    planner, _ = planned([WALKER, BUGGY], several(ARRIVAL, 5))
    saved = planner.dumps()
    assert Planner.loads(saved).vehicles.keys() == {"buggy", "lift"}
    assert Planner.loads(saved).dumps() == saved
    for end in range(len(saved)):
        with pytest.raises(DamagedState):
            Planner.loads(saved[:end])
