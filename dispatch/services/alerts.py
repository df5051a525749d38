"""Telling the dispatcher, and their answer."""

from datetime import datetime
from typing import Any

from airports import clock
from airports.models import Airport, User
from airports.transactions.changes import changing
from dispatch.models import Alert, Escort, Job, Presence
from dispatch.rules import facts
from dispatch.services.events import record


def raise_alert(
    airport: Airport,
    kind: Alert.Kind,
    *,
    job: Job | None = None,
    escort: Escort | None = None,
    by: User | None = None,
    at: datetime | None = None,
    since: datetime | None = None,
) -> Alert:
    """Raise an alert, unless the same one is open. `since` dates one that replaces another."""
    with changing(airport):
        alert, is_new = Alert.objects.get_or_create(
            airport=airport,
            kind=kind,
            job=job,
            escort=escort,
            cleared_at=None,
            defaults={"raised_at": since or at or clock.now()},
        )
        if is_new:
            record(facts.AlertRaised(alert=kind), job=job, escort=escort, by=by, at=at)
    return alert


def clear_alerts(airport: Airport, *, by: User | None = None, **which: Any) -> None:
    """Clear the open alerts that match the filter, such as `pk=7` or `job=job`."""
    with changing(airport):
        for alert in Alert.objects.filter(airport=airport, cleared_at=None, **which):
            alert.cleared_at = clock.now()
            alert.save(update_fields=["cleared_at"])
            if alert.kind == Alert.Kind.TAP_CONFLICT:
                held_back = {"escort": alert.escort_id, "away": Presence.Away.DISPUTED}
                for presence in Presence.objects.filter(**held_back):
                    presence.amend(away="")
            record(facts.AlertCleared(alert=alert.kind), job=alert.job, escort=alert.escort, by=by)
