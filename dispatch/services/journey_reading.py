"""Reads a passenger's records into the plain values that `rules.itinerary` takes."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import datetime, timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from airports import clock
from airports.models import Airport, Flight, ServiceCode
from airports.queries.departures import departure_of
from airports.queries.needs import needs_of
from airports.queries.terminal import terminal_of
from airports.queries.transport import transport_of
from airports.rules.transport import HandoverPlace
from dispatch.models import Job, Passenger
from dispatch.rules import itinerary
from dispatch.rules.journey import BookedFlight, Journey, Leg, Lounge, Request, Settings, SoFar
from dispatch.rules.journey_places import NoLayout, is_lounge
from dispatch.services.carrying import rules_of


def open_and_done(passenger: Passenger, history: Sequence[Job]) -> tuple[Job | None, Job | None]:
    """Return the open job, and the last one finished since the passenger entered the terminal."""
    job = next((job for job in history if job.closed_at is None), None)
    done = next((job for job in reversed(history) if job.state == Job.State.DONE), None)
    return job, None if passenger.is_away else done


def so_far_of(
    job: Job | None, done: Job | None, history: Sequence[Job] = (), *, just_delivered: bool = False
) -> SoFar:
    # The wait to board runs from the drop-off, less any time in which no boarding was wanted.
    since: datetime | None = done.closed_at if done and just_delivered else None
    if job and job.kind == Job.Kind.BOARDING:
        since = min(job.ready_at, job.announced_at)
    return SoFar(
        clock.now(),
        left_at_id=done.destination_id if done else None,
        waits_to_board_since=since,
        open_job=leg_of(job) if job else None,
        is_picked_up=bool(job and job.picked_up_at),
        delivered_to_ids=tuple(j.destination_id for j in history if j.state == Job.State.DONE),
    )


def journey_of(
    airport: Airport, passenger: Passenger, book: Mapping[str, ServiceCode], so_far: SoFar
) -> Journey:
    needs = needs_of(passenger.codes, book)
    request = Request(
        notified_at=passenger.notified_at,
        present_at=passenger.present_at,
        origin_id=passenger.origin_id,
        destination_id=passenger.destination_id,
        lounge=lounge_of(airport, passenger),
        due_at=passenger.due_at,
        is_leaving=passenger.is_leaving,
        escorts=needs.escorts,
        skills=needs.skills,
        needs_boarding=needs.boarding,
        not_left_alone=needs.not_left_alone,
        attendance_waived=passenger.attendance_waived,
        mobility=passenger.mobility or needs.mobility.value,
        companions=passenger.companions,
        party=passenger.party,
        transfer_only=needs.transfer_only,
        skills_apart_from_transfer=needs.skills_apart_from_transfer,
    )
    settings = Settings(
        {kind: getattr(airport, f"{kind}_handling_seconds", 0) for kind in Job.Kind.values},
        boarding_lead=timedelta(minutes=airport.boarding_lead_minutes),
        prebooked_notice=timedelta(hours=airport.prebooked_hours),
        stay_until_boarding=airport.stay_until_boarding,
        rules=rules_of(airport),
    )
    inbound, outbound = (
        booked_flight(airport, flight) if flight else None
        for flight in (passenger.comes_in_on, passenger.outbound)
    )
    return Journey(request, inbound, outbound, terminal_of(airport), settings, so_far)


def lounge_of(airport: Airport, passenger: Passenger) -> Lounge | None:
    """Return the destination of a passenger who has a flight to catch, if it is a lounge."""
    if not (passenger.destination_id and passenger.outbound):
        return None
    terminal = terminal_of(airport)
    place = terminal.place(passenger.destination_id)
    if place.retired or not is_lounge(place):
        return None
    transport = transport_of(airport, passenger.outbound.best_time)
    handovers = transport.handovers if transport else {}
    return Lounge(place.pk, handovers.get(terminal.position[place.pk], HandoverPlace()))


def booked_flight(airport: Airport, flight: Flight) -> BookedFlight:
    return BookedFlight(
        flight.pk,
        flight.best_time,
        published_departure=departure_of(airport, flight).at,
        gate_id=flight.gate_id,
        operates=flight.operates,
        has_moved=flight.actual_at is not None,
        stand_id=flight.stand_id,
    )


def boarding_after(airport: Airport, job: Job, book: Mapping[str, ServiceCode]) -> Leg | None:
    """Return the boarding that follows an attending job, or None if its escorts do that too.

    Finishing the job at the leg's `ready_at`, or later, makes the itinerary open it.
    """
    journey = journey_of(airport, job.passenger, book, so_far_of(job, None))
    with layout_required():
        return itinerary.boarding_after(journey, leg_of(job))


def leg_of(job: Job) -> Leg:
    return Leg._make(getattr(job, name) for name in Leg._fields)


def job_values(leg: Leg) -> dict[str, Any]:
    return {name: value for name, value in leg._asdict().items() if name != "id"}


@contextmanager
def layout_required() -> Iterator[None]:
    try:
        yield
    except NoLayout:
        message = _("This airport has no layout yet, so no job can be planned.")
        raise ValidationError(message) from None
