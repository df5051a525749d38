"""A journey as its passenger sees it: the stages behind them, and those still to come."""

from collections.abc import Iterator
from datetime import datetime
from enum import StrEnum, auto
from typing import NamedTuple

from airports import clock
from airports.models import Place
from airports.queries.gates import gate_problem
from airports.queries.needs import code_book
from airports.queries.terminal import terminal_of
from dispatch.models import Assignment, Job, Passenger
from dispatch.rules.itinerary import itinerary
from dispatch.rules.journey import Leg
from dispatch.rules.journey_places import is_lounge
from dispatch.services import journey_reading as reading
from dispatch.services import trips


class Kind(StrEnum):
    MEET = auto()
    # Another escort takes the passenger on.
    FETCH = auto()
    REACH = auto()
    # They reach a lounge, and wait there.
    WAIT = auto()
    BOARD = auto()


class JourneyStage(NamedTuple):
    kind: Kind
    # None for a gate that is not yet known.
    place: Place | None
    # When it happened, or is expected. None if that is not known.
    at: datetime | None = None
    is_done: bool = False


class LoungeVisit(NamedTuple):
    place: Place
    # None if they will not go there after all.
    fetch_at: datetime | None


def lounge_visit_of(passenger: Passenger) -> LoungeVisit | None:
    """Return the wait in a lounge that a passenger has asked for, unless it is behind them."""
    lounge = reading.lounge_of(passenger.airport, passenger)
    if lounge is None or passenger.state != Passenger.State.ACTIVE:
        return None
    place = terminal_of(passenger.airport).place(lounge.place_id)
    history = list(passenger.jobs.in_journey())
    job, _done = reading.open_and_done(passenger, history)
    if job and job.origin_id == place.pk:
        # A wait between two legs of one job is shown as any handover is.
        return LoungeVisit(place, job.ready_at) if job.before_pickup and not job.fetch_at else None
    if any(each.state == Job.State.DONE and each.destination_id == place.pk for each in history):
        return None
    if job and job.destination_id == place.pk:
        onward = (leg for leg in _legs_ahead(passenger, history) if leg.origin_id == place.pk)
        return LoungeVisit(place, next((leg.ready_at for leg in onward), clock.now()))
    return LoungeVisit(place, None)


def stages_of(passenger: Passenger) -> list[JourneyStage]:
    """Return the stages in order. A handover is among them once an escort is sent to make it."""
    history = list(passenger.jobs.in_journey())
    job, _done = reading.open_and_done(passenger, history)
    stages = list(_behind(passenger, [job] if passenger.is_away and job else history))
    for leg in _legs_ahead(passenger, history):
        stages += _of_job(passenger, job) if job and leg.id == job.pk else _of_leg(passenger, leg)
    return [
        stage._replace(kind=Kind.MEET) if index == 0 and stage.kind == Kind.FETCH else stage
        for index, stage in enumerate(stages)
    ]


def _legs_ahead(passenger: Passenger, history: list[Job]) -> list[Leg]:
    so_far = reading.so_far_of(*reading.open_and_done(passenger, history), history)
    airport = passenger.airport
    return itinerary(reading.journey_of(airport, passenger, code_book(airport), so_far))


def _behind(passenger: Passenger, jobs: list[Job]) -> Iterator[JourneyStage]:
    finished = Assignment.objects.filter(job__in=jobs, state=Assignment.State.DONE)
    parts = {(each.job_id, each.leg): each for each in finished.order_by("ended_at")}
    for job in (job for job in jobs if job.kind != Job.Kind.BOARDING):
        for number in range(job.legs_done + (job.state == Job.State.DONE)):
            part = parts.get((job.pk, number))
            if part and part.origin_id and part.destination_id:
                start = _place(passenger, part.origin_id)
                yield JourneyStage(Kind.FETCH, start, part.picked_up_at, is_done=True)
                end = _reaching(passenger, part.destination_id, part.ended_at)
                yield end._replace(is_done=True)


def _of_job(passenger: Passenger, job: Job) -> Iterator[JourneyStage]:
    ahead = job.state == Job.State.WAITING and job.waits_since > clock.now()
    comes_at = job.estimated_pickup_at or (job.waits_since if ahead else None)
    if job.kind == Job.Kind.BOARDING:
        yield JourneyStage(Kind.BOARD, None, comes_at if job.before_pickup else None)
        return
    start = _place(passenger, job.origin_id)
    if job.before_pickup:
        yield JourneyStage(Kind.FETCH, start, comes_at)
    else:
        serving = job.assignments.filter(state=Assignment.State.SERVING).first()
        met_at = serving.picked_up_at if serving else None
        yield JourneyStage(Kind.FETCH, start, met_at, is_done=True)
    if job.via_id:
        yield _reaching(passenger, job.via_id, trips.set_down_at(job))
        yield JourneyStage(Kind.FETCH, _place(passenger, job.via_id))
    end = _reaching(passenger, job.destination_id, job.delivered_at or job.estimated_delivery_at)
    yield end._replace(is_done=job.state == Job.State.ATTENDING)


def _of_leg(passenger: Passenger, leg: Leg) -> Iterator[JourneyStage]:
    if leg.kind == Job.Kind.BOARDING:
        yield JourneyStage(Kind.BOARD, None, leg.ready_at)
    else:
        yield JourneyStage(Kind.FETCH, _place(passenger, leg.origin_id), leg.ready_at)
        yield _reaching(passenger, leg.destination_id)


def _reaching(passenger: Passenger, place_id: int, at: datetime | None = None) -> JourneyStage:
    place = _place(passenger, place_id)
    waits = place and passenger.outbound_id and is_lounge(place)
    return JourneyStage(Kind.WAIT if waits else Kind.REACH, place, at)


def _place(passenger: Passenger, place_id: int) -> Place | None:
    """Return the place, unless it only stands in for a flight's gate."""
    terminal = terminal_of(passenger.airport)
    place, flights = terminal.place(place_id), (passenger.inbound, passenger.outbound)
    lacks_gate = any(flight and gate_problem(flight, passenger.airport) for flight in flights)
    is_given = any(flight and flight.gate_id == place_id for flight in flights)
    return None if lacks_gate and place == terminal.central_gate and not is_given else place
