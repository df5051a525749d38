"""A flight's manifest, its stand, and where the list of flights opens."""

import pytest

from dispatch.intake.manifest import manifest_of
from dispatch.services import passengers
from tests.apron import add_stand
from tests.factories import make_flight, make_passenger, make_user, minutes, on_duty, replan, tap

FLIGHTS = "/airports/LHR/flights/"
pytestmark = pytest.mark.usefixtures("advance")


@pytest.fixture
def dispatcher(airport, client):
    client.force_login(make_user(airport, "dispatcher"))
    return client


def test_passengers_are_listed_by_seat_and_keep_the_escort_who_met_them(airport):
    flight, onward = make_flight(airport, "arrival", in_minutes=0), make_flight(airport)
    make_passenger(airport, "Ada Example", inbound=flight, seat="10A")
    escort = on_duty(airport, "G2")
    replan(airport)
    tap(escort, "accept", "arrived", "picked-up", "delivered")
    make_passenger(airport, "Bo Example", inbound=flight)
    make_passenger(airport, "Cy Example", inbound=flight, outbound=onward, seat="9C")
    passengers.cancel_passenger(airport, make_passenger(airport, "Di Example", inbound=flight))

    assert [
        (line.progress.passenger.seat, line.other_flight, line.escorts, line.is_met)
        for line in manifest_of(flight).lines
    ] == [("9C", onward, [], False), ("10A", None, [escort], True), ("", None, [], False)]


def test_a_flight_that_is_given_a_stand_lacks_no_gate(airport, dispatcher):
    stand = add_stand(airport)
    form = {"number": "XX1", "direction": "arrival", "status": "scheduled", "stand_text": "r1"}

    page = dispatcher.post(
        f"{FLIGHTS}new/", form | {"scheduled_at": "2026-06-01T15:00"}, follow=True
    )

    assert airport.flights.get().stand == stand
    assert "No gate yet" not in page.text
    assert not airport.flights.without_gate().exists()


def test_the_list_opens_at_now_and_keeps_a_late_flight(airport, dispatcher):
    make_flight(airport, number="XX1", in_minutes=-90, estimated_at=minutes(10))
    make_flight(airport, number="XX2", in_minutes=-60)
    make_flight(airport, number="XX3", in_minutes=30)

    now, all_day = (dispatcher.get(FLIGHTS, query) for query in ({}, {"date": airport.today()}))

    assert [flight.number for flight, _count in now.context["rows"]] == ["XX1", "XX3"]
    assert "Show 1 earlier flight" in now.text
    assert len(all_day.context["rows"]) == 3
