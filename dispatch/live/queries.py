"""The rows that each update reads, several times a second at a hub. An int time is in seconds."""

from datetime import datetime
from typing import Any, NamedTuple

from django.db.models import OuterRef, Q, QuerySet
from django.db.models.functions import Coalesce

from airports.queries.rows import Columns, read_rows
from airports.shortcuts.columns import Parsed, Seconds
from dispatch.models import Assignment, Break, Job, Presence, Shift
from dispatch.planner import snapshot

# A presence's hours, looked up by key. For a join, PostgreSQL reads every shift of the year.
SHIFT_HOURS = {
    name: Seconds(Shift.objects.filter(pk=OuterRef("shift")).order_by().values(field))
    for name, field in [("starts", "starts_at"), ("ends", "ends_at")]
}
# `Job.waits_since`, as a column.
WAITS_SINCE = Seconds(Coalesce("handed_over_at", "ready_at"))
_SKILLS: Columns = {"skills": Parsed("escort__skills")}


class ComingShift(NamedTuple):
    pk: int
    escort_id: int
    skills: list[str]
    starts: int
    ends: int
    place_id: int | None


class WorkedShift(NamedTuple):
    """A shift with its `Presence`, which has the same key."""

    pk: int
    escort_id: int
    skills: list[str]
    starts: int
    ends: int
    place_id: int
    place_at: datetime
    heading_id: int | None
    leaves_at: datetime | None
    version: int
    last_seen_at: datetime | None
    away: str
    break_until: datetime | None
    next_task: str
    next_job_id: int | None
    next_at: datetime | None


class HeldJob(NamedTuple):
    """An open assignment, with its job."""

    id: int
    shift_id: int
    state: str
    leave_at: datetime
    job_id: int
    origin_id: int
    destination_id: int
    stay: bool
    due: int | None
    estimated_delivery: int | None
    delivered: int | None


class WaitingJob(NamedTuple):
    id: int
    version: int
    kind: str
    prebooked: bool
    origin_id: int
    destination_id: int
    handling_seconds: int
    stay: bool
    escorts_needed: int
    priority: int
    skills: list[str]
    cause: list[Any] | None
    ready: int
    due: int | None
    estimated_pickup: int | None


def worked_shifts(airport_id: int) -> list[WorkedShift]:
    working = Presence.objects.filter(airport=airport_id, signed_out_at=None)
    rows = read_rows(WorkedShift, working.order_by(), {**_SKILLS, **SHIFT_HOURS})
    return sorted(rows, key=lambda row: (row.starts, row.pk))


def coming_shifts(airport_id: int, after: datetime, until: datetime) -> list[ComingShift]:
    hours = {"starts": Seconds("starts_at"), "ends": Seconds("ends_at")}
    return read_rows(ComingShift, _coming(airport_id, after, until), {**_SKILLS, **hours})


def breaks_left(
    airport_id: int, after: datetime, until: datetime
) -> list[tuple[int, snapshot.Break]]:
    """Return each break still to be taken in a worked or a coming shift, with the shift's id."""
    working = Presence.objects.filter(airport=airport_id, signed_out_at=None).values("shift")
    both: list[QuerySet[Any, Any]] = [working, _coming(airport_id, after, until)]
    columns = "shift_id", Seconds("earliest"), Seconds("latest"), "seconds"
    left = (Break.objects.filter(shift__in=shifts, started_at=None) for shifts in both)
    rows = (row for breaks in left for row in breaks.values_list(*columns))
    return [(shift_id, snapshot.Break(*window)) for shift_id, *window in rows]


def held_jobs(airport_id: int) -> list[HeldJob]:
    columns: Columns = {
        **{name: f"job__{name}" for name in ("origin_id", "destination_id", "stay")},
        **{name: Seconds(f"job__{name}_at") for name in ("due", "estimated_delivery", "delivered")},
    }
    return read_rows(
        HeldJob, Assignment.objects.open().filter(airport=airport_id).order_by(), columns
    )


def waiting_jobs(which: Q) -> list[WaitingJob]:
    columns: Columns = {
        **{name: Parsed(name) for name in ("skills", "cause")},
        **{name: Seconds(f"{name}_at") for name in ("due", "estimated_pickup")},
        "ready": WAITS_SINCE,
    }
    return read_rows(WaitingJob, Job.objects.open().filter(which, state=Job.State.WAITING), columns)


def _coming(airport_id: int, after: datetime, until: datetime) -> QuerySet[Shift]:
    return Shift.objects.filter(
        airport=airport_id,
        starts_at__gt=after,
        starts_at__lte=until,
        absent=False,
        escort__active=True,
        presence=None,
    )
