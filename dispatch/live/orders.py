"""Turns a plan's orders into offers, withdrawals and standby walks."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any

from airports.clock import from_seconds
from airports.rules.walking import UNREACHABLE
from dispatch.live.queries import HeldJob, WorkedShift
from dispatch.live.tables import PlanInput
from dispatch.models import Assignment, Job, Presence
from dispatch.planner import Planner
from dispatch.planner.plan import Order, Plan, Reason, Task
from dispatch.rules.times import release_time
from dispatch.services import assignments, positions

# A job is offered this long before its escort must set off. Until then it is only their "next".
OFFER_LEAD = timedelta(minutes=2)
# Further off than this, who does a job changes too often to be worth telling anyone.
NEXT_AHEAD = timedelta(minutes=20)


@dataclass
class OrderChange:
    """What the plan changes for one escort."""

    presence: WorkedShift
    # Why the job in hand is taken back, if it is.
    withdraw: str = ""
    offer: int | None = None
    reason: Reason | None = None
    # When to set off for the job that is offered, or for the one that they keep.
    leave_at: datetime | None = None
    values: dict[str, Any] = field(default_factory=dict)


def changes_from(inputs: PlanInput, plan: Plan, planner: Planner) -> list[OrderChange]:
    """Compare each escort's order with what they were last told. This writes nothing."""
    changes = []
    for shift_id, presence in inputs.presences.items():
        change = _compare(inputs, presence, plan.orders.get(shift_id))
        if change.offer:
            change.reason = planner.reason(shift_id)
        if change.withdraw or change.offer or change.leave_at or change.values:
            changes.append(change)
    return changes


def save_changes(inputs: PlanInput, changes: list[OrderChange]) -> None:
    """Save the changes whose escort and job are still as they were read. Hold the lock for this."""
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
        if job.version == inputs.jobs[pk].version
    }
    # Withdrawals come first, because they make room for the offers.
    for change in changes:
        presence = told[change.presence.pk]
        if change.withdraw and (held := assignments.held_by(presence.escort)):
            assignments.take_back(inputs.airport, held, change.withdraw)
            presence.refresh_from_db()
    for change in changes:
        presence = told[change.presence.pk]
        if change.offer:
            if job := current.get(change.offer):
                assert change.leave_at is not None
                assignments.offer(
                    inputs.airport, job, presence, change.leave_at, reason=change.reason
                )
            continue
        if change.leave_at:
            held_id = inputs.held[presence.pk].id
            Assignment.objects.filter(pk=held_id).update(leave_at=change.leave_at)
        if change.values and change.values.get("next_job_id") in (None, *current):
            presence.amend(**change.values)


def _compare(inputs: PlanInput, presence: WorkedShift, order: Order | None) -> OrderChange:
    now, held = inputs.now, inputs.held.get(presence.pk)
    serving = held is not None and held.state == Assignment.State.SERVING
    if held and not serving:
        if order and order.job == held.job_id:
            return _retime(inputs, presence, held, from_seconds(order.leave_at))
        if held.job_id in inputs.jobs and _is_pinned(inputs, presence, held.job_id):
            return OrderChange(presence)
    change = OrderChange(
        presence, _why_withdrawn(inputs, presence, held) if held and not serving else ""
    )
    if presence.away:
        order = None
    leave_at = from_seconds(order.leave_at) if order else now
    if order and order.job and not serving and leave_at <= now + OFFER_LEAD:
        change.offer, change.leave_at = order.job, leave_at
        return change

    # An escort with no phone is not sent to stand by: a dispatcher would have to radio it.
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
        place_id = inputs.terminal.places[order.place].pk
        if presence.heading_id != place_id or change.withdraw:
            change.values |= positions.sent_to(presence, inputs.terminal, now, place_id, leave_at)
    elif presence.heading_id and not serving:
        change.values |= positions.halted(presence, inputs.terminal, now)
    return change


def _why_withdrawn(inputs: PlanInput, presence: WorkedShift, held: HeldJob) -> str:
    terminal, job, now = inputs.terminal, inputs.jobs.get(held.job_id), inputs.snapshot.now
    if job is None:
        return "replanned"
    place_id, _at = positions.locate(presence, terminal, inputs.now)
    walk = terminal.seconds(place_id, job.origin_id)
    carry = terminal.seconds(job.origin_id, job.destination_id)
    if max(walk, carry) == UNREACHABLE:
        return "no_way"
    rules, pickup = inputs.snapshot.rules, max(now + walk, job.ready)
    delivery = pickup + rules.carry_seconds(carry, job.handling_seconds)
    if not rules.fits_shift(pickup, release_time(delivery, job.due, job.stay), presence.ends):
        return "shift_ending"
    return "put_back" if job.ready > now + walk + NEXT_AHEAD.seconds else "replanned"


def _slack(leave_at: datetime, now: datetime) -> timedelta:
    """Return how far a time may move before the escort is told. Near the time, that is zero."""
    return max(leave_at - now - OFFER_LEAD, timedelta()) / 5


def _retime(
    inputs: PlanInput, presence: WorkedShift, held: HeldJob, leave_at: datetime
) -> OrderChange:
    """Move the time to set off, unless the escort is already walking or there."""
    now = inputs.now
    there = held.state == Assignment.State.ARRIVED
    if there or positions.has_set_off(presence, now) or max(held.leave_at, now) == leave_at:
        return OrderChange(presence)
    values = {"leaves_at": leave_at} if held.state == Assignment.State.ACCEPTED else {}
    return OrderChange(presence, leave_at=leave_at, values=values)


def _is_pinned(inputs: PlanInput, presence: WorkedShift, job_id: int) -> bool:
    return any(job.id == job_id and presence.pk in job.pinned for job in inputs.snapshot.jobs)
