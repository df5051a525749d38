"""Functions that only programs written against release 1 still call."""

import pytest

from airports.queries.needs import code_book
from dispatch.intake.services import requests
from dispatch.services import assignments, passengers
from tests.dispatch.services.journeying import departing
from tests.factories import place


def test_they_still_find_passengers_and_assignments(airport, advance):
    flight, passenger, escort = departing(airport, "WCHR")

    assert list(passengers.namesakes(airport, "EXAMPLE/PAT", [flight])) == [passenger]
    assert requests.near_namesakes("Pat Lee Example", "", [flight]) == [passenger]
    assert requests.may_be(passenger, "Pat Lee Example", "")
    assert not requests.may_be(passenger, "Sam Sample", "")
    held = assignments.held_by(escort)
    assert assignments.newest_like(held) == held


def test_a_journey_still_gives_one_leg_at_a_time(airport, advance):
    flight, passenger, _escort = departing(airport, "WCHS")
    job = passenger.jobs.get()
    with pytest.warns(DeprecationWarning, match="legs.Journey has moved"):
        from dispatch.services.legs import Journey
    journey = Journey(airport, passenger, code_book(airport))

    assert journey.first_leg() == {name: getattr(job, name) for name in journey.first_leg()}
    assert journey.departure_gate() == (flight.gate_id, flight.best_time, False)
    assert journey.leg_called_off(flight)["destination_id"] == flight.gate_id
    assert journey.leg_after(job, job.ready_at)["kind"] == "boarding"
    assert "ready_at" not in journey.leg_under_way(job)
    assert journey.leg_turned_back(job)["destination_id"] == place(airport, "BAG").pk
