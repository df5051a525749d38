"""What the desk shows of a known passenger when it asks whether this is the same one."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from airports.models import Flight, Place
from dispatch.intake.services.in_person import changed_details, has_been_met
from dispatch.models import Passenger
from dispatch.queries.progress import Progress, progress_of


class Twin(NamedTuple):
    """A known passenger, and what "Same passenger" would do to them."""

    progress: Progress
    new_flights: list[Flight]
    meeting_place: Place | None  # None once they have been met, or if it follows a new flight


def twins_of(known: list[Passenger], details: Mapping[str, Any]) -> list[Twin]:
    found = progress_of(Passenger.objects.filter(pk__in=[passenger.pk for passenger in known]))
    found.sort(key=lambda progress: known.index(progress.passenger))
    return [_twin(progress, details) for progress in found]


def _twin(progress: Progress, details: Mapping[str, Any]) -> Twin:
    passenger, job = progress.passenger, progress.job
    news = changed_details(passenger, details)
    flights = [news[side] for side in ("inbound", "outbound") if side in news]
    place = news.get("origin") or passenger.origin or (job.origin if job and not flights else None)
    return Twin(progress, flights, None if has_been_met(passenger) else place)
