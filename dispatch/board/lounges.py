"""The board's lounges and other handover places, with who is in each and who is on the way."""

from collections.abc import Sequence
from typing import NamedTuple

from airports.queries.terminal import Terminal
from dispatch.board.jobs import JobRow
from dispatch.models import Job


class LoungeRow(NamedTuple):
    id: int
    name: str
    x: float
    y: float
    zone: str
    # In people, so companions count.
    capacity: int | None
    people: int
    # The ids of jobs.
    here: list[int]
    coming: list[int]


def lounges_of(terminal: Terminal, jobs: Sequence[JobRow]) -> list[LoungeRow]:
    rows = []
    for place in terminal.places:
        if place.handover and not place.retired:
            here = [job for job in jobs if job.left_at == place.pk]
            coming = (j for j in jobs if j.via == place.label and j.state == Job.State.UNDERWAY)
            rows.append(
                LoungeRow(
                    id=place.pk,
                    name=place.label,
                    x=place.x,
                    y=place.y,
                    zone=place.zone,
                    capacity=place.capacity,
                    people=sum(job.people for job in here),
                    here=[job.id for job in here],
                    coming=[job.id for job in coming],
                )
            )
    return rows
