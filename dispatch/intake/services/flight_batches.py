"""Saving a feed's or a file's flights in one transaction, without blocking taps for long."""

from collections.abc import Iterable
from contextlib import nullcontext
from dataclasses import dataclass, field
from datetime import timedelta

from django.db import OperationalError, connection
from django.db.models import Max

from airports import clock
from airports.flights.codeshares import FlightUpdate, merge_codeshares
from airports.models import Airport, Flight, FlightNumber, User
from airports.transactions import bulk
from airports.transactions.after_commit import own_transaction
from airports.transactions.changes import changing
from dispatch.intake.matching.schedule import FlightMatch, FlightMatcher, span_of
from dispatch.intake.services import messages
from dispatch.intake.services.flight_changes import FlightPlaces, apply_update, drop_numbers
from dispatch.models import Passenger
from dispatch.services import itinerary_batches

# Of a batch that changes more flights than this, only those in use are changed under the lock.
MANY_FLIGHTS = 500
IN_USE_AHEAD = timedelta(days=2)

_DEADLOCK = "40P01"
_FACTS = (
    *("scheduled_at", "estimated_at", "actual_at", "status"),
    *("gate", "gate_text", "stand", "stand_text", "other_airport", "as_of", "last_filed"),
)


@dataclass
class BatchResult:
    """The flights of a batch, by result. A stale flight already had a newer update."""

    created: list[Flight] = field(default_factory=list)
    updated: list[Flight] = field(default_factory=list)
    unchanged: list[Flight] = field(default_factory=list)
    stale: list[Flight] = field(default_factory=list)


@dataclass
class FlightBatch:
    """What a list of updates would do, as the schedule stood when it was planned."""

    airport: Airport
    updates: list[FlightUpdate]
    from_file: bool
    # The ids of the flights that it was compared with.
    known: set[int] = field(default_factory=set)
    new: list[FlightMatch] = field(default_factory=list)
    new_rows: list[bulk.Row] = field(default_factory=list)
    changed: list[FlightMatch] = field(default_factory=list)
    result: BatchResult = field(default_factory=BatchResult)


class _Outdated(Exception):
    """Someone has added or deleted one of the batch's flights since it was planned."""


def plan_batch(
    airport: Airport, updates: Iterable[FlightUpdate], *, from_file: bool
) -> FlightBatch:
    """Work out what the updates would do. This is the slow part, and it holds no lock."""
    batch = FlightBatch(airport, merge_codeshares(updates), from_file)
    if not batch.updates:
        return batch
    schedule, places = FlightMatcher(airport, batch.updates), FlightPlaces(airport)
    batch.known = {flight.pk for flight in schedule.numbers}
    for match in schedule.matches():
        result = BatchResult()
        if not _apply(match, places, result, from_file):
            batch.result.stale += result.stale
            batch.result.unchanged += result.unchanged
        else:
            (batch.changed if match.flight.pk else batch.new).append(match)
    batch.new_rows = bulk.rows_to_insert(match.flight for match in batch.new)
    return batch


def save_batch(batch: FlightBatch, by: User | None = None) -> BatchResult:
    """Save a batch in one transaction, which takes the airport's lock as late as it can."""
    lock_first = False
    while batch.new or batch.changed:
        try:
            with own_transaction(), changing(batch.airport) if lock_first else nullcontext():
                _write(batch, by)
            break
        except OperationalError as error:
            # Deadlock: the holder of the airport's lock needed a flight that this batch had already
            # changed. Retry with the lock taken first.
            if lock_first or getattr(error.__cause__, "sqlstate", "") != _DEADLOCK:
                raise
            lock_first = True
        except _Outdated:
            pass
        batch = plan_batch(batch.airport, batch.updates, from_file=batch.from_file)
    return batch.result


def _write(batch: FlightBatch, by: User | None) -> None:
    airport, result = batch.airport, batch.result
    _add(batch, by)
    in_use, others = _split_by_use(airport, batch.changed)
    _change(batch, others, by)
    if connection.vendor == "postgresql" and (batch.new or others):
        connection.check_constraints()  # or the commit would, with the lock held
    with changing(airport):
        airport.refresh_from_db()
        _check_none_was_added(batch)
        _change(batch, in_use, by)
        booked = _with_passengers(airport)
        itinerary_batches.apply_for_flights(
            [f for f in result.updated if f.pk in booked or f.actual_at], by
        )
        for match in batch.changed:
            drop_numbers(match.flight, match.lost, by)
        gained = (match.gained for match in (*batch.new, *batch.changed))
        messages.retry_waiting(airport, {f.number for f in result.updated}.union(*gained), by)


def _add(batch: FlightBatch, by: User | None) -> None:
    if not batch.new:
        return
    last_id = Flight.objects.aggregate(last=Max("pk", default=0))["last"]
    bulk.insert(Flight, batch.new_rows)
    added = Flight.objects.filter(airport=batch.airport, pk__gt=last_id).order_by()
    rows = list(added.values_list("pk", "direction", "number", "scheduled_at"))
    ids = {row[1:]: row[0] for row in rows}
    if len(ids) < len(rows):
        raise _Outdated
    for match in batch.new:
        flight = match.flight
        flight.pk = ids[flight.direction, flight.number, flight.scheduled_at]
        flight._state.adding = False
        batch.result.created.append(flight)
    bulk.insert(FlightNumber, [(m.flight.pk, number) for m in batch.new for number in m.gained])
    bulk.add_history(Flight, [flight.pk for flight in batch.result.created], "+", by)


def _change(batch: FlightBatch, matches: list[FlightMatch], by: User | None) -> None:
    """Apply the updates again, to the flights as they are now."""
    if not matches:
        return
    stored = Flight.objects.select_for_update(no_key=True).in_bulk([m.flight.pk for m in matches])
    if len(stored) < len(matches):
        raise _Outdated
    places, updated_before = FlightPlaces(batch.airport), len(batch.result.updated)
    for match in matches:
        match.flight = stored[match.flight.pk]
        match.flight.airport = batch.airport
        _apply(match, places, batch.result, batch.from_file)
    bulk.update(list(stored.values()), _FACTS)
    bulk.add_history(Flight, [f.pk for f in batch.result.updated[updated_before:]], "~", by)
    numbers = (FlightNumber(flight=m.flight, number=n) for m in matches for n in m.gained)
    FlightNumber.objects.bulk_create(numbers, ignore_conflicts=True)


def _apply(match: FlightMatch, places: FlightPlaces, result: BatchResult, from_file: bool) -> bool:
    """Set the updates' values on the flight, count it, and say whether it must be saved."""
    flight = match.flight
    facts, dates = flight.facts, (flight.as_of, flight.last_filed)
    with places.matched(flight):
        refusals = [apply_update(flight, update, from_file) for update in match.updates]
    if flight.facts != facts or match.gained or match.lost:
        result.updated.append(flight)
        return True
    (result.stale if any(refusals) else result.unchanged).append(flight)
    return (flight.as_of, flight.last_filed) != dates


def _split_by_use(
    airport: Airport, matches: list[FlightMatch]
) -> tuple[list[FlightMatch], list[FlightMatch]]:
    """Return the flights that others may be changing now, and the rest."""
    if len(matches) <= MANY_FLIGHTS:
        return matches, []
    booked, soon = _with_passengers(airport), clock.now() + IN_USE_AHEAD
    in_use: list[FlightMatch] = []
    others: list[FlightMatch] = []
    for match in matches:
        is_in_use = match.flight.pk in booked or match.flight.scheduled_at < soon
        (in_use if is_in_use else others).append(match)
    return in_use, others


def _with_passengers(airport: Airport) -> set[int | None]:
    active = Passenger.objects.filter(airport=airport, state=Passenger.State.ACTIVE).order_by()
    return {pk for pair in active.values_list("inbound", "outbound").distinct() for pk in pair}


def _check_none_was_added(batch: FlightBatch) -> None:
    if not batch.new:
        return
    around = batch.airport.flights.filter(scheduled_at__range=span_of(batch.updates)).order_by()
    added = set(around.values_list("pk", flat=True)) - batch.known
    added -= {flight.pk for flight in batch.result.created}
    if added:
        numbers = FlightNumber.objects.filter(flight__gte=min(added), flight__airport=batch.airport)
        theirs = {number for pk, number in numbers.values_list("flight", "number") if pk in added}
        if any(match.gained & theirs for match in batch.new):
            raise _Outdated
