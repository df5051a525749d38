"""Requests for help as a spreadsheet gives them, and the flights that they mean."""

import csv
import io
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import Any

from django.utils.translation import gettext as _

from airports import clock
from airports.files import BadValue, FileRefused, Reading, Row, Table, read_table
from airports.files.columns import fold
from airports.files.problems import Unanswered, quoted
from airports.models import Airport, Flight, Place, ServiceCode
from airports.queries.needs import code_book
from airports.rules.place_names import PlaceFinder
from dispatch.intake.matching import lookup
from dispatch.intake.tables.flight_columns import ARRIVAL, DEPARTURE
from dispatch.intake.tables.flight_rows import read_number
from dispatch.intake.tables.flight_words import direction_in
from dispatch.intake.tables.request_columns import COLUMNS
from dispatch.intake.typeb.records import ConnectingFlight

# With no date, a request is for a flight that is still to come or only just in.
JUST_PAST = timedelta(hours=3)


class UnclearRequest(Exception):
    """A request is ambiguous or unreadable. `column` is the one to correct."""

    def __init__(self, column: str, cause: str) -> None:
        super().__init__(cause)
        self.column = column


@dataclass(frozen=True)
class RequestRow:
    """One row. `onward` makes it a connection from the arriving `flight`."""

    line: int
    name: str
    codes: list[str]
    flight: str
    day: date | None
    direction: str | None
    onward: str
    booking_reference: str
    seat: str
    notes: str
    notified_at: datetime | None
    origin: Place | None

    def shown(self) -> dict[str, Any]:
        """Return the row by column key, in one spelling."""
        return {
            "name": self.name,
            "codes": self.codes,
            "flight": self.flight,
            "date": self.day,
            "direction": self.direction or "",
            "outbound": self.onward,
            "booking_reference": self.booking_reference,
            "seat": self.seat,
            "notes": self.notes,
            "notified_at": self.notified_at,
            "origin": self.origin.code if self.origin else "",
        }

    def as_csv(self) -> str:
        """Return a table of this one row, for the inbox: `from_csv` reads it back."""
        cells = {k: v for k, v in (self.shown() | {"codes": " ".join(self.codes)}).items() if v}
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows([cells, cells.values()])
        return text.getvalue().rstrip()


def read_requests(table: Table) -> list[RequestRow]:
    """Return the rows that can be read, and record the faults of the others."""
    table.require("name", "surname")
    table.require("flight", "inbound", "outbound")
    airport = table.reading.airport
    book, places = code_book(airport), PlaceFinder(airport.places.filter(retired=False))
    requests = [(row, _read(row, book, places)) for row in table]
    return [request for row, request in requests if row.ok]


def from_csv(airport: Airport, text: str) -> RequestRow:
    """Read a row from the inbox, which staff may have edited, or raise `UnclearRequest`."""
    reading, found = Reading(airport, text.encode()), []
    with suppress(FileRefused, Unanswered):
        found = read_requests(read_table(reading, COLUMNS))
    if len(found) == 1 and reading.ready:
        return found[0]
    # The reader's errors quote the cell, but only `Message.text` may hold personal data.
    if columns := [error.column for error in reading.errors if error.column]:
        raise UnclearRequest(columns[0], _("The value under “%s” cannot be read.") % columns[0])
    raise UnclearRequest(
        "", _("Expected a line of headings and one row, with dates like 2026-06-01.")
    )


def flight_of(airport: Airport, request: RequestRow) -> Flight:
    """Return the request's first flight, or raise `NoFlight` or `UnclearRequest`."""
    flights = lookup.numbered(airport, request.flight, request.direction)
    if request.day:
        found = list(flights.on_day(airport, request.day))
    else:
        found = [
            f
            for f in flights.filter(scheduled_at__gte=clock.now() - lookup.DAY)
            if f.best_time >= clock.now() - JUST_PAST
        ]
    if not found:
        raise lookup.NoFlight.not_yet(request.flight)
    if len({flight.direction for flight in found}) > 1:
        cause = _("%s both arrives and departs. Say which in a Direction column.")
        raise UnclearRequest("direction", cause % request.flight)
    if len(found) > 1 and not request.day:
        raise UnclearRequest("date", _("%s flies on several days. Give the date.") % request.flight)
    if len(found) > 1:
        raise lookup.NoFlight.ambiguous(request.flight)
    return found[0]


def onward_of(airport: Airport, request: RequestRow, flight: Flight) -> Flight | None:
    leg = ConnectingFlight(request.onward, None, "", request.line)
    return lookup.connecting_flight(airport, flight, leg) if request.onward else None


def _read(row: Row, book: Mapping[str, ServiceCode], places: PlaceFinder[Place]) -> RequestRow:
    flight, direction, onward = _flights(row)
    origin = places.find(row["origin"])
    if row["origin"] and origin is None:
        row.error("origin", _("%s is not a place in the layout.") % quoted(row["origin"]))
    return RequestRow(
        line=row.line,
        name=_name(row),
        codes=row.parse("codes", lambda text: _codes(text, book)) or [],
        flight=flight,
        day=_local_day(row),
        direction=direction and str(direction),
        onward=onward,
        booking_reference=row.text("booking_reference", 16).upper(),
        seat=row.text("seat", 5).upper(),
        notes=row.text("notes", 1000),
        notified_at=_notified_at(row),
        origin=origin,
    )


def _flights(row: Row) -> tuple[str, str | None, str]:
    """Return the first flight, its direction if the row shows it, and the onward flight."""
    inbound, flight, outbound = (read_number(row, key) for key in ("inbound", "flight", "outbound"))
    numbers = list(dict.fromkeys(filter(None, [inbound, flight, outbound])))
    if not numbers:
        if row.ok:
            row.error("flight", _("The flight number is missing."))
        return "", None, ""
    if inbound and inbound == outbound:
        return inbound, ARRIVAL, inbound
    if inbound or len(numbers) > 1:
        return numbers[0], ARRIVAL, "".join(numbers[1:2])
    return numbers[0], DEPARTURE if outbound else direction_in(row["direction"]), ""


def _name(row: Row) -> str:
    whole, given, surname = row.text("name", 100), row.text("given", 99), row.text("surname", 99)
    # “Name” beside “First name” is the surname, and beside “Surname” the given name.
    parts = [given or (whole if surname else ""), surname or whole]
    name = whole if all(part in whole for part in parts) else " ".join(filter(None, parts))
    if not name:
        row.error("name", _("The name is missing."))
    return name


def _codes(text: str, book: Mapping[str, ServiceCode]) -> list[str]:
    meanings = {fold(entry.meaning): code for code, entry in book.items()}
    codes = []
    for part in filter(None, map(str.strip, re.split(r"[,;|/+&]", text))):
        words = re.findall(r"\w+", part.upper())
        # Unknown codes occur, but are written as codes are: “OXYG”, not “None”.
        written_as_codes = re.fullmatch(r"(?:[A-Z]{4}|VIP)(?: +(?:[A-Z]{4}|VIP))*", part)
        if fold(part) in meanings:
            codes.append(meanings[fold(part)])
        elif found := [word for word in words if written_as_codes or word in book]:
            codes += found
        else:
            raise BadValue(_("%s is not a service code such as WCHR.") % quoted(part))
    return list(dict.fromkeys(codes))


def _local_day(row: Row) -> date | None:
    stamp = row.stamp("date")
    if stamp and stamp.day and stamp.clock and stamp.clock.zone:
        return stamp.clock.on(stamp.day).astimezone(row.table.reading.airport.zone).date()
    return row.day("date") if stamp else None


def _notified_at(row: Row) -> datetime | None:
    stamp = row.stamp("notified_at")
    if stamp and stamp.day and not stamp.clock:
        # With only a date, use the end of that day, so that notice is never overstated.
        return row.table.reading.airport.day_bounds(stamp.day)[1]
    return row.moment("notified_at") if stamp else None
