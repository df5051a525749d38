"""One update of one airport's plan."""

import logging
import time
from datetime import datetime, timedelta
from typing import Any

from django.db import transaction

from airports import clock
from airports.models import Airport, Revision
from airports.transactions.changes import lock
from dispatch.live import forecasts, orders, pacing
from dispatch.live.locks import keeping_session_open
from dispatch.live.tables import Reading, read_tables
from dispatch.models import FlowState
from dispatch.planner import DamagedState, Planner, shortages
from dispatch.planner.plan import Plan
from dispatch.services import watch

logger = logging.getLogger(__name__)

# With many jobs the outlook costs more than the plan, so it is not redone for every change.
MANY_JOBS = 200
OUTLOOK_PAUSE = timedelta(seconds=5)
LARGE_STATE_BYTES = 10_000
HELD_SECONDS = 15


def update(airport_id: int, *, outlook: bool = True) -> None:
    """Re-plan from the tables and the saved flow, and save the assignments and the flow together.

    Taps do not wait for the solve, only for the short save at the end. With `outlook`, the
    timelines and shortages that the board shows are worked out as well.
    """
    started = time.perf_counter()
    # The revision is read first, so a change that this update misses leaves the plan "behind".
    revision = Revision.objects.get(airport=airport_id).number
    airport = Airport.objects.get(pk=airport_id)
    watch.end_suspended_shifts(airport)
    state, _ = FlowState.objects.defer("timelines", "shortages").get_or_create(airport=airport)
    now = clock.now()
    reading = read_tables(airport, _planning_time(now, state) if outlook else now)
    with keeping_session_open():
        planner, plan = solve(bytes(state.data), reading)
        changes = orders.changes_from(reading, plan, planner)
        if state.updated_at:
            changes = pacing.paced(reading, changes, now - state.updated_at)
        estimates = forecasts.moved_estimates(reading, plan, planner)
        values: dict[str, Any] = {"data": planner.dumps(), "serial": state.serial + 1}
        if outlook:
            values |= _outlook(reading, planner, state, now)

    with transaction.atomic():
        saved = FlowState.objects.filter(airport=airport)
        # The flow is large, so it is written before taps are made to wait.
        if not saved.filter(serial=state.serial).update(**values):
            return  # Another update has overtaken this one.
        lock(airport)
        orders.save_changes(reading, changes)
        forecasts.save_estimates(estimates)
        seconds = time.perf_counter() - started
        saved.update(revision=revision, updated_at=now, update_seconds=seconds)


def _planning_time(now: datetime, state: FlowState) -> datetime:
    """Hold the planner's clock through a burst of changes at a large airport.

    Each second that passes moves every free escort, and each moved escort is a repair.
    """
    if len(state.data) < LARGE_STATE_BYTES:
        return now
    return now - timedelta(seconds=now.second % HELD_SECONDS)


def load_planner(saved: bytes) -> Planner:
    """Return the saved flow or, where it is missing or damaged, an empty one to rebuild."""
    try:
        return Planner.loads(saved) if saved else Planner()
    except DamagedState as damage:
        logger.warning("Rebuilding a flow state from the tables: %s", damage)
        return Planner()


def solve(saved: bytes, reading: Reading) -> tuple[Planner, Plan]:
    planner = load_planner(saved)
    return planner, planner.update(reading.snapshot)


def _outlook(reading: Reading, planner: Planner, state: FlowState, now: datetime) -> dict[str, Any]:
    snapshot = reading.snapshot
    recent = state.outlook_at and timedelta() <= now - state.outlook_at < OUTLOOK_PAUSE
    if recent and len(snapshot.jobs) > MANY_JOBS:
        return {}
    return {
        "timelines": {escort.id: planner.timeline(escort.id) for escort in snapshot.escorts},
        "shortages": shortages(snapshot),
        "outlook_at": now,
    }
