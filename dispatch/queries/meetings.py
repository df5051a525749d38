"""When a job's escorts reached the meeting place. For an arrival, that ends the wait."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from django.db.models import QuerySet

from airports.queries.rows import read_rows
from dispatch.models import Assignment, Job
from dispatch.rules.jobs import MET_AT_GATE, escorts_for_leg

_TAKEN_OFF = (Assignment.State.DECLINED, Assignment.State.WITHDRAWN, Assignment.State.TIMED_OUT)


class EscortArrival(NamedTuple):
    job_id: int
    state: str
    arrived_at: datetime
    picked_up_at: datetime | None
    ended_at: datetime | None
    driven: bool = False


def arrivals_by_job(assignments: QuerySet[Assignment]) -> dict[int, list[EscortArrival]]:
    """Return the assignments whose escort arrived, by job and oldest first, in one query."""
    arrivals = defaultdict(list)
    for arrival in read_rows(EscortArrival, assignments.filter(arrived_at__isnull=False), {}):
        arrivals[arrival.job_id].append(arrival)
    return arrivals


def team_arrived_at(
    arrivals: Sequence[EscortArrival],
    needed: int,
    picked_up_at: datetime | None,
    closed_at: datetime | None,
) -> datetime | None:
    """Return when the last of the escorts needed arrived, or None if one of them did not.

    An escort counts only if they stayed until the first pickup. With no pickup, they must have
    stayed until the job closed, or until now.
    """
    if picked_up_at:
        stayed = [
            each
            for each in arrivals
            if each.arrived_at <= picked_up_at
            and (each.picked_up_at or each.state not in _TAKEN_OFF)
        ]
    else:
        stayed = [
            each
            for each in arrivals
            if each.ended_at is None or (closed_at and each.ended_at >= closed_at)
        ][-needed:]
    times = sorted(each.arrived_at for each in stayed)
    is_driven = any(each.driven for each in stayed)
    needed = escorts_for_leg(needed, driven=is_driven)
    return times[needed - 1] if len(times) >= needed else None


def at_gate_at(job: Job) -> datetime | None:
    """Return when the escorts of an arrival or a connection were at the gate."""
    if job.kind not in MET_AT_GATE:
        return None
    arrivals = arrivals_by_job(job.assignments.all())[job.pk]
    return team_arrived_at(arrivals, job.escorts_needed, job.picked_up_at, job.closed_at)
