from datetime import timedelta

import pytest
from django.utils import timezone
from rest_framework.throttling import UserRateThrottle

from tests.factories import PASSWORD, make_user

API = "/api/v1/airports/TST"


@pytest.mark.parametrize("path", [f"{API}/passengers/", "/airports/TST/import/flights/"])
def test_a_large_body_is_refused_by_its_length_alone(db, client, path):
    answer = client.post(path, CONTENT_LENGTH=str(10**9))

    assert answer.status_code == 413
    assert "larger than the limit of 20 MB" in answer.text


def test_deeply_nested_json_is_a_clear_400(api_as):
    answer = api_as("agent").post(
        f"{API}/passengers/", "[" * 10**5, content_type="application/json"
    )

    assert (answer.status_code, answer.json()["error"]["code"]) == (400, "parse_error")


def test_an_unknown_route_has_the_usual_error_shape(db, client):
    assert client.get("/api/v1/nothing/").json()["error"]["code"] == "not_found"


def test_a_host_that_is_not_allowed_is_told_which_setting_allows_it(db, client):
    answer = client.get("/login/", HTTP_HOST="other.example")

    assert answer.status_code == 400
    assert "ESCORTOPS_HOSTS" in answer.text


def test_a_form_with_too_many_fields_gets_a_page_of_our_own(db, client):
    answer = client.post("/login/", "a=&" * 2000, "application/x-www-form-urlencoded")

    assert answer.status_code == 400
    assert "Request not understood" in answer.text


def test_a_flood_of_calls_is_told_when_to_come_back(api_as, monkeypatch):
    monkeypatch.setattr(UserRateThrottle, "rate", "2/minute", raising=False)
    agent = api_as("agent")

    answers = [agent.get(f"{API}/jobs/") for _ in range(3)]

    assert [answer.status_code for answer in answers] == [200, 200, 429]
    assert answers[2].json()["error"]["code"] == "throttled"
    assert int(answers[2]["Retry-After"]) <= 60
    assert api_as("agent").get(f"{API}/jobs/").status_code == 200


def test_five_wrong_passwords_lock_that_account_alone(airport, client):
    locked, colleague = make_user(airport, "agent"), make_user(airport, "agent")

    def sign_in(user, password):
        return client.post("/login/", {"username": user.username, "password": password})

    for _ in range(5):
        sign_in(locked, "a wrong guess")

    assert "Too many attempts" in sign_in(locked, PASSWORD).text
    assert sign_in(colleague, PASSWORD).status_code == 302


def test_pages_allow_no_inline_script_and_are_not_cached(db, client):
    answer = client.get("/login/")

    assert "default-src 'self'" in answer["Content-Security-Policy"]
    assert "unsafe" not in answer["Content-Security-Policy"]
    assert "no-store" in answer["Cache-Control"]


@pytest.mark.parametrize(("proxies", "from_elsewhere"), [(1, 302), (0, 429)])
def test_the_lockout_takes_the_address_from_a_proxy_only_where_there_is_one(
    airport, client, settings, proxies, from_elsewhere
):
    settings.REST_FRAMEWORK = settings.REST_FRAMEWORK | {"NUM_PROXIES": proxies}
    username = make_user(airport, "agent").username

    def sign_in(password, forwarded):
        form = {"username": username, "password": password}
        return client.post("/login/", form, HTTP_X_FORWARDED_FOR=forwarded).status_code

    for claimed in range(5):
        sign_in("a wrong guess", f"198.51.100.{claimed}, 192.0.2.1")

    assert sign_in(PASSWORD, "192.0.2.1") == 429
    assert sign_in(PASSWORD, "192.0.2.2") == from_elsewhere


def test_a_try_during_a_lockout_does_not_prolong_it(airport, client, monkeypatch):
    username, start = make_user(airport, "agent").username, timezone.now()

    def sign_in(password, minutes):
        monkeypatch.setattr("axes.handlers.proxy.now", lambda: start + timedelta(minutes=minutes))
        return client.post("/login/", {"username": username, "password": password}).status_code

    for _ in range(5):
        sign_in("a wrong guess", 0)

    assert sign_in("a wrong guess", 10) == 429
    assert sign_in(PASSWORD, 16) == 302
