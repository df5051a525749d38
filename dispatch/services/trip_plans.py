"""Giving an escort the trip that the plan has for them. Call these inside `changing(airport)`."""

from collections.abc import Mapping, Sequence
from datetime import datetime

from airports.models import Airport
from airports.queries.terminal import terminal_of
from dispatch.models import Assignment, Job, Presence
from dispatch.planner.plan import Reason
from dispatch.rules import facts
from dispatch.rules.jobs import Why
from dispatch.rules.trips import Stop
from dispatch.services import assignments, modes, radio, trips
from dispatch.services.events import record

State = Assignment.State


def follow_plan(
    airport: Airport,
    presence: Presence,
    stops: Sequence[Stop],
    jobs: Mapping[int, Job],
    leave_at: datetime,
    reason: Reason | None,
) -> None:
    """Offer a trip, or bring the one in hand into line with these stops.

    `jobs` has, by id, those that may be new to it. Any that it loses have been taken back.
    """
    terminal, mode = terminal_of(airport), modes.mode_of(airport, presence.vehicle_id)
    held = {each.job_id: each for each in assignments.all_held_by(presence.escort)}
    trip = next((each.trip for each in held.values()), None)
    if held and trip is None:
        return
    accepted = any(each.state != State.OFFERED for each in held.values())
    for stop in (stop for stop in stops if not stop.is_pickup):
        end_id = terminal.places[stop.place].pk
        if assignment := held.get(stop.job):
            _move_set_down(airport, assignment, end_id)
            continue
        job, on_trip = jobs.get(stop.job), [each.job for each in held.values()]
        if not (job and modes.has_room(mode, [job, *on_trip], trip.capacity if trip else None)):
            continue
        if added := assignments.add_leg(
            airport, job, presence, trip, leave_at, reason=reason, accepted=accepted
        ):
            assignments.end_leg_at(airport, job, end_id)
            held[job.pk], trip = added, added.trip
    for each in held.values():
        # An escort who is sent to another place first has not arrived yet.
        if each.state == State.ARRIVED and terminal.position[each.job.origin_id] != stops[0].place:
            each.amend(state=State.ACCEPTED, arrived_at=None)
    if trip:
        trips.retime(airport, trip.pk, order=stops)


def _move_set_down(airport: Airport, assignment: Assignment, end_id: int) -> None:
    job = assignment.job
    if end_id == job.leg_end_id:
        return
    if assignment.state != State.OFFERED:
        changes = {"set_down": [job.leg_end_id, end_id]}
        record(facts.Changed(why=Why.REPLANNED, changes=changes), job=job)
        radio.tell_of_trip(airport, assignment)
    assignments.end_leg_at(airport, job, end_id)
