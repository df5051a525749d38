"""The steps of a job, and which may follow which. Nothing here writes."""

from datetime import datetime

from django.db import models
from django.utils.translation import gettext_lazy

from dispatch.models import Assignment, Job
from dispatch.rules.steps import steps_after

State = Assignment.State


class Step(models.TextChoices):
    ACCEPT = "accept", gettext_lazy("Accept")
    DECLINE = "decline", gettext_lazy("Decline")
    ARRIVED = "arrived", gettext_lazy("Arrived")
    PICKED_UP = "picked-up", gettext_lazy("Picked up")
    DELIVERED = "delivered", gettext_lazy("Delivered")
    BOARDED = "boarded", gettext_lazy("Boarded")
    NO_SHOW = "no-show", gettext_lazy("No-show")
    PASSENGER_DECLINED = "passenger-declined", gettext_lazy("Passenger declines help")
    WAIVED = "waived", gettext_lazy("Passenger is happy to wait alone")


class DeclineReason(models.TextChoices):
    """A fixed list, because events hold no free text."""

    TOO_FAR = "too_far", gettext_lazy("I am too far away")
    NO_CHAIR = "no_chair", gettext_lazy("I have no chair")
    BUSY = "busy", gettext_lazy("I am helping someone else")
    UNABLE = "unable", gettext_lazy("I cannot do this one safely")
    OTHER = "other", gettext_lazy("Another reason")


def next_steps(assignment: Assignment) -> list[Step]:
    """Return the steps that can follow, the usual one first."""
    return _steps_from(State(assignment.state), assignment.job)


def steps_now(assignment: Assignment, now: datetime) -> list[Step]:
    """Return the steps to offer now: nobody is a no-show before they are due."""
    is_due = assignment.job.ready_at <= now
    return [step for step in next_steps(assignment) if is_due or step != Step.NO_SHOW]


def may_report(assignment: Assignment, step: Step) -> bool:
    """Say whether a phone may have offered this step, not knowing what had changed here."""
    job, stage = assignment.job, assignment.stage
    # A partner who waits after a handover may not have heard of it.
    if stage == State.SERVING or (stage == State.ARRIVED and assignment.picked_up_at):
        also = [Step.DELIVERED, *([Step.BOARDED, Step.WAIVED] if job.due_at else [])]
    elif stage in (State.ACCEPTED, State.ARRIVED):
        also = [Step.PICKED_UP, Step.PASSENGER_DECLINED]
    else:
        also = [Step.BOARDED] if stage == State.DONE and job.due_at else []
    return step in (*_steps_from(stage, job), *also)


def _steps_from(state: State, job: Job) -> list[Step]:
    names = steps_after(
        state,
        job.kind,
        job.state,
        has_deadline=bool(job.due_at),
        was_handed_over=job.handed_over_at is not None,
        is_last_leg=job.via_id is None,
    )
    return list(map(Step, names))
