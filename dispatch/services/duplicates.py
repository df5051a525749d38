"""Finding the passengers whom a request may duplicate. Nothing here writes."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any

from django.db.models import Q, QuerySet
from django.db.models.functions import Upper
from django.utils.translation import gettext as _

from airports.core.errors import Conflict
from airports.models import Airport, Flight
from dispatch.models import Passenger
from dispatch.rules.names import Name, name_key
from dispatch.services.likeness import Identity, Likeness, likeness

_IDENTIFYING = ("name", "booking_reference", "inbound", "outbound")


class Duplicate(Conflict):
    """The request may be for one of `passengers`, who are in order of likeness."""

    def __init__(self, passengers: list[Passenger]) -> None:
        message = _("Not saved yet: is this the same passenger?")
        super().__init__("duplicate", message, {"passenger": passengers[0].pk})
        self.passengers = passengers


def identity(name: str, booking_reference: str, flights: Iterable[Flight | None]) -> Identity:
    return Identity(name, booking_reference, frozenset(filter(None, flights)))


def identity_of(passenger: Passenger | None, details: Mapping[str, Any] | None = None) -> Identity:
    """Return who a passenger is, or would be with these fields. None stands for a new one."""
    given = details or {}
    name, reference, *flights = (given.get(f, getattr(passenger, f, None)) for f in _IDENTIFYING)
    return identity(name or "", reference or "", flights)


def candidates(airport_id: int, identities: Collection[Identity]) -> QuerySet[Passenger]:
    """Return those who still need help and share a flight, booking or name with any of these."""
    flights = {flight for each in identities for flight in each.flights}
    return (
        Passenger.objects.alias(reference=Upper("booking_reference"))
        .filter(airport=airport_id, state=Passenger.State.ACTIVE)
        .filter(
            Q(inbound__in=flights)
            | Q(outbound__in=flights)
            | Q(reference__in={each.booking_reference.upper() for each in identities} - {""})
            | Q(name_key__in={name_key(each.name) for each in identities} - {""})
        )
    )


def scored(among: QuerySet[Passenger], described: Identity) -> dict[Passenger, Likeness]:
    """Return those of these passengers who may be the one described, likeliest first."""
    # A spreadsheet asks this for each row, so only those with a like name are loaded whole.
    names = among.values_list("pk", "name")
    named = [pk for pk, name in names if described.parsed_name.match(Name(name))]
    loaded = among.filter(pk__in=named).select_related("inbound", "outbound") if named else ()
    scores = {passenger: likeness(described, identity_of(passenger)) for passenger in loaded}
    return {p: scores[p] for p in sorted(scores, key=lambda p: -scores[p]) if scores[p]}


def alike(airport_id: int, described: Identity) -> dict[Passenger, Likeness]:
    """Return those who still need help and may be the one described, likeliest first."""
    return scored(candidates(airport_id, [described]), described)


def duplicates_of(passenger: Passenger) -> list[Passenger]:
    return [p for p in alike(passenger.airport_id, identity_of(passenger)) if p != passenger]


def refuse_duplicate(
    airport: Airport, details: Mapping[str, Any], passenger: Passenger | None = None
) -> None:
    """Raise `Duplicate` if a request may be for someone else who is known. Hold the lock.

    With a `passenger`, the details are a change to theirs, or their request is being made again.
    A change is asked about only if it makes two passengers more alike than they were.
    """
    before = Identity("")
    if passenger:
        passenger.refresh_from_db()
        if passenger.state == Passenger.State.ACTIVE:
            before = identity_of(passenger)
    found = [
        other
        for other, score in alike(airport.pk, identity_of(passenger, details)).items()
        if other != passenger and score > likeness(before, identity_of(other))
    ]
    if found:
        raise Duplicate(found)
