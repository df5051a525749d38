"""Giving jobs to escorts and taking them back. Call these inside `changing(airport)`."""

from datetime import datetime, timedelta

from django.db.models import QuerySet

from airports import clock
from airports.models import Airport, User
from airports.queries.terminal import terminal_of
from airports.shortcuts.prepared import Prepared
from dispatch.models import Assignment, Directive, Escort, Job, Presence
from dispatch.planner.plan import Reason
from dispatch.rules import facts
from dispatch.services import carrying, positions, radio
from dispatch.services.alerts import clear_alerts
from dispatch.services.events import record

NOTHING_NEXT = {"next_task": "", "next_job_id": None, "next_at": None}

_ENDING_EVENTS: dict[Assignment.State, type[facts.TakenBack]] = {
    Assignment.State.DECLINED: facts.Declined,
    Assignment.State.TIMED_OUT: facts.TimedOut,
    Assignment.State.WITHDRAWN: facts.Withdrawn,
}


def on_duty(escort: Escort) -> Presence | None:
    if presence := _presence.first(escort.airport_id, escort.pk):
        presence.escort = escort
    return presence


def held_by(escort: Escort) -> Assignment | None:
    # With the LIMIT of `first()`, the database may go through every old assignment in order.
    return next(iter(_held().filter(airport=escort.airport_id, escort=escort.pk)), None)


def team_of(job: Job) -> list[Assignment]:
    return list(_held().filter(job=job.pk))


def newest_like(assignment: Assignment) -> Assignment:
    """Read afresh the last assignment of this job to this escort. Release 1 offered this."""
    return all_like(assignment)[-1]


def all_like(assignment: Assignment) -> list[Assignment]:
    """Read afresh every assignment of this job to this escort, oldest first."""
    given = sorted(_of_job(assignment.job_id, assignment.escort_id), key=lambda each: each.pk)
    for each in given:
        each.shift.presence.escort = each.escort
    return given


@Prepared
def _of_job(job_id: int, escort_id: int) -> QuerySet[Assignment]:
    given = Assignment.objects.filter(job=job_id, escort=escort_id).order_by()
    return given.select_related("job", "escort", "shift__presence")


@Prepared
def _presence(airport_id: int, escort_id: int) -> QuerySet[Presence]:
    working = Presence.objects.filter(airport=airport_id, signed_out_at=None)
    return working.filter(escort=escort_id).select_related("shift")


def _held() -> QuerySet[Assignment]:
    return Assignment.objects.open().select_related("job", "escort", "shift__presence")


def offer(
    airport: Airport,
    job: Job,
    presence: Presence,
    leave_at: datetime,
    *,
    reason: Reason | None = None,
    by: User | None = None,
) -> Assignment | None:
    """Offer a job to a free escort, unless it already has all that it needs."""
    if (slot := _free_slot(job)) is None:
        return None
    now = clock.now()
    presence.amend(**positions.halted(presence, terminal_of(airport), now), **NOTHING_NEXT)
    record(facts.Offered(), job=job, escort=presence.escort, by=by)
    if presence.last_seen_at is None:
        clear_alerts(airport, job=job, escort=presence.escort, kind__in=radio.KINDS)
    return Assignment.objects.create(
        airport=airport,
        job=job,
        escort=presence.escort,
        shift_id=presence.shift_id,
        slot=slot,
        reason=reason,
        offered_at=now,
        leave_at=leave_at,
    )


def give_back(
    airport: Airport, assignment: Assignment, state: Assignment.State, by: User | None, at: datetime
) -> None:
    """Open an assignment again. The job must have room, and the escort must hold no other."""
    job, escort = assignment.job, assignment.escort
    if (presence := on_duty(escort)) is None:
        presence = Presence.objects.get(shift=assignment.shift_id)
        record(facts.SignedIn(shift=presence.pk), escort=escort, by=by, at=at)
    presence.amend(signed_out_at=None, **NOTHING_NEXT)
    assignment.amend(state=state, ended_at=None, slot=_free_slot(job) or 0, shift=presence.shift)
    Presence.objects.filter(next_job=job).update(**NOTHING_NEXT)
    job.amend()
    radio.forget_calls(airport, assignment)


def _free_slot(job: Job) -> int | None:
    taken = set(job.assignments.filter(ended_at=None).values_list("slot", flat=True))
    return next((slot for slot in range(job.escorts_needed) if slot not in taken), None)


def offer_pinned(airport: Airport, presence: Presence, by: User | None = None) -> None:
    """Hand a free escort their pinned job now, so that pins work without the planner."""
    pin = Directive.objects.filter(escort=presence.escort_id, kind=Directive.Kind.PIN).first()
    if pin is None or pin.job.state != Job.State.WAITING or held_by(presence.escort):
        return
    terminal = terminal_of(airport)
    place_id, free_at = positions.locate(presence, terminal, clock.now())
    walk = timedelta(seconds=terminal.seconds(place_id, pin.job.origin_id))
    leave_at = max(free_at, presence.break_until or free_at, pin.job.waits_since - walk)
    offer(airport, pin.job, presence, leave_at, by=by)


def take_back(
    airport: Airport,
    assignment: Assignment,
    why: str,
    *,
    state: Assignment.State = Assignment.State.WITHDRAWN,
    by: User | None = None,
    at: datetime | None = None,
    known: bool = False,
) -> None:
    """End an unfinished assignment, and stop the escort where they are.

    `known` means that the escort asked for this, so nobody need tell them by radio.
    """
    at = max(at or clock.now(), assignment.last_step_at)
    presence = assignment.shift.presence
    if assignment.state == Assignment.State.SERVING:
        presence.amend(**positions.standing_at(carrying.locate(airport, assignment.job, at)[0], at))
    else:
        presence.amend(**positions.halted(presence, terminal_of(airport), at))
    record(
        _ENDING_EVENTS[state](why=why, was=assignment.state),
        job=assignment.job,
        escort=assignment.escort,
        by=by,
        at=at,
    )
    if known:
        radio.forget_calls(airport, assignment)
    else:
        radio.tell_to_drop(airport, assignment)
    assignment.amend(state=state, ended_at=at)


def walk_to(airport: Airport, assignment: Assignment, place_id: int, since: datetime) -> None:
    """Record that the escort is walking to the place where they will meet the passenger."""
    presence, terminal = assignment.shift.presence, terminal_of(airport)
    presence.amend(**positions.sent_to(presence, terminal, since, place_id, assignment.leave_at))
