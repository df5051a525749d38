"""Creating and changing flights. Every write moves the jobs that depend on the flight."""

from collections.abc import Collection, Iterable
from datetime import datetime
from typing import Any

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from airports import clock
from airports.core.errors import Conflict
from airports.flights.codeshares import FlightUpdate
from airports.layouts.saving import LayoutChange
from airports.models import Airport, Flight, FlightNumber, Place, User
from airports.rules.place_names import PlaceFinder
from airports.transactions.changes import changing
from dispatch.intake.matching import lookup
from dispatch.intake.matching.schedule import LONGEST_RETIMING
from dispatch.intake.services import messages
from dispatch.intake.services.flight_batches import BatchResult, plan_batch, save_batch
from dispatch.intake.services.flight_changes import (
    FlightPlaces,
    drop_numbers,
    gate_finder,
    stand_finder,
    status_shown_by,
)
from dispatch.models import Message
from dispatch.services import itinerary_batches

__all__ = ["change", "create", "delete", "gate_finder", "rematch_gates", "stand_finder", "upsert"]


def upsert(
    airport: Airport,
    updates: Iterable[FlightUpdate],
    by: User | None = None,
    *,
    from_file: bool = False,
) -> BatchResult:
    """Create or update the flights that a feed or a file names: all of them, or none."""
    return save_batch(plan_batch(airport, updates, from_file=from_file), by)


def create(
    airport: Airport,
    by: User | None = None,
    *,
    number: str,
    direction: str,
    scheduled_at: datetime,
    codeshares: Collection[str] = (),
    **values: Any,
) -> Flight:
    """Add one flight by hand. Numbers must be in their standard spelling."""
    with changing(airport):
        flight = Flight(airport=airport, direction=direction, scheduled_at=scheduled_at)
        return _edit(flight, by, {"number": number, "codeshares": codeshares, **values})


def change(flight: Flight, by: User | None = None, **values: Any) -> Flight:
    """Change a flight by hand. The change counts as the newest update of its fields."""
    with changing(flight.airport):
        flight.refresh_from_db()
        return _edit(flight, by, values)


def delete(flight: Flight, by: User | None = None) -> None:
    """Remove a flight entered by mistake."""
    with changing(flight.airport):
        if flight.has_passengers:
            raise Conflict("in_use", _("This flight has passengers. Mark it cancelled instead."))
        its_messages = list(flight.messages.values_list("pk", flat=True))
        flight.delete()
        messages.refile(flight.airport, Message.objects.filter(pk__in=its_messages), by)


def rematch_gates(change: LayoutChange) -> list[str]:
    """After a layout change, match flights to gates and stands again. Return notes for the user."""
    airport = change.airport
    lately = clock.now() - LONGEST_RETIMING
    to_come = Q(scheduled_at__gte=lately) | Q(estimated_at__gte=lately)
    # A flight of the past keeps the gate and the stand that it used.
    no_gate = Q(gate=None) | (Q(gate__retired=True) & to_come)
    no_stand = (Q(stand=None) | (Q(stand__retired=True) & to_come)) & ~Q(stand_text="")
    current = list(airport.flights.filter(no_gate | no_stand, to_come).values_list("pk", flat=True))
    gates = _rematch(airport.flights.filter(no_gate), "gate", gate_finder(airport))
    stands = _rematch(airport.flights.filter(no_stand), "stand", stand_finder(airport))
    itinerary_batches.apply_for_flights(airport.flights.filter(pk__in=current))
    notes = []
    if gates:
        note = ngettext("%d flight now has its gate.", "%d flights now have their gates.", gates)
        notes.append(note % gates)
    if stands:
        note = ngettext("%d flight now has its stand.", "%d flights now have their stands.", stands)
        notes.append(note % stands)
    return notes


def _rematch(flights: QuerySet[Flight], field: str, places: PlaceFinder[Place]) -> int:
    """Look up the flights' gates or stands again, and count those that now have one."""
    found = 0
    for text in set(flights.values_list(f"{field}_text", flat=True)) - {""}:
        place = {field: places.find(text)}
        count = flights.filter(**{f"{field}_text": text}).exclude(**place).update(**place)
        found += count if place[field] else 0
    return found


def _edit(flight: Flight, by: User | None, values: dict[str, Any]) -> Flight:
    held = {entry.number for entry in flight.numbers.all()} if flight.pk else set()
    codeshares = values.pop("codeshares", held - {flight.number})
    flight.number = values.pop("number", flight.number)
    numbers = {flight.number, *codeshares}
    with FlightPlaces(flight.airport).matched(flight):
        flight.take(status_shown_by(flight, values) | values, None)
    if flight.pk is None:
        flight.as_of = {}
    _refuse_duplicate(flight, numbers)
    flight.save_as(by)
    FlightNumber.objects.bulk_create(FlightNumber(flight=flight, number=n) for n in numbers - held)
    itinerary_batches.apply_for_flights([flight], by)
    drop_numbers(flight, held - numbers, by)
    messages.retry_waiting(flight.airport, numbers, by)
    return flight


def _refuse_duplicate(flight: Flight, numbers: Iterable[str]) -> None:
    for number in sorted(numbers):
        same = lookup.numbered(flight.airport, number, flight.direction)
        if other := same.filter(scheduled_at=flight.scheduled_at).exclude(pk=flight.pk).first():
            cause = _("%s is already in the schedule at that time.") % number
            raise Conflict("duplicate_flight", cause, {"flight": other.pk})
