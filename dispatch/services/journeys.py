"""Keeps each passenger's open job in step with their journey."""

from collections.abc import Collection, Iterable, Mapping, Sequence

from django.db.models import Q, QuerySet
from django.db.models.functions import Coalesce

from airports.models import Airport, Flight, ServiceCode, User
from airports.queries.needs import code_book
from airports.transactions import bulk
from airports.transactions.after_commit import after_commit
from airports.transactions.batches import in_turns
from airports.transactions.changes import changing
from dispatch.models import Alert, Job, Passenger
from dispatch.rules import facts
from dispatch.services import jobs, stopovers
from dispatch.services.alerts import raise_alert
from dispatch.services.events import record
from dispatch.services.following import Following
from dispatch.services.legs import Journey

# This many journeys are followed in about a tenth of a second, while taps wait for the lock.
PER_TURN = 75


def follow_flights(flights: Iterable[Flight], by: User | None = None) -> None:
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
        follow_many(airport, aboard, why="flight", by=by)


def follow_everyone(airport: Airport, by: User | None = None) -> None:
    """Update every open job for changed settings, service codes or layout."""
    with changing(airport):
        follow_many(airport, _active(airport).values_list("pk", flat=True), why="settings", by=by)


def follow_many(
    airport: Airport, passenger_ids: Collection[int], *, why: str, by: User | None = None
) -> None:
    """Follow a few journeys now. Mark more than a turn's worth, to follow after the commit."""
    ids = sorted(passenger_ids)
    if len(ids) <= PER_TURN:
        follow_now(airport, _active(airport).filter(pk__in=ids), why=why, by=by)
        return
    for some in bulk.in_parts(ids):
        # A flight's news must not be taken for a change of settings, which does less.
        marked = Passenger.objects.filter(pk__in=some)
        marked.exclude(to_follow="flight").update(to_follow=why)
    after_commit(lambda: follow_marked(airport, by))


def follow_marked(airport: Airport, by: User | None = None) -> None:
    """Follow the marked journeys in turns, the soonest first."""

    def follow_some(turn: QuerySet[Passenger]) -> None:
        for why in set(turn.values_list("to_follow", flat=True)):
            follow_now(airport, turn.filter(to_follow=why) & _active(airport), why=why, by=by)
        turn.update(to_follow="")

    marked = Passenger.objects.filter(airport=airport).exclude(to_follow="")
    soonest = Coalesce("inbound__scheduled_at", "outbound__scheduled_at", "present_at")
    in_turns(airport, marked.order_by(soonest, "pk"), PER_TURN, follow_some)


def follow_now(
    airport: Airport, passengers: QuerySet[Passenger], *, why: str, by: User | None = None
) -> None:
    """Follow these journeys, with the airport's lock held."""
    if found := list(passengers.select_related("inbound", "outbound")):
        Following(airport, found, why, by, code_book(airport)).run()


def follow(
    airport: Airport,
    passenger: Passenger,
    *,
    why: str,
    by: User | None = None,
    book: Mapping[str, ServiceCode] | None = None,
) -> Job | None:
    """Open, revise or cancel a job to suit the journey as it now stands, and return it."""
    book = code_book(airport) if book is None else book
    return Following(airport, [passenger], why, by, book).run().get(passenger.pk)


def report_stranded(airport: Airport, passenger: Passenger, by: User | None) -> None:
    """Alert the dispatcher to a passenger who is here with a flight that was cancelled already.

    Alerts, the desk's list and calls for help all go by a job. So they get the cancelled one
    that they would have had if they had come just before the news.
    """
    kind = Alert.Kind.FLIGHT_CANCELLED
    if not (passenger.outbound and passenger.present_at and passenger.first_flight_is_off):
        return
    in_hand = Q(closed_at=None) | Q(alerts__kind=kind, alerts__cleared_at=None)
    if not passenger.is_away:
        in_hand |= Q(state=Job.State.DONE)
    if passenger.jobs.filter(in_hand).exists():
        return
    leg = Journey(airport, passenger, code_book(airport)).leg_called_off(passenger.outbound)
    job = jobs.open_job(airport, passenger, leg, by)
    jobs.close_job(airport, job, Job.State.CANCELLED, why="flight", by=by)
    raise_alert(airport, kind, job=job, by=by)


def give_up(
    airport: Airport, passenger: Passenger, state: Passenger.State, by: User | None = None
) -> None:
    """End the journey after a job that came to nothing, unless another day's flight is to come."""
    if passenger.is_leaving:
        stopovers.go_away(passenger)
        follow(airport, passenger, why="stopover", by=by)
    else:
        end_journey(passenger, state)


def end_journey(passenger: Passenger, state: Passenger.State) -> None:
    passenger.state, passenger.left_alone_at = state, None
    passenger.save(update_fields=["state", "left_alone_at"])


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
                continue  # A person's word outranks the feed's.
            changes = {"ready_at": [job.ready_at, ready_at]}
            record(facts.Changed(why="flight", changes=changes), job=job, by=by)
            job.amend(ready_at=ready_at)
        elif ready_at < today_starts_at:
            # A stored report is revised on an event, and this time may be what it lacked.
            record(facts.Changed(why="flight", changes={}), job=job, by=by)
