"""Alerts that tell a dispatcher what to radio to an escort who has no phone."""

from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta
from typing import Any

from airports.models import Airport
from dispatch.models import Alert, Assignment, Job
from dispatch.services.alerts import clear_alerts, raise_alert

KINDS = (Alert.Kind.RADIO_CHANGE, Alert.Kind.RADIO_DROP)

_FIELDS_TO_RADIO = {"origin", "destination", "ready_at", "due_at", "stay", "escorts_needed"}
_SMALLEST_RETIMING = timedelta(minutes=1)


def tell_of_changes(airport: Airport, job: Job, changes: Mapping[str, Sequence[Any]]) -> None:
    """List a call to each of the job's escorts. `changes` has each field's old and new value."""
    if any(_is_worth_a_call(*changes[name]) for name in changes.keys() & _FIELDS_TO_RADIO):
        team = job.assignments.filter(ended_at=None).select_related("escort", "shift__presence")
        for assignment in team:
            _list_call(airport, assignment, Alert.Kind.RADIO_CHANGE)


def tell_of_trip(airport: Airport, assignment: Assignment) -> None:
    """List a call about a passenger who was added to a trip, or is to be set down elsewhere."""
    _list_call(airport, assignment, Alert.Kind.RADIO_CHANGE)


def tell_to_drop(airport: Airport, assignment: Assignment) -> None:
    _list_call(airport, assignment, Alert.Kind.RADIO_DROP)


def forget_calls(airport: Airport, assignment: Assignment) -> None:
    """Take off the list what was still to be said to this escort about this job."""
    if works_by_radio(assignment):
        clear_alerts(airport, job=assignment.job_id, escort=assignment.escort_id, kind__in=KINDS)


def works_by_radio(assignment: Assignment) -> bool:
    return assignment.shift.presence.last_seen_at is None


def untold_since(assignment: Assignment) -> datetime | None:
    """Return the time of the first change to the job that has not been passed on."""
    calls = assignment.job.alerts.filter(
        escort=assignment.escort_id, kind=Alert.Kind.RADIO_CHANGE, cleared_at=None
    )
    return calls.values_list("raised_at", flat=True).first()


def _list_call(airport: Airport, assignment: Assignment, kind: Alert.Kind) -> None:
    # An offer is listed by itself, as it now stands, until it is accepted.
    if not works_by_radio(assignment) or assignment.state == Assignment.State.OFFERED:
        return
    # A new entry replaces the old, so that a click on the old one cannot clear later news.
    since = untold_since(assignment)
    forget_calls(airport, assignment)
    raise_alert(airport, kind, job=assignment.job, escort=assignment.escort, since=since)


def _is_worth_a_call(old: Any, new: Any) -> bool:
    are_times = isinstance(old, datetime) and isinstance(new, datetime)
    return not are_times or abs(new - old) >= _SMALLEST_RETIMING
