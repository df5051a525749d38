"""Journeys that end, or cannot start."""

from django.db.models import Q

from airports import clock
from airports.models import Airport, User
from airports.queries.needs import code_book
from dispatch.models import Alert, Job, Passenger
from dispatch.rules.itinerary import leg_of_cancelled_flight
from dispatch.rules.jobs import Why
from dispatch.rules.journey import SoFar
from dispatch.services import itineraries, jobs, stopovers
from dispatch.services import journey_reading as reading
from dispatch.services.alerts import raise_alert


def report_stranded(airport: Airport, passenger: Passenger, by: User | None) -> None:
    """Alert the dispatcher to a passenger who is here with a flight that was cancelled already.

    Alerts, the desk's list and calls for help all go by a job. So they get the cancelled one
    that they would have had if they had come just before the news.
    """
    kind = Alert.Kind.FLIGHT_CANCELLED
    if not (passenger.outbound and passenger.present_at and passenger.first_flight_is_off):
        return
    is_known = Q(closed_at=None) | Q(alerts__kind=kind, alerts__cleared_at=None)
    if not passenger.is_away:
        is_known |= Q(state=Job.State.DONE)
    if passenger.jobs.filter(is_known).exists():
        return
    journey = reading.journey_of(airport, passenger, code_book(airport), SoFar(clock.now()))
    assert journey.outbound
    with reading.layout_required():
        leg = leg_of_cancelled_flight(journey, journey.outbound)
    job = jobs.open_job(airport, passenger, reading.job_values(leg), by)
    jobs.close_job(airport, job, Job.State.CANCELLED, why=Why.FLIGHT, by=by)
    raise_alert(airport, kind, job=job, by=by)


def give_up(
    airport: Airport, passenger: Passenger, state: Passenger.State, by: User | None = None
) -> None:
    """End the journey after a job that was not finished, unless another day's flight is to come."""
    if passenger.is_leaving:
        stopovers.go_away(passenger)
        itineraries.apply(airport, passenger, why=Why.STOPOVER, by=by)
    else:
        end_journey(passenger, state)


def end_journey(passenger: Passenger, state: Passenger.State) -> None:
    passenger.state, passenger.left_alone_at = state, None
    passenger.save(update_fields=["state", "left_alone_at"])
