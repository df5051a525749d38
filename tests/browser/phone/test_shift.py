"""An escort's shift, on a phone with a connection."""

from datetime import timedelta

from playwright.sync_api import expect

from airports import clock
from dispatch.models import Alert, Assignment
from dispatch.services import assignments, passengers, timeouts
from tests import factories
from tests.factories import job_of, make_flight, make_passenger, minutes, on_duty, place


def test_a_shift_from_start_to_end(airport, open_phone, check_accessibility, taps_of):
    escort = factories.make_escort(airport)
    factories.make_shift(escort, at="G1")
    phone = open_phone(escort)
    phone.tap("Start shift")
    phone.has_sent_everything()
    check_accessibility(phone.page)

    flight = make_flight(airport)
    make_passenger(
        airport, "<b>Pat</b>", ["DPNA"], outbound=flight, present_at=minutes(0), notes="Red coat"
    )
    phone.says("Meet at DESK")
    for detail in ("<b>Pat</b>", "developmental disability", "Red coat", "XX100", "1 min walk"):
        phone.shows(detail)
    expect(phone.page.locator("#trip text")).to_have_text(["G2", "You", "DESK"])
    assert phone.page.evaluate("notes > 0 && felt.some(Array.isArray)")
    assert phone.page.evaluate("document.documentElement.scrollWidth") == 360
    check_accessibility(phone.page)

    phone.tap("Accept", "I have arrived", "Picked up")
    phone.says("Take them to Gate G2")
    check_accessibility(phone.page)
    phone.tap("Delivered", "Boarded", "Break", "Start break", "End break", "Menu")
    check_accessibility(phone.page)
    phone.tap("End shift", "End shift")
    phone.shows("Off duty")
    phone.has_sent_everything()

    assert [event.kind for event in taps_of(escort)] == [
        *("accepted", "arrived", "picked_up", "delivered", "boarded"),
        *("break_started", "break_ended", "signed_out"),
    ]


def test_a_double_tap_is_one_step(airport, escort, open_phone, taps_of):
    make_passenger(airport)
    phone = open_phone(escort)

    phone.page.get_by_role("button", name="Accept").dblclick()
    phone.has_sent_everything()

    assert [event.kind for event in taps_of(escort)] == ["accepted"]


def test_declining_a_no_show_a_position_and_a_call_for_help(airport, escort, open_phone, taps_of):
    make_passenger(airport)
    phone = open_phone(escort)
    phone.tap("Decline", "I have no chair")
    phone.has_sent_everything()
    assert taps_of(escort).get().data["why"] == "no_chair"

    absent = make_passenger(airport, "Sam Example")
    phone.tap("Accept", "I have arrived", "Other", "Passenger is not here", "Confirm")
    phone.tap("Menu", "Say where I am")
    phone.page.get_by_label("Nearest place").select_option(label="Gate G4")
    phone.tap("I am here", "Help", "Call for help")
    phone.shows("The dispatcher has your call for help.")

    assert job_of(absent).state == "no_show"
    assert taps_of(escort).get(kind="located").data == {"place": place(airport, "G4").pk}
    assert Alert.objects.filter(kind="escort_help", escort=escort).exists()


def test_a_changed_and_then_cancelled_job_is_explained(airport, escort, open_phone):
    passenger = make_passenger(airport)
    phone = open_phone(escort)
    phone.tap("Accept")
    phone.has_sent_everything()

    passengers.change_passenger(airport, passenger, destination=place(airport, "G4"))
    phone.shows("Changed: take them to Gate G4 It was Gate G2.")
    phone.tap("OK")
    passengers.cancel_passenger(airport, passenger)

    expect(phone.page.get_by_role("alert")).to_have_text(
        "The job at DESK was cancelled.OK", timeout=20_000
    )
    assert "Pat Example" not in phone.page.content() + phone.stored()

    passenger = make_passenger(airport, name="Sam Other")
    phone.tap("Accept")
    expect(phone.page.locator("#notices")).to_be_empty()
    phone.has_sent_everything()
    passengers.change_passenger(airport, passenger, origin=place(airport, "G3"))
    expect(phone.page.locator("#spoken")).to_contain_text("Gate G3", timeout=20_000)


def test_a_pair_picks_up_once_both_have_arrived(airport, open_phone):
    escort = on_duty(airport, skills=["transfer"])
    partner = on_duty(airport, name="Bo Example", skills=["transfer"])
    passenger = make_passenger(airport, codes=["WCHC"])
    phone = open_phone(escort)
    phone.tap("Accept", "I have arrived")
    phone.shows("With Bo Example, who has not answered yet")
    expect(phone.page.get_by_role("button", name="Waiting for your partner")).to_be_disabled()

    factories.tap(partner, "accept", "arrived")
    phone.tap("Picked up")
    phone.has_sent_everything()

    assert job_of(passenger).state == "underway"


def test_an_escort_who_missed_an_offer_is_one_tap_from_work(
    airport, escort, open_phone, check_accessibility
):
    make_passenger(airport)
    phone = open_phone(escort)
    Assignment.objects.update(offered_at=clock.now() - timedelta(minutes=3))
    timeouts.catch_unanswered(airport)

    phone.says("No jobs are coming to you")
    check_accessibility(phone.page)
    phone.tap("I am available")
    phone.has_sent_everything()

    assert assignments.on_duty(escort).away == ""


def test_a_quiet_phone_asks_for_nothing_but_its_pulse(escort, open_phone):
    page = open_phone(escort).page
    for _settling in range(2):
        page.wait_for_event("request", lambda request: "/pulse/" in request.url)

    asked = [page.wait_for_event("request").url for _ in range(2)]

    assert all("/pulse/" in url for url in asked)
