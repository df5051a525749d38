"""An escort's taps on a job, from accepting it to boarding the passenger."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime

from django.db import models
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from airports.changes import changing
from airports.errors import Conflict
from airports.models import Airport, User
from airports.terminal import terminal_of
from dispatch.models import Alert, Assignment, Directive, Event, Job, Passenger
from dispatch.services import assignments, duty, jobs, journeys, positions, stopovers
from dispatch.services.alerts import clear_alerts, raise_alert
from dispatch.services.events import record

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


_FORESEEN = (Step.ACCEPT, Step.ARRIVED, Step.PICKED_UP)


class DeclineReason(models.TextChoices):
    """A fixed list, because events hold no free text."""

    TOO_FAR = "too_far", gettext_lazy("I am too far away")
    NO_CHAIR = "no_chair", gettext_lazy("I have no chair")
    BUSY = "busy", gettext_lazy("I am helping someone else")
    UNABLE = "unable", gettext_lazy("I cannot do this one safely")
    OTHER = "other", gettext_lazy("Another reason")


def next_steps(assignment: Assignment) -> list[Step]:
    """Return the steps that can follow, the usual one first."""
    job = assignment.job
    match assignment.state:
        case State.OFFERED:
            return [Step.ACCEPT, Step.DECLINE]
        case State.ACCEPTED:
            return [Step.ARRIVED, Step.DECLINE]
        case State.ARRIVED:
            return [Step.PICKED_UP, Step.NO_SHOW, Step.PASSENGER_DECLINED, Step.DECLINE]
        case State.SERVING if job.state == Job.State.ATTENDING:
            return [Step.BOARDED, Step.WAIVED, Step.PASSENGER_DECLINED]
        case State.SERVING if job.kind == Job.Kind.BOARDING:
            return [Step.BOARDED, Step.PASSENGER_DECLINED]
        case State.SERVING:
            return [Step.DELIVERED, Step.PASSENGER_DECLINED, *[Step.WAIVED] * bool(job.due_at)]
    return []


@dataclass(frozen=True)
class Tap:
    airport: Airport
    assignment: Assignment
    by: User | None
    at: datetime
    reason: str

    @property
    def job(self) -> Job:
        return self.assignment.job

    @property
    def team(self) -> list[Assignment]:
        alone = self.job.escorts_needed == 1
        partners = [] if alone else assignments.team_of(self.job)
        return [self.assignment, *(each for each in partners if each != self.assignment)]

    def record(self, kind: Event.Kind, **data: str) -> None:
        record(kind, job=self.job, escort=self.assignment.escort, by=self.by, at=self.at, **data)


def take_step(
    airport: Airport,
    assignment: Assignment,
    step: Step,
    *,
    by: User | None = None,
    at: datetime | None = None,
    reason: str = DeclineReason.OTHER,
) -> Assignment:
    """Take a step, at its true time `at` if it was tapped offline.

    A step out of order raises `Conflict`, and is still kept in the job's history.
    """
    with changing(airport, urgent=step not in _FORESEEN):
        # The newest one: a job may have been withdrawn and offered again since the phone looked.
        assignment = assignments.newest_like(assignment)
        job = assignment.job
        earlier = [
            assignment.accepted_at,
            assignment.arrived_at,
            job.picked_up_at,
            job.delivered_at,
        ]
        at = duty.true_time(at, not_before=max(filter(None, [assignment.offered_at, *earlier])))
        tap = Tap(airport, assignment, by, at, reason)
        duty.back_at_work(airport, assignment.shift.presence, by)
        if _partner_tapped_it(assignment, step):
            return assignment
        if (refusal := _refusal(tap, step)) is None:
            _STEPS[step](tap)
            return assignment
        tap.record(Event.Kind.TAP_REFUSED, step=step, why=refusal.code)
        if refusal.code == "job_lost" and step in (Step.PICKED_UP, Step.DELIVERED, Step.BOARDED):
            raise_alert(airport, Alert.Kind.TAP_CONFLICT, job=job, escort=assignment.escort)
    # Raised out here, so that the record of the refused tap is committed.
    raise refusal


def leave_at_gate(
    airport: Airport, job: Job, team: list[Assignment], at: datetime, by: User | None
) -> None:
    """Finish a job short of the aircraft, and open whatever job must follow it."""
    _finish(airport, job, team, at)
    passenger = job.passenger
    if passenger.outbound_id is None and passenger.due_at is None:
        journeys.end_journey(passenger, Passenger.State.FINISHED)
        return
    if passenger.is_leaving:
        stopovers.go_away(passenger)
    else:
        passenger.left_alone_at, passenger.stopover = at, ""
        passenger.save(update_fields=["left_alone_at", "stopover"])
    journeys.follow(airport, passenger, why="delivered", by=by)


def _refusal(tap: Tap, step: Step) -> Conflict | None:
    assignment, job, allowed = tap.assignment, tap.job, next_steps(tap.assignment)
    current = jobs.state_of(job) | {"state": assignment.state, "steps": allowed}
    if assignment.state in (State.WITHDRAWN, State.TIMED_OUT):
        if job.closed_at and job.state != Job.State.DONE:
            message = _("This job was closed meanwhile: %s.") % job.get_state_display().lower()
        else:
            message = _("This job was taken off you meanwhile. The dispatcher can see your tap.")
        return Conflict("job_lost", message, current)
    if step not in allowed:
        message = _("“%(step)s” does not follow “%(state)s”.") % {
            "step": step.label,
            "state": assignment.get_state_display(),
        }
        return Conflict("out_of_order", message, current)
    # Judged by the time of the tap: a phone that is offline keeps the steps that it was given.
    if step == Step.NO_SHOW and tap.at < job.ready_at:
        message = _("This passenger is not due until %s, so they are not a no-show yet.")
        due = job.ready_at.astimezone(tap.airport.zone)
        return Conflict("not_due", message % f"{due:%H:%M}", current)
    if step == Step.PICKED_UP and job.escorts_needed > 1:
        here = job.assignments.filter(state=State.ARRIVED).count()
        if here < job.escorts_needed:
            message = _("This job needs two escorts, and your partner has not arrived yet.")
            return Conflict("partner_missing", message, current)
    return None


def _partner_tapped_it(assignment: Assignment, step: Step) -> bool:
    """Both escorts of a pair may tap a step that they take together. The first tap counts."""
    job = assignment.job
    if job.escorts_needed == 1 or assignment.state not in (State.SERVING, State.DONE):
        return False
    return (
        step == Step.PICKED_UP
        or (step == Step.DELIVERED and job.delivered_at is not None)
        or (step == Step.BOARDED and job.state == Job.State.DONE)
    )


def _accept(tap: Tap) -> None:
    assignment, presence = tap.assignment, tap.assignment.shift.presence
    assignment.amend(state=State.ACCEPTED, accepted_at=tap.at)
    presence.amend(
        **positions.sent_to(
            presence, terminal_of(tap.airport), tap.at, tap.job.origin_id, assignment.leave_at
        )
    )
    tap.record(Event.Kind.ACCEPTED)


def _decline(tap: Tap) -> None:
    assignments.take_back(
        tap.airport, tap.assignment, tap.reason, state=State.DECLINED, by=tap.by, at=tap.at
    )
    Directive.objects.update_or_create(
        airport=tap.airport,
        job=tap.job,
        escort=tap.assignment.escort,
        defaults={"kind": Directive.Kind.FORBID},
    )
    tap.job.amend()


def _arrive(tap: Tap) -> None:
    presence = tap.assignment.shift.presence
    duty.cut_break_short(presence, tap.at, tap.by)
    tap.assignment.amend(state=State.ARRIVED, arrived_at=tap.at)
    presence.amend(**positions.standing_at(tap.job.origin_id, tap.at))
    tap.record(Event.Kind.ARRIVED)


def _pick_up(tap: Tap) -> None:
    job = tap.job
    for assignment in tap.team:
        assignment.amend(state=State.SERVING)
        assignment.shift.presence.amend()
    carry = jobs.carry_time(tap.airport, job.origin_id, job.destination_id, job.handling_seconds)
    job.amend(
        state=Job.State.UNDERWAY,
        picked_up_at=tap.at,
        estimated_pickup_at=None,
        estimated_delivery_at=tap.at + carry,
    )
    if job.kind == Job.Kind.BOARDING and job.stay:
        job.amend(state=Job.State.ATTENDING, delivered_at=tap.at)
    jobs.drop_plans_for(job)
    Passenger.objects.filter(pk=job.passenger_id).update(left_alone_at=None)
    tap.record(Event.Kind.PICKED_UP)


def _deliver(tap: Tap) -> None:
    tap.record(Event.Kind.DELIVERED)
    if not tap.job.stay:
        leave_at_gate(tap.airport, tap.job, tap.team, tap.at, tap.by)
        return
    tap.job.amend(state=Job.State.ATTENDING, delivered_at=tap.at)
    for assignment in tap.team:
        assignment.shift.presence.amend(**positions.standing_at(tap.job.destination_id, tap.at))


def _board(tap: Tap) -> None:
    tap.record(Event.Kind.BOARDED)
    _finish(tap.airport, tap.job, tap.team, tap.at)
    journeys.end_journey(tap.job.passenger, Passenger.State.FINISHED)


def _waive(tap: Tap) -> None:
    tap.record(Event.Kind.ATTENDANCE_WAIVED)
    Passenger.objects.filter(pk=tap.job.passenger_id).update(attendance_waived=True)
    tap.job.amend(stay=False)
    if tap.job.state == Job.State.ATTENDING:
        leave_at_gate(tap.airport, tap.job, tap.team, tap.at, tap.by)


def _giving_up(state: Job.State) -> Callable[[Tap], None]:
    def give_up(tap: Tap) -> None:
        jobs.close_job(tap.airport, tap.job, state, why="escort", by=tap.by, at=tap.at)
        journeys.give_up(tap.airport, tap.job.passenger, Passenger.State(state), tap.by)
        tap.assignment.refresh_from_db()

    return give_up


def _finish(airport: Airport, job: Job, team: list[Assignment], at: datetime) -> None:
    job.amend(state=Job.State.DONE, delivered_at=job.delivered_at or at, closed_at=at)
    clear_alerts(airport, job=job, kind__in=jobs.ALERTS_THAT_END_WITH_A_JOB)
    for assignment in team:
        assignment.amend(state=State.DONE, ended_at=at)
        assignment.shift.presence.amend(**positions.standing_at(job.destination_id, at))
        assignments.offer_pinned(airport, assignment.shift.presence)


_STEPS: dict[Step, Callable[[Tap], None]] = {
    Step.ACCEPT: _accept,
    Step.DECLINE: _decline,
    Step.ARRIVED: _arrive,
    Step.PICKED_UP: _pick_up,
    Step.DELIVERED: _deliver,
    Step.BOARDED: _board,
    Step.NO_SHOW: _giving_up(Job.State.NO_SHOW),
    Step.PASSENGER_DECLINED: _giving_up(Job.State.DECLINED),
    Step.WAIVED: _waive,
}
