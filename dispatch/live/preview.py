"""What a dispatcher's action would do to every waiting passenger, before it is taken."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

from django.db import models, transaction
from django.utils.translation import gettext_lazy as _

from airports import clock
from airports.models import Airport, Place, User
from dispatch.live.tables import PlanInput, read_tables
from dispatch.live.update import load_planner
from dispatch.models import Assignment, Escort, FlowState, Job
from dispatch.planner import snapshot
from dispatch.planner.plan import Forecast, Plan
from dispatch.rules.trips import Stop
from dispatch.services import directives

# Smaller moves are left out of the list.
NOTICEABLE_SECONDS = 30


class Action(models.TextChoices):
    PIN = "pin", _("Pin")
    FORBID = "forbid", _("Forbid")
    LIFT = "lift", _("Lift a pin or a ban")
    UNASSIGN = "unassign", _("Unassign")
    PRIORITY = "priority", _("Set priority")
    CANCEL = "cancel", _("Cancel")


class Effect(NamedTuple):
    """A job's estimated pickup without and with the action. None: nobody can take it."""

    job: int
    ready_at: datetime
    before: datetime | None
    after: datetime | None
    misses_flight: bool
    # Whether they would miss it without the action, too.
    missed_before: bool = False

    @property
    def newly_misses_flight(self) -> bool:
        return self.misses_flight and not self.missed_before

    @property
    def extra_seconds(self) -> int | None:
        if self.before is None or self.after is None:
            return None
        return int((self.after - self.before).total_seconds())


class Outcome(NamedTuple):
    # The job's own, if it is still to be met, then the others', worst first.
    effects: list[Effect]
    # The next trip, or the one under way, of the escort whom the action is about.
    stops: tuple[Stop, ...]


def preview(
    airport: Airport, job: Job, action: Action, *, escort: Escort | None = None, priority: int = 0
) -> list[Effect]:
    return outcome_of(airport, job, action, escort=escort, priority=priority).effects


def outcome_of(
    airport: Airport, job: Job, action: Action, *, escort: Escort | None = None, priority: int = 0
) -> Outcome:
    if action == Action.PIN and escort:
        directives.check_pin(job, escort)
    inputs = read_tables(airport, clock.now())
    settled, before = _as_planned(inputs)
    if action == Action.PIN and escort and escort.pk not in inputs.shifts_of:
        # A pin also calls on an escort who is away, or whose shift is over.
        inputs = read_tables(airport, inputs.now, also=escort.pk)
    involved = directives.escorts_on(job) if action == Action.UNASSIGN else {escort} - {None}
    shifts = [inputs.shifts_of.get(each.pk, []) for each in involved if each]
    leaving = directives.displaced_by_pin(job, escort) if action == Action.PIN and escort else []
    changed = _with_action(inputs, job.pk, action, shifts, priority, leaving)
    shift_id = shifts[0][0] if escort and shifts[0] else None
    return _outcome(job, shift_id, settled, before, changed)


def outcome_of_handover(
    airport: Airport, job: Job, escort: Escort, place: Place, *, by: User, version: int
) -> Outcome:
    """A handover changes a job, its trip and a partner, so it is made and then rolled back."""
    settled, before = _as_planned(read_tables(airport, clock.now()))
    with transaction.atomic():
        copy = Job.objects.get(pk=job.pk)
        directives.hand_over(airport, copy, escort, place, by=by, version=version)
        inputs = read_tables(airport, clock.now())
        transaction.set_rollback(True)
    # As planned, the passenger is aboard and does not wait.
    delivery_at = clock.to_seconds(job.estimated_delivery_at) if job.estimated_delivery_at else None
    aboard = Forecast(inputs.jobs[job.pk].ready, delivery_at=delivery_at)
    shift_id = next(iter(inputs.shifts_of.get(escort.pk, [])), None)
    return _outcome(job, shift_id, settled, {**before, job.pk: aboard}, inputs.snapshot)


def _as_planned(inputs: PlanInput) -> tuple[bytes, Mapping[int, Forecast]]:
    """Return the flow and its forecasts with no action taken."""
    saved = FlowState.objects.filter(airport=inputs.airport).values_list("data", flat=True).first()
    planner = load_planner(bytes(saved or b""))
    # Settle the flow first, or what it was about to change anyway would be put down to the action.
    planner.update(inputs.snapshot)
    settled = planner.dumps()
    return settled, load_planner(settled).update(inputs.snapshot).forecasts


def _outcome(
    job: Job,
    shift_id: int | None,
    settled: bytes,
    before: Mapping[int, Forecast],
    changed: snapshot.Snapshot,
) -> Outcome:
    plan = load_planner(settled).update(changed)
    effects = [
        _effect(changed, other, before[other.id], plan.forecasts[other.id])
        for other in changed.jobs
        if other.id in before
    ]
    effects = sorted(
        (effect for effect in effects if effect.job == job.pk or _is_noticeable(effect)),
        key=lambda e: (e.job != job.pk, not e.newly_misses_flight, -(e.extra_seconds or 0)),
    )
    escort = next((each for each in changed.escorts if each.id == shift_id), None)
    return Outcome(effects, _stops_of(escort, plan) if escort else ())


def _stops_of(escort: snapshot.Escort, plan: Plan) -> tuple[Stop, ...]:
    if escort.trip and escort.trip.aboard:
        return plan.trips.get(escort.id, escort.trip.stops)
    return order.stops if (order := plan.orders.get(escort.id)) else ()


def _with_action(
    inputs: PlanInput,
    job_id: int,
    action: Action,
    shifts: list[list[int]],
    priority: int,
    leaving: list[Assignment],
) -> snapshot.Snapshot:
    current = frozenset(own[0] for own in shifts if own)
    every = frozenset(shift for own in shifts for shift in own)

    def changed(job: snapshot.Job) -> snapshot.Job:
        gone = {each.shift_id for each in leaving if job.id in (each.job_id, job_id)}
        job = job._replace(pinned=job.pinned - gone)
        if job.id != job_id:
            return job
        if action == Action.PRIORITY:
            return job._replace(priority=priority)
        if action == Action.PIN:
            kept = sorted(job.pinned - current)[: job.escorts - 1]
            return job._replace(pinned=current.union(kept), forbidden=job.forbidden - every)
        forbidden = job.forbidden - every if action == Action.LIFT else job.forbidden | every
        return job._replace(pinned=job.pinned - every, forbidden=forbidden)

    jobs = [changed(job) for job in inputs.snapshot.jobs]
    if action == Action.CANCEL:
        jobs = [job for job in jobs if job.id != job_id]
    ended = {(each.shift_id, each.job_id) for each in leaving}
    if action in (Action.FORBID, Action.UNASSIGN, Action.CANCEL):
        losing = inputs.escorts if action == Action.CANCEL else every
        ended |= {(shift_id, job_id) for shift_id in losing}
    escorts = [_without(escort, ended) for escort in inputs.snapshot.escorts]
    return replace(inputs.snapshot, jobs=jobs, escorts=escorts)


def _without(escort: snapshot.Escort, ended: set[tuple[int, int]]) -> snapshot.Escort:
    """Take off an escort's trip the jobs, not yet aboard, that `ended` pairs with their shift."""
    if (trip := escort.trip) is None:
        return escort
    lost = {stop.job for stop in trip.stops if stop.is_pickup and (escort.id, stop.job) in ended}
    if not lost:
        return escort
    stops = tuple(stop for stop in trip.stops if stop.job not in lost)
    if trip.aboard:
        return escort._replace(trip=trip._replace(stops=stops), place=stops[-1].place)
    if not stops:
        return escort._replace(trip=None, job=None, heading=None)
    return escort._replace(
        trip=trip._replace(stops=stops), job=stops[0].job, heading=stops[0].place
    )


def _effect(
    view: snapshot.Snapshot, job: snapshot.Job, before: Forecast, after: Forecast
) -> Effect:
    carry = view.rules.carry_seconds(view.walks.between(job.origin, job.destination), job.handling)

    def is_too_late(forecast: Forecast) -> bool:
        if job.due is None or forecast.pickup_at is None:
            return job.due is not None
        return (forecast.delivery_at or forecast.pickup_at + carry) > job.due

    return Effect(
        job=job.id,
        ready_at=clock.from_seconds(job.ready),
        before=None if before.pickup_at is None else clock.from_seconds(before.pickup_at),
        after=None if after.pickup_at is None else clock.from_seconds(after.pickup_at),
        misses_flight=is_too_late(after),
        missed_before=is_too_late(before),
    )


def _is_noticeable(effect: Effect) -> bool:
    if effect.extra_seconds is None:
        return effect.before != effect.after
    return abs(effect.extra_seconds) >= NOTICEABLE_SECONDS
