import pytest

from airports import clock
from dispatch.board.data import read_board
from dispatch.models import Alert
from dispatch.services import duty, passengers
from dispatch.services.alerts import raise_alert
from tests.factories import (
    job_of,
    make_escort,
    make_flight,
    make_passenger,
    make_shift,
    make_user,
    minutes,
    on_duty,
    replan,
    tap,
)


def concerns(airport, kind=None, stale=False):
    found = read_board(airport, clock.now(), stale=stale).concerns
    return [concern for concern in found if kind in (None, concern.kind)]


def booked_arrival(airport, gate="G4", in_minutes=0, number="XX1"):
    """A passenger whose targets are 5, 10 and 20 minutes."""
    flight = make_flight(airport, "arrival", number, gate, in_minutes)
    return make_passenger(airport, inbound=flight, notified_at=minutes(-3 * 24 * 60))


def left_at_the_gate(airport, codes):
    escort, flight = on_duty(airport), make_flight(airport, in_minutes=180)
    passenger = make_passenger(airport, codes=codes, outbound=flight, present_at=clock.now())
    replan(airport)
    tap(escort, "accept", "arrived", "picked-up", "delivered")
    return passenger


def test_a_job_that_will_be_met_in_time_needs_no_attention(airport):
    on_duty(airport, "G4")
    booked_arrival(airport)
    replan(airport)

    assert concerns(airport) == []


def test_a_job_that_nobody_can_take_is_listed_with_its_cause(airport):
    on_duty(airport)
    make_passenger(airport, codes=["WCHC"])
    replan(airport)

    [concern] = concerns(airport, "unassigned")
    assert concern.urgent
    assert "the job needs 2" in concern.detail


def test_a_new_job_is_unassigned_only_once_the_plan_is_known_to_be_stale(airport):
    on_duty(airport)
    make_passenger(airport)

    assert concerns(airport) == []
    assert [concern.kind for concern in concerns(airport, stale=True)] == ["unassigned"]


@pytest.mark.parametrize(
    ("waited", "title", "urgent"),
    [
        (1, "Near the 5 min target", False),
        (2, "Will pass the 5 min target", False),
        (5.5, "Near the 10 min target", False),
        (11, "Past the 10 min target", False),
        (17, "Will pass the 20 min target", True),
    ],
)
def test_a_wait_is_held_against_the_target_at_stake(airport, waited, title, urgent):
    on_duty(airport, "DESK")  # four minutes from the gate
    booked_arrival(airport, in_minutes=-waited)
    replan(airport)

    assert [(each.title, each.urgent) for each in concerns(airport, "target")] == [(title, urgent)]


def test_an_escort_who_does_not_turn_up_lets_the_wait_grow(airport, advance):
    on_duty(airport, "G4")
    booked_arrival(airport)
    replan(airport)
    advance(minutes=6)

    assert [concern.title for concern in concerns(airport)] == ["Past the 5 min target"]


@pytest.mark.parametrize(
    ("late", "titles"), [(0, []), (26, ["Tight for the flight"]), (41, ["Set to miss the flight"])]
)
def test_a_trip_that_overruns_puts_the_flight_at_risk(airport, advance, late, titles):
    escort, flight = on_duty(airport), make_flight(airport, in_minutes=40)
    make_passenger(airport, outbound=flight, present_at=clock.now())
    replan(airport)
    tap(escort, "accept", "arrived", "picked-up")
    advance(minutes=late)

    assert [concern.title for concern in concerns(airport)] == titles


def test_a_passenger_left_in_a_chair_is_listed_until_checked_on(airport, advance):
    passenger = left_at_the_gate(airport, ["WCHS"])
    advance(minutes=19)
    assert concerns(airport, "alone") == []

    advance(minutes=1)
    [concern] = concerns(airport, "alone")
    assert (concern.title, concern.place, concern.urgent) == ("Alone for 20 min", "G2", False)
    advance(minutes=5)
    assert concerns(airport, "alone")[0].urgent

    passengers.check_on(airport, passenger, by=make_user(airport, "dispatcher"))
    assert concerns(airport, "alone") == []


def test_one_who_needs_no_chair_or_has_waived_it_may_be_left(airport, advance):
    left_at_the_gate(airport, ["DEAF"])
    content = left_at_the_gate(airport, ["WCHR"])
    passengers.check_on(airport, content, by=make_user(airport, "dispatcher"), waived=True)
    advance(minutes=45)

    assert concerns(airport, "alone") == []


def test_escorts_who_are_late_for_their_shifts_are_one_concern(airport):
    for name in ("Ada", "Bea", "Cy", "Di", "Ed"):
        make_shift(make_escort(airport, name, account=False), start=-5)
    make_shift(make_escort(airport, "Not Yet"), start=20)
    absent = make_shift(make_escort(airport, "Absent"), start=-5)
    absent.absent = True
    absent.save()
    on_duty(airport)

    [concern] = concerns(airport)
    assert concern.title == "5 escorts have not signed in"
    assert concern.detail == "Ada, Bea, Cy and 2 more"


def test_an_offer_to_an_escort_with_no_phone_is_to_be_radioed(airport):
    escort = on_duty(airport, name="Ray Example", account=False)
    make_passenger(airport)
    replan(airport)
    assert [concern.title for concern in concerns(airport)] == ["Radio Ray Example"]

    tap(escort, "accept")
    assert concerns(airport) == []


def test_a_passenger_who_asks_for_help_is_placed_where_they_were_left(airport):
    job = job_of(left_at_the_gate(airport, ["WCHR"]))
    raise_alert(airport, Alert.Kind.PASSENGER_HELP, job=job)

    assert [(concern.kind, concern.place) for concern in concerns(airport)] == [("help", "G2")]


def test_a_shortage_is_listed_once_it_is_within_the_hour(airport, advance):
    on_duty(airport)
    jobs = [job_of(booked_arrival(airport, in_minutes=70, number=f"XX{n}")).pk for n in (1, 2)]
    replan(airport)
    assert concerns(airport, "shortage") == []

    advance(minutes=15)
    [concern] = concerns(airport, "shortage")
    assert (concern.title, concern.jobs) == ("1 escort short", tuple(jobs))


def test_a_call_for_help_comes_before_everything_else(airport):
    escort = on_duty(airport)
    make_shift(make_escort(airport), start=-5)
    raise_alert(airport, Alert.Kind.SILENT, escort=escort)
    make_passenger(airport, codes=["WCHC"])
    replan(airport)
    duty.call_for_help(airport, escort)

    kinds = [concern.kind for concern in concerns(airport) if concern.kind != "shortage"]
    assert kinds == ["help", "unassigned", "alert", "absent"]
