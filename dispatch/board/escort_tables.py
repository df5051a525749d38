"""The stored rows from which the board's escorts are made. Times are Unix seconds."""

from collections import defaultdict
from typing import Any, NamedTuple

from django.db.models import OuterRef

from airports.models import Airport
from airports.queries.rows import Columns, read_rows
from airports.shortcuts.columns import Parsed, Seconds
from dispatch.live.queries import SHIFT_HOURS
from dispatch.models import Assignment, Presence, Shift


class PresenceRow(NamedTuple):
    shift_id: int
    escort_id: int
    name: str
    skills: list[str]
    away: str
    place_id: int
    heading_id: int | None
    starts: int
    ends: int
    break_until: int | None
    last_seen_at: int | None
    leaves_at: int | None
    kind: str | None
    vehicle_name: str | None
    zones: list[str]
    vehicle_zones: list[str] | None


class AssignmentRow(NamedTuple):
    id: int
    shift_id: int
    state: str
    people: int
    job_id: int
    stay: bool
    origin_id: int
    destination_id: int
    last_place_id: int | None
    last_place_at: int | None
    leave_at: int
    due_at: int | None
    picked_up_at: int | None
    estimated_delivery_at: int | None
    delivered_at: int | None
    # Of the trip, as stored.
    stops: list[list[int]] | None


_PRESENCE_COLUMNS: Columns = {
    "name": "escort__name",
    "skills": Parsed("escort__skills"),
    "kind": "vehicle__kind__name",
    "vehicle_name": "vehicle__name",
    "zones": Parsed(Shift.objects.filter(pk=OuterRef("shift")).order_by().values("zones")),
    "vehicle_zones": Parsed("vehicle__zones"),
    **SHIFT_HOURS,
    **{name: Seconds(name) for name in ("break_until", "last_seen_at", "leaves_at")},
}
_ASSIGNMENT_COLUMNS: Columns = {
    "stops": Parsed("trip__stops"),
    **{name: f"job__{name}" for name in ("stay", "origin_id", "destination_id", "last_place_id")},
    **{name: Seconds(name) for name in ("leave_at", "picked_up_at")},
    **{
        name: Seconds(f"job__{name}")
        for name in ("last_place_at", "due_at", "estimated_delivery_at", "delivered_at")
    },
}


def read_presences(airport: Airport, **which: Any) -> list[PresenceRow]:
    """Return the shifts that are being worked, by the escort's name."""
    present = Presence.objects.filter(airport=airport, signed_out_at=None, **which)
    return read_rows(PresenceRow, present.order_by("escort__name", "escort_id"), _PRESENCE_COLUMNS)


def read_legs(airport: Airport, **which: Any) -> defaultdict[int, list[AssignmentRow]]:
    """Return the open assignments, by shift."""
    unended = Assignment.objects.open().filter(airport=airport, **which).order_by()
    legs = defaultdict(list)
    for leg in read_rows(AssignmentRow, unended, _ASSIGNMENT_COLUMNS):
        legs[leg.shift_id].append(leg)
    return legs
