"""The places at which a journey starts and ends, where the request does not name them."""

from datetime import datetime
from typing import NamedTuple

from dispatch.rules.journey import BookedFlight, Journey, PlaceMap

# Where to meet or leave a passenger if the layout lacks a desk or a baggage hall, best first.
LANDSIDE = ("kerb", "desk", "security")


class NoLayout(Exception):
    """The airport has no place that could stand in for a gate."""


class Gate(NamedTuple):
    place_id: int
    time: datetime
    # The most central gate stands in for one that is not yet known.
    unknown: bool = False


def gate_of(flight: BookedFlight, layout: PlaceMap) -> Gate:
    if flight.gate_id:
        return Gate(flight.gate_id, flight.time)
    if layout.central_gate is None:
        raise NoLayout
    return Gate(layout.central_gate.pk, flight.time, unknown=True)


def departure_gate(journey: Journey) -> Gate | None:
    """Return the gate that the passenger must reach, or None if they have no flight to catch."""
    request, flight = journey.request, journey.outbound
    if request.is_leaving or (flight and not flight.operates):
        return None
    if flight:
        gate = gate_of(flight, journey.layout)
        # Once the flight has left, news of its gate moves nobody.
        if flight.has_moved and journey.so_far.taken_to_id:
            return gate._replace(place_id=journey.so_far.taken_to_id)
        return gate
    if request.due_at and request.destination_id and is_gate(journey, request.destination_id):
        return Gate(request.destination_id, request.due_at)
    return None


def is_gate(journey: Journey, place_id: int) -> bool:
    return journey.layout.place(place_id).kind == "gate"


def desk_for(journey: Journey, gate_id: int) -> int:
    desks = (place.pk for place in journey.layout.of_kind("desk", *LANDSIDE))
    return min(desks, key=lambda desk: journey.layout.seconds(desk, gate_id), default=gate_id)


def way_out(journey: Journey, origin_id: int) -> int:
    """Return where to bring a passenger who has no flight to catch."""
    # Beside a departing flight, a destination is only left over from an earlier request.
    if journey.request.destination_id and not journey.request.is_leaving:
        return journey.request.destination_id
    halls = (place.pk for place in journey.layout.of_kind("baggage", *LANDSIDE))
    return min(halls, key=lambda hall: journey.layout.seconds(origin_id, hall), default=origin_id)
