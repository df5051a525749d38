"""Parties, mobility and lounges at the desk."""

import pytest

from airports.layouts import saving
from tests.dispatch.desk.changing import change_form
from tests.factories import job_of, make_flight, make_passenger, make_user, place
from tests.rides import add_rides

DESK = "/airports/TST/desk/"
PARTY = {
    "name": "Ada Example",
    "flight": "XX100",
    "need": "r",
    "companions": "2",
    "nonce": "one",
    "member2-name": "Bo Example",
    "member2-need": "s",
    "member2-seat": "12b",
    "member3-name": "Cy Sample",
    "member3-need": "blind",
}


@pytest.fixture
def agent(airport, advance, client):
    client.force_login(make_user(airport, "agent"))
    return client


@pytest.fixture
def flight(airport, advance):
    return make_flight(add_rides(airport), gate="G4", in_minutes=150)


@pytest.fixture
def ask(agent, flight):
    return lambda **changes: agent.post(f"{DESK}request/", PARTY | changes)


def test_a_party_that_is_sent_twice_is_booked_once(airport, ask):
    assert [ask().status_code, ask().status_code] == [200, 200]

    first = airport.passengers.first().pk
    assert list(airport.passengers.values_list("codes", "seat", "companions", "party")) == [
        (["WCHR"], "", 2, first),
        (["WCHS"], "12B", 0, first),
        (["BLND"], "", 0, first),
    ]
    assert set(airport.jobs.values_list("state", "party")) == {("waiting", first)}


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ({"member3-need": "xyzzy"}, "is not a need known here"),
        ({"member3-name": ""}, "This field is required"),
        ({"member3-name": "EXAMPLE/ADA"}, "in the party already"),
        ({"companions": "10"}, "less than or equal to 9"),
        ({"destination": "BAG"}, "BAG is not a lounge"),
    ],
)
def test_one_mistake_books_nobody(airport, ask, typed, cause):
    assert cause in ask(**typed).text
    assert not airport.passengers.exists()


def test_a_member_who_is_booked_is_asked_about_and_then_joins(airport, flight, ask):
    booked = make_passenger(airport, "Bo Example", outbound=flight)

    assert "Same passenger as Bo Example" in ask().text
    assert airport.passengers.count() == 1

    ask(**{"member2-same_as": booked.pk})
    assert (airport.passengers.count(), job_of(booked).state) == (3, "waiting")
    assert len(set(airport.passengers.values_list("party"))) == 1


def test_a_member_who_cannot_join_undoes_the_others(airport, flight, ask):
    inbound = make_flight(airport, "arrival", "XX200")
    booked = make_passenger(airport, "Cy Sample", inbound=inbound, outbound=flight)

    assert "A party has the same flights" in ask(**{"member3-same_as": booked.pk}).text
    assert airport.passengers.get() == booked


def test_a_party_goes_to_a_lounge_together(airport, ask):
    saving.save_place(airport, place(airport, "G1"), kind="lounge")

    ask(destination="G1")

    assert list(airport.jobs.values_list("destination__code", flat=True)) == ["G1"] * 3


def test_the_mobility_is_corrected(airport, flight, agent):
    passenger = make_passenger(airport, outbound=flight)

    agent.post(f"{DESK}passengers/{passenger.pk}/change/", change_form(passenger, mobility="walks"))

    assert job_of(passenger).mobility == "walks"


def test_an_airport_with_no_rides_is_asked_none_of_this(agent):
    page = agent.get(DESK).text

    assert "Party and companions" not in page
    assert "Mobility" not in page
