"""Writing the event log. What is written is published after the commit."""

from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple, Never

from airports import clock
from airports.models import Airport, User
from airports.transactions import bulk
from airports.transactions.publisher import publish
from dispatch.models import Escort, Event, Job, Passenger
from dispatch.rules.facts import Fact


class EventsRecorded(NamedTuple):
    # Those from `record_all` have no id.
    events: list[Event]


def record(
    kind: Fact,
    *,
    job: Job | None = None,
    escort: Escort | None = None,
    about: Passenger | Airport | None = None,
    by: User | None = None,
    at: datetime | None = None,
    **data: Never,
) -> Event:
    """Append an event about a job, an escort or both, or else `about` a passenger or an airport.

    Release 1's callers give an `Event.Kind` and its `data`. That works, but mypy refuses it.
    """
    if not isinstance(kind, Fact):
        kind = Fact(kind=kind, **data)
    event = new_event(kind, job=job, escort=escort, about=about, by=by, at=at)
    event.save()
    publish(EventsRecorded([event]))
    return event


def record_all(events: Iterable[Event]) -> None:
    if events := list(events):
        bulk.insert(Event, bulk.rows_to_insert(events))
        publish(EventsRecorded(events))


def new_event(
    fact: Fact,
    *,
    job: Job | None = None,
    escort: Escort | None = None,
    about: Passenger | Airport | None = None,
    by: User | None = None,
    at: datetime | None = None,
) -> Event:
    """Return an event that is not yet saved, for `record_all`."""
    if (subject := job or escort or about) is None:
        raise TypeError("Give the event a job, an escort, a passenger or an airport.")
    return Event(
        airport_id=subject.pk if isinstance(subject, Airport) else subject.airport_id,
        kind=fact.kind,
        job=job,
        escort=escort,
        passenger=subject if isinstance(subject, Passenger) else None,
        actor=by,
        at=at or clock.now(),
        data={name: value for name, value in vars(fact).items() if name != "kind"},
    )
