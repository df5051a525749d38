"""Reading a stored message again, and writing down how applying it went."""

from dataclasses import dataclass, field
from datetime import datetime

from dispatch.intake import typeb
from dispatch.intake.matching import lookup
from dispatch.intake.typeb.records import Parsed, Problem
from dispatch.models import Message


@dataclass
class Findings:
    """What stands between a message and being wholly applied."""

    problems: list[Problem] = field(default_factory=list)
    # Those that the next flight or the next part will mend, with no help from staff.
    waits: list[Problem] = field(default_factory=list)
    awaited: set[str] = field(default_factory=set)

    def add_absence(self, line: int, absence: lookup.NoFlight) -> None:
        (self.waits if absence.awaited else self.problems).append(Problem(line, str(absence)))
        self.awaited |= {absence.awaited} - {""}

    def as_fields(self) -> dict[str, object]:
        state = Message.State.WAITING if self.waits else Message.State.APPLIED
        return {
            "state": Message.State.PROBLEM if self.problems else state,
            "problems": [problem._asdict() for problem in sorted({*self.problems, *self.waits})],
            "awaited": sorted(self.awaited),
        }


def parse(message: Message) -> Parsed:
    envelopes = typeb.split(message.text)
    return typeb.parse(envelopes[0]) if envelopes else Parsed()


def sent_at(message: Message, parsed: Parsed) -> datetime:
    """Return the time on the envelope, which has no month, or else when the message came."""
    if parsed.sent is None:
        return message.received_at
    near = (
        min(message.received_at, message.flight.scheduled_at)
        if message.flight
        else message.received_at
    )
    return lookup.moment_of(parsed.sent, near)
