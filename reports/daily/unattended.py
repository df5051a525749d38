"""The US 30-minute rule (14 CFR 382.103): how long passengers in a chair were left alone."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from itertools import pairwise
from typing import NamedTuple

from airports import clock
from airports.models import Airport
from airports.queries.rows import read_rows
from dispatch.models import Event, Job
from dispatch.queries.results import JobRecord, events_of_jobs
from dispatch.rules.facts import SetDown
from dispatch.rules.waiting import LONGEST_ALONE
from reports.daily.causes import CauseFinder
from reports.daily.figures import Unattended
from reports.daily.legs import Leg
from reports.daily.terms import Cause

LONGEST_JOURNEY = timedelta(days=1)


class _LaterLeg(NamedTuple):
    id: int
    passenger_id: int
    kind: str
    origin_id: int
    destination_id: int
    picked_up_at: datetime | None
    closed_at: datetime | None


class UnattendedFinder:
    """Finds the times when the passengers of one period's jobs were alone for too long."""

    def __init__(
        self,
        airport: Airport,
        start: datetime,
        end: datetime,
        causes: CauseFinder,
        legs: Mapping[int, Sequence[Leg]],
    ) -> None:
        self.now, self.causes = clock.now(), causes
        self.visits = defaultdict(list)
        unstaffed = set()
        kinds = Event.Kind.CHECKED_ON, Event.Kind.SET_DOWN
        events = events_of_jobs(airport, start, end).filter(kind__in=kinds)
        for job_id, kind, at, data in events.values_list("job", "kind", "at", "data"):
            if kind == Event.Kind.CHECKED_ON:
                self.visits[job_id].append(at)
            elif not SetDown.read(data).staffed:
                unstaffed.add((job_id, at))
        self.handovers = {
            job_id: [
                (leg.left_at, leg.fetched_at)
                for leg in own
                if leg.left_at and (job_id, leg.left_at) in unstaffed
            ]
            for job_id, own in legs.items()
        }
        self.boarding_lead = timedelta(minutes=airport.boarding_lead_minutes)
        # From any leg of the journey, whatever its date.
        waivers = Event.objects.filter(
            kind=Event.Kind.ATTENDANCE_WAIVED,
            job__passenger__jobs__airport=airport,
            job__passenger__jobs__ready_at__gte=start,
            job__passenger__jobs__ready_at__lt=end,
        )
        self.waivers = dict(waivers.order_by("-at").values_list("job__passenger", "at"))
        self.later_legs = defaultdict(list)
        later = Job.objects.filter(
            airport=airport,
            ready_at__gte=start,
            ready_at__lt=end + LONGEST_JOURNEY,
            kind__in=[Job.Kind.BOARDING, Job.Kind.MOVE],
            superseded=False,
        )
        for leg in read_rows(_LaterLeg, later, {}):
            self.later_legs[leg.passenger_id].append(leg)

    def breaches(self, job: JobRecord, at_gate_at: datetime | None) -> Iterator[Unattended]:
        """Yield each time that this job's passenger was alone for too long."""
        waived_at = self.waivers.get(job.passenger_id)
        if job.attendance_waived and waived_at is None:
            return
        for since, until, at_gate in self._times_alone(job, at_gate_at):
            alone = min(until, waived_at or until) - since
            if alone > LONGEST_ALONE:
                yield Unattended(
                    job=job.id,
                    flight=job.flight_number or "",
                    since_at=since,
                    minutes=round(alone.total_seconds() / 60, 2),
                    at_gate=at_gate,
                    cause=Cause.NOT_VISITED if at_gate else self.causes.cause_of_wait(job, until),
                )

    def _times_alone(
        self, job: JobRecord, at_gate_at: datetime | None
    ) -> Iterator[tuple[datetime, datetime, bool]]:
        # The wait for a later leg is part of the time at the gate after the leg before it.
        was_there = job.picked_up_at or job.state in (Job.State.WAITING, Job.State.UNSERVED)
        if was_there and not job.is_later:
            yield job.ready_at, at_gate_at or job.picked_up_at or job.closed_at or self.now, False
        for since, fetched_at in self.handovers.get(job.id, ()):
            until = fetched_at or job.closed_at or self.now
            visits = [at for at in self.visits[job.id] if since < at < until]
            yield from ((start, end, False) for start, end in pairwise([since, *visits, until]))
        left = job.state == Job.State.DONE and job.kind != Job.Kind.BOARDING and not job.stay
        if (left or self._is_left_for_a_vehicle(job)) and job.due_at and job.closed_at:
            until = self._fetched_at(job, job.departed_at or job.due_at)
            delivered_at = job.delivered_at if left else None
            left_at = min(delivered_at or job.closed_at, job.closed_at)
            times = [left_at, *(at for at in self.visits[job.id] if left_at < at < until), until]
            yield from ((since, end, True) for since, end in pairwise(times))

    def _legs_after(self, job: JobRecord) -> list[_LaterLeg]:
        return sorted(leg for leg in self.later_legs[job.passenger_id] if leg.id > job.id)

    def _is_left_for_a_vehicle(self, job: JobRecord) -> bool:
        """An attending escort stays for a boarding at the gate, but not for one at a stand."""
        is_over = job.stay and job.state == Job.State.DONE
        return is_over and any(
            leg.kind == Job.Kind.BOARDING and leg.origin_id != leg.destination_id
            for leg in self._legs_after(job)[:1]
        )

    def _fetched_at(self, job: JobRecord, leaves_at: datetime) -> datetime:
        legs = self._legs_after(job)
        if pickups := [leg.picked_up_at for leg in legs if leg.picked_up_at]:
            return min(pickups)
        if legs:
            return max(leg.closed_at or self.now for leg in legs)
        # A passenger who needs no help to board is in the airline's care once boarding starts.
        return min(leaves_at - self.boarding_lead, self.now)
