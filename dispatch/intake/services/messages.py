"""Taking in airline messages, and the inbox of those that cannot be applied.

A message is always stored first. Applying it is a separate step, which is tried again when its
flight appears or after staff have corrected it.
"""

import hashlib
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from datetime import timedelta

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from airports import clock
from airports.models import Airport, Flight, User
from airports.transactions import bulk
from airports.transactions.after_commit import after_commit
from airports.transactions.batches import in_turns
from airports.transactions.changes import changing
from dispatch.intake import typeb
from dispatch.intake.matching import stored
from dispatch.intake.matching.lookup import NoFlight
from dispatch.intake.services import filing, requests
from dispatch.intake.services.requests import RequestResult
from dispatch.intake.tables import request_rows as rows
from dispatch.models import Message
from dispatch.services import duplicates

MAX_CHARACTERS = 1_000_000
MAX_MESSAGES = 2_000
# With more waiting messages than this, they are applied in batches after the commit.
RETRIES_PER_TURN = 8
# Dates in messages have no month, so the same words a month later are another message.
REPEAT_WINDOW = timedelta(days=20)


@dataclass
class Receipt:
    """The messages of one text, in its order."""

    messages: list[Message] = field(default_factory=list)
    new: list[Message] = field(default_factory=list)

    @property
    def repeats(self) -> int:
        return len(self.messages) - len(self.new)

    @property
    def in_inbox(self) -> list[Message]:
        return [message for message in self.new if message.state != Message.State.APPLIED]


def split(text: str) -> list[typeb.Envelope]:
    """Cut a text into its messages, or refuse one that is empty or past the limits."""
    if len(text) > MAX_CHARACTERS:
        raise ValidationError(_("Send at most %s characters at a time.") % f"{MAX_CHARACTERS:,}")
    envelopes = typeb.split(text)
    if len(envelopes) > MAX_MESSAGES:
        raise ValidationError(_("Send at most %s messages at a time.") % f"{MAX_MESSAGES:,}")
    if not envelopes:
        raise ValidationError(_("There is no message in this text."))
    return envelopes


def receive(airport: Airport, text: str, by: User | None = None) -> Receipt:
    """Store and apply every message in a text. One that has come before is only counted."""
    envelopes = split(text)
    receipt = Receipt()
    with changing(airport):
        for envelope in envelopes:
            words = [line.text.strip() for line in envelope.body or envelope.lines]
            digest = _digest(envelope.kind, str(envelope.correction), *words)
            message = _earlier_copy(airport, digest, envelope)
            if message:
                message.conclude(repeats=message.repeats + 1)
            else:
                message = _new_message(airport, Message.Kind.UNKNOWN, envelope.text, digest, by)
                message.save()
                receipt.new.append(message)
            receipt.messages.append(message)
        # A repeated part can be what completes a replacement list.
        lists = {m.flight for m in receipt.messages if m.flight and m.kind in Message.LISTS}
        filing.apply(airport, receipt.new, by, also=lists)
    fresh = Message.objects.in_bulk([message.pk for message in receipt.messages])
    return Receipt([fresh[m.pk] for m in receipt.messages], [fresh[m.pk] for m in receipt.new])


def receive_request(
    airport: Airport, request: rows.RequestRow, by: User | None = None
) -> RequestResult:
    """Save a spreadsheet's row, or keep it in the inbox until its flights are known."""
    with changing(airport):
        try:
            flight = rows.flight_of(airport, request)
            onward = rows.onward_of(airport, request, flight)
        except NoFlight:
            return (
                RequestResult.WAITING
                if _file_request(airport, request, by)
                else RequestResult.UNCHANGED
            )
        passenger, effect = requests.save_request(airport, request, flight, onward, by)
        is_new = effect == RequestResult.CREATED
        if is_new and duplicates.duplicates_of(passenger):
            _file_request(airport, request, by)  # the inbox asks if it is a duplicate
        return effect


def retry(
    message: Message,
    by: User | None = None,
    *,
    text: str | None = None,
    flight: Flight | None = None,
) -> Message:
    """Apply a message again, with corrected text or to a flight that staff have chosen."""
    airport = message.airport
    with changing(airport):
        message.refresh_from_db()
        former = message.flight
        if text is not None and text.splitlines() != message.text.splitlines():
            heading = _heading(message)
            message.text = _one_message(text)
            if _heading(message) != heading or message.kind == Message.Kind.REQUEST:
                message.flight = None
        if not message.text:
            raise ValidationError(_("The text of this message has been erased."))
        message.flight = flight or message.flight
        message.handled_at, message.handled_by = clock.now(), by
        message.save()
        filing.apply(airport, [message], by, also=[former] if former else [])
    message.refresh_from_db()
    return message


def dismiss(message: Message, by: User | None = None) -> Message:
    """Take a message out of the inbox. What was already applied stays."""
    with changing(message.airport):
        message.refresh_from_db()
        if message.state != Message.State.APPLIED:
            state = Message.State.DISMISSED
            message.conclude(state=state, awaited=[], handled_at=clock.now(), handled_by=by)
    return message


def retry_waiting(airport: Airport, numbers: Collection[str], by: User | None = None) -> None:
    """Apply the messages that wait for any of these flight numbers, in the order they came."""
    if not numbers:
        return
    with changing(airport):
        inbox = airport.messages.in_inbox()
        waiting = inbox.values_list("pk", "awaited")
        due = [pk for pk, awaited in waiting if any(number in numbers for number in awaited)]
        if len(due) <= RETRIES_PER_TURN:
            filing.apply(airport, inbox.filter(pk__in=due).order_by("id"), by)
            return
        for some in bulk.in_parts(due):
            inbox.filter(pk__in=some).update(to_retry=True)
        after_commit(lambda: retry_marked(airport, by))


def retry_marked(airport: Airport, by: User | None = None) -> None:
    def retry_some(turn: QuerySet[Message]) -> None:
        due = list(turn)
        turn.update(to_retry=False)
        filing.apply(airport, due, by)

    marked = airport.messages.in_inbox().filter(to_retry=True).order_by("id")
    in_turns(airport, marked, RETRIES_PER_TURN, retry_some)


def refile(airport: Airport, messages: Iterable[Message], by: User | None = None) -> None:
    """Match these messages to flights again, after their flight lost its number."""
    with changing(airport):
        messages = sorted((m for m in messages if m.text), key=lambda message: message.pk)
        former = {message.flight for message in messages if message.flight}
        for message in messages:
            message.conclude(flight=None)
        filing.apply(airport, messages, by, also=former)


def _file_request(airport: Airport, request: rows.RequestRow, by: User | None) -> bool:
    """Keep a row as a message and apply it, unless it has come before."""
    if message := request_message(airport, request, by):
        message.save()
        filing.apply(airport, [message], by)
    return message is not None


def request_message(airport: Airport, request: rows.RequestRow, by: User | None) -> Message | None:
    """Return a row as a message that is not yet saved, or None if it has come before."""
    text = request.as_csv()
    if _recent(airport).filter(digest=_digest(text)).exists():
        return None
    return _new_message(airport, Message.Kind.REQUEST, text, _digest(text), by)


def _new_message(airport: Airport, kind: str, text: str, digest: str, by: User | None) -> Message:
    return Message(
        airport=airport,
        kind=kind,
        text=text,
        digest=digest,
        received_at=clock.now(),
        received_by=by,
    )


def _recent(airport: Airport) -> QuerySet[Message]:
    return airport.messages.filter(received_at__gte=clock.now() - REPEAT_WINDOW)


def _earlier_copy(airport: Airport, digest: str, envelope: typeb.Envelope) -> Message | None:
    """Return the stored message that this one repeats, if any.

    The same text with another sending time is new: a change may have been changed back.
    """
    for message in _recent(airport).filter(digest=digest):
        if envelope.sent is None or not message.text or stored.parse(message).sent == envelope.sent:
            return message
    return None


def _heading(message: Message) -> str:
    """Return the line that says which flight a message is about."""
    envelopes = typeb.split(message.text)
    return envelopes[0].body[0].text if envelopes and envelopes[0].body else ""


def _one_message(text: str) -> str:
    if len(envelopes := split(text)) == 1:
        return envelopes[0].text
    raise ValidationError(
        _("This is %d messages. Keep one here, and paste the others.") % len(envelopes)
    )


def _digest(*lines: str) -> str:
    return hashlib.sha256("\n".join(lines).encode()).hexdigest()
