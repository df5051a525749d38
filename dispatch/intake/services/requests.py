"""Requests that come in bulk, for a passenger who may be known already."""

from collections.abc import Iterable
from enum import Enum, auto
from typing import Any

from django.db.models import Q
from django.utils.translation import gettext as _

from airports import clock
from airports.models import Airport, Flight, User
from dispatch.intake.matching.assistance import WHEELCHAIR_GRADES
from dispatch.intake.tables.request_rows import RequestRow
from dispatch.models import Passenger
from dispatch.rules.names import differ_by_middle_name, name_key
from dispatch.services import passengers
from dispatch.services.duplicates import alike, identity, identity_of, scored
from dispatch.services.likeness import Likeness, likeness

MAX_NOTES = 1000


class RequestResult(Enum):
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
    """Return the records, open or not, that are surely this person's, the likeliest first."""
    own, other = sides(flight)
    key, described = name_key(name), identity(name, booking_reference, [flight, connection])

    def unlikeliness(passenger: Passenger) -> tuple[bool, ...]:
        return (
            passenger.state != Passenger.State.ACTIVE,
            getattr(passenger, f"{own}_id") is None,
            passenger.booking_reference.upper() != booking_reference,
            passenger.name_key != key,
            passenger.name != name,
        )

    booked = Q(**{own: flight})
    if connection:
        booked |= Q(**{own: None, other: connection}, state=Passenger.State.ACTIVE)
    scores = scored(Passenger.objects.filter(booked), described)
    same = (passenger for passenger, score in scores.items() if score is Likeness.SAME)
    return sorted(same, key=unlikeliness)


def near_namesakes(
    name: str, booking_reference: str, flights: Iterable[Flight | None]
) -> list[Passenger]:
    """Return the active passengers who are perhaps, but not surely, this person."""
    described = identity(name, booking_reference, flights)
    if not described.flights:
        return []
    scores = alike(next(iter(described.flights)).airport_id, described)
    return [passenger for passenger, score in scores.items() if score is Likeness.PERHAPS]


def may_be(passenger: Passenger, name: str, booking_reference: str) -> bool:
    """Tell whether this name and reference are perhaps, but not surely, the passenger's."""
    described = identity_of(passenger, {"name": name, "booking_reference": booking_reference})
    return likeness(described, identity_of(passenger)) is Likeness.PERHAPS


def duplicate_question(passenger: Passenger, earlier: Passenger) -> str:
    """Return the inbox's question about a likely duplicate. It gives ids, never names."""
    references = {each.booking_reference.upper() for each in (passenger, earlier)} - {""}
    if not identity_of(passenger).flights & identity_of(earlier).flights:
        why = _("are alike, but are not on the same flight")
    elif len(references) == 2:
        why = _("on this flight have one name, but two booking references")
    elif differ_by_middle_name(passenger.name, earlier.name):
        why = _("on this flight have names that differ only in the middle or in length")
    else:
        why = _("on this flight have similar names")
    question = _(
        "Passengers %(earlier)d and %(later)d %(why)s. Each gets an escort. "
        "If they are one person, cancel one of them at the desk."
    )
    return question % {"earlier": earlier.pk, "later": passenger.pk, "why": why}


def with_notes(notes: str, added: Iterable[str]) -> str:
    return "\n".join(filter(None, [notes, *(n for n in added if n not in notes)]))[:MAX_NOTES]


def save_request(
    airport: Airport, request: RequestRow, flight: Flight, onward: Flight | None, by: User | None
) -> tuple[Passenger, RequestResult]:
    """Create or update the passenger of a spreadsheet's row. Never empties a field."""
    known = known_as(request.name, request.booking_reference, flight, onward)
    if not known:
        details = new_details(request, flight, onward)
        return passengers.request_help(airport, by=by, **details), RequestResult.CREATED
    if changes := changes_to(known[0], request, flight, onward):
        return passengers.change_passenger(
            airport, known[0], by=by, **changes
        ), RequestResult.UPDATED
    return known[0], RequestResult.UNCHANGED


def new_details(request: RequestRow, flight: Flight, onward: Flight | None) -> dict[str, Any]:
    """Return the fields of the passenger that a row describes."""
    own = {"name": request.name, "codes": request.codes, "notes": request.notes}
    return _given(request, flight, onward) | own | {"source": Passenger.Source.FILE}


def changes_to(
    passenger: Passenger, request: RequestRow, flight: Flight, onward: Flight | None
) -> dict[str, Any]:
    """Return the fields that a row changes of a known passenger."""
    if passenger.state != Passenger.State.ACTIVE:
        return {}
    details = _given(request, flight, onward)
    details["notified_at"] = min(details["notified_at"], passenger.notified_at)
    details["notes"] = with_notes(passenger.notes, [request.notes])
    regraded = WHEELCHAIR_GRADES if set(request.codes) & set(WHEELCHAIR_GRADES) else ()
    kept = [code for code in passenger.codes if code in request.codes or code not in regraded]
    details["codes"] = list(dict.fromkeys(kept + request.codes))
    if passenger.source == Passenger.Source.MESSAGE:
        details["source"] = Passenger.Source.FILE  # so that an airline's list cannot cancel it
    return {name: value for name, value in details.items() if getattr(passenger, name) != value}


def _given(request: RequestRow, flight: Flight, onward: Flight | None) -> dict[str, Any]:
    now = clock.now()
    given = {
        sides(flight)[0]: flight,
        "booking_reference": request.booking_reference,
        "seat": request.seat,
        "origin": request.origin,
        "notified_at": min(request.notified_at or now, now),
    } | ({"outbound": onward} if onward else {})
    return {name: value for name, value in given.items() if value}
