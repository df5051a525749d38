"""What the tables say about where passengers are likely to turn up unannounced."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from functools import lru_cache, reduce
from operator import or_
from typing import Any

from django.db.models import Q, QuerySet

from airports.clock import from_seconds, to_seconds
from airports.models import Airport
from airports.queries.terminal import Terminal
from dispatch.models import Job
from dispatch.planner.snapshot import Booking, Sighting
from dispatch.rules.demand import SHORT_NOTICE_SECONDS

RECENT = timedelta(hours=2)
EARLIER_DAYS = 7
AROUND_THIS_TIME = timedelta(hours=1)
# Earlier days do not change, so they are read again only this often.
REREAD_SECONDS = 10 * 60
# A booked passenger turns up about this far either side of the usual time.
CHECK_IN_SPREAD = timedelta(minutes=45)


def sightings(airport: Airport, terminal: Terminal, now: datetime) -> list[Sighting]:
    recent = _seen(_sighted(Q(airport=airport.pk, sighted_at__gte=now - RECENT)))
    earlier = on_earlier_days(airport.pk, to_seconds(now) // REREAD_SECONDS * REREAD_SECONDS)
    return [Sighting(terminal.position[place], *rest) for place, *rest in earlier + recent]


@lru_cache(maxsize=64)
def on_earlier_days(airport_id: int, seconds: int) -> list[tuple[int, int, int]]:
    times = [from_seconds(seconds) - timedelta(days=back + 1) for back in range(EARLIER_DAYS)]
    windows = (
        Q(airport=airport_id, sighted_at__range=(at - AROUND_THIS_TIME, at + AROUND_THIS_TIME))
        for at in times
    )
    return _seen(_sighted(reduce(or_, windows)))


def bookings(
    airport: Airport, terminal: Terminal, now: datetime, look_ahead: timedelta
) -> list[Booking]:
    booked = Job.objects.open().filter(airport=airport.pk, state=Job.State.EXPECTED)
    due = booked.filter(ready_at__range=(now - CHECK_IN_SPREAD, now + look_ahead))
    return [
        Booking(
            terminal.position[place],
            to_seconds(usual - CHECK_IN_SPREAD),
            to_seconds(usual + CHECK_IN_SPREAD),
        )
        for place, usual in due.values_list("origin_id", "ready_at")
    ]


def _sighted(which: Q) -> QuerySet[Job, Any]:
    jobs = Job.objects.filter(which).order_by("sighted_at")
    return jobs.values_list("origin_id", "sighted_at", "ready_at")


def _seen(rows: Iterable[tuple[int, datetime, datetime]]) -> list[tuple[int, int, int]]:
    return [
        (
            place,
            to_seconds(at),
            min(max(to_seconds(ready) - to_seconds(at), 0), SHORT_NOTICE_SECONDS),
        )
        for place, at, ready in rows
    ]
