"""A dispatcher overruling the plan. Each takes the job's `version` as the dispatcher saw it."""

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from airports import clock
from airports.core.errors import Conflict
from airports.models import Airport, Place, User
from airports.queries.transport import transport_of
from airports.transactions.changes import changing
from dispatch.models import Assignment, Directive, Escort, Job, Presence
from dispatch.rules import facts
from dispatch.services import assignments, duty, handovers, jobs, modes
from dispatch.services.events import record


def pin(
    airport: Airport,
    job: Job,
    escort: Escort,
    *,
    by: User,
    version: int | None = None,
    has_arrived: bool | None = None,
) -> None:
    """Make this the escort's next job, and offer it at once if they are free.

    The planner adds it to a trip that has room. Any other trip gives way, unless it is under way.
    An escort may be pinned to as many jobs as they have room for at once.

    `has_arrived` is whether, as the dispatcher saw it, they were at another job's meeting place.
    """
    with changing(airport):
        _reread_before_pickup(job, version)
        presence = check_pin(job, escort)
        if has_arrived is False and is_at_another_job(job, escort):
            message = _("%s has arrived at another job meanwhile. Check and try again.") % escort
            raise Conflict("escort_arrived", message, jobs.state_of(job))
        partners = _partners_kept(job, escort)
        for assignment in displaced_by_pin(job, escort):
            assignments.take_back(airport, assignment, "dispatcher", by=by)
            if assignment.job_id != job.pk:
                assignment.job.amend()
        _save_directive(job, escort, Directive.Kind.PIN, by)
        pins = job.directives.filter(kind=Directive.Kind.PIN)
        for surplus in pins.exclude(escort__in=[escort.pk, *partners]):
            _lift(surplus, by)

        presence.refresh_from_db()
        duty.back_at_work(airport, presence, by)
        duty.make_available(airport, presence)
        presence.amend()
        assignments.offer_pinned(airport, presence, by)


def is_at_another_job(job: Job, escort: Escort) -> bool:
    return any(
        held.job_id != job.pk and held.state == Assignment.State.ARRIVED
        for held in displaced_by_pin(job, escort)
    )


def displaced_by_pin(job: Job, escort: Escort) -> list[Assignment]:
    """Return the assignments that pinning this escort to the job would end."""
    staying = {escort.pk, *_partners_kept(job, escort)}
    displaced = [each for each in assignments.team_of(job) if each.escort_id not in staying]
    others = [each for each in assignments.all_held_by(escort) if each.job_id != job.pk]
    if others:
        mode = modes.mode_of(job.airport, others[0].shift.presence.vehicle_id)
        if not modes.has_room(mode, [job, *(each.job for each in others)]):
            displaced += [each for each in others if each.state != Assignment.State.SERVING]
    return displaced


def check_pin(job: Job, escort: Escort) -> Presence:
    """Return the escort's presence, or say why they cannot be pinned to this job."""
    presence = assignments.on_duty(escort)
    if presence is None:
        raise Conflict("off_duty", _("%s has not started a shift.") % escort)
    if lacking := sorted(job.skills_for(driven=bool(presence.vehicle_id)) - set(escort.skills)):
        message = _("%(escort)s lacks a skill that this job needs: %(skills)s.")
        raise ValidationError(
            {"escort": message % {"escort": escort, "skills": ", ".join(lacking)}}
        )
    if cause := why_cannot_take(job, presence):
        raise ValidationError({"escort": cause})
    if job.state == Job.State.EXPECTED:
        raise Conflict("not_here", _("This passenger has not turned up yet."), jobs.state_of(job))
    pins = escort.directives.filter(kind=Directive.Kind.PIN).exclude(job=job).select_related("job")
    others = [each.job for each in pins]
    if others and not modes.has_room(
        modes.mode_of(job.airport, presence.vehicle_id), [job, *others]
    ):
        message = _("%(escort)s is pinned to job %(job)d. Lift that pin first.")
        raise Conflict(
            "pinned_elsewhere",
            message % {"escort": escort, "job": others[0].pk},
            jobs.state_of(job),
        )
    return presence


def why_cannot_take(job: Job, presence: Presence) -> str:
    """Say why an escort's way of travelling, or their zones, rule a job out, or nothing."""
    airport = job.airport
    if transport_of(airport) is None:
        return ""
    if not modes.has_room(modes.mode_of(airport, presence.vehicle_id), [job]):
        return _("%s has no room for this passenger.") % (presence.vehicle or presence.escort)
    if modes.leg_end_for(airport, job, presence) is None:
        message = _("%(escort)s has no way, within their zones, from %(start)s towards %(end)s.")
        ends = {"start": job.origin.label, "end": job.destination.label}
        return message % {"escort": presence.escort, **ends}
    return ""


def forbid(
    airport: Airport, job: Job, escort: Escort, *, by: User, version: int | None = None
) -> None:
    """Keep an escort off a job, taking it back if they hold it."""
    with changing(airport):
        _reread_before_pickup(job, version)
        _save_directive(job, escort, Directive.Kind.FORBID, by)
        for held in assignments.team_of(job):
            if held.escort_id == escort.pk:
                assignments.take_back(airport, held, "dispatcher", by=by)
        Presence.objects.filter(escort=escort, next_job=job).update(**assignments.NOTHING_NEXT)


def unassign(airport: Airport, job: Job, *, by: User, version: int | None = None) -> None:
    """Take a job from its escorts and have the planner find others.

    Escorts who are attending a passenger at the gate are relieved: a new job takes over.
    """
    with changing(airport):
        jobs.reread(job, version)
        if job.state == Job.State.ATTENDING:
            handovers.relieve(airport, job, by, clock.now())
            return
        _reread_before_pickup(job, version)
        escorts = escorts_on(job)
        if not escorts:
            raise Conflict("unassigned", _("Nobody has this job."), jobs.state_of(job))
        for escort in escorts:
            forbid(airport, job, escort, by=by)


def hand_over(
    airport: Airport,
    job: Job,
    escort: Escort,
    place: Place,
    *,
    by: User,
    version: int | None = None,
) -> None:
    """Have one passenger wait at `place` for another escort. This one goes on with the rest."""
    with changing(airport):
        jobs.reread(job, version)
        held = next((each for each in assignments.aboard_with(escort) if each.job == job), None)
        if held is None or job.state != Job.State.UNDERWAY:
            message = _("%s is no longer on the way with that passenger.") % escort
            raise Conflict("not_serving", message, jobs.state_of(job))
        if place.pk == job.destination_id:
            message = _("%s is where this passenger is going. Record the delivery instead.")
            raise ValidationError({"place": message % place.label})
        if not modes.can_go(airport, held.shift.presence, job.origin_id, place.pk):
            message = _("%(escort)s cannot get to %(place)s. Choose another place.")
            raise ValidationError({"place": message % {"escort": escort, "place": place.label}})
        handovers.hand_over(airport, held, "dispatcher", place, by, clock.now(), known=False)
        _save_directive(held.job, escort, Directive.Kind.FORBID, by)


def escorts_on(job: Job) -> set[Escort]:
    """Return who holds the job, is pinned to it, or is to do it next."""
    return {
        *(assignment.escort for assignment in assignments.team_of(job)),
        *(pin.escort for pin in job.directives.filter(kind=Directive.Kind.PIN)),
        *(presence.escort for presence in job.next_for.all()),
    }


def lift(
    airport: Airport, job: Job, escort: Escort, *, by: User, version: int | None = None
) -> None:
    """Remove the pin or the ban for this job and escort."""
    with changing(airport):
        jobs.reread(job, version)
        if directive := job.directives.filter(escort=escort).first():
            _lift(directive, by)
            job.amend()


def set_priority(
    airport: Airport, job: Job, priority: int, *, by: User, version: int | None = None
) -> None:
    with changing(airport):
        _reread_before_pickup(job, version)
        job.amend(priority=Job.Priority(priority))
        record(facts.PrioritySet(priority=priority), job=job, by=by)


def _partners_kept(job: Job, escort: Escort) -> list[int]:
    """Return who stays on a job for two: one who has arrived, or else the last to be pinned."""
    team = sorted(assignments.team_of(job), key=lambda each: -each.progress)
    pins = job.directives.filter(kind=Directive.Kind.PIN).order_by("-id")
    ranked = dict.fromkeys(
        [
            *(each.escort_id for each in team if each.state == Assignment.State.ARRIVED),
            *pins.values_list("escort", flat=True),
            *(each.escort_id for each in team),
        ]
    )
    drivers = Presence.objects.filter(escort__in=[escort.pk, *ranked], signed_out_at=None)
    driving = set(drivers.exclude(vehicle=None).values_list("escort", flat=True))
    on_foot = [other for other in ranked if other not in (escort.pk, *driving)]
    return on_foot[: job.escorts_for(driven=escort.pk in driving) - 1]


def _reread_before_pickup(job: Job, version: int | None) -> None:
    jobs.reread(job, version)
    if not job.before_pickup:
        message = _("It is too late for that. This job is now: %s.")
        raise Conflict("too_late", message % job.get_state_display().lower(), jobs.state_of(job))


def _save_directive(job: Job, escort: Escort, kind: Directive.Kind, by: User) -> None:
    Directive.objects.update_or_create(
        airport_id=job.airport_id, job=job, escort=escort, defaults={"kind": kind}
    )
    job.amend()
    fact = facts.Pinned() if kind == Directive.Kind.PIN else facts.Forbidden()
    record(fact, job=job, escort=escort, by=by)


def _lift(directive: Directive, by: User) -> None:
    record(facts.DirectiveLifted(), job=directive.job, escort=directive.escort, by=by)
    directive.delete()
