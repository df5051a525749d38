"""Functions that only programs written against release 1 still call."""

from dispatch.intake.services import requests
from dispatch.services import assignments, passengers
from tests.dispatch.services.journeying import departing


def test_they_still_find_passengers_and_assignments(airport, advance):
    flight, passenger, escort = departing(airport, "WCHR")

    assert list(passengers.namesakes(airport, "EXAMPLE/PAT", [flight])) == [passenger]
    assert requests.near_namesakes("Pat Lee Example", "", [flight]) == [passenger]
    assert requests.may_be(passenger, "Pat Lee Example", "")
    assert not requests.may_be(passenger, "Sam Sample", "")
    held = assignments.held_by(escort)
    assert assignments.newest_like(held) == held
