"""Trips as the panels and the previews show them."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from airports import clock
from airports.models import Airport, Place
from airports.queries.terminal import terminal_of
from airports.queries.transport import transport_of
from dispatch.models import Assignment, Job, Presence
from dispatch.queries.trips import ShownStop, made_together, shown_stops
from dispatch.rules.trips import Stop, TripPosition
from dispatch.services import modes, positions, set_downs, trip_stops
from dispatch.services.step_order import Step, steps_now


class PanelStop(NamedTuple):
    place: Place
    at: datetime | None
    getting_off: list[Job]
    getting_on: list[Job]


class PanelTrip(NamedTuple):
    stops: list[PanelStop]
    # The steps that are due at the first stop, each with the assignments that it is taken for.
    steps: dict[Step, list[int]]


def trip_in_hand(airport: Airport, presence: Presence, held: list[Assignment]) -> PanelTrip | None:
    """Return None if no stop is left, or if each passenger here has an escort of their own."""
    trip = held[0].trip if held else None
    if trip is None or transport_of(airport) is None:
        return None
    terminal, mode, now = terminal_of(airport), modes.mode_of(airport, trip.vehicle_id), clock.now()
    place_id, there_at = positions.locate(presence, terminal, now, mode.ways)
    start = TripPosition(terminal.position[place_id], clock.to_seconds(max(there_at, now)))
    if not (shown := shown_stops(trip, held, mode, terminal, now, start)):
        return None
    by_id = {each.pk: each for each in held}
    stops = [
        PanelStop(
            stop.place,
            stop.at,
            [by_id[pk].job for pk in stop.getting_off],
            [by_id[pk].job for pk in stop.getting_on],
        )
        for stop in shown
    ]
    return PanelTrip(stops, _steps_at(shown[0], by_id, now))


def _steps_at(stop: ShownStop, held: dict[int, Assignment], now: datetime) -> dict[Step, list[int]]:
    steps = defaultdict(list)
    for pk in (*stop.getting_off, *stop.getting_on):
        for step in steps_now(held[pk], now)[:1]:
            steps[step].append(pk)
    return dict(steps)


def planned_stops(airport: Airport, stops: Sequence[Stop]) -> list[PanelStop]:
    """Return the stops of a trip that the planner has in mind."""
    terminal, now = terminal_of(airport), clock.to_seconds(clock.now())
    jobs = airport.jobs.select_related("passenger").in_bulk([stop.job for stop in stops])
    return [
        PanelStop(
            terminal.places[last.place],
            clock.from_seconds(max(last.at, now)) if trip_stops.has_time(last, now) else None,
            [jobs[stop.job] for stop in (*earlier, last) if not stop.is_pickup],
            [jobs[stop.job] for stop in (*earlier, last) if stop.is_pickup],
        )
        for *earlier, last in made_together(stops)
    ]


def sharing_with(job: Job) -> list[Job]:
    """Return the other jobs that are on this job's trip now."""
    trips = job.assignments.filter(ended_at=None).values("trip")
    others = Assignment.objects.open().filter(trip__in=trips).exclude(job=job)
    return [each.job for each in others.select_related("job__passenger").order_by("job")]


def fetch_time(airport: Airport, job: Job) -> datetime | None:
    """Return when an early passenger goes on from the lounge that they are in, or going to."""
    now, fetch_at = clock.now(), job.fetch_at if job.state == Job.State.WAITING else None
    if job.via_id and not job.closed_at:
        left_there = {"origin_id": job.via_id, "handed_over_at": now}
        fetch_at = set_downs.fetch_values(airport, job, left_there)["fetch_at"]
    return fetch_at if fetch_at and fetch_at > now else None
