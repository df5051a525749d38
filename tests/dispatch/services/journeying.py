"""Setting up a passenger's journey, and seeing where it stands."""

from airports import clock
from dispatch.services import itinerary_batches, passengers
from tests.factories import (
    job_of,
    make_flight,
    make_passenger,
    on_duty,
    replan,
    tap,
)

TO_THE_GATE = ("accept", "arrived", "picked-up", "delivered")


def leg(passenger):
    job = job_of(passenger)
    return job.kind, job.state, job.origin.code, job.destination.code


def change(flight, **values):
    for name, value in values.items():
        setattr(flight, name, value)
    flight.save()
    itinerary_batches.apply_for_flights([flight])


def departing(airport, *codes, taps=()):
    flight = make_flight(airport, gate="G2")
    passenger = make_passenger(airport, codes=codes, outbound=flight, present_at=clock.now())
    escort = on_duty(airport)
    replan(airport)
    tap(escort, *taps)
    passenger.refresh_from_db()
    return flight, passenger, escort


def alerts(airport):
    return list(airport.alerts.filter(cleared_at=None).values_list("kind", flat=True))


def rebook(passenger, hours):
    flight = make_flight(passenger.airport, number="XX200", gate="G4", in_minutes=60 * hours)
    passengers.change_passenger(passenger.airport, passenger, outbound=flight)
