"""The start of a walk with a passenger. Call these inside `changing(airport)`."""

from datetime import datetime, timedelta

from airports import clock
from airports.clock import from_seconds, to_seconds
from airports.models import Airport
from airports.queries.terminal import terminal_of
from airports.queries.transport import transport_of
from dispatch.models import Alert, Assignment, Job, Passenger
from dispatch.rules.handovers import TRANSFER_SECONDS, latest_delivery
from dispatch.services import assignments, carrying, jobs, lounges, modes, trips
from dispatch.services.alerts import raise_alert


def set_off(airport: Airport, job: Job, at: datetime, start: carrying.Position) -> list[Assignment]:
    """Put a job under way with the escorts who were there `at` the pickup, and free any others.

    Return the assignments of the former. The caller then retimes their trips.
    """
    serving = []
    for assignment in assignments.team_of(job):
        if assignment.arrived_at is None:
            assignments.take_back(airport, assignment, "met_by_another")
            continue
        serving.append(assignment)
        picked_up_at = assignment.picked_up_at or max(at, assignment.last_step_at)
        assignment.amend(state=Assignment.State.SERVING, picked_up_at=picked_up_at)
        assignment.shift.presence.amend()
    is_past_transfer = job.transfer_only and job.picked_up_at
    job.amend(
        state=Job.State.UNDERWAY,
        # After a handover, the first pickup still ends the wait.
        picked_up_at=job.picked_up_at or at,
        deliver_by=job.deliver_by or _latest_delivery(airport, job, at),
        estimated_pickup_at=None,
        why_this_way=job.why_this_way if _is_as_planned(airport, job, serving) else None,
        **carrying.setting_off(airport, start, job.destination_id),
    )
    jobs.drop_plans_for(job)
    Passenger.objects.filter(pk=job.passenger_id).update(left_alone_at=None)
    lounges.clear_overdue_check(airport, job.passenger_id)
    if serving and len(serving) < serving[0].escorts_needed and not is_past_transfer:
        raise_alert(airport, Alert.Kind.PARTNER_MISSING, job=job, escort=serving[0].escort)
    return serving


def free_after_transfer(airport: Airport, assignment: Assignment, at: datetime) -> None:
    """End the part of an escort who was needed only to help the passenger out of their seat."""
    free_at = at + timedelta(seconds=TRANSFER_SECONDS)
    assignments.complete(airport, assignment, assignment.job.origin_id, at, free_at=free_at)


def resume_walk(airport: Airport, job: Job, at: datetime) -> None:
    """Time afresh the walk of a job that is under way again: the layout may have changed."""
    if job.state == Job.State.UNDERWAY:
        for relief in assignments.team_of(job):
            if relief.picked_up_at is None:
                assignments.take_back(airport, relief, "met_by_another")
        set_off(airport, job, at, carrying.locate(airport, job, clock.now()))
    trips.retime_for(airport, job, at)


def _is_as_planned(airport: Airport, job: Job, serving: list[Assignment]) -> bool:
    """Say whether `why_this_way` is about this leg. A late tap or an undo may start another."""
    if not (job.why_this_way and serving and (trip := serving[0].trip)):
        return True
    _, planned = job.why_this_way
    mode = modes.mode_of(airport, trip.vehicle_id)
    via = job.via_id and terminal_of(airport).place(job.via_id).code
    vehicle = mode.name if mode.is_driven else None
    return (planned.get("vehicle"), planned.get("place")) == (vehicle, via)


def _latest_delivery(airport: Airport, job: Job, pickup: datetime) -> datetime | None:
    if (transport := transport_of(airport)) is None:
        return None
    origin, goal = (terminal_of(airport).position[pk] for pk in (job.origin_id, job.destination_id))
    return from_seconds(
        latest_delivery(transport, origin, goal, job.handling_seconds, to_seconds(pickup))
    )
