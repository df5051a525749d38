"""Requests for help: made, changed and cancelled by staff, lists and passengers themselves."""

import re
from collections.abc import Iterable, Mapping
from datetime import datetime, timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from airports import clock
from airports.core.errors import Conflict
from airports.models import Airport, Flight, Place, User
from airports.transactions.changes import changing
from dispatch.models import Job, Passenger
from dispatch.rules import facts
from dispatch.rules.jobs import Why
from dispatch.rules.journey_places import is_lounge
from dispatch.rules.names import name_key
from dispatch.services import (
    itineraries,
    itinerary_batches,
    jobs,
    journeys,
    lounges,
    parties,
    set_downs,
    stopovers,
)
from dispatch.services.duplicates import identity, scored
from dispatch.services.events import record
from dispatch.services.likeness import Likeness

MOST_CODES = 12
FURTHEST_TIME = timedelta(days=400)
# How long after its time a passenger can still be meant for a flight.
REQUESTS_TAKEN_FOR = {
    Flight.Direction.ARRIVAL: timedelta(hours=3),
    Flight.Direction.DEPARTURE: timedelta(hours=1),
}

_RELATIONS = ("inbound", "outbound", "origin", "destination")


def request_help(
    airport: Airport,
    *,
    by: User | None = None,
    travels_with: Passenger | None = None,
    **details: Any,
) -> Passenger:
    """Take a request and open its first job. `details` are fields of `Passenger`.

    A departing passenger is only expected until `present_at` is given.
    """
    with changing(airport):
        passenger = Passenger(airport=airport, **{"notified_at": clock.now()} | details)
        _save(airport, passenger)
        _update_party(airport, parties.travel_with(airport, passenger, travels_with), by)
        itineraries.apply(airport, passenger, why=passenger.source, by=by)
        journeys.report_stranded(airport, passenger, by)
    return passenger


def change_passenger(
    airport: Airport,
    passenger: Passenger,
    *,
    by: User | None = None,
    version: int | None = None,
    **details: Any,
) -> Passenger:
    """Change a request, and its open job with it. `version` is that job's, as last seen.

    `travels_with=` names a passenger whose party they join. None takes them out of theirs.
    """
    with changing(airport):
        _reread(passenger, version)
        _require_active(passenger)
        is_regrouped, other = "travels_with" in details, details.pop("travels_with", None)
        changed = [name for name, value in details.items() if getattr(passenger, name) != value]
        if not (changed or is_regrouped):
            return passenger
        was_booked = passenger.outbound_id is not None
        for name in changed:
            setattr(passenger, name, details[name])
        _save(airport, passenger)
        party = passenger.party
        regrouped = (
            parties.travel_with(airport, passenger, other)
            if is_regrouped
            else parties.leave_if_parted(passenger)
        )
        _update_party(airport, regrouped, by)
        changed += ["party"] if passenger.party != party else []
        if not changed:
            return passenger
        rebooked = was_booked and {"inbound", "outbound"}.intersection(changed)
        if rebooked and "present_at" not in changed:
            stopovers.check_after_rebooking(airport, passenger, by)
        why = Why.STAFF if by else Why.LIST
        if job := itineraries.apply(airport, passenger, why=why, by=by):
            job.amend()
            record(facts.Changed(why=why, details=changed), job=job, by=by)
        elif {"present_at", "inbound", "outbound"}.intersection(changed):
            journeys.report_stranded(airport, passenger, by)
    return passenger


def mark_present(
    airport: Airport,
    passenger: Passenger,
    *,
    by: User | None = None,
    at: datetime | None = None,
    **where: Any,
) -> Passenger:
    """Start the wait of a booked passenger who has turned up, at `origin=` if that is given."""
    with changing(airport):
        _reread(passenger)
        _require_active(passenger)
        now = clock.now()
        if passenger.present_at is None or passenger.present_at > now:
            change_passenger(airport, passenger, by=by, present_at=at or now, **where)
            if job := open_job_of(passenger):
                record(facts.PassengerHere(), job=job, by=by, at=at)
    return passenger


def cancel_passenger(
    airport: Airport, passenger: Passenger, *, by: User | None = None, version: int | None = None
) -> None:
    """Cancel what is left of a journey. Cancelling twice is harmless."""
    with changing(airport):
        _reread(passenger, version)
        if passenger.state == Passenger.State.CANCELLED:
            return
        _require_active(passenger)
        if job := open_job_of(passenger):
            jobs.close_job(
                airport, job, Job.State.CANCELLED, why=Why.STAFF if by else Why.LIST, by=by
            )
        journeys.end_journey(passenger, Passenger.State.CANCELLED)


def reinstate_passenger(
    airport: Airport,
    passenger: Passenger,
    *,
    by: User | None = None,
    version: int | None = None,
    **details: Any,
) -> None:
    """Take up again a journey that was cancelled or given up, with any `details` changed.

    One whose flight has left is refused, unless the details give another.
    """
    with changing(airport):
        _reread(passenger, version)
        if passenger.state == Passenger.State.FINISHED or passenger.erased_at:
            _require_active(passenger)
        if passenger.state != Passenger.State.ACTIVE and (why := why_too_late(passenger, details)):
            raise Conflict("flight_left", why)
        passenger.state = Passenger.State.ACTIVE
        if not (passenger.left_alone_at or passenger.is_away or open_job_of(passenger)):
            dropped_off = passenger.jobs.filter(state=Job.State.DONE).order_by("id").last()
            if dropped_off:
                passenger.left_alone_at = set_downs.alone_after(airport, dropped_off)
        _save(airport, passenger)
        change_passenger(airport, passenger, by=by, **details)
        itineraries.apply(airport, passenger, why=Why.STAFF if by else Why.LIST, by=by)
        journeys.report_stranded(airport, passenger, by)


def is_past(flight: Flight) -> bool:
    """Say whether it is too late to take a request for a flight."""
    direction = Flight.Direction(flight.direction)
    has_left = direction == Flight.Direction.DEPARTURE and flight.actual_at is not None
    return has_left or flight.best_time <= clock.now() - REQUESTS_TAKEN_FOR[direction]


def why_too_late(passenger: Passenger, details: Mapping[str, Any] | None = None) -> str:
    """Say what to do about a journey whose last flight is past, even with `details`, or nothing."""
    inbound, outbound, due_at = (
        (details or {}).get(name, getattr(passenger, name))
        for name in ("inbound", "outbound", "due_at")
    )
    if outbound:
        if outbound.operates and is_past(outbound):
            return _("%s has left. Give their new flight.") % outbound
    elif inbound:
        if inbound.operates and is_past(inbound):
            cause = _("%s arrived hours ago. Give their new flight, or else where to meet and go.")
            return cause % inbound
    elif due_at and due_at <= clock.now() - REQUESTS_TAKEN_FOR[Flight.Direction.DEPARTURE]:
        return _("The time by which they were needed has passed. Give a new time or flight.")
    return ""


def why_not_on_the_way(destination: Place) -> str:
    """Say why a passenger with a departing flight is not taken to this place, or nothing."""
    if is_lounge(destination):
        return ""
    return _("%s is not a lounge. They go to their flight’s gate.") % destination.label


def check_on(airport: Airport, passenger: Passenger, *, by: User, waived: bool = False) -> None:
    """Note that someone has been to a passenger at a gate or in a lounge. They may waive that."""
    with changing(airport):
        _reread(passenger)
        stay = lounges.stay_of(airport, passenger)
        if passenger.left_alone_at:
            passenger.left_alone_at = clock.now()
        elif stay is None:
            message = _("This passenger is not waiting alone at a gate, or in a lounge.")
            raise Conflict("not_alone", message)
        passenger.attendance_waived |= waived
        passenger.save(update_fields=["left_alone_at", "attendance_waived"])
        fact = facts.AttendanceWaived() if waived else facts.CheckedOn()
        left_by = Q(state=Job.State.DONE) | Q(state=Job.State.WAITING, fetch_at__isnull=False)
        record(fact, job=stay.job if stay else passenger.jobs.filter(left_by).latest("id"), by=by)
        lounges.clear_overdue_check(airport, passenger.pk)
        if waived:
            itineraries.apply(airport, passenger, why=Why.STAFF, by=by)


def replace_link(airport: Airport, passenger: Passenger, *, by: User) -> None:
    """End the passenger's link for good, and give them another."""
    with changing(airport, urgent=False):
        _reread(passenger)
        _require_active(passenger)
        passenger.link_serial += 1
        passenger.save(update_fields=["link_serial"])
        record(facts.LinkReplaced(), job=passenger.jobs.in_journey().last(), about=passenger, by=by)


def namesakes(airport: Airport, name: str, flights: Iterable[Flight | None]) -> QuerySet[Passenger]:
    """Return the passengers of these flights who go by this name, however it is written."""
    described = identity(name, "", flights)
    booked = Q(inbound__in=described.flights) | Q(outbound__in=described.flights)
    aboard = airport.passengers.filter(booked)
    same = [p.pk for p, score in scored(aboard, described).items() if score is Likeness.SAME]
    return aboard.filter(pk__in=same)


def open_job_of(passenger: Passenger) -> Job | None:
    return Job.objects.open().filter(passenger=passenger).first()


def _update_party(airport: Airport, passenger_ids: list[int], by: User | None) -> None:
    if passenger_ids:
        why = Why.STAFF if by else Why.LIST
        itinerary_batches.apply_or_mark(airport, passenger_ids, why=why, by=by)


def _reread(passenger: Passenger, version: int | None = None) -> None:
    passenger.refresh_from_db()
    if version is not None and (job := passenger.jobs.in_journey().last()):
        jobs.reread(job, version)


def _require_active(passenger: Passenger) -> None:
    if passenger.state != Passenger.State.ACTIVE:
        message = _("This journey is over: %s.") % passenger.get_state_display().lower()
        raise Conflict("journey_over", message, {"passenger_state": passenger.state})


def _save(airport: Airport, passenger: Passenger) -> None:
    clean(airport, passenger)
    passenger.save()


def clean(airport: Airport, passenger: Passenger) -> None:
    """Put a passenger's details in their standard form, or raise `ValidationError`."""
    passenger.name = " ".join(passenger.name.split())
    passenger.name_key = name_key(passenger.name)[:400]
    passenger.codes = list(dict.fromkeys(code.strip().upper() for code in passenger.codes))
    passenger.clean_fields(exclude=["airport", *_RELATIONS])
    if problems := dict(_problems(airport, passenger)):
        raise ValidationError(problems)
    if not (passenger.inbound or passenger.outbound or passenger.present_at):
        passenger.present_at = clock.now()


def _problems(airport: Airport, passenger: Passenger) -> Iterable[tuple[str, str]]:
    for name in _RELATIONS:
        if (related := getattr(passenger, name)) and related.airport_id != airport.pk:
            yield name, _("This belongs to another airport.")
    for name in ("present_at", "due_at", "notified_at"):
        if (time := getattr(passenger, name)) and abs(time - clock.now()) > FURTHEST_TIME:
            yield name, _("This is more than a year from now.")
    inbound, outbound = passenger.inbound, passenger.outbound
    if inbound and inbound.direction != Flight.Direction.ARRIVAL:
        yield "inbound", _("%s is a departure, not an arrival.") % inbound
    if outbound and outbound.direction != Flight.Direction.DEPARTURE:
        yield "outbound", _("%s is an arrival, not a departure.") % outbound
    if not (inbound or outbound or (passenger.origin and passenger.destination)):
        yield "__all__", _("Give a flight, or else both where to meet and where to go.")
    if len(passenger.codes) > MOST_CODES:
        yield "codes", _("Give at most %d service codes.") % MOST_CODES
    if not all(re.fullmatch(r"[A-Z0-9]{2,8}", code) for code in passenger.codes):
        yield "codes", _("A service code is a few letters, such as WCHR.")
