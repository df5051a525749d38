"""The text in a boarding pass's bar code (IATA BCBP, format M), as a keyboard scanner types it."""

import re
from datetime import date, timedelta
from typing import NamedTuple

from django.utils.translation import gettext as _

from airports.flights.flight_numbers import flight_number

# Some scanners first name the kind of bar code, as in "]L2".
_SYMBOLOGY = r"(?:\][A-Za-z][0-9])?"
# Where a scan starts, even one that was cut short. The desk's script uses this pattern too.
SCAN = re.compile(
    _SYMBOLOGY + r"(?:[Mm][1-4].{28}[A-Za-z]{6}.{3}[ 0-9]{4}.[ 0-9]{3}"
    r"|M[1-4][A-Z][A-Z '.-]{0,19}/[A-Z].{12})"
)
_HEAD = re.compile(rf"(?i:{_SYMBOLOGY})M(?P<legs>[1-4])(?P<name>.{{20}}).")
# Each leg ends with the size, in hexadecimal, of the optional items that follow it.
_LEG = re.compile(
    r"(?P<reference>.{7})(?P<origin>[A-Z]{3})(?P<destination>[A-Z]{3})(?P<airline>.{3})"
    r"(?P<number>[ 0-9]{4}[ A-Z0-9])(?P<day>[ 0-9]{3}).(?P<seat>.{4}).{5}.(?P<size>[0-9A-F]{2})"
)


class FlightLeg(NamedTuple):
    booking_reference: str
    origin: str
    destination: str
    flight: str
    day_of_year: int | None
    seat: str

    def day_near(self, today: date) -> date | None:
        """Return the day on which the flight leaves its origin. A pass gives no year."""
        if not self.day_of_year:
            return None
        years = range(today.year - 1, today.year + 2)
        days = (date(year, 1, 1) + timedelta(self.day_of_year - 1) for year in years)
        return min(days, key=lambda day: abs(day - today))


class BoardingPass(NamedTuple):
    name: str
    legs: list[FlightLeg]


def read_pass(text: str) -> BoardingPass:
    """Read the mandatory items of every leg, or raise `ValueError`."""
    unreadable = ValueError(_("That boarding pass could not be read. Scan it again, or type."))
    # Caps Lock turns a scanner's capitals into small letters.
    text = text.lstrip().upper()
    head = _HEAD.match(text)
    if head is None or not head["name"].strip() or not head["name"].isprintable():
        raise unreadable
    legs, position = [], head.end()
    for _leg in range(int(head["legs"])):
        leg = _LEG.match(text, position)
        if leg is None or not leg[0].isprintable():
            raise unreadable
        try:
            number = flight_number(f"{leg['airline']} {leg['number']}")
            day = int(leg["day"].strip() or 0)
        except ValueError:
            raise unreadable from None
        if day > 366:
            raise unreadable
        # An infant or a standby passenger has a word in place of a seat.
        seat = re.fullmatch(r"0*([1-9][0-9]*[A-Z])", leg["seat"].strip())
        ends = leg["origin"], leg["destination"]
        legs.append(
            FlightLeg(leg["reference"].strip(), *ends, number, day or None, seat[1] if seat else "")
        )
        position = leg.end() + int(leg["size"], 16)
    return BoardingPass(" ".join(head["name"].split()), legs)
