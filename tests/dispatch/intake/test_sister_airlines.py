from importlib import import_module
from types import SimpleNamespace

from django.apps import apps
from django.db import connection
from django.db.migrations.loader import MigrationLoader

from tests import factories
from tests.dispatch.intake.feeding import feed, listing, send


def test_numbers_stored_under_a_sisters_designator_are_still_found(airport):
    flight = factories.make_flight(airport, "arrival", "EJU123", other_airport="LIS")
    flight.numbers.create(number="EZS123")
    waiting = send(airport, listing("NIL", flight="WUK5/01JUN LIS"))
    waiting.conclude(awaited=["WUK5"], flight_number="WUK5")
    twins = [factories.make_flight(airport, number=number) for number in ("EJU7", "U27")]
    airport.flights.filter(number="U27").update(scheduled_at=twins[0].scheduled_at)
    [name] = [n for _app, n in MigrationLoader(None).disk_migrations if "sister_airlines" in n]

    import_module(f"dispatch.migrations.{name}").respell(
        apps, SimpleNamespace(connection=connection)
    )

    found = send(airport, listing("NIL", flight="EJU123/01JUN LIS")).flight
    assert (found, found.number, found.codeshares) == (flight, "U2123", [])
    assert airport.messages.get(pk=waiting.pk).flight_number == "W95"
    assert [airport.flights.get(pk=twin.pk).numbers.get().number for twin in twins] == [
        "EJU7",
        "U27",
    ]
    feed(airport, "W95", other_airport="LIS")
    assert not airport.messages.in_inbox().exists()
