import json

import pytest
from django.core.management import call_command
from rest_framework.test import APIClient

from airports.accounts.tokens import issue_token, revoke_token
from airports.api import idempotency
from airports.models import IdempotencyKey
from dispatch.live import stamps
from escortops.web.shortcut import with_quick_stamps
from tests.factories import (
    job_of,
    make_airport,
    make_flight,
    make_passenger,
    make_user,
    on_duty,
    place,
    replan,
    tap,
)

pytestmark = pytest.mark.usefixtures("advance")

API = "/api/v1/airports/TST"


@pytest.fixture
def request_body(airport, advance):
    return {"name": "Pat Example", "codes": ["DPNA"], "outbound": make_flight(airport).pk}


def test_a_job_goes_from_an_agents_request_to_boarded(airport, api_as, request_body):
    escort = on_duty(airport, at="G1", name="Eve Example")
    agent, phone = api_as("agent"), api_as(escort.user)

    created = agent.post(f"{API}/passengers/", request_body)
    replan(airport)
    job = agent.get(f"{API}/jobs/{created.json()['job']['id']}/").json()
    assert created.status_code == 201
    assert job["estimated_pickup_at"] == "2026-06-01T12:01:00Z"
    assert job["assignments"][0]["escort_name"] == "Eve Example"

    taken = []
    while card := phone.get(f"{API}/me/").json()["current"]:
        assert card["passenger"]["name"] == "Pat Example"
        assert card["route_with_passenger"] == [place(airport, c).pk for c in ("DESK", "G1", "G2")]
        taken.append(card["steps"][0])
        assert phone.post(f"{API}/assignments/{card['assignment']}/{taken[-1]}/").status_code == 200

    assert taken == ["accept", "arrived", "picked-up", "delivered", "boarded"]
    assert agent.get(f"{API}/passengers/{created.json()['id']}/").json()["state"] == "finished"


def test_a_step_out_of_order_gets_a_409_with_the_current_state(airport, api_as):
    escort, passenger = on_duty(airport), make_passenger(airport)
    replan(airport)

    answer = api_as(escort.user).post(f"{API}/assignments/{tap(escort, 'accept').pk}/boarded/")

    assert answer.status_code == 409
    assert answer.json()["error"] == {
        "code": "out_of_order",
        "message": "“Boarded” does not follow “On the way”.",
        "fields": {},
        "current": {
            "job": job_of(passenger).pk,
            "job_state": "waiting",
            "version": 0,
            "state": "accepted",
            "steps": ["arrived", "decline"],
        },
    }


def test_a_repeated_write_is_answered_again_and_done_once(airport, api_as, request_body):
    agent, key = api_as("agent"), {"Idempotency-Key": "k1"}

    first, again = (agent.post(f"{API}/passengers/", request_body, headers=key) for _ in range(2))
    other = agent.post(f"{API}/passengers/", request_body | {"name": "Sam Sample"}, headers=key)

    assert (again.status_code, again.json()) == (201, first.json())
    assert other.json()["error"]["code"] == "key_reused"
    assert airport.passengers.count() == 1


def test_a_write_that_loses_its_key_to_a_twin_is_undone(airport, api_as, request_body, monkeypatch):
    agent, body = api_as("agent"), request_body | {"allow_duplicate": True}
    first = agent.post(f"{API}/passengers/", body, headers={"Idempotency-Key": "k"})
    # The twin commits just after this request has looked for the key.
    looks = iter([None, IdempotencyKey.objects.get()])
    monkeypatch.setattr(idempotency, "_stored_response", lambda *key: next(looks))

    second = agent.post(f"{API}/passengers/", body, headers={"Idempotency-Key": "k"})

    assert (second.json(), airport.passengers.count()) == (first.json(), 1)


def test_a_namesake_on_the_flight_needs_saying_so(airport, api_as, request_body):
    agent = api_as("agent")
    first = agent.post(f"{API}/passengers/", request_body).json()
    twin = request_body | {"name": "EXAMPLE/PATMR"}

    assert agent.post(f"{API}/passengers/", twin).json()["error"]["current"] == {
        "passenger": first["id"]
    }
    assert agent.post(f"{API}/passengers/", twin | {"allow_duplicate": True}).status_code == 201


def test_an_agent_changes_and_cancels_a_request(airport, api_as, request_body):
    agent = api_as("agent")
    path = f"{API}/passengers/{agent.post(f'{API}/passengers/', request_body).json()['id']}/"

    changed = agent.patch(path, {"codes": ["WCHC"], "version": 0}).json()
    late = agent.patch(path, {"codes": ["WCHR"], "version": 0})
    cancelled = agent.post(f"{path}cancel/").json()

    assert (changed["job"]["escorts_needed"], late.status_code) == (2, 409)
    assert cancelled["state"] == cancelled["job"]["state"] == "cancelled"


@pytest.mark.parametrize(
    ("wrong", "field"),
    [
        ({"codes": ["=1+1"]}, "codes"),
        ({"codes": [["WCHR"]]}, "codes[0]"),
        ({"outbound": 10**30}, "outbound"),
        ({"present_at": "1066-10-14T09:00:00Z"}, "present_at"),
        ({"name": "x" * 201}, "name"),
    ],
)
def test_a_bad_value_is_named(airport, api_as, request_body, wrong, field):
    answer = api_as("agent").post(f"{API}/passengers/", request_body | wrong)

    assert (answer.status_code, list(answer.json()["error"]["fields"])) == (400, [field])
    assert not airport.passengers.exists()


def test_another_airports_flight_cannot_be_used(airport, api_as, request_body):
    foreign = make_flight(make_airport("ZZZ"))

    answer = api_as("agent").post(f"{API}/passengers/", request_body | {"outbound": foreign.pk})

    assert list(answer.json()["error"]["fields"]) == ["outbound"]


@pytest.mark.parametrize(
    ("field", "direction"), [("inbound", "arrival"), ("outbound", "departure")]
)
@pytest.mark.parametrize(("hours_ago", "status"), [(11, 201), (13, 400)])
def test_another_days_flight_is_refused(airport, api_as, field, direction, hours_ago, status):
    flight = make_flight(airport, direction, in_minutes=-60 * hours_ago)

    answer = api_as("agent").post(f"{API}/passengers/", {"name": "Pat Example", field: flight.pk})

    assert (answer.status_code, "12 hours ago" in answer.text) == (status, status == 400)


def test_a_jobs_flight_is_timed_by_the_airports_clock(airport, api_as, request_body):
    airport.timezone = "Asia/Tokyo"
    airport.save()

    job = api_as("agent").post(f"{API}/passengers/", request_body).json()["job"]

    assert job["flight"]["best_time"] == "2026-06-01T22:30:00+09:00"


def test_a_viewer_sees_the_job_and_not_the_passenger(airport, api_as):
    make_passenger(airport, name="Pat Example", codes=["DPNA"])

    answer = api_as("viewer").get(f"{API}/jobs/?open=true")

    assert answer.json()["count"] == 1
    assert b"Pat" not in answer.content
    assert b"DPNA" not in answer.content


def test_an_escort_cannot_touch_a_colleagues_job(airport, api_as):
    holder, colleague = on_duty(airport), on_duty(airport, at="G4")
    make_passenger(airport)
    replan(airport)

    answer = api_as(colleague.user).post(f"{API}/assignments/{tap(holder).pk}/accept/")

    assert answer.status_code == 404


def test_a_token_works_at_its_own_airport_until_it_is_revoked(airport):
    user = make_user(airport, "dispatcher")
    make_airport("ZZZ").memberships.create(user=user, role="dispatcher")
    token, secret = issue_token(airport, user, "Wall screen")
    program = APIClient(headers={"Authorization": f"Bearer {secret}"})
    assert program.get(f"{API}/jobs/").status_code == 200
    assert program.get("/api/v1/airports/ZZZ/jobs/").status_code == 404

    revoke_token(token)

    assert program.get(f"{API}/jobs/").status_code == 401


def test_a_dispatcher_previews_pins_and_reads_the_plan(airport, api_as):
    escort, dispatcher = on_duty(airport), api_as("dispatcher")
    first = job_of(make_passenger(airport, origin="DESK", destination="G1"))
    second = job_of(make_passenger(airport, origin="G4", destination="BAG"))
    replan(airport)
    pin = {"action": "pin", "escort": escort.pk}

    effects = dispatcher.post(f"{API}/jobs/{second.pk}/preview/", pin).json()
    pinned = dispatcher.post(f"{API}/jobs/{second.pk}/pin/", pin).json()
    replan(airport)
    plan = dispatcher.get(f"{API}/plan/").json()

    assert [effect["job"] for effect in effects] == [second.pk, first.pk]
    assert pinned["assignments"][0]["reason"] == "Chosen by a dispatcher."
    assert [step["job"] for step in plan["timelines"][0]["steps"]] == [second.pk, first.pk]
    assert (plan["stale"], plan["all_on_time"]) == (False, False)


def test_the_pulse_changes_for_the_escort_concerned_alone(airport, api_as, client, monkeypatch):
    monkeypatch.setattr(stamps, "FRESH_SECONDS", -1)
    escorts = on_duty(airport), on_duty(airport, at="G4")
    passenger = make_passenger(airport)
    replan(airport)
    paths = [api_as(escort.user).get(f"{API}/me/").json()["pulse"] for escort in escorts]
    before = [client.get(path).json() for path in paths]

    api_as("agent").patch(f"{API}/passengers/{passenger.pk}/", {"notes": "By the pillar"})

    assert [client.get(p).json() != b for p, b in zip(paths, before, strict=True)] == [True, False]
    assert client.get(paths[0].replace("pulse/", "pulse/1")).status_code == 404


@pytest.mark.parametrize(
    ("route", "queries"),
    [("jobs", 8), ("passengers", 9), ("assignments", 5), ("events", 5), ("duty", 5)],
)
def test_a_list_takes_a_fixed_number_of_queries(
    airport, api_as, django_assert_num_queries, route, queries
):
    for _ in range(6):
        on_duty(airport)
        make_passenger(airport)
    replan(airport)
    dispatcher = api_as("dispatcher")

    with django_assert_num_queries(queries):
        assert dispatcher.get(f"{API}/{route}/").json()["count"] >= 6


def test_the_schema_is_valid_and_complete(tmp_path, db, api_as):
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "schema.yml")

    assert b"/passengers/" in api_as("agent").get("/api/v1/schema/").content


def test_a_fresh_pulse_is_answered_in_front_of_django_and_just_as_it_would(
    airport, client, monkeypatch
):
    monkeypatch.setattr(stamps, "_latest", stamps.Stamps(float("-inf"), {}, {}))
    monkeypatch.setattr(stamps, "FRESH_SECONDS", 3600)
    path = stamps.path_for(on_duty(airport))
    front = with_quick_stamps(lambda environ, start_response: [b"passed on"])

    def get(path):
        return front({"REQUEST_METHOD": "GET", "PATH_INFO": path}, lambda *head: None)

    assert get(path) == [b"passed on"]
    slow = client.get(path).content
    assert get(path) == [slow]
    assert get(path.replace("pulse/", "pulse/1")) == [b"passed on"]


@pytest.mark.parametrize("odd", ["\0", "\ud800"])
def test_an_error_repeats_nothing_that_a_database_cannot_store(airport, api_as, odd):
    body = json.dumps({"flights": [{f"gate{odd}": "G1", "direction": odd}]})

    answer = api_as("admin").post(
        f"{API}/flights/bulk/",
        body,
        content_type="application/json",
        headers={"Idempotency-Key": "k"},
    )

    assert answer.status_code == 400
    assert "gate\ufffd" in answer.text
    assert repr(odd)[1:-1] not in repr(IdempotencyKey.objects.get().body)
