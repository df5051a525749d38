"""Keeps count of recurring work that fails, for admins and for `/healthz`."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

from django.db import Error
from django.db.models import F

from airports import clock
from airports.models import TaskFailure

logger = logging.getLogger(__name__)


@contextmanager
def recorded(task: str, airport_id: int | None = None) -> Iterator[None]:
    """Count an error and raise it again. A success clears the count."""
    earlier = TaskFailure.objects.filter(task=task, airport=airport_id)
    try:
        yield
    except Exception as error:
        now = clock.now()
        latest = {"error_type": type(error).__name__, "last_at": now}
        with _if_possible(task):
            if not earlier.update(times=F("times") + 1, **latest):
                TaskFailure.objects.create(task=task, airport_id=airport_id, first_at=now, **latest)
        raise
    with _if_possible(task):
        # Check first, so that most runs do not take SQLite's write lock.
        if earlier.exists():
            earlier.delete()


@contextmanager
def _if_possible(task: str) -> Iterator[None]:
    try:
        yield
    except Error:
        logger.warning("The database did not take the outcome of %s", task)
