"""Everything that a board draws, read in a fixed number of queries."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any, NamedTuple

from airports.clock import to_seconds
from airports.models import Airport
from dispatch.board import attention, escorts, jobs, radio, shortages
from dispatch.board.concerns import Concern, ranked
from dispatch.board.escorts import EscortRow
from dispatch.board.jobs import JobRow, PassengerDetails
from dispatch.live.outlook import read_outlook
from dispatch.services.carrying import rules_of


class BoardData(NamedTuple):
    concerns: list[Concern]
    jobs: list[JobRow]
    escorts: list[EscortRow]
    # By job. Kept apart from the rest, which a viewer may see.
    passengers: dict[int, PassengerDetails]


def read_board(airport: Airport, now: datetime, *, stale: bool = False) -> BoardData:
    seconds = to_seconds(now)
    outlook = read_outlook(airport)
    working = escorts.working(airport, now, outlook.timelines)
    rostered = escorts.rostered(airport, now, working)
    rows, passengers = jobs.live_jobs(
        airport, now, [job for escort in working for job in escort.jobs]
    )
    by_id = {job.id: job for job in rows}
    concerns = [
        *attention.job_concerns(rows, working, rules_of(airport), seconds, stale=stale),
        *attention.left_alone(airport, now, passengers),
        *attention.alerts(airport, passengers),
        *radio.offers(working, by_id),
        *radio.changes(airport, passengers),
        *shortages.concerns(outlook.shortages, by_id, seconds),
        *attention.not_signed_in(rostered, seconds),
    ]
    return BoardData(ranked(concerns), rows, working + rostered, passengers)


def as_table(row_type: type[NamedTuple], rows: Sequence[NamedTuple]) -> dict[str, Any]:
    """Return rows for JSON with the field names given once, which halves the size."""
    return {"fields": row_type._fields, "rows": rows}
