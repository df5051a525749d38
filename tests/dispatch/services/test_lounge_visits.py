"""A departing passenger who asks to wait in a lounge."""

from datetime import timedelta

import pytest

from airports import clock
from airports.layouts import saving
from dispatch.intake.services import flights
from dispatch.services import passengers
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

WALK = ("accept", "arrived", "picked-up", "delivered")


def change_lounge(airport, **values):
    saving.save_place(airport, place(airport, "G1"), **values)
    airport.refresh_from_db()


@pytest.fixture
def flight(airport, advance):
    change_lounge(airport, kind="lounge", handover=True, staffed=True)
    return make_flight(airport, gate="G4", in_minutes=120)


@pytest.fixture
def escort(airport, flight):
    return on_duty(airport)


@pytest.fixture
def guest(airport, flight, escort):
    """A passenger who has been brought to the lounge."""
    guest = make_passenger(airport, outbound=flight, destination="G1", present_at=clock.now())
    replan(airport)
    tap(escort, *WALK)
    guest.refresh_from_db()
    return guest


def test_they_wait_attended_and_are_fetched_in_time_to_board(airport, flight, guest):
    job = job_of(guest)

    assert (job.origin.code, job.destination.code, guest.left_alone_at) == ("G1", "G4", None)
    # 35 min for boarding, 6 for the way, 1 for the set-down and 10 for the escort to come.
    assert job.ready_at == flight.scheduled_at.replace(microsecond=0) - timedelta(minutes=52)


def test_the_fetch_follows_a_delay_a_gate_change_and_closing_time(airport, flight, guest):
    fetch = job_of(guest).ready_at

    flights.change(flight, estimated_at=flight.scheduled_at + timedelta(hours=1), gate_text="G3")
    assert job_of(guest).ready_at == fetch + timedelta(minutes=60 + 2)

    opens, closes = (minutes(n).astimezone(airport.zone).time() for n in (-60, 30))
    change_lounge(airport, opens_at=opens, closes_at=closes)
    assert job_of(guest).ready_at == minutes(20).replace(microsecond=0)


def test_a_delay_after_the_visit_does_not_lead_back(airport, flight, guest, escort, advance):
    advance(minutes=68)
    replan(airport)
    tap(escort, *WALK)

    flights.change(flight, estimated_at=minutes(150))

    assert (job_of(guest).state, job_of(guest).destination.code) == ("done", "G4")


def test_one_who_no_longer_wants_the_lounge_is_fetched_at_once(airport, guest):
    passengers.change_passenger(airport, guest, destination=None)

    assert job_of(guest).ready_at == clock.now()


def test_a_lounge_with_no_staff_leaves_them_alone(airport, flight, request):
    change_lounge(airport, staffed=False)

    assert request.getfixturevalue("guest").left_alone_at == clock.now()


@pytest.mark.parametrize(("asked", "goal", "warns"), [("G1", "G1", False), ("BAG", "G4", True)])
def test_the_api_sends_to_a_lounge_and_warns_of_any_other_place(
    airport, flight, api_as, asked, goal, warns
):
    sent = {"name": "Ada Example", "outbound": flight.pk, "destination": place(airport, asked).pk}

    shown = api_as("agent").post("/api/v1/airports/TST/passengers/", sent, "json").json()

    assert airport.jobs.get().destination.code == goal
    assert shown["warning"] == (
        "BAG is not a lounge. They go to their flight’s gate." if warns else None
    )
