"""One spelling for each flight number, so that any way of writing it finds the flight."""

import re
import unicodedata

from django.utils.translation import gettext as _

from airports.flights.airlines import IATA_BY_ICAO

# An IATA designator is two letters, or a letter and a digit; an ICAO one is three letters.
AIRLINE = r"(?:[A-Z]{2,3}|[A-Z][0-9]|[0-9][A-Z])"
_NUMBER = re.compile(rf"({AIRLINE})[ ./_-]{{0,3}}0{{0,4}}([0-9]{{1,4}}) ?([A-Z]?)")


def flight_number(text: str) -> str:
    """Return the standard spelling: ``ua 0123`` and ``UAL123`` are ``UA123``."""
    typed = " ".join(unicodedata.normalize("NFKC", text).upper().replace("–", "-").split())
    if not typed:
        raise ValueError(_("The flight number is missing."))
    match = _NUMBER.fullmatch(typed)
    if match is None:
        cause = _("“%s” is not a flight number. Give the airline’s code and digits, as in UA123.")
        raise ValueError(cause % text.strip()[:40])
    airline, digits, suffix = match.groups()
    return IATA_BY_ICAO.get(airline, airline) + digits + suffix


def flight_numbers_in(text: str) -> list[str]:
    """Return the flight numbers in a list such as ``LH 9001, AC4001``, and nothing else in it."""
    found = re.findall(rf"\b{AIRLINE}[ -]?[0-9]{{1,4}}[A-Z]?\b", text.upper())
    return list(dict.fromkeys(map(flight_number, found)))


def airline_of(number: str) -> str:
    """Return the airline's code in a standard flight number: ``B6`` for ``B6123``."""
    return number[:3] if number[:3].isalpha() else number[:2]
