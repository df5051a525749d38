"""Time limits in the database, so that one writer who is slow or paused does not stop the rest.

Each thread has its own limits. Commands set none, so a backup or a migration takes what it needs.
"""

import math
import threading
import time
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from typing import Any, NamedTuple

from django.db import DEFAULT_DB_ALIAS, Error, OperationalError
from django.db import connection as own_connection
from django.db.backends.signals import connection_created
from django.dispatch import receiver


class Limits(NamedTuple):
    # The longest wait for a lock. The statement then fails.
    lock_seconds: float
    # The longest silence inside a transaction. PostgreSQL then ends the session, and its locks.
    idle_seconds: float


WEB = Limits(lock_seconds=3, idle_seconds=30)
DISPATCH = Limits(lock_seconds=5, idle_seconds=10)
SLOW_TASKS = Limits(lock_seconds=300, idle_seconds=300)
HOLDER_SECONDS = 20
_OPTIONAL_WRITE = WEB._replace(lock_seconds=0.1)
# A lock that no request has got for this long is stuck, and only one request goes on waiting.
STUCK_SECONDS = 1.0

_thread = threading.local()


class Busy(OperationalError):
    """A request was refused without waiting, because the lock is stuck."""


def is_busy(error: BaseException) -> bool:
    """Tell a lock that was not free in time from a database that is failing."""
    cause = error.__cause__
    return (
        isinstance(error, Busy)
        or getattr(cause, "sqlstate", "") == "55P03"
        or getattr(cause, "sqlite_errorname", "").startswith("SQLITE_BUSY")
    )


def limit_this_thread(limits: Limits) -> None:
    """Call this outside any transaction, because a rollback would undo it."""
    if _limits() != limits:
        _thread.limits = limits
        if own_connection.connection is not None:
            try:
                with own_connection.wrap_database_errors:
                    _apply_limits(own_connection)
            except Error:
                own_connection.close()  # The connection is broken. The next one gets the limits.


def limit_silence_of_lock_holder() -> None:
    """Limit how long a slow task may stay idle while it holds an airport's lock."""
    if _limits() == SLOW_TASKS and own_connection.vendor == "postgresql":
        with own_connection.cursor() as cursor:
            cursor.execute(f"SET LOCAL idle_in_transaction_session_timeout = '{HOLDER_SECONDS}s'")


def _limits() -> Limits | None:
    return getattr(_thread, "limits", None)


@receiver(connection_created)
def _apply_limits(connection: Any, **kwargs: Any) -> None:
    if (limits := _limits()) is None or connection.alias != DEFAULT_DB_ALIAS:
        return
    lock, idle = (round(1000 * seconds) for seconds in limits)
    connection.connection.execute(
        f"PRAGMA busy_timeout = {lock}"
        if connection.vendor == "sqlite"
        # `tcp_user_timeout` is for a client that stops while it is being sent a large result.
        else f"SELECT set_config('lock_timeout', '{lock}', false),"
        f" set_config('idle_in_transaction_session_timeout', '{idle}', false),"
        f" set_config('tcp_user_timeout', '{idle}', false)"
    )


class _LockQueue:
    """This process's requests that want one lock. The first waits in the database, the rest here.

    A time limit alone would not keep threads free, because each new writer would take one for
    that long. Here the rest can be refused as soon as the lock is seen to be stuck.
    """

    def __init__(self) -> None:
        self._first = threading.Lock()
        self._stuck_from = math.inf
        self._gave_up_at = -math.inf

    @property
    def stuck(self) -> bool:
        return time.monotonic() >= self._stuck_from

    @contextmanager
    def turn(self) -> Iterator[None]:
        deadline = time.monotonic() + WEB.lock_seconds
        while not self._first.acquire(timeout=0.005):
            if self.stuck or time.monotonic() > deadline:
                raise Busy("Another writer holds the lock.")
        now = time.monotonic()
        still_stuck = now - self._gave_up_at < STUCK_SECONDS
        self._stuck_from = now if still_stuck else now + STUCK_SECONDS
        try:
            yield
            self._gave_up_at = -math.inf
        except OperationalError:
            self._gave_up_at = time.monotonic()
            raise
        finally:
            self._stuck_from = math.inf
            self._first.release()


_queues: dict[Hashable, _LockQueue] = {}


@contextmanager
def queued_for(lock: Hashable) -> Iterator[None]:
    """Wrap a statement that waits for a lock which this thread does not hold. May raise `Busy`."""
    queue = _queues.setdefault(lock, _LockQueue())
    if _limits() == _OPTIONAL_WRITE and queue.stuck:
        raise Busy("Another writer holds the lock.")
    with queue.turn() if _limits() == WEB else nullcontext():
        yield


@contextmanager
def as_a_request() -> Iterator[None]:
    limit_this_thread(WEB)
    sqlite = own_connection.vendor == "sqlite"
    with own_connection.execute_wrapper(_queued_for_the_file) if sqlite else nullcontext():
        yield


def _queued_for_the_file(execute: Callable[..., Any], sql: str, *rest: Any) -> Any:
    """SQLite has one lock for every writer, taken by a transaction's start or by a lone write."""
    writes = sql.startswith(("BEGIN", "INSERT", "UPDATE", "DELETE"))
    with queued_for("file") if writes and not own_connection.in_atomic_block else nullcontext():
        return execute(sql, *rest)


@contextmanager
def optional_write() -> Iterator[None]:
    """Wrap a minor write made during a read. It is skipped if it would wait or fail."""
    if _limits() != WEB or own_connection.in_atomic_block:
        yield
        return
    limit_this_thread(_OPTIONAL_WRITE)
    try:
        with suppress(OperationalError):
            yield
    finally:
        limit_this_thread(WEB)
