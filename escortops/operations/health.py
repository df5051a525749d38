"""`/healthz`, which checks that the work is being done, and not only that processes answer."""

import tempfile
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from django.core.cache import cache
from django.db import DatabaseError, ProgrammingError, connection
from django.http import HttpRequest, JsonResponse
from django.views.decorators.http import require_safe

from airports import clock
from airports.models import Airport, Heartbeat, TaskFailure
from dispatch.models import FlowState

# The sweep runs every 5 seconds. Without it, no offer times out.
SWEEP_MISSING_AFTER = timedelta(seconds=60)
WRITE_TRIAL_SECONDS = 5
WRITE_TRIAL_BYTES = 256 * 1024


@require_safe
def healthz(request: HttpRequest) -> JsonResponse:
    """Answer 503 only where dispatch suffers. Other failing work is named, under a 200."""
    try:
        health = _health()
    except DatabaseError:
        health = {"status": "no_database", "update_age_seconds": None}
    return JsonResponse(health, status=200 if health["status"] in ("ok", "degraded") else 503)


def _health() -> dict[str, Any]:
    now, live = clock.now(), Airport.objects.filter(dispatching=True)
    updates = list(live.values_list("flowstate__updated_at", flat=True))
    oldest = min(filter(None, updates), default=None)
    age = now - oldest if oldest else None
    failing = sorted(set(TaskFailure.objects.lasting().values_list("task", flat=True)))
    if not cache.get_or_set("health.takes_writes", _takes_writes, WRITE_TRIAL_SECONDS):
        status = "cannot_write"
    elif None in updates or (age is not None and age > FlowState.STALE_AFTER):
        status = "stale"
    elif updates and now - _last_sweep(now) > SWEEP_MISSING_AFTER:
        status = "no_sweep"
    else:
        status = "degraded" if failing else "ok"
    health = {"status": status, "update_age_seconds": None if age is None else age.total_seconds()}
    return {**health, "failing": failing} if failing else health


def _last_sweep(now: datetime) -> datetime:
    """Where no sweep has ever run, count from the first time that anyone asked."""
    return Heartbeat.objects.get_or_create(pk=1, defaults={"at": now})[0].at


def _takes_writes() -> bool:
    """Tell whether the database's disk has free space, without taking a writer's lock.

    Updating a row would not show this: on a full disk, it still fits where the old row was.
    """
    try:
        if connection.vendor == "sqlite":
            with tempfile.TemporaryFile(dir=Path(connection.settings_dict["NAME"]).parent) as file:
                file.write(bytes(WRITE_TRIAL_BYTES))
        else:
            with connection.cursor() as cursor:
                cursor.execute("CREATE TEMPORARY TABLE write_trial ON COMMIT DROP AS SELECT 1")
    except ProgrammingError:
        pass  # This user may not make temporary tables, which says nothing about the disk.
    except (DatabaseError, OSError):
        return False
    return True
