"""An escort's taps on a job, from accepting it to boarding the passenger: which of them count."""

from datetime import datetime

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from airports import clock
from airports.core.errors import Conflict
from airports.models import Airport, User
from airports.queries.terminal import terminal_of
from airports.transactions.changes import changing
from dispatch.models import Alert, Assignment, Event, Job, Presence
from dispatch.rules import facts
from dispatch.rules.jobs import Why
from dispatch.services import (
    assignments,
    duty,
    endings,
    itineraries,
    jobs,
    late_taps,
    pickups,
)
from dispatch.services.alerts import raise_alert
from dispatch.services.endings import leave_at_gate
from dispatch.services.step_effects import EFFECTS, Tap
from dispatch.services.step_order import DeclineReason, Step, may_report, next_steps

__all__ = ["DeclineReason", "Step", "Tap", "leave_at_gate", "next_steps", "take_step"]

State = Assignment.State

_PLANNED_FOR = (Step.ACCEPT, Step.ARRIVED, Step.PICKED_UP)
_ON_THE_WAY = (Step.ACCEPT, Step.ARRIVED)
_AFTER_THE_PICKUP = (Step.DELIVERED, Step.BOARDED, Step.WAIVED)
_WITH_THE_PASSENGER = (Step.PICKED_UP, Step.DELIVERED, Step.BOARDED)


def take_step(
    airport: Airport,
    assignment: Assignment,
    step: Step,
    *,
    by: User | None = None,
    at: datetime | None = None,
    reason: str = DeclineReason.OTHER,
    origin: int | None = None,
    destination: int | None = None,
    once: bool = False,
) -> Assignment:
    """Take a step, and return the assignment as it then stands.

    A tap that gives its time `at` reports what happened, and counts even if the job has changed
    or was taken back since. `origin` and `destination` are the ids of the places that the escort
    was shown. A step that cannot count raises `Conflict`, and is kept in the job's history.
    With `once`, as with `at`, a step that is on record already is not refused.
    """
    is_report = at is not None
    with changing(airport, urgent=step not in _PLANNED_FOR or assignment.was_taken_back):
        assignment = _assignment_for(assignment, step)
        job, assignment.airport = assignment.job, airport
        tapped_at = duty.true_time(at, not_before=_earliest(assignment))
        seen = _places_shown(airport, job, tapped_at, origin, destination)
        tap = Tap(airport, assignment, by, tapped_at, reason, seen)
        duty.back_at_work(airport, assignment.shift.presence, by)
        if (is_report or once or job.escorts_needed > 1) and _is_counted(tap, step):
            return assignment
        was_taken_back = assignment.was_taken_back
        refusal = _refusal(tap, step, is_report)
        if was_taken_back and not (refusal or _resume(tap, step)):
            # That they accepted or arrived stays true, though the job stays with someone else.
            refusal = None if is_report and step in _ON_THE_WAY else _job_lost(tap)
        if refusal is None:
            # An escort who rejoins a pair may find that the partner has tapped it.
            if not (was_taken_back and _is_counted(tap, step)):
                _apply(tap, step)
            if was_taken_back and job.closed_at is None:
                itineraries.apply(airport, job.passenger, why=Why.RESUMED, by=by)
            return assignment
        made_at = duty.true_time(at, not_before=assignment.offered_at)
        Tap(airport, assignment, by, made_at, reason).record(
            facts.TapRefused(step=step, why=refusal.code)
        )
        if step in _WITH_THE_PASSENGER and (was_taken_back or is_report):
            _alert_conflict(tap, step)
    # Raised out here, so that the record of the refused tap is committed.
    raise refusal


def _apply(tap: Tap, step: Step) -> None:
    if step in _AFTER_THE_PICKUP and tap.job.state == Job.State.WAITING:
        # They went on alone, not knowing that their partner had handed over.
        tap.job.amend(state=Job.State.UNDERWAY)
        pickups.resume_walk(tap.airport, tap.job, tap.at)
        tap.assignment.refresh_from_db(fields=["state"])
    EFFECTS[step](tap)


def _assignment_for(tapped: Assignment, step: Step) -> Assignment:
    """Read the assignment afresh. If it was taken back, a newer one of the job may stand for it."""
    given = assignments.all_like(tapped)
    own = next((each for each in given if each.pk == tapped.pk), given[-1])
    if not own.was_taken_back:
        return own
    same_leg = (each for each in given if each.leg == own.leg)
    standing = (each for each in same_leg if each.ended_at is None or each.state == State.DONE)
    return next((each for each in standing if each.accepted_at or step == Step.DECLINE), own)


def _earliest(assignment: Assignment) -> datetime:
    delivered_at = assignment.job.delivered_at if assignment.picked_up_at else None
    return max(assignment.last_step_at, delivered_at or assignment.offered_at)


def _places_shown(
    airport: Airport, job: Job, at: datetime, origin: int | None, destination: int | None
) -> tuple[int, int]:
    """Return the places that a tap is about. Any that it does not name are as they were then."""
    for name, place in (("origin", origin), ("destination", destination)):
        if place is not None and place not in terminal_of(airport).position:
            raise ValidationError({name: _("This airport has no such place.")})
    then = job.origin_id, job.destination_id
    if at < clock.now() and not (origin and destination):
        then = jobs.places_as_of(job, at)
    return origin or then[0], destination or job.via_id or then[1]


def _is_counted(tap: Tap, step: Step) -> bool:
    """Say whether the step is on record, from the partner or by radio. The first record counts."""
    assignment, job = tap.assignment, tap.job
    match step:
        case Step.ACCEPT:
            return assignment.accepted_at is not None
        case Step.ARRIVED:
            return assignment.arrived_at is not None
        case Step.PICKED_UP if assignment.state == State.ARRIVED and assignment.picked_up_at:
            # A partner picks up again after a handover, unless this is the tap from before it.
            return tap.at < job.waits_since or tap.origin_id != job.origin_id
        case Step.PICKED_UP:
            return assignment.picked_up_at is not None or assignment.state == State.DONE
        case Step.DELIVERED if assignment.is_of_earlier_leg:
            return assignment.state == State.DONE
        case Step.DELIVERED if tap.destination_id != job.destination_id and job.closed_at is None:
            return assignment.state == State.SERVING and any(
                fact.place == tap.destination_id for fact in job.events.facts(facts.Delivered)
            )
        case Step.DELIVERED:
            return assignment.state in (State.SERVING, State.DONE) and job.delivered_at is not None
        case Step.BOARDED:
            boarded = job.events.filter(kind=Event.Kind.BOARDED)
            return assignment.state == State.DONE and boarded.exists()
        case Step.WAIVED:
            return assignment.state == State.DONE and job.passenger.attendance_waived
        case Step.NO_SHOW:
            return job.state == Job.State.NO_SHOW
        case Step.PASSENGER_DECLINED:
            return job.state == Job.State.DECLINED
    return assignment.state == State.DECLINED


def _refusal(tap: Tap, step: Step, is_report: bool) -> Conflict | None:
    assignment, job = tap.assignment, tap.job
    if assignment.was_taken_back:
        if step == Step.DECLINE or not may_report(assignment, step):
            return _job_lost(tap)
    elif not (may_report(assignment, step) if is_report else step in next_steps(assignment)):
        message = _("“%(step)s” does not follow “%(state)s”.")
        if step == Step.DELIVERED and Step.BOARDED in next_steps(assignment):
            message = _("“%(step)s” is not the step now: this job ends with “Boarded”.")
        state = assignment.get_state_display()
        return _conflict(tap, "out_of_order", message % {"step": step.label, "state": state})
    if assignment.state == State.DONE and not _finished_the_job(assignment):
        return _job_lost(tap)
    if step == Step.NO_SHOW and tap.origin_id != job.origin_id:
        message = _("The meeting place had moved to %s, so they are not a no-show.")
        return _conflict(tap, "wrong_place", message % job.origin.label)
    if step == Step.NO_SHOW and tap.at < job.ready_at:
        message = _("This passenger is not due until %s, so they are not a no-show yet.")
        due = job.ready_at.astimezone(tap.airport.zone)
        return _conflict(tap, "not_due", message % f"{due:%H:%M}")
    # A tap with its own time skips this check: the partner's own taps may still be on their phone.
    if step == Step.PICKED_UP and assignment.escorts_needed > 1 and not is_report:
        here = job.assignments.filter(state=State.ARRIVED).exclude(pk=assignment.pk).count() + 1
        if here < assignment.escorts_needed:
            message = _("This job needs two escorts, and your partner has not arrived yet.")
            return _conflict(tap, "partner_missing", message)
    return None


def _finished_the_job(assignment: Assignment) -> bool:
    """Say whether the escort was the last to have the passenger."""
    job = assignment.job
    return bool(job.closed_at) and not assignment.is_of_earlier_leg and endings.can_reopen(job)


def _resume(tap: Tap, step: Step) -> bool:
    reaches = State.ARRIVED
    if tap.assignment.picked_up_at or step == Step.PICKED_UP:
        reaches = State.SERVING
    elif step == Step.ACCEPT or tap.origin_id != tap.job.origin_id:
        reaches = State.ACCEPTED
    return late_taps.resume(tap.airport, tap.assignment, reaches, tap.by, tap.at)


def _alert_conflict(tap: Tap, step: Step) -> None:
    """Alert the dispatcher. Until they decide, an escort who claims the passenger gets no job."""
    escort = tap.assignment.escort
    raise_alert(tap.airport, Alert.Kind.TAP_CONFLICT, job=tap.job, escort=escort)
    if (presence := assignments.on_duty(escort)) is None:
        return
    if step == Step.PICKED_UP and not presence.away:
        presence.amend(away=Presence.Away.DISPUTED, **assignments.NOTHING_NEXT)
        for held in assignments.all_held_by(escort):
            if held.state == State.OFFERED:
                assignments.take_back(tap.airport, held, "on_another_job")
    elif step != Step.PICKED_UP and presence.away == Presence.Away.DISPUTED:
        presence.amend(away="")


def _job_lost(tap: Tap) -> Conflict:
    job = tap.job
    since = Assignment.objects.filter(job__passenger=job.passenger_id, job__gte=job.pk)
    if since.exclude(escort=tap.assignment.escort_id).exclude(picked_up_at=None).exists():
        message = _("Another escort has recorded the pickup at %s. Call the dispatcher.")
        message %= terminal_of(tap.airport).place(tap.origin_id).label
    elif job.closed_at and job.state != Job.State.DONE:
        message = _("This job was closed meanwhile: %s.") % job.get_state_display().lower()
    else:
        message = _("This job was taken off you meanwhile. The dispatcher can see your tap.")
    return _conflict(tap, "job_lost", message)


def _conflict(tap: Tap, code: str, message: str) -> Conflict:
    assignment = tap.assignment
    current = {"state": assignment.state, "steps": next_steps(assignment)}
    return Conflict(code, message, jobs.state_of(tap.job) | current)
