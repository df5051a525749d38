"""Writing the event log."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any

from airports import clock
from airports.models import User
from airports.transactions import bulk
from dispatch.models import Escort, Event, Job


def record(
    kind: Event.Kind,
    *,
    job: Job | None = None,
    escort: Escort | None = None,
    by: User | None = None,
    at: datetime | None = None,
    **data: Any,
) -> Event:
    """Append an event about a job, an escort or both. Give `data` no name or free text."""
    event = new_event(kind, job=job, escort=escort, by=by, at=at, **data)
    event.save()
    return event


def record_all(events: Iterable[Event]) -> None:
    bulk.insert(Event, bulk.rows_to_insert(events))


def new_event(
    kind: Event.Kind,
    *,
    job: Job | None = None,
    escort: Escort | None = None,
    by: User | None = None,
    at: datetime | None = None,
    **data: Any,
) -> Event:
    """Return an event that is not yet saved, for `record_all`."""
    subject = job or escort
    assert subject is not None
    return Event(
        airport_id=subject.airport_id,
        kind=kind,
        job=job,
        escort=escort,
        actor=by,
        at=at or clock.now(),
        data=data,
    )
