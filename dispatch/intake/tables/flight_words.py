"""The words that exports use for a flight's direction and status."""

import re
from functools import lru_cache

from airports.files.columns import fold
from airports.models import Flight

_DIRECTIONS = {
    Flight.Direction.ARRIVAL: re.compile(
        r"a|i|in|inbound|arr|arriv\w*|lnd|land\w*|ank\w*|aankomst\w*|llegada\w*|cheg\w*"
    ),
    Flight.Direction.DEPARTURE: re.compile(
        r"d|o|out|outbound|dep|depart\w*|takeoff|boarding|abfl\w*|vertrek|salida\w*|part[ie]\w*"
    ),
}
_STATUSES = {
    Flight.Status.CANCELLED: re.compile(
        r"^[cx]$|\b(cnx|cnl|cxl|cxx|cxd|canx|canc)\b|^can$|cancel|\ban+ul|gestrichen|geannuleerd"
    ),
    Flight.Status.DIVERTED: re.compile(r"\b(div|dvt|dv)\b|\bdiver|umgeleitet|d.rout|desviado"),
    Flight.Status.SCHEDULED: re.compile(
        r"^(sch|on.?time|del|exp|estimated|boarding|gate|dep|arr|landed|lnd|active|en.?route|"
        r"airborne|early|reinstated)"
    ),
}


@lru_cache(maxsize=256)
def direction_in(text: str) -> str | None:
    return next((side for side, words in _DIRECTIONS.items() if words.fullmatch(fold(text))), None)


def direction_of_status(text: str) -> str | None:
    """Return the direction that a remark such as “Landed” or “DEP,DEL” implies."""
    first = re.match(r"[A-Za-z]{3,}", text)
    return direction_in(first[0]) if first else None


def status_in(text: str) -> str | None:
    """Return the status that a remark shows. An unknown remark says nothing either way."""
    return next((status for status, words in _STATUSES.items() if words.search(text.lower())), None)
