"""One tap for everyone who gets on or off at a stop."""

from collections.abc import Collection, Sequence
from datetime import datetime

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from airports.core.errors import Conflict
from airports.models import Airport, Place, User
from airports.transactions.changes import changing
from dispatch.models import Alert, Assignment, Escort
from dispatch.services import duty, step_effects
from dispatch.services.alerts import raise_alert
from dispatch.services.step_order import Step
from dispatch.services.steps import take_step

AT_A_STOP = (Step.ARRIVED, Step.PICKED_UP, Step.DELIVERED, Step.BOARDED)


def take_stop_step(
    airport: Airport,
    escort: Escort,
    step: Step,
    place: Place,
    assignments: Sequence[int],
    absent: Collection[int] = (),
    *,
    by: User | None = None,
    at: datetime | None = None,
) -> None:
    """Take a step for the assignments, by id, that the escort was shown at a stop.

    Since they are named, a repeat or a late tap cannot be taken for the next stop. Those who are
    `absent` at a pickup are no-shows. If a step is refused the others still count, and `Conflict`
    lists the refusals.
    """
    if absent and step != Step.PICKED_UP:
        raise ValidationError({"absent": _("A passenger can be absent only at a pickup.")})
    refusals: dict[int, Conflict] = {}
    with changing(airport, urgent=bool(absent) or step not in (Step.ARRIVED, Step.PICKED_UP)):
        named = list(dict.fromkeys([*assignments, *absent]))
        own = escort.assignments.select_related("job").in_bulk(named)
        if unknown := [pk for pk in named if pk not in own]:
            message = _("%(escort)s has no assignment %(id)d.")
            raise ValidationError({"assignments": message % {"escort": escort, "id": unknown[0]}})
        for pk in named:
            try:
                _take(airport, own[pk], step, place, pk in absent, by, at)
            except Conflict as refusal:
                refusals[pk] = refusal
    # Raised out here, so that the steps that count are committed.
    if refusals:
        first = next(iter(refusals.values()))
        refused = [{"assignment": pk, "code": each.code} for pk, each in refusals.items()]
        raise Conflict(first.code, first.message, {"refused": refused})


def _take(
    airport: Airport,
    assignment: Assignment,
    step: Step,
    place: Place,
    is_absent: bool,
    by: User | None,
    at: datetime | None,
) -> None:
    def take(step: Step) -> Assignment:
        is_pickup = step not in (Step.DELIVERED, Step.BOARDED)
        origin, destination = (place.pk, None) if is_pickup else (None, place.pk)
        return take_step(
            airport,
            assignment,
            step,
            by=by,
            at=at,
            origin=origin,
            destination=destination,
            once=True,
        )

    if step == Step.PICKED_UP:
        assignment = take(Step.ARRIVED)
    if not (is_absent and assignment.job.handed_over_at):
        take(Step.NO_SHOW if is_absent else step)
    elif assignment.state == Assignment.State.ARRIVED:
        # They are in our care, so they cannot be a no-show. Others aboard need not wait.
        tapped_at = duty.true_time(at, not_before=assignment.last_step_at)
        step_effects.give_up_leg(airport, assignment, "not_found", by, tapped_at)
        raise_alert(airport, Alert.Kind.NOT_FOUND, job=assignment.job, by=by, at=tapped_at)
