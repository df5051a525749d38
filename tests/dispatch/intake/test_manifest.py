"""A flight's manifest, its stand, and where the list of flights opens."""

import pytest

from airports.layouts.saving import save_corridor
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


@pytest.mark.parametrize("is_walked", [False, True])
def test_a_flight_on_a_stand_needs_a_gate_only_if_the_stand_is_walked_to(
    airport, dispatcher, is_walked
):
    stand = add_stand(airport)
    save_corridor(airport, airport.corridors.get(destination=stand), walkable=is_walked)
    form = {"number": "XX1", "direction": "arrival", "status": "scheduled", "stand_text": "r1"}

    page = dispatcher.post(
        f"{FLIGHTS}new/", form | {"scheduled_at": "2026-06-01T15:00"}, follow=True
    )

    flight = airport.flights.get()
    assert flight.stand == stand
    assert make_passenger(airport, inbound=flight).jobs.get().gate_unknown == is_walked
    assert ("No gate yet" in page.text) == is_walked
    assert ("No gate yet" in dispatcher.get(f"{FLIGHTS}{flight.pk}/manifest/").text) == is_walked
    assert len(dispatcher.get(FLIGHTS, {"view": "no-gate"}).context["rows"]) == is_walked


def test_the_list_opens_at_now_and_keeps_a_late_flight(airport, dispatcher):
    make_flight(airport, number="XX1", in_minutes=-90, estimated_at=minutes(10))
    make_flight(airport, number="XX2", in_minutes=-60)
    make_flight(airport, number="XX3", in_minutes=30)

    now, all_day = (dispatcher.get(FLIGHTS, query) for query in ({}, {"date": airport.today()}))

    assert [flight.number for flight, _count in now.context["rows"]] == ["XX1", "XX3"]
    assert "Show 1 earlier flight" in now.text
    assert len(all_day.context["rows"]) == 3
