"""Escorts leave a passenger to others. Call these inside `changing(airport)`."""

from collections.abc import Collection
from datetime import datetime

from airports import clock
from airports.models import Airport, Place, User
from airports.queries.terminal import terminal_of
from airports.queries.transport import transport_of
from dispatch.models import Alert, Assignment, Directive, Escort, Job, Passenger
from dispatch.rules import facts
from dispatch.rules.jobs import Why
from dispatch.services import assignments, carrying, endings, modes, positions, radio, trips
from dispatch.services.alerts import clear_alerts
from dispatch.services.events import record


def hand_over_trip(
    airport: Airport,
    held: list[Assignment],
    why: str,
    place: Place | None,
    by: User | None,
    at: datetime,
) -> None:
    """Take an escort's whole trip from them. Those aboard wait together for other escorts."""
    aboard = [each for each in held if each.state == Assignment.State.SERVING]
    if aboard:
        place = place or meeting_place(airport, aboard[0].job, max(at, aboard[0].last_step_at))
    for assignment in held:
        if assignment not in aboard:
            assignments.take_back(airport, assignment, why, by=by, at=at, known=True)
    for assignment in aboard:
        hand_over(airport, assignment, why, place, by, at, known=True)


def hand_over(
    airport: Airport,
    assignment: Assignment,
    why: str,
    place: Place | None,
    by: User | None,
    at: datetime,
    *,
    known: bool,
) -> None:
    """Have the job wait for another escort at `place`, or else where it should be by now.

    The job keeps its times and its deadline. A partner stays with the passenger.
    `known` means that nobody need tell the escort by radio.
    """
    job = assignment.job
    at = max(at, assignment.last_step_at, job.delivered_at or at)
    place = place or meeting_place(airport, job, at)
    record(facts.HandedOver(place=place.pk), job=job, escort=assignment.escort, by=by, at=at)
    if job.state == Job.State.ATTENDING and place.pk == job.destination_id:
        _hand_over_at_gate(airport, assignment, by, at)
        return
    handling_left = int((carrying.locate(airport, job, at).at - at).total_seconds())
    if transport_of(airport):
        handling_left = job.handling_seconds  # On a trip it is done at the set-down.
    assignments.take_back(airport, assignment, why, by=by, at=at, known=known, left_at=place.pk)
    partners = assignments.team_of(job)
    for each in (assignment, *partners):
        each.shift.presence.amend(**positions.standing_at(place.pk, at))
    for partner in partners:
        partner.amend(state=Assignment.State.ARRIVED)
    changes = {"origin": [job.origin_id, place.pk]}
    record(facts.Changed(why=Why.HANDED_OVER, changes=changes), job=job, by=by, at=at)
    job.amend(
        state=Job.State.WAITING,
        origin_id=place.pk,
        via_id=None if job.via_id == place.pk else job.via_id,
        handed_over_at=at,
        fetch_at=None,
        handling_seconds=min(handling_left, job.handling_seconds),
        priority=max(job.priority, Job.Priority.HIGH),
        delivered_at=None,
        cause=None,
        **carrying.NOT_UNDER_WAY,
    )
    trips.retime_for(airport, job, at)
    radio.tell_of_changes(airport, job, changes)
    clear_alerts(airport, job=job, kind__in=(Alert.Kind.OVERDUE, Alert.Kind.PARTNER_MISSING))


def relieve(airport: Airport, job: Job, by: User | None, at: datetime) -> None:
    """Free the escorts who attend a passenger at a gate, and open a job for others."""
    team = assignments.team_of(job)
    record(facts.Withdrawn(why=Why.RELIEVED), job=job, by=by)
    for assignment in team:
        radio.tell_to_drop(airport, assignment)
    endings.leave_at_gate(airport, job, team, at, by)
    _forbid_next_job(job, [assignment.escort for assignment in team], by)


def meeting_place(airport: Airport, job: Job, now: datetime) -> Place:
    """Return the named place nearest to where a job under way should be by now."""
    terminal = terminal_of(airport)
    here = terminal.place(carrying.locate(airport, job, now).place_id)
    named = (p for p in terminal.places if p.kind != Place.Kind.JUNCTION and not p.retired)
    transport = transport_of(airport)
    seconds = (transport.direct if transport else terminal.walks).seconds[
        terminal.position[here.pk]
    ]
    return min(named, key=lambda place: seconds[terminal.position[place.pk]], default=here)


def start_boarding(airport: Airport, job: Job) -> None:
    """End the attending of a passenger whose boarding is a job of its own, which is now due."""
    team, now = assignments.team_of(job), clock.now()
    record(facts.Withdrawn(why=Why.BOARDING), job=job)
    endings.leave_at_gate(airport, job, team, now, None)
    boarding = Job.objects.open().filter(passenger=job.passenger_id).first()
    for assignment in team:
        if kept := boarding and _keep_on(airport, boarding, assignment, None, now):
            radio.tell_of_trip(airport, kept)
        else:
            radio.tell_to_drop(airport, assignment)


def _hand_over_at_gate(
    airport: Airport, assignment: Assignment, by: User | None, at: datetime
) -> None:
    """The passenger has been delivered, so it is the job of boarding them that waits."""
    job, team = assignment.job, assignments.team_of(assignment.job)
    endings.leave_at_gate(airport, job, team, at, by)
    if (next_job := Job.objects.open().filter(passenger=job.passenger_id).first()) is None:
        return
    next_job.amend(handed_over_at=at, priority=Job.Priority.HIGH)
    for partner in team:
        if partner != assignment:
            _keep_on(airport, next_job, partner, by, at)


def _keep_on(
    airport: Airport, job: Job, earlier: Assignment, by: User | None, at: datetime
) -> Assignment | None:
    """Keep an escort who is with the passenger for the next job, if they can do all of it."""
    presence = earlier.shift.presence
    suits = job.skills_for(driven=False) <= set(earlier.escort.skills)
    goes_all_the_way = modes.leg_end_for(airport, job, presence) == job.destination_id
    if not (suits and goes_all_the_way) or assignments.held_by(earlier.escort):
        return None
    if kept := assignments.offer(airport, job, presence, at, by=by):
        now = kept.offered_at
        kept.amend(state=Assignment.State.ARRIVED, accepted_at=now, arrived_at=now)
        Passenger.objects.filter(pk=job.passenger_id).update(left_alone_at=None)
    return kept


def _forbid_next_job(job: Job, escorts: Collection[Escort], by: User | None) -> None:
    for next_job in Job.objects.open().filter(passenger=job.passenger_id):
        for escort in escorts:
            Directive.objects.create(
                airport_id=job.airport_id, job=next_job, escort=escort, kind=Directive.Kind.FORBID
            )
            record(facts.Forbidden(), job=next_job, escort=escort, by=by)
