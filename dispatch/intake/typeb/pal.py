"""PAL, a flight's passenger assistance list, and CAL, the changes to it."""

import re
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from dispatch.intake.typeb.lists import read_leg, read_names, until_ending
from dispatch.intake.typeb.records import Action, Entry, Line, PassengerList, Problem
from dispatch.rules.names import name_key

_DESTINATION = re.compile(
    r"-(?P<airport>[A-Z]{3}) ?[0-9]{0,3} ?(?P<class>[A-Z]?)(?:-PAD[0-9]*)?(?P<nil> NIL)?"
)
# Seating plans, booking classes and amendment numbers, which some senders copy from the PNL.
_HOUSEKEEPING = re.compile(r"NIL|(?:CFG|RBD|AVAIL|ANA)\b.*")
ELEMENT_START = re.compile(r"(?=\.[A-Z]{1,3}[0-9]?/)")
_GROUP_MARK = re.compile(r"-[A-Z]{1,2}[0-9]{1,3}$")
_SERVICE = re.compile(
    r"(?P<code>[A-Z]{4}|VIP)"
    r"(?: ?(?P<status>HK|KK|KL|HL|HN|NN|TK|RQ|XX|HX|NO|UN|UC)[0-9]{1,3}| HK| KK)?"
    r"(?:[ /](?P<text>.*))?"
)
_REFUSED = frozenset({"XX", "HX", "NO", "UN", "UC"})
OWNER = re.compile(r" ?-(?=[0-9]{1,2}[^\W\d_]+[^/0-9]*/)")


@dataclass
class _Party:
    """The people of one name line, and the elements that follow it."""

    entries: list[Entry]
    elements: list[Line] = field(default_factory=list)


def read_body(listed: PassengerList, lines: list[Line]) -> None:
    """Fill a PAL or CAL from the lines after its flight line."""
    parties: list[_Party] = []
    party: _Party | None = None
    action = Action.ADD if listed.kind == "PAL" else None
    booking_class, previous = "", ""
    for line in until_ending(listed, lines):
        words = line.text.strip()
        head, *elements = ELEMENT_START.split(words)
        try:
            if destination := _DESTINATION.fullmatch(words):
                listed.destinations.append(destination["airport"])
                booking_class, party = destination["class"], None
                if destination["nil"]:
                    listed.nil_lines[destination["airport"], booking_class] = line.number
            elif words == "NIL" and _DESTINATION.fullmatch(previous):
                listed.nil_lines[listed.destinations[-1], booking_class] = line.number
            elif words in tuple(Action) and listed.kind == "CAL":
                action, party = Action(words), None
            elif not _HOUSEKEEPING.fullmatch(words):
                if head:
                    party = None  # a bad name line must not give its elements to the name above
                    party = _start_party(listed, Line(line.number, head), action, booking_class)
                    parties.append(party)
                _extend(party, line.number, elements)
        except ValueError as error:
            listed.problems.append(Problem(line.number, str(error)))
        previous = words
    for party in parties:
        _apply_elements(party, listed)
        listed.entries.extend(party.entries)


def _start_party(
    listed: PassengerList, line: Line, action: Action | None, booking_class: str
) -> _Party:
    names = read_names(_GROUP_MARK.sub("", line.text.strip()))
    if not listed.destinations:
        raise ValueError(_("No destination line, such as -LHR Y, comes before this name."))
    if action is None:
        raise ValueError(_("No ADD, CHG or DEL line comes before this name."))
    return _Party(
        [
            Entry(name, listed.destinations[-1], [line.number], action, booking_class=booking_class)
            for name in names
        ]
    )


def _extend(party: _Party | None, line: int, elements: list[str]) -> None:
    if party is None:
        raise ValueError(_("No readable name comes before this line."))
    for entry in party.entries:
        if entry.lines[-1] != line:
            entry.lines.append(line)
    for element in elements:
        if not element.startswith(".RN/"):
            party.elements.append(Line(line, element.strip()))
        elif party.elements and party.elements[-1].text.startswith(".R/"):
            number, text = party.elements.pop()
            party.elements.append(Line(number, continued(text, element)))
        else:
            raise ValueError(_("No .R/ element comes before this continuation."))


def continued(element: str, continuation: str) -> str:
    """Join a `.RN/` to its element. A sender breaks the line anywhere, also in a closing name."""
    joint = "" if re.search(r"(?<![0-9])-[0-9]{0,2}$|-[0-9]{1,2}[A-Z/]+$", element) else " "
    return element + joint + continuation.removeprefix(".RN/").strip()


def _apply_elements(party: _Party, listed: PassengerList) -> None:
    problems = len(listed.problems)
    for line, element in party.elements:
        tag, _slash, rest = element[1:].partition("/")
        value, *owner = OWNER.split(rest, maxsplit=1)
        try:
            for entry in _owners(party, owner[0]) if owner else party.entries:
                _apply(entry, tag, value.strip(), line)
        except ValueError as error:
            listed.problems.append(Problem(line, str(error)))
    first = party.entries[0]
    has_service = any(element.text.startswith(".R/") for element in party.elements)
    has_service |= any(entry.is_erased for entry in party.entries)  # It went with their name.
    if first.action is Action.ADD and not has_service and len(listed.problems) == problems:
        cause = _("The name has no service, such as .R/WCHR HK1.")
        listed.problems.append(Problem(first.lines[0], cause))


def _owners(party: _Party, text: str) -> list[Entry]:
    names = read_names(text)
    keys = {name_key(name) for name in names}
    owners = [entry for entry in party.entries if entry.name in names] or [
        entry for entry in party.entries if name_key(entry.name) in keys
    ]
    if not owners:
        raise ValueError(_("The element names somebody who is not on its name line."))
    return owners


def _apply(entry: Entry, tag: str, value: str, line: int) -> None:
    """Take in one element. Others, such as tickets and later legs, do not bear on assistance."""
    if tag == "L":
        entry.booking_reference = value.partition("/")[0].partition(" ")[0]
        if not re.fullmatch(r"[A-Z0-9]{1,12}", entry.booking_reference):
            entry.booking_reference = ""
            raise ValueError(_("Expected a booking reference, as in .L/ABC123."))
    elif tag == "R":
        service = _SERVICE.fullmatch(value)
        if service is None:
            raise ValueError(_("Expected a four-letter service code, as in .R/WCHR HK1."))
        text = (service["text"] or "").strip()
        if service["code"] in ("SEAT", "RQST"):
            entry.seat = text.partition(" ")[0] if re.match(r"[0-9]{1,3}[A-Z]\b", text) else ""
        elif service["status"] in _REFUSED:
            entry.refused.add(service["code"])
        else:
            entry.services[service["code"]] = text
    elif tag in ("I", "O", "O1"):
        leg = read_leg(value, line, inbound=tag == "I")
        if leg is None:
            raise ValueError(_("Expected a connecting flight, as in .O/XX456Y16LHREDI."))
        if tag == "I":
            entry.inbound = leg
        else:
            entry.onward = entry.onward or leg
