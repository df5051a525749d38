"""Where an escort is between taps, worked out from the walk that they were last sent on.

The functions that move an escort return the new values of their `Presence`, to be saved with
whatever else has changed. `ways` are those of the escort's vehicle, if they have one.
"""

from datetime import datetime
from typing import Any, Protocol

from airports.clock import from_seconds, to_seconds
from airports.queries.terminal import Terminal
from airports.rules.walking import Walks


class HasPosition(Protocol):
    """A `Presence`, or a row with these fields of one."""

    @property
    def place_id(self) -> int: ...
    @property
    def place_at(self) -> datetime: ...
    @property
    def heading_id(self) -> int | None: ...
    @property
    def leaves_at(self) -> datetime | None: ...


def locate(
    presence: HasPosition, terminal: Terminal, now: datetime, ways: Walks | None = None
) -> tuple[int, datetime]:
    """Return the id of the first place at which the escort can turn, from `now` on, and when."""
    if presence.heading_id is None or presence.leaves_at is None or now <= presence.leaves_at:
        return presence.place_id, max(now, presence.place_at)
    position, seconds = (ways or terminal.walks).progress(
        terminal.position[presence.place_id],
        terminal.position[presence.heading_id],
        to_seconds(presence.leaves_at),
        to_seconds(now),
    )
    return terminal.places[position].pk, from_seconds(seconds)


def has_set_off(presence: HasPosition, now: datetime) -> bool:
    return presence.leaves_at is not None and presence.leaves_at < now


def standing_at(place_id: int, since: datetime) -> dict[str, Any]:
    return {"place_id": place_id, "place_at": since, "heading_id": None, "leaves_at": None}


def halted(
    presence: HasPosition, terminal: Terminal, now: datetime, ways: Walks | None = None
) -> dict[str, Any]:
    return standing_at(*locate(presence, terminal, now, ways))


def sent_to(
    presence: HasPosition,
    terminal: Terminal,
    now: datetime,
    place_id: int,
    leave_at: datetime,
    ways: Walks | None = None,
) -> dict[str, Any]:
    here = halted(presence, terminal, now, ways)
    return here | {"heading_id": place_id, "leaves_at": max(leave_at, here["place_at"])}
