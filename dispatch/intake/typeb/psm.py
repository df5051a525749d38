"""PSM, the passenger service message that follows a flight's departure."""

import re

from django.utils.translation import gettext as _

from dispatch.intake.typeb.lists import read_leg, read_names, until_ending
from dispatch.intake.typeb.records import LineProblem, ListEntry, MessageLine, PassengerList

_COUNTS = r"(?:NIL|(?P<passengers>[0-9]{1,3}) ?PAX ?/ ?[0-9]{1,3} ?SSR)"
_DESTINATION = re.compile(rf"-(?P<airport>[A-Z]{{3}})(?: {_COUNTS})?")
_TOTALS = re.compile(rf"NIL|[A-Z] CLASS(?: {_COUNTS})?|[A-Z]{{3,4}}(?: [0-9]{{3}}[A-Z])+")
_SEATS = re.compile(r"(?: [0-9]{1,3}[A-Z]{1,4})+$")
_SERVICE = re.compile(r"(?P<code>[A-Z]{4}|VIP|CIP)(?: (?P<text>.*))?")
# Free text runs on over lines and may start with any four-letter word, so only these codes, and
# those in the message's own totals, start a new service.
_CODES = frozenset(
    "BLND DEAF DEPA DEPU DPNA EMIG ESAN INAD LANG MAAS MEDA OXYG POXY PPOC STCR SVAN TWOV UMNR "  # noqa: SIM905
    "VIP CIP WCBD WCBW WCHC WCHR WCHS WCLB WCMP WCOB".split()
)


def read_body(listed: PassengerList, lines: list[MessageLine]) -> None:
    """Fill a PSM from the lines after its flight line."""
    codes = set(_CODES)
    group: list[ListEntry] = []
    announced: dict[str, tuple[int, int]] = {}
    for line in until_ending(listed, lines):
        words = line.text.strip()
        try:
            if destination := _DESTINATION.fullmatch(words):
                listed.destinations.append(destination["airport"])
                announced[destination["airport"]] = line.number, int(destination["passengers"] or 0)
                group = []
            elif _TOTALS.fullmatch(words):
                codes.add(words.partition(" ")[0])
                group = []
            elif _is_name_line(line, group):
                group = []  # a bad name line must not give its services to the name above
                group = _start_group(listed, line)
                listed.entries.extend(group)
            else:
                _extend(group, line, codes)
        except ValueError as error:
            listed.problems.append(LineProblem(line.number, str(error)))
    if not listed.problems:
        _check_complete(listed, announced)


def _is_name_line(line: MessageLine, group: list[ListEntry]) -> bool:
    """Tell a name from run-on text and from connections; pasting often loses the indents."""
    words = line.text.strip()
    if read_leg(words, line.number):
        return False
    if re.match(r"[0-9]{1,3}[^\W\d_][^/0-9]*/", words):
        return True
    looks_named = words[0].isdigit() or "/" in words.partition(" ")[0]
    return looks_named and not (group and line.text.startswith(" "))


def _start_group(listed: PassengerList, line: MessageLine) -> list[ListEntry]:
    seats = _SEATS.search(line.text)
    names = read_names(line.text[: seats.start()] if seats else line.text)
    if not listed.destinations:
        raise ValueError(_("No destination line, such as -GVA 1PAX/1SSR, comes before this name."))
    seat = seats[0].split()[0] if seats and len(names) == 1 else ""
    return [ListEntry(name, listed.destinations[-1], [line.number], seat=seat) for name in names]


def _extend(group: list[ListEntry], line: MessageLine, codes: set[str]) -> None:
    if not group:
        raise ValueError(_("No readable name comes before this line."))
    words = line.text.strip()
    service = _SERVICE.fullmatch(words)
    leg = read_leg(words, line.number)
    for entry in group:
        entry.lines.append(line.number)
        if leg and (leg.day or not entry.services):
            entry.onward = entry.onward or leg
        elif service and (service["code"] in codes or not entry.services):
            entry.services[service["code"]] = service["text"] or ""
        elif entry.services:
            code = next(reversed(entry.services))
            entry.services[code] = f"{entry.services[code]} {words}".strip()
        else:
            raise ValueError(_("Expected a service code or an onward flight."))


def _check_complete(listed: PassengerList, announced: dict[str, tuple[int, int]]) -> None:
    for entry in listed.entries:
        if not (entry.services or entry.is_erased):
            listed.problems.append(LineProblem(entry.lines[0], _("The name has no service code.")))
    if listed.part > 1 or not listed.is_last_part:
        return  # the totals cover all the parts
    for airport, (line, expected) in announced.items():
        found = sum(entry.destination == airport for entry in listed.entries)
        if found < expected:
            cause = _("The line announces %(expected)d passengers, but the list names %(found)d.")
            listed.problems.append(
                LineProblem(line, cause % {"expected": expected, "found": found})
            )
