"""Keeps each waiting job's estimated pickup, and the cause of any delay, on its row."""

from typing import Any, NamedTuple

from django.db import connection

from airports.clock import from_seconds
from dispatch.live.tables import Reading
from dispatch.planner import Planner
from dispatch.planner.plan import Plan

# Screens show minutes, so a smaller move is not worth a write.
PRECISION_SECONDS = 30
# And a pickup that is far off is only known roughly.
SHARE_OF_TIME_AHEAD = 0.1


class Estimate(NamedTuple):
    job: int
    pickup: int | None
    cause: Any


def moved_estimates(reading: Reading, plan: Plan, planner: Planner) -> list[Estimate]:
    moved, now = [], reading.snapshot.now
    for job_id, row in reading.jobs.items():
        pickup = plan.forecasts[job_id].pickup_at
        same = pickup == row.pickup
        if pickup and row.pickup and not same:
            ahead = min(pickup, row.pickup) - now
            same = abs(pickup - row.pickup) < max(PRECISION_SECONDS, ahead * SHARE_OF_TIME_AHEAD)
        if same and pickup and (row.delay is None) == (pickup - row.ready < PRECISION_SECONDS):
            continue
        cause = planner.cause(job_id)
        if not same or (cause and cause.code) != (row.delay and row.delay[0]):
            moved.append(Estimate(job_id, pickup, cause))
    return moved


def save_estimates(estimates: list[Estimate]) -> None:
    """In SQL, because `bulk_update` spends a millisecond a row while taps wait for the lock."""
    adapt = connection.ops
    rows = [
        (
            adapt.adapt_datetimefield_value(from_seconds(pickup) if pickup else None),
            cause and adapt.adapt_json_value(cause, None),
            job,
        )
        for job, pickup, cause in estimates
    ]
    with connection.cursor() as cursor:
        cursor.executemany(
            "UPDATE dispatch_job SET estimated_pickup_at = %s, cause = %s"
            " WHERE id = %s AND state = 'waiting'",
            rows,
        )
