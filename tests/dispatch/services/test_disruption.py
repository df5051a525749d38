"""Journeys whose flight changes gate, is cancelled or is rebooked."""

import pytest

from airports import clock
from dispatch.intake.services import in_person
from dispatch.models import Alert
from dispatch.services import itinerary_batches, passengers, timeouts
from dispatch.services.assignments import held_by
from tests.dispatch.services.journeying import TO_THE_GATE, alerts, change, departing, leg, rebook
from tests.factories import (
    job_of,
    make_flight,
    make_passenger,
    minutes,
    on_duty,
    place,
    replan,
    tap,
)

pytestmark = pytest.mark.usefixtures("advance")


def test_a_gate_change_after_drop_off_makes_a_move_and_then_the_boarding(airport):
    flight, passenger, escort = departing(airport, "WCHS", taps=TO_THE_GATE)

    change(flight, gate=place(airport, "G4"))
    assert leg(passenger) == ("move", "waiting", "G2", "G4")

    replan(airport)
    tap(escort, *TO_THE_GATE)
    assert leg(passenger) == ("boarding", "waiting", "G4", "G4")


def test_a_gate_that_changes_back_cancels_the_move(airport):
    flight, passenger, _ = departing(airport, "WCHR", taps=TO_THE_GATE)

    change(flight, gate=place(airport, "G4"))
    change(flight, gate=place(airport, "G2"))

    assert leg(passenger) == ("move", "cancelled", "G2", "G4")


@pytest.mark.parametrize("taps", [TO_THE_GATE[:3], TO_THE_GATE])
def test_a_gate_change_turns_an_escort_who_has_the_passenger(airport, taps):
    flight, passenger, escort = departing(airport, "DPNA", taps=taps)

    change(flight, gate=place(airport, "G4"))

    assert leg(passenger) == ("departure", "underway", "DESK", "G4")
    assert held_by(escort).job == job_of(passenger)


def test_an_escort_at_the_old_gate_is_sent_on_to_the_new_one(airport):
    flight = make_flight(airport, "arrival", gate="G1", in_minutes=2)
    make_passenger(airport, inbound=flight)
    escort = on_duty(airport)
    replan(airport)
    tap(escort, "accept", "arrived")

    change(flight, gate=place(airport, "G3"))

    held = held_by(escort)
    assert (held.state, held.shift.presence.heading.code) == ("accepted", "G3")


def test_a_cancelled_flight_cancels_its_jobs_until_it_is_restored(airport):
    flight = make_flight(airport, "arrival")
    passenger = make_passenger(airport, inbound=flight)

    change(flight, status="diverted")
    assert job_of(passenger).state == "cancelled"

    change(flight, status="scheduled")
    assert job_of(passenger).state == "waiting"


@pytest.mark.parametrize(
    ("taps", "state"), [((), "cancelled"), (TO_THE_GATE[:3], "underway"), (TO_THE_GATE, "done")]
)
def test_the_dispatcher_hears_of_a_passenger_whose_flight_is_cancelled(airport, taps, state):
    flight, passenger, _ = departing(airport, "WCHR", taps=taps)

    change(flight, status="cancelled")

    assert job_of(passenger).state == state
    assert alerts(airport) == [Alert.Kind.FLIGHT_CANCELLED]


def test_a_connection_that_cannot_be_made_is_raised_until_it_can(airport):
    inbound, outbound = make_flight(airport, "arrival", in_minutes=20), make_flight(airport)
    make_passenger(airport, inbound=inbound, outbound=outbound)

    change(inbound, estimated_at=minutes(89))
    assert alerts(airport) == [Alert.Kind.IMPOSSIBLE_CONNECTION]

    change(outbound, estimated_at=minutes(150))
    assert alerts(airport) == []


@pytest.mark.parametrize(("gate", "towards"), [("G2", "G2"), (None, "G4")])
def test_a_move_under_way_turns_back_for_a_gate_but_not_for_a_guess(airport, gate, towards):
    flight, passenger, escort = departing(airport, "WCHR", taps=TO_THE_GATE)
    change(flight, gate=place(airport, "G4"))
    replan(airport)
    tap(escort, "accept", "arrived", "picked-up")
    change(flight, gate=gate and place(airport, gate))
    assert leg(passenger) == ("move", "underway", "G2", towards)


def test_a_job_under_way_follows_a_rebooking(airport):
    _, passenger, _ = departing(airport, "WCHR", taps=TO_THE_GATE[:3])
    later = make_flight(airport, number="XX200", gate="G4")
    passengers.change_passenger(airport, passenger, outbound=later)
    assert (job_of(passenger).flight, job_of(passenger).destination.code) == (later, "G4")


def test_the_alert_for_a_cancelled_flight_stands_until_the_passenger_is_rebooked(airport):
    flight, passenger, _ = departing(airport, "WCHR")
    change(flight, status="cancelled")
    itinerary_batches.apply_for_everyone(airport)
    assert alerts(airport) == [Alert.Kind.FLIGHT_CANCELLED]
    passengers.change_passenger(airport, passenger, outbound=make_flight(airport, number="XX200"))
    assert alerts(airport) == []


def test_a_passenger_who_missed_the_flight_is_kept_in_view_for_rebooking(airport, advance):
    flight, passenger, escort = departing(airport, "WCHR", taps=TO_THE_GATE[:3])
    change(flight, actual_at=clock.now())
    advance(minutes=5)
    tap(escort, "delivered")
    timeouts.tidy_up(airport)
    passenger.refresh_from_db()
    assert (passenger.state, passenger.left_alone_at) == ("active", clock.now())
    advance(hours=2)
    timeouts.tidy_up(airport)
    passenger.refresh_from_db()
    assert passenger.state == "finished"


def test_a_passenger_rebooked_the_next_morning_is_not_closed_as_never_met(airport, advance):
    flight, passenger, _ = departing(airport, "WCHR")
    change(flight, status="cancelled")
    advance(hours=13)
    passengers.change_passenger(airport, passenger, outbound=make_flight(airport, number="XX200"))
    timeouts.tidy_up(airport)
    assert (job_of(passenger).state, job_of(passenger).ready_at) == ("waiting", clock.now())


@pytest.mark.parametrize(
    ("code", "taps", "expected"),
    [
        ("WCHR", TO_THE_GATE, ("departure", "done", "DESK", "G2")),
        ("WCHS", TO_THE_GATE, ("boarding", "waiting", "G2", "G2")),
        ("DPNA", TO_THE_GATE, ("departure", "attending", "DESK", "G2")),
    ],
)
def test_nobody_is_moved_to_the_new_gate_of_a_flight_that_has_left(airport, code, taps, expected):
    flight, passenger, _ = departing(airport, code, taps=taps)
    change(flight, gate=place(airport, "G4"), actual_at=clock.now())
    assert leg(passenger) == expected


def test_a_passenger_left_at_the_old_gate_is_still_fetched_once_the_flight_has_left(airport):
    flight, passenger, _ = departing(airport, "WCHR", taps=TO_THE_GATE)
    change(flight, gate=place(airport, "G4"))
    change(flight, actual_at=clock.now())
    assert leg(passenger) == ("move", "waiting", "G2", "G4")


@pytest.mark.parametrize(("code", "taps"), [("WCHR", ()), ("WCHS", TO_THE_GATE)])
def test_the_wait_for_a_restored_flight_starts_when_it_is_restored(airport, advance, code, taps):
    flight, passenger, _ = departing(airport, code, taps=taps)
    change(flight, status="cancelled")
    advance(minutes=70)
    change(flight, status="scheduled")
    advance(minutes=1)
    itinerary_batches.apply_for_everyone(airport)
    assert (job_of(passenger).state, job_of(passenger).ready_at) == ("waiting", minutes(-1))


@pytest.mark.parametrize("booked", ["before", "after", "never"])
def test_the_dispatcher_hears_of_a_passenger_who_turns_up_for_a_cancelled_flight(
    airport, advance, booked
):
    flight = make_flight(airport)
    if booked == "before":
        passenger = make_passenger(airport, outbound=flight)
    change(flight, status="cancelled")
    if booked == "after":
        passenger = make_passenger(airport, outbound=flight)
    assert alerts(airport) == []

    advance(minutes=10)
    if booked == "never":
        passenger = make_passenger(airport, outbound=flight, origin="G1", present_at=clock.now())
    in_person.report_here(airport, passenger, place(airport, "G1"))
    assert airport.alerts.get(cleared_at=None, kind="flight_cancelled").job == job_of(passenger)
    assert leg(passenger) == ("departure", "cancelled", "G1", "G2")

    advance(minutes=10)
    change(flight, status="scheduled")
    assert (job_of(passenger).ready_at, alerts(airport)) == (clock.now(), [])


def test_a_connection_to_a_flight_that_is_cancelled_already_is_met_and_raised(airport):
    inbound, outbound = make_flight(airport, "arrival"), make_flight(airport, status="cancelled")
    passenger = make_passenger(airport, inbound=inbound, outbound=outbound)
    assert leg(passenger) == ("arrival", "waiting", "G2", "BAG")
    assert alerts(airport) == [Alert.Kind.FLIGHT_CANCELLED]


@pytest.mark.parametrize(
    ("hour", "hours_to_go", "state"),
    [(12, 11, "waiting"), (12, 20, "expected"), (22, 3, "waiting"), (22, 8, "expected")],
)
def test_a_passenger_rebooked_to_another_day_is_expected_and_not_here(
    airport, advance, hour, hours_to_go, state
):
    advance(hours=hour - 12)
    _, passenger, escort = departing(airport, "WCHR")
    rebook(passenger, hours_to_go)
    assert leg(passenger) == ("departure", state, "DESK", "G4")
    assert bool(passenger.present_at) == bool(held_by(escort)) == (state == "waiting")


@pytest.mark.parametrize(
    ("code", "taps", "way_out", "rest"),
    [
        ("WCHR", TO_THE_GATE, ("move", "waiting", "G2", "BAG"), TO_THE_GATE),
        ("WCHR", TO_THE_GATE, ("move", "waiting", "G2", "BAG"), (*TO_THE_GATE[:2], "no-show")),
        ("DPNA", TO_THE_GATE, ("departure", "underway", "DESK", "BAG"), ["delivered"]),
    ],
)
def test_a_passenger_at_a_gate_is_brought_out_and_starts_afresh_the_next_day(
    airport, advance, code, taps, way_out, rest
):
    _, passenger, escort = departing(airport, code, taps=taps)
    rebook(passenger, 20)
    assert leg(passenger) == way_out
    replan(airport)
    tap(escort, *rest)
    passenger.refresh_from_db()
    assert leg(passenger) == ("departure", "expected", "DESK", "G4")
    assert (passenger.present_at, passenger.left_alone_at) == (None, None)

    advance(hours=18)
    timeouts.tidy_up(airport)
    escort = on_duty(airport)
    passengers.mark_present(airport, passenger)
    replan(airport)
    tap(escort, *TO_THE_GATE)
    itinerary_batches.apply_for_everyone(airport)
    assert leg(passenger) == ("departure", "done" if code == "WCHR" else "attending", "DESK", "G4")


def test_a_connection_rebooked_to_another_day_becomes_an_arrival_and_a_departure(airport):
    inbound = make_flight(airport, "arrival", gate="G1", in_minutes=0)
    passenger = make_passenger(
        airport, inbound=inbound, outbound=make_flight(airport), destination="G3"
    )
    escort = on_duty(airport)
    rebook(passenger, 20)
    assert leg(passenger) == ("arrival", "waiting", "G1", "BAG")
    rebook(passenger, 3)
    assert leg(passenger) == ("connection", "waiting", "G1", "G4")

    rebook(passenger, 20)
    replan(airport)
    tap(escort, *TO_THE_GATE)
    rebook(passenger, 3)
    assert leg(passenger) == ("departure", "expected", "DESK", "G4")
