"""Applies many itineraries after a change of flights, settings or layout, while taps go on."""

from collections.abc import Collection, Iterable, Sequence

from django.db.models import Q, QuerySet
from django.db.models.functions import Coalesce

from airports.models import Airport, Flight, User
from airports.transactions import bulk
from airports.transactions.after_commit import after_commit
from airports.transactions.batches import in_turns
from airports.transactions.changes import changing
from dispatch.models import Job, Passenger
from dispatch.rules import facts
from dispatch.rules.jobs import Why
from dispatch.services import itineraries
from dispatch.services.events import record

# This many itineraries are applied in about a tenth of a second, while taps wait for the lock.
BATCH_SIZE = 75


def apply_for_flights(flights: Iterable[Flight], by: User | None = None) -> None:
    """Move the jobs of everyone on these flights, which are saved and of one airport."""
    flights = list(flights)
    if not flights:
        return
    airport = flights[0].airport
    with changing(airport):
        aboard: set[int] = set()
        for batch in bulk.in_parts(flights):
            on_them = _active(airport).filter(Q(inbound__in=batch) | Q(outbound__in=batch))
            aboard.update(on_them.values_list("pk", flat=True))
            _restart_waits_at_chocks(batch, by)
        apply_or_mark(airport, aboard, why=Why.FLIGHT, by=by)


def apply_for_everyone(airport: Airport, by: User | None = None) -> None:
    """Update every open job for changed settings, service codes or layout."""
    with changing(airport):
        apply_or_mark(
            airport, _active(airport).values_list("pk", flat=True), why=Why.SETTINGS, by=by
        )


def apply_or_mark(
    airport: Airport, passenger_ids: Collection[int], *, why: str, by: User | None = None
) -> None:
    """Apply a few itineraries now. Mark more than a batch of them, to apply after the commit."""
    ids = sorted(passenger_ids)
    if len(ids) <= BATCH_SIZE:
        apply_now(airport, _active(airport).filter(pk__in=ids), why=why, by=by)
        return
    for some in bulk.in_parts(ids):
        # A flight's news must not be taken for a change of settings, which does less.
        marked = Passenger.objects.filter(pk__in=some)
        marked.exclude(to_follow=Why.FLIGHT).update(to_follow=why)
    after_commit(lambda: apply_marked(airport, by))


def apply_marked(airport: Airport, by: User | None = None) -> None:
    """Apply the marked passengers' itineraries in batches, the soonest first."""

    def apply_batch(batch: QuerySet[Passenger]) -> None:
        for why in set(batch.values_list("to_follow", flat=True)):
            apply_now(airport, batch.filter(to_follow=why) & _active(airport), why=why, by=by)
        batch.update(to_follow="")

    marked = Passenger.objects.filter(airport=airport).exclude(to_follow="")
    soonest = Coalesce("inbound__scheduled_at", "outbound__scheduled_at", "present_at")
    in_turns(airport, marked.order_by(soonest, "pk"), BATCH_SIZE, apply_batch)


def apply_now(
    airport: Airport, passengers: QuerySet[Passenger], *, why: str, by: User | None = None
) -> None:
    """Apply these passengers' itineraries. Call this inside `changing(airport)`."""
    if found := list(passengers.select_related("inbound", "outbound")):
        itineraries.apply_all(airport, found, why=why, by=by)


def _active(airport: Airport) -> QuerySet[Passenger]:
    return Passenger.objects.filter(airport=airport, state=Passenger.State.ACTIVE)


def _restart_waits_at_chocks(flights: Sequence[Flight], by: User | None) -> None:
    """An arrival's wait runs from on chocks, a time that often comes in after the pickup."""
    chocks = {
        flight.pk: flight.actual_at
        for flight in flights
        if flight.actual_at and flight.direction == Flight.Direction.ARRIVAL
    }
    airport = flights[0].airport
    today_starts_at = airport.day_bounds(airport.today())[0]
    for job in Job.objects.filter(flight__in=chocks, picked_up_at__isnull=False):
        if (ready_at := chocks[job.flight_id]) != job.ready_at:  # type: ignore[index]
            if any("ready_at" in fact.changes for fact in job.events.facts(facts.Corrected)):
                continue  # A time that a person corrected outranks the feed's.
            changes = {"ready_at": [job.ready_at, ready_at]}
            record(facts.Changed(why=Why.FLIGHT, changes=changes), job=job, by=by)
            job.amend(ready_at=ready_at)
        elif ready_at < today_starts_at:
            # A stored report is revised on an event, and this time may be what it lacked.
            record(facts.Changed(why=Why.FLIGHT, changes={}), job=job, by=by)
