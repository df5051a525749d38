"""Limits how often a large airport's escorts are told of a new next job or place to stand by.

Each new job changes who is next for later ones, and each escort who is told fetches their card.
A change that is held back is made later, because each update compares with the tables again.
"""

from datetime import datetime, timedelta

from dispatch.live.orders import OFFER_LEAD, OrderChange
from dispatch.live.tables import PlanInput
from dispatch.models import Presence
from dispatch.services.assignments import NOTHING_NEXT

MANY_ESCORTS = 100
# On average, each escort hears of one tentative change in this time.
TIME_PER_CHANGE = timedelta(minutes=2)


def paced(inputs: PlanInput, changes: list[OrderChange], elapsed: timedelta) -> list[OrderChange]:
    """Keep every urgent change, and as many of the rest, soonest first, as `elapsed` allows."""
    if len(inputs.presences) < MANY_ESCORTS:
        return changes
    kept = [change for change in changes if _is_urgent(inputs, change)]
    tentative = [change for change in changes if not _is_urgent(inputs, change)]
    tentative.sort(key=lambda change: _soonest(change) or inputs.now)
    allowance = max(int(len(inputs.presences) * (elapsed / TIME_PER_CHANGE)), 0)
    kept += tentative[:allowance]

    # Clear a next job that has now been given to another escort.
    taken = {change.offer or change.values.get("next_job_id") for change in kept} - {None}
    taken.update(*(change.jobs_to_fetch for change in kept))
    return kept + [
        OrderChange(change.presence, values=dict(NOTHING_NEXT))
        for change in tentative[allowance:]
        if change.presence.next_job_id in taken
        and change.presence.next_job_id != change.values.get("next_job_id")
    ]


def _is_urgent(inputs: PlanInput, change: OrderChange) -> bool:
    if change.is_about_a_job:
        return True
    if job := change.values.get("next_job_id"):
        # A new job's first escort: the agent is waiting to hear who will come.
        return inputs.jobs[job].estimated_pickup is None
    is_break = change.values.get("next_task") == Presence.Task.BREAK
    return is_break and change.values["next_at"] <= inputs.now + OFFER_LEAD


def _soonest(change: OrderChange) -> datetime | None:
    return min(filter(None, [change.presence.next_at, change.values.get("next_at")]), default=None)
