"""The entries of "Needs attention". Viewers see them too, so no text names a passenger."""

from collections.abc import Iterable, Sequence
from enum import StrEnum
from typing import NamedTuple

from django.utils.translation import gettext as _

from airports.clock import from_seconds
from dispatch.templatetags.days import time_and_day

NAMES_SHOWN = 3


class ConcernKind(StrEnum):
    """In the order in which equally urgent concerns are listed."""

    HELP = "help"
    BLOCKED = "blocked"
    HANDOVER = "handover"
    FLIGHT = "flight"
    ALONE = "alone"
    UNASSIGNED = "unassigned"
    RELAY = "relay"
    RADIO = "radio"
    ALERT = "alert"
    SHORTAGE = "shortage"
    ABSENT = "absent"
    TARGET = "target"


class Concern(NamedTuple):
    key: str
    kind: ConcernKind
    urgent: bool
    title: str
    detail: str
    # When it began or falls due, in Unix seconds: the earlier, the higher it is listed.
    at: int
    job: int | None = None
    escort: int | None = None
    place: str = ""
    # Where to draw a passenger who has no open job, in metres.
    point: tuple[float, float] | None = None
    alert: int | None = None
    jobs: Sequence[int] = ()
    # What it is about, where that is no one passenger: flights, or a vehicle.
    subject: str = ""


def ranked(concerns: Iterable[Concern]) -> list[Concern]:
    order = {kind: position for position, kind in enumerate(ConcernKind)}
    return sorted(concerns, key=lambda it: (not it.urgent, order[it.kind], it.at, it.key))


def format_time(seconds: int) -> str:
    return time_and_day(from_seconds(seconds))


def first_few(names: Sequence[str]) -> str:
    shown = ", ".join(names[:NAMES_SHOWN])
    if more := len(names[NAMES_SHOWN:]):
        return _("%(names)s and %(count)d more") % {"names": shown, "count": more}
    return shown
