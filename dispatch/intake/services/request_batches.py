"""Saving a spreadsheet of requests in one transaction, without blocking taps for long.

The rows are sorted before the lock is taken. Most are plainly new, already known, or wait for
their flight, and those are saved together. The rest are taken one by one.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date

from django.core.exceptions import ValidationError
from django.db.models import Max

from airports import clock
from airports.files import FileRefused
from airports.models import Airport, Flight, FlightNumber, User
from airports.queries.terminal import terminal_of
from airports.transactions import bulk
from airports.transactions.changes import changing
from dispatch.intake.matching.lookup import DAY, NoFlight
from dispatch.intake.matching.stored import Findings
from dispatch.intake.services import messages, requests
from dispatch.intake.services.filing import REQUEST_LINE
from dispatch.intake.services.requests import RequestResult
from dispatch.intake.tables.request_rows import RequestRow, flight_of, onward_of
from dispatch.models import Message, Passenger
from dispatch.rules.jobs import Why
from dispatch.rules.names import name_key
from dispatch.services import duplicates, itinerary_batches, passengers
from dispatch.services.likeness import Identity, likeness


class RequestBatch:
    def __init__(self, airport: Airport, by: User | None) -> None:
        self.airport, self.by = airport, by
        self._last_passenger = airport.passengers.aggregate(last=Max("pk", default=0))["last"]
        self._unchanged = 0
        self._one_by_one: list[RequestRow] = []
        self._new: dict[int, tuple[RequestRow, bulk.Row]] = {}
        self._waiting: dict[str, tuple[RequestRow, bulk.Row]] = {}
        self._flights: set[int] = set()
        # The rows so far, by each thing that a duplicate would share with them.
        self._rows: dict[object, list[tuple[RequestRow, Identity]]] = defaultdict(list)

    def add(self, request: RequestRow) -> None:
        """Work out what a row would do. This writes nothing."""
        airport, flight = self.airport, None
        try:
            flight = flight_of(airport, request)
            onward = onward_of(airport, request, flight)
        except NoFlight as error:
            if flight is None and error.awaited:
                self._add_waiting(request, error)
            else:
                self._one_by_one.append(request)
            return
        described = duplicates.identity(request.name, request.booking_reference, [flight, onward])
        is_repeat = any(self._rows_like(described))
        for key in _keys(described):
            self._rows[key].append((request, described))
        known = requests.known_as(request.name, request.booking_reference, flight, onward)
        if is_repeat or (known and requests.changes_to(known[0], request, flight, onward)):
            self._one_by_one.append(request)
        elif known:
            self._unchanged += 1
        elif duplicates.alike(airport.pk, described) or terminal_of(airport).central_gate is None:
            self._one_by_one.append(request)
        else:
            passenger = Passenger(airport=airport, **requests.new_details(request, flight, onward))
            with _errors_at_line(request):
                passengers.clean(airport, passenger)
            self._new[id(request)] = request, bulk.rows_to_insert([passenger])[0]
            self._flights |= {each.pk for each in described.flights}

    def save(self) -> Counter[RequestResult]:
        airport = self.airport
        with changing(airport):
            airport.refresh_from_db()
            last_passenger = self._recheck()
            bulk.insert(Passenger, [row for _request, row in self._new.values()])
            added = list(
                airport.passengers.filter(pk__gt=last_passenger).values_list("pk", flat=True)
            )
            itinerary_batches.apply_or_mark(airport, added, why=Why.FILE, by=self.by)
            bulk.insert(Message, [row for _request, row in self._waiting.values()])
            counts = Counter(
                {
                    RequestResult.CREATED: len(added),
                    RequestResult.WAITING: len(self._waiting),
                    RequestResult.UNCHANGED: self._unchanged,
                }
            )
            for request in sorted(self._one_by_one, key=lambda request: request.line):
                with _errors_at_line(request):
                    counts[messages.receive_request(airport, request, self.by)] += 1
        return counts

    def _add_waiting(self, request: RequestRow, error: NoFlight) -> None:
        message = messages.request_message(self.airport, request, self.by)
        if message is None or message.digest in self._waiting:
            self._unchanged += 1
            return
        findings = Findings()
        findings.add_missing_flight(REQUEST_LINE, error)
        vars(message).update(findings.as_fields(), flight_number=request.flight)
        self._waiting[message.digest] = request, bulk.rows_to_insert([message])[0]

    def _recheck(self) -> int:
        """Move the rows that others' changes affect to the slow path.

        Return the last passenger id.
        """
        airport = self.airport
        since = airport.passengers.filter(pk__gt=self._last_passenger)
        newcomers = list(since.select_related("inbound", "outbound"))
        affected = {
            id(row) for p in newcomers for row in self._rows_like(duplicates.identity_of(p))
        }
        if Flight.objects.filter(pk__in=self._flights).count() < len(self._flights):
            affected = set(self._new)
        self._one_by_one += [self._new.pop(key)[0] for key in affected & self._new.keys()]

        held = airport.messages.in_inbox().filter(digest__in=list(self._waiting))
        known = self._days_flown({row.flight for row, _values in self._waiting.values()})
        stale = {key for key, (row, _) in self._waiting.items() if (row.flight, row.day) in known}
        for digest in stale.union(held.values_list("digest", flat=True)):
            self._one_by_one.append(self._waiting.pop(digest)[0])
        return newcomers[-1].pk if newcomers else self._last_passenger

    def _days_flown(self, numbers: set[str]) -> set[tuple[str, date | None]]:
        """Return each number with the days on which it flies, and with None if it is to come."""
        zone, lately = self.airport.zone, clock.now() - DAY
        flown = FlightNumber.objects.filter(flight__airport=self.airport, number__in=numbers)
        days: set[tuple[str, date | None]] = set()
        for number, at in flown.values_list("number", "flight__scheduled_at"):
            days |= {(number, at.astimezone(zone).date()), *[(number, None)] * (at >= lately)}
        return days

    def _rows_like(self, described: Identity) -> Iterator[RequestRow]:
        for key in _keys(described):
            yield from (row for row, other in self._rows.get(key, ()) if likeness(described, other))


def _keys(described: Identity) -> set[object]:
    return {*described.flights, described.booking_reference.upper(), name_key(described.name)} - {
        ""
    }


@contextmanager
def _errors_at_line(request: RequestRow) -> Iterator[None]:
    try:
        yield
    except ValidationError as refusal:
        raise FileRefused(" ".join(refusal.messages), request.line) from refusal
