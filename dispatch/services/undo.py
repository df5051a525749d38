"""Taking back a step that was recorded in error. The history keeps both."""

from datetime import datetime, timedelta

from django.db.models import Q
from django.utils.translation import gettext as _

from airports.core.errors import Conflict
from airports.models import Airport, User
from airports.transactions.changes import changing
from dispatch.models import Alert, Assignment, Event, Job, Passenger
from dispatch.rules import facts
from dispatch.rules.jobs import Why
from dispatch.services import (
    assignments,
    carrying,
    duty,
    endings,
    itineraries,
    jobs,
    pickups,
    positions,
    rejoining,
    set_downs,
    trips,
)
from dispatch.services.alerts import clear_alerts
from dispatch.services.events import record
from dispatch.services.step_order import Step

State = Assignment.State

# After this, a closed job's times are corrected instead.
UNDO_WITHIN = timedelta(minutes=30)

_STEP_OF = {
    Event.Kind.ARRIVED: Step.ARRIVED,
    Event.Kind.PICKED_UP: Step.PICKED_UP,
    Event.Kind.DELIVERED: Step.DELIVERED,
    Event.Kind.SET_DOWN: Step.DELIVERED,
    Event.Kind.BOARDED: Step.BOARDED,
    Event.Kind.NO_SHOW: Step.NO_SHOW,
    Event.Kind.PASSENGER_DECLINED: Step.PASSENGER_DECLINED,
}
_CLOSED_BY = {
    Step.DELIVERED: Job.State.DONE,
    Step.BOARDED: Job.State.DONE,
    Step.NO_SHOW: Job.State.NO_SHOW,
    Step.PASSENGER_DECLINED: Job.State.DECLINED,
}
UNDOABLE = list(dict.fromkeys(_STEP_OF.values()))


def last_step(assignment: Assignment, now: datetime) -> Step | None:
    """Return the step that can be undone: the last one taken, if the job is still as it left it."""
    job, standing = assignment.job, []
    own_or_shared = Q(escort=assignment.escort_id) | ~Q(kind=Event.Kind.ARRIVED)
    for event in job.events.filter(own_or_shared, kind__in=[*_STEP_OF, Event.Kind.UNDONE]):
        if not isinstance(fact := event.fact, facts.Undone):
            standing.append((_STEP_OF[Event.Kind(event.kind)], event.at))
        elif event.escort_id == assignment.escort_id or fact.step != Step.ARRIVED:
            del standing[-1:]
    # An undo that was kept offline is not about a step that was taken after it.
    if not (standing and now - UNDO_WITHIN <= standing[-1][1] <= now):
        return None
    step, at = standing[-1]
    if job.closed_at:
        ended_by_it = job.closed_at == at and job.state == _CLOSED_BY.get(step)
        is_last = ended_by_it and assignment in last_team(job) and endings.can_reopen(job)
    elif assignment.is_of_earlier_leg:
        is_waiting = job.state == Job.State.WAITING and job.handed_over_at == at
        is_last = step == Step.DELIVERED and is_waiting and assignment in _last_leg_team(job)
    elif step == Step.ARRIVED:
        is_last = assignment.state == State.ARRIVED
    else:
        is_there = job.delivered_at is not None or step == Step.PICKED_UP
        is_last = assignment.state == State.SERVING and is_there
    return step if is_last else None


def undo_step(
    airport: Airport,
    assignment: Assignment,
    step: Step,
    *,
    by: User | None = None,
    at: datetime | None = None,
) -> Assignment:
    """Undo the assignment's last step, which must be `step`, so that a repeat undoes no other."""
    with changing(airport):
        assignment = Assignment.objects.select_related("job").get(pk=assignment.pk)
        job, at = assignment.job, duty.true_time(at, not_before=assignment.offered_at)
        if last_step(assignment, at) != step:
            message = _("“%s” is not the last step of this job, or it is too late to undo it.")
            raise Conflict("cannot_undo", message % step.label, jobs.state_of(job))
        record(facts.Undone(step=step), job=job, escort=assignment.escort, by=by, at=at)
        if job.closed_at:
            _reopen(airport, job, step, by, at)
        elif assignment.is_of_earlier_leg:
            team = _last_leg_team(job)
            set_downs.take_up_again(airport, job, by)
            _give_back(airport, job, team, by, at)
        elif step == Step.ARRIVED:
            _undo_arrival(airport, assignment, at)
        elif step == Step.PICKED_UP:
            undo_pickup(airport, job)
        else:
            job.amend(state=Job.State.UNDERWAY, delivered_at=None)
        job.refresh_from_db()
        pickups.resume_walk(airport, job, at)
        itineraries.apply(
            airport, Passenger.objects.get(pk=job.passenger_id), why=Why.UNDONE, by=by
        )
        assignment.refresh_from_db()
    return assignment


def _undo_arrival(airport: Airport, assignment: Assignment, at: datetime) -> None:
    assignment.amend(state=State.ACCEPTED, arrived_at=None)
    assignments.walk_to(airport, assignment, assignment.job.origin_id, at)
    assignment.job.amend()


def undo_pickup(airport: Airport, job: Job) -> None:
    for assignment in assignments.team_of(job):
        assignment.amend(state=State.ARRIVED, picked_up_at=None)
        assignment.shift.presence.amend(
            **positions.standing_at(job.origin_id, assignment.last_step_at)
        )
    earlier = job.legs_done or job.events.filter(kind=Event.Kind.HANDED_OVER).exists()
    first_pickup = job.picked_up_at if earlier else None
    job.amend(
        state=Job.State.WAITING,
        picked_up_at=first_pickup,
        deliver_by=job.deliver_by if earlier else None,
        delivered_at=None,
        **carrying.NOT_UNDER_WAY,
    )
    trips.retime_for(airport, job)
    clear_alerts(airport, job=job, kind=Alert.Kind.PARTNER_MISSING)
    passenger = job.passenger
    left_by = passenger.jobs.in_journey().filter(state=Job.State.DONE).last()
    if left_by and not (first_pickup or passenger.is_away):
        alone_since = set_downs.alone_after(airport, left_by)
        Passenger.objects.filter(pk=passenger.pk).update(left_alone_at=alone_since)
    elif job.fetch_at:
        alone_since = set_downs.alone_since(airport, job)
        Passenger.objects.filter(pk=passenger.pk).update(left_alone_at=alone_since)


def _reopen(airport: Airport, job: Job, step: Step, by: User | None, at: datetime) -> None:
    team = last_team(job)
    state = Job.State.WAITING
    if any(each.picked_up_at for each in team):
        was_attending = job.stay and job.delivered_at and step != Step.DELIVERED
        state = Job.State.ATTENDING if was_attending else Job.State.UNDERWAY
    endings.reopen(airport, job, state, by)
    _give_back(airport, job, team, by, at)


def _give_back(
    airport: Airport, job: Job, team: list[Assignment], by: User | None, at: datetime
) -> None:
    for assignment in team:
        assignment.job = job
        stage = State.SERVING if assignment.state == State.DONE else assignment.stage
        displaced = rejoining.displaced_by(airport, assignment, is_aboard=stage == State.SERVING)
        if displaced is None:
            message = _("%s has taken or left a vehicle since.") % assignment.escort
            raise Conflict("cannot_undo", message, jobs.state_of(job))
        for held in displaced:
            if held.state == State.SERVING:
                message = _("%s has picked up another passenger since.") % held.escort
                raise Conflict("cannot_undo", message, jobs.state_of(job))
            assignments.take_back(airport, held, "on_another_job", by=by)
        assignments.give_back(airport, assignment, stage, by, at)


def last_team(job: Job) -> list[Assignment]:
    """Return those who held a closed job until its end."""
    ended = job.assignments.filter(ended_at__gte=job.closed_at, leg=job.legs_done)
    state = State.DONE if job.state == Job.State.DONE else State.WITHDRAWN
    team = ended.filter(state=state, accepted_at__isnull=False)
    return _as_many_as_needed(job, sorted(team, key=lambda each: (-each.progress, -each.pk)))


def _last_leg_team(job: Job) -> list[Assignment]:
    """Return those who brought the passenger to the handover place at which they wait."""
    return list(
        job.assignments.filter(leg=job.legs_done - 1, state=State.DONE, destination=job.origin_id)
    )


def _as_many_as_needed(job: Job, team: list[Assignment]) -> list[Assignment]:
    if team and job.transfer_only and job.picked_up_at:
        return [min(team, key=lambda each: each.destination_id == each.origin_id)]
    alike = [each for each in team if each.driven == team[0].driven]
    return alike[: alike[0].escorts_needed] if alike else []
