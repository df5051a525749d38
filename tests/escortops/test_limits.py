import pytest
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
