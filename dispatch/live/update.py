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
from dispatch.live.tables import PlanInput, read_tables
from dispatch.models import FlowState
from dispatch.planner import DamagedState, Planner, shortages
from dispatch.planner.plan import Plan
from dispatch.services import timeouts

logger = logging.getLogger(__name__)

# With many jobs the outlook costs more than the plan, so it is not redone for every change.
MANY_JOBS = 200
OUTLOOK_PAUSE = timedelta(seconds=5)
LARGE_STATE_BYTES = 10_000
CLOCK_STEP_SECONDS = 15


def update(airport_id: int, *, outlook: bool = True) -> None:
    """Re-plan from the tables and the saved flow, and save the assignments and the flow together.

    Taps do not wait for the solve, only for the short save at the end. With `outlook`, the
    timelines and shortages that the board shows are worked out as well.
    """
    started = time.perf_counter()
    # The revision is read first, so a change that this update misses leaves the plan "behind".
    revision = Revision.objects.get(airport=airport_id).number
    airport = Airport.objects.get(pk=airport_id)
    timeouts.end_suspended_shifts(airport)
    state, _ = FlowState.objects.defer("timelines", "shortages").get_or_create(airport=airport)
    now = clock.now()
    inputs = read_tables(airport, _planning_time(now, state) if outlook else now)
    with keeping_session_open():
        planner, plan = solve(bytes(state.data), inputs)
        changes = orders.changes_from(inputs, plan, planner)
        if state.updated_at:
            changes = pacing.paced(inputs, changes, now - state.updated_at)
        estimates = forecasts.moved_estimates(inputs, plan, planner)
        values: dict[str, Any] = {"data": planner.dumps(), "serial": state.serial + 1}
        if outlook:
            values |= _outlook(inputs, planner, state, now)

    with transaction.atomic():
        saved = FlowState.objects.filter(airport=airport)
        # The flow is large, so it is written before taps are made to wait.
        if not saved.filter(serial=state.serial).update(**values):
            return  # Another update has saved since this one began.
        lock(airport)
        orders.save_changes(inputs, changes)
        forecasts.save_estimates(estimates)
        seconds = time.perf_counter() - started
        saved.update(revision=revision, updated_at=now, update_seconds=seconds)


def _planning_time(now: datetime, state: FlowState) -> datetime:
    """Return the time to plan for. At a large airport it moves in steps.

    Each second that passes changes every free escort, and the flow is repaired for each of them.
    """
    if len(state.data) < LARGE_STATE_BYTES:
        return now
    return now - timedelta(seconds=now.second % CLOCK_STEP_SECONDS)


def load_planner(saved: bytes) -> Planner:
    """Return the saved flow or, where it is missing or damaged, an empty one to rebuild."""
    try:
        return Planner.loads(saved) if saved else Planner()
    except DamagedState as damage:
        logger.warning("Rebuilding a flow state from the tables: %s", damage)
        return Planner()


def solve(saved: bytes, inputs: PlanInput) -> tuple[Planner, Plan]:
    planner = load_planner(saved)
    return planner, planner.update(inputs.snapshot)


def _outlook(
    inputs: PlanInput, planner: Planner, state: FlowState, now: datetime
) -> dict[str, Any]:
    snapshot = inputs.snapshot
    recent = state.outlook_at and timedelta() <= now - state.outlook_at < OUTLOOK_PAUSE
    if recent and len(snapshot.jobs) > MANY_JOBS:
        return {}
    return {
        "timelines": {escort.id: planner.timeline(escort.id) for escort in snapshot.escorts},
        "shortages": shortages(snapshot),
        "outlook_at": now,
    }
