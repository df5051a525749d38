"""What a simulated escort sees of an assignment, and the taps that they plan from it."""

from collections import defaultdict
from collections.abc import Callable
from datetime import datetime
from functools import partial
from typing import NamedTuple

from airports.models import Airport
from airports.queries.rows import read_rows
from dispatch.models import Assignment
from dispatch.rules.jobs import escorts_for_leg
from dispatch.rules.steps import steps_after
from dispatch.services.steps import Step, take_step


class Card(NamedTuple):
    """An open assignment, with what its escort's phone would show."""

    job_id: int
    escort_id: int
    state: str
    offered_at: datetime
    leave_at: datetime
    arrived_at: datetime | None
    job_state: str
    kind: str
    prebooked: bool
    escorts_needed: int
    origin_id: int
    destination_id: int
    handling_seconds: int
    stay: bool
    ready_at: datetime
    due_at: datetime | None
    estimated_delivery_at: datetime | None
    delivered_at: datetime | None
    place_id: int
    place_at: datetime
    leaves_at: datetime | None
    next_at: datetime | None
    shift_id: int
    vehicle_kind: str | None
    via_id: int | None
    transfer_only: bool
    handed_over_at: datetime | None

    @property
    def escorts_for_leg(self) -> int:
        return escorts_for_leg(
            self.escorts_needed,
            driven=self.vehicle_kind is not None,
            transfer_only=self.transfer_only,
            was_handed_over=self.handed_over_at is not None,
        )


_OF_JOB = (
    *("kind", "prebooked", "escorts_needed", "origin_id", "destination_id", "handling_seconds"),
    *("stay", "ready_at", "due_at", "estimated_delivery_at", "delivered_at"),
    *("via_id", "transfer_only", "handed_over_at"),
)
_OF_PRESENCE = ("place_id", "place_at", "leaves_at", "next_at")
_COLUMNS = {
    "vehicle_kind": "trip__vehicle__kind__name",
    "job_state": "job__state",
    **{name: f"job__{name}" for name in _OF_JOB},
    **{name: f"shift__presence__{name}" for name in _OF_PRESENCE},
}


class PlannedTap(NamedTuple):
    at: datetime
    make: Callable[[], object]
    # It frees an escort or brings one in, so a plan made at the same second must know of it.
    before_plan: bool = False
    # When the escort that it frees needs an order from the plan.
    needs_plan_at: datetime | None = None
    # When the tap after it falls, if that cannot be listed until this one is made.
    then_at: datetime | None = None


def teams_at(airport: Airport) -> list[list[Card]]:
    """Return the open assignments, grouped by job."""
    teams = defaultdict(list)
    for row in read_rows(Card, Assignment.objects.open().filter(airport=airport), _COLUMNS):
        teams[row.job_id].append(row)
    return list(teams.values())


def tap_of(airport: Airport, held: Card, step: Step, at: datetime) -> PlannedTap:
    assignment = partial(Assignment, job_id=held.job_id, escort_id=held.escort_id)
    return PlannedTap(at, lambda: take_step(airport, assignment(), step))


def last_step(airport: Airport, team: list[Card], delivery_at: datetime) -> PlannedTap:
    """Return the delivery, or the boarding of a passenger who has been delivered."""
    lead = team[0]
    usual, *_ = steps_after(
        lead.state,
        lead.kind,
        lead.job_state,
        has_deadline=bool(lead.due_at),
        was_handed_over=False,
    )
    departure_at = max(delivery_at, lead.due_at or delivery_at)
    tap = tap_of(airport, lead, Step(usual), departure_at if lead.delivered_at else delivery_at)
    if usual == Step.DELIVERED and lead.stay:
        return tap._replace(before_plan=True, then_at=departure_at)
    planned = filter(None, (held.next_at for held in team))
    return tap._replace(before_plan=True, needs_plan_at=min(planned, default=None))
