"""Small records for tests. The terminal is a line, with a minute between neighbours:

BAG - DESK - G1 - G2 - G3 - G4
"""

from datetime import timedelta
from itertools import count, pairwise

from airports import clock
from airports.models import Corridor, Flight, FlightNumber, Membership, Place, Role, User
from airports.setup.services import create_airport
from dispatch.live.update import update
from dispatch.models import Escort, Shift
from dispatch.services import assignments, duty, passengers, steps

PASSWORD = "correct horse battery"
LINE = {"BAG": "baggage", "DESK": "desk", "G1": "gate", "G2": "gate", "G3": "gate", "G4": "gate"}

_serial = count(1)


def minutes(number):
    """Return the time this many minutes from now."""
    return clock.now() + timedelta(minutes=number)


def make_airport(code="TST", **settings):
    airport = create_airport(code, **settings)
    places = Place.objects.bulk_create(
        Place(airport=airport, code=name, kind=kind, x=78 * position)
        for position, (name, kind) in enumerate(LINE.items())
    )
    Corridor.objects.bulk_create(
        Corridor(airport=airport, origin=origin, destination=destination, seconds=60)
        for origin, destination in pairwise(places)
    )
    return airport


def place(airport, code):
    return airport.places.get(code=code)


def make_user(airport, role, username=None):
    user = User.objects.create_user(username or f"{role}{next(_serial)}", password=PASSWORD)
    Membership.objects.create(airport=airport, user=user, role=role)
    return user


def make_escort(airport, name=None, skills=(), account=True):
    return Escort.objects.create(
        airport=airport,
        name=name or f"Escort Example {next(_serial)}",
        skills=list(skills),
        user=make_user(airport, Role.ESCORT) if account else None,
    )


def make_shift(escort, at="DESK", start=0, hours=8):
    """Roster a shift that starts `start` minutes from now."""
    return Shift.objects.create(
        airport=escort.airport,
        escort=escort,
        place=place(escort.airport, at),
        starts_at=minutes(start),
        ends_at=minutes(start + 60 * hours),
    )


def make_flight(airport, direction="departure", number="XX100", gate="G2", in_minutes=90, **fields):
    flight = Flight.objects.create(
        airport=airport,
        direction=direction,
        number=number,
        scheduled_at=minutes(in_minutes),
        gate=place(airport, gate) if gate else None,
        gate_text=gate or "",
        **fields,
    )
    FlightNumber.objects.create(flight=flight, number=number)
    return flight


def on_duty(airport, at="DESK", **escort_fields):
    """Return a new escort who has signed in to a shift that starts now."""
    escort = make_escort(airport, **escort_fields)
    make_shift(escort, at)
    duty.sign_in(airport, escort, by=escort.user, phone=escort.user is not None)
    return escort


def make_passenger(airport, name="Pat Example", codes=("WCHR",), **details):
    """Request help. With no flight given, the passenger is at the desk and going to G2 now."""
    if not {"inbound", "outbound"} & details.keys():
        details = {"origin": "DESK", "destination": "G2"} | details
    for end in {"origin", "destination"} & details.keys():
        details[end] = place(airport, details[end])
    return passengers.request_help(airport, name=name, codes=list(codes), **details)


def job_of(passenger):
    """Return the passenger's latest job, fresh from the database."""
    return passenger.jobs.latest("id")


def replan(airport):
    update(airport.pk)


def tap(escort, *taps):
    """Take these steps on the escort's job: `tap(escort, "accept", "arrived")`."""
    held = assignments.held_by(escort)
    for step in taps:
        held = steps.take_step(escort.airport, held, steps.Step(step), by=escort.user)
    return held
