"""PAL, a flight's passenger assistance list, and CAL, the changes to it."""

import re
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from dispatch.intake.typeb.lists import read_leg, read_names, until_ending
from dispatch.intake.typeb.records import (
    LineProblem,
    ListAction,
    ListEntry,
    MessageLine,
    PassengerList,
)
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
class _NameLine:
    """The people of one name line, and the elements that follow it."""

    entries: list[ListEntry]
    elements: list[MessageLine] = field(default_factory=list)


def read_body(listed: PassengerList, lines: list[MessageLine]) -> None:
    """Fill a PAL or CAL from the lines after its flight line."""
    groups: list[_NameLine] = []
    group: _NameLine | None = None
    action = ListAction.ADD if listed.kind == "PAL" else None
    booking_class, previous = "", ""
    for line in until_ending(listed, lines):
        words = line.text.strip()
        head, *elements = ELEMENT_START.split(words)
        try:
            if destination := _DESTINATION.fullmatch(words):
                listed.destinations.append(destination["airport"])
                booking_class, group = destination["class"], None
                if destination["nil"]:
                    listed.nil_lines[destination["airport"], booking_class] = line.number
            elif words == "NIL" and _DESTINATION.fullmatch(previous):
                listed.nil_lines[listed.destinations[-1], booking_class] = line.number
            elif words in tuple(ListAction) and listed.kind == "CAL":
                action, group = ListAction(words), None
            elif not _HOUSEKEEPING.fullmatch(words):
                if head:
                    group = None  # a bad name line must not give its elements to the name above
                    group = _start_name_line(
                        listed, MessageLine(line.number, head), action, booking_class
                    )
                    groups.append(group)
                _extend(group, line.number, elements)
        except ValueError as error:
            listed.problems.append(LineProblem(line.number, str(error)))
        previous = words
    for group in groups:
        _apply_elements(group, listed)
        listed.entries.extend(group.entries)


def _start_name_line(
    listed: PassengerList, line: MessageLine, action: ListAction | None, booking_class: str
) -> _NameLine:
    names = read_names(_GROUP_MARK.sub("", line.text.strip()))
    if not listed.destinations:
        raise ValueError(_("No destination line, such as -LHR Y, comes before this name."))
    if action is None:
        raise ValueError(_("No ADD, CHG or DEL line comes before this name."))
    return _NameLine(
        [
            ListEntry(
                name, listed.destinations[-1], [line.number], action, booking_class=booking_class
            )
            for name in names
        ]
    )


def _extend(group: _NameLine | None, line: int, elements: list[str]) -> None:
    if group is None:
        raise ValueError(_("No readable name comes before this line."))
    for entry in group.entries:
        if entry.lines[-1] != line:
            entry.lines.append(line)
    for element in elements:
        if not element.startswith(".RN/"):
            group.elements.append(MessageLine(line, element.strip()))
        elif group.elements and group.elements[-1].text.startswith(".R/"):
            number, text = group.elements.pop()
            group.elements.append(MessageLine(number, continued(text, element)))
        else:
            raise ValueError(_("No .R/ element comes before this continuation."))


def continued(element: str, continuation: str) -> str:
    """Join a `.RN/` to its element. A sender breaks the line anywhere, also in a closing name."""
    joint = "" if re.search(r"(?<![0-9])-[0-9]{0,2}$|-[0-9]{1,2}[A-Z/]+$", element) else " "
    return element + joint + continuation.removeprefix(".RN/").strip()


def _apply_elements(group: _NameLine, listed: PassengerList) -> None:
    problems = len(listed.problems)
    for line, element in group.elements:
        tag, _slash, rest = element[1:].partition("/")
        value, *owner = OWNER.split(rest, maxsplit=1)
        try:
            for entry in _owners(group, owner[0]) if owner else group.entries:
                _apply(entry, tag, value.strip(), line)
        except ValueError as error:
            listed.problems.append(LineProblem(line, str(error)))
    first = group.entries[0]
    has_service = any(element.text.startswith(".R/") for element in group.elements)
    has_service |= any(entry.is_erased for entry in group.entries)  # It went with their name.
    if first.action is ListAction.ADD and not has_service and len(listed.problems) == problems:
        cause = _("The name has no service, such as .R/WCHR HK1.")
        listed.problems.append(LineProblem(first.lines[0], cause))


def _owners(group: _NameLine, text: str) -> list[ListEntry]:
    names = read_names(text)
    keys = {name_key(name) for name in names}
    owners = [entry for entry in group.entries if entry.name in names] or [
        entry for entry in group.entries if name_key(entry.name) in keys
    ]
    if not owners:
        raise ValueError(_("The element names somebody who is not on its name line."))
    return owners


def _apply(entry: ListEntry, tag: str, value: str, line: int) -> None:
    """Apply one element to the entry. Others, such as tickets and later flights, are ignored."""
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
