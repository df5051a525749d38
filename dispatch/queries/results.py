"""How jobs count: what the board and the reports both score.

A passenger counts once, by the job that first meets them. That job gives the wait, and the
journey's last delivery says whether the flight was missed.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from typing import NamedTuple

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from airports import clock
from airports.models import Airport
from airports.queries.rows import Columns, read_rows
from airports.rules.standards import Standard, Target, WaitClass
from airports.shortcuts.columns import Parsed
from dispatch.models import Assignment, Event, Job
from dispatch.queries.meetings import arrivals_by_job, team_arrived_at
from dispatch.rules import facts
from dispatch.rules.jobs import MET_AT_GATE, Why, is_later_job
from dispatch.rules.scoring import Result, Score, deciding_job, passenger_result, tally

# A pickup or a delivery that has not been recorded after this long is taken as never made.
OVERDUE = timedelta(hours=3)


class JobRecord(NamedTuple):
    """A job as it is scored and reported."""

    id: int
    kind: str
    state: str
    prebooked: bool
    stay: bool
    escorts_needed: int
    announced_at: datetime
    ready_at: datetime
    due_at: datetime | None
    picked_up_at: datetime | None
    delivered_at: datetime | None
    closed_at: datetime | None
    flight_id: int | None
    flight_number: str | None
    flight_actual_at: datetime | None
    passenger_id: int
    departed_at: datetime | None
    present_at: datetime | None
    codes: list[str]
    erased_at: datetime | None
    attendance_waived: bool

    @property
    def is_later(self) -> bool:
        return is_later_job(self.kind, self.flight_id is not None)


_COLUMNS: Columns = {
    "flight_number": "flight__number",
    "flight_actual_at": "flight__actual_at",
    "departed_at": "passenger__outbound__actual_at",
    "codes": Parsed("passenger__codes"),
    **{name: f"passenger__{name}" for name in ("present_at", "erased_at", "attendance_waived")},
}


class JobEnding(models.TextChoices):
    SERVED = "served", _("Served")
    MISSED = "missed", _("Missed")
    OPEN = "open", _("Still open")
    NO_SHOW = "no_show", _("No-show")
    DECLINED = "declined", _("Declined help")
    CANCELLED = "cancelled", _("Cancelled")


SETTLED = (JobEnding.SERVED, JobEnding.MISSED)
GIVEN_UP = (JobEnding.NO_SHOW, JobEnding.DECLINED)


class TimeFlaw(models.TextChoices):
    """Why a job's times cannot be trusted. Such a job never counts as met within a target."""

    EDITED = "edited", _("Time edited")
    MISSING = "missing", _("Time missing")
    ESTIMATED = "estimated", _("No on-chocks time")


@dataclass(frozen=True, slots=True)
class Scored:
    job: JobRecord
    # Its `pickup` is when the wait ended: for an arrival, when the escorts were at the gate.
    result: Result
    outcome: JobEnding
    time_flaw: TimeFlaw | None
    # The targets that the job is held to: none if it does not count towards the standard.
    targets: tuple[Target, ...]
    # False for a later leg: its passenger is counted with the job that first met them.
    counts_passenger: bool = True
    # The later leg, if any, that `outcome` and the delivery in `result` are taken from.
    last_leg: "Scored | None" = None
    # When the escorts of an arrival or a connection were at the gate.
    at_gate_at: datetime | None = None

    def met_within(self, target: Target) -> bool:
        return not self.time_flaw and self.result.met_within(target)


def service_level(airport: Airport, day: date | None = None) -> Score:
    """Score a local day, by default today so far, in three indexed queries."""
    start, end = airport.day_bounds(day or airport.today())
    return score_jobs(scored_jobs(airport, start, end, airport.targets), airport.targets)


def score_jobs(jobs: Iterable[Scored], standard: Standard) -> Score:
    jobs = list(jobs)
    settled = (
        # Only a passenger who was served has a wait.
        each.result if each.outcome == JobEnding.SERVED else each.result._replace(pickup=None)
        for each in jobs
        if each.counts_passenger and each.outcome in SETTLED
    )
    held_to_standard = (
        each.result._replace(pickup=None) if each.time_flaw else each.result
        for each in jobs
        if each.targets
    )
    return replace(tally(settled, {}), attainment=tally(held_to_standard, standard).attainment)


def scored_jobs(
    airport: Airport, start: datetime, end: datetime, standard: Standard
) -> list[Scored]:
    """Return the jobs whose wait starts from `start` until before `end`."""
    now = clock.now()
    in_period = Job.objects.filter(airport=airport, ready_at__gte=start, ready_at__lt=end)
    # A journey's other legs may lie outside the period.
    rows = Job.objects.filter(passenger__in=in_period.values("passenger"), superseded=False)
    retimed = Q(kind=Event.Kind.CHANGED, data__why=Why.STAFF, data__changes__has_key="ready_at")
    turned_up = Q(data__changes__has_key="state")
    edits = events_of_jobs(airport, start, end).filter(
        Q(kind=Event.Kind.CORRECTED) | (retimed & ~turned_up)
    )
    edited = {event.job_id for event in edits if is_edit(event)}
    arrivals = arrivals_by_job(Assignment.objects.filter(job__in=in_period.values("pk")))
    scored = []
    for job in read_rows(JobRecord, rows, _COLUMNS):
        result = _result(job)
        outcome = _outcome(job, result, now)
        time_flaw = TimeFlaw.EDITED if job.id in edited else _missing_time(job, now)
        targets = standard[result.wait_class]
        arrived_at = team_arrived_at(
            arrivals.get(job.id, ()), job.escorts_needed, job.picked_up_at, job.closed_at
        )
        at_gate_at = arrived_at if job.kind in MET_AT_GATE else None
        if not _is_judged(job, outcome, targets, arrived_at, now):
            targets = ()
        # An escort who never picked the passenger up has not met them, wherever they stood.
        if at_gate_at and (job.picked_up_at or (targets and outcome != JobEnding.MISSED)):
            result = result._replace(pickup=at_gate_at.timestamp())
        scored.append(Scored(job, result, outcome, time_flaw, targets, at_gate_at=at_gate_at))
    joined = {
        each.job.id: each
        for legs in _journeys(scored)
        for each in _scored_as_one_journey(legs, now)
    }
    return [joined[each.job.id] for each in scored if start <= each.job.ready_at < end]


def events_of_jobs(airport: Airport, start: datetime, end: datetime) -> models.QuerySet[Event]:
    return Event.objects.filter(
        job__airport=airport, job__ready_at__gte=start, job__ready_at__lt=end
    )


def is_edit(event: Event) -> bool:
    """Whether someone corrected a closed job, or restarted by hand a wait that had begun."""
    fact = event.fact
    if not isinstance(fact, facts.Changed):
        return isinstance(fact, facts.Corrected)
    changes = fact.changes
    if fact.why != Why.STAFF or "ready_at" not in changes or {"state", "flight"} & changes.keys():
        return False
    old, new = changes["ready_at"]
    return old < min(new, event.at)


def _journeys(scored: list[Scored]) -> Iterator[list[Scored]]:
    """Yield each first meeting with the later legs that follow it."""
    legs: list[Scored] = []
    for each in sorted(scored, key=lambda each: (each.job.passenger_id, each.job.id)):
        if legs and not (legs[0].job.passenger_id == each.job.passenger_id and each.job.is_later):
            yield legs
            legs = []
        legs.append(each)
    if legs:
        yield legs


def _scored_as_one_journey(legs: list[Scored], now: datetime) -> list[Scored]:
    """Give the first leg the outcome of the whole journey, so that the passenger counts once."""
    first, *later = legs
    # A delivery stands until a later leg is served or missed.
    settled = [leg for leg in legs if leg.outcome in SETTLED]
    last = legs[-1]
    if settled and any(leg.job.delivered_at for leg in legs):
        last = settled[deciding_job([leg.result for leg in settled])]
    if last is not first:
        result = passenger_result(first.result, last.result)
        time_flaw = first.time_flaw
        if time_flaw == TimeFlaw.MISSING and first.job.picked_up_at:
            # The first leg has no delivery time because a later leg delivers the passenger.
            time_flaw = _missing_time(last.job, now) or _missing_chocks_time(first.job)
        first = replace(
            first, result=result, outcome=last.outcome, time_flaw=time_flaw, last_leg=last
        )
    return [first, *(replace(leg, counts_passenger=False) for leg in later)]


def _result(job: JobRecord) -> Result:
    # A closed job no longer follows its flight, which may have left later than was then thought.
    due_at = job.due_at and (job.departed_at or job.due_at)
    times = (job.picked_up_at, job.delivered_at, due_at)
    return Result(
        WaitClass.of(job.kind, job.prebooked),
        job.ready_at.timestamp(),
        *(time.timestamp() if time else None for time in times),
    )


def _outcome(job: JobRecord, result: Result, now: datetime) -> JobEnding:
    given_up = job.state in (Job.State.CANCELLED, Job.State.NO_SHOW, Job.State.DECLINED)
    if given_up and not job.delivered_at:
        return JobEnding(job.state)
    if job.state == Job.State.EXPECTED:
        return JobEnding.OPEN
    if job.state in (Job.State.WAITING, Job.State.UNDERWAY):
        flight_gone = result.due is not None and result.due < now.timestamp()
        if not flight_gone and now < (job.picked_up_at or job.ready_at) + OVERDUE:
            return JobEnding.OPEN
    return JobEnding.MISSED if result.missed else JobEnding.SERVED


def _missing_time(job: JobRecord, now: datetime) -> TimeFlaw | None:
    if job.state == Job.State.DONE and not (job.picked_up_at and job.delivered_at):
        return TimeFlaw.MISSING
    if job.state == Job.State.UNDERWAY and now >= (job.picked_up_at or now) + OVERDUE:
        return TimeFlaw.MISSING
    return _missing_chocks_time(job)


def _missing_chocks_time(job: JobRecord) -> TimeFlaw | None:
    from_aircraft = job.flight_id and job.kind in MET_AT_GATE
    if from_aircraft and job.picked_up_at and not job.flight_actual_at:
        return TimeFlaw.ESTIMATED
    return None


def _is_judged(
    job: JobRecord,
    outcome: JobEnding,
    targets: tuple[Target, ...],
    arrived_at: datetime | None,
    now: datetime,
) -> bool:
    """Say whether a job counts towards the standard, which is only about the first meeting."""
    if job.is_later:
        return False
    if job.picked_up_at or outcome in SETTLED:
        return True
    limit = timedelta(minutes=max((target.minutes for target in targets), default=0))
    if outcome in GIVEN_UP:
        # A wait that was already too long stays a breach. One who never turned up had no wait.
        was_due = job.kind in MET_AT_GATE or job.present_at is not None
        return was_due and (arrived_at or job.closed_at or now) > job.ready_at + limit
    if job.state != Job.State.WAITING:
        return False
    if arrived_at and job.kind in MET_AT_GATE:
        # The wait is known as soon as the aircraft is there too.
        return job.ready_at <= now and bool(job.flight_actual_at or not job.flight_id)
    return now > job.ready_at + limit
