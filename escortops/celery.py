"""The Celery app: `celery -A escortops worker` and `celery -A escortops beat`."""

import os
from typing import Any

from celery import Celery
from celery.signals import task_prerun
from django.db import close_old_connections

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "escortops.settings")

app = Celery("escortops")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
# Web threads publish tasks too, and Celery's "current app" is per thread.
app.set_default()


@task_prerun.connect
def _check_kept_connections(sender: Any, **kwargs: Any) -> None:
    """As Django does before a request, so that no task is lost to a restart of the database."""
    if not sender.request.is_eager:
        close_old_connections()
