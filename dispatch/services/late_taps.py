"""A tap on a job that was taken from the escort meanwhile. Call these inside `changing(airport)`.

The escort who has come further keeps the job, and any other loses it.
"""

from datetime import datetime

from django.db.models import F, Q

from airports.models import Airport, User
from dispatch.models import Alert, Assignment, Directive, Job, Presence
from dispatch.models.assignment import PROGRESS
from dispatch.rules import facts
from dispatch.services import assignments, endings, pickups, rejoining
from dispatch.services.alerts import clear_alerts
from dispatch.services.events import record

State = Assignment.State


def resume(
    airport: Airport, assignment: Assignment, reaches: State, by: User | None, at: datetime
) -> bool:
    """Give the job back for a tap that `reaches` a state, unless another has come as far."""
    job, escort = assignment.job, assignment.escort
    if assignment.is_of_earlier_leg:
        return False
    on_the_leg = job.assignments.filter(Q(ended_at=None) | Q(state=State.DONE), leg=assignment.leg)
    if job.transfer_only:
        # Leave out an escort who was freed after the transfer.
        on_the_leg = on_the_leg.exclude(state=State.DONE, destination=F("origin"))
    others = sorted(on_the_leg.exclude(escort=escort), key=lambda each: -each.progress)
    partners = [each for each in others if not each.driven][: assignment.escorts_needed - 1]
    competitors = [each for each in others if each not in partners]
    joins = any(each.progress >= PROGRESS[State.SERVING] for each in partners)
    if joins and reaches == State.ARRIVED and job.picked_up_at and at <= job.picked_up_at:
        reaches = State.SERVING
    displaced = rejoining.displaced_by(airport, assignment, is_aboard=reaches == State.SERVING)
    if displaced is None:
        return False
    to_beat = [each.progress for each in (*competitors, *displaced)]
    if PROGRESS[reaches] <= max([*to_beat, PROGRESS[_state_to_exceed(assignment)]]):
        return False
    if job.closed_at and not joins and not endings.can_reopen(job):
        return False
    if job.picked_up_at and not (
        assignment.picked_up_at or joins or _waited_after_handover(job, at)
    ):
        return False  # Someone else has had the passenger, though the job was not finished.

    for competitor in competitors:
        assignments.take_back(airport, competitor, "met_by_another")
    if joins:
        assignment.amend(picked_up_at=max(assignment.last_step_at, job.picked_up_at or at))
        clear_alerts(airport, job=job, kind=Alert.Kind.PARTNER_MISSING)
        if ended_at := job.picked_up_at if job.transfer_only else job.closed_at:
            assignment.amend(
                state=State.DONE,
                destination_id=assignment.origin_id if job.transfer_only else job.destination_id,
                ended_at=max(ended_at, assignment.last_step_at),
            )
            return True
    for held in displaced:
        assignments.take_back(airport, held, "on_another_job", known=held.job == job)
        held.job.amend()
    if displaced or competitors:
        job.refresh_from_db()
    if not joins:
        _resume_job(airport, assignment, by)
    _lift_directives(assignment, by)
    record(facts.Resumed(), job=job, escort=escort, by=by)
    assignments.give_back(airport, assignment, assignment.stage, by, at)
    if not joins:
        pickups.resume_walk(airport, job, at)
    return True


def _waited_after_handover(job: Job, at: datetime) -> bool:
    return bool(job.handed_over_at and job.handed_over_at <= at and job.last_place_id is None)


def _state_to_exceed(assignment: Assignment) -> State:
    """Return the state that a tap must pass to win the job back, given what else has changed."""
    job, escort = assignment.job, assignment.escort
    suits = job.skills_for(driven=assignment.driven) <= set(escort.skills)
    is_wanted = job.state == Job.State.WAITING and suits
    presence = assignments.on_duty(escort)
    if not (is_wanted and presence) or presence.away == Presence.Away.UNABLE:
        return State.ARRIVED
    return State.ACCEPTED if _contrary_directives(assignment) else State.OFFERED


def _resume_job(airport: Airport, assignment: Assignment, by: User | None) -> None:
    job, state = assignment.job, Job.State.WAITING
    if assignment.stage == State.SERVING:
        state = Job.State.ATTENDING if job.delivered_at else Job.State.UNDERWAY
    if job.closed_at:
        endings.reopen(airport, job, state, by)
    else:
        job.amend(state=state, estimated_pickup_at=None)


def _contrary_directives(assignment: Assignment) -> list[Directive]:
    own, here = Q(escort=assignment.escort_id), Q(job=assignment.job_id)
    pins = Q(kind=Directive.Kind.PIN) & (own & ~here)
    if assignment.escorts_needed == 1:
        pins |= Q(kind=Directive.Kind.PIN) & here & ~own
    return list(Directive.objects.filter(pins | (own & here & Q(kind=Directive.Kind.FORBID))))


def _lift_directives(assignment: Assignment, by: User | None) -> None:
    # The escort's pin to another job stands: it is their next.
    for directive in _contrary_directives(assignment):
        if directive.job_id == assignment.job_id:
            record(facts.DirectiveLifted(), job=assignment.job, escort=directive.escort, by=by)
            directive.delete()
