"""The shell: settings, URLs, the Celery app, the command line and the look of every page."""

import gc

import airports  # noqa: F401  (it keeps moved modules importable)
from escortops.celery import app as celery_app

__all__ = ["celery_app"]

# Imports and updates make many short-lived rows and few cycles. At Python's default of 700, a
# fifth of their time goes on collecting.
gc.set_threshold(50_000)
