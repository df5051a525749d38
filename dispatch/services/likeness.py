"""Whether two requests are for one passenger. Every way in asks `likeness`."""

from dataclasses import dataclass
from datetime import timedelta
from enum import IntEnum
from functools import cached_property
from itertools import product

from airports.models import Flight
from dispatch.rules.names import Name, NameMatch

# Further apart, two flights of one booking are two journeys, such as out and home.
REBOOKED_WITHIN = timedelta(days=3)
CONNECTS_WITHIN = timedelta(hours=12)


class Likeness(IntEnum):
    DIFFERENT = 0
    PERHAPS = 1  # Someone has to say. Never merge.
    SAME = 2


@dataclass(frozen=True)
class Identity:
    """What a request says about who the passenger is."""

    name: str
    booking_reference: str = ""
    flights: frozenset[Flight] = frozenset()

    @cached_property
    def parsed_name(self) -> Name:
        return Name(self.name)


def likeness(one: Identity, other: Identity) -> Likeness:
    """Score two requests by name, booking reference and flights. Their order does not matter.

    A shared reference alone says nothing, because a family has one.
    """
    names = one.parsed_name.match(other.parsed_name)
    if names is NameMatch.NONE:
        return Likeness.DIFFERENT
    references = {one.booking_reference.upper(), other.booking_reference.upper()}
    two_bookings = len(references - {""}) == 2
    one_booking = len(references) == 1 and "" not in references
    is_equal = names is NameMatch.EQUAL

    if one.flights & other.flights or one.flights == other.flights:
        if is_equal and not two_bookings:
            return Likeness.SAME
        in_doubt = is_equal or not two_bookings
    elif _lacks_a_flight(one) or _lacks_a_flight(other):
        in_doubt = one_booking or is_equal
    else:
        pairs = product(one.flights, other.flights)
        in_doubt = one_booking and any(_may_be_one_journey(*pair) for pair in pairs)
    return Likeness.PERHAPS if in_doubt else Likeness.DIFFERENT


def _lacks_a_flight(identity: Identity) -> bool:
    return not any(flight.operates for flight in identity.flights)


def _may_be_one_journey(one: Flight, other: Flight) -> bool:
    first, second = sorted((one, other), key=lambda flight: flight.scheduled_at)
    apart = second.scheduled_at - first.scheduled_at
    if first.direction == second.direction:
        return apart <= REBOOKED_WITHIN
    return first.direction == Flight.Direction.ARRIVAL and apart <= CONNECTS_WITHIN
