"""The passenger's link, on a phone that loses its connection."""

from datetime import timedelta

import pytest
from django.test import RequestFactory
from playwright.sync_api import expect

from airports import clock
from dispatch.link.keys import link_url
from dispatch.models import Alert, Event
from dispatch.services import alerts, passengers
from tests.factories import job_of, make_flight, make_passenger


@pytest.fixture
def passenger(airport):
    return make_passenger(airport, outbound=make_flight(airport))


@pytest.fixture
def page(passenger, open_page):
    link = link_url(RequestFactory().get("/"), passenger).removeprefix("http://testserver")
    return open_page(path=link, viewport={"width": 360, "height": 640})


def press(page, name):
    page.get_by_role("button", name=name).click()


def test_presses_made_offline_are_said_to_be_unsent_and_then_sent(
    passenger, page, check_accessibility
):
    page.context.set_offline(True)
    press(page, "I am here")
    expect(page.get_by_text("We do not know yet that you are here")).to_be_in_viewport()
    press(page, "I am here")
    press(page, "I need help")
    expect(page.get_by_text("has not reached us yet")).to_be_in_viewport()
    check_accessibility(page)

    page.context.set_offline(False)

    expect(page.get_by_text("We have your call")).to_be_visible()
    expect(page.locator("#presses p:visible")).to_have_count(0)
    assert (Event.objects.filter(kind="passenger_here").count(), Alert.objects.count()) == (1, 1)


def test_a_press_outlasts_a_reload(passenger, page):
    page.route("**/here/", lambda route: route.abort())
    press(page, "I am here")
    page.reload()
    expect(page.get_by_text("We do not know yet that you are here")).to_be_visible()

    page.unroute("**/here/")

    expect(page.get_by_text("We know you are here")).to_be_visible()
    assert job_of(passenger).state == "waiting"


def test_a_call_whose_answer_was_lost_is_not_made_again(airport, page):
    def lose_the_answer(route):
        route.fetch()
        route.abort()

    page.route("**/help/", lose_the_answer)
    press(page, "I need help")
    expect(page.get_by_text("has not reached us yet")).to_be_visible()
    # The clock counts whole seconds, and a press in the second of the answer counts as a new call.
    with clock.fixed_at(clock.now() + timedelta(seconds=2)):
        alerts.clear_alerts(airport)

    page.unroute_all(behavior="wait")

    expect(page.locator("#presses p:visible")).to_have_count(0)
    assert Alert.objects.count() == 1


def test_a_press_that_is_hours_old_is_not_sent_and_the_page_says_so(passenger, page):
    page.context.set_offline(True)
    press(page, "I am here")
    expect(page.get_by_text("We do not know yet that you are here")).to_be_visible()

    page.evaluate("() => { const now = Date.now; Date.now = () => now() + 2 * 3600_000; }")

    expect(page.get_by_text("press again")).to_be_visible()
    assert page.evaluate("localStorage.length") == 0


def test_an_open_page_comes_back_when_the_journey_is_requested_again(airport, passenger, page):
    passengers.cancel_passenger(airport, passenger)
    expect(page.get_by_role("heading")).to_have_text("This link has ended")

    passengers.reinstate_passenger(airport, passenger)

    expect(page.get_by_role("heading")).to_have_text("Your escort is booked", timeout=15_000)
