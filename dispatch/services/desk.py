"""Requests made in person, by a passenger who may be booked already."""

from typing import Any

from django.db.models import Q
from django.utils.translation import gettext as _

from airports.changes import changing
from airports.errors import Conflict
from airports.models import Airport, Flight, IdempotencyKey, Place, User
from airports.needs import code_book
from dispatch.feeds.assistance import service_codes
from dispatch.models import Job, Passenger
from dispatch.names import name_key, surname_first
from dispatch.services import passengers
from dispatch.services.requests import known_as, near_namesakes, with_notes


def lookalikes(airport: Airport, details: dict[str, Any]) -> list[Passenger]:
    """Return those who still need help and may be the passenger described, likeliest first."""
    name, reference = details.get("name", ""), details.get("booking_reference", "")
    active = airport.passengers.filter(state=Passenger.State.ACTIVE)
    if not name_key(name):
        return []
    flights: list[Flight] = [details[side] for side in ("inbound", "outbound") if details.get(side)]
    if not flights:
        return list(active.filter(name_key=name_key(name)))
    known = known_as(name, reference, flights[0], next(iter(flights[1:]), None))
    # A desk leaves out middle names, or gives only an initial, and a pass cuts a long name short.
    surname, *given = map(name_key, surname_first(name).split())
    similar = active.filter(
        Q(inbound__in=flights) | Q(outbound__in=flights),
        # A key drops an E that follows a vowel, even at the start of the surname.
        name_key__endswith=surname.lstrip("E") or surname,
        name_key__startswith=given[0] if given else "",
    )
    if reference:
        similar = similar.filter(Q(booking_reference__iexact=reference) | Q(booking_reference=""))
    found = dict.fromkeys([*known, *similar, *near_namesakes(name, reference, flights)])
    return [passenger for passenger in found if passenger.state == Passenger.State.ACTIVE]


def request_once(
    airport: Airport, details: dict[str, Any], *, by: User, key: str, namesake: bool = False
) -> Passenger:
    """Take a request, once for each `key`. Only a declared `namesake` may look like another."""
    with changing(airport):
        taken, is_new = IdempotencyKey.objects.get_or_create(
            user=by, key=f"desk:{key}", defaults={"airport": airport}
        )
        if taken.body and not is_new:
            return airport.passengers.get(pk=taken.body["passenger"])
        if not namesake and lookalikes(airport, details):
            raise Conflict("duplicate", _("Not sent yet: is this the same passenger?"))
        passenger = passengers.request_help(airport, by=by, **details)
        taken.body = {"passenger": passenger.pk}
        taken.save(update_fields=["body"])
    return passenger


def add_to_booking(
    airport: Airport, passenger: Passenger, details: dict[str, Any], *, by: User
) -> None:
    """Add what a desk was told to a known passenger's request. No need is ever taken away."""
    with changing(airport):
        passenger.refresh_from_db()
        added = {
            name: details[name]
            for name in ("seat", "booking_reference", "inbound", "outbound")
            if details.get(name) and not getattr(passenger, name)
        }
        added["codes"] = service_codes([*passenger.codes, *details["codes"]], code_book(airport))
        added["notes"] = with_notes(passenger.notes, [details["notes"]])
        passengers.change_passenger(airport, passenger, by=by, **added)
        if details.get("present_at"):
            report_here(airport, passenger, details.get("origin"), by=by)


def report_here(
    airport: Airport, passenger: Passenger, place: Place | None = None, *, by: User | None = None
) -> None:
    """Note that a passenger who was only booked has come. For any other, nothing changes."""
    with changing(airport):
        passenger.refresh_from_db()
        job = passengers.open_job_of(passenger)
        if (job and job.state == Job.State.EXPECTED) or passenger.may_turn_up_stranded:
            passengers.mark_present(airport, passenger, by=by, **{"origin": place} if place else {})
