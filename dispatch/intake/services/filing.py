"""Applying stored messages to their flights. Applying one again changes nothing."""

from collections.abc import Iterable
from dataclasses import replace

from django.core.exceptions import ValidationError
from django.db import transaction

from airports.models import Airport, Flight, User
from dispatch.intake.matching import lookup, movements, stored
from dispatch.intake.matching.stored import Findings
from dispatch.intake.services import listings, requests
from dispatch.intake.tables import request_rows as rows
from dispatch.intake.typeb.records import LineProblem, Movement, PassengerList
from dispatch.models import Message, Passenger
from dispatch.services import duplicates, itinerary_batches

REQUEST_LINE = 2  # under its headings


def apply(
    airport: Airport, messages: Iterable[Message], by: User | None, also: Iterable[Flight] = ()
) -> None:
    """Apply messages, with the airport's lock held. `also` are flights that have lost a list."""
    listed = dict.fromkeys(also)
    for message in messages:
        if message.kind == Message.Kind.REQUEST:
            message.conclude(**_apply_request(airport, message, by).as_fields())
            continue
        parsed = stored.parse(message)
        findings = Findings(list(parsed.problems))
        message.conclude(kind=parsed.kind or Message.Kind.UNKNOWN, flight_number=parsed.flight)
        try:
            if isinstance(parsed, PassengerList):
                flight = message.flight or lookup.flight_of_list(
                    airport, parsed, message.received_at
                )
                message.conclude(flight=flight)
                listed[flight] = None
            elif isinstance(parsed, Movement) and not parsed.is_unreadable:
                flight = message.flight or lookup.flight_of_movement(
                    airport, parsed, message.received_at
                )
                message.conclude(flight=flight)
                if question := _apply_movement(flight, message, parsed, by):
                    findings.problems.append(LineProblem(parsed.flight_line, question))
        except lookup.NoFlight as error:
            findings.add_missing_flight(parsed.flight_line, error)
        except movements.UnusableMovement as fault:
            findings.problems.append(LineProblem(parsed.flight_line, str(fault)))
        message.conclude(**findings.as_fields())
    # Once for each flight, so that several lists give only their final result.
    for flight in listed:
        listings.apply_lists(airport, flight)


def _apply_movement(flight: Flight, message: Message, movement: Movement, by: User | None) -> str:
    """Return a question for staff, or nothing if the message leaves none."""
    flight.refresh_from_db()
    values = movements.values_of(flight.airport, flight, movement)
    if _was_corrected(flight, message, movement):
        values.pop("actual_at", None)
    facts = flight.facts
    question = movements.apply_values(flight, movement, values, stored.sent_at(message, movement))
    if flight.facts == facts:
        flight.save_dates()
    else:
        flight.save_as(by)
        itinerary_batches.apply_for_flights([flight], by)
    return question


def _was_corrected(flight: Flight, message: Message, movement: Movement) -> bool:
    """Tell whether another message corrects this one, which has no sending time."""
    if movement.sent or movement.correction:
        return False
    others = map(stored.parse, flight.messages.filter(kind=message.kind).exclude(pk=message.pk))
    return any(
        isinstance(other, Movement)
        and other.correction
        and other.times.keys() & movement.times.keys()
        for other in others
    )


def _apply_request(airport: Airport, message: Message, by: User | None) -> Findings:
    findings = Findings()
    try:
        request = rows.from_csv(airport, message.text)
        message.conclude(flight_number=request.flight)
        flight, onward = message.flight or rows.flight_of(airport, request), None
        message.conclude(flight=flight)
        try:
            onward = rows.onward_of(airport, request, flight)
        except lookup.NoFlight as error:
            findings.add_missing_flight(REQUEST_LINE, error)
        request = replace(request, notified_at=request.notified_at or message.received_at)
        with transaction.atomic():
            passenger = requests.save_request(airport, request, flight, onward, by)[0]
            message.passengers.add(passenger)
        if passenger.state == Passenger.State.ACTIVE:
            findings.problems += (
                LineProblem(REQUEST_LINE, requests.duplicate_question(passenger, other))
                for other in duplicates.duplicates_of(passenger)
            )
    except lookup.NoFlight as error:
        findings.add_missing_flight(REQUEST_LINE, error)
    except rows.UnclearRequest as error:
        findings.problems.append(LineProblem(REQUEST_LINE, str(error)))
    except ValidationError as refusal:
        findings.problems.append(LineProblem(REQUEST_LINE, " ".join(refusal.messages)))
    return findings
