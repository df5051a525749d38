from datetime import UTC, datetime, time

import pytest
from django.core.exceptions import ValidationError

from airports.models import Airport
from dispatch.rehearsal.airport import create_airport_for
from dispatch.rehearsal.rehearsal import rehearse
from dispatch.simulation.score import score
from tests.ride_days import bound, layout, ride_day, zoned

ZERO = datetime(2026, 6, 1, 4, tzinfo=UTC)
HOUR = 3600


def departure(**values):
    usual = {"id": "J1", "kind": "departure", "announced": 0, "ready": 0, "from": "DESK"}
    return usual | {"to": "G4", "due": 30 * HOUR} | values


def test_a_journey_across_a_border_is_rehearsed_in_two_legs(db):
    escorts = [
        {"id": "W", "place": "DESK", "start": 0, **bound("west")},
        {"id": "E", "place": "G4", "start": 0, **bound("east")},
    ]
    day = ride_day([departure(due=HOUR)], escorts, layout=zoned())

    outcome = rehearse(day, "TRY", ZERO)

    assert [(leg.escorts, leg.destination) for leg in outcome.legs] == [
        (("W",), "G2"),
        (("E",), "G4"),
    ]
    assert not score(day, outcome).faults


def test_the_day_goes_on_while_a_job_waits_for_a_handover_place_to_open(db):
    escorts = [
        {"id": "W", "place": "DESK", "start": 0, **bound("west")},
        {"id": "E", "place": "G4", "start": 0, **bound("east")},
    ]
    day = ride_day([departure(due=HOUR)], escorts, layout=zoned(G2={"hours": [[900, 5 * HOUR]]}))

    assert [leg.destination for leg in rehearse(day, "TRY", ZERO).legs] == ["G2", "G4"]


def test_a_lounge_keeps_hours_that_are_the_same_each_day(db):
    hours = [[HOUR, 5 * HOUR], [25 * HOUR, 29 * HOUR]]
    day = ride_day([departure()], layout=layout(G2={"staffed": True, "hours": hours}))

    _, places = create_airport_for(day, "TRY", "UTC", ZERO)

    assert (places["G2"].opens_at, places["G2"].closes_at) == (time(5), time(9))


def test_hours_that_an_airport_cannot_store_are_refused(db):
    hours = [[HOUR, 5 * HOUR], [7 * HOUR, 9 * HOUR]]
    day = ride_day([departure()], layout=layout(G2={"staffed": True, "hours": hours}))

    with pytest.raises(ValidationError, match="hours of G2"):
        rehearse(day, "TRY", ZERO)

    assert not Airport.objects.exists()
