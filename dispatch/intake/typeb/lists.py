"""The grammar that PAL, CAL and PSM share: the flight line, names, connections and the ending."""

import calendar
import re
from collections.abc import Iterator

from django.utils.translation import gettext as _

from airports.flights.flight_numbers import AIRLINE, flight_number
from dispatch.intake.typeb.records import (
    ERASED,
    ConnectingFlight,
    LineProblem,
    MessageLine,
    PassengerList,
)

MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
MAX_NAME_LENGTH = 64

_FLIGHT_LINE = re.compile(
    rf"(?P<flight>[^/]+)/(?P<day>[0-9]{{1,2}})(?P<month>{'|'.join(MONTHS)})(?:[0-9]{{2}})?"
    r" (?P<origin>[A-Z]{3})(?: PART ?(?P<part>[1-9][0-9]?))?"
)
_ENDING = re.compile(r"END ?(?:(?P<part>PART) ?[0-9]{1,3}|PAL|CAL|PSM)")
LETTERS = r"[^\W\d_](?:[^\W\d_]|['’ -])*"
_NAME = re.compile(rf"[0-9]{{1,3}} ?(?P<surname>{LETTERS})(?P<given>(?:/{LETTERS})*)")
# XX456Y16LHREDI1430HK: flight, class, day, then one airport or two, and details of no use here.
_LEG = re.compile(
    rf"(?P<flight>{AIRLINE}[0-9]{{1,4}}[A-Z]??)"
    rf"(?:[A-Z](?P<day>0[1-9]|[12][0-9]|3[01])(?:(?:{'|'.join(MONTHS)})(?=[A-Z]{{6}}))?"
    r"(?:(?P<first>[A-Z]{3})(?P<second>[A-Z]{3})?[A-Z0-9/ ]*)?|[A-Z]?)"
)


def read_heading(kind: str, line: MessageLine) -> PassengerList:
    """Start a list from a line such as ``XX123/16JUL LIS PART1``, or raise ValueError."""
    match = _FLIGHT_LINE.fullmatch(line.text.strip())
    if match is None:
        raise ValueError(_("Expected the flight, date and airport, as in XX123/16JUL LIS PART1."))
    day, month = int(match["day"]), MONTHS.index(match["month"]) + 1
    if not 1 <= day <= calendar.monthrange(2000, month)[1]:  # a leap year, so 29FEB passes
        raise ValueError(_("That month has no such day."))
    return PassengerList(
        kind=kind,
        flight=read_flight(match["flight"]),
        flight_line=line.number,
        day=day,
        month=month,
        origin=match["origin"],
        part=int(match["part"] or 1),
    )


def read_flight(text: str) -> str:
    try:
        return flight_number(text)
    except ValueError:
        raise ValueError(_("The line does not start with a flight number such as XX123.")) from None


def until_ending(listed: PassengerList, lines: list[MessageLine]) -> Iterator[MessageLine]:
    """Yield the lines that name passengers, and note the remarks and ending that follow them."""
    remarks: list[str] = []
    for line in lines:
        words = line.text.strip()
        if ending := _ENDING.fullmatch(words):
            listed.is_last_part = not ending["part"]
            break
        if remarks or line.text.partition(" ")[0] == "SI":
            remarks.append(words if remarks else words.removeprefix("SI"))
        elif words != ERASED:
            yield line
    else:
        cause = _("The list stops without END%(kind)s or ENDPART, so it may have been cut short.")
        last = lines[-1].number if lines else listed.flight_line
        listed.problems.append(LineProblem(last, cause % {"kind": listed.kind}))
    listed.remarks = " ".join(remarks).strip()


def read_names(text: str) -> list[str]:
    """Return the people in ``2DOE/JANEMRS/JOHNMR``, or raise ValueError."""
    match = _NAME.fullmatch(text.strip())
    if match is None:
        raise ValueError(_("Expected a count and a name, as in 1DOE/JANEMRS."))
    surname = match["surname"].strip()
    names = [f"{surname}/{given.strip()}" for given in match["given"].split("/")[1:]] or [surname]
    if any(len(name) > MAX_NAME_LENGTH for name in names):
        raise ValueError(_("A name is longer than %(most)d letters.") % {"most": MAX_NAME_LENGTH})
    return names


def read_leg(text: str, line: int, *, inbound: bool = False) -> ConnectingFlight | None:
    """Read a connecting flight. A lone airport is the far end: an inbound flight's origin."""
    match = _LEG.fullmatch(text.strip())
    if match is None:
        return None
    origin = match["first"] if inbound or match["second"] else ""
    day = int(match["day"]) if match["day"] else None
    return ConnectingFlight(flight_number(match["flight"]), day, origin or "", line)
