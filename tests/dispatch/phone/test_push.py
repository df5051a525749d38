"""Web Push, against push services that are mocked on loopback."""

import json
import os
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer

import http_ece
import pytest
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat
from py_vapid import Vapid
from py_vapid.utils import b64urlencode

from airports.transactions import background
from dispatch.models import PushSubscription
from dispatch.phone.tasks import send_push
from dispatch.services import assignments, directives, passengers, push
from tests.factories import job_of, make_passenger, make_user, on_duty, place, replan, tap

ROUTE = "/api/v1/airports/TST/me/push/"


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        self.server.received.append((self.headers, body))
        self.send_response(self.server.status)
        if self.server.location:
            self.send_header("Location", self.server.location)
        self.end_headers()

    def log_message(self, *args):
        pass


@contextmanager
def mock_service():
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.received, server.status, server.location = [], 201, None
        server.origin = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def service(settings, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with mock_service() as server:
        settings.PUSH_CONTACT = "mailto:ops@example.org"
        settings.PUSH_SERVICES = [server.origin]
        yield server


@pytest.fixture
def unknown_service():
    with mock_service() as server:
        yield server


class Phone:
    def __init__(self, service):
        self.service = service
        self.key, self.auth = ec.generate_private_key(ec.SECP256R1()), os.urandom(16)
        point = self.key.public_key().public_bytes(Encoding.X962, PublicFormat.UncompressedPoint)
        self.subscription = {
            "endpoint": f"{service.origin}/send/secret-token",
            "expirationTime": None,
            "keys": {"p256dh": b64urlencode(point), "auth": b64urlencode(self.auth)},
        }

    def messages(self):
        return [
            json.loads(http_ece.decrypt(body, private_key=self.key, auth_secret=self.auth))
            for _headers, body in self.service.received
        ]


@pytest.fixture
def escort(airport):
    return on_duty(airport)


@pytest.fixture
def phone(service, escort, api_as):
    phone = Phone(service)
    assert api_as(escort.user).put(ROUTE, phone.subscription).status_code == 204
    return phone


@pytest.fixture
def deliver(monkeypatch, transactional_db):
    """Hold the push tasks that are enqueued, and run them when called."""
    held = []
    monkeypatch.setattr(background, "enqueue", lambda *call: held.append(call))

    def deliver():
        while held:
            name, *args = held.pop(0)
            if name == send_push.name:
                send_push(*args)

    return deliver


def offer_a_job(airport):
    passenger = make_passenger(airport)
    replan(airport)
    return passenger


def test_an_offer_is_pushed_signed_and_without_the_passenger(
    airport, escort, phone, service, deliver, api_as
):
    offer_a_job(airport)
    assert service.received == []

    deliver()

    assert phone.messages() == [{"title": "New job", "body": "Open EscortOps to see it."}]
    headers = service.received[0][0]
    assert Vapid.verify(headers["Authorization"])
    public_key = api_as(escort.user).get(ROUTE).json()["public_key"]
    assert headers["Authorization"].endswith(f"k={public_key}")
    assert (headers["Urgency"], headers["TTL"]) == ("high", "300")


def test_pushes_wait_in_another_queue_than_plans():
    assert background.queue_of(send_push.name) != background.queue_of("dispatch.tasks.update_plan")


def test_a_new_destination_and_a_withdrawal_are_pushed(airport, phone, deliver):
    passenger = offer_a_job(airport)
    deliver()
    passengers.change_passenger(airport, passenger, destination=place(airport, "G4"))
    deliver()
    directives.unassign(airport, job_of(passenger), by=make_user(airport, "dispatcher"))
    deliver()

    titles = [message["title"] for message in phone.messages()]
    assert titles == ["New job", "Your job has changed", "Your job was taken back"]


@pytest.mark.parametrize("step", ["accept", "decline"])
def test_old_news_and_the_escorts_own_doing_are_not_pushed(airport, escort, phone, deliver, step):
    offer_a_job(airport)
    tap(escort, step)

    deliver()

    assert phone.messages() == []


def test_a_redirect_is_not_followed(airport, phone, service, unknown_service, deliver):
    service.status, service.location = 307, f"{unknown_service.origin}/elsewhere"
    offer_a_job(airport)

    deliver()

    assert (len(service.received), unknown_service.received) == (1, [])


@pytest.mark.parametrize(("status", "kept"), [(410, False), (404, False), (500, True), (429, True)])
def test_a_subscription_is_dropped_only_when_it_is_gone(
    airport, escort, phone, service, deliver, caplog, status, kept
):
    service.status = status
    offer_a_job(airport)

    deliver()

    assert PushSubscription.objects.exists() is kept
    assert (f"failed: {status}" in caplog.text) is kept
    assert "secret-token" not in caplog.text
    assert assignments.held_by(escort)


def test_an_unknown_service_is_refused(escort, service, unknown_service, api_as):
    response = api_as(escort.user).put(ROUTE, Phone(unknown_service).subscription)

    assert response.status_code == 400
    assert "known push service" in response.json()["error"]["fields"]["endpoint"][0]
    assert not PushSubscription.objects.exists()


def test_a_service_struck_off_the_list_is_no_longer_called(airport, phone, deliver, settings):
    settings.PUSH_SERVICES = []
    offer_a_job(airport)

    deliver()

    assert phone.messages() == []


@pytest.mark.parametrize(
    ("endpoint", "known"),
    [
        ("https://web.push.example/a?b=c", True),
        ("http://web.push.example/a", False),
        ("https://web.push.example:8443/a", False),
        ("https://web.push.example.invalid/a", False),
        ("https://webpush.example/a", False),
        ("https://web.push.example@other.invalid/a", False),
        ("https://other.invalid\\.push.example/a", False),
        ("https://other.invalid/.push.example/a", False),
        ("https://web.push.example/a\n", False),
    ],
)
def test_an_endpoint_is_known_by_its_whole_origin(settings, endpoint, known):
    settings.PUSH_SERVICES = ["https://*.push.example"]

    assert push.is_known_service(endpoint) is known


@pytest.mark.parametrize("keys", [{"p256dh": "B" + "A" * 86}, {"p256dh": "short"}, {"auth": "a"}])
def test_keys_that_could_not_encrypt_are_refused(escort, service, api_as, keys):
    subscription = Phone(service).subscription
    subscription["keys"] |= keys

    response = api_as(escort.user).put(ROUTE, subscription)

    assert list(response.json()["error"]["fields"]) == [f"keys.{name}" for name in keys]


def test_a_shared_phone_rings_for_its_last_escort_until_they_unsubscribe(airport, phone, api_as):
    colleague = on_duty(airport)

    api_as(colleague.user).put(ROUTE, phone.subscription)
    assert PushSubscription.objects.get().escort == colleague

    api_as(colleague.user).delete(ROUTE)
    assert not PushSubscription.objects.exists()


def test_push_is_off_without_a_contact(airport, escort, phone, settings, deliver, api_as):
    settings.PUSH_CONTACT = ""
    offer_a_job(airport)
    deliver()

    assert phone.messages() == []
    assert api_as(escort.user).get(ROUTE).json() == {"public_key": None}
    assert api_as(escort.user).put(ROUTE, phone.subscription).status_code == 409
