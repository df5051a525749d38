from datetime import timedelta
from unittest.mock import Mock

import pytest
from django.core.management import call_command

from airports.models import User
from escortops.demo.people import create_demo_airport
from escortops.management.commands import serve
from escortops.pages import first_run
from tests.factories import PASSWORD, make_user

FIELDS = {"username": "owner", "password": PASSWORD, "again": PASSWORD}
pytestmark = pytest.mark.django_db


def test_the_link_makes_one_admin_and_then_nobody_else(client):
    path = first_run.setup_path()
    assert client.post(path, FIELDS).url == "/setup/airport/"
    client.logout()
    client.post(path, FIELDS | {"username": "latecomer"})

    assert list(User.objects.values_list("username", "is_superuser")) == [("owner", True)]
    assert first_run.setup_path() is None


def test_an_empty_install_explains_itself_without_giving_the_link_away(client):
    page = client.get("/").text
    assert "no admin yet" in page
    assert "/setup/admin/" not in page


def test_a_wrong_or_old_link_makes_no_admin(client, monkeypatch):
    assert client.post("/setup/admin/guess/", FIELDS).status_code == 403
    monkeypatch.setattr(first_run, "LINK_LASTS", timedelta(seconds=-1))
    assert client.post(first_run.setup_path(), FIELDS).status_code == 403
    assert not User.objects.exists()


@pytest.mark.parametrize(
    ("password", "again", "cause"),
    [("12345678", "12345678", "too common"), (PASSWORD, "x", "differ")],
)
def test_a_weak_or_mistyped_password_is_refused(client, password, again, cause):
    page = client.post(first_run.setup_path(), FIELDS | {"password": password, "again": again})
    assert cause in page.text
    assert not User.objects.exists()


@pytest.fixture
def start_server(monkeypatch, capsys):
    """Run `serve` up to the point of listening, and return what it printed."""
    monkeypatch.setattr(serve, "Server", lambda host, port: Mock(address="http://127.0.0.1:8000"))
    monkeypatch.setattr(serve, "warm_up", Mock())

    def start():
        call_command("serve")
        return capsys.readouterr().out

    return start


def test_behind_a_proxy_the_link_has_the_public_address(start_server, settings):
    assert "http://127.0.0.1:8000/setup/admin/" in start_server()
    settings.PUBLIC_URL = "https://escorts.example.org"
    assert "https://escorts.example.org/setup/admin/" in start_server()


def test_serving_the_demos_folder_warns_and_the_link_takes_over_no_account(start_server, client):
    assert "holds the demo" not in start_server()
    create_demo_airport()
    printed = start_server()
    assert "holds the demo" in printed
    assert "first admin" not in printed

    page = client.post(first_run.setup_path(), FIELDS | {"username": "admin"})
    assert "already exists" in page.text
    assert first_run.needs_first_admin()


def test_an_airports_admin_cannot_add_airports(airport, client):
    client.force_login(make_user(airport, "admin"))
    assert client.post("/setup/airport/", {"code": "OSL", "timezone": "UTC"}).status_code == 403
