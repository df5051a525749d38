"""Turns a plan's orders into offers, withdrawals and standby walks."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any

from airports.clock import from_seconds
from airports.rules.walking import UNREACHABLE
from dispatch.live.tables import Reading
from dispatch.models import Assignment, Job, Presence
from dispatch.planner import Planner
from dispatch.planner.plan import Order, Plan, Task
from dispatch.services import assignments, positions

# A job is offered this long before its escort must set off. Until then it is only their "next".
OFFER_LEAD = timedelta(minutes=2)
# Further off than this, who does a job changes too often to be worth telling anyone.
NEXT_AHEAD = timedelta(minutes=20)


@dataclass
class Change:
    """What the plan changes for one escort."""

    # As it was read: see `queries.presences`.
    presence: Any
    # Why the job in hand is taken back, if it is.
    withdraw: str = ""
    offer: int | None = None
    reason: Any = None
    # When to set off for the job that is offered, or for the one that they keep.
    leave_at: datetime | None = None
    values: dict[str, Any] = field(default_factory=dict)


def changes_from(reading: Reading, plan: Plan, planner: Planner) -> list[Change]:
    """Compare each escort's order with what they were last told. This writes nothing."""
    changes = []
    for shift_id, presence in reading.presences.items():
        change = _compare(reading, presence, plan.orders.get(shift_id))
        if change.offer:
            change.reason = planner.reason(shift_id)
        if change.withdraw or change.offer or change.leave_at or change.values:
            changes.append(change)
    return changes


def save_changes(reading: Reading, changes: list[Change]) -> None:
    """Under the airport's lock, carry out the changes that no newer tap has overtaken."""
    told = Presence.objects.select_related("escort").in_bulk([c.presence.pk for c in changes])
    changes = [
        change
        for change in changes
        if change.presence.pk in told
        and told[change.presence.pk].version == change.presence.version
    ]
    wanted = {pk for c in changes if (pk := c.offer or c.values.get("next_job_id"))}
    current = {
        pk: job
        for pk, job in Job.objects.in_bulk(wanted).items()
        if job.version == reading.jobs[pk].version
    }
    # Withdrawals come first, because they make room for the offers.
    for change in changes:
        presence = told[change.presence.pk]
        if change.withdraw and (held := assignments.held_by(presence.escort)):
            assignments.take_back(reading.airport, held, change.withdraw)
            presence.refresh_from_db()
    for change in changes:
        presence = told[change.presence.pk]
        if change.offer:
            if job := current.get(change.offer):
                assert change.leave_at is not None
                assignments.offer(
                    reading.airport, job, presence, change.leave_at, reason=change.reason
                )
            continue
        if change.leave_at:
            held_id = reading.held[presence.pk].id
            Assignment.objects.filter(pk=held_id).update(leave_at=change.leave_at)
        if change.values and change.values.get("next_job_id") in (None, *current):
            presence.amend(**change.values)


def _compare(reading: Reading, presence: Any, order: Order | None) -> Change:
    now, held = reading.now, reading.held.get(presence.pk)
    serving = held is not None and held.state == Assignment.State.SERVING
    if held and not serving:
        if order and order.job == held.job_id:
            return _retime(reading, presence, held, from_seconds(order.leave_at))
        if held.job_id in reading.jobs and _is_pinned(reading, presence, held.job_id):
            return Change(presence)
    change = Change(
        presence, _why_withdrawn(reading, presence, held) if held and not serving else ""
    )
    if presence.away:
        order = None
    leave_at = from_seconds(order.leave_at) if order else now
    if order and order.job and not serving and leave_at <= now + OFFER_LEAD:
        change.offer, change.leave_at = order.job, leave_at
        return change

    # Nobody radios an escort just to stand somewhere else.
    standby = order is not None and order.task == Task.STANDBY
    if standby and (serving or presence.last_seen_at is None):
        order, standby = None, False
    if order and order.job and leave_at > now + NEXT_AHEAD:
        order = None
    if order is None:
        change.values = dict(assignments.NOTHING_NEXT) if presence.next_task else {}
    elif (presence.next_task, presence.next_job_id) != (order.task, order.job) or (
        not standby and abs(max(presence.next_at or now, now) - leave_at) > _slack(leave_at, now)
    ):
        change.values = {"next_task": order.task, "next_job_id": order.job, "next_at": leave_at}

    if order and standby:
        place_id = reading.terminal.places[order.place].pk
        if presence.heading_id != place_id or change.withdraw:
            change.values |= positions.sent_to(presence, reading.terminal, now, place_id, leave_at)
    elif presence.heading_id and not serving:
        change.values |= positions.halted(presence, reading.terminal, now)
    return change


def _why_withdrawn(reading: Reading, presence: Any, held: Any) -> str:
    terminal, job, now = reading.terminal, reading.jobs.get(held.job_id), reading.snapshot.now
    if job is None:
        return "replanned"
    place_id, _at = positions.locate(presence, terminal, reading.now)
    walk = terminal.seconds(place_id, job.origin_id)
    carry = terminal.seconds(job.origin_id, job.destination_id)
    if max(walk, carry) == UNREACHABLE:
        return "no_way"
    rules, pickup = reading.snapshot.rules, max(now + walk, job.ready)
    release = max(
        pickup + rules.carry_seconds(carry, job.handling_seconds), (job.stay and job.due) or 0
    )
    if pickup > presence.ends or release > presence.ends + rules.overtime_seconds:
        return "shift_ending"
    return "put_back" if job.ready > now + walk + NEXT_AHEAD.seconds else "replanned"


def _slack(leave_at: datetime, now: datetime) -> timedelta:
    """Return how far a time may drift unsaid: not at all once it is near."""
    return max(leave_at - now - OFFER_LEAD, timedelta()) / 5


def _retime(reading: Reading, presence: Any, held: Any, leave_at: datetime) -> Change:
    """Move the time to set off, unless the escort is already walking or there."""
    now = reading.now
    there = held.state == Assignment.State.ARRIVED
    if there or positions.has_set_off(presence, now) or max(held.leave_at, now) == leave_at:
        return Change(presence)
    values = {"leaves_at": leave_at} if held.state == Assignment.State.ACCEPTED else {}
    return Change(presence, leave_at=leave_at, values=values)


def _is_pinned(reading: Reading, presence: Any, job_id: int) -> bool:
    return any(job.id == job_id and presence.pk in job.pinned for job in reading.snapshot.jobs)
