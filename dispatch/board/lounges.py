"""The board's lounges and other handover places, with who is in each and who is on the way."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from airports.models import Airport
from airports.queries.terminal import terminal_of
from dispatch.board.jobs import JobRow
from dispatch.models import Job
from dispatch.services.lounges import stays_at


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


def lounge_rows(airport: Airport, jobs: Sequence[JobRow]) -> list[LoungeRow]:
    places = [
        place for place in terminal_of(airport).places if place.handover and not place.retired
    ]
    here, coming = defaultdict(list), defaultdict(list)
    for job, *_ in stays_at(airport, places):
        here[job.destination_id if job.closed_at else job.origin_id].append(job)
    for row in jobs:
        if row.state == Job.State.UNDERWAY:
            coming[row.via or row.destination].append(row.id)
    return [
        LoungeRow(
            id=place.pk,
            name=place.label,
            x=place.x,
            y=place.y,
            zone=place.zone,
            capacity=place.capacity,
            people=sum(1 + job.companions for job in here[place.pk]),
            here=[job.pk for job in here[place.pk]],
            coming=coming[place.label],
        )
        for place in places
    ]
