"""One update of an airport's plan at a time, across every worker."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import DatabaseError, connection

# The first half of the advisory lock's key, which keeps it apart from any other program's.
_PLAN_LOCKS = 0x45534F50


@contextmanager
def planner_lock(airport_id: int) -> Iterator[bool]:
    """Yield whether the lock was free. It goes with the connection, so a killed worker frees it.

    On SQLite one thread does all the planning, and `FlowState.serial` catches any other.
    """
    if connection.vendor != "postgresql":
        yield True
        return
    acquired = _ask("pg_try_advisory_lock", airport_id)
    try:
        yield acquired
    finally:
        if acquired:
            try:
                _ask("pg_advisory_unlock", airport_id)
            except DatabaseError:
                connection.close()  # Workers keep their connections, and the lock would stay.


def _ask(function: str, airport_id: int) -> bool:
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {function}(%s, %s)", [_PLAN_LOCKS, airport_id])
        return cursor.fetchone()[0]
