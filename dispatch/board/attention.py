"""The rules for what a dispatcher should look at."""

from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from typing import NamedTuple

from django.db.models import Case, Max, Q, When
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from airports.clock import to_seconds
from airports.models import Airport
from airports.queries.needs import code_book, needs_of
from airports.queries.rows import read_rows
from airports.queries.terminal import Terminal, terminal_of
from dispatch.board.concerns import Concern, ConcernKind, first_few, format_time
from dispatch.board.escorts import EscortRow
from dispatch.board.jobs import JobRow, PassengerDetails
from dispatch.models import Alert, Event, Job, Passenger, Presence
from dispatch.planner.plan import Reason
from dispatch.queries.reasons import describe
from dispatch.rules import facts
from dispatch.rules.times import Rules
from dispatch.rules.waiting import LONGEST_ALONE
from dispatch.services import radio

ALONE_WARNING = timedelta(minutes=20)
LOOK_AHEAD_SECONDS = 60 * 60
# Jobs further off than this will be planned many more times, so their waits are not shown yet.
SOON_SECONDS = 15 * 60
# A pickup this close to a target may miss it.
NEAR_TARGET_SECONDS = 60


class _AlertRow(NamedTuple):
    """An alert with its job's fields, which are None if it has no job."""

    id: int
    kind: str
    raised_at: datetime
    escort_id: int | None
    escort__name: str | None
    job_id: int | None
    job__state: str
    job__origin_id: int
    job__destination_id: int
    job__passenger__name: str
    job__passenger__codes: list[str]


def job_concerns(
    jobs: Iterable[JobRow], escorts: Iterable[EscortRow], rules: Rules, now: int, *, stale: bool
) -> Iterator[Concern]:
    """Yield the most serious concern of each job that has one."""
    held = Counter(job for escort in escorts for job in escort.jobs)
    for job in jobs:
        is_waiting = job.state == Job.State.WAITING
        if job.state != Job.State.UNDERWAY and (
            not is_waiting or job.ready_at > now + LOOK_AHEAD_SECONDS
        ):
            continue
        if job.blocked_at or (job.cause and job.cause[0] == "cut_off" and is_waiting):
            concern: Concern | None = _blocked(job, now)
        elif job.handed_over:
            concern = _handed_over(job)
        elif not is_waiting:
            concern = _flight_at_risk(job, rules)
        elif held[job.id] < job.escorts_needed and (job.pickup_at is None or stale):
            concern = _unassigned(job, now, stale)
        else:
            concern = (
                _flight_at_risk(job, rules) or _near_target(job, now) or _no_meeting_place(job)
            )
        if concern:
            yield concern


def _job_concern(
    job: JobRow, kind: ConcernKind, urgent: bool, title: str, detail: str, at: int
) -> Concern:
    concern = Concern(f"job-{job.id}", kind, urgent, title, detail, at, job.id)
    if job.state != Job.State.WAITING:
        return concern
    cause = describe(Reason(*job.cause), place=job.origin, to=job.destination) if job.cause else ""
    return concern._replace(detail=f"{detail} {cause}".strip(), place=job.origin)


def _blocked(job: JobRow, now: int) -> Concern:
    place = job.blocked_at or job.origin
    cause = Reason(
        "no_route" if job.blocked_at else "cut_off", {"place": place, "to": job.destination}
    )
    return Concern(
        key=f"job-{job.id}",
        kind=ConcernKind.BLOCKED,
        urgent=job.ready_at <= now + SOON_SECONDS or job.state == Job.State.UNDERWAY,
        title=_("No step-free way"),
        detail=describe(cause),
        at=job.due_at or job.ready_at,
        job=job.id,
        place=place,
    )


def _handed_over(job: JobRow) -> Concern:
    detail = _("Handed over at %s.") % format_time(job.ready_at)
    if job.pickup_at:
        detail += " " + _("Pickup expected at %s.") % format_time(job.pickup_at)
    if job.delivery_at and job.due_at and job.delivery_at > job.due_at:
        detail += " " + _("Set to miss the %s flight.") % format_time(job.due_at)
    return _job_concern(
        job, ConcernKind.HANDOVER, True, _("Waiting for another escort"), detail, job.ready_at
    )


def _no_meeting_place(job: JobRow) -> Concern | None:
    if job.origin != job.destination or job.kind not in (Job.Kind.ARRIVAL, Job.Kind.DEPARTURE):
        return None
    detail = _("Check the request, or add a desk to the layout.")
    return _job_concern(
        job, ConcernKind.ALERT, False, _("Starts and ends at one place"), detail, job.ready_at
    )


def _unassigned(job: JobRow, now: int, stale: bool) -> Concern | None:
    soon = job.ready_at <= now + SOON_SECONDS
    # A job with no cause is new: the plan has not seen it yet.
    if not (job.cause or (stale and soon)):
        return None
    detail = _("The plan is out of date, so choose an escort yourself.") if stale else ""
    return _job_concern(job, ConcernKind.UNASSIGNED, soon, _("No escort"), detail, job.ready_at)


def _flight_at_risk(job: JobRow, rules: Rules) -> Concern | None:
    if job.due_at is None or job.delivery_at is None:
        return None
    if job.delivery_at <= job.due_at - rules.preboard_seconds:
        return None
    missed = job.delivery_at > job.due_at
    title = _("Set to miss the flight") if missed else _("Tight for the flight")
    detail = _("At %(gate)s by %(arrival)s for a %(due)s departure.") % {
        "gate": job.destination,
        "arrival": format_time(job.delivery_at + 59),
        "due": format_time(job.due_at),
    }
    return _job_concern(job, ConcernKind.FLIGHT, missed, title, detail, job.due_at)


def _near_target(job: JobRow, now: int) -> Concern | None:
    if job.ready_at > now + SOON_SECONDS:
        return None
    waited, wait = now - job.ready_at, (job.pickup_at or now) - job.ready_at
    at_stake = [target for target in job.targets if wait > target - NEAR_TARGET_SECONDS]
    if not at_stake:
        return None
    target = at_stake[-1]
    if waited > target:
        title = _("Past the %d min target")
    else:
        title = _("Will pass the %d min target") if wait > target else _("Near the %d min target")
    detail = _("Pickup expected at %s.") % format_time(job.pickup_at) if job.pickup_at else ""
    urgent = wait > job.targets[-1]
    return _job_concern(
        job, ConcernKind.TARGET, urgent, title % (target // 60), detail, job.ready_at + target
    )


def left_alone(
    airport: Airport, now: datetime, passengers: dict[int, PassengerDetails]
) -> Iterator[Concern]:
    """Yield a concern for each passenger left alone in a chair. Adds to `passengers`."""
    terminal, book = terminal_of(airport), code_book(airport)
    alone = Passenger.objects.filter(
        airport=airport,
        state=Passenger.State.ACTIVE,
        attendance_waived=False,
        left_alone_at__lte=now - ALONE_WARNING,
    )
    between_legs = Q(jobs__state=Job.State.WAITING, jobs__fetch_at__isnull=False)
    latest = Max("jobs", filter=Q(jobs__state=Job.State.DONE) | between_legs)
    brought_by = alone.annotate(job=latest).values("job")
    left_at = Case(When(state=Job.State.DONE, then="destination"), default="origin")
    for job, place, since, name, codes in Job.objects.filter(pk__in=brought_by).values_list(
        "id", left_at, "passenger__left_alone_at", "passenger__name", "passenger__codes"
    ):
        if since and needs_of(codes, book).chair:
            passengers[job] = PassengerDetails(name, codes)
            gate, limit = terminal.place(place), since + LONGEST_ALONE
            yield Concern(
                key=f"alone-{job}",
                kind=ConcernKind.ALONE,
                urgent=now >= limit - (LONGEST_ALONE - ALONE_WARNING) / 2,
                title=_("Alone for %d min") % ((now - since) // timedelta(minutes=1)),
                detail=_("Someone must check on them by %s.") % format_time(to_seconds(limit)),
                at=to_seconds(limit),
                job=job,
                place=gate.label,
                point=(gate.x, gate.y),
            )


def alerts(airport: Airport, passengers: dict[int, PassengerDetails]) -> Iterator[Concern]:
    """Yield a concern for each open alert. Adds to `passengers`."""
    unread = Alert.objects.filter(airport=airport, cleared_at=None).exclude(kind__in=radio.KINDS)
    for alert in read_rows(_AlertRow, unread, {}):
        if alert.job_id:
            passengers[alert.job_id] = PassengerDetails(
                alert.job__passenger__name, alert.job__passenger__codes
            )
        kind, at = Alert.Kind(alert.kind), to_seconds(alert.raised_at)
        call = kind in (Alert.Kind.ESCORT_HELP, Alert.Kind.PASSENGER_HELP)
        detail = _("%(escort)s, at %(time)s.") if alert.escort_id else _("Since %(time)s.")
        concern = Concern(
            key=f"alert-{alert.id}",
            kind=ConcernKind.HELP if call else ConcernKind.ALERT,
            urgent=kind not in (*Presence.Away.values, Alert.Kind.LONG_DELAY),
            title=str(kind.label),
            detail=detail % {"escort": alert.escort__name, "time": format_time(at)},
            at=at,
            job=alert.job_id,
            escort=alert.escort_id,
            place="" if alert.escort_id else _alert_place(alert, terminal_of(airport)),
            alert=alert.id,
        )
        yield _with_breakdown(concern, airport) if kind == Alert.Kind.BROKEN_DOWN else concern


def _alert_place(alert: _AlertRow, terminal: Terminal) -> str:
    if alert.job_id is None or alert.job__state == Job.State.UNDERWAY:
        return ""
    is_there = alert.job__state in (Job.State.ATTENDING, Job.State.DONE)
    return terminal.place(alert.job__destination_id if is_there else alert.job__origin_id).label


def _with_breakdown(concern: Concern, airport: Airport) -> Concern:
    """Name the vehicle and where it stands. Its driver may have gone on from there."""
    events = Event.objects.filter(escort=concern.escort, kind=Event.Kind.VEHICLE_LEFT)
    left = (event.fact for event in events.order_by("-id"))
    fact = next((it for it in left if isinstance(it, facts.VehicleLeft) and it.broken_down), None)
    if fact is None:
        return concern
    terminal = terminal_of(airport)
    return concern._replace(
        subject=str(airport.vehicles.filter(pk=fact.vehicle or 0).first() or ""),
        place=terminal.place(fact.place).label if fact.place in terminal.position else "",
    )


def not_signed_in(rostered: Iterable[EscortRow], now: int) -> Iterator[Concern]:
    """Yield one concern for all who are late: at a change of shift there can be a hundred."""
    if late := [escort for escort in rostered if escort.starts_at <= now]:
        title = ngettext("%d escort has not signed in", "%d escorts have not signed in", len(late))
        names = first_few([escort.name for escort in late])
        yield Concern(
            "absent", ConcernKind.ABSENT, False, title % len(late), names, late[0].starts_at
        )
