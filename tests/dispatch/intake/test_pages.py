import pytest

from tests import factories
from tests.dispatch.intake.feeding import feed, listing, send, utc

FLIGHTS, INBOX = "/airports/LHR/flights/", "/airports/LHR/inbox/"


@pytest.fixture
def signed_in(airport, client):
    def sign_in(role):
        client.force_login(factories.make_user(airport, role))
        return client

    return sign_in


def shown(client, **query):
    return [flight.number for flight, _passengers in client.get(FLIGHTS, query).context["rows"]]


def test_the_day_is_searched_by_any_number_and_narrowed(airport, signed_in):
    feed(airport, partners=["YY9123"], gate_text="G1")
    feed(airport, "XX456", "departure", utc(1, 16))
    feed(airport, "XX789", at=utc(1, 23, 30), gate_text="G1")
    send(airport, listing("1DOE/JANEMRS .R/WCHR"))
    viewer = signed_in("viewer")
    assert shown(viewer) == shown(viewer, date="nonsense", page="x") == ["XX123", "XX456"]
    assert shown(viewer, q="yy 09123") == shown(viewer, view="passengers") == ["XX123"]
    assert shown(viewer, view="no-gate") == ["XX456"]
    assert shown(viewer, date="2026-06-02", q="g1") == ["XX789"]


def test_a_flight_is_added_in_local_time_and_a_bad_number_is_explained(airport, signed_in):
    dispatcher = signed_in("dispatcher")
    form = {"direction": "arrival", "scheduled_at": "2026-06-01T15:00", "status": "scheduled"}
    assert (
        "is not a flight number" in dispatcher.post(f"{FLIGHTS}new/", form | {"number": "1"}).text
    )
    dispatcher.post(f"{FLIGHTS}new/", form | {"number": "xx 0123"})
    assert (
        "already in the schedule"
        in dispatcher.post(f"{FLIGHTS}new/", form | {"number": "XX123"}).text
    )
    assert airport.flights.values_list("number", "scheduled_at").get() == ("XX123", utc(1, 14))


@pytest.mark.parametrize(
    ("role", "url"), [("agent", f"{FLIGHTS}new/"), ("escort", FLIGHTS), ("viewer", INBOX)]
)
def test_each_page_is_closed_to_roles_that_do_not_need_it(signed_in, role, url):
    assert signed_in(role).get(url).status_code == 403


def test_another_airports_records_are_not_found(signed_in):
    elsewhere = factories.make_airport("EDI")
    admin = signed_in("admin")
    assert admin.get(f"{FLIGHTS}{feed(elsewhere).pk}/").status_code == 404
    assert admin.post(f"{INBOX}{send(elsewhere, 'hello').pk}/dismiss/").status_code == 404


def test_a_message_is_shown_as_text(airport, signed_in):
    message = send(airport, "<script>alert(1)</script>")
    agent = signed_in("agent")
    for url in (INBOX, f"{INBOX}{message.pk}/"):
        assert "&lt;script&gt;alert(1)" in (page := agent.get(url).text)
        assert "<script>alert" not in page
