"""Spares a large airport's phones a rush of changes to what is only tentative.

Each new job reshuffles who is next for later ones, and each escort who is told fetches their card.
What is held back is not lost: the next update compares with the tables again.
"""

from datetime import datetime, timedelta

from dispatch.live.orders import OFFER_LEAD, Change
from dispatch.live.tables import Reading
from dispatch.models import Presence
from dispatch.services.assignments import NOTHING_NEXT

MANY_ESCORTS = 100
# On average, each escort hears of one tentative change in this time.
TURN = timedelta(minutes=2)


def paced(reading: Reading, changes: list[Change], elapsed: timedelta) -> list[Change]:
    """Keep all that is pressing, and as many of the rest, soonest first, as `elapsed` allows."""
    if len(reading.presences) < MANY_ESCORTS:
        return changes
    kept = [change for change in changes if _is_pressing(reading, change)]
    tentative = [change for change in changes if not _is_pressing(reading, change)]
    tentative.sort(key=lambda change: _soonest(change) or reading.now)
    allowance = max(int(len(reading.presences) * (elapsed / TURN)), 0)
    kept += tentative[:allowance]

    # Nobody stays down for a job that has gone to someone else.
    given = {change.offer or change.values.get("next_job_id") for change in kept} - {None}
    return kept + [
        Change(change.presence, values=dict(NOTHING_NEXT))
        for change in tentative[allowance:]
        if change.presence.next_job_id in given
        and change.presence.next_job_id != change.values.get("next_job_id")
    ]


def _is_pressing(reading: Reading, change: Change) -> bool:
    if change.withdraw or change.offer or change.leave_at:
        return True
    if job := change.values.get("next_job_id"):
        # Whoever asked for help is waiting to hear who will come.
        return reading.jobs[job].pickup is None
    is_break = change.values.get("next_task") == Presence.Task.BREAK
    return is_break and change.values["next_at"] <= reading.now + OFFER_LEAD


def _soonest(change: Change) -> datetime | None:
    return min(filter(None, [change.presence.next_at, change.values.get("next_at")]), default=None)
