"""What happens when time passes with no tap: offers expire, and shifts, jobs and journeys end.

Each check first looks without the lock. If it finds something, it looks again under the lock.
"""

from collections.abc import Callable, Iterable
from datetime import datetime, timedelta
from functools import reduce
from operator import or_
from typing import TypeVar

from django.db.models import Exists, OuterRef, Q, QuerySet

from airports import clock
from airports.models import Airport
from airports.queries.needs import code_book
from airports.queries.terminal import terminal_of
from airports.transactions.changes import changing
from dispatch.models import (
    Alert,
    Assignment,
    Directive,
    Escort,
    FlowState,
    Job,
    Passenger,
    Presence,
)
from dispatch.rules.jobs import Why
from dispatch.rules.waiting import REBOOKING_WINDOW
from dispatch.services import (
    assignments,
    duty,
    handovers,
    jobs,
    journey_reading,
    journeys,
    lounges,
    trips,
    uptime,
)
from dispatch.services.alerts import clear_alerts, raise_alert

FORGOTTEN_SHIFT = timedelta(hours=1)
OVERDUE_JOB = timedelta(minutes=30)
FORGOTTEN_JOB = timedelta(hours=12)
# No boarding, with its drive to a stand, starts longer than this before the departure.
EARLIEST_BOARDING = timedelta(hours=4)
# With no off-chocks time, a flight is taken to have left this long after its best time.
ASSUMED_LEFT_AFTER = timedelta(hours=2)

Found = TypeVar("Found")


def catch_unanswered(airport: Airport) -> None:
    """Take jobs from escorts who do not accept in time or whose phones have gone silent."""
    # While the plan is not being updated, a job that is taken back would go to nobody.
    fresh = clock.now() - FlowState.STALE_AFTER
    if not FlowState.objects.filter(airport=airport, updated_at__lt=fresh).exists():
        _apply(airport, _unanswered, _mark_not_answering)


def end_suspended_shifts(airport: Airport) -> None:
    """Take off duty the escorts whose accounts have been switched off."""
    _apply(airport, _suspended, _sign_out)


def tidy_up(airport: Airport) -> None:
    _apply(airport, _due_to_board, handovers.start_boarding)
    _apply(airport, _forgotten_jobs, _close_unfinished)
    _apply(airport, _newly_overdue_jobs, _alert_overdue)
    _apply(airport, _outdated_alerts, _clear)
    _apply(airport, _newly_overdue_checks, _alert_overdue_check)
    _apply(airport, _outdated_check_alerts, _clear)
    _apply(airport, _ended_shifts, _end_shift)
    _apply(airport, _unmet_jobs, _close_unmet)
    _apply(airport, _departed_passengers, _close_after_departure)


def _apply(
    airport: Airport,
    find: Callable[[Airport], Iterable[Found]],
    act: Callable[[Airport, Found], None],
) -> None:
    if list(find(airport)):
        with changing(airport):
            for found in find(airport):
                act(airport, found)


def _unanswered(airport: Airport) -> QuerySet[Assignment]:
    offered_by = clock.now() - timedelta(seconds=airport.accept_seconds)
    heard_by = clock.now() - timedelta(seconds=airport.silence_seconds)
    rested = Q(shift__presence__break_until=None) | Q(shift__presence__break_until__lte=offered_by)
    ignored = Q(state=Assignment.State.OFFERED, offered_at__lte=offered_by) & rested
    # An escort who has arrived counts as silent only once the passenger has long been ready.
    on_the_way = Q(state=Assignment.State.ACCEPTED)
    waiting = Q(state=Assignment.State.ARRIVED, job__ready_at__lte=heard_by)
    silent = (on_the_way | waiting) & Q(shift__presence__last_seen_at__lte=heard_by)
    # Time in which the server could not be reached does not count.
    up_since = uptime.reachable_since()
    late = [rule for rule, by in ((ignored, offered_by), (silent, heard_by)) if up_since <= by]
    pin = Directive.objects.filter(
        job=OuterRef("job"), escort=OuterRef("escort"), kind=Directive.Kind.PIN
    )
    # Skip escorts who are marked as away already, unless the pin that kept their job is gone.
    unsettled = Q(shift__presence__away="") | (~Exists(pin) & ~Q(state=Assignment.State.ARRIVED))
    return (
        Assignment.objects.open()
        .filter(reduce(or_, late, Q(pk=None)), airport=airport)
        .filter(unsettled, shift__presence__last_seen_at__isnull=False)
        .select_related("job", "escort", "shift__presence")
    )


def _mark_not_answering(airport: Airport, assignment: Assignment) -> None:
    job, escort = assignment.job, assignment.escort
    ignored = assignment.state == Assignment.State.OFFERED
    away = Presence.Away.NOT_ACCEPTING if ignored else Presence.Away.SILENT
    # Only a dispatcher lifts a pin, and an escort who has arrived is likely with the passenger.
    pins = job.directives.filter(escort=escort, kind=Directive.Kind.PIN)
    if assignment.state != Assignment.State.ARRIVED and not pins.exists():
        assignments.take_back(airport, assignment, away, state=Assignment.State.TIMED_OUT)
    assignment.shift.presence.amend(away=away, **assignments.NOTHING_NEXT)
    # One alert is enough for all the jobs of a trip.
    if not escort.alerts.filter(kind=away, cleared_at=None).exists():
        raise_alert(airport, Alert.Kind(away), job=job, escort=escort)


def _suspended(airport: Airport) -> QuerySet[Presence]:
    suspended = Escort.objects.suspended().filter(airport=airport)
    return Presence.objects.filter(airport=airport, signed_out_at=None, escort__in=suspended)


def _sign_out(airport: Airport, presence: Presence) -> None:
    duty.sign_out(presence.shift)


def _due_to_board(airport: Airport) -> list[Job]:
    """Return the attending jobs that must now give way to a boarding by other means."""
    now = clock.now()
    attending = airport.jobs.open().filter(
        state=Job.State.ATTENDING, due_at__lte=now + EARLIEST_BOARDING
    )
    if not (found := list(attending.select_related("passenger__inbound", "passenger__outbound"))):
        return []
    book = code_book(airport)
    if not (terminal_of(airport).bus_gates or any(code.transfer_only for code in book.values())):
        return []
    legs = {job: journey_reading.boarding_after(airport, job, book) for job in found}
    return [job for job, leg in legs.items() if leg and leg.ready_at <= now]


def _ended_shifts(airport: Airport) -> list[Presence]:
    now = clock.now()
    busy = Assignment.objects.open().filter(airport=airport, escort=OuterRef("escort"))
    over = Presence.objects.select_related("shift", "escort").filter(
        ~Exists(busy),
        # A late tap puts even an absent escort back on duty, for as long as that job lasts.
        Q(shift__ends_at__lte=now) | Q(shift__absent=True),
        airport=airport,
        signed_out_at=None,
    )
    forgotten = now - FORGOTTEN_SHIFT
    return [
        p
        for p in over
        if p.shift.absent or _has_next_shift_at_once(p) or p.shift.ends_at <= forgotten
    ]


def _has_next_shift_at_once(presence: Presence) -> bool:
    following = duty.coming_shift(presence.escort)
    back_to_back = following is not None and following.starts_at <= presence.shift.ends_at
    return back_to_back and presence.escort.active and not presence.shift.absent


def _end_shift(airport: Airport, presence: Presence) -> None:
    if _has_next_shift_at_once(presence):
        duty.sign_in(airport, presence.escort, phone=presence.last_seen_at is not None)
    else:
        last_worked = max(presence.shift.ends_at, presence.place_at)
        duty.sign_out(presence.shift, at=last_worked)


def _unmet_jobs(airport: Airport) -> QuerySet[Job]:
    now = clock.now()
    gone = Q(due_at__lte=now - ASSUMED_LEFT_AFTER) | Q(flight__actual_at__lte=now)
    never_came = Q(state=Job.State.EXPECTED) & gone
    never_met = Q(state=Job.State.WAITING, ready_at__lte=now - FORGOTTEN_JOB)
    return Job.objects.open().filter(never_came | never_met, airport=airport, ready_at__lte=now)


def _close_unmet(airport: Airport, job: Job) -> None:
    if job.state == Job.State.EXPECTED:
        jobs.close_job(airport, job, Job.State.NO_SHOW, why=Why.FLIGHT_LEFT)
        journeys.end_journey(job.passenger, Passenger.State.NO_SHOW)
    else:
        jobs.close_job(airport, job, Job.State.UNSERVED)
        journeys.give_up(airport, job.passenger, Passenger.State.FINISHED)


def _next_tap_due(job: Job) -> datetime:
    """Return when a job that has been picked up should have had its next tap."""
    until_boarding = job.state == Job.State.ATTENDING or job.kind == Job.Kind.BOARDING
    leg_ends_at = job.estimated_delivery_at
    if leg_ends_at and job.via_id:
        leg_ends_at = trips.set_down_at(job)
    times = [job.picked_up_at, job.delivered_at or leg_ends_at or job.last_place_at]
    return max(filter(None, [*times, job.due_at if until_boarding else None]))


def _overdue_jobs(airport: Airport, by: timedelta) -> list[Job]:
    limit = clock.now() - by
    begun = Job.objects.open().filter(airport=airport, picked_up_at__lte=limit)
    begun = begun.exclude(state=Job.State.WAITING)
    return [job for job in begun if _next_tap_due(job) <= limit]


def _newly_overdue_jobs(airport: Airport) -> list[Job]:
    """An alert that a dispatcher has cleared comes back only if the job overruns a later end."""
    return [
        job
        for job in _overdue_jobs(airport, OVERDUE_JOB)
        if not job.alerts.filter(
            Q(cleared_at=None) | Q(raised_at__gt=_next_tap_due(job)), kind=Alert.Kind.OVERDUE
        ).exists()
    ]


def _alert_overdue(airport: Airport, job: Job) -> None:
    escorts = (assignment.escort for assignment in assignments.team_of(job))
    raise_alert(airport, Alert.Kind.OVERDUE, job=job, escort=next(escorts, None))


def _outdated_alerts(airport: Airport) -> list[Alert]:
    """Return the alerts of jobs that have since reached the gate, or whose flight was put back."""
    limit = clock.now() - OVERDUE_JOB
    alerts = airport.alerts.filter(kind=Alert.Kind.OVERDUE, cleared_at=None).select_related("job")
    return [alert for alert in alerts if alert.job and _next_tap_due(alert.job) > limit]


def _overdue_checks(airport: Airport) -> list[lounges.Stay]:
    stays = lounges.stays_at(airport, lounges.lounges_of(airport))
    return [stay for stay in stays if stay.is_check_overdue]


def _newly_overdue_checks(airport: Airport) -> list[lounges.Stay]:
    """An alert that a dispatcher has cleared comes back only if a later check is overdue."""
    alerts = airport.alerts.filter(kind=Alert.Kind.CHECK_OVERDUE)
    return [
        stay
        for stay in _overdue_checks(airport)
        if not alerts.filter(job=stay.job, raised_at__gte=stay.check_due_at).exists()
    ]


def _alert_overdue_check(airport: Airport, stay: lounges.Stay) -> None:
    raise_alert(airport, Alert.Kind.CHECK_OVERDUE, job=stay.job)


def _outdated_check_alerts(airport: Airport) -> list[Alert]:
    """Return the alerts of passengers whose stay has ended with no check or pickup."""
    alerts = list(airport.alerts.filter(kind=Alert.Kind.CHECK_OVERDUE, cleared_at=None))
    overdue = {stay.job.pk for stay in _overdue_checks(airport)} if alerts else set()
    return [alert for alert in alerts if alert.job_id not in overdue]


def _clear(airport: Airport, alert: Alert) -> None:
    clear_alerts(airport, pk=alert.pk)


def _forgotten_jobs(airport: Airport) -> list[Job]:
    return _overdue_jobs(airport, FORGOTTEN_JOB)


def _close_unfinished(airport: Airport, job: Job) -> None:
    # As of its expected end, so that the hours since do not count as the escorts' work.
    jobs.close_job(airport, job, Job.State.DONE, at=_next_tap_due(job))
    journeys.give_up(airport, job.passenger, Passenger.State.FINISHED)


def _departed_passengers(airport: Airport) -> list[Passenger]:
    idle = Passenger.objects.select_related("inbound", "outbound").filter(
        ~Exists(Job.objects.open().filter(passenger=OuterRef("pk"))),
        airport=airport,
        state=Passenger.State.ACTIVE,
    )
    return [passenger for passenger in idle if _has_left(passenger)]


def _has_left(passenger: Passenger) -> bool:
    now, flight = clock.now(), passenger.outbound or passenger.inbound
    if flight is None:
        return passenger.due_at is None or passenger.due_at <= now
    if not flight.operates:
        return flight.best_time <= now - FORGOTTEN_JOB
    # A passenger who reached the gate after the flight had left is still there, to be rebooked.
    lately = passenger.jobs.filter(state=Job.State.DONE, delivered_at__gt=now - REBOOKING_WINDOW)
    if flight.actual_at:
        return not lately.filter(delivered_at__gt=flight.actual_at).exists()
    return flight.best_time <= now - ASSUMED_LEFT_AFTER and not lately.exists()


def _close_after_departure(airport: Airport, passenger: Passenger) -> None:
    served = passenger.jobs.filter(state=Job.State.DONE).exists()
    journeys.end_journey(
        passenger, Passenger.State.FINISHED if served else Passenger.State.CANCELLED
    )
