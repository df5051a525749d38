"""Who is on a flight, worked out from all its lists.

The result is computed afresh whenever a list arrives, so late, repeated and corrected messages
need no handling of their own.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from datetime import datetime
from itertools import pairwise, takewhile

from django.utils.translation import gettext as _

from dispatch.intake.typeb.records import Action, Entry, PassengerList, Problem
from dispatch.rules.names import name_key
from dispatch.services.likeness import Identity, Likeness, likeness

# Each marketing airline and each boarding airport keeps its own list, and a PSM is not a PAL.
Series = tuple[bool, str, str]


@dataclass(eq=False)
class Received:
    """One part of a list, with when it was sent or, lacking an envelope, when it came."""

    id: int
    listed: PassengerList
    at: datetime
    was_repeated: bool = False


@dataclass(eq=False)
class Person:
    """`key` and `namesakes_before` are stored, as the digest in a person's listing."""

    key: str
    namesakes_before: int
    first_listed_at: datetime
    booking_reference: str = ""
    names: set[str] = field(default_factory=set)
    entries: dict[Series, Entry] = field(default_factory=dict)
    mentions: list[tuple[int, Entry]] = field(default_factory=list)  # with the message's id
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
    def entry(self) -> Entry | None:
        """What the lists now say together, a PSM having the last word; None once withdrawn."""
        merged = None
        for _series, entry in sorted(self.entries.items()):
            merged = entry if merged is None else _merge(merged, entry)
        return merged


@dataclass
class Ledger:
    people: dict[str, list[Person]] = field(default_factory=lambda: defaultdict(list))
    problems: dict[int, list[Problem]] = field(default_factory=lambda: defaultdict(list))
    missing_parts: dict[int, int] = field(default_factory=dict)  # message id: first part missing

    def __iter__(self) -> Iterator[Person]:
        return (person for namesakes in self.people.values() for person in namesakes)


def replay(messages: Iterable[Received]) -> Ledger:
    """Play a flight's lists in the order in which they were sent."""
    ledger = Ledger()
    by_series: dict[Series, list[Received]] = defaultdict(list)
    for message in sorted(messages, key=lambda message: (message.at, message.id)):
        listed = message.listed
        by_series[listed.kind == "PSM", listed.flight, listed.origin].append(message)
    for series, received in sorted(by_series.items()):
        editions = _editions(received)
        for edition in editions:
            _play(ledger, series, edition)
        latest = [parts for parts in editions if parts[0].listed.kind != "CAL"][-1:]
        for parts in latest:
            if missing := _missing_part(parts):
                ledger.missing_parts[parts[-1].id] = missing
        for (change,) in takewhile(lambda parts: parts[0].listed.kind == "CAL", editions[::-1]):
            _ask_about_nil(ledger, series, change)
    return ledger


def _ask_about_nil(ledger: Ledger, series: Series, change: Received) -> None:
    """Ask where a CAL says NIL of a class that still has passengers."""
    unchanged = {
        (entry.destination, entry.booking_class)
        for person in ledger
        if (entry := person.entries.get(series))
    }
    cause = _(
        "NIL can mean that nothing has changed, or that nobody in this class needs help any more. "
        "Nobody was removed. Cancel at the desk whoever is not coming, then dismiss this."
    )
    for section, line in change.listed.nil_lines.items():
        if section in unchanged:
            ledger.problems[change.id].append(Problem(line, cause))


def _editions(received: list[Received]) -> list[list[Received]]:
    """Gather the parts of each whole list; a CAL stands alone."""
    steps: list[list[Received]] = []
    wholes: list[list[Received]] = []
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


def _continues(parts: list[Received], listed: PassengerList) -> bool:
    numbers = [part.listed.part for part in parts]
    last = next((part.listed.part for part in parts if part.listed.is_last_part), None)
    if listed.is_last_part:
        return last is None and listed.part > max(numbers)
    return listed.part not in numbers and (last is None or listed.part < last)


def _missing_part(parts: list[Received]) -> int | None:
    numbers = {part.listed.part for part in parts}
    is_closed = any(part.listed.is_last_part for part in parts)
    expected = range(1, max(numbers) + (1 if is_closed else 2))
    return next((number for number in expected if number not in numbers), None)


def _play(ledger: Ledger, series: Series, parts: list[Received]) -> None:
    named: dict[tuple[Action, str, str, str], Person] = {}
    for message in sorted(parts, key=lambda part: part.listed.part):
        # A change of class is DEL plus ADD, in whichever order the classes are printed.
        for entry in sorted(message.listed.entries, key=lambda e: e.action is not Action.DELETE):
            identity = entry.action, entry.name, entry.booking_reference, entry.seat
            if person := named.get(identity):
                entry = _merge(person.entries.get(series, entry), entry)
            else:
                others = [other for key, other in named.items() if key[0] is entry.action]
                person = _identify(ledger, series, message, entry, others)
            if person:
                named[identity] = person
                _record(person, series, message, entry)
    # Only a list that is whole and wholly understood can show that somebody is no longer on it.
    is_whole = parts[0].listed.kind != "CAL" and _missing_part(parts) is None
    if is_whole and not any(part.listed.problems for part in parts):
        for person in set(ledger) - set(named.values()):
            if person.entries.pop(series, None):
                person.withdrawn_at = parts[-1].id, parts[-1].listed.flight_line


def _identify(
    ledger: Ledger, series: Series, message: Received, entry: Entry, others: list[Person]
) -> Person | None:
    key, reference = name_key(entry.name), entry.booking_reference

    def closeness(person: Person) -> tuple[bool, ...]:
        same_booking = bool(reference) and person.booking_reference == reference
        return same_booking, entry.name in person.names, bool(person.entries)

    def could_be(person: Person) -> bool:
        if not person.is_known_as(entry.name, reference):
            return False
        # Adding DOE/JMRS to a list that holds DOE/JMR adds a second person.
        is_second = message.listed.kind == "CAL" and entry.action is Action.ADD
        return not (is_second and series in person.entries and entry.name not in person.names)

    namesakes = ledger.people[key]
    candidates = [person for person in namesakes if person not in others and could_be(person)]
    best = [person for person in candidates if closeness(person) == max(map(closeness, candidates))]
    if len(best) > 1 and entry.action is not Action.ADD:
        cause = _("Two passengers have this name. Add the booking reference, as in .L/ABC123.")
    elif best:
        return best[0]
    elif entry.action is Action.DELETE or (entry.action is Action.CHANGE and not entry.services):
        cause = _("No list for this flight has named this passenger.")
    else:
        namesakes.append(Person(key, len(namesakes), message.at))
        return namesakes[-1]
    ledger.problems[message.id].append(Problem(entry.lines[0], cause))
    return None


def _record(person: Person, series: Series, message: Received, entry: Entry) -> None:
    person.mentions.append((message.id, entry))
    if entry.action is Action.DELETE:
        person.entries.pop(series, None)
        person.withdrawn_at = message.id, entry.lines[0]
        return
    # A CAL's ADD names what is new, and so does a CHG that gives no service.
    is_addition = entry.action is Action.ADD or not entry.services
    if message.listed.kind == "CAL" and is_addition and series in person.entries:
        earlier = person.entries[series]
        kept = {code: text for code, text in earlier.services.items() if code not in entry.refused}
        entry = _merge(replace(earlier, services=kept), entry)
    person.entries[series] = entry
    person.names.add(entry.name)
    person.booking_reference = entry.booking_reference or person.booking_reference
    person.first_listed_at = min(person.first_listed_at, message.at)


def _merge(earlier: Entry, later: Entry) -> Entry:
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
