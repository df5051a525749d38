"""The phone on a day of cuts, changes, wrong taps and illness."""

from datetime import timedelta

import pytest
from playwright.sync_api import expect

from airports import clock
from dispatch.intake.services import flights
from dispatch.models import Assignment
from dispatch.services import assignments, directives, duty, passengers
from tests.dispatch.services.journeying import leg
from tests.factories import job_of, make_flight, make_passenger, make_user, on_duty, place, tap

# The shift outlasts a reload, as a real change of the clock does.
SETTABLE_CLOCK = """{
    const real = Date.now;
    Date.now = () => real() + Number(sessionStorage.getItem("shift"));
}"""


def test_taps_win_the_job_back_from_an_escort_who_was_sent_meanwhile(airport, escort, open_phone):
    passenger = make_passenger(airport)
    phone = open_phone(escort)
    phone.lose_connection()
    phone.tap("Accept", "I have arrived", "Picked up")
    other = on_duty(airport)
    directives.pin(airport, job_of(passenger), other, by=make_user(airport, "admin"))

    phone.regain_connection()
    phone.has_sent_everything()

    phone.says("Take them to Gate G2")
    expect(phone.page.get_by_role("main")).not_to_contain_text("Not counted")
    assert (assignments.held_by(escort).state, assignments.held_by(other)) == ("serving", None)


def test_a_delivery_at_the_old_gate_is_followed_by_a_move(airport, escort, open_phone):
    flight = make_flight(airport)
    passenger = make_passenger(airport, outbound=flight, present_at=clock.now())
    tap(escort, "accept", "arrived", "picked-up")
    phone = open_phone(escort)
    phone.lose_connection()
    flights.change(flight, gate_text="G4")
    phone.tap("Delivered")

    phone.regain_connection()

    phone.shows("Then to Gate G4")
    assert leg(passenger) == ("move", "waiting", "G2", "G4")


@pytest.mark.parametrize(("minutes", "reloads"), [(-50, False), (-50, True), (50, False)])
def test_changing_the_phones_clock_during_a_cut_changes_no_time(
    airport, escort, open_phone, taps_of, minutes, reloads
):
    make_passenger(airport)
    Assignment.objects.update(offered_at=clock.now() - timedelta(hours=4))
    phone = open_phone(escort, SETTABLE_CLOCK)
    phone.lose_connection()
    phone.page.evaluate(f"sessionStorage.setItem('shift', {minutes * 60_000})")
    if reloads:
        phone.page.reload()
    before = clock.now()
    phone.tap("Accept", "I have arrived")
    after = clock.now()
    phone.page.wait_for_timeout(4000)

    phone.regain_connection()
    phone.has_sent_everything()

    times, slack = [event.at for event in taps_of(escort)], timedelta(seconds=2)
    assert len(times) == 2
    assert all(before - slack <= at <= after + slack for at in times)


def test_a_wrong_step_is_undone_even_offline(airport, escort, open_phone, check_accessibility):
    passenger = make_passenger(airport)
    phone = open_phone(escort)
    phone.tap("Accept", "I have arrived", "Picked up", "Delivered")
    phone.says("You are free")
    phone.has_sent_everything()
    check_accessibility(phone.page)
    phone.lose_connection()

    phone.tap("Undo", "Undo")
    phone.says("Take them to Gate G2")
    phone.regain_connection()
    phone.has_sent_everything()

    assert job_of(passenger).state == "underway"


def test_undo_is_not_offered_for_a_job_that_was_taken_away(airport, escort, open_phone):
    make_passenger(airport)
    phone = open_phone(escort)
    phone.tap("Accept", "I have arrived", "Picked up")
    phone.has_sent_everything()
    undo = phone.page.get_by_role("button", name="Undo")
    expect(undo).to_be_visible()

    duty.hand_over(airport, escort, by=make_user(airport, "dispatcher"))

    phone.says("No jobs are coming to you")
    expect(undo).to_have_count(0)


def test_an_escort_who_falls_ill_hands_over_and_another_is_told_where(
    airport, escort, open_phone, check_accessibility
):
    make_passenger(airport)
    phone = open_phone(escort)
    phone.tap("Accept", "I have arrived", "Picked up")
    other = open_phone(on_duty(airport, at="G4"))

    phone.tap("Other", "I cannot go on: hand over")
    phone.page.get_by_label("Nearest place").select_option(label="Gate G1")
    check_accessibility(phone.page)
    phone.tap("Hand over")

    phone.says("No jobs are coming to you")
    other.says("Meet at Gate G1")
    other.shows("Take over from another escort")


def test_a_new_offer_shows_nothing_of_the_last_passenger(airport, escort, open_phone):
    first = make_passenger(airport)
    tap(escort, "accept", "arrived", "picked-up")
    phone = open_phone(escort)
    passengers.change_passenger(airport, first, destination=place(airport, "G4"))
    phone.shows("take them to Gate G4")

    make_passenger(airport, "Sam Sample")
    tap(escort, "delivered")

    phone.shows("Sam Sample")
    expect(phone.page.get_by_role("main")).not_to_contain_text("take them to Gate G4")


def test_no_show_is_not_offered_before_the_passenger_is_due(airport, escort, open_phone):
    make_passenger(airport, inbound=make_flight(airport, "arrival", in_minutes=3))
    phone = open_phone(escort)

    phone.tap("Accept", "I have arrived", "Other")

    expect(phone.page.get_by_role("dialog")).to_contain_text("is not due until")
    expect(phone.page.get_by_role("button", name="Passenger is not here")).to_have_count(0)
