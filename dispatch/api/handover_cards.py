"""What each escort is told of the other at a handover place."""

from collections import defaultdict
from datetime import datetime
from typing import Any

from django.db.models import QuerySet

from airports.clock import from_seconds, to_seconds
from dispatch.models import Assignment, Job, Presence, Trip
from dispatch.rules.trips import Stop
from dispatch.services import trip_stops


def other_escorts(job: Job, escort_id: int) -> dict[str, list[str]]:
    """Name who brought the passenger to the start of this leg, and who is sent to its end.

    The next leg is given out only at the set-down. Until then its escort stands by there.
    """
    names: dict[str, list[str]] = {"brought_by": [], "taken_on_by": []}
    if job.fetch_at:
        last_leg = job.assignments.filter(leg=job.legs_done - 1, state=Assignment.State.DONE)
        names["brought_by"] = _names(last_leg.filter(destination=job.origin_id), escort_id)
    if job.via_id:
        sent = Presence.objects.filter(
            signed_out_at=None, next_task=Presence.Task.STANDBY, heading=job.via_id
        )
        names["taken_on_by"] = _names(sent, escort_id)
    return names


def _names(records: QuerySet[Assignment] | QuerySet[Presence], apart_from: int) -> list[str]:
    return sorted(records.exclude(escort=apart_from).values_list("escort__name", flat=True))


def coming_to(place_id: int, now: datetime) -> list[dict[str, Any]]:
    """Return the data for `BringingSerializer`: who is on the way here to hand passengers over."""
    aboard = Assignment.objects.open().filter(state=Assignment.State.SERVING, job__via=place_id)
    by_trip = defaultdict(list)
    for held in aboard.select_related("escort", "trip").order_by("escort__name"):
        by_trip[held.trip].append(held)
    return [
        {"name": held[0].escort.name, "passengers": len(held), "at": _there_at(trip, held[0], now)}
        for trip, held in by_trip.items()
    ]


def _there_at(trip: Trip | None, held: Assignment, now: datetime) -> datetime | None:
    stops = (Stop(*stop) for stop in (trip.stops if trip else ()))
    known = (stop for stop in stops if trip_stops.has_time(stop, to_seconds(now)))
    return next(
        (max(from_seconds(stop.at), now) for stop in known if stop.job == held.job_id), None
    )
