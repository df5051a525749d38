"""Tells listeners what has been committed. An app adds its listeners in its `apps.py`.

Listeners run in the writer's thread, so they leave slow work to a task. Nothing is published
again if the process dies, so what must not be lost also needs a periodic task.
"""

import logging
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

from django.db import transaction

logger = logging.getLogger(__name__)

Notice = TypeVar("Notice")

_listeners: dict[type, list[Callable[[Any], None]]] = defaultdict(list)


def listen(kind: type[Notice], listener: Callable[[Notice], None]) -> None:
    if listener not in _listeners[kind]:
        _listeners[kind].append(listener)


def publish(notice: object) -> None:
    """Give the notice to the listeners for its type after the commit. A rollback drops it."""
    transaction.on_commit(partial(_deliver, notice))


def _deliver(notice: object) -> None:
    # Not Django's `send_robust`, which logs the error's text. That may quote a passenger.
    for listener in _listeners[type(notice)]:
        try:
            listener(notice)
        except Exception:
            logger.exception("The listener %s failed", listener)
