from datetime import UTC, datetime

from airports.files import Reading, importers, run
from airports.flights.codeshares import FlightUpdate
from dispatch.intake.services import flights, messages
from tests.dispatch.intake.typeb import reading


def utc(day, hour, minute=0, month=6):
    return datetime(2026, month, day, hour, minute, tzinfo=UTC)


def update(number="XX123", direction="arrival", at=None, as_of=None, partners=(), **values):
    return FlightUpdate(direction, [number, *partners], at or utc(1, 14), values, as_of)


def feed(airport, *args, **kwargs):
    """Send one update, and return its flight."""
    tally = flights.upsert(airport, [update(*args, **kwargs)])
    return next(flight for found in vars(tally).values() for flight in found)


def listing(*lines, flight="XX123/01JUN LIS", **options):
    return reading.listing(*lines, flight=flight, **options)


def send(airport, *texts):
    """Send each text by itself, and return the last message."""
    return [messages.receive(airport, text) for text in texts][-1].messages[-1]


def import_file(airport, kind, content, **answers):
    found = Reading(
        airport, content.encode() if isinstance(content, str) else content, answers=answers
    )
    return found, run.apply(importers()[kind], found)
