"""Makes passengers' open jobs match their itineraries. Call these inside `changing(airport)`."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from airports import clock
from airports.models import Airport, ServiceCode, User
from airports.queries.needs import code_book
from dispatch.models import Job, Passenger
from dispatch.rules.itinerary import itinerary
from dispatch.rules.jobs import Why
from dispatch.services import jobs, stopovers
from dispatch.services import journey_reading as reading
from dispatch.services.journey_alerts import JourneyAlerts


def apply(
    airport: Airport,
    passenger: Passenger,
    *,
    why: str,
    by: User | None = None,
    book: Mapping[str, ServiceCode] | None = None,
) -> Job | None:
    """Apply one passenger's itinerary, and return their open job."""
    return apply_all(airport, [passenger], why=why, by=by, book=book).get(passenger.pk)


def apply_all(
    airport: Airport,
    passengers: Sequence[Passenger],
    *,
    why: str,
    by: User | None = None,
    book: Mapping[str, ServiceCode] | None = None,
) -> dict[int, Job]:
    """Open, revise or cancel each passenger's job. Return the open jobs, by passenger id."""
    book = code_book(airport) if book is None else book
    histories = defaultdict(list)
    for each in Job.objects.in_journey().filter(passenger__in=passengers):
        histories[each.passenger_id].append(each)
    alerts = JourneyAlerts(airport, passengers if histories else [])
    to_open, to_revise = [], []
    for passenger in passengers:
        history = histories[passenger.pk]
        if why == Why.FLIGHT:
            stopovers.check_after_delay(airport, passenger, history)
        job, done = reading.open_and_done(passenger, history)
        if history and not (job or done):
            _restart_wait(passenger, history[-1])
        so_far = reading.so_far_of(job, done, history, just_delivered=why == Why.DELIVERED)
        with reading.layout_required():
            legs = itinerary(reading.journey_of(airport, passenger, book, so_far))
        leg = legs[0] if legs else None

        if latest := job or done:
            alerts.check_delay(passenger, latest, was_met=so_far.taken_to_id is not None)
        # With no job left to judge by, the alert stands until they have a flight that operates.
        if latest or leg:
            alerts.check_cancellation(passenger, latest)
        if job and leg and leg.id == job.pk:
            to_revise.append((job, reading.job_values(leg)))
            continue
        if job:
            jobs.close_job(airport, job, Job.State.CANCELLED, why=why, by=by)
        if leg:
            to_open.append((passenger, reading.job_values(leg)))

    # Whoever delivered a passenger, or changed a flight or a setting, did not ask for the next job.
    asked_by = None if why in (Why.DELIVERED, Why.FLIGHT, Why.SETTINGS) else by
    opened = jobs.open_jobs(airport, to_open, asked_by) if to_open else []
    for job in opened:
        alerts.check_cancellation(job.passenger, job)
    for job in (*opened, *jobs.revise_jobs(airport, to_revise, why=why, by=by)):
        alerts.check_connection(job)
    return {job.passenger_id: job for job in (*opened, *(job for job, _values in to_revise))}


def _restart_wait(passenger: Passenger, last: Job) -> None:
    """Restart the wait of a passenger who has had no open job since they turned up."""
    lapsed = passenger.present_at and last.closed_at and passenger.present_at <= last.closed_at
    if lapsed and not passenger.first_flight_is_off:
        passenger.present_at = clock.now()
        passenger.save(update_fields=["present_at"])
