"""Every write that affects an airport's plan goes through `changing`."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import timedelta
from typing import NamedTuple

from airports.models import Airport, Revision
from airports.transactions import time_limits
from airports.transactions.after_commit import own_transaction
from airports.transactions.publisher import publish

# A record may be committed this long after the time that it was given.
COMMIT_LAG = timedelta(minutes=2)

_changing: ContextVar[int | None] = ContextVar("airport being changed", default=None)


class AirportChanged(NamedTuple):
    airport: Airport
    revision: int
    urgent: bool


def lock(airport: Airport) -> Revision:
    """Keep the airport's other writers waiting until this transaction ends."""
    row = Revision.objects.filter(airport=airport.pk)
    if (revision := row.select_for_update(skip_locked=True).first()) is None:
        with time_limits.queued_for(airport.pk):
            revision = row.select_for_update().get()
    time_limits.limit_silence_of_lock_holder()
    return revision


@contextmanager
def changing(airport: Airport, *, urgent: bool = True) -> Iterator[None]:
    """Write in one transaction, one writer per airport at a time, and publish `AirportChanged`.

    Read what you are about to change inside the block: it may have changed while you queued.
    A change that is not `urgent`, because the plan foresaw it, is left to the next sweep.
    """
    if _changing.get() == airport.pk:
        yield
        return
    with own_transaction():
        revision = lock(airport)
        revision.number += 1
        revision.urgent = revision.number if urgent else revision.urgent
        revision.save()
        # Unset before the commit, because what runs after that no longer holds the lock.
        token = _changing.set(airport.pk)
        try:
            yield
        finally:
            _changing.reset(token)
        publish(AirportChanged(airport, revision.number, urgent))
