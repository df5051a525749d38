"""MVT, the movement message, with MVA, which the aircraft sends itself, and DIV, a diversion."""

import re

from django.utils.translation import gettext as _

from dispatch.intake.typeb.envelope import read_clock
from dispatch.intake.typeb.lists import MONTHS, read_flight
from dispatch.intake.typeb.records import LineProblem, MessageLine, Movement

_FLIGHT_LINE = re.compile(
    rf"(?P<flight>[^/]+)/(?P<day>0?[1-9]|[12][0-9]|3[01])(?:{'|'.join(MONTHS)})?"
    r"\.(?P<registration>[A-Z0-9-]{0,10})\.(?P<station>[A-Z]{3})"
)
# The meaning of each element's time, and of a second one after a slash.
_TIMES = {
    "AD": ("off_chocks", "airborne"),
    "AA": ("touchdown", "on_chocks"),
    "ED": ("estimated_departure",),
    "EO": ("estimated_take_off",),
    "EA": ("estimated_touchdown",),
    "EB": ("estimated_on_chocks",),
    "NI": ("next_information",),
    "RR": ("returned_to_stand",),
    "FR": ("returned_touchdown", "returned_to_stand"),
}
_TIMED = re.compile(rf"(?P<tag>{'|'.join(_TIMES)})(?P<times>[0-9/]*)(?P<airport>[A-Z]{{3}})?")
_DELAY = re.compile(r"E?DL(?!A)[A-Z0-9/]+")
# Passenger counts, delay sub-codes, fuel, weights, crew times and the like. A diversion's TERM or
# CONT is only a plan: the continuation has movements of its own.
_UNUSED = re.compile(r"(?:PX|DLA|FLD|DR|RC|CRT|MAP|TOF|TOW|ZFW|ALC|ALA|TERM|CONT).*")


def read_heading(kind: str, line: MessageLine) -> Movement:
    """Start a movement from a line such as ``XX200/21.GABCD.CDG``, or raise ValueError."""
    match = _FLIGHT_LINE.fullmatch(line.text.strip())
    if match is None:
        raise ValueError(
            _("Expected the flight, day, registration and airport, as in XX200/21.GABCD.CDG.")
        )
    return Movement(
        kind=kind,
        flight=read_flight(match["flight"]),
        flight_line=line.number,
        day=int(match["day"]),
        registration=match["registration"],
        station=match["station"],
    )


def read_body(movement: Movement, lines: list[MessageLine]) -> None:
    """Fill a movement from the lines after its flight line."""
    for index, line in enumerate(lines):
        if line.text.split()[0] == "SI":
            remarks = " ".join(rest.text.strip() for rest in lines[index:])
            movement.remarks = remarks.removeprefix("SI").strip()
            break
        try:
            for element in re.sub(r"\b([A-Z]{2}) (?=[0-9/])", r"\1", line.text).split():
                if _UNUSED.fullmatch(element) and not _is_destination(movement, element):
                    break
                _apply(movement, element)
        except ValueError as error:
            movement.problems.append(LineProblem(line.number, str(error)))
    if not (movement.times or movement.problems or movement.kind == "DIV"):
        cause = _("The message gives no time, such as AA1515/1520 or ED211125.")
        movement.problems.append(LineProblem(movement.flight_line, cause))


def _is_destination(movement: Movement, element: str) -> bool:
    follows_estimate = next(reversed(movement.times), "") in ("estimated_touchdown", "touchdown")
    return follows_estimate and not movement.destination and bool(re.fullmatch("[A-Z]{3}", element))


def _apply(movement: Movement, element: str) -> None:
    if _is_destination(movement, element):
        movement.destination = element
    elif timed := _TIMED.fullmatch(element):
        _apply_times(movement, timed["tag"], timed["times"].split("/"))
        movement.destination = movement.destination or timed["airport"] or ""
    elif _DELAY.fullmatch(element):
        # Reason codes come first, then one HHMM duration for each.
        for duration in re.findall(r"/([0-9]{2})([0-5][0-9])(?![0-9])", element):
            minutes = int(duration[0]) * 60 + int(duration[1])
            movement.delay_minutes = (movement.delay_minutes or 0) + minutes
    elif not re.fullmatch("[A-Z]{3}", element) or not movement.destination:
        raise ValueError(_("Expected an element such as AD, AA, ED, EA or EB, with its time."))


def _apply_times(movement: Movement, tag: str, written: list[str]) -> None:
    movement.has_returned |= tag in ("RR", "FR")
    clocks = {
        name: read_clock(digits)
        for name, digits in zip(_TIMES[tag], written, strict=False)
        if digits
    }
    is_missing = not clocks and not movement.has_returned
    if is_missing or len(written) > len(_TIMES[tag]) or None in clocks.values():
        raise ValueError(_("%(tag)s needs a time written as HHMM or DDHHMM.") % {"tag": tag})
    for name, clock in clocks.items():
        if clock:
            # With several stops ahead, the first estimate is the next airport's.
            movement.times.setdefault(name, clock)
