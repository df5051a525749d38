"""Who is in a lounge, and when someone must next check on them.

Here a lounge is any staffed handover place.
"""

from collections.abc import Collection
from datetime import datetime
from typing import NamedTuple

from django.db.models import Exists, OuterRef, Q, Subquery

from airports import clock
from airports.models import Airport, Place
from airports.queries.terminal import terminal_of
from dispatch.models import Alert, Event, Job, Passenger
from dispatch.rules.waiting import LONGEST_ALONE
from dispatch.services.alerts import clear_alerts


class Stay(NamedTuple):
    # The job that waits at the lounge or, if none is open, the one that ended there.
    job: Job
    since: datetime
    checked_at: datetime | None

    @property
    def check_due_at(self) -> datetime | None:
        """None for a passenger who is happy to wait alone."""
        if self.job.passenger.attendance_waived:
            return None
        return (self.checked_at or self.since) + LONGEST_ALONE

    @property
    def is_check_overdue(self) -> bool:
        return self.check_due_at is not None and self.check_due_at < clock.now()


def lounges_of(airport: Airport) -> list[Place]:
    places = terminal_of(airport).places
    return [place for place in places if place.handover and place.staffed and not place.retired]


def stays_at(airport: Airport, lounges: Collection[Place], **which: object) -> list[Stay]:
    """Return the stays at these lounges whose jobs match the filter, such as `passenger=7`."""
    if not lounges:
        return []
    same_journey = Job.objects.filter(passenger=OuterRef("passenger"), superseded=False)
    earlier = same_journey.filter(pk__lt=OuterRef("pk"), state=Job.State.DONE).order_by("-pk")
    checks = Event.objects.filter(job__passenger=OuterRef("passenger"), kind=Event.Kind.CHECKED_ON)
    waiting = Q(state=Job.State.WAITING, origin__in=lounges)
    left_there = Q(state=Job.State.DONE, superseded=False, destination__in=lounges) & ~Exists(
        same_journey.filter(pk__gt=OuterRef("pk")).exclude(state=Job.State.CANCELLED)
    )
    active = airport.passengers.filter(state=Passenger.State.ACTIVE)
    found = (
        Job.objects.filter(waiting | left_there, passenger__in=active, **which)
        .select_related("passenger__outbound", "destination")
        .annotate(
            brought_at=Subquery(earlier.values("closed_at")[:1]),
            brought_to=Subquery(earlier.values("destination")[:1]),
            checked_at=Subquery(checks.order_by("-at").values("at")[:1]),
        )
    )
    stays = []
    for job in found:
        brought_at = job.brought_at if job.brought_to == job.origin_id else None
        since = job.closed_at or job.handed_over_at or brought_at or job.ready_at
        # A gate may be a lounge too, but a passenger who is to be met at its aircraft is not in it.
        if since <= clock.now() and (job.closed_at or not job.meets_aircraft):
            is_recent = job.checked_at is not None and job.checked_at >= since
            stays.append(Stay(job, since, job.checked_at if is_recent else None))
    return stays


def stay_of(airport: Airport, passenger: Passenger) -> Stay | None:
    return next(iter(stays_at(airport, lounges_of(airport), passenger=passenger)), None)


def clear_overdue_check(airport: Airport, passenger_id: int) -> None:
    if lounges_of(airport):
        clear_alerts(airport, job__passenger=passenger_id, kind=Alert.Kind.CHECK_OVERDUE)
