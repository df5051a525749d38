import pytest
from django.core.exceptions import ValidationError

from dispatch.services import passengers
from tests.factories import job_of, make_flight, make_passenger

PASSENGERS = "/api/v1/airports/TST/passengers/"


@pytest.fixture
def family(airport):
    flight = make_flight(airport)
    first = make_passenger(airport, "Ann Example", outbound=flight)
    others = [make_passenger(airport, n, outbound=flight, travels_with=first) for n in ("Bo", "Cy")]
    return [first, *others]


def parties(members):
    return [job_of(member).party for member in members]


def test_the_api_joins_and_leaves_and_the_job_follows(airport, api_as):
    agent, first = api_as("agent"), make_passenger(airport)
    way = {"origin": first.origin_id, "destination": first.destination_id}
    details = {"codes": ["WCHR"], "companions": 2, "travels_with": first.pk}

    made = agent.post(PASSENGERS, way | details, format="json").json()
    second = airport.passengers.get(pk=made["id"])
    assert (made["party"], parties([first, second])) == (first.pk, [first.pk] * 2)
    assert (job_of(second).mobility, job_of(second).companions) == ("rides", 2)

    agent.patch(f"{PASSENGERS}{second.pk}/", {"travels_with": None, "mobility": "chair"}, "json")
    assert (parties([first, second]), job_of(second).mobility) == ([None, None], "chair")


def test_joining_twice_changes_nothing(airport, family):
    versions = [job_of(member).version for member in family]

    passengers.change_passenger(airport, family[0], travels_with=family[2])

    assert [job_of(member).version for member in family] == versions


def test_one_who_is_rebooked_alone_leaves_and_can_start_another_party(airport, family):
    first, second, _third = family
    later = make_flight(airport, number="XX200")

    passengers.change_passenger(airport, first, outbound=later)
    assert parties(family) == [None, second.pk, second.pk]

    passengers.change_passenger(airport, second, outbound=later, travels_with=first)
    assert parties(family) == [first.pk, first.pk, None]


def test_a_party_goes_the_same_way(airport, family):
    with pytest.raises(ValidationError, match="same flights"):
        make_passenger(airport, travels_with=family[0])
    with pytest.raises(ValidationError, match="same two places"):
        make_passenger(airport, destination="G3", travels_with=make_passenger(airport))

    assert airport.passengers.count() == 4


def test_nobody_joins_themselves_or_a_journey_that_is_over(airport, family):
    passengers.cancel_passenger(airport, family[1])

    for other, cause in ((family[0], "another passenger"), (family[1], "is over")):
        with pytest.raises(ValidationError, match=cause):
            passengers.change_passenger(airport, family[0], travels_with=other)
