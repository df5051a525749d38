"""Service standards: how soon each class of passenger is to be met. No Django."""

from collections.abc import Mapping
from enum import StrEnum
from typing import NamedTuple


class WaitClass(StrEnum):
    """The groups of passengers for which a standard sets targets."""

    ARRIVING_PREBOOKED = "arriving_prebooked"
    ARRIVING_UNBOOKED = "arriving_unbooked"
    DEPARTING_PREBOOKED = "departing_prebooked"
    DEPARTING_UNBOOKED = "departing_unbooked"

    @classmethod
    def of(cls, kind: str, prebooked: bool) -> "WaitClass":
        """Return the class of a job of this kind. A connection waits as an arrival does."""
        if kind in ("arrival", "connection"):
            return cls.ARRIVING_PREBOOKED if prebooked else cls.ARRIVING_UNBOOKED
        return cls.DEPARTING_PREBOOKED if prebooked else cls.DEPARTING_UNBOOKED


class Target(NamedTuple):
    """At least `percent` of passengers are met within `minutes`, inclusive."""

    percent: float
    minutes: int


# Each class's targets, the shortest wait first.
Standard = Mapping[WaitClass, tuple[Target, ...]]

# ECAC Doc 30, Annex 5-C.
ECAC: Standard = {
    WaitClass.ARRIVING_PREBOOKED: (Target(80, 5), Target(90, 10), Target(100, 20)),
    WaitClass.ARRIVING_UNBOOKED: (Target(80, 25), Target(90, 35), Target(100, 45)),
    WaitClass.DEPARTING_PREBOOKED: (Target(80, 10), Target(90, 20), Target(100, 30)),
    WaitClass.DEPARTING_UNBOOKED: (Target(80, 25), Target(90, 35), Target(100, 45)),
}

# The "good" band of the UK CAA's CAP1228, not confirmed against the primary source.
UK_CAA: Standard = {
    WaitClass.ARRIVING_PREBOOKED: (Target(97, 20),),
    WaitClass.ARRIVING_UNBOOKED: (Target(97, 45),),
    WaitClass.DEPARTING_PREBOOKED: (Target(99, 30),),
    WaitClass.DEPARTING_UNBOOKED: (Target(99, 30),),
}


def target_seconds(standard: Standard, kind: str, prebooked: bool) -> tuple[int, ...]:
    """Return the waits, shortest first, at which a job of this kind passes each target."""
    return tuple(60 * target.minutes for target in standard[WaitClass.of(kind, prebooked)])
