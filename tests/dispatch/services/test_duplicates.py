"""Every way in asks the same question about the same pairs of requests."""

from typing import NamedTuple

import pytest

from dispatch.services import passengers
from tests import factories
from tests.dispatch.desk.changing import change_form
from tests.dispatch.intake.feeding import import_file, listing, send
from tests.factories import make_flight, make_passenger, minutes

API = "/api/v1/airports/LHR/passengers/"
DESK = "/airports/LHR/desk/"


class Second(NamedTuple):
    """A request beside a booking on XX100 under ABC123."""

    name: str
    listed_as: str
    reference: str = ""
    number: str = "XX100"


DOUBTS = {
    "another reference": ("DOE/JANEMRS", Second("Jane Doe", "DOE/JANE", "ZZZ999")),
    "cut by the pass": (
        "FEATHERSTONEHAUGH/ALEXANDRAMRS",
        Second("FEATHERSTONEHAUGH/AL", "FEATHERSTONEHAUGH/AL", "ABC123"),
    ),
    "short form": ("SMITH/WILLIAMMR", Second("Bill Smith", "SMITH/BILL", "ABC123")),
    "another flight": ("DOE/JANEMRS", Second("Jane Doe", "DOE/JANE", "ABC123", "XX200")),
    "half a surname": ("GARCIALOPEZ/MARIAMRS", Second("Maria Garcia", "GARCIA/MARIA")),
    "last given name": ("NGUYEN/THI MINH", Second("Minh Nguyen", "NGUYEN/MINH")),
    "surname alone": ("Anita Patel", Second("Mrs Patel", "PATEL/MRS")),
    "initial": ("BROWN/KEVINMR", Second("Brown K", "BROWN/K")),
    "one letter": ("Michael Cohen", Second("Michal Cohen", "COHEN/MICHAL", "ABC123")),
}
NO_DOUBTS = {
    "family": ("SMITH/JOHNMR", Second("Mary Smith", "SMITH/MARYMRS", "ABC123")),
    "common surname": ("SMITH/JOHNMR", Second("Jane Smith", "SMITH/JANE")),
    "namesake elsewhere": ("SMITH/JOHNMR", Second("John Smith", "SMITH/JOHN", "", "XX200")),
}


@pytest.fixture
def airport(db, advance):
    return factories.make_airport("LHR", timezone="Europe/London")


@pytest.fixture
def flight(airport):
    make_flight(airport, number="XX200", in_minutes=180)
    return make_flight(airport)


@pytest.fixture
def agent(airport, client):
    client.force_login(factories.make_user(airport, "agent"))
    return client


@pytest.fixture(params=[*DOUBTS, *NO_DOUBTS])
def case(request, airport, flight):
    """Book one passenger. Return the second request, its fields, and whether it is a doubt."""
    booked, second = (DOUBTS | NO_DOUBTS)[request.param]
    make_passenger(airport, booked, outbound=flight, booking_reference="ABC123")
    outbound = airport.flights.get(number=second.number)
    fields = {"name": second.name, "booking_reference": second.reference, "outbound": outbound}
    return second, fields, request.param in DOUBTS


def typed(second):
    return {"name": second.name, "booking_reference": second.reference, "flight": second.number}


def active(airport):
    return list(airport.passengers.filter(state="active").values_list("name", flat=True))


def cancelled(airport, **fields):
    passenger = make_passenger(airport, **fields)
    passengers.cancel_passenger(airport, passenger)
    return passenger


@pytest.mark.parametrize("way", ["request", "change", "reinstate"])
def test_the_desk_asks_only_when_in_doubt(airport, flight, agent, case, way):
    second, fields, is_doubt = case
    path, sent = f"{DESK}request/", typed(second) | {"need": "r", "nonce": "one"}
    if way != "request":
        other = (
            make_passenger(airport, outbound=flight)
            if way == "change"
            else cancelled(airport, **fields)
        )
        path, sent = f"{DESK}passengers/{other.pk}/{way}/", change_form(other, **typed(second))

    answer = agent.post(path, {} if way == "reinstate" else sent)

    assert ("is this the same passenger?" in answer.text) is is_doubt
    if is_doubt:
        assert second.name not in active(airport)
        agent.post(path, sent | {"namesake": "true"})
    assert active(airport)[1:] == [second.name]


@pytest.mark.parametrize("way", ["create", "patch", "reinstate"])
def test_the_api_asks_only_when_in_doubt(airport, flight, api_as, case, way):
    second, fields, is_doubt = case
    agent, body = api_as("agent"), fields | {"outbound": fields["outbound"].pk}
    call, path = agent.post, API
    if way == "patch":
        call, path = agent.patch, f"{API}{make_passenger(airport, outbound=flight).pk}/"
    elif way == "reinstate":
        path, body = f"{API}{cancelled(airport, **fields).pk}/reinstate/", {}

    answer = call(path, body)

    assert (answer.status_code == 409) is is_doubt
    if is_doubt:
        assert answer.json()["error"]["current"] == {"passenger": airport.passengers.first().pk}
        assert second.name not in active(airport)
        call(path, body | {"allow_duplicate": True})
    assert active(airport)[1:] == [second.name]


@pytest.mark.parametrize("way", ["spreadsheet", "PAL"])
def test_a_file_or_a_list_keeps_both_and_asks_only_when_in_doubt(airport, case, way):
    second, _fields, is_doubt = case
    row = f"Name,SSR,Flight,PNR\n{second.name},WCHR,{second.number},{second.reference}"
    line = f"1{second.listed_as} {second.reference and '.L/' + second.reference} .R/WCHR"
    for _twice in range(2):
        if way == "PAL":
            send(airport, listing(line, flight=f"{second.number}/01JUN LHR", to="EDI"))
        else:
            import_file(airport, "requests", row)

    causes = [each["cause"] for m in airport.messages.in_inbox() for each in m.problems]
    assert ["If they are one person" in cause for cause in causes] == [True] * is_doubt
    assert len(active(airport)) == 2


def test_declared_namesakes_are_not_asked_about_at_every_change(airport, flight, api_as):
    _first, second = (make_passenger(airport, outbound=flight) for _ in range(2))
    sent = {"name": "EXAMPLE/PATMR", "seat": "3A"}
    assert api_as("agent").patch(f"{API}{second.pk}/", sent).status_code == 200


def test_the_api_reinstates_for_a_flight_that_has_left_only_with_a_new_one(airport, flight, api_as):
    agent, later = api_as("agent"), airport.flights.get(number="XX200")
    path = f"{API}{cancelled(airport, outbound=flight, present_at=minutes(0)).pk}/reinstate/"
    flight.actual_at = minutes(0)
    flight.save()

    assert agent.post(path).json()["error"]["code"] == "flight_left"
    assert not active(airport)
    for _twice in range(2):
        assert agent.post(path, {"outbound": later.pk}).status_code == 200
    assert airport.jobs.open().get().flight == later
