import pytest
from django.contrib.auth.tokens import default_token_generator
from django.test import Client
from django.utils.http import urlsafe_base64_encode

from airports.accounts.tokens import issue_token
from airports.models import Membership, User
from tests.factories import PASSWORD, make_airport, make_user
from tests.forms import form_on

ACCOUNTS = "/airports/TST/setup/accounts/"
NEW_PASSWORD = "a quite different phrase"


@pytest.fixture
def admin(airport, client):
    admin = make_user(airport, "admin")
    client.force_login(admin)
    return admin


def page_of(user):
    return f"{ACCOUNTS}{user.memberships.get(airport__code='TST').pk}/"


def signs_in(username, password):
    return Client().post("/login/", {"username": username, "password": password}).status_code == 302


def test_a_reset_ends_sessions_and_tokens_and_lifts_a_lockout(airport, admin, client):
    agent, their_browser = make_user(airport, "agent"), Client()
    their_browser.force_login(agent)
    issue_token(airport, agent, "Kiosk")
    for _ in range(5):
        signs_in(agent.username, "a guess")
    assert not signs_in(agent.username, PASSWORD)

    client.post(page_of(agent), {"action": "password", "password": NEW_PASSWORD})

    assert signs_in(agent.username, NEW_PASSWORD)
    assert their_browser.get("/").url.startswith("/login/")
    assert agent.tokens.get().revoked_at


@pytest.mark.parametrize("rights", ["a role elsewhere", "a suspended role elsewhere", "superuser"])
def test_an_admin_cannot_take_over_an_account_with_other_rights(airport, admin, client, rights):
    user = make_user(airport, "viewer")
    if rights == "superuser":
        User.objects.filter(pk=user.pk).update(is_superuser=True)
    else:
        active = rights == "a role elsewhere"
        Membership.objects.create(
            airport=make_airport("OTH"), user=user, role="agent", active=active
        )
    escort = airport.escorts.create(name="Ada Example", user=user)

    for action in ("password", "link"):
        response = client.post(page_of(user), {"action": action, "password": NEW_PASSWORD})
        assert response.status_code == 403
    assert client.post(f"/airports/TST/roster/escorts/{escort.pk}/invite/").context["cards"] == []
    client.post("/airports/TST/setup/tokens/", {"name": "x", "user": user.pk, "scope": "full"})

    assert signs_in(user.username, PASSWORD)
    assert not user.tokens.exists()


def test_only_an_admin_of_both_airports_can_bring_an_account_over(airport, admin, client):
    other = make_airport("OTH")
    user = make_user(other, "agent", "Shared")
    fields = {"username": "shared", "role": "viewer"}
    assert "username is taken" in client.post(f"{ACCOUNTS}new/", fields).text

    Membership.objects.create(airport=other, user=admin, role="admin")
    client.post(f"{ACCOUNTS}new/", fields)

    assert user.memberships.get(airport=airport).role == "viewer"


def test_a_sign_in_link_works_once(airport, admin, client):
    [card] = client.post(f"{ACCOUNTS}new/", {"username": "dee", "role": "viewer"}).context["cards"]
    phone = Client()

    phone.post(phone.get(card["link"]).url, {"new_password1": PASSWORD, "new_password2": PASSWORD})

    assert phone.get("/").url == "/airports/TST/"
    assert "no longer works" in Client().get(card["link"]).text


@pytest.mark.parametrize(("public", "warned"), [("", True), ("https://help.example", False)])
def test_a_link_that_no_phone_can_open_is_warned_of(admin, client, settings, public, warned):
    settings.PUBLIC_URL = public

    page = client.post(page_of(admin), {"action": "link"}, headers={"Host": "localhost:8000"})

    assert ("only on this computer" in page.text) == warned


def test_a_weak_password_makes_no_account(airport, admin, client):
    fields = {"username": "dee", "role": "viewer", "password": "password"}
    assert "too common" in client.post(f"{ACCOUNTS}new/", fields).text
    assert not User.objects.filter(username="dee").exists()


def test_a_deactivated_account_is_shut_out_but_an_admin_cannot_shut_themselves_out(
    airport, admin, client
):
    viewer = make_user(airport, "viewer")
    assert (
        "Ask another admin" in client.post(page_of(admin), {"action": "save", "role": "admin"}).text
    )
    client.post(page_of(viewer), {"action": "save", "role": "viewer"})

    client.force_login(viewer)
    assert client.get("/airports/TST/").status_code == 404


def test_a_token_is_shown_once_and_can_be_revoked(airport, admin, client):
    page = "/airports/TST/setup/tokens/"
    secret = client.post(page, {"name": "Feed", "user": admin.pk, "scope": "full"}).context[
        "secret"
    ]
    program = Client(headers={"Authorization": f"Bearer {secret}"})
    assert secret not in client.get(page).text
    assert program.get("/api/v1/airports/TST/").status_code == 200

    client.post(f"{page}{admin.tokens.get().pk}/revoke/")

    assert program.get("/api/v1/airports/TST/").status_code == 401


def test_a_reload_makes_no_second_token(airport, admin, client):
    page = "/airports/TST/setup/tokens/"
    form = form_on(client.get(page), "scope") | {"name": "Feed"}
    made = client.post(page, form)

    assert "was made already" in client.post(page, form, follow=True).text
    assert admin.tokens.count() == 1
    assert client.post(page, form_on(made, "scope") | {"name": "Feed"}).context["secret"]


@pytest.mark.parametrize(("role", "issued"), [("dispatcher", 1), ("agent", 0), ("viewer", 0)])
def test_a_feed_token_is_only_for_an_account_that_may_change_flights(
    airport, admin, client, role, issued
):
    user = make_user(airport, role)
    fields = {"name": "Feed", "user": user.pk, "scope": "feed"}

    page = client.post("/airports/TST/setup/tokens/", fields)

    assert (user.tokens.count(), "may not change flights" in page.text) == (issued, not issued)


def test_a_new_sign_in_link_ends_the_old_one_but_not_the_password(airport, admin, client):
    user = make_user(airport, "viewer")
    key = urlsafe_base64_encode(str(user.pk).encode())
    links = [f"/welcome/{key}/{default_token_generator.make_token(user)}/"]  # as release 1 made it
    assert Client().get(links[0]).status_code == 302

    for _ in range(2):
        links.append(client.post(page_of(user), {"action": "link"}).context["cards"][0]["link"])

    assert [Client().get(link).status_code for link in links] == [200, 200, 302]
    assert signs_in(user.username, PASSWORD)


@pytest.mark.parametrize("username", ["Eve.Example", "ZOË+1"])
def test_a_username_signs_in_and_is_taken_in_any_case(airport, admin, client, username):
    make_user(airport, "viewer", username)
    assert signs_in(username.lower(), PASSWORD)
    fields = {"username": username.lower(), "role": "viewer"}
    assert "username is taken" in client.post(f"{ACCOUNTS}new/", fields).text


def test_stored_accounts_that_differ_only_in_case_each_sign_in_as_spelled(airport):
    for username in ("Eve", "eve"):
        make_user(airport, "viewer", username)
    assert [signs_in(name, PASSWORD) for name in ("Eve", "eve", "EVE")] == [True, True, False]


def test_wrong_passwords_in_any_case_count_towards_one_lockout(airport, admin, client):
    user = make_user(airport, "viewer", "Eve")
    for username in ("eve", "Eve", "EVE", "eVe", "evE"):
        signs_in(username, "a guess")
    assert not signs_in("EvE", PASSWORD)

    client.post(page_of(user), {"action": "password", "password": NEW_PASSWORD})

    assert signs_in("eve", NEW_PASSWORD)
