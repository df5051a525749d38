"""Requests made in person, by a passenger who may be booked already."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

from airports.models import Airport, IdempotencyKey, Place, User
from airports.queries.needs import code_book
from airports.transactions.changes import changing
from dispatch.intake.matching.assistance import service_codes
from dispatch.intake.services.requests import with_notes
from dispatch.models import Job, Passenger
from dispatch.services import passengers
from dispatch.services.duplicates import alike, identity_of, refuse_duplicate


def lookalikes(airport: Airport, details: dict[str, Any]) -> list[Passenger]:
    """Return the active passengers who may be the one described, likeliest first."""
    return list(alike(airport.pk, identity_of(None, details)))


def request_once(
    airport: Airport, details: dict[str, Any], *, by: User, key: str, namesake: bool = False
) -> Passenger:
    """Create a request, once for each `key`. Refuse a likely duplicate, unless `namesake`."""
    with changing(airport):
        taken, is_new = IdempotencyKey.objects.get_or_create(
            user=by, key=f"desk:{key}", defaults={"airport": airport}
        )
        if taken.body and not is_new:
            return airport.passengers.get(pk=taken.body["passenger"])
        if not namesake:
            refuse_duplicate(airport, details)
        passenger = passengers.request_help(airport, by=by, **details)
        taken.body = {"passenger": passenger.pk}
        taken.save(update_fields=["body"])
    return passenger


def change_request(
    airport: Airport,
    passenger: Passenger,
    details: dict[str, Any],
    *,
    by: User,
    namesake: bool = False,
    again: bool = False,
) -> None:
    """Change a request, or with `again` reopen it. Refuse a duplicate, unless `namesake`."""
    write = passengers.reinstate_passenger if again else passengers.change_passenger
    with changing(airport):
        if not namesake:
            refuse_duplicate(airport, details, passenger)
        write(airport, passenger, by=by, **details)


def changed_details(passenger: Passenger, details: Mapping[str, Any]) -> dict[str, Any]:
    """Return the details that differ from a known passenger's and would replace them."""
    names = ["seat", "booking_reference", "inbound", "outbound"]
    if not (passenger.outbound or details.get("outbound")):
        names += ["destination", "due_at"]
    if not has_been_met(passenger):
        names.append("origin")
    return {n: details[n] for n in names if details.get(n) and details[n] != getattr(passenger, n)}


def has_been_met(passenger: Passenger) -> bool:
    """Say whether an escort has picked them up since they last came to the airport."""
    if (job := passengers.open_job_of(passenger)) and not job.before_pickup:
        return True
    return not passenger.is_away and passenger.jobs.filter(state=Job.State.DONE).exists()


def add_to_booking(
    airport: Airport, passenger: Passenger, details: dict[str, Any], *, by: User
) -> None:
    """Add what a desk was told to a known passenger's request. No need is ever taken away."""
    with changing(airport):
        passenger.refresh_from_db()
        added = changed_details(passenger, details)
        added["codes"] = service_codes([*passenger.codes, *details["codes"]], code_book(airport))
        added["notes"] = with_notes(passenger.notes, [details["notes"]])
        passengers.change_passenger(airport, passenger, by=by, **added)
        if details.get("present_at"):
            report_here(airport, passenger, details.get("origin"), by=by)


def report_here(
    airport: Airport,
    passenger: Passenger,
    place: Place | None = None,
    *,
    by: User | None = None,
    at: datetime | None = None,
) -> None:
    """Record that a booked passenger has come. Do nothing for any other passenger."""
    with changing(airport):
        passenger.refresh_from_db()
        job = passengers.open_job_of(passenger)
        if (job and job.state == Job.State.EXPECTED) or passenger.may_turn_up_stranded:
            passengers.mark_present(
                airport, passenger, by=by, at=at, **{"origin": place} if place else {}
            )
