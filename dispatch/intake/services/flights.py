"""Creating and changing flights. Every write moves the jobs that depend on the flight."""

from collections.abc import Collection, Iterable
from datetime import datetime
from typing import Any

from django.db.models import Q
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from airports import clock
from airports.core.errors import Conflict
from airports.flights.codeshares import FlightUpdate
from airports.layouts.saving import LayoutChange
from airports.models import Airport, Flight, FlightNumber, User
from airports.transactions.changes import changing
from dispatch.intake.matching import lookup
from dispatch.intake.matching.schedule import LONGEST_RETIMING
from dispatch.intake.services import messages
from dispatch.intake.services.flight_batches import BatchResult, plan_batch, save_batch
from dispatch.intake.services.flight_changes import (
    drop_numbers,
    find_gate,
    gate_finder,
    status_shown_by,
)
from dispatch.models import Message
from dispatch.services import itinerary_batches

__all__ = ["change", "create", "delete", "gate_finder", "rematch_gates", "upsert"]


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
    """After a layout change, match flights to gates again. Return notes for the user."""
    airport, gates = change.airport, gate_finder(change.airport)
    lately = clock.now() - LONGEST_RETIMING
    to_come = Q(scheduled_at__gte=lately) | Q(estimated_at__gte=lately)
    # A flight of the past keeps the gate that it used.
    unmatched = airport.flights.filter(Q(gate=None) | (Q(gate__retired=True) & to_come))
    current = list(unmatched.filter(to_come).values_list("pk", flat=True))
    found = 0
    for text in set(unmatched.exclude(gate_text="").values_list("gate_text", flat=True)):
        gate = gates.find(text)
        count = unmatched.filter(gate_text=text).exclude(gate=gate).update(gate=gate)
        found += count if gate else 0
    itinerary_batches.apply_for_flights(airport.flights.filter(pk__in=current))
    note = ngettext("%d flight now has its gate.", "%d flights now have their gates.", found)
    return [note % found] if found else []


def _edit(flight: Flight, by: User | None, values: dict[str, Any]) -> Flight:
    held = {entry.number for entry in flight.numbers.all()} if flight.pk else set()
    codeshares = values.pop("codeshares", held - {flight.number})
    flight.number = values.pop("number", flight.number)
    numbers = {flight.number, *codeshares}
    gate_text = flight.gate_text
    flight.take(status_shown_by(flight, values) | values, None)
    if flight.pk is None:
        flight.as_of = {}
    if flight.gate_text != gate_text or flight.gate_id is None:
        find_gate(flight, gate_finder(flight.airport))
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
