"""Requests made in person, by a passenger who may be booked already."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from airports.models import Airport, IdempotencyKey, Place, User
from airports.queries.needs import code_book
from airports.transactions.changes import changing
from dispatch.intake.matching.assistance import service_codes
from dispatch.intake.services.requests import with_notes
from dispatch.models import Job, Passenger
from dispatch.rules.journey_places import is_lounge
from dispatch.services import passengers
from dispatch.services.duplicates import alike, identity_of, refuse_duplicate


class Asked(NamedTuple):
    """One passenger's request, with the agent's answer to whether they are known already."""

    details: dict[str, Any]
    known: Passenger | None = None
    namesake: bool = False


def lookalikes(airport: Airport, details: dict[str, Any]) -> list[Passenger]:
    """Return the active passengers who may be the one described, likeliest first."""
    return list(alike(airport.pk, identity_of(None, details)))


def request_once(
    airport: Airport, details: dict[str, Any], *, by: User, key: str, namesake: bool = False
) -> Passenger:
    """Create a request, once for each `key`. Refuse a likely duplicate, unless `namesake`.

    Release 1 offered this.
    """
    return request_together(airport, [Asked(details, namesake=namesake)], by=by, key=key)


def request_together(airport: Airport, party: Sequence[Asked], *, by: User, key: str) -> Passenger:
    """Take the requests of a party, all or none and once for each `key`. Return the first."""
    with changing(airport):
        taken, is_new = IdempotencyKey.objects.get_or_create(
            user=by, key=f"desk:{key}", defaults={"airport": airport}
        )
        if taken.body and not is_new:
            return airport.passengers.get(pk=taken.body["passenger"])
        # Before any is saved, because members of one family may well have similar names.
        for asked in party:
            if not (asked.known or asked.namesake):
                refuse_duplicate(airport, asked.details)
        first = _take(airport, party[0], None, by)
        for asked in party[1:]:
            _take(airport, asked, first, by)
        taken.body = {"passenger": first.pk}
        taken.save(update_fields=["body"])
    return first


def _take(airport: Airport, asked: Asked, travels_with: Passenger | None, by: User) -> Passenger:
    if asked.known is None:
        return passengers.request_help(airport, by=by, travels_with=travels_with, **asked.details)
    add_to_booking(airport, asked.known, asked.details, by=by)
    if travels_with:
        passengers.change_passenger(airport, asked.known, by=by, travels_with=travels_with)
    return asked.known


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
    names = ["seat", "booking_reference", "inbound", "outbound", "mobility", "companions"]
    if not (passenger.outbound or details.get("outbound")):
        names += ["destination", "due_at"]
    elif details.get("destination") and is_lounge(details["destination"]):
        names.append("destination")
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
