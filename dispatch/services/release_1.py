"""What only programs written against release 1 still use. `moves.toml` leads them here."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any

from airports import clock
from airports.models import Airport, Flight, ServiceCode
from airports.queries.needs import needs_of
from airports.queries.terminal import terminal_of
from dispatch.models import Job, Passenger
from dispatch.rules import itinerary, journey_places
from dispatch.rules.demand import USUAL_CHECK_IN_SECONDS
from dispatch.rules.journey import Leg, SoFar
from dispatch.services import journey_reading as reading

LegValues = dict[str, Any]
USUAL_CHECK_IN = timedelta(seconds=USUAL_CHECK_IN_SECONDS)


class JourneyLegs:
    """One leg of an itinerary at a time, as the values of a job."""

    def __init__(
        self,
        airport: Airport,
        passenger: Passenger,
        book: Mapping[str, ServiceCode],
        taken_to: int | None = None,
    ) -> None:
        self.airport, self.passenger, self.taken_to = airport, passenger, taken_to
        self.terminal, self.needs = terminal_of(airport), needs_of(passenger.codes, book)
        self.journey = reading.journey_of(airport, passenger, book, SoFar(clock.now(), taken_to))

    def first_leg(self, origin_id: int | None = None) -> LegValues | None:
        return self._values(itinerary.first_leg, origin_id)

    def leg_called_off(self, flight: Flight) -> LegValues | None:
        booked = reading.booked_flight(self.airport, flight)
        return self._values(itinerary.leg_of_cancelled_flight, booked)

    def leg_after(self, done: Job, since: datetime) -> LegValues | None:
        so_far = self.journey.so_far._replace(waits_to_board_since=since)
        self.journey = replace(self.journey, so_far=so_far)
        return self._values(itinerary.leg_from, done.destination_id)

    def leg_under_way(self, job: Job) -> LegValues | None:
        return self._values(itinerary.leg_under_way, reading.leg_of(job), without="ready_at")

    def leg_turned_back(self, job: Job) -> LegValues | None:
        leg = reading.leg_of(job)
        return self._values(itinerary.leg_out_of_the_terminal, leg, without="ready_at")

    def departure_gate(self) -> journey_places.Gate | None:
        with reading.layout_required():
            return journey_places.departure_gate(self.journey)

    def _values(
        self, rule: Callable[..., Leg | None], given: Any, without: str = ""
    ) -> LegValues | None:
        with reading.layout_required():
            leg = rule(self.journey, given)
        return leg and {k: value for k, value in reading.job_values(leg).items() if k != without}
