"""What a movement message means for a flight's status, and its times at this airport's gate."""

from datetime import datetime, timedelta
from typing import Any

from django.utils.translation import gettext as _

from airports import clock
from airports.flights import world
from airports.models import Airport, Flight
from airports.queries.departures import departure_of
from dispatch.intake.matching import lookup
from dispatch.intake.typeb.records import Movement
from dispatch.models import Passenger

# HHMM is read as the time from 6 hours before a flight is due to 18 hours after.
TYPICAL_OFFSET = timedelta(hours=6)
LONGEST_DELAY = timedelta(days=4)

Status = Flight.Status
_OPERATES = {"status": Status.SCHEDULED}


class UnusableMovement(Exception):
    """The message is about this flight, but gives no usable time. The error's text says why."""


def values_of(airport: Airport, flight: Flight, movement: Movement) -> dict[str, Any]:
    """Return the flight's fields that the movement sets."""
    here = world.codes_of(airport.code)
    if flight.direction == Flight.Direction.DEPARTURE:
        if _comes_back(flight, movement):
            return {"actual_at": None} | _departure(flight, movement)
        return _departure(flight, movement) if movement.station in here else {}
    if movement.kind == "DIV" and movement.destination not in here:
        return {} if flight.actual_at else {"status": Status.DIVERTED}
    if not _is_elsewhere(flight, movement):
        return _arrival(airport, flight, movement)
    if flight.operates:
        raise UnusableMovement(_("The times in the message are for another airport."))
    return {}


def apply_values(flight: Flight, movement: Movement, values: dict[str, Any], sent: datetime) -> str:
    """Set the values on the flight, without saving. Return a question for staff, or ""."""
    before = flight.status
    if before == Status.DIVERTED:
        # A diversion of unknown age is not undone by a departure that may have come before it.
        flight.as_of = {"status": clock.to_seconds(sent)} | flight.as_of
    is_old = clock.to_seconds(sent) < flight.as_of.get("status", 0)
    times = {name: value for name, value in values.items() if name != "status"}
    refused = flight.take(times, sent)
    if "status" in values:
        flight.take({"status": values["status"]}, _date_of_status(flight, movement, sent))
    if flight.direction == Flight.Direction.DEPARTURE and "actual_at" not in refused:
        question = _question_on_passengers(flight, movement, before)
    else:
        question = ""
    return question or _question_on_status(flight, movement, is_old=is_old)


def _departure(flight: Flight, movement: Movement) -> dict[str, Any]:
    estimate = _first_time(movement, flight, "estimated_departure")
    values: dict[str, Any] = {"estimated_at": estimate} if estimate else {}
    if movement.has_left:
        values |= {
            "actual_at": _first_time(movement, flight, "off_chocks", "airborne"),
            **_OPERATES,
        }
    return values


def _arrival(airport: Airport, flight: Flight, movement: Movement) -> dict[str, Any]:
    if on_chocks := _first_time(movement, flight, "on_chocks"):
        return {"actual_at": on_chocks, **_OPERATES}
    # Use touchdown with no taxi time added: an escort may be early, but not late.
    estimate = _first_time(
        movement, flight, "estimated_on_chocks", "touchdown", "estimated_touchdown"
    )
    if flight.status == Status.DIVERTED:
        # Only a time for this airport shows that it comes after all.
        is_for_here = world.codes_of(airport.code) & {movement.station, movement.destination}
        return {"estimated_at": estimate, **_OPERATES} if estimate and is_for_here else {}
    if flight.operates or movement.shows_flying:
        estimate = estimate or _estimate_from_departure(airport, flight, movement)
    values: dict[str, Any] = {"estimated_at": estimate} if estimate else {}
    return values | _OPERATES if movement.shows_flying else values


def _comes_back(flight: Flight, movement: Movement) -> bool:
    """Whether a departure returns to this airport, from the taxiway or from the air."""
    here = world.codes_of(flight.airport.code)
    if movement.kind == "DIV":
        return movement.destination in here
    return movement.has_returned and movement.station in here


def _is_elsewhere(flight: Flight, movement: Movement) -> bool:
    """Whether the message has the aircraft land at another airport than this."""
    here = world.codes_of(flight.airport.code)
    if movement.station not in here and movement.has_landed:
        return True
    if movement.destination:
        return movement.destination not in here
    return movement.station not in here and not movement.is_about_departure


def _date_of_status(flight: Flight, movement: Movement, sent: datetime) -> datetime:
    """Return the time as of which the message's status is true.

    A departure from the origin is dated when it happened, so it cannot undo a later diversion.
    """
    is_arrival = flight.direction == Flight.Direction.ARRIVAL
    origin = world.station(flight.other_airport) if is_arrival else None
    if flight.status == Status.CANCELLED or (origin and origin.iata != movement.station):
        return sent
    left = _first_time(movement, flight, "off_chocks", "airborne", "estimated_departure")
    return min(sent, left or sent)


def _question_on_passengers(flight: Flight, movement: Movement, before: str) -> str:
    """Return a question for staff if it is unclear where a departure's passengers are."""
    if _comes_back(flight, movement):
        was_airborne = movement.kind == "DIV" or "returned_touchdown" in movement.times
        may_get_off = was_airborne or "estimated_departure" not in movement.times
        if may_get_off and flight.has_passengers:
            return _(
                "The aircraft has turned back to this airport. Must its passengers be met? "
                "Make a request for each who must, then dismiss this."
            )
    awaited = flight.departing_passengers.filter(state=Passenger.State.ACTIVE)
    if before == Status.CANCELLED and flight.operates and awaited.exists():
        return _(
            "The flight was marked cancelled, but has left. Were its passengers on board? "
            "Rebook or cancel those who were not, then dismiss this."
        )
    return ""


def _question_on_status(flight: Flight, movement: Movement, *, is_old: bool) -> str:
    """Return a question for staff if the message contradicts the flight's status.

    `is_old` means that the message was sent before that status was set.
    """
    is_arrival = flight.direction == Flight.Direction.ARRIVAL
    if is_arrival and _is_elsewhere(flight, movement):
        if movement.kind == "DIV" and flight.operates and not is_old:
            return _(
                "The flight is diverted by this message, but is on chocks here. Which is right? "
                "If it has not arrived, clear its actual time and retry. If it has, dismiss this."
            )
        return ""
    is_about_here = is_arrival or movement.station in world.codes_of(flight.airport.code)
    if flight.operates or not is_about_here or not (movement.shows_flying or movement.has_estimate):
        return ""
    # An estimate before a cancellation, or a departure before a diversion, is no contradiction.
    has_flown = movement.shows_flying if flight.status == Status.CANCELLED else movement.has_landed
    if is_old and not has_flown:
        return ""
    if flight.status == Status.CANCELLED:
        return _(
            "The flight is marked cancelled, but this message has it flying. Does it operate? "
            "If so, set its status to Scheduled and retry. If not, dismiss this."
        )
    return _(
        "The flight is marked diverted, and this message does not settle whether it goes on as "
        "planned. Does it? If so, set its status to Scheduled and give its time. Then dismiss this."
    )


def _estimate_from_departure(
    airport: Airport, flight: Flight, movement: Movement
) -> datetime | None:
    """Estimate an arrival from a message that speaks only of the departure."""
    if movement.has_returned and "estimated_departure" not in movement.times:
        raise UnusableMovement(_("The aircraft has turned back, and no new time is given."))
    if movement.times.keys().isdisjoint({"estimated_departure", "off_chocks"}):
        return None
    if movement.delay_minutes is not None:
        return flight.scheduled_at + timedelta(minutes=movement.delay_minutes)
    if "estimated_departure" not in movement.times:
        return None
    if not (world.station(airport.code) and world.station(movement.station)):
        raise UnusableMovement(
            _("The flight leaves late, but nothing says when it arrives. Add an EA time.")
        )
    due = departure_of(airport, flight, movement.station).at
    leaves = lookup.nearest_time(movement.times["estimated_departure"], due + TYPICAL_OFFSET)
    return flight.scheduled_at + max(_plausible(leaves, flight) - due, timedelta())


def _first_time(movement: Movement, flight: Flight, *names: str) -> datetime | None:
    written = next((movement.times[name] for name in names if name in movement.times), None)
    near = max(flight.scheduled_at + TYPICAL_OFFSET, flight.estimated_at or flight.scheduled_at)
    return _plausible(lookup.nearest_time(written, near), flight) if written else None


def _plausible(moment: datetime, flight: Flight) -> datetime:
    if not -lookup.DAY < moment - flight.scheduled_at < LONGEST_DELAY:
        raise UnusableMovement(_("A time in the message is days away from the flight’s schedule."))
    return moment
