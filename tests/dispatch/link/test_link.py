import pytest
from django.test import Client

from airports.models import IdempotencyKey
from dispatch.intake.services import flights
from dispatch.link import limits
from dispatch.models import Alert, Event, Passenger
from dispatch.privacy import erasure
from dispatch.services import alerts, passengers
from tests import factories
from tests.factories import job_of, make_flight, make_passenger, minutes, on_duty


@pytest.fixture
def passenger(airport, advance):
    flight = make_flight(airport)
    return make_passenger(airport, "Ada Zebulon", ["WCHS"], outbound=flight, notes="Red coat")


@pytest.fixture
def link_of(api_as):
    client = api_as("agent")
    return lambda passenger, **options: client.post(
        f"/api/v1/airports/TST/passengers/{passenger.pk}/link/", **options
    )


@pytest.fixture
def link(passenger, link_of):
    return link_of(passenger).json()["url"]


@pytest.fixture
def phone():
    return Client(enforce_csrf_checks=True)


def test_the_page_follows_the_journey_and_gives_nothing_away(airport, passenger, link, phone):
    escort = on_duty(airport, "G3", name="Quimby, Eve")
    pages = [phone.get(link), phone.post(f"{link}here/", follow=True)]
    factories.replan(airport)
    for step in ("accept", "arrived", "picked-up", "delivered"):
        factories.tap(escort, step)
        pages.append(phone.get(link))

    headlines = ["is booked", "are finding", "Eve is on the way", "Eve is here", "with Eve", "gate"]
    for page, headline in zip(pages, headlines, strict=True):
        assert headline in page.text.partition("<h1>")[2].partition("</h1>")[0]
        for secret in ("Zebulon", "WCHS", "steps", "Red coat", "Quimby"):
            assert secret not in page.text
        assert page["Referrer-Policy"] == "no-referrer"
        assert "noindex" in page["X-Robots-Tag"]
        assert "no-store" in page["Cache-Control"]
        assert not page.cookies
    assert "12:03" in pages[2].text


def test_each_button_counts_once_and_only_as_a_post(passenger, link, phone, advance):
    pressed_at = minutes(0)
    assert {phone.get(link + button).status_code for button in ("here/", "help/")} == {405}
    for button in ("here/", "help/") * 2:
        page = phone.post(link + button, follow=True)
        advance(minutes=1)

    assert "We have your call" in page.text
    assert job_of(passenger).ready_at == pressed_at
    assert Event.objects.filter(kind="passenger_here").count() == 1
    assert Alert.objects.get(kind="passenger_help").job == job_of(passenger)


def test_saying_here_the_day_before_sends_nobody(airport, link_of, phone):
    early = make_passenger(airport, outbound=make_flight(airport, in_minutes=20 * 60))
    page = phone.post(link_of(early).json()["url"] + "here/", follow=True)
    assert "Open this page again at the airport" in page.text
    assert job_of(early).state == "expected"


def test_saying_here_for_a_cancelled_flight_alerts_the_dispatcher(passenger, link, phone):
    flights.change(passenger.outbound, status="cancelled")
    assert "We know you are here" in phone.post(f"{link}here/", follow=True).text
    assert Alert.objects.get().kind == "flight_cancelled"


def test_the_link_ends_with_the_journey(airport, passenger, link, link_of, phone):
    passengers.cancel_passenger(airport, passenger)
    ended = phone.get(link)
    erasure.erase_passenger(airport, passenger)

    assert (ended.status_code, phone.get(link).text) == (404, ended.text)
    assert phone.post(f"{link}help/").status_code == 404
    assert link_of(passenger).status_code == 409


def test_a_journey_that_nobody_closed_loses_its_link(link, phone, advance):
    advance(hours=25)
    assert phone.get(link).status_code == 200
    advance(hours=1)
    assert phone.get(link).status_code == 404


def test_a_link_opens_no_other_passenger(airport, passenger, link, phone):
    other = make_passenger(airport)
    assert phone.get(link.replace(f"/p/{passenger.pk}-", f"/p/{other.pk}-")).status_code == 404
    # As when a restore has given the id to someone who asked later.
    Passenger.objects.filter(pk=passenger.pk).update(notified_at=minutes(5))
    assert phone.get(link).status_code == 404


def test_a_stale_plan_promises_no_time(airport, link, phone, advance):
    on_duty(airport, "G4")
    phone.post(f"{link}here/")
    factories.replan(airport)
    advance(minutes=2)
    assert "cannot give you a time" in phone.get(link).text


def test_the_link_uses_the_public_address_and_is_never_stored(passenger, link_of, settings):
    settings.PUBLIC_URL = "https://escorts.example.org"
    answer = link_of(passenger, headers={"Idempotency-Key": "once"}).json()
    assert answer["url"].startswith("https://escorts.example.org/p/")
    assert not IdempotencyKey.objects.exists()


def test_a_replaced_link_ends_for_good(airport, passenger, link, link_of, phone):
    new = link_of(passenger, data={"replace": True}).json()["url"]
    passengers.cancel_passenger(airport, passenger)
    passengers.reinstate_passenger(airport, passenger)

    assert (phone.get(link).status_code, phone.post(f"{link}help/").status_code) == (404, 404)
    assert (phone.get(new).status_code, link_of(passenger).json()["url"]) == (200, new)
    assert Event.objects.get(kind="link_replaced").actor is not None


def test_wrong_keys_are_limited_by_address_and_shut_out_no_right_one(
    link, phone, monkeypatch, django_assert_num_queries
):
    monkeypatch.setattr(limits, "WRONG_KEYS", "2/minute")
    with django_assert_num_queries(0):
        answers = [phone.get(f"/p/1-1.wrong{number}/") for number in range(3)]

    assert [answer.status_code for answer in answers] == [404, 404, 429]
    assert "wait a minute" in answers[-1].text
    assert 0 < int(answers[-1]["Retry-After"]) <= 60
    assert phone.get("/p/1-1.wrong/", REMOTE_ADDR="192.0.2.7").status_code == 404
    assert phone.get(link).status_code == 200


def test_a_link_that_is_read_too_often_still_calls_for_help_and_slows_no_other(
    airport, link, link_of, phone, monkeypatch
):
    monkeypatch.setattr(limits, "READS", "2/minute")
    monkeypatch.setattr(limits, "PRESSES", "1/minute")

    assert [phone.get(link).status_code for _ in range(3)] == [200, 200, 429]
    assert [phone.post(f"{link}help/").status_code for _ in range(2)] == [302, 429]
    assert Alert.objects.get().kind == "passenger_help"
    assert phone.get(link_of(make_passenger(airport)).json()["url"]).status_code == 200


def test_a_call_that_is_sent_again_after_it_was_answered_counts_once(airport, link, phone, advance):
    press = {"at": minutes(0).timestamp()}
    phone.post(f"{link}help/", press)
    advance(minutes=1)
    alerts.clear_alerts(airport)
    advance(minutes=1)

    phone.post(f"{link}help/", press)
    assert Alert.objects.count() == 1
    phone.post(f"{link}help/", {"at": minutes(0).timestamp()})
    assert Alert.objects.count() == 2


@pytest.mark.parametrize("at", ["", "soon", "nan", "inf", "1e18", "-1e11"])
def test_a_call_with_an_unreadable_time_still_counts(link, phone, at):
    assert "We have your call" in phone.post(f"{link}help/", {"at": at}, follow=True).text
