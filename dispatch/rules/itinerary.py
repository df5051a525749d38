"""The jobs that a passenger still needs, worked out from their journey as it stands."""

from datetime import datetime, timedelta

from dispatch.rules.demand import USUAL_CHECK_IN_SECONDS
from dispatch.rules.jobs import MET_AT_GATE, JobKind, JobState
from dispatch.rules.journey import BookedFlight, Journey, Leg
from dispatch.rules.journey_places import (
    Gate,
    departure_gate,
    departure_stand,
    desk_for,
    gate_of,
    in_terminal,
    is_gate,
    is_lounge,
    is_remote,
    remote_stand,
    travel_time,
    way_out,
)
from dispatch.rules.lounge_visits import visit_ahead, visit_ends_at

# All that can still change once the passenger has been picked up.
_CHANGEABLE_UNDER_WAY = ("kind", "destination_id", "due_at", "stay", "gate_unknown", "flight_id")
# These decide which vehicle has room, so they change only while the passenger is in none.
_CHANGEABLE_AT_REST = ("mobility", "companions", "party")
# Escorts who board a passenger come ahead of time, so nobody else is sent for a shorter wait.
_SHORTEST_ATTENDED_WAIT = timedelta(minutes=5)


def itinerary(journey: Journey) -> list[Leg]:
    """Return the legs still to do, in order. The first is the one that should have a job now.

    A later leg is ready when the one before it would end at best.
    """
    so_far, job = journey.so_far, journey.so_far.open_job
    if job and so_far.is_picked_up:
        if (leg := _redirected(journey, job)) is None:
            return [job]  # With their flight off, they keep their escort until someone decides.
    elif so_far.left_at_id:
        leg = _keeping_job(leg_from(journey, so_far.left_at_id), job, so_far.now)
    else:
        leg = first_leg(journey, _fixed_meeting_place(journey))
        leg = leg and leg._replace(id=job.id if job else None)
    if leg is None:
        return []
    *earlier, last = _split_at_lounge(journey, leg)
    boarding = boarding_after(journey, last)
    return [*earlier, last, *([boarding] if boarding else [])]


def boarding_after(journey: Journey, leg: Leg) -> Leg | None:
    """Return the leg that boards a passenger whom `leg` brings to the gate, or attends there.

    Escorts who stay board the passenger themselves, unless that takes others or a vehicle.
    """
    is_last = not _boards_separately(journey) if _attends(leg) else leg.kind == JobKind.BOARDING
    if is_last:
        return None
    since = leg.ready_at if leg.state == JobState.ATTENDING else delivery_at_best(journey, leg)
    return _boarding(journey, leg.destination_id, since)


def delivery_at_best(journey: Journey, leg: Leg) -> datetime:
    """Return when a leg would end if it began with no wait."""
    way = travel_time(journey, leg.origin_id, leg.destination_id)
    return max(leg.ready_at, journey.so_far.now) + way + timedelta(seconds=leg.handling_seconds)


def first_leg(journey: Journey, origin_id: int | None = None) -> Leg | None:
    """Return the leg that meets the passenger, or None if their first flight is off."""
    request, inbound = journey.request, journey.inbound
    if (flight := inbound or journey.outbound) and not flight.operates:
        return None
    gate_in = gate_of(inbound, journey.layout) if inbound else None
    gate_out = departure_gate(journey)
    stand_id = remote_stand(inbound, journey.layout) if inbound else None
    origin_id = origin_id or request.origin_id or stand_id or (gate_in and gate_in.place_id)
    if gate_out:
        origin_id = origin_id or desk_for(journey, gate_out.place_id)
        destination_id = gate_out.place_id
    else:
        assert origin_id
        destination_id = way_out(journey, origin_id)

    is_at_aircraft = is_gate(journey, origin_id) or is_remote(journey, origin_id)
    from_gate = gate_in or (not journey.outbound and is_at_aircraft)
    if gate_out or (not inbound and is_gate(journey, destination_id)):
        kind = JobKind.CONNECTION if from_gate else JobKind.DEPARTURE
    else:
        kind = JobKind.ARRIVAL if from_gate else JobKind.MOVE
    leg = _leg(journey, kind, origin_id, destination_id, gate_out, flight)
    if gate_in:
        return leg._replace(ready_at=gate_in.time, gate_unknown=leg.gate_unknown or gate_in.unknown)
    if request.present_at:
        return leg._replace(ready_at=request.present_at)
    assert gate_out
    usual = gate_out.time - timedelta(seconds=USUAL_CHECK_IN_SECONDS)
    return leg._replace(ready_at=usual, state=JobState.EXPECTED)


def leg_from(journey: Journey, here: int) -> Leg | None:
    """Return the next leg of a passenger whom an earlier job left `here`."""
    request, flight, gate = journey.request, journey.outbound, departure_gate(journey)
    if request.is_leaving:
        return _leg(journey, JobKind.MOVE, here, way_out(journey, here), None, flight)
    if gate is None:
        # With no flight to catch, they still need help only if they were left at another place.
        goal = None if flight else request.destination_id
        return _leg(journey, JobKind.MOVE, here, goal) if goal and goal != here else None
    since = journey.so_far.waits_to_board_since or journey.so_far.now
    if is_remote(journey, here) and departure_stand(journey):
        # Nobody is kept waiting beside the wrong aircraft.
        boarding = _boarding(journey, here, since)
        return boarding and boarding._replace(ready_at=since)
    move = _leg(journey, JobKind.MOVE, here, gate.place_id, gate, flight)
    if request.lounge and request.lounge.place_id == here != gate.place_id:
        fetch = visit_ends_at(journey, move.ready_at) or move.ready_at
        return move._replace(ready_at=max(fetch, move.ready_at))
    # Nobody is moved from one gate to another on a guess.
    is_sure = not gate.unknown or is_remote(journey, here) or is_lounge(journey.layout.place(here))
    if (here != gate.place_id and is_sure) or len(_split_at_lounge(journey, move)) > 1:
        return move
    return _leg_at_gate(journey, here, gate, since)


def leg_under_way(journey: Journey, job: Leg) -> Leg | None:
    """Return where a move or a boarding that has begun must now lead."""
    if gate := departure_gate(journey):
        keeps_goal = gate.unknown and not is_lounge(journey.layout.place(job.destination_id))
        goal = in_terminal(journey, job.destination_id) if keeps_goal else gate.place_id
        leg = _leg(journey, job.kind, job.origin_id, goal, gate, journey.outbound)
        if job.kind == JobKind.BOARDING and not _attends(job) and _boards_separately(journey):
            return leg._replace(destination_id=departure_stand(journey) or goal, stay=False)
        return leg
    asked_for = None if journey.outbound else journey.request.destination_id
    return _leg(journey, job.kind, job.origin_id, asked_for) if asked_for else None


def leg_out_of_the_terminal(journey: Journey, job: Leg) -> Leg:
    """Return where a job that has begun leads, once the flight is on another day."""
    kind = JobKind.MOVE if job.kind == JobKind.BOARDING else job.kind
    leg = _leg(journey, kind, job.origin_id, way_out(journey, job.origin_id))
    return leg._replace(flight_id=job.flight_id)


def leg_of_cancelled_flight(journey: Journey, flight: BookedFlight) -> Leg:
    """Return the leg that a passenger who is here would have had, but for the cancellation."""
    gate = gate_of(flight, journey.layout)
    origin_id = journey.request.origin_id or desk_for(journey, gate.place_id)
    return _leg(journey, JobKind.DEPARTURE, origin_id, gate.place_id, gate, flight)


def _redirected(journey: Journey, job: Leg) -> Leg | None:
    """Return a job that has begun as it should now be, or None if it has nowhere to lead."""
    if journey.request.is_leaving:
        leg: Leg | None = leg_out_of_the_terminal(journey, job)
    elif journey.outbound and not journey.outbound.operates:
        leg = None
    elif journey.so_far.left_at_id:
        leg = leg_under_way(journey, job)
    else:
        leg = first_leg(journey, job.origin_id)
    if leg is None:
        return None
    if job.kind == JobKind.MOVE:
        leg = leg._replace(kind=job.kind)
    if job.state == JobState.ATTENDING and leg.gate_unknown:
        leg = leg._replace(destination_id=job.destination_id)
    names = _CHANGEABLE_UNDER_WAY + (() if job.state == JobState.UNDERWAY else _CHANGEABLE_AT_REST)
    return job._replace(**{name: getattr(leg, name) for name in names})


def _keeping_job(leg: Leg | None, job: Leg | None, now: datetime) -> Leg | None:
    """Give a later leg the open job, if that is of the same kind."""
    if not (leg and job and leg.kind == job.kind):
        return leg
    # A second gate change does not restart the wait.
    if job.kind == JobKind.MOVE and leg.ready_at <= now:
        leg = leg._replace(ready_at=min(job.ready_at, now))
    return leg._replace(id=job.id)


def _fixed_meeting_place(journey: Journey) -> int | None:
    """Return the desk at which the passenger waits, which a new gate must not change."""
    job = journey.so_far.open_job
    if job is None or journey.request.origin_id or journey.inbound:
        return None
    is_waiting = job.kind == JobKind.DEPARTURE and job.state == JobState.WAITING
    # A gate only stood in for the desk that the layout lacked.
    return job.origin_id if is_waiting and not is_gate(journey, job.origin_id) else None


def _split_at_lounge(journey: Journey, leg: Leg) -> list[Leg]:
    """Split a leg to the gate in two, if the passenger is to wait in a lounge on the way."""
    lounge, gate = journey.request.lounge, departure_gate(journey)
    if not (lounge and gate) or leg.kind == JobKind.BOARDING or leg.origin_id == lounge.place_id:
        return [leg]
    inbound = journey.inbound if leg.kind == JobKind.CONNECTION else None
    is_guess = bool(inbound and gate_of(inbound, journey.layout).unknown)
    there = leg._replace(destination_id=lounge.place_id, stay=False, gate_unknown=is_guess)
    if (fetch := visit_ahead(journey, delivery_at_best(journey, there))) is None:
        return [leg]
    onward = _leg(journey, JobKind.MOVE, lounge.place_id, gate.place_id, gate, journey.outbound)
    return [there, onward._replace(ready_at=fetch)]


def _leg_at_gate(journey: Journey, here: int, gate: Gate, since: datetime) -> Leg | None:
    """Return the leg that boards a passenger who waits `here`, or attends them until that one."""
    boarding = _boarding(journey, here, since)
    wait = _leg(journey, JobKind.BOARDING, here, here, gate, journey.outbound)
    soon = journey.so_far.now + _SHORTEST_ATTENDED_WAIT
    if wait.stay and boarding and not boarding.stay and boarding.ready_at > soon:
        return _away_from_the_seat(journey, wait)._replace(ready_at=since)
    return boarding


def _boarding(journey: Journey, here: int, since: datetime) -> Leg | None:
    """Return the leg that boards a passenger who is at the gate from `since`, if they need one."""
    gate, stand_id = departure_gate(journey), departure_stand(journey)
    if gate is None or here == stand_id:
        return None
    leg = _leg(journey, JobKind.BOARDING, here, stand_id or here, gate, journey.outbound)
    is_separate = _boards_separately(journey)
    if leg.stay and not is_separate:
        return leg._replace(ready_at=since)
    if is_separate or journey.request.needs_boarding:
        lead = journey.settings.boarding_lead + travel_time(journey, here, leg.destination_id)
        return leg._replace(ready_at=max(gate.time - lead, since), stay=False)
    return None


def _attends(leg: Leg) -> bool:
    """Say whether its escorts will stay at the gate, or are there though they no longer must."""
    return leg.stay or leg.state == JobState.ATTENDING


def _boards_separately(journey: Journey) -> bool:
    """Say whether boarding takes a vehicle, or more escorts than the way to the gate."""
    return departure_stand(journey) is not None or journey.request.transfer_only


def _away_from_the_seat(journey: Journey, leg: Leg) -> Leg:
    """Take from a leg the escort and the skills that are only for the transfer."""
    if not journey.request.transfer_only:
        return leg
    skills = journey.request.skills_apart_from_transfer
    return leg._replace(escorts_needed=1, skills=skills, transfer_only=False)


def _leg(
    journey: Journey,
    kind: str,
    origin_id: int,
    destination_id: int,
    gate: Gate | None = None,
    flight: BookedFlight | None = None,
) -> Leg:
    """Return a leg that is ready now. `gate` is the one that the passenger must reach."""
    request, settings = journey.request, journey.settings
    first = journey.inbound or journey.outbound
    leg = Leg(
        kind,
        origin_id,
        destination_id,
        journey.so_far.now,
        flight_id=flight.id if flight else None,
        gate_unknown=bool(gate and gate.unknown),
        due_at=gate.time if gate else request.due_at,
        handling_seconds=settings.handling_seconds.get(kind, 0),
        stay=gate is not None and journey.escorts_stay,
        prebooked=bool(
            first and request.notified_at <= first.published_departure - settings.prebooked_notice
        ),
        escorts_needed=request.escorts,
        skills=request.skills,
        mobility=request.mobility,
        companions=request.companions,
        party=request.party,
        transfer_only=request.transfer_only and kind in MET_AT_GATE,
    )
    return leg if kind in (*MET_AT_GATE, JobKind.BOARDING) else _away_from_the_seat(journey, leg)
