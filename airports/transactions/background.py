"""Runs Celery tasks after commit: in workers if there is a broker, otherwise in threads here.

A task can be lost (the broker is down, a shell command has no runner), so the work that it
stands for must be in the database, where a periodic task finds it.
"""

import logging
import threading
import time
from collections.abc import Callable, Hashable, Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from queue import SimpleQueue
from typing import cast

from celery import current_app
from django.conf import settings
from django.db import close_old_connections, transaction
from django.utils.module_loading import import_string
from kombu.exceptions import KombuError
from redis import Redis, RedisError

from airports.models import Airport
from airports.transactions import failures

logger = logging.getLogger(__name__)

Call = tuple[str, tuple[Hashable, ...]]


def enqueue(task_name: str, *args: Hashable) -> None:
    """Run the task with this dotted name once the current transaction has committed."""
    transaction.on_commit(partial(_send, task_name, args))


def _send(task_name: str, args: tuple[Hashable, ...]) -> None:
    if settings.CELERY_BROKER_URL:
        sender.submit(task_name, args)
    elif runner is not None:
        runner.submit(task_name, args)


class BrokerSender:
    """Talks to the broker in a thread of its own, so that no write waits for it."""

    def __init__(self) -> None:
        # The thread starts at first use, after any fork, and a command waits for it at its exit.
        self._thread = ThreadPoolExecutor(1, "broker")
        self._failures = 0

    def submit(self, task_name: str, args: tuple[Hashable, ...]) -> None:
        self._thread.submit(self._publish, task_name, args, self._failures)

    def _publish(self, task_name: str, args: tuple[Hashable, ...], failures_before: int) -> None:
        # A failed send takes seconds. Drop the tasks queued before it failed, or they pile up.
        if failures_before != self._failures:
            return
        try:
            import_string(task_name).apply_async(args, retry=False)
        except (KombuError, RedisError, OSError):
            self._failures += 1
            logger.warning("The broker is down: %s is left to the next sweep", task_name)
        except Exception:
            logger.exception("Task %s could not be sent", task_name)


sender = BrokerSender()


def queue_of(task_name: str) -> str:
    return current_app.amqp.router.route({}, task_name)["queue"].name


def queue_depths() -> dict[str, int]:
    """Return the tasks waiting in each queue, or nothing while the broker is down."""
    routed = (route["queue"] for route in settings.CELERY_TASK_ROUTES.values())
    queues = sorted({settings.CELERY_TASK_DEFAULT_QUEUE, *routed})
    if not settings.CELERY_BROKER_URL:
        return {queue: runner.depth(queue) if runner else 0 for queue in queues}
    try:
        with Redis.from_url(settings.CELERY_BROKER_URL, socket_timeout=1) as broker:
            return {queue: cast(int, broker.llen(queue)) for queue in queues}
    except RedisError:
        return {}


def at_each(airports: Iterable[Airport], chore: Callable[[Airport], object]) -> None:
    """Call `chore` for each airport. A failure at one does not stop the next."""
    for airport in airports:
        try:
            with failures.recorded(f"{chore.__module__}.{chore.__name__}", airport.pk):
                chore(airport)
        except Exception:
            logger.exception("%s failed at %s", chore.__name__, airport)


class EmbeddedRunner:
    """One thread per queue, and one that stands in for Celery beat."""

    def __init__(self) -> None:
        self._queues: dict[str, SimpleQueue[Call]] = {}
        self._waiting: set[Call] = set()
        self._lock = threading.Lock()

    def submit(self, task_name: str, args: tuple[Hashable, ...]) -> None:
        queue = queue_of(task_name)
        with self._lock:
            # A burst of identical calls collapses into the one that has not started yet.
            if (task_name, args) in self._waiting:
                return
            self._waiting.add((task_name, args))
            if queue not in self._queues:
                self._queues[queue] = SimpleQueue()
                threading.Thread(target=self._work, args=[queue], name=queue, daemon=True).start()
            self._queues[queue].put((task_name, args))

    def depth(self, queue: str) -> int:
        return self._queues[queue].qsize() if queue in self._queues else 0

    def beat(self) -> None:
        due = dict.fromkeys(settings.PERIODIC_TASKS, 0.0)
        while True:
            for task_name, seconds in settings.PERIODIC_TASKS.items():
                if time.monotonic() >= due[task_name]:
                    due[task_name] = time.monotonic() + seconds
                    self.submit(task_name, ())
            time.sleep(0.5)

    def _work(self, queue: str) -> None:
        while True:
            task_name, args = call = self._queues[queue].get()
            with self._lock:
                self._waiting.remove(call)
            try:
                close_old_connections()
                import_string(task_name)(*args)
            except Exception:
                logger.exception("Task %s failed", task_name)


runner: EmbeddedRunner | None = None


def start_embedded_runner() -> None:
    """Start running tasks in this process, unless Celery workers do."""
    global runner
    if runner is None and not settings.CELERY_BROKER_URL:
        runner = EmbeddedRunner()
        threading.Thread(target=runner.beat, name="beat", daemon=True).start()
