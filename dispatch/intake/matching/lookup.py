"""Which flight a list or a message means.

Airlines date a flight by the day on which it leaves its origin, and leave out the year or the
month. For an arrival that day has to be worked back from the distance flown.
"""

from collections.abc import Iterable
from datetime import UTC, date, datetime, time, timedelta
from itertools import product

from dateutil.relativedelta import relativedelta
from django.utils.translation import gettext as _

from airports.flights import world
from airports.models import Airport, Flight
from airports.models.flight import FlightQuerySet
from airports.queries.departures import departure_of
from dispatch.intake.typeb.records import ConnectingFlight, Movement, PassengerList, UtcTime

ARRIVAL, DEPARTURE = Flight.Direction.ARRIVAL, Flight.Direction.DEPARTURE
DIVERTED = Flight.Status.DIVERTED
DAY = timedelta(days=1)
# If a matching date is this near, no other is tried. Otherwise the message may be an old one.
CURRENT_LIST, CURRENT_MOVEMENT = timedelta(days=60), timedelta(days=3)
LONGEST_CONNECTION = timedelta(hours=36)


class NoFlight(Exception):
    """No single flight matches. If `awaited` is set, retry when a flight of that number appears."""

    def __init__(self, cause: str, awaited: str = "") -> None:
        super().__init__(cause)
        self.awaited = awaited

    @classmethod
    def not_yet(cls, number: str) -> "NoFlight":
        cause = _("%s is not in the schedule for that day. This is applied when it appears.")
        return cls(cause % number, number)

    @classmethod
    def ambiguous(cls, number: str) -> "NoFlight":
        return cls(_("The date does not settle which %s is meant. Choose the flight.") % number)


def numbered(airport: Airport, number: str, direction: str | None = None) -> FlightQuerySet:
    """Return the flights with this number, as their own or as a codeshare."""
    flights = airport.flights.filter(numbers__number=number)
    return flights.filter(direction=direction) if direction else flights


def direction_of(airport: Airport, listed: PassengerList) -> str | None:
    """Return whether a list's flight leaves from here or comes here, if it does either."""
    here = world.codes_of(airport.code)
    if listed.origin in here:
        return DEPARTURE
    return ARRIVAL if here & set(listed.destinations) or not listed.destinations else None


def flight_of_list(airport: Airport, listed: PassengerList, now: datetime) -> Flight:
    direction = direction_of(airport, listed)
    if direction is None:
        raise NoFlight(_("The list is neither from nor to %s.") % airport.code)
    years = (now.year + offset for offset in range(-2, 2))
    days = [day for year in years if (day := _real_date(year, listed.month, listed.day))]
    flights = numbered(airport, listed.flight, direction)
    for day in _candidate_days(days, now, CURRENT_LIST):
        fitting = [
            (departure.misses(day), flight)
            for flight in _around(flights, day)
            if (departure := departure_of(airport, flight, listed.origin)).misses(day)
            <= departure.margin
        ]
        if len(fitting) == 1 and not fitting[0][0]:
            return fitting[0][1]
        if fitting:
            raise NoFlight.ambiguous(listed.flight)
    raise NoFlight.not_yet(listed.flight)


def flight_of_movement(airport: Airport, movement: Movement, now: datetime) -> Flight:
    here = world.codes_of(airport.code)
    is_here = movement.station in here
    comes_here = movement.destination in here
    if is_here:
        leaves = movement.is_about_departure or bool(movement.destination and not comes_here)
        direction = DEPARTURE if leaves and movement.kind != "DIV" else ARRIVAL
    else:
        may_come_here = movement.is_about_departure and not movement.destination
        direction = ARRIVAL if comes_here or may_come_here else DEPARTURE
    choices = [numbered(airport, movement.flight, direction)]
    if movement.kind == "DIV" and comes_here and not is_here:
        choices.append(numbered(airport, movement.flight, DEPARTURE))  # It returns to its origin.
    elif direction == DEPARTURE and not is_here:
        choices.append(numbered(airport, movement.flight, ARRIVAL).filter(status=DIVERTED))
    days = _candidate_days(_dates_with_day(movement.day, now, 24), now, CURRENT_MOVEMENT)
    for flights, day in product(choices, days):
        ranks = {
            flight: rank
            for flight in _around(flights, day)
            if (rank := _rank(airport, flight, movement, day, now))
        }
        if ranks:
            return min(ranks, key=ranks.__getitem__)
    if not is_here and direction == DEPARTURE:
        raise NoFlight(_("The movement is neither from nor to %s.") % airport.code)
    raise NoFlight.not_yet(movement.flight)


def _rank(
    airport: Airport, flight: Flight, movement: Movement, day: date, now: datetime
) -> tuple[bool, timedelta] | None:
    """Return a sort key, lowest for the likeliest flight, or None if this one cannot match."""
    here = world.codes_of(airport.code)
    is_here = movement.station in here
    far_end = world.station(flight.other_airport)
    is_another_leg = far_end and far_end.iata != movement.station
    # A diverted flight may be at any airport, and keeps the date on which it left its origin.
    is_diverted = flight.status == DIVERTED
    if is_another_leg and not (is_here or is_diverted or movement.destination in here):
        return None
    departure = departure_of(airport, flight, "" if is_here else movement.station)
    if is_another_leg and departure.misses(day, UTC):
        departure = min(departure, departure_of(airport, flight), key=lambda d: d.misses(day, UTC))
    distance = abs((flight.best_time if is_here else departure.at) - now)
    is_current = distance < DAY / 2
    miss = departure.misses(day, UTC)
    # Some stations write the day of their own movement, or their local day.
    own_days = {flight.best_time.astimezone(zone).date() for zone in (UTC, airport.zone)}
    if miss <= departure.margin or (is_here and is_current and day in own_days):
        return bool(miss) and not is_current, distance
    return None


def connecting_flight(airport: Airport, flight: Flight, leg: ConnectingFlight) -> Flight:
    """Return the flight that a passenger of `flight` goes on with, or came in on."""
    is_onward = flight.direction == ARRIVAL
    step = 1 if is_onward else -1
    candidates = numbered(airport, leg.number, DEPARTURE if is_onward else ARRIVAL).filter(
        # A booked connection may already be impossible, so look a little the wrong way too.
        scheduled_at__range=sorted(
            flight.scheduled_at + step * span for span in (-DAY / 4, LONGEST_CONNECTION)
        )
    )

    def is_on_its_day(candidate: Flight) -> bool:
        departure = departure_of(airport, candidate, leg.origin)
        moments = departure.at - departure.margin, departure.at + departure.margin
        return leg.day in (None, *(moment.astimezone(departure.zone).day for moment in moments))

    def layover(candidate: Flight) -> tuple[bool, timedelta]:
        between = step * (candidate.scheduled_at - flight.scheduled_at)
        return between < timedelta(), abs(between)

    if fitting := list(filter(is_on_its_day, candidates)):
        return min(fitting, key=layover)
    raise NoFlight.not_yet(leg.number)


def nearest_time(clock: UtcTime, near: datetime) -> datetime:
    """Return the UTC moment with this time of day, and day of the month, that is nearest."""
    near = near.astimezone(UTC)
    days = (
        _dates_with_day(clock.day, near, 1)
        if clock.day
        else [near.date() + n * DAY for n in (-1, 0, 1)]
    )
    since_midnight = timedelta(hours=clock.hour, minutes=clock.minute)
    moments = (datetime.combine(day, time(), UTC) + since_midnight for day in days)
    return min(moments, key=lambda moment: abs(moment - near))


def _real_date(year: int, month: int, day: int) -> date | None:
    try:
        return date(year, month, day)
    except ValueError:
        return None


def _dates_with_day(day: int, near: datetime, months_back: int) -> list[date]:
    months = (near + relativedelta(months=offset) for offset in range(-months_back, 2))
    return [found for month in months if (found := _real_date(month.year, month.month, day))]


def _candidate_days(days: Iterable[date], now: datetime, current: timedelta) -> list[date]:
    nearest = sorted(days, key=lambda day: abs(day - now.date()))
    return nearest[:1] if nearest and abs(nearest[0] - now.date()) <= current else nearest


def _around(flights: FlightQuerySet, day: date) -> FlightQuerySet:
    midnight = datetime.combine(day, time(), UTC)
    return flights.filter(scheduled_at__range=(midnight - DAY, midnight + 3 * DAY))
