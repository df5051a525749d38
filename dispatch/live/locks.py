"""One update of an airport's plan at a time, across every worker."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from django.db import Error, connection

from airports.transactions import time_limits

# The first half of the advisory lock's key, which keeps it apart from any other program's.
_PLAN_LOCKS = 0x45534F50
# PostgreSQL ends a session that holds the lock and is silent for this long.
SILENCE_SECONDS = time_limits.DISPATCH.idle_seconds


@contextmanager
def planner_lock(airport_id: int) -> Iterator[bool]:
    """Yield whether the lock was free. It goes with the connection, so a killed worker frees it.

    A paused worker loses its connection, so another takes over, and it can save nothing when it
    wakes. On SQLite one thread does all the planning, and `FlowState.serial` catches any other.
    """
    if connection.vendor != "postgresql":
        yield True
        return
    acquired = _ask("pg_try_advisory_lock", airport_id, f"{SILENCE_SECONDS}s")
    try:
        yield acquired
    finally:
        if acquired:
            try:
                _ask("pg_advisory_unlock", airport_id, "0")
            except Error:
                connection.close()  # Workers keep their connections, and the lock would stay.


@contextmanager
def keeping_session_open() -> Iterator[None]:
    """Keep the lock through a long solve. The block must not begin or end a transaction."""
    if connection.vendor != "postgresql":
        yield
        return
    session, done = connection.connection, threading.Event()

    def ping() -> None:
        # If the session has ended, the update finds that out when it comes to save.
        with suppress(session.Error):
            while not done.wait(SILENCE_SECONDS / 5):
                session.execute("SELECT 1")

    thread = threading.Thread(target=ping, daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()


def _ask(function: str, airport_id: int, silence: str) -> bool:
    """Take or free the lock and, if that works, set the limit on silence in the same statement."""
    with connection.cursor() as cursor:
        cursor.execute(
            f"SELECT CASE WHEN {function}(%s, %s)"
            " THEN set_config('idle_session_timeout', %s, false) END",
            [_PLAN_LOCKS, airport_id, silence],
        )
        return cursor.fetchone()[0] is not None
