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
from dispatch.rules.trips import Stop
from dispatch.services import assignments, positions, trip_plans

# A job is offered this long before its escort must set off. Until then it is only their "next".
OFFER_LEAD = timedelta(minutes=2)
# Further off than this, who does a job changes too often to be worth telling anyone.
NEXT_AHEAD = timedelta(minutes=20)


@dataclass
class OrderChange:
    """What the plan changes for one escort."""

    presence: WorkedShift
    # Why the jobs that are not aboard, nor among `stops`, are taken back, if any are.
    withdraw: str = ""
    offer: int | None = None
    reason: Reason | None = None
    # When to set off for the job that is offered, or for the one that they keep.
    leave_at: datetime | None = None
    values: dict[str, Any] = field(default_factory=dict)
    # With a transport: the trip that is offered, or the one in hand as it should now be.
    stops: tuple[Stop, ...] = ()

    @property
    def is_about_a_job(self) -> bool:
        return bool(self.withdraw or self.offer or self.leave_at or self.stops)

    @property
    def jobs_to_fetch(self) -> set[int]:
        return {stop.job for stop in self.stops if stop.is_pickup}


def changes_from(inputs: PlanInput, plan: Plan, planner: Planner) -> list[OrderChange]:
    """Compare each escort's order with what they were last told. This writes nothing."""
    changes = []
    for shift_id, presence in inputs.presences.items():
        change = _compare(inputs, presence, plan.orders.get(shift_id))
        if shift_id in plan.trips:
            _change_trip(inputs, change, plan.trips[shift_id])
        if change.offer or change.stops:
            change.reason = planner.reason(shift_id)
        if change.is_about_a_job or change.values:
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
    wanted.update(*(change.jobs_to_fetch for change in changes))
    current = {
        pk: job
        for pk, job in Job.objects.in_bulk(wanted).items()
        if job.version == inputs.jobs[pk].version
    }
    # A trip is planned as a whole, so it is discarded if any of its jobs has changed.
    changes = [change for change in changes if change.jobs_to_fetch <= current.keys()]
    # Withdrawals come first, because they make room for the offers.
    for change in (change for change in changes if change.withdraw):
        presence = told[change.presence.pk]
        for held in assignments.all_held_by(presence.escort):
            if held.state != Assignment.State.SERVING and held.job_id not in change.jobs_to_fetch:
                assignments.take_back(inputs.airport, held, change.withdraw)
        presence.refresh_from_db()
    for change in changes:
        _save(inputs, change, told[change.presence.pk], current)


def _save(
    inputs: PlanInput, change: OrderChange, presence: Presence, current: dict[int, Job]
) -> None:
    airport, leave_at = inputs.airport, change.leave_at
    if leave_at and not change.offer:
        held = [row.id for row in inputs.legs[presence.pk]]
        Assignment.objects.filter(pk__in=held, ended_at=None).update(leave_at=leave_at)
    if change.values and change.values.get("next_job_id") in (None, *current):
        presence.amend(**change.values)
    if change.stops:
        held_since = inputs.held[presence.pk].leave_at if presence.pk in inputs.held else None
        leave_at = leave_at or max(held_since or inputs.now, inputs.now)
        trip_plans.follow_plan(airport, presence, change.stops, current, leave_at, change.reason)
    elif leave_at and (job := current.get(change.offer or 0)):
        assignments.offer(airport, job, presence, leave_at, reason=change.reason)


def _compare(inputs: PlanInput, presence: WorkedShift, order: Order | None) -> OrderChange:
    now, held, legs = inputs.now, inputs.held.get(presence.pk), inputs.legs.get(presence.pk, [])
    serving = held is not None and held.state == Assignment.State.SERVING
    if held and not serving:
        if order and _continues(order, legs):
            change = _retime(inputs, presence, held, from_seconds(order.leave_at))
            _change_trip(inputs, change, order.stops)
            return change
        is_one_leg = inputs.snapshot.transport or (len(legs) == 1 and not held.via_id)
        if is_one_leg and any(_is_pinned(inputs, presence, row.job_id) for row in legs):
            return OrderChange(presence)
    change = OrderChange(presence)
    if held and not serving:
        change.withdraw = _why_withdrawn(inputs, presence, held)
    elif not inputs.snapshot.transport and len(legs) > 1 and legs[-1].job_id in inputs.jobs:
        change.withdraw = "settings"  # Nobody shares here any more.
    if presence.away:
        order = None
    leave_at = from_seconds(order.leave_at) if order else now
    if order and order.job and not serving and leave_at <= now + OFFER_LEAD:
        change.offer, change.leave_at, change.stops = order.job, leave_at, order.stops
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

    terminal, ways = inputs.terminal, inputs.ways_of(presence.pk)
    if order and standby:
        place_id = terminal.places[order.place].pk
        if presence.heading_id != place_id or change.withdraw:
            change.values |= positions.sent_to(presence, terminal, now, place_id, leave_at, ways)
    elif presence.heading_id and not serving:
        change.values |= positions.halted(presence, terminal, now, ways)
    return change


def _continues(order: Order, legs: list[HeldJob]) -> bool:
    """Say whether an order is for the trip in hand, if perhaps with other stops."""
    if order.stops:
        return not {stop.job for stop in order.stops}.isdisjoint(row.job_id for row in legs)
    return [(order.job, None)] == [(row.job_id, row.via_id) for row in legs]


def _change_trip(inputs: PlanInput, change: OrderChange, stops: tuple[Stop, ...]) -> None:
    """Add to a change the stops of the trip in hand, if they differ in more than their times."""
    trip = inputs.escorts[change.presence.pk].trip
    if trip and stops and [stop[:3] for stop in stops] != [stop[:3] for stop in trip.stops]:
        change.stops = stops
        if {stop.job for stop in trip.stops if stop.is_pickup} - change.jobs_to_fetch:
            change.withdraw = "replanned"


def _why_withdrawn(inputs: PlanInput, presence: WorkedShift, held: HeldJob) -> str:
    terminal, job, now = inputs.terminal, inputs.jobs.get(held.job_id), inputs.snapshot.now
    if job is None:
        return "replanned"
    ways = inputs.ways_of(presence.pk)
    place_id, _at = positions.locate(presence, terminal, inputs.now, ways)
    here, origin, end = (
        terminal.position[pk] for pk in (place_id, job.origin_id, held.via_id or job.destination_id)
    )
    walk, carry = ways.between(here, origin), ways.between(origin, end)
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
