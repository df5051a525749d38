"""What the planner answers. Units are those of the snapshot."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple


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
