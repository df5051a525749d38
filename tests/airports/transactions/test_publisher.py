from collections import defaultdict
from contextlib import suppress

import pytest
from django.db import transaction

from airports.transactions import background, publisher
from airports.transactions.changes import changing
from airports.transactions.publisher import listen, publish

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture
def heard(monkeypatch):
    monkeypatch.setattr(publisher, "_listeners", defaultdict(list))
    heard = []
    listen(str, heard.append)
    return heard


def test_listeners_hear_their_own_type_after_the_commit(heard):
    with transaction.atomic():
        publish("first")
        publish(2)
        publish("third")
        assert heard == []

    assert heard == ["first", "third"]


def test_a_rollback_publishes_nothing(heard):
    with suppress(ValueError), transaction.atomic():
        publish("lost with the transaction")
        raise ValueError
    with transaction.atomic():
        publish("kept")
        with suppress(ValueError), transaction.atomic():
            publish("lost with the savepoint")
            raise ValueError

    assert heard == ["kept"]


def test_a_failing_listener_stops_neither_the_others_nor_the_writer(heard, caplog):
    listen(bytes, lambda notice: 1 / 0)
    listen(bytes, heard.append)

    with transaction.atomic():
        publish(b"first")
        publish("second")

    assert heard == [b"first", "second"]
    [logged] = caplog.records
    assert logged.exc_info[0] is ZeroDivisionError
    assert "division" not in logged.getMessage()


@pytest.mark.parametrize(
    ("urgent", "dispatching", "updates"), [(True, True, 1), (False, True, 0), (True, False, 0)]
)
def test_an_urgent_change_asks_for_one_plan(airport, monkeypatch, urgent, dispatching, updates):
    sent = []
    monkeypatch.setattr(background, "enqueue", lambda *call: sent.append(call))
    airport.dispatching = dispatching

    with changing(airport, urgent=urgent), changing(airport):
        pass

    airport.refresh_from_db()
    assert sent == [("dispatch.tasks.update_plan", airport.pk, airport.revision.number)] * updates
