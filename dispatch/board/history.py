"""The latest events of a job or an escort, for the panels."""

from datetime import timedelta
from typing import NamedTuple

from django.db.models import Q, QuerySet

from airports import clock
from airports.queries.terminal import Terminal
from dispatch.models import Escort, Event
from dispatch.queries.event_wording import sentences
from dispatch.rules import facts

_TAKEN_TOGETHER = (
    *(Event.Kind.PICKED_UP, Event.Kind.DELIVERED, Event.Kind.BOARDED),
    *(Event.Kind.ATTENDANCE_WAIVED, Event.Kind.HANDED_OVER),
)
# The events of one edit are recorded within this time.
_ONE_EDIT = timedelta(seconds=5)


class Entry(NamedTuple):
    event: Event
    details: list[str]


def history(events: QuerySet[Event], terminal: Terminal, most: int) -> list[Entry]:
    """Return the latest events, newest first."""
    latest = events.select_related("actor", "escort").order_by("-id")[:most]
    entries: list[Entry] = []
    for event in latest:
        details = sentences(event, terminal)
        if edit := next(
            (each for each in reversed(entries) if _is_part_of(each.event, event)), None
        ):
            edit.details[:0] = [detail for detail in details if detail not in edit.details]
        else:
            entries.append(Entry(event, details))
    return entries


def _is_part_of(edit: Event, earlier: Event) -> bool:
    """Say whether `earlier` is what an edit of the request did to the job."""
    if (edit.job_id, edit.actor_id) != (earlier.job_id, earlier.actor_id):
        return False
    match edit.fact, earlier.fact:
        case facts.Changed(details=[_, *_], why=why), facts.Changed(details=[]) as change:
            return change.why == why and edit.at - earlier.at <= _ONE_EDIT
    return False


def events_of(escort: Escort, most: int) -> QuerySet[Event]:
    """Return the escort's own events, and the steps that a partner tapped for both."""
    served = escort.assignments.filter(picked_up_at__isnull=False, job__escorts_needed__gt=1)
    shared = Q(pk=None)
    for job, since, until in served.order_by("-id").values_list("job", "arrived_at", "ended_at")[
        :most
    ]:
        shared |= Q(job=job, kind__in=_TAKEN_TOGETHER, at__range=(since, until or clock.now()))
    return Event.objects.filter(Q(escort=escort) | shared)
