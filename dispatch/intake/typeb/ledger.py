"""Who is on a flight, worked out from all its lists.

The result is computed again whenever a list arrives, so late, repeated and corrected messages need
no handling of their own.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from datetime import datetime
from itertools import pairwise, takewhile

from django.utils.translation import gettext as _

from dispatch.intake.typeb.records import LineProblem, ListAction, ListEntry, PassengerList
from dispatch.rules.names import name_key
from dispatch.services.likeness import Identity, Likeness, likeness

# (is a PSM, flight number, boarding airport). Each of these has its own list.
ListSource = tuple[bool, str, str]


@dataclass(eq=False)
class ReceivedPart:
    """One part of a list, with when it was sent or, lacking an envelope, when it came."""

    id: int
    listed: PassengerList
    at: datetime
    was_repeated: bool = False


@dataclass(eq=False)
class ListedPerson:
    """`key` and `namesakes_before` are stored, as the digest in a person's listing."""

    key: str
    namesakes_before: int
    first_listed_at: datetime
    booking_reference: str = ""
    names: set[str] = field(default_factory=set)
    entries: dict[ListSource, ListEntry] = field(default_factory=dict)
    mentions: list[tuple[int, ListEntry]] = field(default_factory=list)  # with the message's id
    withdrawn_at: tuple[int, int] | None = None  # the message's id and its line

    def is_known_as(self, name: str, booking_reference: str) -> bool:
        """Say whether this is surely them. To share their `key` is not enough."""
        described = Identity(name, booking_reference)
        listed = (Identity(each, self.booking_reference) for each in self.names)
        return any(likeness(described, each) is Likeness.SAME for each in listed)

    @property
    def is_booked(self) -> bool:
        """Whether a PAL or a CAL has them, and not a PSM alone."""
        return not all(is_psm for is_psm, _flight, _origin in self.entries)

    @property
    def entry(self) -> ListEntry | None:
        """Their merged entries, where a PSM overrides the others. None once withdrawn."""
        merged = None
        for _series, entry in sorted(self.entries.items()):
            merged = entry if merged is None else _merge(merged, entry)
        return merged


@dataclass
class Ledger:
    people: dict[str, list[ListedPerson]] = field(default_factory=lambda: defaultdict(list))
    problems: dict[int, list[LineProblem]] = field(default_factory=lambda: defaultdict(list))
    missing_parts: dict[int, int] = field(default_factory=dict)  # message id: first part missing

    def __iter__(self) -> Iterator[ListedPerson]:
        return (person for namesakes in self.people.values() for person in namesakes)


def replay(messages: Iterable[ReceivedPart]) -> Ledger:
    """Apply a flight's lists in the order in which they were sent, and return the result."""
    ledger = Ledger()
    by_source: dict[ListSource, list[ReceivedPart]] = defaultdict(list)
    for message in sorted(messages, key=lambda message: (message.at, message.id)):
        listed = message.listed
        by_source[listed.kind == "PSM", listed.flight, listed.origin].append(message)
    for source, received in sorted(by_source.items()):
        lists = _group_parts(received)
        for parts in lists:
            _apply_list(ledger, source, parts)
        latest = [parts for parts in lists if parts[0].listed.kind != "CAL"][-1:]
        for parts in latest:
            if missing := _missing_part(parts):
                ledger.missing_parts[parts[-1].id] = missing
        for (change,) in takewhile(lambda parts: parts[0].listed.kind == "CAL", lists[::-1]):
            _ask_about_nil(ledger, source, change)
    return ledger


def _ask_about_nil(ledger: Ledger, source: ListSource, change: ReceivedPart) -> None:
    """Ask where a CAL says NIL of a class that still has passengers."""
    unchanged = {
        (entry.destination, entry.booking_class)
        for person in ledger
        if (entry := person.entries.get(source))
    }
    cause = _(
        "NIL can mean that nothing has changed, or that nobody in this class needs help any more. "
        "Nobody was removed. Cancel at the desk whoever is not coming, then dismiss this."
    )
    for section, line in change.listed.nil_lines.items():
        if section in unchanged:
            ledger.problems[change.id].append(LineProblem(line, cause))


def _group_parts(received: list[ReceivedPart]) -> list[list[ReceivedPart]]:
    """Group the parts of each PAL or PSM, in the order to apply. Each CAL is its own group."""
    steps: list[list[ReceivedPart]] = []
    wholes: list[list[ReceivedPart]] = []
    for message in received:
        if message.listed.kind == "CAL":
            steps.append([message])
        elif wholes and _continues(wholes[-1], message.listed):
            wholes[-1].append(message)
        else:
            # Changes follow the list that they change, unless the envelopes say otherwise.
            is_dated = message.listed.sent and all(step[0].listed.sent for step in steps)
            steps.insert(len(steps) if wholes or is_dated else 0, whole := [message])
            wholes.append(whole)
    for earlier, later in pairwise(wholes):
        # A part that did not change was taken for a repeat, and belongs to both lists.
        for message in earlier:
            if message.was_repeated and _continues(later, message.listed):
                later.insert(0, message)
    return steps


def _continues(parts: list[ReceivedPart], listed: PassengerList) -> bool:
    numbers = [part.listed.part for part in parts]
    last = next((part.listed.part for part in parts if part.listed.is_last_part), None)
    if listed.is_last_part:
        return last is None and listed.part > max(numbers)
    return listed.part not in numbers and (last is None or listed.part < last)


def _missing_part(parts: list[ReceivedPart]) -> int | None:
    numbers = {part.listed.part for part in parts}
    is_closed = any(part.listed.is_last_part for part in parts)
    expected = range(1, max(numbers) + (1 if is_closed else 2))
    return next((number for number in expected if number not in numbers), None)


def _apply_list(ledger: Ledger, source: ListSource, parts: list[ReceivedPart]) -> None:
    named: dict[tuple[ListAction, str, str, str], ListedPerson] = {}
    for message in sorted(parts, key=lambda part: part.listed.part):
        # A change of class is DEL plus ADD, in whichever order the classes are printed.
        for entry in sorted(
            message.listed.entries, key=lambda e: e.action is not ListAction.DELETE
        ):
            identity = entry.action, entry.name, entry.booking_reference, entry.seat
            if person := named.get(identity):
                entry = _merge(person.entries.get(source, entry), entry)
            else:
                others = [other for key, other in named.items() if key[0] is entry.action]
                person = _find_person(ledger, source, message, entry, others)
            if person:
                named[identity] = person
                _apply_entry(person, source, message, entry)
    # Only a list that is whole and wholly understood can show that somebody is no longer on it.
    is_whole = parts[0].listed.kind != "CAL" and _missing_part(parts) is None
    if is_whole and not any(part.listed.problems for part in parts):
        for person in set(ledger) - set(named.values()):
            if person.entries.pop(source, None):
                person.withdrawn_at = parts[-1].id, parts[-1].listed.flight_line


def _find_person(
    ledger: Ledger,
    source: ListSource,
    message: ReceivedPart,
    entry: ListEntry,
    others: list[ListedPerson],
) -> ListedPerson | None:
    key, reference = name_key(entry.name), entry.booking_reference

    def closeness(person: ListedPerson) -> tuple[bool, ...]:
        same_booking = bool(reference) and person.booking_reference == reference
        return same_booking, entry.name in person.names, bool(person.entries)

    def could_be(person: ListedPerson) -> bool:
        if not person.is_known_as(entry.name, reference):
            return False
        # Adding DOE/JMRS to a list that holds DOE/JMR adds a second person.
        is_second = message.listed.kind == "CAL" and entry.action is ListAction.ADD
        return not (is_second and source in person.entries and entry.name not in person.names)

    namesakes = ledger.people[key]
    candidates = [person for person in namesakes if person not in others and could_be(person)]
    best = [person for person in candidates if closeness(person) == max(map(closeness, candidates))]
    if len(best) > 1 and entry.action is not ListAction.ADD:
        cause = _("Two passengers have this name. Add the booking reference, as in .L/ABC123.")
    elif best:
        return best[0]
    elif entry.action is ListAction.DELETE or (
        entry.action is ListAction.CHANGE and not entry.services
    ):
        cause = _("No list for this flight has named this passenger.")
    else:
        namesakes.append(ListedPerson(key, len(namesakes), message.at))
        return namesakes[-1]
    ledger.problems[message.id].append(LineProblem(entry.lines[0], cause))
    return None


def _apply_entry(
    person: ListedPerson, source: ListSource, message: ReceivedPart, entry: ListEntry
) -> None:
    person.mentions.append((message.id, entry))
    if entry.action is ListAction.DELETE:
        person.entries.pop(source, None)
        person.withdrawn_at = message.id, entry.lines[0]
        return
    # A CAL's ADD names what is new, and so does a CHG that gives no service.
    is_addition = entry.action is ListAction.ADD or not entry.services
    if message.listed.kind == "CAL" and is_addition and source in person.entries:
        earlier = person.entries[source]
        kept = {code: text for code, text in earlier.services.items() if code not in entry.refused}
        entry = _merge(replace(earlier, services=kept), entry)
    person.entries[source] = entry
    person.names.add(entry.name)
    person.booking_reference = entry.booking_reference or person.booking_reference
    person.first_listed_at = min(person.first_listed_at, message.at)


def _merge(earlier: ListEntry, later: ListEntry) -> ListEntry:
    services = earlier.services | {
        code: text or earlier.services.get(code, "") for code, text in later.services.items()
    }
    return replace(
        later,
        seat=later.seat or earlier.seat,
        services=services,
        inbound=later.inbound or earlier.inbound,
        onward=later.onward or earlier.onward,
    )
