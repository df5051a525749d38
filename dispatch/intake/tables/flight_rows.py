"""From the rows of one table of flights to updates."""

import re
from collections.abc import Callable, Iterator
from functools import cached_property

from django.utils.translation import gettext as _

from airports.files import BadValue, Question, Row, Table
from airports.files.values import parse_flag, split_list
from airports.flights import world
from airports.flights.codeshares import FlightUpdate
from airports.flights.flight_numbers import AIRLINE, flight_number, flight_numbers_in
from airports.models import Flight, Place
from dispatch.intake.matching import lookup
from dispatch.intake.tables.flight_columns import ARRIVAL, DEPARTURE, SIDES, key_for
from dispatch.intake.tables.flight_times import FlightTimes
from dispatch.intake.tables.flight_words import direction_in, direction_of_status, status_in

Finder = Callable[[str], Place | None]

NO_GATE = frozenset({"TBA", "TBD", "TBC", "NONE", "UNKNOWN", "?", "-1"})
_ROUTE = re.compile(r"([A-Z]{3,4}) ?(?:[-–/>→ ]|->) ?([A-Z]{3,4})")


def read_number(row: Row, key: str) -> str | None:
    """Read a flight number, whose airline may stand in a column of its own."""

    def parse(text: str) -> str:
        airline = row["airline"].upper()
        if re.fullmatch(r"[0-9]{1,4}(\.0|[A-Za-z])?", text) and re.fullmatch(AIRLINE, airline):
            text = f"{airline} {text.removesuffix('.0')}"
        try:
            return flight_number(text)
        except ValueError as error:
            raise BadValue(str(error)) from None

    return row.parse(key, parse)


def _place_text(row: Row, key: str) -> str:
    text = row.text(key, 64)
    return "" if text.upper() in NO_GATE else text


class FlightRows:
    """A row is one flight, or a turnaround: an arrival and the departure that follows it."""

    def __init__(self, table: Table, find_gate: Finder, find_stand: Finder | None = None) -> None:
        """`find_stand` is None for a layout that has no stands."""
        table.require("flight", "arrival_flight", "departure_flight")
        self.table = table
        self.reading = table.reading
        self._find, self._find_stand = find_gate, find_stand
        self._times = FlightTimes(table)

    def __iter__(self) -> Iterator[FlightUpdate]:
        for row in self.table:
            sides: list[str | None] = [side for side in SIDES if row[f"{side}_flight"]]
            if not sides and not row["flight"]:
                row.error("flight", _("The flight number is missing."))
                continue
            for side in sides or [self._direction(row)]:
                if update := self._update(row, side):
                    yield update

    def _update(self, row: Row, side: str | None) -> FlightUpdate | None:
        numbers = self._numbers(row, key_for(row, side, "flight"))
        if side is None:
            return None
        origin, destination = self._ends(row)
        scheduled_at = self._times.scheduled(row, side, origin)
        values = {
            "estimated_at": self._times.later(row, side, "estimated", scheduled_at),
            "actual_at": self._times.later(row, side, "actual", scheduled_at),
            "other_airport": (origin if side == ARRIVAL else destination)[:64],
            "status": self._status(row),
        }
        places = self._places(row, side)
        is_off = values["status"] == Flight.Status.CANCELLED or (
            values["status"] == Flight.Status.DIVERTED and side == ARRIVAL
        )
        if is_off and values["actual_at"]:
            question = _(
                "This flight is cancelled or diverted, but has an actual time. Did it operate? "
                "Its passengers get no escort until its status is changed."
            )
            row.warn(key_for(row, side, "actual"), question)
        as_of = row.stamp("as_of")
        as_of_moment = row.moment("as_of") if as_of and as_of.day and as_of.clock else None
        if not (row.ok and scheduled_at):
            return None
        operator = flight_numbers_in(row["operator"])[:1]
        return FlightUpdate(
            direction=side,
            numbers=list(dict.fromkeys(operator + numbers)),
            scheduled_at=scheduled_at,
            values={name: value for name, value in values.items() if value} | places,
            as_of=as_of_moment,
            names_operator=bool(operator),
            registration=row["registration"],
            aircraft=row["aircraft"],
            lines=[row.line],
        )

    def _numbers(self, row: Row, key: str) -> list[str]:
        together = flight_numbers_in(row[key]) if len(split_list(row[key])) > 1 else []
        own = together or list(filter(None, [read_number(row, key)]))
        return own + flight_numbers_in(row["codeshares"])

    def _direction(self, row: Row) -> str | None:
        if self._names_directions:
            side = direction_in(row["direction"])
            if side is None:
                row.error("direction", _("Write “arrival” or “departure”."))
            return side
        origin, destination = (end.upper() in self._home for end in self._ends(row))
        if origin != destination:
            return DEPARTURE if origin else ARRIVAL
        filled = [side for side in SIDES if row[f"{side}_scheduled"]]
        if len(filled) == 1:
            return filled[0]
        if self._home_is_named:
            cause = _("The flight is neither from nor to %(airport)s.")
            row.error("origin", cause % {"airport": self.reading.airport.code})
            return None
        if len(self._directions_of_statuses) > 1:
            return direction_of_status(row["status"]) or self._stored_direction(row)
        return self._whole_file_direction

    def _stored_direction(self, row: Row) -> str | None:
        """Return the stored flight's direction, for a status such as “Cancelled” that has none."""
        number, at = read_number(row, "flight"), self._times.scheduled(row, ARRIVAL, "")
        if not (number and at):
            return None
        stored = lookup.numbered(self.reading.airport, number).filter(scheduled_at=at).first()
        if stored is None:
            cause = _("Nothing in this row says whether the flight arrives or departs.")
            if self._status(row) in (Flight.Status.CANCELLED, Flight.Status.DIVERTED):
                row.warn("status", _("%s It does not operate, so it is left out.") % cause)
            else:
                row.error("status", _("%s Add a Direction column.") % cause)
        return stored.direction if stored else None

    @cached_property
    def _directions_of_statuses(self) -> set[str]:
        return set(filter(None, map(direction_of_status, set(self.table.cells("status")))))

    @cached_property
    def _names_directions(self) -> bool:
        """Tell whether the direction column holds directions, and not “Domestic”, or D and I."""
        cells = {cell.upper() for cell in self.table.cells("direction")}
        return any(map(direction_in, cells)) and not cells >= {"D", "I"}

    @cached_property
    def _whole_file_direction(self) -> str:
        if not self.reading.answers.get("direction"):
            if side := direction_in(self.table.sheet.name):
                return side
            if ("origin" in self.table) != ("destination" in self.table):
                return ARRIVAL if "origin" in self.table else DEPARTURE
            if len(self._directions_of_statuses) == 1:
                return next(iter(self._directions_of_statuses))
        choices = tuple((side.value, str(side.label)) for side in SIDES)
        question = Question("direction", _("Are these flights arrivals or departures?"), choices)
        return self.reading.insist(question)

    @cached_property
    def _home(self) -> set[str]:
        return world.codes_of(self.reading.airport.code)

    @cached_property
    def _home_is_named(self) -> bool:
        ends = (self._ends(Row(self.table, line)) for line in self.table.lines)
        return any(end.upper() in self._home for pair in ends for end in pair)

    def _ends(self, row: Row) -> tuple[str, str]:
        """Return the origin and the destination. A lone “from or to” serves as both."""
        other = row["other_airport"]
        route = _ROUTE.fullmatch(other.upper())
        if route and all(end in self._home or world.station(end) for end in route.groups()):
            return route[1], route[2]
        return row["origin"] or other, row["destination"] or other

    def _places(self, row: Row, side: str) -> dict[str, str]:
        """Return the gate and the stand. With no gate column, a stand column may hold either."""
        key = key_for(row, side, "gate")
        is_shared = not row[key] and "gate" not in self.table
        gate = self._gate(row, "stand" if is_shared else key)
        places = {"gate_text": gate} if gate else {}
        if self._find_stand and (stand := _place_text(row, key_for(row, side, "stand"))):
            places["stand_text"] = stand
            if is_shared and gate and self._find_stand(stand):
                places["gate_text"] = ""
        return places

    def _gate(self, row: Row, key: str) -> str:
        gate = _place_text(row, key)
        # Some exports split B14 into a concourse and a number.
        joined = f"{row['terminal']}{gate}"
        return joined if gate.isdigit() and not self._find(gate) and self._find(joined) else gate

    def _status(self, row: Row) -> str | None:
        for status in (Flight.Status.CANCELLED, Flight.Status.DIVERTED):
            if row.parse(status, lambda text: parse_flag(re.sub(r"[.,]0+$", "", text))):
                return status
        return status_in(row["status"] or row["estimated"])
