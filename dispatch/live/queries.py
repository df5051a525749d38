"""The rows that each update reads, several times a second at a hub. An int time is in seconds."""

from datetime import datetime
from typing import Any, NamedTuple

from django.db.models import Case, OuterRef, Q, QuerySet, When
from django.db.models.functions import Coalesce

from airports.queries.rows import Columns, read_rows
from airports.shortcuts.columns import Parsed, Seconds
from dispatch.models import Assignment, Break, Job, Presence, Shift, Trip
from dispatch.planner import snapshot

# A presence's hours, looked up by key. For a join, PostgreSQL reads every shift of the year.
SHIFT_HOURS = {
    name: Seconds(Shift.objects.filter(pk=OuterRef("shift")).order_by().values(field))
    for name, field in [("starts", "starts_at"), ("ends", "ends_at")]
}
# `Job.waits_since`, as a column.
WAITS_SINCE = Seconds(Coalesce("fetch_at", "handed_over_at", "ready_at"))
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
    via_id: int | None
    stay: bool
    due: int | None
    estimated_delivery: int | None
    delivered: int | None


class ShiftTransport(NamedTuple):
    """A shift's zones, and the vehicle that its escort has or is to take."""

    pk: int
    zones: list[str]
    bound_to_zones: bool
    kind: str | None
    vehicle_zones: list[str] | None
    vehicle_bound: bool | None


class OpenTrip(NamedTuple):
    shift_id: int
    stops: list[list[int]]
    place_id: int
    place_at: datetime
    handled_seconds: int | None


class JobTransport(NamedTuple):
    """What counts only with a transport."""

    id: int
    mobility: str
    companions: int
    party: int | None
    legs_done: int
    deliver_by: int | None
    estimated_delivery: int | None
    why_this_way: list[Any] | None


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
    transfer_only: bool
    handed_over: int | None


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
        **{name: f"job__{name}" for name in ("origin_id", "destination_id", "via_id", "stay")},
        **{name: Seconds(f"job__{name}_at") for name in ("due", "estimated_delivery", "delivered")},
    }
    return read_rows(
        HeldJob, Assignment.objects.open().filter(airport=airport_id).order_by(), columns
    )


def waiting_jobs(which: Q, state: Job.State = Job.State.WAITING) -> list[WaitingJob]:
    columns: Columns = {
        **{name: Parsed(name) for name in ("skills", "cause")},
        **{name: Seconds(f"{name}_at") for name in ("due", "estimated_pickup", "handed_over")},
        "ready": WAITS_SINCE,
    }
    return read_rows(WaitingJob, Job.objects.open().filter(which, state=state), columns)


def job_transports(which: Q) -> list[JobTransport]:
    columns: Columns = {
        "estimated_delivery": Seconds("estimated_delivery_at"),
        "deliver_by": Seconds("deliver_by"),
        "why_this_way": Parsed("why_this_way"),
    }
    jobs = Job.objects.open().filter(which).exclude(state=Job.State.EXPECTED)
    return read_rows(JobTransport, jobs.order_by(), columns)


def open_trips(airport_id: int) -> list[OpenTrip]:
    trips = Trip.objects.filter(airport=airport_id, ended_at=None).order_by()
    return read_rows(OpenTrip, trips, {"stops": Parsed("stops")})


def shift_transports(airport_id: int, after: datetime, until: datetime) -> list[ShiftTransport]:
    """Return a row for each worked or coming shift."""
    vehicle: Columns = {
        "kind": "vehicle__kind__name",
        "vehicle_zones": Parsed("vehicle__zones"),
        "vehicle_bound": "vehicle__bound_to_zones",
    }
    working = Presence.objects.filter(airport=airport_id, signed_out_at=None).order_by()
    of_shift: Columns = {"zones": Parsed("shift__zones"), "bound_to_zones": "shift__bound_to_zones"}
    if_usable = Case(When(vehicle__in_service=True, then="vehicle__kind__name"))
    return [
        *read_rows(
            ShiftTransport, _coming(airport_id, after, until), {**vehicle, "kind": if_usable}
        ),
        *read_rows(ShiftTransport, working, {**vehicle, **of_shift}),
    ]


def _coming(airport_id: int, after: datetime, until: datetime) -> QuerySet[Shift]:
    return Shift.objects.filter(
        airport=airport_id,
        starts_at__gt=after,
        starts_at__lte=until,
        absent=False,
        escort__active=True,
        presence=None,
    )
