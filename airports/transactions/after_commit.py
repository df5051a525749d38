"""Work that runs after a change's commit, so that the lock is free in between."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from django.db import connection, transaction

_commits_soon: ContextVar[bool] = ContextVar("in a transaction of our own", default=False)


@contextmanager
def own_transaction() -> Iterator[None]:
    """Open a transaction that `after_commit` may wait for, unless a caller has one open."""
    token = _commits_soon.set(_commits_soon.get() or not connection.in_atomic_block)
    try:
        with transaction.atomic():
            yield
    finally:
        _commits_soon.reset(token)


def after_commit(work: Callable[[], object]) -> None:
    """Run `work` after the commit. Inside a caller's own transaction, run it at once."""
    if _commits_soon.get():
        # The change is saved whatever happens here, and a periodic task finishes what is left.
        transaction.on_commit(work, robust=True)
    else:
        work()
