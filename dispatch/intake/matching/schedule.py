"""Which stored flights a batch of updates is about."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from airports.flights.codeshares import FlightUpdate, is_codeshare
from airports.models import Airport, Flight, FlightNumber

# The same number within this time is the same flight, retimed. Further off, it is another day's.
LONGEST_RETIMING = timedelta(hours=12)


@dataclass
class FlightMatch:
    """A flight, stored or new, with its updates and the numbers that it gains or loses."""

    flight: Flight
    updates: list[FlightUpdate] = field(default_factory=list)
    gained: set[str] = field(default_factory=set)
    lost: set[str] = field(default_factory=set)

    def is_operators(self, update: FlightUpdate) -> bool:
        return self.flight.number in update.numbers


def span_of(updates: Sequence[FlightUpdate]) -> tuple[datetime, datetime]:
    """Return the times between which the flights of these updates may be stored."""
    times = [update.scheduled_at for update in updates]
    return min(times) - LONGEST_RETIMING, max(times) + LONGEST_RETIMING


class FlightMatcher:
    """Matches a batch of updates to stored flights, which it reads in two queries."""

    def __init__(self, airport: Airport, updates: Sequence[FlightUpdate]) -> None:
        self.airport, self.updates = airport, updates
        stored = airport.flights.filter(scheduled_at__range=span_of(updates))
        flights = {flight.pk: flight for flight in stored}
        self.numbers: dict[Flight, set[str]] = {f: {f.number} for f in flights.values()}
        for pk, number in FlightNumber.objects.filter(flight__in=stored).values_list(
            "flight", "number"
        ):
            if pk in flights:  # One may be added between the two queries.
                self.numbers[flights[pk]].add(number)
        self._by_number: dict[tuple[str, str], list[Flight]] = defaultdict(list)
        self._by_time: dict[tuple[str, datetime], list[Flight]] = defaultdict(list)
        for flight, numbers in self.numbers.items():
            self._by_time[flight.direction, flight.scheduled_at].append(flight)
            for number in numbers:
                self._by_number[flight.direction, number].append(flight)

    def matches(self) -> list[FlightMatch]:
        """Give every update its flight, in the order in which they are to be applied."""
        on_time = [self._at_same_time(update) for update in self.updates]
        # A flight that the batch shows at its old time is not the one that was retimed.
        taken = {flight for flights in on_time for flight in flights}
        stored: dict[Flight, FlightMatch] = {}
        fresh: list[FlightUpdate] = []
        for update, flights in zip(self.updates, on_time, strict=True):
            if not flights and (
                found := self._retimed(update, taken) or self._codeshare_partner(update)
            ):
                flights = [found]
                taken.add(found)
            if not flights:
                fresh.append(update)
            # Codeshares that were entered as separate flights all get the update.
            held = {number for flight in flights for number in self.numbers[flight]}
            for flight in flights:
                stored.setdefault(flight, FlightMatch(flight)).updates.append(update)
            if flights:
                stored[flights[0]].gained |= set(update.numbers) - held
        for match in stored.values():
            fresh += self._split_off(match)
            # The operating airline's row comes last, so it wins over others of the same age.
            match.updates.sort(key=match.is_operators)
        return [*stored.values(), *self._create(fresh)]

    def _split_off(self, match: FlightMatch) -> list[FlightUpdate]:
        """Undo the folding of flights that had no gate, and have now been given different ones."""
        own = list(filter(match.is_operators, match.updates))
        if match.flight.gate_text or not (own and own[0].gate_key):
            return []
        others = [
            u for u in match.updates if u not in own and u.gate_key not in ("", own[0].gate_key)
        ]
        numbers = {number for update in others for number in update.numbers}
        match.updates = [update for update in match.updates if update not in others]
        match.lost = numbers & self.numbers[match.flight]
        match.gained -= numbers
        return others

    def _create(self, updates: list[FlightUpdate]) -> list[FlightMatch]:
        matches: dict[tuple[str, datetime, str], FlightMatch] = {}
        for update in updates:
            direction, scheduled_at, number = (
                update.direction,
                update.scheduled_at,
                update.numbers[0],
            )
            if (direction, scheduled_at, number) not in matches:
                flight = Flight(
                    airport=self.airport,
                    direction=direction,
                    scheduled_at=scheduled_at,
                    number=number,
                )
                matches[direction, scheduled_at, number] = FlightMatch(flight)
            match = matches[direction, scheduled_at, number]
            match.updates.append(update)
            match.gained.update(update.numbers)
        return list(matches.values())

    def _numbered(self, update: FlightUpdate) -> list[Flight]:
        found = (self._by_number.get((update.direction, n), []) for n in update.numbers)
        return list(dict.fromkeys(flight for flights in found for flight in flights))

    def _at_same_time(self, update: FlightUpdate) -> list[Flight]:
        flights = [f for f in self._numbered(update) if f.scheduled_at == update.scheduled_at]
        return [flight for flight in flights if flight.number in update.numbers] or flights[:1]

    def _retimed(self, update: FlightUpdate, taken: set[Flight]) -> Flight | None:
        def shift(flight: Flight) -> timedelta:
            return abs(flight.scheduled_at - update.scheduled_at)

        candidates = [
            flight
            for flight in self._numbered(update)
            if flight not in taken
            and shift(flight) <= LONGEST_RETIMING
            and len({update.route, flight.other_airport.upper()} - {""}) < 2
        ]
        return min(candidates, key=shift, default=None)

    def _codeshare_partner(self, update: FlightUpdate) -> Flight | None:
        for flight in self._by_time.get((update.direction, update.scheduled_at), []):
            known = FlightUpdate(
                flight.direction,
                [flight.number],
                flight.scheduled_at,
                {"gate_text": flight.gate_text, "other_airport": flight.other_airport},
            )
            if known.gate_key and known.route and is_codeshare(known, update):
                return flight
        return None
