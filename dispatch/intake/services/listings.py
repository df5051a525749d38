"""Keeps a flight's passengers in step with its PAL, CAL and PSM lists.

Only what changed in the lists is applied, so changes by staff are kept. These services record no
user as the actor, and need the airport's lock to be held.
"""

import hashlib
from collections import defaultdict
from itertools import product
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext as _

from airports import clock
from airports.flights import world
from airports.models import Airport, Flight
from airports.queries.needs import code_book
from dispatch.intake.matching import assistance, lookup, stored
from dispatch.intake.matching.stored import Findings
from dispatch.intake.services.requests import duplicate_question, known_as, sides, with_notes
from dispatch.intake.typeb.ledger import Ledger, ListedPerson, ReceivedPart, replay
from dispatch.intake.typeb.records import LineProblem, ListEntry, PassengerList
from dispatch.models import Listing, Message, Passenger
from dispatch.rules.jobs import Why
from dispatch.services import passengers
from dispatch.services.duplicates import candidates, duplicates_of, identity_of
from dispatch.services.likeness import likeness

ACTIVE = Passenger.State.ACTIVE


def apply_lists(airport: Airport, flight: Flight) -> None:
    """Apply all of a flight's lists, and note on each message what is left to do."""
    lists = _FlightLists(airport, flight)
    lists.apply()
    # Another flight's list may have an open duplicate question about a passenger now cancelled.
    others = [other for passenger in lists.cancelled for other in duplicates_of(passenger)]
    for asked in Flight.objects.filter(listings__passenger__in=others).distinct():
        if asked != flight:
            apply_lists(airport, asked)


def listed_people(airport: Airport, flight: Flight) -> dict[int, ListedPerson]:
    """Return who each of a flight's passengers is in its lists, by the passenger's id."""
    lists = _FlightLists(airport, flight)
    people = lists.match(replay(lists.received()))
    return {each.passenger_id: people[key] for key, each in lists.listings.items() if key in people}


class _FlightLists:
    def __init__(self, airport: Airport, flight: Flight) -> None:
        self.airport, self.flight = airport, flight
        self.own, self.other = sides(flight)
        self.book = code_book(airport)
        self.messages = {m.pk: m for m in flight.messages.filter(kind__in=Message.LISTS)}
        self.listings = {each.person: each for each in flight.listings.select_related("passenger")}
        self.findings: dict[int, Findings] = defaultdict(Findings)
        self.cancelled: list[Passenger] = []

    def received(self) -> list[ReceivedPart]:
        return [each for each in map(self._read, self.messages.values()) if each]

    def apply(self) -> None:
        received = self.received()
        ledger = replay(received)
        for message in received:
            findings = self.findings[message.id]
            findings.problems += message.listed.problems + ledger.problems[message.id]
            if part := ledger.missing_parts.get(message.id):
                cause = _("Part %d of this list has not come. Nobody is removed until it does.")
                findings.waits.append(LineProblem(message.listed.flight_line, cause % part))
        people = self.match(ledger)
        self._save_keys()
        # Withdraw passengers whose message was corrected or moved. If a message was erased, that
        # cannot be told.
        if all(message.text for message in self.messages.values()):
            for key in self.listings.keys() - people.keys():
                self._withdraw(self.listings[key])
        for key, person in people.items():
            self._apply_person(key, person)
        self._ask_about_duplicates(people)
        for message in received:
            stored_message = self.messages[message.id]
            if stored_message.state != Message.State.DISMISSED:
                stored_message.conclude(**self.findings[message.id].as_fields())

    def match(self, ledger: Ledger) -> dict[str, ListedPerson]:
        """Return the listed people by key, and re-key listings if namesakes changed order."""
        people = {_digest(person.key, person.namesakes_before): person for person in ledger}

        def fits(listing: Listing, person: ListedPerson | None) -> bool:
            if person is None or listing.passenger.name_key != person.key:
                return False
            return person.is_known_as(listing.passenger.name, listing.passenger.booking_reference)

        mismatched = {k: each for k, each in self.listings.items() if not fits(each, people.get(k))}
        for key, person in people.items():
            own = next((k for k, each in mismatched.items() if fits(each, person)), None)
            if own and own != key and (key in mismatched or key not in self.listings):
                self.listings[key] = mismatched.pop(own)
                del self.listings[own]
                if displaced := mismatched.pop(key, None):
                    self.listings[own] = mismatched[own] = displaced
            elif own == key:
                del mismatched[key]
        return people

    def _save_keys(self) -> None:
        moved = {key: each for key, each in self.listings.items() if each.person != key}
        # Two may change places, which the unique constraint allows only if both are taken out.
        Listing.objects.filter(pk__in=[each.pk for each in moved.values()]).delete()
        for key, listing in moved.items():
            listing.person = key
            listing.save()

    def _read(self, message: Message) -> ReceivedPart | None:
        listed = stored.parse(message)
        if not isinstance(listed, PassengerList):
            return None
        here = world.codes_of(self.airport.code)
        # On a flight with several stops, keep only passengers who get off here. If the list does
        # not name this airport, staff chose it, so keep all.
        if self.own == "inbound" and here.intersection(listed.destinations):
            listed.entries = [entry for entry in listed.entries if entry.destination in here]
        return ReceivedPart(
            message.pk, listed, stored.sent_at(message, listed), message.repeats > 0
        )

    def _apply_person(self, key: str, person: ListedPerson) -> None:
        entry = person.entry
        message_id, mention = person.mentions[-1]
        if entry and assistance.needs_escort(entry.services, self.book):
            try:
                with transaction.atomic():
                    self._save_person(key, person, entry)
            except ValidationError as refusal:
                problem = LineProblem(mention.lines[0], " ".join(refusal.messages))
                self.findings[message_id].problems.append(problem)
        elif key in self.listings and not self._withdraw(self.listings[key]):
            message_id, line = (not entry and person.withdrawn_at) or (message_id, mention.lines[0])
            cause = _(
                "The airline has taken a passenger off the list, but staff entered them or are "
                "helping them already. Cancel passenger %d at the desk if that is right."
            )
            problem = LineProblem(line, cause % self.listings[key].passenger_id)
            self.findings[message_id].problems.append(problem)
        if key in self.listings:
            self.listings[key].passenger.messages.add(*{pk for pk, _entry in person.mentions})

    def _ask_about_duplicates(self, people: dict[str, ListedPerson]) -> None:
        """Add a question for each likely duplicate, only to the later passenger's message."""
        listed = {
            listing.passenger_id: people[key]
            for key, listing in self.listings.items()
            if key in people and not listing.withdrawn
        }
        sources = {pk: {message for message, _entry in p.mentions} for pk, p in listed.items()}
        aboard = Passenger.objects.filter(state=ACTIVE, **{self.own: self.flight})
        later = {
            passenger: identity_of(passenger)
            for passenger in aboard.prefetch_related("inbound", "outbound")
            if passenger.pk in listed
        }
        others = candidates(self.airport.pk, later.values()).prefetch_related("inbound", "outbound")
        known = {passenger: identity_of(passenger) for passenger in others}
        for passenger, other in product(later, known):
            in_one_list = sources[passenger.pk] & sources.get(other.pk, set())
            if (
                other.pk < passenger.pk
                and not in_one_list
                and likeness(later[passenger], known[other])
            ):
                message_id, entry = listed[passenger.pk].mentions[0]
                problem = LineProblem(entry.lines[0], duplicate_question(passenger, other))
                self.findings[message_id].problems.append(problem)

    def _save_person(self, key: str, person: ListedPerson, entry: ListEntry) -> None:
        connection = self._connection(person, entry)
        codes = assistance.service_codes(entry.services, self.book)
        notes = assistance.notes_of(entry.services, self.book)
        said = codes, notes, entry.seat, person.booking_reference, person.first_listed_at
        details = _digest(*said, connection and connection.pk)
        listing = self.listings.get(key) or Listing(flight=self.flight, person=key)
        if listing.details == details and not listing.withdrawn:
            return
        passenger = (
            listing.passenger if listing.pk else self._existing_passenger(person, entry, connection)
        )
        if passenger is None and self.own == "outbound" and not person.is_booked:
            return  # a PSM from here is sent once they have left, for the next airport
        given = {
            self.own: self.flight,
            self.other: connection,
            "seat": entry.seat,
            "booking_reference": person.booking_reference,
            "notified_at": min(person.first_listed_at, clock.now()),
        }
        fields: dict[str, Any] = {name: value for name, value in given.items() if value}
        if passenger is None:
            fields |= {"name": entry.name, "codes": codes, "notes": with_notes("", notes)}
            source = Passenger.Source.MESSAGE
            passenger = passengers.request_help(self.airport, source=source, **fields)
        else:
            is_back = listing.withdrawn and passenger.state == Passenger.State.CANCELLED
            if is_back and not passengers.why_too_late(passenger):
                passengers.reinstate_passenger(self.airport, passenger)
            if passenger.state == ACTIVE:
                self._revise(passenger, listing, fields, codes, notes)
        listing.passenger, listing.connection = passenger, connection
        listing.details, listing.codes, listing.withdrawn = details, codes, False
        listing.save()
        self.listings[key] = listing

    def _connection(self, person: ListedPerson, entry: ListEntry) -> Flight | None:
        attribute = "onward" if self.own == "inbound" else "inbound"
        if (leg := getattr(entry, attribute)) is None:
            return None
        from_here = {"", *world.codes_of(self.airport.code)}
        if self.own == "inbound" and leg.origin not in from_here:
            return None  # they go on from another airport, across town or further down the route
        try:
            return lookup.connecting_flight(self.airport, self.flight, leg)
        except lookup.NoFlight as error:
            message_id = next(
                pk for pk, e in reversed(person.mentions) if getattr(e, attribute) is leg
            )
            self.findings[message_id].add_missing_flight(leg.line, error)
            return None

    def _existing_passenger(
        self, person: ListedPerson, entry: ListEntry, connection: Flight | None
    ) -> Passenger | None:
        claimed = {each.passenger_id for each in self.listings.values() if not each.withdrawn}
        known = known_as(entry.name, person.booking_reference, self.flight, connection)
        free = (p for p in known if p.pk not in claimed and p.state != Passenger.State.CANCELLED)
        return next(free, None)

    def _revise(
        self,
        passenger: Passenger,
        listing: Listing,
        fields: dict[str, Any],
        codes: list[str],
        notes: list[str],
    ) -> None:
        """Replace what the lists said before with what they say now, and keep the rest."""
        others = [code for code in passenger.codes if code not in listing.codes]
        outdated = tuple(f"{code}: " for code in listing.codes)
        own_notes = [line for line in passenger.notes.splitlines() if not line.startswith(outdated)]
        fields["codes"] = assistance.service_codes(others + codes, self.book)
        fields["notes"] = with_notes("\n".join(own_notes), notes)
        fields["notified_at"] = min(fields["notified_at"], passenger.notified_at)
        connection, held = fields.get(self.other), getattr(passenger, self.other)
        if connection == listing.connection or (held and held != listing.connection):
            fields.pop(self.other, None)  # unchanged, or staff have rebooked them
        elif connection:
            self._merge_duplicate(passenger, connection, fields)
        elif not passenger.listings.filter(flight=held, withdrawn=False).exists():
            fields[self.other] = None
        passengers.change_passenger(self.airport, passenger, **fields)

    def _merge_duplicate(
        self, passenger: Passenger, connection: Flight, fields: dict[str, Any]
    ) -> None:
        """Merge in the passenger that the connecting flight's list created separately."""
        for duplicate in known_as(passenger.name, passenger.booking_reference, connection, None):
            if (
                duplicate != passenger
                and duplicate.state == ACTIVE
                and _airline_may_change(duplicate)
            ):
                fields["codes"] = assistance.service_codes(
                    fields["codes"] + duplicate.codes, self.book
                )
                fields["notes"] = with_notes(fields["notes"], duplicate.notes.splitlines())
                fields["notified_at"] = min(fields["notified_at"], duplicate.notified_at)
                duplicate.listings.update(passenger=passenger)
                passenger.messages.add(*duplicate.messages.all())
                self._cancel(duplicate)
                return

    def _withdraw(self, listing: Listing) -> bool:
        """Take a passenger off this flight. Return False if only staff may do that."""
        passenger = listing.passenger
        is_new, listing.withdrawn = not listing.withdrawn, True
        if is_new:
            listing.save(update_fields=["withdrawn"])
        if passenger.state != ACTIVE or getattr(passenger, self.own) != self.flight:
            return True
        if not (is_new and _airline_may_change(passenger)):
            return False
        if passenger.listings.filter(withdrawn=False).exists():
            passengers.change_passenger(self.airport, passenger, **{self.own: None})
        else:
            self._cancel(passenger)
        return True

    def _cancel(self, passenger: Passenger) -> None:
        passengers.cancel_passenger(self.airport, passenger)
        self.cancelled.append(passenger)


def _airline_may_change(passenger: Passenger) -> bool:
    """Tell whether the passenger came from a list, and no staff have acted on them yet."""
    if passenger.source != Passenger.Source.MESSAGE or passenger.present_at:
        return False
    taken_up = Q(assignments__accepted_at__isnull=False, assignments__ended_at=None)
    edited = Q(events__actor__isnull=False, events__data__why=Why.STAFF)
    return not passenger.jobs.filter(taken_up | edited | Q(picked_up_at__isnull=False)).exists()


def _digest(*values: object) -> str:
    return hashlib.sha256(repr(values).encode()).hexdigest()
