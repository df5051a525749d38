"""What the tables say about where passengers are likely to turn up unannounced."""

from datetime import datetime, timedelta

from airports.models import Airport
from airports.queries.terminal import Terminal
from airports.shortcuts.columns import Seconds
from dispatch.models import Job
from dispatch.planner.snapshot import Booking, Sighting
from dispatch.rules import demand
from dispatch.rules.times import LOOK_AHEAD_SECONDS


def sightings(airport: Airport, terminal: Terminal, now: datetime) -> list[Sighting]:
    recent = airport.jobs.filter(sighted_at__gte=now - timedelta(seconds=demand.RECENT_SECONDS))
    rows = recent.order_by("sighted_at").values_list(
        "origin_id", Seconds("sighted_at"), Seconds("ready_at")
    )
    return [
        Sighting(terminal.position[place], at, demand.notice_of(at, ready))
        for place, at, ready in rows
    ]


def bookings(airport: Airport, terminal: Terminal, now: datetime) -> list[Booking]:
    # An expected job's ready time is when such a passenger usually turns up.
    soon = (
        now + timedelta(seconds=s) for s in (-demand.CHECK_IN_SPREAD_SECONDS, LOOK_AHEAD_SECONDS)
    )
    booked = airport.jobs.open().filter(state=Job.State.EXPECTED, ready_at__range=tuple(soon))
    return [
        Booking(terminal.position[place], *demand.booking_window(usual))
        for place, usual in booked.values_list("origin_id", Seconds("ready_at"))
    ]
