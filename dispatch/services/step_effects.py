"""What each step does, once it is known to count. Call these inside `changing(airport)`."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import Never

from airports import clock
from airports.models import Airport, User
from airports.queries.transport import transport_of
from dispatch.models import Assignment, Directive, Job, Passenger
from dispatch.rules import facts
from dispatch.rules.jobs import Why
from dispatch.services import (
    assignments,
    carrying,
    duty,
    endings,
    itineraries,
    jobs,
    journeys,
    pickups,
    positions,
    set_downs,
    trips,
)
from dispatch.services.events import record
from dispatch.services.step_order import Step

State = Assignment.State


@dataclass(frozen=True)
class Tap:
    airport: Airport
    assignment: Assignment
    by: User | None
    at: datetime
    reason: str
    # The ids of the places at which the leg starts and ends, as the escort knew them.
    seen: tuple[int, int] | None = None

    @property
    def job(self) -> Job:
        return self.assignment.job

    @property
    def origin_id(self) -> int:
        return self.seen[0] if self.seen else self.job.origin_id

    @property
    def destination_id(self) -> int:
        return self.seen[1] if self.seen else self.job.leg_end_id

    @property
    def team(self) -> list[Assignment]:
        alone = self.job.escorts_needed == 1
        partners = [] if alone else assignments.team_of(self.job)
        return [self.assignment, *(each for each in partners if each != self.assignment)]

    @property
    def on_trip(self) -> list[Assignment]:
        """This assignment, and then the others that are open on its trip."""
        shares = self.assignment.ended_at is None and transport_of(self.airport)
        held = assignments.all_held_by(self.assignment.escort) if shares else []
        return [self.assignment, *(each for each in held if each != self.assignment)]

    def record(self, kind: facts.Fact, **data: Never) -> None:
        record(kind, job=self.job, escort=self.assignment.escort, by=self.by, at=self.at, **data)


def _accept(tap: Tap) -> None:
    own, *others = tap.on_trip
    for each in (own, *(other for other in others if other.state == State.OFFERED)):
        part = replace(tap, assignment=each, at=max(tap.at, each.offered_at))
        part.record(facts.Accepted())
        _set_time(part, "accepted_at")
        if each.state == State.OFFERED:
            each.amend(state=State.ACCEPTED)
    if own.state == State.ACCEPTED:
        assignments.walk_to(tap.airport, own, tap.job.origin_id, tap.at)
        trips.retime(tap.airport, own.trip_id, tap.at)


def _decline(tap: Tap) -> None:
    for each in tap.on_trip:
        if each.state != State.SERVING:
            give_up_leg(tap.airport, each, tap.reason, tap.by, tap.at)


def give_up_leg(
    airport: Airport, assignment: Assignment, why: str, by: User | None, at: datetime
) -> None:
    """Take a job from an escort who will not pick it up, and keep them off it."""
    assignments.take_back(airport, assignment, why, state=State.DECLINED, by=by, at=at, known=True)
    Directive.objects.update_or_create(
        airport=airport,
        job=assignment.job,
        escort=assignment.escort,
        defaults={"kind": Directive.Kind.FORBID},
    )
    assignment.job.amend()


def _arrive(tap: Tap) -> None:
    assignment, presence = tap.assignment, tap.assignment.shift.presence
    is_right_place = tap.origin_id == tap.job.origin_id
    tap.record(facts.Arrived() if is_right_place else facts.Arrived(place=tap.origin_id))
    if is_right_place:
        _set_time(tap, "arrived_at")
    if assignment.state != State.ACCEPTED:
        return
    duty.cut_break_short(presence, tap.at, tap.by)
    presence.amend(**positions.standing_at(tap.origin_id, tap.at))
    if is_right_place:
        assignment.amend(state=State.ARRIVED)
        tap.job.amend()  # A dispatcher's decision that did not know of this is now refused.
    else:
        assignments.walk_to(tap.airport, tap.assignment, tap.job.origin_id, clock.now())
    trips.note_arrival(tap.airport, assignment, tap.origin_id, tap.at)


def _pick_up(tap: Tap) -> None:
    airport, job, assignment = tap.airport, tap.job, tap.assignment
    duty.cut_break_short(assignment.shift.presence, tap.at, tap.by)
    assignment.amend(arrived_at=assignment.arrived_at or tap.at)
    _correct_place(tap, "origin", tap.origin_id)
    start = carrying.Position(job.origin_id, tap.at + timedelta(seconds=job.handling_seconds))
    if tap.destination_id != job.destination_id:
        # They have walked towards the old destination until now.
        start = carrying.advance(airport, start, tap.destination_id, clock.now())
    team = pickups.set_off(airport, job, tap.at, start)
    if job.kind == Job.Kind.BOARDING and job.via_id is None and _stays(tap):
        job.amend(state=Job.State.ATTENDING, delivered_at=tap.at)
    tap.record(facts.PickedUp())
    for each in team:
        if job.transfer_only and each != assignment:
            pickups.free_after_transfer(airport, each, tap.at)
        else:
            trips.note_stop(airport, each, job.origin_id, tap.at, is_pickup=True)
    assignment.refresh_from_db(fields=["state", "picked_up_at"])


def _stays(tap: Tap) -> bool:
    """Only an escort on foot, with nobody else to look after, can stay at the gate."""
    return tap.job.stay and not tap.assignment.driven and len(tap.on_trip) == 1


def _deliver(tap: Tap) -> None:
    airport, job = tap.airport, tap.job
    if set_downs.is_on_the_way(airport, job, tap.destination_id):
        set_downs.leave_for_next(airport, job, tap.team, tap.destination_id, tap.by, tap.at)
        return
    elsewhere = _correct_place(tap, "destination", tap.destination_id)
    tap.record(facts.Delivered(place=job.destination_id))
    if not _stays(tap):
        endings.leave_at_gate(airport, job, tap.team, tap.at, tap.by, elsewhere=elsewhere)
        return
    job.amend(state=Job.State.ATTENDING, via=None, delivered_at=tap.at)
    for assignment in tap.team:
        assignment.shift.presence.amend(**positions.standing_at(job.destination_id, tap.at))
        trips.note_place(airport, assignment.trip_id, job.destination_id, tap.at)
    if elsewhere:
        itineraries.apply(airport, job.passenger, why=Why.DELIVERED, by=tap.by)


def _board(tap: Tap) -> None:
    if tap.job.closed_at:
        endings.set_aside_jobs_after(tap.airport, tap.job, tap.by)
    else:
        if tap.destination_id != tap.job.via_id:
            _correct_place(tap, "destination", tap.destination_id)
        endings.finish(tap.airport, tap.job, tap.team, tap.at)
    tap.record(facts.Boarded())
    journeys.end_journey(tap.job.passenger, Passenger.State.FINISHED)


def _waive(tap: Tap) -> None:
    tap.record(facts.AttendanceWaived())
    Passenger.objects.filter(pk=tap.job.passenger_id).update(attendance_waived=True)
    tap.job.passenger.refresh_from_db()
    tap.job.amend(stay=False)
    if tap.job.state == Job.State.ATTENDING:
        endings.leave_at_gate(tap.airport, tap.job, tap.team, tap.at, tap.by)


def _closing_as(state: Job.State) -> Callable[[Tap], None]:
    def give_up(tap: Tap) -> None:
        escort = tap.assignment.escort
        jobs.close_job(
            tap.airport, tap.job, state, why=Why.ESCORT, by=tap.by, at=tap.at, reported_by=escort
        )
        journeys.give_up(tap.airport, tap.job.passenger, Passenger.State(state), tap.by)
        tap.assignment.refresh_from_db()

    return give_up


def _set_time(tap: Tap, time: str) -> None:
    """Set a time on the assignment. If that was taken back, the escort worked on it until now."""
    ended_at = tap.assignment.ended_at
    tap.assignment.amend(**{time: tap.at}, ended_at=ended_at and max(ended_at, tap.at))


def _correct_place(tap: Tap, end: str, place_id: int) -> bool:
    """Put on the job the place at which the step really happened, and say whether it differed."""
    planned = getattr(tap.job, f"{end}_id")
    if planned != place_id:
        record(facts.Changed(why=Why.HAPPENED, changes={end: [planned, place_id]}), job=tap.job)
        tap.job.amend(**{f"{end}_id": place_id})
    return planned != place_id


EFFECTS: dict[Step, Callable[[Tap], None]] = {
    Step.ACCEPT: _accept,
    Step.DECLINE: _decline,
    Step.ARRIVED: _arrive,
    Step.PICKED_UP: _pick_up,
    Step.DELIVERED: _deliver,
    Step.BOARDED: _board,
    Step.NO_SHOW: _closing_as(Job.State.NO_SHOW),
    Step.PASSENGER_DECLINED: _closing_as(Job.State.DECLINED),
    Step.WAIVED: _waive,
}
