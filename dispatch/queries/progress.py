"""How far a passenger's journey has come, who is coming for them, and when."""

from collections.abc import Sequence
from datetime import datetime
from enum import StrEnum, auto
from math import ceil
from typing import NamedTuple

from django.db.models import Prefetch, QuerySet

from airports import clock
from airports.models import Airport, Revision
from dispatch.models import Alert, Assignment, Escort, FlowState, Job, Passenger, Presence


class Stage(StrEnum):
    BOOKED = auto()
    WAITING = auto()
    COMING = auto()
    ARRIVED = auto()
    UNDERWAY = auto()
    AT_GATE = auto()
    FLIGHT_OFF = auto()
    OVER = auto()


class PassengerProgress(NamedTuple):
    passenger: Passenger
    stage: Stage
    # The latest job. A passenger of a cancelled flight may never have had one.
    job: Job | None
    # The escorts who have the job, or else those planned for it.
    escorts: list[Escort]
    called_for_help: bool
    # Those of `escorts` who have accepted and are walking, and those at the meeting place.
    on_the_way: Sequence[Escort] = ()
    arrived: Sequence[Escort] = ()
    # For the present leg.
    escorts_needed: int = 1

    @property
    def lacks_partner(self) -> bool:
        """Whether one escort of a pair has accepted, and no other has yet."""
        return 0 < len(self.on_the_way) + len(self.arrived) < self.escorts_needed

    @property
    def pickup_at(self) -> datetime | None:
        """When the escort is expected, while that is still to come."""
        awaited = self.stage in (Stage.WAITING, Stage.COMING)
        return self.job.estimated_pickup_at if self.job and awaited else None

    @property
    def rests_until(self) -> datetime | None:
        """When a passenger who waits in a lounge by design is to be fetched."""
        job = self.job
        if not (job and self.stage == Stage.WAITING and job.waits_since > clock.now()):
            return None
        is_resting = job.fetch_at or (job.kind == Job.Kind.MOVE and job.flight_id)
        return (job.estimated_pickup_at or job.waits_since) if is_resting else None

    @property
    def minutes(self) -> int | None:
        at = self.pickup_at
        return max(0, ceil((at - clock.now()).total_seconds() / 60)) if at else None


class Freshness(NamedTuple):
    # Changes whenever a page that shows progress may have changed.
    stamp: str
    stale: bool


def freshness_of(airport: Airport) -> Freshness:
    revision, serial, updated_at = Revision.objects.values_list(
        "number", "airport__flowstate__serial", "airport__flowstate__updated_at"
    ).get(airport=airport)
    stale = not airport.dispatching or bool(updated_at and FlowState(updated_at=updated_at).stale)
    half_minute = clock.to_seconds(clock.now()) // 30
    return Freshness(f"{revision}-{serial}-{half_minute}-{stale:d}", stale)


def progress_of(passengers: QuerySet[Passenger]) -> list[PassengerProgress]:
    """Return each passenger's progress, in a fixed number of queries."""
    calls = Alert.objects.filter(kind=Alert.Kind.PASSENGER_HELP, cleared_at=None)
    loaded = passengers.select_related("inbound__gate", "outbound__gate").prefetch_related(
        Prefetch("jobs", Job.objects.in_journey().select_related("origin", "destination")),
        Prefetch("jobs__assignments", Assignment.objects.open().select_related("escort")),
        Prefetch("jobs__next_for", Presence.objects.select_related("escort")),
        Prefetch("jobs__alerts", calls),
    )
    return list(map(_progress, loaded))


def _progress(passenger: Passenger) -> PassengerProgress:
    jobs = list(passenger.jobs.all())
    job = jobs[-1] if jobs else None
    team = list(job.assignments.all()) if job else []
    escorts = [one.escort for one in team] or [p.escort for p in job.next_for.all()] if job else []
    called = any(one.alerts.all() for one in jobs)
    on_the_way = [one.escort for one in team if one.state == Assignment.State.ACCEPTED]
    arrived = [one.escort for one in team if one.state == Assignment.State.ARRIVED]
    needed = job.escorts_for(driven=any(one.driven for one in team)) if job else 1
    stage = _stage(passenger, job, team, needed)
    return PassengerProgress(passenger, stage, job, escorts, called, on_the_way, arrived, needed)


def _stage(passenger: Passenger, job: Job | None, team: list[Assignment], needed: int) -> Stage:
    if passenger.state != Passenger.State.ACTIVE:
        return Stage.OVER
    if job is None or job.closed_at:
        flights = filter(None, [passenger.inbound, passenger.outbound])
        return Stage.AT_GATE if job and all(f.operates for f in flights) else Stage.FLIGHT_OFF
    if job.state == Job.State.EXPECTED:
        return Stage.BOOKED
    if not job.before_pickup:
        return Stage.UNDERWAY if job.state == Job.State.UNDERWAY else Stage.AT_GATE
    states = [one.state for one in team]
    if states.count(Assignment.State.ARRIVED) >= needed:
        return Stage.ARRIVED
    return Stage.COMING if set(states) - {Assignment.State.OFFERED} else Stage.WAITING
