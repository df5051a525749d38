"""Keeps a trip's load, stops and times in step with its assignments and their jobs.

Call these inside `changing(airport)`, after any change to those. With no trip, they do nothing.
"""

from collections.abc import Callable, Sequence
from datetime import datetime

from django.db.models import F, QuerySet

from airports import clock
from airports.clock import from_seconds, to_seconds
from airports.models import Airport
from airports.queries.terminal import Terminal, terminal_of
from airports.queries.transport import transport_of
from airports.rules.transport import Load, Mode, Transport
from airports.rules.walking import UNREACHABLE
from airports.shortcuts.prepared import Prepared
from dispatch.models import Assignment, Job, Presence, Trip
from dispatch.rules.handovers import fetch_time, split_handling
from dispatch.rules.times import Rules
from dispatch.rules.trips import Stop, TripPosition, count_aboard, leaving, timed
from dispatch.services import modes, positions, trip_stops

State = Assignment.State

# Gives the escort's position from their mode, the trip as it was, and the stops still to make.
Locator = Callable[[Mode, Trip, Sequence[Stop]], TripPosition]


def start(airport: Airport, presence: Presence, mode: Mode, at: datetime) -> Trip:
    return Trip.objects.create(
        airport=airport,
        escort_id=presence.escort_id,
        shift_id=presence.shift_id,
        vehicle_id=presence.vehicle_id,
        most_people=mode.capacity.people,
        most_chairs=mode.capacity.chairs,
        place_id=presence.place_id,
        place_at=presence.place_at,
        started_at=at,
    )


def retime(
    airport: Airport,
    trip_id: int | None,
    at: datetime | None = None,
    *,
    order: Sequence[Stop] = (),
    locate: Locator | None = None,
) -> None:
    """Bring a trip up to date as of `at`, and end it if nobody is left on it.

    Its stops keep their order, unless `order` gives another.
    """
    if trip_id is None:
        return
    at, terminal, transport = at or clock.now(), terminal_of(airport), transport_of(airport)
    if not (held := _open_on(trip_id)):
        Trip.objects.filter(pk=trip_id).update(ended_at=at, stops=[], people=0, chairs=0)
        return
    trip = held[0].trip
    assert trip is not None
    mode, before = modes.mode_of(airport, trip.vehicle_id), trip_stops.stops_of(trip, terminal)
    left = [stop for each in held for stop in trip_stops.stops_left(each, terminal)]
    stops = trip_stops.in_order(left, order or before)
    aboard = [each.job for each in held if each.state == State.SERVING]
    is_plain = transport is None and len(held) == 1

    if not aboard:
        first = next(each for each in held if each.job_id == stops[0].job)
        position = _approach(first, mode, terminal, at, redirect=not is_plain)
    elif is_plain:
        # The job keeps its own times, in which the handling comes before the walk.
        position = _position_of(aboard[0], terminal, at)
        stops = [stop._replace(handling=0) for stop in stops]
    elif locate:
        position = locate(mode, trip, stops)
    elif not count_aboard(before):
        position = _position_of(aboard[0], terminal, at)
    elif stops and stops[0][:3] == before[0][:3]:
        position = trip_stops.position_of(trip, terminal)
    else:
        position = turning_of(trip, mode, terminal, at)

    timed_stops = timed(mode, position, stops)
    load = Load.total(Load(each.people, each.chairs) for each in held)
    trip.amend(
        **load._asdict(),
        stops=trip_stops.as_stored(timed_stops, terminal),
        place_id=terminal.places[position.place].pk,
        place_at=from_seconds(position.at),
        handled_seconds=position.handled,
    )
    if not is_plain:
        _estimate_deliveries(airport, trip, aboard, timed_stops, terminal, transport)
        # So that the phone fetches its card, and a plan made for the old stops is discarded.
        Presence.objects.filter(pk=trip.shift_id).update(version=F("version") + 1)


def set_down_at(job: Job) -> datetime | None:
    """Return when the leg of a job that is aboard should end."""
    stored = job.assignments.filter(state=State.SERVING).values_list("trip__stops", flat=True)
    stops = (Stop(*stop) for each in stored for stop in each or ())
    return next((from_seconds(stop.at) for stop in stops if stop.job == job.pk), None)


def retime_for(airport: Airport, job: Job, at: datetime | None = None) -> None:
    """Bring the trips of a job's escorts up to date."""
    for trip_id in job.assignments.filter(ended_at=None).values_list("trip", flat=True):
        retime(airport, trip_id, at)


def note_arrival(airport: Airport, assignment: Assignment, place_id: int, at: datetime) -> None:
    """Time a trip from a meeting place. If that was to come later, its pickup is now next."""
    terminal, trip = terminal_of(airport), transport_of(airport) and assignment.trip
    stops = trip_stops.stops_of(trip, terminal) if trip else ()
    here = Stop(assignment.job_id, terminal.position[place_id], True)
    if not stops or stops[0].place == here.place or assignment.state != State.ARRIVED:
        note_place(airport, assignment.trip_id, place_id, at)
    else:
        later = [stop for stop in stops if stop[:3] != here[:3]]
        note_place(airport, assignment.trip_id, place_id, at, [here, *later])


def note_place(
    airport: Airport, trip_id: int | None, place_id: int, at: datetime, order: Sequence[Stop] = ()
) -> None:
    """Time a trip from a place at which its escort was seen."""
    terminal = terminal_of(airport)

    def locate(mode: Mode, trip: Trip, stops: Sequence[Stop]) -> TripPosition:
        if trip.place_id == place_id and trip.place_at >= at:
            return trip_stops.position_of(trip, terminal)
        return TripPosition(terminal.position[place_id], to_seconds(at))

    retime(airport, trip_id, at, order=order, locate=locate)


def note_stop(
    airport: Airport, assignment: Assignment, place_id: int, at: datetime, *, is_pickup: bool
) -> None:
    """Time a trip from the pickup or the set-down that has just been recorded."""
    place = terminal_of(airport).position[place_id]

    def locate(mode: Mode, trip: Trip, stops: Sequence[Stop]) -> TripPosition:
        planned = (Stop(*stop) for stop in trip.stops if stop[0] == assignment.job_id)
        handling = max((stop.handling for stop in planned), default=0)
        if trip.place_id == place_id:
            handling = max(handling, trip.handled_seconds or 0)
        made = Stop(assignment.job_id, place, is_pickup, 0, handling, to_seconds(at))
        return leaving(mode, made, stops)

    retime(airport, assignment.trip_id, at, locate=locate)


def reroute(airport: Airport, old_terminal: Terminal, instead_of: Callable[[int], int]) -> None:
    """Time each trip afresh after a change of layout, from where it had got to on the old one.

    `instead_of` gives the id of the place that stands for one that may have been removed.
    """
    now, terminal = clock.now(), terminal_of(airport)

    def locate(mode: Mode, trip: Trip, stops: Sequence[Stop]) -> TripPosition:
        old_mode = modes.mode_of(airport, trip.vehicle_id, old_terminal)
        if old_mode.name != mode.name:
            old_mode = mode  # Its kind was renamed, which moves no place.
        _, turning, begun = trip_stops.as_of(trip, old_mode, old_terminal, to_seconds(now))
        if begun:
            # They should be there by now, and being overdue runs from the old estimate.
            way = old_mode.ways.between(old_terminal.position[trip.place_id], turning.place)
            reached_at = to_seconds(trip.place_at) + round(old_mode.loaded_pace * way)
            turning = TripPosition(turning.place, reached_at, None if way else trip.handled_seconds)
        place_id = instead_of(old_terminal.places[turning.place].pk)
        return turning._replace(place=terminal.position[place_id])

    for trip_id in airport.trips.filter(ended_at=None).values_list("pk", flat=True):
        retime(airport, trip_id, now, locate=locate)


def turning_of(trip: Trip, mode: Mode, terminal: Terminal, at: datetime) -> TripPosition:
    """Return the first place at which a trip under way can turn, giving up any set-down begun."""
    _, turning, begun = trip_stops.as_of(trip, mode, terminal, to_seconds(at))
    return TripPosition(turning.place, to_seconds(at)) if begun else turning


@Prepared
def _open_on(trip_id: int) -> QuerySet[Assignment]:
    return Assignment.objects.open().filter(trip=trip_id).order_by().select_related("job", "trip")


def _approach(
    first: Assignment, mode: Mode, terminal: Terminal, at: datetime, *, redirect: bool
) -> TripPosition:
    """Return where an escort with nobody aboard sets off from, and turn them to the first stop."""
    presence, origin_id = Presence.objects.get(pk=first.shift_id), first.job.origin_id
    if redirect and first.state == State.ACCEPTED and presence.heading_id != origin_id:
        presence.amend(
            **positions.sent_to(presence, terminal, at, origin_id, first.leave_at, mode.ways)
        )
    leaves_at = presence.leaves_at or presence.place_at
    if first.state == State.OFFERED:
        leaves_at = max(leaves_at, first.leave_at)
    return TripPosition(terminal.position[presence.place_id], to_seconds(leaves_at))


def _position_of(job: Job, terminal: Terminal, at: datetime) -> TripPosition:
    place_id = job.destination_id if job.delivered_at else job.last_place_id or job.origin_id
    since = job.delivered_at or job.last_place_at or at
    return TripPosition(terminal.position[place_id], to_seconds(since))


def _estimate_deliveries(
    airport: Airport,
    trip: Trip,
    aboard: Sequence[Job],
    stops: Sequence[Stop],
    terminal: Terminal,
    transport: Transport | None,
) -> None:
    """Put the trip's position on each job aboard, with the soonest that it can be delivered.

    One who will wait in a lounge goes on no sooner than they are fetched.
    """
    set_downs = {stop.job: stop for stop in stops if not stop.is_pickup}
    for job in aboard:
        if (stop := set_downs.get(job.pk)) is None:
            continue
        seconds = stop.at
        if job.via_id and transport:
            goal = terminal.position[job.destination_id]
            fetch = fetch_time(
                transport,
                Rules(boarding_seconds=60 * airport.boarding_lead_minutes),
                stop.place,
                goal,
                arrived=stop.at,
                due=to_seconds(job.due_at) if job.due_at else None,
                stay=job.stay,
            )
            seconds = (fetch or seconds) + transport.direct.between(stop.place, goal)
            seconds += split_handling(job.handling_seconds, is_first=job.handling_first)[1]
        has_way = seconds - to_seconds(trip.place_at) < UNREACHABLE
        Job.objects.filter(pk=job.pk).update(
            last_place=trip.place_id,
            last_place_at=trip.place_at,
            estimated_delivery_at=from_seconds(seconds) if has_way else None,
        )
