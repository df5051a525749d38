"""The kinds and states of a job, with the values that the database stores."""

from enum import StrEnum


class JobKind(StrEnum):
    ARRIVAL = "arrival"
    DEPARTURE = "departure"
    CONNECTION = "connection"
    BOARDING = "boarding"
    MOVE = "move"


class JobState(StrEnum):
    """The states of an open job."""

    EXPECTED = "expected"
    WAITING = "waiting"
    UNDERWAY = "underway"
    ATTENDING = "attending"


class Why(StrEnum):
    """What made a job change or close."""

    FLIGHT = "flight"
    FLIGHT_LEFT = "flight_left"
    SETTINGS = "settings"
    STOPOVER = "stopover"
    # The request was made or changed by a person, an airline's list or message, or a file.
    STAFF = "staff"
    LIST = "list"
    MESSAGE = "message"
    FILE = "file"
    # An escort's step, or the taking back of one.
    ESCORT = "escort"
    DELIVERED = "delivered"
    SET_DOWN = "set_down"
    HANDED_OVER = "handed_over"
    REPLANNED = "replanned"
    RESUMED = "resumed"
    UNDONE = "undone"
    SUPERSEDED = "superseded"
    # An escort reported a step at another place than the planned one.
    HAPPENED = "happened"
    # The escorts who attended the passenger at the gate were freed.
    RELIEVED = "relieved"
    # They were freed because the passenger's boarding, which is a job of its own, was due.
    BOARDING = "boarding"


# Their wait ends when the escort is at the gate: the passenger may be the last off the aircraft.
MET_AT_GATE = (JobKind.ARRIVAL, JobKind.CONNECTION)


def is_later_job(kind: str, has_flight: bool) -> bool:
    """Say whether a job boards, or moves to a new gate, a passenger who has already been met."""
    return kind == JobKind.BOARDING or (kind == JobKind.MOVE and has_flight)


def escorts_stay(
    *, has_flight: bool, not_left_alone: bool, for_everyone: bool, waived: bool = False
) -> bool:
    """Say whether the escorts stay with the passenger until boarding."""
    return has_flight and (not_left_alone or for_everyone) and not waived


def escorts_for_leg(
    escorts: int,
    *,
    driven: bool = False,
    transfer_only: bool = False,
    was_handed_over: bool = False,
) -> int:
    """Return how many of the escorts that a job asks for one of its legs needs.

    A driver needs no partner. With `transfer_only`, only the first pickup does.
    """
    return 1 if driven or (transfer_only and was_handed_over) else escorts


def is_handling_first(kind: str, legs_done: int) -> bool:
    """Say whether a job's handling is security, and that is still to come."""
    return kind == JobKind.DEPARTURE and not legs_done
