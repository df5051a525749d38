"""Where a name is held outside passengers' own records: in messages and in files under review."""

import csv
import io
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass, field

from django.db.models import Q

from airports.files.problems import FileRefused, Unanswered
from airports.files.sheets import read_sheets
from airports.files.text import read_text
from airports.imports.uploads import reading_of
from airports.models import Airport, Upload
from dispatch.intake.services import listings
from dispatch.intake.typeb import redaction
from dispatch.intake.typeb.records import ListEntry
from dispatch.models import Message, Passenger
from dispatch.rules.names import Name, NameMatch
from dispatch.services.likeness import Identity, Likeness, likeness

PASSENGER_FILES = ("requests", "messages")


@dataclass
class Mention:
    """A name in a message. It has no `entry` in a remark or in a line that cannot be read."""

    message: Message
    name: str
    booking_reference: str = ""
    entry: ListEntry | None = None
    passenger_id: int | None = None


@dataclass
class Traces:
    mentions: list[Mention] = field(default_factory=list)
    uploads: list[Upload] = field(default_factory=list)
    # Set by `search`: the passengers whom messages list under this name, even if since renamed.
    passenger_ids: set[int] = field(default_factory=set)

    @property
    def messages(self) -> list[Message]:
        return list(dict.fromkeys(mention.message for mention in self.mentions))


def is_found_by(typed: str, name: str) -> bool:
    """Say whether what was typed is this name or a part of it."""
    return typed.upper() in name.upper() or Name(typed).match(Name(name)) is NameMatch.EQUAL


def search(airport: Airport, typed: str) -> Traces:
    """Return what holds this name or part of a name. The mentions are those with no journey."""
    found = list(_mentions(airport, [typed], lambda listed: is_found_by(typed, listed.name), Q()))
    return Traces(
        [mention for mention in found if mention.passenger_id is None],
        [upload for upload in _files(airport) if _file_has_name(upload, [typed])],
        {mention.passenger_id for mention in found if mention.passenger_id},
    )


def identities_of(passenger: Passenger) -> set[Identity]:
    """Return the passenger's name and reference as stored, and as the airline's lists give them."""
    identities = {Identity(passenger.name, passenger.booking_reference)}
    for listing in passenger.listings.select_related("flight"):
        person = listings.listed_people(passenger.airport, listing.flight).get(passenger.pk)
        if person:
            identities |= {Identity(name, person.booking_reference) for name in person.names}
    return identities


def of_person(
    airport: Airport, identities: Collection[Identity], passenger: Passenger | None = None
) -> Traces:
    """Return all that erasing this person changes, besides their own record."""
    names = {identity.name for identity in identities}
    uploads = [upload for upload in _files(airport) if _file_has_name(upload, names) is not False]
    return Traces(mentions_of(airport, identities, passenger, Q()), uploads)


def mentions_of(
    airport: Airport, identities: Collection[Identity], passenger: Passenger | None, among: Q
) -> list[Mention]:
    """Return a person's mentions, except those that belong to another passenger's record."""

    def is_them(listed: Identity) -> bool:
        return any(likeness(listed, identity) is Likeness.SAME for identity in identities)

    names = {identity.name for identity in identities}
    found = _mentions(airport, names, is_them, among, passenger)
    return [each for each in found if each.passenger_id in (None, passenger and passenger.pk)]


def _mentions(
    airport: Airport,
    names: Collection[str],
    is_wanted: Callable[[Identity], bool],
    among: Q,
    passenger: Passenger | None = None,
) -> Iterator[Mention]:
    own = set(passenger.messages.values_list("pk", flat=True)) if passenger else set()
    owners: dict[int, dict[tuple[int, int, str], int]] = {}
    for message in airport.messages.filter(among).exclude(text="").iterator():
        if message.pk not in own and not any(redaction.may_name(message.text, n) for n in names):
            continue
        if message.kind == Message.Kind.REQUEST:
            row: dict[str, str] = {}
            with suppress(csv.Error):
                row = next(csv.DictReader(io.StringIO(message.text)), {})
            listed = Identity(row.get("name") or "", row.get("booking_reference") or "")
            journey = passenger if message.pk in own else message.passengers.first()
            if message.pk in own or is_wanted(listed):
                journey_id = journey.pk if journey and not journey.erased_at else None
                entry = ListEntry(listed.name, "", [])
                yield Mention(message, listed.name, listed.booking_reference, entry, journey_id)
            if listed.name:
                continue
        if message.flight_id and message.flight_id not in owners:
            owners[message.flight_id] = _owners(airport, message)
        for entry in redaction.entries_in(message.text):
            if is_wanted(Identity(entry.name, entry.booking_reference)):
                key = message.pk, entry.lines[0], entry.name
                owner = owners.get(message.flight_id or 0, {}).get(key)
                yield Mention(message, entry.name, entry.booking_reference, entry, owner)
        for name in names:
            if redaction.redact(message.text, [], [name]) != message.text:
                yield Mention(message, name)


def _owners(airport: Airport, message: Message) -> dict[tuple[int, int, str], int]:
    """Return the passengers of a message's flight, by message id, line and name as listed."""
    people = listings.listed_people(airport, message.flight) if message.flight else {}
    return {
        (message_id, entry.lines[0], entry.name): passenger_id
        for passenger_id, person in people.items()
        for message_id, entry in person.mentions
    }


def _files(airport: Airport) -> Iterator[Upload]:
    unsaved = airport.uploads.filter(kind__in=PASSENGER_FILES, outcome="")
    return unsaved.select_related("user").iterator(1)


def _file_has_name(upload: Upload, names: Collection[str]) -> bool | None:
    """Say whether a file holds any of these names, or None if it cannot be read."""
    with suppress(FileRefused, Unanswered):
        reading = reading_of(upload)
        if upload.kind == "messages":
            text = read_text(reading)
            rows = [[line] for line in text.splitlines()]
            rows += [[entry.name] for entry in redaction.entries_in(text)]
        else:
            rows = [line.cells for sheet in read_sheets(reading) for line in sheet.lines]
        # The given name and the surname may be in columns that are far apart.
        return any(
            redaction.spans_of(name, " ".join(c for c in row if redaction.may_name(c, name)))
            for row in [[upload.name], *rows]
            for name in names
        )
    return None
