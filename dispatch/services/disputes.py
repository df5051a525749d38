"""Two escorts have recorded one pickup, and a dispatcher has found out who is right."""

from django.utils.translation import gettext as _

from airports.core.errors import Conflict
from airports.models import Airport, User
from airports.transactions.changes import changing
from dispatch.models import Alert, Event
from dispatch.rules import facts
from dispatch.services import assignments, undo
from dispatch.services.alerts import clear_alerts
from dispatch.services.events import record
from dispatch.services.steps import Step, take_step


def can_uphold(alert: Alert) -> bool:
    """Say whether the alert is about a refused pickup, on a job that others still have."""
    job = alert.job
    is_open = alert.kind == Alert.Kind.TAP_CONFLICT and alert.cleared_at is None
    is_taken = job is not None and not (job.closed_at or job.before_pickup)
    return is_open and is_taken and Step.PICKED_UP in _refused_taps(alert)


def uphold(airport: Airport, alert: Alert, *, by: User) -> None:
    """Undo the pickup on record, and count the refused taps of the alert's escort instead."""
    with changing(airport):
        alert = airport.alerts.get(pk=alert.pk)
        if alert.job is None or not can_uphold(alert):
            raise Conflict("settled", _("This has been settled, or the job has ended."))
        job, wrong = alert.job, assignments.team_of(alert.job)[0].escort
        record(facts.Undone(step=Step.PICKED_UP), job=job, escort=wrong, by=by)
        undo.undo_pickup(airport, job)
        clear_alerts(airport, pk=alert.pk, by=by)
        taps = _refused_taps(alert)
        claims = job.assignments.filter(escort=alert.escort_id, accepted_at__isnull=False)
        claim = claims.latest("id")
        for step in (Step.PICKED_UP, Step.DELIVERED, Step.BOARDED):
            if step in taps:
                take_step(airport, claim, step, by=by, at=taps[step].at)


def _refused_taps(alert: Alert) -> dict[str, Event]:
    refused = Event.objects.filter(
        job=alert.job_id, escort=alert.escort_id, kind=Event.Kind.TAP_REFUSED
    )
    taps = ((facts.TapRefused.read(event.data), event) for event in refused)
    return {fact.step: event for fact, event in taps if fact.why == "job_lost"}
