"""The latest events of a job or an escort, for the panels."""

from typing import NamedTuple

from django.db.models import Q, QuerySet

from airports import clock
from airports.queries.terminal import Terminal
from dispatch.models import Escort, Event
from dispatch.queries.event_wording import sentences

_TAKEN_TOGETHER = (
    *(Event.Kind.PICKED_UP, Event.Kind.DELIVERED, Event.Kind.BOARDED),
    *(Event.Kind.ATTENDANCE_WAIVED, Event.Kind.HANDED_OVER),
)


class Entry(NamedTuple):
    event: Event
    details: list[str]


def history(events: QuerySet[Event], terminal: Terminal, most: int) -> list[Entry]:
    """Return the latest events, newest first."""
    latest = events.select_related("actor", "escort").order_by("-id")[:most]
    return [Entry(event, sentences(event, terminal)) for event in latest]


def events_of(escort: Escort, most: int) -> QuerySet[Event]:
    """Return the escort's own events, and the steps that a partner tapped for both."""
    served = escort.assignments.filter(picked_up_at__isnull=False, job__escorts_needed__gt=1)
    shared = Q(pk=None)
    for job, since, until in served.order_by("-id").values_list("job", "arrived_at", "ended_at")[
        :most
    ]:
        shared |= Q(job=job, kind__in=_TAKEN_TOGETHER, at__range=(since, until or clock.now()))
    return Event.objects.filter(Q(escort=escort) | shared)
