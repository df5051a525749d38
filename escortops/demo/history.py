"""The demo's past. It is simulated in memory and written in bulk, which takes seconds."""

from datetime import datetime, timedelta
from typing import Any

from dispatch.models import Assignment, Break, Event, Job, Passenger, Presence, Shift
from dispatch.rules import facts
from dispatch.rules.demand import is_sighting
from dispatch.rules.jobs import Why
from dispatch.rules.names import name_key
from dispatch.services.carrying import rules_of
from dispatch.services.events import new_event
from dispatch.simulation import play
from dispatch.simulation.checking import finish_times, walk_seconds
from dispatch.simulation.day import Job as FiledJob
from dispatch.simulation.day import Pickup
from escortops.demo.days import NO_SHOW_ONE_IN, DemoDay

ACCEPTED_AFTER = timedelta(seconds=15)
# One in this many passengers who wait at a gate wants to be checked on. The others decline.
ATTENDED_ONE_IN = 8
CHECK_EVERY_MINUTES = (22, 25, 27, 24, 26, 28, 23, 34)


class History:
    """Writes the part of a day that began after `since` and was over by `cut`."""

    def __init__(self, demo: DemoDay, since: datetime, cut: datetime) -> None:
        self.demo, self.since, self.cut, self.airport = demo, since, cut, demo.airport
        self.passengers: list[Passenger] = []
        self.jobs: list[Job] = []
        self.assignments: list[Assignment] = []
        self.events: list[Event] = []
        # Where and when each shift was last free.
        self.free = {each.id: (each.place, each.start) for each in demo.day.escorts}

    def write(self) -> None:
        day = self.demo.day
        outcome = play(day, rules=rules_of(self.airport))
        filed = day.jobs_as_of({pickup.job: pickup.at for pickup in outcome.pickups})
        numbers = {job.id: number for number, job in enumerate(filed)}
        for pickup in sorted(outcome.pickups, key=lambda pickup: pickup.at):
            self._job(numbers[pickup.job], filed[numbers[pickup.job]], pickup)
        for taken in outcome.breaks:
            self._break(self.demo.shifts[taken.escort], self.demo.time(taken.start))
        Presence.objects.bulk_create(
            self._presence(name, shift)
            for name, shift in self.demo.shifts.items()
            if shift.starts_at < self.cut
        )
        Passenger.objects.bulk_create(self.passengers)
        Job.objects.bulk_create(self.jobs)
        Assignment.objects.bulk_create(self.assignments)
        Event.objects.bulk_create(sorted(self.events, key=lambda event: event.at))

    def _job(self, number: int, filed: FiledJob, pickup: Pickup) -> None:
        demo, time = self.demo, self.demo.time
        delivered, _ = finish_times(filed, pickup.at, demo.day.walks, rules_of(self.airport))
        if time(filed.ready) < self.since or time(delivered) >= self.cut:
            return
        details = demo.details(number)
        passenger = Passenger(
            airport=self.airport, state="finished", name_key=name_key(details["name"]), **details
        )
        sudden = is_sighting(filed.announced, filed.ready, is_later_job=False)
        job = Job(
            airport=self.airport,
            passenger=passenger,
            flight=passenger.inbound or passenger.outbound,
            kind=filed.kind,
            state=Job.State.DONE,
            origin=demo.places[filed.origin],
            destination=demo.places[filed.destination],
            announced_at=time(filed.announced),
            sighted_at=time(filed.announced) if sudden else None,
            ready_at=time(filed.ready),
            due_at=None if filed.due is None else time(filed.due),
            handling_seconds=filed.handling,
            prebooked=filed.prebooked,
            escorts_needed=filed.escorts,
            skills=list(filed.skills),
            picked_up_at=time(pickup.at),
            delivered_at=time(delivered),
            closed_at=time(delivered),
        )
        self.passengers.append(passenger)
        self.jobs.append(job)
        self._event(
            facts.Requested(ready_at=job.ready_at, due_at=job.due_at), job.announced_at, job=job
        )
        if filed.kind == Job.Kind.ARRIVAL and filed.prebooked and number % NO_SHOW_ONE_IN == 0:
            passenger.state = job.state = Job.State.NO_SHOW
            job.closed_at, job.picked_up_at, job.delivered_at = time(pickup.at), None, None
            self._event(facts.NoShow(why=Why.ESCORT), time(pickup.at), job=job)
            return
        for slot, name in enumerate(pickup.escorts):
            place, since = self.free[name]
            left = max(pickup.at - walk_seconds(demo.day.walks, place, filed.origin), since)
            self._assignment(job, demo.shifts[name], slot, time(max(left, filed.announced)))
            self.free[name] = filed.destination, delivered
        lead = demo.shifts[pickup.escorts[0]].escort
        self._event(facts.PickedUp(), time(pickup.at), job=job, escort=lead)
        self._event(
            facts.Delivered(place=job.destination_id), time(delivered), job=job, escort=lead
        )
        if job.due_at:
            self._wait_at_gate(number, job, time(delivered), job.due_at)

    def _assignment(self, job: Job, shift: Shift, slot: int, left_at: datetime) -> None:
        assert job.picked_up_at is not None
        times = {
            "offered": max(left_at - ACCEPTED_AFTER, job.announced_at),
            "accepted": left_at,
            "arrived": job.picked_up_at,
        }
        self.assignments.append(
            Assignment(
                airport=self.airport,
                job=job,
                escort_id=shift.escort_id,
                shift=shift,
                slot=slot,
                state=Assignment.State.DONE,
                reason=[],
                leave_at=left_at,
                ended_at=job.closed_at,
                **{f"{step}_at": at for step, at in times.items()},
            )
        )
        for step, at in times.items():
            self._event(facts.TYPES[step](), at, job=job, escort=shift.escort)

    def _wait_at_gate(self, number: int, job: Job, at: datetime, until: datetime) -> None:
        if number % ATTENDED_ONE_IN:
            job.passenger.attendance_waived = True
            self._event(facts.AttendanceWaived(), at, job=job)
            return
        gap = CHECK_EVERY_MINUTES[number // ATTENDED_ONE_IN % len(CHECK_EVERY_MINUTES)]
        while (at := at + timedelta(minutes=gap)) < min(until, self.cut):
            self._event(facts.CheckedOn(), at, job=job)
            gap = min(CHECK_EVERY_MINUTES)

    def _break(self, shift: Shift, at: datetime) -> None:
        pause: Break = shift.breaks.get()
        if at < self.cut:
            pause.started_at = at
            pause.ends_at = min(at + timedelta(seconds=pause.seconds), self.cut)
            pause.save()
            self._event(facts.BreakStarted(until=pause.ends_at), at, escort=shift.escort)

    def _presence(self, name: str, shift: Shift) -> Presence:
        place, since = self.free[name]
        left_at = max(shift.ends_at, self.demo.time(since)) if shift.ends_at < self.cut else None
        self._event(facts.SignedIn(shift=shift.pk), shift.starts_at, escort=shift.escort)
        if left_at:
            self._event(facts.SignedOut(shift=shift.pk), left_at, escort=shift.escort)
        return Presence(
            shift=shift,
            airport=self.airport,
            escort_id=shift.escort_id,
            signed_in_at=shift.starts_at,
            signed_out_at=left_at,
            last_seen_at=left_at or self.cut,
            place=self.demo.places[place],
            place_at=self.demo.time(since),
        )

    def _event(self, fact: facts.Fact, at: datetime, **about: Any) -> None:
        event = new_event(fact, at=at, **about)
        event.recorded_at = at
        self.events.append(event)
