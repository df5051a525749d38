"""Which flight an agent means, by its number or by a boarding pass."""

from datetime import timedelta

from django.utils import dateformat
from django.utils.translation import gettext as _

from airports import clock
from airports.flights import world
from airports.models import Airport, Flight
from airports.queries.departures import departure_of
from dispatch.desk.boarding_pass import BoardingPass, FlightLeg
from dispatch.intake.matching.lookup import ARRIVAL, DEPARTURE, numbered
from dispatch.services.passengers import is_past

SOON = timedelta(hours=12)
FURTHEST = timedelta(days=3)


def flights_numbered(airport: Airport, number: str, direction: str | None = None) -> list[Flight]:
    """Return the flights of this number that a passenger could still be on, earliest first."""
    now = clock.now()
    flights = numbered(airport, number, direction).filter(
        scheduled_at__range=(now - timedelta(days=1), now + FURTHEST)
    )
    return [flight for flight in flights.select_related("gate") if not is_past(flight)]


def is_soon(flight: Flight) -> bool:
    return flight.best_time < clock.now() + SOON


def only_flight_soon(flights: list[Flight]) -> Flight | None:
    """Return the flight that is soon, if exactly one is. Otherwise the agent must choose."""
    soon = list(filter(is_soon, flights))
    return soon[0] if len(soon) == 1 else None


def values_from_pass(airport: Airport, scanned: BoardingPass) -> tuple[dict[str, str], str]:
    """Return the request form's values, and a warning if the pass is for another day."""
    leg, direction = _leg_here(airport, scanned)
    flights = flights_numbered(airport, leg.flight, direction)
    day, warning = leg.day_near(airport.today()), ""
    if day:
        departures = {flight: departure_of(airport, flight, leg.origin) for flight in flights}
        flights = [flight for flight, d in departures.items() if d.misses(day) <= d.margin]
        if departures and not flights:
            warning = _("Check the date: this boarding pass is for %s.")
            warning %= dateformat.format(day, "j F")
    values = {
        "name": scanned.name,
        "flight": leg.flight,
        "scanned_flight": str(flights[0].pk) if len(flights) == 1 else "",
        "booking_reference": leg.booking_reference,
        "seat": leg.seat,
    }
    return values, warning


def _leg_here(airport: Airport, scanned: BoardingPass) -> tuple[FlightLeg, str | None]:
    """Return the pass's flight leg at this airport, and its direction.

    The passenger is already here, so a departure is preferred to an arrival.
    """
    here = world.codes_of(airport.code)
    legs: list[tuple[FlightLeg, str | None]] = [
        *((leg, DEPARTURE) for leg in scanned.legs if leg.origin in here),
        *((leg, ARRIVAL) for leg in scanned.legs if leg.destination in here),
    ]
    if not legs and world.station(airport.code) is None:
        # This airport's code is not one that airlines print, so only the schedule can tell.
        legs = [(leg, None) for leg in reversed(scanned.legs)]
    if not legs:
        raise ValueError(_("That boarding pass is neither from nor to %s.") % airport.code)
    on_record = (one for one in legs if flights_numbered(airport, one[0].flight, one[1]))
    return next(on_record, legs[0])
