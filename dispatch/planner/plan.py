"""What the planner answers. Units are those of the snapshot."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from dispatch.rules.trips import Stop


class Task(StrEnum):
    JOB = "job"
    BREAK = "break"
    STANDBY = "standby"


class Order(NamedTuple):
    """What an escort does next. Until `leave_at` they stay where they are."""

    task: Task
    place: int
    # When to set off or, for a break, when to begin it. Never before the escort is free.
    leave_at: int
    job: int | None = None
    # With a `Snapshot.transport`: the whole trip, which starts with the pickup of `job`.
    stops: tuple[Stop, ...] = ()


class TimelineStep(NamedTuple):
    """A job or break on an escort's timeline: walk from `leave_at`, work from `start` to `end`."""

    task: Task
    leave_at: int
    start: int
    end: int
    job: int | None = None


class Reason(NamedTuple):
    """Why the plan is as it is: a code, and the JSON values that its sentence needs."""

    code: str
    values: Mapping[str, int | str]


class Forecast(NamedTuple):
    """A job's expected pickup time, and its escorts if it is their next job."""

    pickup_at: int | None
    escorts: tuple[int, ...] = ()
    # With a `Snapshot.transport`: when the passenger should reach the job's destination, the mode
    # of the next leg, and the handover place at which that leg ends, if it does.
    delivery_at: int | None = None
    mode: str = ""
    via: int | None = None


class Shortage(NamedTuple):
    """Jobs that compete for escorts, so that they cannot all be met on time."""

    start: int
    end: int
    jobs: tuple[int, ...]
    escorts_needed: int


@dataclass(frozen=True, slots=True)
class Plan:
    # By escort. One without an order stops at their snapshot place.
    orders: Mapping[int, Order]
    # By job, for every job of the snapshot.
    forecasts: Mapping[int, Forecast]
    # By escort: the stops still to make, for each trip under way that the plan changes.
    trips: Mapping[int, tuple[Stop, ...]] = field(default_factory=dict)
