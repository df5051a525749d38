"""A writer that holds SQLite's lock. `tests/faults` does the same on PostgreSQL."""

import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from threading import Event

import pytest
from django.db import connection
from django.utils.module_loading import import_string

from airports.transactions import background, time_limits
from tests.factories import make_passenger, on_duty

API = "/api/v1/airports/TST"


@pytest.fixture
def airport(transactional_db, airport, monkeypatch):
    monkeypatch.setattr(time_limits, "_queues", {})
    return airport


@contextmanager
def another_writer():
    with closing(sqlite3.connect(connection.settings_dict["NAME"])) as other:
        other.execute("BEGIN IMMEDIATE")
        yield


def test_a_write_that_cannot_get_the_lock_is_refused_and_can_be_sent_again(airport, api_as):
    agent, passenger = api_as("agent"), make_passenger(airport)

    def cancel():
        return agent.post(f"{API}/passengers/{passenger.pk}/cancel/", HTTP_IDEMPOTENCY_KEY="one")

    with another_writer():
        refused = cancel()

    assert (refused.status_code, refused.json()["error"]["code"]) == (503, "busy")
    assert refused["Retry-After"] == "2"
    assert cancel().status_code == 200


def test_a_phone_reads_its_card_while_the_lock_is_held(airport, api_as, advance):
    escort = on_duty(airport)
    phone = api_as(escort.user)
    advance(minutes=1)

    with another_writer():
        assert phone.get(f"{API}/me/").status_code == 200


def test_only_one_request_goes_on_waiting_for_a_stuck_lock_and_other_locks_are_free(monkeypatch):
    monkeypatch.setattr(time_limits, "_limits", lambda: time_limits.WEB)
    monkeypatch.setattr(time_limits, "STUCK_SECONDS", 0)
    waiting, freed = Event(), Event()

    def wait_in_the_database():
        with time_limits.queued_for("one"):
            waiting.set()
            return freed.wait(30)

    with ThreadPoolExecutor() as threads:
        first = threads.submit(wait_in_the_database)
        waiting.wait(30)
        with pytest.raises(time_limits.Busy), time_limits.queued_for("one"):
            pass
        with time_limits.queued_for("another"):
            freed.set()

    assert first.result()


def test_a_write_is_answered_while_the_broker_has_not_answered(
    airport, api_as, settings, monkeypatch
):
    passengers, agent = [make_passenger(airport) for _ in range(3)], api_as("agent")
    settings.CELERY_BROKER_URL = "memory://"
    monkeypatch.setattr(background, "sender", sender := background.BrokerSender())
    answered, tries = Event(), []

    def hang_and_fail(*args, **options):
        tries.append(answered.wait(10))
        raise ConnectionRefusedError

    monkeypatch.setattr(import_string("dispatch.tasks.update_plan"), "apply_async", hang_and_fail)

    for passenger in passengers:
        assert agent.post(f"{API}/passengers/{passenger.pk}/cancel/").status_code == 200
    answered.set()
    sender._thread.shutdown()

    # The first try outlasted every write, and those that queued behind it were dropped.
    assert tries == [True]
