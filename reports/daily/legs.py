"""The legs of a period's jobs that were driven, shared or handed over."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from django.db.models import Q

from airports.models import Airport
from airports.queries.rows import Columns, read_rows
from dispatch.models import Assignment


class Leg(NamedTuple):
    trip: int | None
    # The kind of vehicle, or None on foot.
    vehicle: str | None
    seats: int
    # The most people on the trip at once, with companions.
    most_aboard: int
    # Whether another passenger was aboard at the same time.
    shared: bool
    # Only if it ended at a handover place: its code, the set-down and the next pickup, if any.
    left_in: str | None
    left_at: datetime | None
    fetched_at: datetime | None


class _Row(NamedTuple):
    job_id: int
    leg: int
    state: str
    trip_id: int | None
    people: int
    picked_up_at: datetime
    ended_at: datetime | None
    legs_done: int
    place: str | None
    vehicle: str | None
    seats: int | None

    def is_aboard_at(self, time: datetime) -> bool:
        is_set_down = self.ended_at is not None and self.ended_at <= time
        return time == self.picked_up_at or (self.picked_up_at < time and not is_set_down)


_COLUMNS: Columns = {
    "legs_done": "job__legs_done",
    "place": "destination__code",
    "vehicle": "trip__vehicle__kind__name",
    "seats": "trip__most_people",
}


def legs_by_job(airport: Airport, start: datetime, end: datetime) -> dict[int, list[Leg]]:
    """Return each escort's part in the legs of the jobs whose wait starts in a period."""
    assignments = Assignment.objects.filter(
        Q(driven=True) | Q(job__legs_done__gt=0) | Q(trip__most_people__gt=1),
        job__airport=airport,
        job__ready_at__gte=start,
        job__ready_at__lt=end,
        job__superseded=False,
        picked_up_at__isnull=False,
    )
    rows = list(read_rows(_Row, assignments.order_by("-picked_up_at", "-id"), _COLUMNS))
    first_pickups = {(row.job_id, row.leg): row.picked_up_at for row in rows}
    trips, legs = defaultdict(list), defaultdict(list)
    for row in rows:
        trips[row.trip_id].append(row)
    set_down = set()
    for row in reversed(rows):
        trip = trips[row.trip_id] if row.trip_id else [row]
        # Two escorts may make one set-down.
        is_left = row.leg < row.legs_done and row.state == Assignment.State.DONE
        if is_left := is_left and (row.job_id, row.leg) not in set_down:
            set_down.add((row.job_id, row.leg))
        legs[row.job_id].append(
            Leg(
                trip=row.trip_id,
                vehicle=row.vehicle,
                seats=row.seats or 1,
                most_aboard=_most_aboard(trip),
                shared=any(_overlap(row, other) for other in trip if other.job_id != row.job_id),
                left_in=row.place if is_left else None,
                left_at=row.ended_at if is_left else None,
                fetched_at=first_pickups.get((row.job_id, row.leg + 1)) if is_left else None,
            )
        )
    return dict(legs)


def _overlap(one: _Row, other: _Row) -> bool:
    return one.is_aboard_at(other.picked_up_at) or other.is_aboard_at(one.picked_up_at)


def _most_aboard(trip: Sequence[_Row]) -> int:
    pickups = {row.picked_up_at for row in trip}
    return max(sum(row.people for row in trip if row.is_aboard_at(time)) for time in pickups)
