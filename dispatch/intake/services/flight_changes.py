"""What a change does to one flight, whether it comes by hand or in a batch."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any

from airports.flights.codeshares import FlightUpdate
from airports.models import Airport, Flight, Place, User
from airports.rules.place_names import PlaceFinder
from dispatch.intake.services import messages


def gate_finder(airport: Airport) -> PlaceFinder[Place]:
    return PlaceFinder(airport.places.filter(kind=Place.Kind.GATE, retired=False))


def stand_finder(airport: Airport) -> PlaceFinder[Place]:
    return PlaceFinder(airport.places.filter(kind=Place.Kind.STAND, retired=False))


class FlightPlaces:
    """Matches flights' gates and stands, as they were given, to the layout's places."""

    def __init__(self, airport: Airport) -> None:
        self._airport = airport

    @cached_property
    def gates(self) -> PlaceFinder[Place]:
        return gate_finder(self._airport)

    @cached_property
    def stands(self) -> PlaceFinder[Place]:
        return stand_finder(self._airport)

    @contextmanager
    def matched(self, flight: Flight) -> Iterator[None]:
        """Afterwards, look up what the block has changed and what had no place yet."""
        gate_text, stand_text = flight.gate_text, flight.stand_text
        yield
        if flight.gate_text != gate_text or flight.gate_id is None:
            flight.gate = self.gates.find(flight.gate_text) if flight.gate_text else None
        if flight.stand_text != stand_text or flight.stand_id is None:
            flight.stand = self.stands.find(flight.stand_text) if flight.stand_text else None


def apply_update(flight: Flight, update: FlightUpdate, from_file: bool) -> bool:
    """Set the update's values on the flight, and say whether any was refused as out of date."""
    values = {"scheduled_at": update.scheduled_at} | update.values
    dates, refused = flight.as_of, {}
    if from_file and not update.as_of:
        # Ignore values that the last file gave too: importing the morning's file again must not
        # undo a gate change.
        filed = {name: str(value) for name, value in values.items()}
        for name in filed:
            if flight.last_filed.get(name) == filed[name] and (
                value := values.pop(name)
            ) != getattr(flight, name):
                refused[name] = value
        flight.last_filed = flight.last_filed | filed
    if update.values.get("status", Flight.Status.SCHEDULED) == Flight.Status.SCHEDULED:
        values |= status_shown_by(flight, values)
    scheduled_at = flight.scheduled_at
    refused |= flight.take(values, update.as_of)
    if flight.scheduled_at != scheduled_at and "estimated_at" not in update.values:
        flight.take({"estimated_at": None}, update.as_of)  # it was an estimate of the old time
    if not update.as_of and (from_file or flight.pk is None):
        flight.as_of = dates  # the update has no date, so it must not block dated ones
    return bool(refused)


def status_shown_by(flight: Flight, values: dict[str, Any]) -> dict[str, Any]:
    """Return the status that a new actual time implies, as values to set.

    Such a time shows that a flight operates, except for a diverted departure, which has one too.
    """
    is_departure = flight.direction == Flight.Direction.DEPARTURE
    if is_departure and flight.status == Flight.Status.DIVERTED:
        return {}
    is_new = values.get("actual_at") not in (None, flight.actual_at)
    return {"status": Flight.Status.SCHEDULED} if is_new else {}


def drop_numbers(flight: Flight, numbers: Collection[str], by: User | None) -> None:
    """Take numbers off a flight, and with them the lists that came under those numbers."""
    if numbers:
        flight.numbers.filter(number__in=numbers).delete()
        messages.refile(flight.airport, flight.messages.filter(flight_number__in=numbers), by)
