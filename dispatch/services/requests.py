"""Requests that come in bulk, for a passenger who may be known already."""

from collections.abc import Iterable
from enum import Enum, auto
from typing import Any

from django.db.models import Q
from django.utils.translation import gettext as _

from airports import clock
from airports.models import Airport, Flight, User
from dispatch.feeds.assistance import WHEELCHAIR_GRADES
from dispatch.feeds.requests import Request
from dispatch.models import Passenger
from dispatch.names import differ_by_middle_name, name_key, surname_first
from dispatch.services import passengers

MAX_NOTES = 1000


class Effect(Enum):
    CREATED = auto()
    UPDATED = auto()
    UNCHANGED = auto()
    WAITING = auto()


def sides(flight: Flight) -> tuple[str, str]:
    """Return the passenger's field that holds this flight, and the one for its connection."""
    is_arrival = flight.direction == Flight.Direction.ARRIVAL
    return ("inbound", "outbound") if is_arrival else ("outbound", "inbound")


def known_as(
    name: str, booking_reference: str, flight: Flight, connection: Flight | None
) -> list[Passenger]:
    """Return the passengers who may be this person, the likeliest first."""
    own, other = sides(flight)
    key = name_key(name)

    def fits(passenger: Passenger) -> bool:
        if len({booking_reference, passenger.booking_reference.upper()} - {""}) > 1:
            return False
        booked = getattr(passenger, f"{own}_id")
        return booked == flight.pk or (booked is None and passenger.state == Passenger.State.ACTIVE)

    def unlikeliness(passenger: Passenger) -> tuple[bool, ...]:
        return (
            passenger.state != Passenger.State.ACTIVE,
            getattr(passenger, f"{own}_id") is None,
            passenger.booking_reference.upper() != booking_reference,
            passenger.name_key != key,
            passenger.name != name,
        )

    namesakes = Passenger.objects.filter(
        Q(**{own: flight}) | Q(**{f"{other}__in": [connection] if connection else []}),
        name_key__in={key, name_key(surname_first(name))} - {""},
    )
    return sorted(filter(fits, namesakes), key=unlikeliness)


def near_namesakes(
    name: str, booking_reference: str, flights: Iterable[Flight | None]
) -> list[Passenger]:
    """Return who on these flights still needs help and has this name, but for a middle name."""
    known, key = [flight for flight in flights if flight], name_key(name)
    alike = Passenger.objects.filter(
        Q(inbound__in=known) | Q(outbound__in=known),
        state=Passenger.State.ACTIVE,
        name_key__startswith=key[:1],
        name_key__endswith=key[-2:],
    )
    return [other for other in alike if may_be(other, name, booking_reference)]


def may_be(passenger: Passenger, name: str, booking_reference: str) -> bool:
    references = {booking_reference.upper(), passenger.booking_reference.upper()} - {""}
    return len(references) < 2 and differ_by_middle_name(name, passenger.name)


def ask_if_one(passenger: Passenger, earlier: Passenger) -> str:
    question = _(
        "Passengers %(earlier)d and %(later)d on this flight have names that differ only in the "
        "middle. Each gets an escort. If they are one person, cancel one of them at the desk."
    )
    return question % {"earlier": earlier.pk, "later": passenger.pk}


def with_notes(notes: str, added: Iterable[str]) -> str:
    return "\n".join(filter(None, [notes, *(n for n in added if n not in notes)]))[:MAX_NOTES]


def take(
    airport: Airport, request: Request, flight: Flight, onward: Flight | None, by: User | None
) -> tuple[Passenger, Effect]:
    """Add a spreadsheet's row to what is known. It fills in and adds, but never blanks."""
    now = clock.now()
    given = {
        sides(flight)[0]: flight,
        "booking_reference": request.booking_reference,
        "seat": request.seat,
        "origin": request.origin,
        "notified_at": min(request.notified_at or now, now),
    } | ({"outbound": onward} if onward else {})
    details: dict[str, Any] = {name: value for name, value in given.items() if value}
    known = known_as(request.name, request.booking_reference, flight, onward)
    if not known:
        details |= {"name": request.name, "codes": request.codes, "notes": request.notes}
        source = Passenger.Source.FILE
        return passengers.request_help(airport, by=by, source=source, **details), Effect.CREATED
    passenger = known[0]
    details["notified_at"] = min(details["notified_at"], passenger.notified_at)
    details["notes"] = with_notes(passenger.notes, [request.notes])
    regraded = WHEELCHAIR_GRADES if set(request.codes) & set(WHEELCHAIR_GRADES) else ()
    kept = [code for code in passenger.codes if code in request.codes or code not in regraded]
    details["codes"] = list(dict.fromkeys(kept + request.codes))
    if passenger.source == Passenger.Source.MESSAGE:
        details["source"] = Passenger.Source.FILE  # staff now vouch for it
    is_news = any(getattr(passenger, name) != value for name, value in details.items())
    if passenger.state != Passenger.State.ACTIVE or not is_news:
        return passenger, Effect.UNCHANGED
    return passengers.change_passenger(airport, passenger, by=by, **details), Effect.UPDATED
