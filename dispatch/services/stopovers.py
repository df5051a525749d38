"""Stopovers: a passenger whose flight is now on another day leaves, and is expected back."""

from collections.abc import Sequence

from airports import clock
from airports.models import Airport, Place, User
from dispatch.models import Job, Passenger
from dispatch.rules.jobs import Why
from dispatch.rules.waiting import needs_stopover
from dispatch.services import jobs
from dispatch.services.journey_reading import open_and_done


def check_after_delay(airport: Airport, passenger: Passenger, history: Sequence[Job]) -> None:
    """Begin or call off a stopover. A passenger who waits at a desk keeps their job."""
    flight = passenger.outbound
    if flight and flight.operates and (flight.is_delayed or passenger.is_leaving):
        is_another_day = _is_another_day(airport, passenger)
        if not is_another_day or _is_inside(passenger, history):
            _set_leaving(passenger, is_another_day)


def check_after_rebooking(airport: Airport, passenger: Passenger, by: User | None) -> None:
    """Begin or call off a stopover, for a passenger who has been given other flights."""
    history = list(passenger.jobs.in_journey())
    is_another_day = _is_another_day(airport, passenger)
    if not is_another_day or _is_inside(passenger, history):
        _set_leaving(passenger, is_another_day)
        return
    job, _done = open_and_done(passenger, history)
    if job and job.state == Job.State.WAITING:
        jobs.close_job(airport, job, Job.State.CANCELLED, why=Why.STAFF if by else Why.LIST, by=by)
    was_served = any(each.state == Job.State.DONE for each in history)
    go_away(passenger, afresh=bool(was_served or passenger.inbound))


def go_away(passenger: Passenger, *, afresh: bool = True) -> None:
    """Note that the passenger has left. `afresh` puts their inbound flight and past jobs aside."""
    passenger.present_at = passenger.left_alone_at = None
    if passenger.inbound:
        passenger.origin = None
    passenger.stopover = Passenger.Stopover.AWAY if afresh else ""
    passenger.save(update_fields=["present_at", "left_alone_at", "origin", "stopover"])


def _is_another_day(airport: Airport, passenger: Passenger) -> bool:
    inbound, outbound = passenger.comes_in_on, passenger.outbound
    since = max(clock.now(), inbound.best_time) if inbound else clock.now()
    return outbound is not None and needs_stopover(since, outbound.best_time, airport.zone)


def _is_inside(passenger: Passenger, history: Sequence[Job]) -> bool:
    """Say whether the passenger is with an escort, at a gate, or still to land."""
    job, done = open_and_done(passenger, history)
    if job and job.picked_up_at:
        return True
    return done.destination.kind == Place.Kind.GATE if done else passenger.comes_in_on is not None


def _set_leaving(passenger: Passenger, is_leaving: bool) -> None:
    if is_leaving != passenger.is_leaving:
        passenger.stopover = Passenger.Stopover.LEAVING if is_leaving else ""
        passenger.save(update_fields=["stopover"])
