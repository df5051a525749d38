"""The rows that each update reads, several times a second at a hub."""

from datetime import datetime
from typing import Any

from django.db.models import OuterRef, QuerySet
from django.db.models.functions import Coalesce

from airports.shortcuts.columns import Parsed, Seconds, in_seconds, rows_of
from dispatch.models import Assignment, Break, Directive, Job, Presence, Shift

# A presence's hours, looked up by key. For a join, PostgreSQL reads every shift of the year.
SHIFT_HOURS = {
    name: Seconds(Shift.objects.filter(pk=OuterRef("shift")).order_by().values(field))
    for name, field in [("starts", "starts_at"), ("ends", "ends_at")]
}
# `Job.waits_since`, as a column.
WAITS_SINCE = Seconds(Coalesce("handed_over_at", "ready_at"))


def presences(airport_id: int) -> QuerySet[Presence, Any]:
    """Return rows that can stand for a `Presence`, and for its shift as in `coming_shifts`."""
    working = Presence.objects.filter(airport=airport_id, signed_out_at=None)
    return rows_of(
        working,
        *("pk", "version", "escort_id", "last_seen_at", "away", "break_until"),
        *("place_id", "place_at", "heading_id", "leaves_at", "next_task", "next_job_id", "next_at"),
        held_skills=Parsed("escort__skills"),
        **SHIFT_HOURS,
    ).order_by("starts", "pk")


def coming_shifts(airport_id: int, after: datetime, until: datetime) -> QuerySet[Shift, Any]:
    return rows_of(
        _coming(airport_id, after, until),
        *("pk", "escort_id", "place_id"),
        held_skills=Parsed("escort__skills"),
        **in_seconds(starts="starts_at", ends="ends_at"),
    )


def breaks_of_worked_shifts(airport_id: int) -> QuerySet[Break, Any]:
    working = Presence.objects.filter(airport=airport_id, signed_out_at=None)
    return _breaks_left(working.values("shift"))


def breaks_of_coming_shifts(
    airport_id: int, after: datetime, until: datetime
) -> QuerySet[Break, Any]:
    return _breaks_left(_coming(airport_id, after, until))


def open_assignments(airport_id: int) -> QuerySet[Assignment, Any]:
    return rows_of(
        Assignment.objects.open().filter(airport=airport_id).order_by(),
        *("id", "shift_id", "state", "leave_at"),
        *("job_id", "job__origin_id", "job__destination_id", "job__stay"),
        **in_seconds(
            due="job__due_at", expected="job__estimated_delivery_at", delivered="job__delivered_at"
        ),
    )


def directives(airport_id: int) -> QuerySet[Directive, Any]:
    return Directive.objects.filter(airport=airport_id).values_list("job_id", "escort_id", "kind")


def waiting_jobs(airport_id: int, until: datetime) -> QuerySet[Job, Any]:
    return waiting(Job.objects.filter(airport=airport_id, ready_at__lte=until))


def waiting(jobs: QuerySet[Job]) -> QuerySet[Job, Any]:
    return rows_of(
        jobs.filter(closed_at=None, state=Job.State.WAITING),
        *("id", "version", "kind", "prebooked", "origin_id", "destination_id"),
        *("handling_seconds", "stay", "escorts_needed", "priority"),
        needed_skills=Parsed("skills"),
        delay=Parsed("cause"),
        ready=WAITS_SINCE,
        **in_seconds(due="due_at", pickup="estimated_pickup_at"),
    )


def _coming(airport_id: int, after: datetime, until: datetime) -> QuerySet[Shift]:
    return Shift.objects.filter(
        airport=airport_id,
        starts_at__gt=after,
        starts_at__lte=until,
        absent=False,
        escort__active=True,
        presence=None,
    )


def _breaks_left(shifts: QuerySet[Any, Any]) -> QuerySet[Break, Any]:
    left = Break.objects.filter(shift__in=shifts, started_at=None)
    return left.values_list("shift_id", Seconds("earliest"), Seconds("latest"), "seconds")
