"""A day file, played from start to finish."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import partial
from typing import Any

from django.db.models import Q

from airports import clock
from dispatch.models import Assignment, Break, Job, Passenger, Presence, Shift
from dispatch.rehearsal.airport import OPEN_ENDED, create_airport_for
from dispatch.rehearsal.clock import SimulatedClock, TimedAction
from dispatch.rehearsal.escorts import SimulatedEscorts
from dispatch.rules.jobs import Why
from dispatch.services import duty, jobs, journeys
from dispatch.simulation.clock import Progress
from dispatch.simulation.day import (
    DAY_FORMAT,
    BreakTaken,
    Change,
    Day,
    LegTravelled,
    Outcome,
    Pickup,
)
from dispatch.simulation.day import Job as DayJob


def rehearse(
    day: Day, code: str, zero: datetime, timezone: str = "UTC", progress: Progress | None = None
) -> Outcome:
    """Create an airport and play the day there. One that is interrupted leaves nothing behind."""
    rehearsal = Rehearsal(day, code, zero, timezone)
    try:
        rehearsal.play(progress)
    except BaseException:
        rehearsal.airport.delete()
        raise
    return rehearsal.outcome()


class Rehearsal:
    def __init__(self, day: Day, code: str, zero: datetime, timezone: str) -> None:
        # In UTC, so that adding seconds is not thrown by a change of the local clocks.
        self.day, self.zero = day, clock.from_seconds(clock.to_seconds(zero))
        self.airport, self.places = create_airport_for(day, code, timezone, self.zero)
        # By the day's job ids: each job with its changes so far, and the record of it.
        self.filed = {job.id: job for job in day.jobs}
        self.jobs: dict[str, Job] = {}
        self.parties = {job.party: number for number, job in enumerate(day.jobs, 1) if job.party}

    def play(self, progress: Progress | None) -> None:
        actions = [
            *(
                TimedAction(self._time(j.expected_from or 0), partial(self._expect, j.id, usual))
                for j in self.day.jobs
                if (usual := j.usual_check_in) is not None
            ),
            *(TimedAction(self._time(c.at), partial(self._change, c)) for c in self.day.changes),
            *(
                TimedAction(self._time(j.announced), partial(self._tell, j.id))
                for j in self.day.jobs
            ),
        ]
        simulated = SimulatedClock(SimulatedEscorts(self.airport), actions, self.zero)
        total = len(self.day.jobs)
        while simulated.actions or self._has_work_left(simulated.now):
            simulated.tick()
            if progress:
                progress(len(self.jobs) - self.airport.jobs.open().count(), total)
        with clock.fixed_at(simulated.now):
            self._close_the_day()
        if progress:
            progress(total, total)

    def outcome(self) -> Outcome:
        taken = Break.objects.filter(shift__airport=self.airport)
        breaks = tuple(
            BreakTaken(escort=name, start=self._seconds(start))
            for name, start in taken.values_list("shift__escort__name", "started_at")
            if start is not None
        )
        legs = tuple(self._legs())
        if self.day.format != DAY_FORMAT:
            return Outcome(legs=legs, breaks=breaks)
        pickups = (Pickup(job=leg.job, at=leg.start, escorts=leg.escorts) for leg in legs)
        return Outcome(pickups=tuple(pickups), breaks=breaks)

    def _legs(self) -> Iterator[LegTravelled]:
        names = {job.pk: name for name, job in self.jobs.items()}
        codes = {place.pk: code for code, place in self.places.items()}
        served = Assignment.objects.filter(airport=self.airport, state=Assignment.State.DONE)
        teams = defaultdict(list)
        for each in served.select_related("job", "escort"):
            teams[each.job_id, each.leg].append(each)
        for team in teams.values():
            # An escort who helped only with the transfer is listed second.
            lead, *_ = team = sorted(team, key=lambda each: each.origin_id == each.destination_id)
            end = lead.ended_at if lead.is_of_earlier_leg else lead.job.delivered_at
            assert lead.origin_id and lead.destination_id and lead.picked_up_at and end  # noqa: PT018
            yield LegTravelled(
                job=names[lead.job_id],
                escorts=tuple(each.escort.name for each in team),
                origin=codes[lead.origin_id],
                start=self._seconds(lead.picked_up_at),
                destination=codes[lead.destination_id],
                end=self._seconds(end),
            )

    def _change(self, change: Change) -> None:
        self.filed[change.job] = self.filed[change.job].changed(change)
        if self.filed[change.job].announced < change.at:
            self._tell(change.job)

    def _tell(self, name: str) -> None:
        """Tell the airport of a job as it now stands, unless it has been picked up."""
        filed, job = self.filed[name], self.jobs.get(name)
        if job is not None:
            job.refresh_from_db()
            if job.picked_up_at:
                return
        waiting = job if job and job.closed_at is None else None
        if filed.cancelled:
            if waiting:
                jobs.close_job(self.airport, waiting, Job.State.CANCELLED, why=Why.LIST)
                journeys.end_journey(waiting.passenger, Passenger.State.CANCELLED)
            return
        if waiting:
            jobs.revise_job(self.airport, waiting, self._values(filed), why=Why.FLIGHT)
            if waiting.ready_at < clock.now():
                # A day file has no Arrived: no wait in it ends before the news that started it.
                there = waiting.assignments.filter(ended_at=None, arrived_at__isnull=False)
                there.update(arrived_at=clock.now())
        else:
            self._open(name, self._values(filed))

    def _expect(self, name: str, usual_check_in: int) -> None:
        expected = {"state": Job.State.EXPECTED, "ready_at": self._time(usual_check_in)}
        self._open(name, self._values(self.filed[name]) | expected)

    def _open(self, name: str, values: dict[str, Any]) -> None:
        passenger = Passenger.objects.create(
            airport=self.airport, name=name, source="file", notified_at=clock.now()
        )
        self.jobs[name] = jobs.open_job(self.airport, passenger, values)

    def _values(self, filed: DayJob) -> dict[str, Any]:
        return {
            "state": Job.State.WAITING,
            "kind": filed.kind,
            "origin_id": self.places[filed.origin].pk,
            "destination_id": self.places[filed.destination].pk,
            "ready_at": self._time(filed.ready),
            "due_at": None if filed.due is None else self._time(filed.due),
            "handling_seconds": filed.handling,
            "stay": filed.stay and filed.due is not None,
            "prebooked": filed.prebooked,
            "escorts_needed": filed.escorts,
            "skills": sorted(filed.skills),
            "mobility": filed.mobility.value,
            "companions": filed.companions,
            "party": self.parties.get(filed.party or ""),
            "transfer_only": filed.transfer_only,
        }

    def _has_work_left(self, now: datetime) -> bool:
        """Jobs that are still open when this turns false are ones that nobody will ever take."""
        here = {"airport": self.airport}
        working = Presence.objects.filter(signed_out_at=None, **here)
        clocked = Shift.objects.filter(ends_at__lt=self.zero + OPEN_ENDED, **here)
        return (
            Assignment.objects.open().filter(**here).exists()
            or working.filter(Q(next_job__isnull=False) | Q(shift__in=clocked)).exists()
            or Shift.objects.filter(starts_at__gte=now, presence=None, **here).exists()
            or Break.objects.filter(shift__presence__in=working, started_at=None).exists()
            or self.airport.jobs.open()
            .filter(
                Q(ready_at__gte=now) | Q(fetch_at__gte=now) | Q(estimated_pickup_at__isnull=False)
            )
            .exists()
            or (now < self._time(self.day.last_opening) and self.airport.jobs.open().exists())
        )

    def _close_the_day(self) -> None:
        for job in self.airport.jobs.open():
            jobs.close_job(self.airport, job, Job.State.UNSERVED)
            journeys.end_journey(job.passenger, Passenger.State.FINISHED)
        for shift in self.airport.shifts.filter(ends_at=self.zero + OPEN_ENDED):
            duty.sign_out(shift)
            shift.ends_at = max(clock.now(), shift.starts_at + timedelta(seconds=1))
            shift.save()

    def _time(self, seconds: int) -> datetime:
        return self.zero + timedelta(seconds=seconds)

    def _seconds(self, time: datetime) -> int:
        return int((time - self.zero).total_seconds())
