"""Keeps each waiting job's estimated times, and the planner's reasons for them, on its row."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from django.db import connection

from airports.clock import from_seconds
from airports.rules.walking import UNREACHABLE
from dispatch.live.tables import PlanInput
from dispatch.planner import Planner
from dispatch.planner.plan import Plan, Reason

# Screens show minutes, so a smaller move is not worth a write.
PRECISION_SECONDS = 30
# And a pickup that is far off is only known roughly.
SHARE_OF_TIME_AHEAD = 0.1


class Estimate(NamedTuple):
    job: int
    pickup: int | None
    cause: Reason | None
    # The job's version as it was planned.
    version: int
    # Only with a transport.
    delivery: int | None = None
    why_this_way: Reason | None = None


def moved_estimates(inputs: PlanInput, plan: Plan, planner: Planner) -> list[Estimate]:
    moved, now = [], inputs.snapshot.now
    stuck = _held_without_a_way(inputs)
    standing = {row.job_id for shift in inputs.with_passenger for row in inputs.legs[shift]}
    for job_id, row in inputs.jobs.items():
        pickup = None if job_id in stuck else plan.forecasts[job_id].pickup_at
        same = _is_near(pickup, row.estimated_pickup, now)
        delivery = why = None
        if stored := inputs.job_transports.get(job_id):
            if pickup:
                delivery = plan.forecasts[job_id].delivery_at
                why = _with_first_reason(planner.why_this_way(job_id), stored.why_this_way)
            same = same and _is_near(delivery, stored.estimated_delivery, now)
            same = same and _subject(why) == _subject(stored.why_this_way)
        if same and pickup and (row.cause is None) == (pickup - row.ready < PRECISION_SECONDS):
            continue
        cause = stuck.get(job_id) or planner.cause(job_id)
        if job_id in standing and cause and cause.code == "pinned_escort_late":
            cause = None  # No dispatcher pinned them.
        if not same or (cause and cause.code) != (row.cause and row.cause[0]):
            moved.append(Estimate(job_id, pickup, cause, row.version, delivery, why))
    return moved


def _is_near(time: int | None, stored: int | None, now: int) -> bool:
    if not (time and stored):
        return time == stored
    slack = max(PRECISION_SECONDS, (min(time, stored) - now) * SHARE_OF_TIME_AHEAD)
    # A time that is shown must not be much sooner than can be done.
    return -slack < time - stored < PRECISION_SECONDS


def _with_first_reason(why: Reason | None, stored: Sequence[Any] | None) -> Reason | None:
    """Keep the reason for a ride once its driver has come, when the plan stops comparing ways."""
    if not (why and stored and why.values.get("ride") == "pinned"):
        return why
    before = stored[1]
    if before.get("vehicle") != why.values["vehicle"]:
        return why
    kept = {name: before[name] for name in ("ride", "minutes") if name in before}
    return Reason(why.code, {**why.values, **kept})


def _subject(reason: Sequence[Any] | None) -> tuple[str, dict[str, Any]] | None:
    """Return a reason without its minutes, which change too often to be worth a write."""
    return (reason[0], {**reason[1], "minutes": None}) if reason else None


def _held_without_a_way(inputs: PlanInput) -> dict[int, Reason]:
    """Return the jobs that a pin keeps with an escort who cannot get there, with that cause."""
    snapshot = inputs.snapshot
    places = {escort.id: escort.place for escort in snapshot.escorts if escort.job}
    return {
        job.id: Reason("cut_off", {"place": snapshot.walks.codes[job.origin]})
        for job in snapshot.jobs
        for shift in job.pinned & places.keys()
        if inputs.held[shift].job_id == job.id
        and inputs.ways_of(shift).between(places[shift], job.origin) == UNREACHABLE
    }


def save_estimates(estimates: list[Estimate]) -> None:
    """In SQL, because `bulk_update` spends a millisecond a row while taps wait for the lock."""
    adapt = connection.ops
    rows = [
        (
            adapt.adapt_datetimefield_value(from_seconds(pickup) if pickup else None),
            cause and adapt.adapt_json_value(cause, None),
            adapt.adapt_datetimefield_value(from_seconds(delivery) if delivery else None),
            why and adapt.adapt_json_value(why, None),
            job,
            version,
        )
        for job, pickup, cause, version, delivery, why in estimates
    ]
    with connection.cursor() as cursor:
        cursor.executemany(
            "UPDATE dispatch_job SET estimated_pickup_at = %s, cause = %s,"
            " estimated_delivery_at = %s, why_this_way = %s"
            " WHERE id = %s AND version = %s AND state = 'waiting'",
            rows,
        )
