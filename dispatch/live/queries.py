"""The rows that each update reads, several times a second at a hub."""

from datetime import datetime
from typing import Any

from django.db.models import QuerySet

from airports.prepared import Prepared
from dispatch.models import Assignment, Break, Directive, Job, Presence, Shift

_JOB_FIELDS = (
    *("id", "version", "kind", "prebooked", "origin_id", "destination_id", "ready_at", "due_at"),
    *("handling_seconds", "stay", "escorts_needed", "skills", "priority"),
    *("estimated_pickup_at", "cause"),
)
_HELD_FIELDS = (
    *("id", "shift_id", "state", "leave_at", "job_id", "job__origin_id", "job__destination_id"),
    *("job__stay", "job__due_at", "job__estimated_delivery_at", "job__delivered_at"),
)
_SHIFT_FIELDS = ("id", "escort_id", "place_id", "starts_at", "ends_at", "escort__skills")
_BREAK_FIELDS = ("shift_id", "earliest", "latest", "seconds")


@Prepared
def presences(airport_id: int) -> QuerySet[Presence]:
    return Presence.objects.filter(airport=airport_id, signed_out_at=None).order_by("pk")


@Prepared
def open_assignments(airport_id: int) -> QuerySet[Assignment, Any]:
    held = Assignment.objects.open().filter(airport=airport_id)
    return held.order_by().values_list(*_HELD_FIELDS, named=True)


@Prepared
def directives(airport_id: int) -> QuerySet[Directive, Any]:
    return Directive.objects.filter(airport=airport_id).values_list("job_id", "escort_id", "kind")


@Prepared
def waiting_jobs(airport_id: int, until: datetime) -> QuerySet[Job, Any]:
    return waiting(Job.objects.filter(airport=airport_id, ready_at__lte=until))


def waiting(jobs: QuerySet[Job]) -> QuerySet[Job, Any]:
    unmet = jobs.filter(closed_at=None, state=Job.State.WAITING)
    return unmet.values_list(*_JOB_FIELDS, named=True)


@Prepared
def worked_shifts(airport_id: int) -> QuerySet[Shift, Any]:
    return _worked(airport_id).values_list(*_SHIFT_FIELDS, named=True)


@Prepared
def coming_shifts(airport_id: int, after: datetime, until: datetime) -> QuerySet[Shift, Any]:
    return _coming(airport_id, after, until).values_list(*_SHIFT_FIELDS, named=True)


@Prepared
def breaks_of_worked_shifts(airport_id: int) -> QuerySet[Break, Any]:
    return _breaks_left(_worked(airport_id))


@Prepared
def breaks_of_coming_shifts(
    airport_id: int, after: datetime, until: datetime
) -> QuerySet[Break, Any]:
    return _breaks_left(_coming(airport_id, after, until))


def _worked(airport_id: int) -> QuerySet[Shift]:
    return Shift.objects.filter(presence__airport=airport_id, presence__signed_out_at=None)


def _coming(airport_id: int, after: datetime, until: datetime) -> QuerySet[Shift]:
    return Shift.objects.filter(
        airport=airport_id,
        starts_at__gt=after,
        starts_at__lte=until,
        absent=False,
        escort__active=True,
        presence=None,
    )


def _breaks_left(shifts: QuerySet[Shift]) -> QuerySet[Break, Any]:
    return Break.objects.filter(shift__in=shifts, started_at=None).values_list(*_BREAK_FIELDS)
