"""The lounge host's page, and the checks on those who wait there."""

import pytest
from django.urls import reverse

from airports import clock
from airports.layouts import saving
from dispatch.lounge.guests import read_guests
from dispatch.services import passengers, timeouts
from dispatch.services.alerts import clear_alerts
from tests.factories import (
    job_of,
    make_airport,
    make_flight,
    make_passenger,
    make_user,
    minutes,
    on_duty,
    place,
)
from tests.rides import add_rides, board, driver, give, step


@pytest.fixture
def airport(airport, advance):
    return add_rides(airport, staffed=True, capacity=4)


@pytest.fixture
def host(airport, client):
    client.force_login(make_user(airport, "agent"))
    return client


@pytest.fixture
def on_the_way(airport):
    flight = make_flight(airport, gate="G4", in_minutes=240)
    job = job_of(make_passenger(airport, outbound=flight, present_at=clock.now(), companions=1))
    buggy = driver(airport, name="Dev Sample")
    give(buggy, job, (job, "G2"))
    board(buggy, job)
    return buggy, job


@pytest.fixture
def job(on_the_way, advance):
    advance(minutes=10)
    step(*on_the_way, "delivered")
    return on_the_way[1]


def guests(airport):
    return read_guests(airport, place(airport, "G2"))


def check(host, job):
    return host.post(reverse("lounge-check-on", args=["TST", job.passenger_id]))


def open_alerts(airport):
    return list(airport.alerts.filter(cleared_at=None).values_list("kind", "job"))


def alerts_after(airport, advance, **time):
    advance(**time)
    timeouts.tidy_up(airport)
    return open_alerts(airport)


def test_a_passenger_on_the_way_is_shown_with_their_escort_and_time(airport, on_the_way):
    [(job, at, escorts)], here, leaving = guests(airport)

    assert (job, escorts, here, leaving) == (on_the_way[1], ["Dev Sample (buggy 1)"], [], [])
    assert clock.now() < at < job.estimated_delivery_at


def test_a_passenger_who_was_set_down_counts_with_their_companion(airport, job, host):
    coming, [stay], [pickup] = guests(airport)

    assert (coming, stay.since, pickup.at) == ([], clock.now(), job.fetch_at)
    assert "2 of 4 places taken" in host.get(reverse("lounge", args=["TST"])).text


def test_a_passenger_on_an_aircraft_at_a_staffed_gate_is_not_in_the_lounge(airport):
    make_passenger(airport, inbound=make_flight(airport, "arrival", gate="G2", in_minutes=-1))

    assert guests(airport).here == []


def test_an_overdue_check_is_an_alert_until_it_is_made(airport, job, host, advance):
    assert alerts_after(airport, advance, minutes=30) == []
    assert alerts_after(airport, advance, minutes=1) == [("check_overdue", job.pk)]

    assert [check(host, job).status_code for _ in range(2)] == [204, 204]

    assert open_alerts(airport) == []
    assert guests(airport).here[0].check_due_at == minutes(30)
    job.passenger.refresh_from_db()
    assert job.passenger.left_alone_at is None


def test_the_pickup_clears_the_alert_and_a_later_check_is_refused(airport, job, host, advance):
    assert alerts_after(airport, advance, minutes=31)
    walker = on_duty(airport, at="G2")
    give(walker, job, job)
    assert guests(airport).leaving[0].escorts == [walker.name]

    board(walker, job)

    assert (open_alerts(airport), guests(airport).here) == ([], [])
    assert check(host, job).status_code == 409


def test_a_cleared_alert_returns_only_for_a_later_check(airport, job, host, advance):
    assert alerts_after(airport, advance, minutes=31)
    clear_alerts(airport)
    assert not alerts_after(airport, advance, minutes=5)

    check(host, job)

    assert alerts_after(airport, advance, minutes=31)


def test_the_alert_ends_with_the_request(airport, job, advance):
    assert alerts_after(airport, advance, minutes=31)

    passengers.cancel_passenger(airport, job.passenger)

    assert not alerts_after(airport, advance, minutes=1)


def test_no_check_is_due_for_a_passenger_who_wants_none(airport, job, advance):
    passengers.check_on(airport, job.passenger, by=make_user(airport, "agent"), waived=True)

    assert not alerts_after(airport, advance, minutes=45)


def test_only_an_airport_with_a_lounge_has_the_page_in_its_menu(airport, host):
    assert "/lounge/" in host.get(reverse("desk", args=["TST"])).text

    host.force_login(make_user(make_airport("PLN"), "agent"))

    assert "/lounge/" not in host.get(reverse("desk", args=["PLN"])).text


def test_a_place_that_is_no_lounge_shows_nobody(job, host):
    page = host.get(reverse("lounge", args=["TST"]), {"place": "x"}).text

    assert "Choose a lounge" in page
    assert job.passenger.name not in page


def test_a_passenger_who_is_sent_to_the_lounge_is_there_from_the_delivery(airport, host, advance):
    saving.save_place(airport, lounge := place(airport, "G2"), kind="lounge")
    airport.refresh_from_db()
    flight = make_flight(airport, gate="G4", in_minutes=240)
    sent = make_passenger(airport, outbound=flight, destination=lounge, present_at=clock.now())
    walker, there = on_duty(airport), job_of(sent)
    give(walker, there, there)
    board(walker, there)
    assert [arrival.job for arrival in guests(airport).coming] == [there]
    advance(minutes=10)

    step(walker, there, "delivered")

    coming, [stay], [pickup] = guests(airport)
    assert (coming, stay.since, pickup.job.destination.code) == ([], clock.now(), "G4")
    assert check(host, there).status_code == 204
