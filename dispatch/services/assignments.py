"""Giving jobs to escorts and taking them back. Call these inside `changing(airport)`."""

from datetime import datetime, timedelta
from typing import Any

from django.db.models import QuerySet

from airports import clock
from airports.models import Airport, User
from airports.queries.terminal import terminal_of
from airports.queries.transport import transport_of
from airports.shortcuts.prepared import Prepared
from dispatch.models import Assignment, Directive, Escort, Job, Presence, Trip
from dispatch.planner.plan import Reason
from dispatch.rules import facts
from dispatch.services import carrying, modes, positions, radio, trips, vehicle_use
from dispatch.services.alerts import clear_alerts
from dispatch.services.events import record

State = Assignment.State

NOTHING_NEXT = {"next_task": "", "next_job_id": None, "next_at": None}

_ENDING_EVENTS: dict[Assignment.State, type[facts.TakenBack]] = {
    State.DECLINED: facts.Declined,
    State.TIMED_OUT: facts.TimedOut,
    State.WITHDRAWN: facts.Withdrawn,
}


def on_duty(escort: Escort) -> Presence | None:
    if presence := _presence.first(escort.airport_id, escort.pk):
        presence.escort = escort
    return presence


def all_held_by(escort: Escort) -> list[Assignment]:
    """Return the escort's open assignments, in the order of their next stops."""
    return in_stop_order(list(_held().filter(airport=escort.airport_id, escort=escort.pk)))


def held_by(escort: Escort) -> Assignment | None:
    """Return the assignment of the escort's next stop."""
    return next(iter(all_held_by(escort)), None)


def aboard_with(escort: Escort) -> list[Assignment]:
    return [each for each in all_held_by(escort) if each.state == State.SERVING]


def in_stop_order(held: list[Assignment]) -> list[Assignment]:
    """Sort the open assignments of one escort."""
    if len(held) < 2 or held[0].trip is None:
        return held
    jobs = [stop[0] for stop in held[0].trip.stops]
    return sorted(held, key=lambda each: [*jobs, each.job_id].index(each.job_id))


def team_of(job: Job) -> list[Assignment]:
    return list(_held().filter(job=job.pk))


def newest_like(assignment: Assignment) -> Assignment:
    """Read afresh the last assignment of this job to this escort. Release 1 offered this."""
    return all_like(assignment)[-1]


def all_like(assignment: Assignment) -> list[Assignment]:
    """Read afresh every assignment of this job to this escort, oldest first."""
    given = sorted(_of_job(assignment.job_id, assignment.escort_id), key=lambda each: each.pk)
    for each in given:
        each.shift.presence.escort = each.escort
    return given


@Prepared
def _of_job(job_id: int, escort_id: int) -> QuerySet[Assignment]:
    given = Assignment.objects.filter(job=job_id, escort=escort_id).order_by()
    return given.select_related("job", "escort", "shift__presence")


@Prepared
def _presence(airport_id: int, escort_id: int) -> QuerySet[Presence]:
    working = Presence.objects.filter(airport=airport_id, signed_out_at=None)
    return working.filter(escort=escort_id).select_related("shift")


def _held() -> QuerySet[Assignment]:
    return Assignment.objects.open().select_related("job", "escort", "shift__presence")


def offer(
    airport: Airport,
    job: Job,
    presence: Presence,
    leave_at: datetime,
    *,
    reason: Reason | None = None,
    by: User | None = None,
    end_id: int | None = None,
) -> Assignment | None:
    """Offer a free escort a trip with one job, unless that has all the escorts that it needs.

    The leg ends at the place `end_id`, or else where a partner's does, or at the destination.
    """
    if assignment := add_leg(airport, job, presence, None, leave_at, reason=reason, by=by):
        if end_id:
            end_leg_at(airport, job, end_id)
        trips.retime(airport, assignment.trip_id)
    return assignment


def add_leg(
    airport: Airport,
    job: Job,
    presence: Presence,
    trip: Trip | None,
    leave_at: datetime,
    *,
    reason: Reason | None = None,
    by: User | None = None,
    accepted: bool = False,
) -> Assignment | None:
    """Put a job on an escort's trip, or on a new one. The caller then retimes the trip.

    A job that joins a trip that has been `accepted` needs no answer of its own.
    """
    mode, now = modes.mode_of(airport, presence.vehicle_id), clock.now()
    if (slot := _free_slot(job, driven=mode.is_driven)) is None:
        return None
    if trip is None:
        presence.amend(**halted(airport, presence, now), **NOTHING_NEXT)
        trip = trips.start(airport, presence, mode, now)
    record(facts.Added() if accepted else facts.Offered(), job=job, escort=presence.escort, by=by)
    if presence.last_seen_at is None:
        clear_alerts(airport, job=job, escort=presence.escort, kind__in=radio.KINDS)
    assignment = Assignment.objects.create(
        airport=airport,
        job=job,
        escort=presence.escort,
        shift_id=presence.shift_id,
        trip=trip,
        leg=job.legs_done,
        slot=slot,
        driven=mode.is_driven,
        **mode.load_of(job.mobility, job.companions)._asdict(),
        state=State.ACCEPTED if accepted else State.OFFERED,
        reason=reason,
        offered_at=now,
        accepted_at=now if accepted else None,
        leave_at=leave_at,
    )
    if accepted:
        radio.tell_of_trip(airport, assignment)
    return assignment


def end_leg_at(airport: Airport, job: Job, place_id: int) -> None:
    """Say where the job's escorts set its passenger down. The job's version stays."""
    job.via_id = None if place_id == job.destination_id else place_id
    moved = Job.objects.filter(pk=job.pk).exclude(via=job.via_id).update(via=job.via_id)
    if moved and job.escorts_needed > 1:
        trips.retime_for(airport, job)


def give_back(
    airport: Airport, assignment: Assignment, state: Assignment.State, by: User | None, at: datetime
) -> None:
    """Open an assignment again. The job must have room, and so must the escort's trip."""
    job, escort = assignment.job, assignment.escort
    if (presence := on_duty(escort)) is None:
        presence = Presence.objects.get(shift=assignment.shift_id)
        record(facts.SignedIn(shift=presence.pk), escort=escort, by=by, at=at)
    vehicle_id = vehicle_use.on_return(presence)
    presence.amend(signed_out_at=None, vehicle_id=vehicle_id, **NOTHING_NEXT)
    mode, transport = modes.mode_of(airport, vehicle_id), transport_of(airport)
    if transport and not team_of(job):
        end_id = assignment.destination_id or job.destination_id
        is_on_the_way = terminal_of(airport).position[end_id] in transport.handovers
        is_ahead = is_on_the_way and end_id != job.origin_id
        end_leg_at(airport, job, end_id if is_ahead else job.destination_id)
    assignment.amend(
        state=state,
        ended_at=None,
        origin=None,
        destination=None,
        slot=_free_slot(job, driven=mode.is_driven) or 0,
        shift=presence.shift,
        trip=_trip_to_rejoin(assignment, presence)
        or trips.start(airport, presence, mode, assignment.offered_at),
        driven=mode.is_driven,
        **mode.load_of(job.mobility, job.companions)._asdict(),
    )
    Presence.objects.filter(next_job=job).update(**NOTHING_NEXT)
    job.amend()
    trips.retime(airport, assignment.trip_id, at)
    radio.forget_calls(airport, assignment)


def _trip_to_rejoin(assignment: Assignment, presence: Presence) -> Trip | None:
    """Return the escort's open trip, or else the assignment's own if it can be opened again."""
    own = Trip.objects.filter(airport=presence.airport_id, escort=presence.escort_id)
    if trip := own.filter(ended_at=None).first():
        return trip
    same = own.filter(pk=assignment.trip_id or 0, shift=presence.pk, vehicle=presence.vehicle_id)
    if trip := same.first():
        capacity = modes.mode_of(presence.airport, trip.vehicle_id).capacity
        trip.amend(ended_at=None, most_people=capacity.people, most_chairs=capacity.chairs)
    return trip


def _free_slot(job: Job, *, driven: bool) -> int | None:
    taken = dict(job.assignments.filter(ended_at=None).values_list("slot", "driven"))
    if taken and (driven or any(taken.values())):
        return None
    return next((n for n in range(job.escorts_for(driven=driven)) if n not in taken), None)


def offer_pinned(airport: Airport, presence: Presence, by: User | None = None) -> None:
    """Hand a free escort their pinned job now, so that pins work without the planner."""
    pin = Directive.objects.filter(escort=presence.escort_id, kind=Directive.Kind.PIN).first()
    if pin is None or pin.job.state != Job.State.WAITING or held_by(presence.escort):
        return
    job, mode, terminal = pin.job, modes.mode_of(airport, presence.vehicle_id), terminal_of(airport)
    end_id = modes.leg_end_for(airport, job, presence)
    if end_id is None or not modes.has_room(mode, [job]):
        return
    place_id, free_at = positions.locate(presence, terminal, clock.now(), mode.ways)
    way = mode.ways.between(terminal.position[place_id], terminal.position[job.origin_id])
    in_time = job.waits_since - timedelta(seconds=way)
    leave_at = max(free_at, presence.break_until or free_at, in_time)
    offer(airport, job, presence, leave_at, by=by, end_id=job.via_id or end_id)


def take_back(
    airport: Airport,
    assignment: Assignment,
    why: str,
    *,
    state: Assignment.State = State.WITHDRAWN,
    by: User | None = None,
    at: datetime | None = None,
    known: bool = False,
    left_at: int | None = None,
) -> None:
    """End an unfinished assignment. The escort goes on with the rest of the trip, or stops.

    `known` means that the escort asked for this, so nobody need tell them by radio.
    `left_at` is the id of the place at which they left the passenger.
    """
    at = max(at or clock.now(), assignment.last_step_at)
    job, presence = assignment.job, assignment.shift.presence
    if assignment.state == State.SERVING:
        presence.amend(**positions.standing_at(carrying.locate(airport, job, at)[0], at))
    else:
        presence.amend(**halted(airport, presence, at))
    record(
        _ENDING_EVENTS[state](why=why, was=assignment.state),
        job=job,
        escort=assignment.escort,
        by=by,
        at=at,
    )
    if known:
        radio.forget_calls(airport, assignment)
    else:
        radio.tell_to_drop(airport, assignment)
    _end(assignment, state, left_at or job.leg_end_id, at)
    if job.via_id and not team_of(job):
        end_leg_at(airport, job, job.destination_id)
    trips.retime(airport, assignment.trip_id, at)


def complete(
    airport: Airport,
    assignment: Assignment,
    place_id: int,
    at: datetime,
    *,
    free_at: datetime | None = None,
) -> None:
    """End an assignment that has been carried out, with its escort at this place."""
    _end(assignment, State.DONE, place_id, max(at, assignment.last_step_at))
    assignment.shift.presence.amend(**positions.standing_at(place_id, free_at or at))
    trips.note_stop(airport, assignment, place_id, at, is_pickup=False)
    offer_pinned(airport, assignment.shift.presence)


def _end(assignment: Assignment, state: Assignment.State, place_id: int, at: datetime) -> None:
    leg = {"origin_id": assignment.job.origin_id, "destination_id": place_id}
    assignment.amend(state=state, ended_at=at, **leg)


def halted(airport: Airport, presence: Presence, at: datetime) -> dict[str, Any]:
    """Return the values of a presence that stops at the next turning."""
    return positions.halted(presence, terminal_of(airport), at, modes.ways_of(airport, presence))


def walk_to(airport: Airport, assignment: Assignment, place_id: int, since: datetime) -> None:
    """Record that the escort is on the way to the place where they will meet the passenger."""
    presence, terminal = assignment.shift.presence, terminal_of(airport)
    ways = modes.ways_of(airport, presence)
    presence.amend(
        **positions.sent_to(presence, terminal, since, place_id, assignment.leave_at, ways)
    )
