"""The places at which a journey starts and ends, where the request does not name them."""

from datetime import datetime, timedelta
from typing import NamedTuple

from dispatch.rules.journey import BookedFlight, Journey, MappedPlace, PlaceMap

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
    if stand_id := remote_stand(flight, layout):
        return Gate(layout.bus_gates[stand_id].pk, flight.time)
    if layout.central_gate is None:
        raise NoLayout
    return Gate(layout.central_gate.pk, flight.time, unknown=True)


def remote_stand(flight: BookedFlight, layout: PlaceMap) -> int | None:
    """Return the flight's stand, if that is reached by vehicle."""
    return flight.stand_id if flight.stand_id in layout.bus_gates else None


def departure_gate(journey: Journey) -> Gate | None:
    """Return the gate that the passenger must reach, or None if they have no flight to catch."""
    request, flight = journey.request, journey.outbound
    if request.is_leaving or (flight and not flight.operates):
        return None
    if flight:
        gate = gate_of(flight, journey.layout)
        # Once the flight has left, news of its gate moves nobody.
        if flight.has_moved and (taken_to := journey.so_far.taken_to_id):
            boards_from = journey.so_far.left_at_id if is_remote(journey, taken_to) else None
            return gate._replace(place_id=boards_from or taken_to)
        return gate
    if request.due_at and request.destination_id and is_gate(journey, request.destination_id):
        return Gate(request.destination_id, request.due_at)
    return None


def departure_stand(journey: Journey) -> int | None:
    """Return the remote stand to which the passenger is brought from `departure_gate`, if any."""
    if (flight := journey.outbound) is None:
        return None
    if flight.has_moved and (taken_to := journey.so_far.taken_to_id):
        return taken_to if is_remote(journey, taken_to) else None
    return remote_stand(flight, journey.layout)


def is_gate(journey: Journey, place_id: int) -> bool:
    return journey.layout.place(place_id).kind == "gate"


def is_lounge(place: MappedPlace) -> bool:
    """Say whether a departing passenger can be sent to wait at a place."""
    return place.kind == "lounge" or (place.kind != "gate" and place.handover and place.staffed)


def is_remote(journey: Journey, place_id: int) -> bool:
    """Say whether a place is a stand that is reached by vehicle."""
    return place_id in journey.layout.bus_gates


def in_terminal(journey: Journey, place_id: int) -> int:
    """Return the place itself or, for a remote stand, its bus gate."""
    bus_gate = journey.layout.bus_gates.get(place_id)
    return bus_gate.pk if bus_gate else place_id


def travel_time(journey: Journey, origin_id: int, destination_id: int) -> timedelta:
    """Return how long a passenger is pushed, and driven to or from a remote stand."""
    layout = journey.layout
    walk = layout.seconds(in_terminal(journey, origin_id), in_terminal(journey, destination_id))
    drives = layout.drive_seconds(origin_id) + layout.drive_seconds(destination_id)
    return timedelta(seconds=journey.settings.rules.known_carry_seconds(walk, 0) + drives)


def desk_for(journey: Journey, gate_id: int) -> int:
    desks = (place.pk for place in journey.layout.of_kind("desk", *LANDSIDE))
    return min(desks, key=lambda desk: journey.layout.seconds(desk, gate_id), default=gate_id)


def way_out(journey: Journey, origin_id: int) -> int:
    """Return where to bring a passenger who has no flight to catch."""
    # Beside a departing flight, a destination is a lounge, or left over from an earlier request.
    if journey.request.destination_id and not journey.request.is_leaving:
        return journey.request.destination_id
    origin_id = in_terminal(journey, origin_id)
    halls = (place.pk for place in journey.layout.of_kind("baggage", *LANDSIDE))
    return min(halls, key=lambda hall: journey.layout.seconds(origin_id, hall), default=origin_id)
