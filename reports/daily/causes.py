"""The likely cause of a late job: the one that took up most of its wait."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import NamedTuple

from airports import clock
from airports.queries.rows import read_rows
from dispatch.models import Assignment, Event, Job
from dispatch.queries.results import JobRecord, Scored
from dispatch.rules.demand import SHORT_NOTICE_SECONDS, is_short_notice
from dispatch.rules.facts import Changed, Changes
from dispatch.rules.jobs import Why
from dispatch.rules.times import Rules
from reports.daily.terms import Cause

PREBOARD_SECONDS = Rules().preboard_seconds
SHORT_NOTICE = timedelta(seconds=SHORT_NOTICE_SECONDS)
# Even a prompt escort takes this long to answer an offer.
PROMPT_ANSWER = timedelta(seconds=30)
# A new gate this long ahead leaves time to adjust.
AMPLE_NOTICE = timedelta(hours=1)
NO_TIME = timedelta()

_JOBS_PER_QUERY = 5000
_REFUSED = (Assignment.State.DECLINED, Assignment.State.TIMED_OUT)
_NOT_CARRIED_OUT = (*_REFUSED, Assignment.State.WITHDRAWN)

Span = tuple[datetime, datetime]


class _Offer(NamedTuple):
    job_id: int
    state: str
    offered_at: datetime
    leave_at: datetime
    accepted_at: datetime | None
    arrived_at: datetime | None
    ended_at: datetime | None


class CauseFinder:
    """Finds causes from jobs' offers and flight changes. Give it only the jobs that need one."""

    def __init__(self, jobs: Iterable[JobRecord]) -> None:
        self.now = clock.now()
        self.offers: dict[int, list[_Offer]] = defaultdict(list)
        self.changes: dict[int | None, list[tuple[datetime, Changes]]] = defaultdict(list)
        ids = [job.id for job in jobs]
        for first in range(0, len(ids), _JOBS_PER_QUERY):
            batch = ids[first : first + _JOBS_PER_QUERY]
            for offer in read_rows(_Offer, Assignment.objects.filter(job__in=batch), {}):
                self.offers[offer.job_id].append(offer)
            for job_id, at, data in Event.objects.filter(
                job__in=batch, kind=Event.Kind.CHANGED, data__why=Why.FLIGHT
            ).values_list("job", "at", "data"):
                self.changes[job_id].append((at, Changed.read(data).changes))

    def cause(self, each: Scored) -> Cause:
        result, job = each.result, each.job
        prompt = 60 * each.targets[0].minutes if each.targets else 0
        if result.wait is None or result.wait > prompt:
            return self.cause_of_wait(job, each.at_gate_at if result.wait else None)
        if each.time_flaw:
            return Cause.RECORD
        # A short wait is still the cause if the passenger would have been in time without it.
        if result.delivered and result.due:
            deadline = result.due - (0 if result.missed else PREBOARD_SECONDS)
            until_pickup = (
                max(job.picked_up_at - job.ready_at, NO_TIME) if job.picked_up_at else NO_TIME
            )
            if result.delivered - until_pickup.total_seconds() <= deadline:
                return self.cause_of_wait(job)
        return self._cause_of_late_delivery(job)

    def cause_of_wait(self, job: JobRecord, until: datetime | None = None) -> Cause:
        """Split the wait among its causes, and return the one with the largest share."""
        end, offers = until or job.picked_up_at or job.closed_at or self.now, self.offers[job.id]
        heard_at, news = self._latest_news(job, end)
        start = max(job.ready_at, heard_at)
        # With two escorts, the later one kept the passenger waiting.
        last = max(
            (offer for offer in offers if offer.state not in _NOT_CARRIED_OUT),
            key=lambda offer: offer.arrived_at or end,
            default=None,
        )
        arrived_at = (last and last.arrived_at) or end
        accepted_at = (last and last.accepted_at) or end

        there = _overlap((start, end), [(arrived_at, end)])
        rest = max(end - start - there, NO_TIME)
        # An offer left unanswered before the passenger was ready also delays the pickup.
        unanswered = (_unanswered(offer, end) for offer in offers)
        lost = min(_overlap((start - SHORT_NOTICE, end), unanswered), rest)
        walking = min(_overlap((start, end), [(accepted_at, arrived_at)]), rest - lost)
        sudden = is_short_notice(heard_at.timestamp(), job.ready_at.timestamp())

        shares: Counter[Cause] = Counter()
        for cause, time in (
            (Cause.TOO_FEW_ESCORTS, rest - lost - walking),
            (news if sudden else Cause.TOO_FEW_ESCORTS, walking),
            (news, max(min(heard_at, end) - job.ready_at, NO_TIME)),
            (Cause.LATE_ACCEPTANCE, lost),
            (Cause.SLOW_PICKUP, there),
        ):
            shares[cause] += int(time.total_seconds())
        return max(shares, key=shares.__getitem__)

    def _cause_of_late_delivery(self, job: JobRecord) -> Cause:
        since = min(job.ready_at, job.due_at or job.ready_at) - AMPLE_NOTICE
        for at, changes in self.changes[job.id]:
            squeezed = _moved(changes, "ready_at") > NO_TIME or _moved(changes, "due_at") < NO_TIME
            if squeezed or (at >= since and {"origin", "destination"} & changes.keys()):
                return Cause.FLIGHT_CHANGE
        return Cause.LONG_TRIP

    def _latest_news(self, job: JobRecord, before: datetime) -> tuple[datetime, Cause]:
        """Return when the meeting place and time became known, and the cause to blame for that."""
        # A later move exists only because the gate changed.
        new_gate = job.kind == Job.Kind.MOVE and job.flight_id
        heard_at, news = job.announced_at, Cause.FLIGHT_CHANGE if new_gate else Cause.SHORT_NOTICE
        for at, changes in self.changes[job.id]:
            earlier = _moved(changes, "ready_at") < -timedelta(minutes=1)
            if heard_at <= at <= before and ("origin" in changes or earlier):
                heard_at, news = at, Cause.FLIGHT_CHANGE
        return heard_at, news


def _moved(changes: Changes, name: str) -> timedelta:
    old, new = changes.get(name, (None, None))
    return new - old if old and new else NO_TIME


def _unanswered(offer: _Offer, end: datetime) -> Span:
    if offer.state in _REFUSED:
        return offer.offered_at, offer.ended_at or end
    due = max(offer.offered_at + PROMPT_ANSWER, offer.leave_at)
    return due, offer.accepted_at or offer.ended_at or end


def _overlap(whole: Span, parts: Iterable[Span]) -> timedelta:
    """Return how much of `whole` the parts cover between them."""
    covered, reached = NO_TIME, whole[0]
    for start, end in sorted(parts):
        start, end = max(start, reached), min(end, whole[1])
        if end > start:
            covered, reached = covered + (end - start), end
    return covered
