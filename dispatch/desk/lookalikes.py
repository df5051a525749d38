"""What the desk shows of a known passenger when it asks whether this is the same one."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from airports.models import Flight, Place
from dispatch.intake.services.in_person import changed_details, has_been_met
from dispatch.models import Passenger
from dispatch.queries.progress import PassengerProgress, progress_of


class Lookalike(NamedTuple):
    """A known passenger, and what "Same passenger" would do to them."""

    progress: PassengerProgress
    new_flights: list[Flight]
    meeting_place: Place | None  # None after the pickup, or if a new flight decides it


def describe_lookalikes(known: list[Passenger], details: Mapping[str, Any]) -> list[Lookalike]:
    found = progress_of(Passenger.objects.filter(pk__in=[passenger.pk for passenger in known]))
    found.sort(key=lambda progress: known.index(progress.passenger))
    return [_describe(progress, details) for progress in found]


def _describe(progress: PassengerProgress, details: Mapping[str, Any]) -> Lookalike:
    passenger, job = progress.passenger, progress.job
    changes = changed_details(passenger, details)
    flights = [changes[side] for side in ("inbound", "outbound") if side in changes]
    place = (
        changes.get("origin") or passenger.origin or (job.origin if job and not flights else None)
    )
    return Lookalike(progress, flights, None if has_been_met(passenger) else place)
