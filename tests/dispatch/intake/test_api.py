import pytest
from rest_framework.test import APIClient

from airports.models import ApiToken
from dispatch.services.passengers import request_help
from tests import factories
from tests.dispatch.intake.feeding import feed, listing, send, utc

FLIGHTS = "/api/v1/airports/LHR/flights/"
MESSAGES = "/api/v1/airports/LHR/messages/"
ROW = {"number": "XX 0123", "direction": "arrival", "scheduled_at": "2026-06-01T14:00Z"}
JANE = "1DOE/JANEMRS .R/WCHR"


@pytest.fixture
def feeder(airport):
    user = factories.make_user(airport, "dispatcher")
    digest = ApiToken.digest_of("secret")
    ApiToken.objects.create(airport=airport, user=user, name="Feed", scope="feed", digest=digest)
    return APIClient(headers={"Authorization": "Bearer secret"})


def bulk(client, *rows):
    return client.post(f"{FLIGHTS}bulk/", {"flights": rows})


def test_a_feed_creates_updates_and_clears(airport, feeder):
    answer = bulk(feeder, ROW | {"gate": "Z9", "estimated_at": "2026-06-01T14:20Z"}).json()
    assert answer == {
        "created": 1,
        "updated": 0,
        "unchanged": 0,
        "stale": 0,
        "unknown_gates": ["Z9"],
    }
    assert bulk(feeder, ROW | {"gate": "G2"}).json()["updated"] == 1
    assert airport.flights.get().estimated_at == utc(1, 14, 20)
    bulk(feeder, ROW | {"estimated_at": None})
    assert bulk(feeder, ROW | {"gate": "G1", "as_of": "2026-06-01T11:00Z"}).json()["stale"] == 1
    flight = airport.flights.get()
    assert (flight.gate.code, flight.estimated_at) == ("G2", None)


@pytest.mark.parametrize("time", ["2026-06-01T15:00", "2026-06-01T16:00:00+02:00", 1780322400])
def test_local_offset_and_unix_times_are_one_time(airport, feeder, time):
    bulk(feeder, ROW | {"scheduled_at": time})
    assert airport.flights.get().scheduled_at == utc(1, 14)


@pytest.mark.parametrize(
    "fault",
    [
        {"number": "United"},
        {"scheduled_at": "2026-10-25T01:30"},
        {"actual_at": "14:00"},
        {"gat": "G1"},
    ],
)
def test_one_bad_value_is_named_by_its_path_and_nothing_is_saved(airport, feeder, fault):
    response = bulk(feeder, ROW, ROW | fault)
    assert list(response.json()["error"]["fields"]) == [f"flights[1].{next(iter(fault))}"]
    assert (response.status_code, airport.flights.count()) == (400, 0)


def test_a_feed_token_may_do_nothing_else(airport, feeder):
    flight = feed(airport)
    answers = [
        feeder.get(FLIGHTS),
        feeder.post(FLIGHTS, ROW),
        feeder.patch(f"{FLIGHTS}{flight.pk}/", {"status": "cancelled"}),
        feeder.get(MESSAGES),
        feeder.post(MESSAGES, {"text": listing(JANE)}),
    ]
    assert {answer.status_code for answer in answers} == {403}


def test_a_dispatcher_adds_finds_changes_and_deletes_a_flight(airport, api_as):
    api = api_as("dispatcher")
    created = api.post(FLIGHTS, ROW | {"codeshares": ["yy 9123"], "gate_text": "g1"}).json()
    assert api.get(FLIGHTS, {"number": "YY 09123", "date": "2026-06-01"}).json()["results"] == [
        created
    ]
    assert api.post(FLIGHTS, ROW).status_code == 409
    url = f"{FLIGHTS}{created['id']}/"
    changed = api.patch(url, {"gate": factories.place(airport, "G3").pk, "codeshares": []}).json()
    assert (changed["gate_text"], changed["codeshares"]) == ("G3", [])
    assert api.patch(url, changed | {"gate_text": "Z9"}).json()["gate_problem"] == "unknown"
    assert api.get(FLIGHTS, {"gate_problem": "true"}).json()["count"] == 1
    assert api.delete(url).status_code == 204


def test_a_change_moves_the_passengers_job(airport, api_as):
    flight = feed(airport, gate_text="G1")
    request_help(airport, name="Ada Example", inbound=flight)
    changes = {"gate_text": "G4", "estimated_at": "2026-06-01T14:45Z"}
    api_as("dispatcher").patch(f"{FLIGHTS}{flight.pk}/", changes)
    job = airport.jobs.get()
    assert (job.origin.code, job.ready_at) == ("G4", utc(1, 14, 45))


def test_messages_are_posted_as_text_and_the_answer_names_nobody(airport, api_as):
    feed(airport)
    api = api_as("agent")
    first, again = (api.post(MESSAGES, listing(JANE), content_type="text/plain") for _ in range(2))
    assert (first.status_code, again.status_code, airport.jobs.count()) == (201, 200, 1)
    assert first.json()["messages"][0]["state"] == "applied"
    assert b"DOE" not in first.content


@pytest.mark.parametrize("body", [b"", b" \n", b"PAL\n\xff\xfe"])
def test_a_body_with_no_readable_text_is_refused(api_as, body):
    assert api_as("agent").post(MESSAGES, body, content_type="text/plain").status_code == 400


def test_the_inbox_is_listed_retried_and_dismissed(airport, api_as):
    feed(airport)
    api = api_as("agent")
    mistyped, stray = send(airport, listing(JANE, flight="XX132/01JUN LIS")), send(airport, "hello")
    assert api.get(MESSAGES, {"inbox": "true"}).json()["count"] == 2
    assert (
        api.post(f"{MESSAGES}{mistyped.pk}/retry/", {"text": listing(JANE)}).json()["state"]
        == "applied"
    )
    assert api.post(f"{MESSAGES}{stray.pk}/dismiss/").json()["state"] == "dismissed"
    assert api.get(MESSAGES, {"inbox": "true"}).json()["count"] == 0


def test_messages_are_for_this_airports_desk_only(airport, api_as):
    message = send(airport, listing(JANE))
    elsewhere = factories.make_airport("EDI")
    assert api_as("viewer").get(MESSAGES).status_code == 403
    assert api_as(factories.make_user(elsewhere, "admin")).get(MESSAGES).status_code == 404
    foreign = {"flight": feed(elsewhere).pk}
    assert api_as("agent").post(f"{MESSAGES}{message.pk}/retry/", foreign).status_code == 400


@pytest.mark.parametrize("url", [FLIGHTS, MESSAGES])
def test_lists_hold_a_fixed_query_count(airport, api_as, url, django_assert_max_num_queries):
    for number in range(1, 13):
        feed(airport, f"XX{number}", gate_text="G1")
        send(airport, listing(JANE, flight=f"XX{number}/01JUN LIS"))
    api = api_as("dispatcher")
    with django_assert_max_num_queries(7):
        assert api.get(url).json()["count"] == 12
