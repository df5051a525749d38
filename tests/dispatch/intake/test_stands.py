import pytest

from airports.layouts import saving
from airports.queries.needs import code_book
from dispatch.intake.services import flights
from dispatch.services.journey_reading import boarding_after
from tests.apron import add_stand
from tests.dispatch.intake.feeding import feed, import_file, utc
from tests.factories import job_of, make_flight, make_passenger, minutes

FLIGHTS = "/api/v1/airports/LHR/flights/"
pytestmark = pytest.mark.usefixtures("advance")


def test_a_stand_set_over_the_api_moves_the_job_and_shows_in_the_history(airport, api_as):
    stand, flight = add_stand(airport), make_flight(airport, "arrival")
    passenger, dispatcher = make_passenger(airport, inbound=flight), api_as("dispatcher")

    shown = dispatcher.patch(f"{FLIGHTS}{flight.pk}/", {"stand": stand.pk}, "json").json()
    assert (shown["stand_text"], job_of(passenger).origin) == ("R1", stand)
    assert "R1" in dispatcher.get(f"/airports/LHR/flights/{flight.pk}/").text

    row = {"number": "XX100", "direction": "arrival", "scheduled_at": flight.scheduled_at}
    dispatcher.post(f"{FLIGHTS}bulk/", {"flights": [row | {"stand": None}]}, "json")
    assert job_of(passenger).origin.code == "G2"


def test_the_stand_has_a_date_of_its_own(airport):
    stand = add_stand(airport)
    feed(airport, gate_text="G1", as_of=utc(1, 11))

    assert feed(airport, stand_text="r 01", as_of=utc(1, 10)).stand == stand
    assert feed(airport, stand_text="", as_of=utc(1, 9)).stand == stand


def test_jobs_follow_a_stand_that_the_layout_gains_and_that_becomes_walkable(airport):
    passenger = make_passenger(airport, inbound=feed(airport, gate_text="G1", stand_text="R1"))

    stand = add_stand(airport)
    assert job_of(passenger).origin == stand

    saving.save_corridor(airport, airport.corridors.get(walkable=False), walkable=True)
    assert job_of(passenger).origin.code == "G1"


def test_boarding_follows_an_attended_passenger_only_to_a_stand(airport):
    stand, flight = add_stand(airport), make_flight(airport, gate="G4")
    passenger = make_passenger(airport, codes=["DPNA"], outbound=flight, present_at=minutes(0))
    assert boarding_after(airport, job_of(passenger), code_book(airport)) is None

    flights.change(flight, stand_text="R1")

    leg = boarding_after(airport, job_of(passenger), code_book(airport))
    assert (leg.destination_id, leg.ready_at) == (stand.pk, minutes(90 - 35 - 5))


@pytest.mark.parametrize(
    ("has_stands", "headings", "files", "expected"),
    [
        (False, "Stand", ["R1"], ("R1", "", None)),
        (False, "Gate,Stand", ["G2,R1"], ("G2", "", None)),
        (True, "Gate,Stand", ["G2,R1"], ("G2", "R1", "R1")),
        (True, "Gate,Arr stand", [",R1"], ("", "R1", "R1")),
        (True, "Stand", ["G2", "R1"], ("", "R1", "R1")),
        (True, "Gate/Stand", ["R1", "G2"], ("G2", "G2", None)),
    ],
)
def test_a_stand_column(airport, has_stands, headings, files, expected):
    if has_stands:
        add_stand(airport)

    for cells in files:
        content = f"Flight,Direction,Scheduled,{headings}\nXX1,arrival,2026-06-01 15:30,{cells}"
        import_file(airport, "flights", content)

    flight = airport.flights.get()
    assert (flight.gate_text, flight.stand_text, flight.stand and flight.stand.code) == expected
