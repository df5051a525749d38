"""Parsing a stored message, and recording what could not be applied."""

from dataclasses import dataclass, field
from datetime import datetime

from dispatch.intake import typeb
from dispatch.intake.matching import lookup
from dispatch.intake.typeb.records import LineProblem, ParsedMessage
from dispatch.models import Message


@dataclass
class Findings:
    """The reasons why a message is not fully applied."""

    problems: list[LineProblem] = field(default_factory=list)
    # Problems that go away without staff, when the flight or the next part comes.
    waits: list[LineProblem] = field(default_factory=list)
    awaited: set[str] = field(default_factory=set)

    def add_missing_flight(self, line: int, error: lookup.NoFlight) -> None:
        (self.waits if error.awaited else self.problems).append(LineProblem(line, str(error)))
        self.awaited |= {error.awaited} - {""}

    def as_fields(self) -> dict[str, object]:
        state = Message.State.WAITING if self.waits else Message.State.APPLIED
        return {
            "state": Message.State.PROBLEM if self.problems else state,
            "problems": [problem._asdict() for problem in sorted({*self.problems, *self.waits})],
            "awaited": sorted(self.awaited),
        }


def parse(message: Message) -> ParsedMessage:
    envelopes = typeb.split(message.text)
    return typeb.parse(envelopes[0]) if envelopes else ParsedMessage()


def sent_at(message: Message, parsed: ParsedMessage) -> datetime:
    """Return the time on the envelope, which has no month, or else when the message came."""
    if parsed.sent is None:
        return message.received_at
    near = (
        min(message.received_at, message.flight.scheduled_at)
        if message.flight
        else message.received_at
    )
    return lookup.nearest_time(parsed.sent, near)
