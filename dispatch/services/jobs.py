"""Opening, revising and closing jobs."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime, timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from airports import clock
from airports.core.errors import Conflict
from airports.models import Airport, User
from airports.queries.terminal import terminal_of
from airports.queries.transport import transport_of
from airports.rules.walking import UNREACHABLE
from airports.transactions import bulk
from airports.transactions.changes import changing
from dispatch.models import Alert, Assignment, Escort, Job, Passenger, Presence
from dispatch.rules import facts
from dispatch.rules.demand import is_sighting
from dispatch.rules.jobs import Why, is_later_job
from dispatch.services import assignments, carrying, radio, set_downs, teams, trips
from dispatch.services.alerts import clear_alerts
from dispatch.services.carrying import rules_of
from dispatch.services.events import new_event, record, record_all

ALERTS_THAT_END_WITH_A_JOB = (
    Alert.Kind.IMPOSSIBLE_CONNECTION,
    Alert.Kind.OVERDUE,
    Alert.Kind.PARTNER_MISSING,
    Alert.Kind.RADIO_CHANGE,
)
# The plan's estimate of the pickup no longer holds once one of these has changed.
_ESTIMATED_FROM = {"state", "ready_at", "origin_id", "fetch_at"}

# How far outside the job, as it was first recorded, a corrected time may lie.
CORRECTABLE_BEFORE, CORRECTABLE_AFTER = timedelta(hours=18), timedelta(hours=24)

_CLOSING_EVENTS: dict[Job.State, type[facts.WithReason]] = {
    Job.State.CANCELLED: facts.Cancelled,
    Job.State.DECLINED: facts.PassengerDeclined,
    # With no delivery time made up for it, so that reports count that as missing.
    Job.State.DONE: facts.Unfinished,
    Job.State.NO_SHOW: facts.NoShow,
    Job.State.UNSERVED: facts.Unserved,
}


def carry_time(airport: Airport, origin_id: int, destination_id: int, handling: int) -> timedelta:
    """Return the time from pickup to delivery. With no way open, only the handling is known."""
    terminal = terminal_of(airport)
    if transport := transport_of(airport):
        way = transport.direct.between(*(terminal.position[p] for p in (origin_id, destination_id)))
        return timedelta(seconds=handling + (0 if way == UNREACHABLE else way))
    walk = terminal.seconds(origin_id, destination_id)
    return timedelta(seconds=rules_of(airport).known_carry_seconds(walk, handling))


def reread(job: Job, version: int | None = None) -> None:
    """Bring a job up to date under the lock, and refuse if it is not the version that was seen."""
    job.refresh_from_db()
    if version is not None and version != job.version:
        message = _("Someone changed this job while you were looking. Check it and try again.")
        raise Conflict("changed_meanwhile", message, state_of(job))


def state_of(job: Job) -> dict[str, Any]:
    return {"job": job.pk, "job_state": job.state, "version": job.version}


def places_as_of(job: Job, moment: datetime) -> tuple[int, int]:
    """Return the ids of the job's origin and destination as they were planned at a moment."""
    places = {"origin": job.origin_id, "destination": job.destination_id}
    for fact in job.events.filter(at__gt=moment).order_by("-id").facts(facts.Changed):
        if fact.why != Why.HAPPENED:
            places |= {name: old for name, (old, _new) in fact.changes.items()}
    return places["origin"], places["destination"]


def open_job(
    airport: Airport, passenger: Passenger, leg: Mapping[str, Any], by: User | None = None
) -> Job:
    """Announce a job. `leg` holds the values of its fields."""
    return open_jobs(airport, [(passenger, leg)], by)[0]


def open_jobs(
    airport: Airport, legs: Sequence[tuple[Passenger, Mapping[str, Any]]], by: User | None = None
) -> list[Job]:
    """Announce a job for each passenger, in a fixed number of queries."""
    now = clock.now()
    opened = [Job(airport=airport, passenger=who, announced_at=now, **leg) for who, leg in legs]
    for job in opened:
        if job.state == Job.State.WAITING:
            job.sighted_at = _sighted_at(job, job.ready_at)
    with changing(airport):
        Job.objects.bulk_create(opened)
        record_all(
            new_event(facts.Requested(ready_at=job.ready_at, due_at=job.due_at), job=job, by=by)
            for job in opened
        )
    return opened


def revise_job(
    airport: Airport, job: Job, leg: Mapping[str, Any], *, why: str, by: User | None = None
) -> bool:
    """Give an open job these values, redirect its escorts, and say whether anything changed."""
    return bool(revise_jobs(airport, [(job, leg)], why=why, by=by))


def revise_jobs(
    airport: Airport,
    legs: Sequence[tuple[Job, Mapping[str, Any]]],
    *,
    why: str,
    by: User | None = None,
) -> list[Job]:
    """Revise many jobs, and return those that changed. Only one with an escort costs queries."""
    news = {
        job: new
        for job, leg in legs
        if (new := {name: value for name, value in leg.items() if getattr(job, name) != value})
    }
    if not news:
        return []
    changes = {
        job: {name.removesuffix("_id"): [getattr(job, name), new[name]] for name in new}
        for job, new in news.items()
    }
    with changing(airport):
        record_all(
            new_event(facts.Changed(why=why, changes=changes[job]), job=job, by=by) for job in news
        )
        by_fields = defaultdict(list)
        for job, new in news.items():
            new |= _dependent_values(airport, job, new) | {"version": job.version + 1}
            for name, value in new.items():
                setattr(job, name, value)
            by_fields[frozenset(new)].append(job)
        for fields, alike in by_fields.items():
            bulk.update(alike, fields)
        held = set(
            Assignment.objects.open().filter(job__in=list(news)).values_list("job", flat=True)
        )
        for job in (job for job in news if job.pk in held):
            if job.before_pickup:
                teams.update_team(airport, job, moved="origin_id" in news[job])
            trips.retime_for(airport, job)
            if transport_of(airport):
                job.refresh_from_db()
            radio.tell_of_changes(airport, job, changes[job])
    return list(news)


def close_job(
    airport: Airport,
    job: Job,
    state: Job.State,
    *,
    why: str = "",
    by: User | None = None,
    at: datetime | None = None,
    reported_by: Escort | None = None,
) -> None:
    """End a job that will not be finished, and free its escorts."""
    with changing(airport):
        at = at or clock.now()
        team = assignments.team_of(job)
        for assignment in team:
            known = assignment.escort == reported_by
            assignments.take_back(airport, assignment, state, by=by, at=at, known=known)
        forecast = {"estimated_delivery_at": None} if job.before_pickup else {}
        job.amend(
            state=state, closed_at=at, via=None, estimated_pickup_at=None, cause=None, **forecast
        )
        record(_CLOSING_EVENTS[state](why=why), job=job, by=by, at=at)
        drop_plans_for(job)
        clear_alerts(airport, job=job, kind__in=ALERTS_THAT_END_WITH_A_JOB)
        for assignment in team:
            assignments.offer_pinned(airport, assignment.shift.presence)


def drop_plans_for(job: Job) -> None:
    job.directives.all().delete()
    Presence.objects.filter(next_job=job).update(**assignments.NOTHING_NEXT)


def correct_times(
    airport: Airport, job: Job, *, by: User, version: int | None = None, **times: datetime
) -> None:
    """Correct `ready_at`, `picked_up_at` or `delivered_at` of a closed job, and record that."""
    with changing(airport):
        reread(job, version)
        if job.closed_at is None:
            raise Conflict("still_open", _("Only a closed job can be corrected."), state_of(job))
        _check_bounds(airport, job, times)
        # Two local times compare by the wall clock, which runs twice through one hour each autumn.
        times = {name: time.astimezone(UTC) for name, time in times.items()}
        changes = {
            name: [getattr(job, name), time]
            for name, time in times.items()
            if getattr(job, name) != time
        }
        _check_order(job, {name: times[name] for name in changes})
        if any(time > clock.now() for time in times.values()):
            raise ValidationError(_("A corrected time cannot be in the future."))
        if changes:
            job.amend(**times)
            record(facts.Corrected(changes=changes), job=job, by=by)


def _correctable_span(job: Job) -> tuple[datetime, datetime]:
    """Return the earliest and latest time that a correction may give. No correction moves them."""
    corrections = (fact.changes for fact in job.events.facts(facts.Corrected))
    ready_at = next(
        (each["ready_at"][0] for each in corrections if "ready_at" in each), job.ready_at
    )
    start, end = sorted([ready_at, job.closed_at or clock.now()])
    return start - CORRECTABLE_BEFORE, end + CORRECTABLE_AFTER


def _check_bounds(airport: Airport, job: Job, times: Mapping[str, datetime]) -> None:
    earliest, latest = _correctable_span(job)
    if outside := [name for name, time in times.items() if not earliest <= time <= latest]:
        message = _("That is too far from this job. Give a time from %(first)s to %(last)s.") % {
            "first": f"{earliest.astimezone(airport.zone):%Y-%m-%d %H:%M}",
            "last": f"{min(latest, clock.now()).astimezone(airport.zone):%Y-%m-%d %H:%M}",
        }
        raise ValidationError(dict.fromkeys(outside, message))


def _check_order(job: Job, changed: Mapping[str, datetime]) -> None:
    """Two times that stay may be out of order: an on-chocks time can be later than the pickup."""
    ready_at = changed.get("ready_at", job.ready_at)
    pickup = changed.get("picked_up_at", job.picked_up_at)
    delivery = changed.get("delivered_at", job.delivered_at)
    if delivery and (pickup is None or delivery < pickup):
        raise ValidationError({"delivered_at": _("A delivery comes after its pickup.")})
    for name, time in (("picked_up_at", pickup), ("delivered_at", delivery)):
        if time and time < ready_at and changed.keys() & {"ready_at", name}:
            at_fault = name if name in changed else "ready_at"
            raise ValidationError(
                {at_fault: _("Ready must be before the pickup and the delivery.")}
            )


def _sighted_at(job: Job, ready_at: datetime) -> datetime | None:
    """Return now, if a job that starts to wait now is at short notice."""
    now, is_later = clock.now(), is_later_job(job.kind, job.flight_id is not None)
    return (
        now if is_sighting(now.timestamp(), ready_at.timestamp(), is_later_job=is_later) else None
    )


def _dependent_values(airport: Airport, job: Job, new: Mapping[str, Any]) -> dict[str, Any]:
    """Return the values that change along with these."""
    values: dict[str, Any] = {}
    if job.via_id in (new.get("origin_id", 0), new.get("destination_id", 0)):
        values["via_id"] = None
    if job.deliver_by and "destination_id" in new:
        here = job.last_place_id or job.origin_id
        old, further = (
            carry_time(airport, here, to, 0) for to in (job.destination_id, new["destination_id"])
        )
        values["deliver_by"] = job.deliver_by + max(further - old, timedelta())
    if not job.before_pickup:
        if "destination_id" in new:
            values |= _turned_towards(airport, job, new["destination_id"])
        return values
    if job.fetch_at and new.keys() & set_downs.FETCH_FOLLOWS:
        values |= set_downs.fetch_values(airport, job, new)
    if new.get("state") == Job.State.WAITING:
        values["announced_at"] = clock.now()
        values["sighted_at"] = _sighted_at(job, new.get("ready_at", job.ready_at))
    if (new.keys() | values.keys()) & _ESTIMATED_FROM:
        values |= {"estimated_pickup_at": None, "cause": None}
    if job.estimated_delivery_at:
        values["estimated_delivery_at"] = None
    return values


def _turned_towards(airport: Airport, job: Job, destination_id: int) -> dict[str, Any]:
    here = carrying.locate(airport, job, clock.now())
    walk = carrying.setting_off(airport, here, destination_id)
    return walk | {"state": Job.State.UNDERWAY, "delivered_at": None}
