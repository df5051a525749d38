"""The demo's past. It is simulated in memory and written in bulk, which takes seconds.

It is played by the rule "send the closest escort": the planner would take minutes for a week.
"""

from collections import defaultdict
from datetime import datetime, timedelta
from typing import Any

from dispatch.models import Assignment, Break, Event, Job, Passenger, Presence, Shift, Trip
from dispatch.rules import facts
from dispatch.rules.demand import is_sighting
from dispatch.rules.jobs import Why
from dispatch.rules.names import name_key
from dispatch.services.carrying import rules_of
from dispatch.services.events import new_event
from dispatch.simulation import play
from dispatch.simulation.checking import walk_seconds
from dispatch.simulation.day import Job as FiledJob
from dispatch.simulation.day import LegTravelled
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
        self.parties: dict[str, list[Job]] = defaultdict(list)
        self.assignments: list[Assignment] = []
        self.trips: list[Trip] = []
        self.events: list[Event] = []
        self.last_trip: dict[str, Trip] = {}
        modes = demo.day.full_transport(self.airport.loaded_pace).modes
        self.modes = {each.id: modes[each.mode] for each in demo.day.escorts}
        # Where and when each shift was last free.
        self.free = {each.id: (each.place, each.start) for each in demo.day.escorts}

    def write(self) -> None:
        day = self.demo.day
        outcome = play(day, "closest", standard=self.airport.targets, rules=rules_of(self.airport))
        in_order = sorted(outcome.legs, key=lambda leg: leg.start)
        legs = defaultdict(list)
        for leg in in_order:
            legs[leg.job].append(leg)
        filed = day.jobs_as_of({name: each[0].start for name, each in legs.items()})
        met = {job.id: self._job(number, job, legs[job.id]) for number, job in enumerate(filed)}
        for leg in in_order:
            if job := met[leg.job]:
                self._leg(job, leg, legs[leg.job].index(leg))
        for taken in outcome.breaks:
            self._break(self.demo.shifts[taken.escort], self.demo.time(taken.start))
        Presence.objects.bulk_create(
            self._presence(name, shift)
            for name, shift in self.demo.shifts.items()
            if shift.starts_at < self.cut
        )
        Passenger.objects.bulk_create(self.passengers)
        self._join_parties()
        Job.objects.bulk_create(self.jobs)
        Trip.objects.bulk_create(self.trips)
        Assignment.objects.bulk_create(self.assignments)
        Event.objects.bulk_create(sorted(self.events, key=lambda event: event.at))

    def _job(self, number: int, filed: FiledJob, legs: list[LegTravelled]) -> Job | None:
        """Add a passenger who was delivered in this period. Return their job unless a no-show."""
        demo, time = self.demo, self.demo.time
        if not legs or legs[-1].destination != filed.destination:
            return None
        picked_up_at, delivered_at = time(legs[0].start), time(legs[-1].end)
        if time(filed.ready) < self.since or delivered_at >= self.cut:
            return None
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
            mobility=filed.mobility,
            companions=filed.companions,
            closed_at=picked_up_at,
        )
        self.passengers.append(passenger)
        self.jobs.append(job)
        self._event(
            facts.Requested(ready_at=job.ready_at, due_at=job.due_at), job.announced_at, job=job
        )
        if filed.party:
            self.parties[filed.party].append(job)
        elif filed.kind == Job.Kind.ARRIVAL and filed.prebooked and number % NO_SHOW_ONE_IN == 0:
            passenger.state = job.state = Job.State.NO_SHOW
            self._event(facts.NoShow(why=Why.ESCORT), picked_up_at, job=job)
            return None
        job.picked_up_at, job.delivered_at, job.closed_at = picked_up_at, delivered_at, delivered_at
        if len(legs) > 1:
            job.legs_done, job.origin = len(legs) - 1, demo.places[legs[-1].origin]
            job.handed_over_at = job.fetch_at = time(legs[-2].end)
        if job.due_at:
            self._wait_at_gate(number, job, delivered_at, job.due_at)
        return job

    def _join_parties(self) -> None:
        for members in self.parties.values():
            for job in members if len(members) > 1 else ():
                job.party = job.passenger.party = members[0].passenger.pk
        Passenger.objects.bulk_update([each for each in self.passengers if each.party], ["party"])

    def _leg(self, job: Job, leg: LegTravelled, number: int) -> None:
        start, end = self.demo.time(leg.start), self.demo.time(leg.end)
        origin, destination = self.demo.places[leg.origin], self.demo.places[leg.destination]
        for slot, name in enumerate(leg.escorts):
            shift, trip = self.demo.shifts[name], self._trip(name, leg)
            left_at = max(trip.started_at, job.announced_at)
            times = {
                "offered": max(left_at - ACCEPTED_AFTER, job.announced_at),
                "accepted": left_at,
                "arrived": start,
            }
            load = self.modes[name].load_of(job.mobility, job.companions)
            self.assignments.append(
                Assignment(
                    airport=self.airport,
                    job=job,
                    escort_id=shift.escort_id,
                    shift=shift,
                    trip=trip,
                    leg=number,
                    origin=origin,
                    destination=destination,
                    driven=shift.vehicle is not None,
                    people=load.people,
                    chairs=load.chairs,
                    slot=slot,
                    state=Assignment.State.DONE,
                    reason=[],
                    leave_at=left_at,
                    picked_up_at=start,
                    ended_at=end,
                    **{f"{step}_at": at for step, at in times.items()},
                )
            )
            for step, at in times.items():
                self._event(facts.TYPES[step](), at, job=job, escort=shift.escort)
        lead = self.demo.shifts[leg.escorts[0]].escort
        ending: facts.Fact = facts.Delivered(place=destination.pk)
        if number < job.legs_done:
            ending = facts.SetDown(place=destination.pk, staffed=destination.staffed)
        self._event(facts.PickedUp(), start, job=job, escort=lead)
        self._event(ending, end, job=job, escort=lead)

    def _trip(self, name: str, leg: LegTravelled) -> Trip:
        """Return the escort's trip for a leg, which is a new one unless someone is still aboard."""
        (place, since), mode = self.free[name], self.modes[name]
        if name not in self.last_trip or leg.start >= since:
            shift, way = self.demo.shifts[name], walk_seconds(mode.ways, place, leg.origin)
            self.last_trip[name] = Trip(
                airport=self.airport,
                escort_id=shift.escort_id,
                shift=shift,
                vehicle=shift.vehicle,
                most_people=mode.capacity.people,
                most_chairs=mode.capacity.chairs,
                started_at=self.demo.time(max(leg.start - way, since)),
            )
            self.trips.append(self.last_trip[name])
        trip = self.last_trip[name]
        if leg.end >= since:
            self.free[name] = leg.destination, leg.end
            trip.place = self.demo.places[leg.destination]
            trip.place_at = trip.ended_at = self.demo.time(leg.end)
        return trip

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
            vehicle=None if left_at else shift.vehicle,
            last_seen_at=left_at or self.cut,
            place=self.demo.places[place],
            place_at=self.demo.time(since),
        )

    def _event(self, fact: facts.Fact, at: datetime, **about: Any) -> None:
        event = new_event(fact, at=at, **about)
        event.recorded_at = at
        self.events.append(event)
