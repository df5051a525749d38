"""The Celery app: `celery -A escortops worker` and `celery -A escortops beat`."""

import os
from inspect import signature
from typing import Any

from celery import Celery, Task
from celery.signals import task_prerun
from django.conf import settings
from django.db import close_old_connections

from airports.transactions import time_limits

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "escortops.settings")


class RecordedTask(Task):
    """Records the failures of a periodic task, and of one that takes an `airport_id`.

    Workers and the embedded runner both come through here.
    """

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        from airports.transactions import failures

        airport_id = signature(self.run).bind(*args, **kwargs).arguments.get("airport_id")
        if airport_id is None and self.name not in settings.PERIODIC_TASKS:
            return super().__call__(*args, **kwargs)
        with failures.recorded(self.name, airport_id):
            return super().__call__(*args, **kwargs)


app = Celery("escortops", task_cls=RecordedTask)
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
# Web threads publish tasks too, and Celery's "current app" is per thread.
app.set_default()


@task_prerun.connect
def _prepare_the_connection(sender: Any, **kwargs: Any) -> None:
    """As Django does before a request, so that no task is lost to a restart of the database."""
    if not sender.request.is_eager:
        close_old_connections()
        live = sender.request.delivery_info.get("routing_key") == "dispatch"
        time_limits.limit_this_thread(time_limits.DISPATCH if live else time_limits.SLOW_TASKS)
