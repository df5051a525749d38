import pytest
from rest_framework.test import APIClient

from airports.accounts.tokens import issue_token
from airports.models import Membership, User
from tests.factories import PASSWORD, make_airport, make_user

API = "/api/v1/airports/TST"


def bearing(secret):
    return APIClient(headers={"Authorization": f"Bearer {secret}"})


def sign_in(user, password=PASSWORD, airport="tst"):
    details = {"username": user.username, "password": password, "airport": airport, "name": "App"}
    return APIClient().post("/api/v1/sign-in/", details)


def test_a_password_buys_a_token_for_ones_own_airport(airport):
    make_airport("OTH")
    agent = make_user(airport, "agent")
    program = bearing(sign_in(agent).json()["secret"])
    assert [found["code"] for found in program.get("/api/v1/airports/").json()["results"]] == [
        "TST"
    ]
    assert program.post(f"{API}/tokens/", {"name": "Another"}).status_code == 403
    assert sign_in(agent, airport="OTH").status_code == 404


def test_guessing_passwords_for_a_token_is_locked_out(airport):
    agent = make_user(airport, "agent")
    assert [sign_in(agent, "a guess").status_code for _ in range(5)] == [403] * 4 + [429]
    assert sign_in(agent).status_code == 429


def test_a_token_cannot_reset_a_password_that_opens_another_airport(airport):
    admin = make_user(airport, "admin")
    Membership.objects.create(airport=make_airport("OTH"), user=admin, role="admin")
    program = bearing(issue_token(airport, admin, "Sync")[1])
    member = program.post(f"{API}/members/", {"username": "dee", "role": "agent"}).json()

    statuses = [
        program.post(
            f"{API}/members/{pk}/password/", {"password": "yet another phrase"}
        ).status_code
        for pk in (member["id"], admin.memberships.first().pk)
    ]

    assert statuses == [204, 403]


def test_only_a_superuser_adds_an_airport(api_as):
    details = {"code": "osl", "timezone": "Europe/Oslo"}
    assert api_as("admin").post("/api/v1/airports/", details).status_code == 403
    owner = api_as(User.objects.create_superuser("owner"))
    assert owner.post("/api/v1/airports/", details).json()["code"] == "OSL"
    assert owner.post("/api/v1/airports/", details).status_code == 400


def test_a_contract_is_set_through_the_api(api_as):
    contract = {"standard": "contract", "contract_targets": {"arriving_prebooked": [[95, 8]]}}
    targets = api_as("admin").patch(f"{API}/", contract).json()["targets"]
    assert (targets["arriving_prebooked"], targets["arriving_unbooked"][0]) == ([[95, 8]], [80, 25])


@pytest.mark.parametrize(
    "targets",
    [[], {"vip": [[80, 5]]}, *({"arriving_prebooked": t} for t in ([], [[101, 5]], [["a", 5]], 7))],
)
def test_a_contract_that_makes_no_sense_is_refused(api_as, targets):
    error = api_as("admin").patch(f"{API}/", {"contract_targets": targets}).json()["error"]
    assert list(error["fields"]) == ["contract_targets"]


def test_a_service_code_is_added_changed_and_removed(airport, api_as):
    admin = api_as("admin")
    added = admin.post(f"{API}/service-codes/", {"code": "umnr", "meaning": "Child alone"}).json()
    path = f"{API}/service-codes/{added['id']}/"
    assert admin.patch(path, {"skills": ["Vetted"]}).json() == added | {"skills": ["vetted"]}
    assert (added["code"], admin.delete(path).status_code) == ("UMNR", 204)
