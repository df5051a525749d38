"""Work on many records in short turns, with the airport's lock free in between."""

import time
from collections.abc import Callable
from typing import Any

from django.db import OperationalError, connection
from django.db.models import QuerySet

from airports.core.error_list import ErrorList
from airports.models import Airport
from airports.transactions.changes import changing

# Lets waiting writers in. SQLite has no queue for its lock: they only try again.
PAUSE_SECONDS = 0.1


def in_turns(
    airport: Airport, marked: QuerySet[Any], size: int, work: Callable[[QuerySet[Any]], None]
) -> None:
    """Give `work` the marked records, `size` at a time and in their order. It must unmark them.

    A record that it fails on stays marked and stops no other. The error is raised at the end.
    """

    def take_turn(ids: list[int], *, is_last: bool) -> None:
        # The plan is updated after the last turn, or else by the next sweep.
        with changing(airport, urgent=is_last):
            airport.refresh_from_db()
            work(marked.filter(pk__in=ids))
        if not connection.in_atomic_block:
            time.sleep(PAUSE_SECONDS)

    failed: list[int] = []
    with ErrorList() as errors:
        while ids := list(marked.exclude(pk__in=failed).values_list("pk", flat=True)[:size]):
            try:
                take_turn(ids, is_last=len(ids) < size)
            except Exception as error:
                # In a caller's transaction, a turn that failed cannot be undone by itself.
                if isinstance(error, OperationalError) or connection.in_atomic_block:
                    raise
                for pk in ids:
                    failed.append(pk)
                    with errors.caught(f"{marked.model.__name__} {pk} at {airport.code}"):
                        take_turn([pk], is_last=False)
