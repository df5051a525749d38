"""What the parsers return. Dates stay as the sender wrote them, with no year or no month."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

# Replaces a name or a line of a stored message that was erased on request.
ERASED = "ERASED"

_DEPARTURE_TIMES = frozenset(
    {"off_chocks", "airborne", "estimated_departure", "estimated_take_off", "next_information"}
)


class MessageLine(NamedTuple):
    number: int
    text: str


class LineProblem(NamedTuple):
    """A line that could not be used. The cause never quotes it, so it holds no personal data."""

    line: int
    cause: str


class UtcTime(NamedTuple):
    """A UTC time written as HHMM or DDHHMM."""

    day: int | None
    hour: int
    minute: int

    def __str__(self) -> str:
        return f"{f'{self.day:02}' if self.day else ''}{self.hour:02}{self.minute:02}"


class ListAction(StrEnum):
    ADD = "ADD"
    CHANGE = "CHG"
    DELETE = "DEL"


@dataclass(frozen=True)
class ConnectingFlight:
    """The flight that a passenger connects from or to."""

    number: str
    day: int | None
    origin: str
    line: int = field(compare=False)


@dataclass
class ListEntry:
    """One passenger, as one list names them."""

    name: str
    destination: str
    lines: list[int]
    action: ListAction = ListAction.ADD
    booking_reference: str = ""
    seat: str = ""
    services: dict[str, str] = field(default_factory=dict)  # code: free text
    inbound: ConnectingFlight | None = None
    onward: ConnectingFlight | None = None
    booking_class: str = ""
    refused: set[str] = field(default_factory=set)  # codes whose status cancels them

    @property
    def is_erased(self) -> bool:
        return self.name.rpartition("/")[2] == ERASED


@dataclass(kw_only=True)
class ParsedMessage:
    """The base of all parsed messages. A plain instance is a message that could not be read."""

    kind: str = ""
    flight: str = ""
    flight_line: int = 1
    sent: UtcTime | None = None
    correction: bool = False
    remarks: str = ""
    problems: list[LineProblem] = field(default_factory=list)


@dataclass(kw_only=True)
class PassengerList(ParsedMessage):
    """One part of a PAL, CAL or PSM."""

    day: int
    month: int
    origin: str
    part: int = 1
    is_last_part: bool = False
    destinations: list[str] = field(default_factory=list)
    entries: list[ListEntry] = field(default_factory=list)
    # The line of each NIL that stands for a whole destination and booking class.
    nil_lines: dict[tuple[str, str], int] = field(default_factory=dict)


@dataclass(kw_only=True)
class Movement(ParsedMessage):
    """An MVT, MVA or DIV. The station is the airport that the movement happens at."""

    day: int
    station: str
    registration: str = ""
    destination: str = ""
    times: dict[str, UtcTime] = field(default_factory=dict)
    delay_minutes: int | None = None
    has_returned: bool = False

    @property
    def is_about_departure(self) -> bool:
        return self.has_returned or not _DEPARTURE_TIMES.isdisjoint(self.times)

    @property
    def has_left(self) -> bool:
        return not self.has_returned and bool(self.times.keys() & {"off_chocks", "airborne"})

    @property
    def has_landed(self) -> bool:
        return bool(self.times.keys() & {"touchdown", "on_chocks"})

    @property
    def shows_flying(self) -> bool:
        """Whether it reports as a fact, and not as a plan, that the aircraft flies or has flown."""
        return self.has_left or self.has_landed or self.kind == "DIV"

    @property
    def is_unreadable(self) -> bool:
        """Whether it has no time or event, so its direction cannot be told."""
        return not (self.times or self.has_returned or self.kind == "DIV")

    @property
    def has_estimate(self) -> bool:
        return any(name.startswith("estimated_") for name in self.times)
