"""Find a place from the way that people type it: `b 14`, `Gate B14`, `B014`, `A66/A68`."""

import re
import unicodedata
from collections.abc import Iterable
from typing import Any, Generic, Protocol, TypeVar

_GATE_WORD = re.compile(
    r"^(?:GATES?|GT|PIER|PORTE|PUERTA|PORTA|FLUGSTEIG)\b[\s.:#-]*(?:NO\b\.?\s*)?"
    r"(?=[A-Z]{0,2}\W*\d|[A-Z]$)|^GATE(?=[A-Z]?\d)"
)
_SEPARATOR = re.compile(r"[/;,&+|]")
_TOKEN = re.compile(r"\d+|[^\W\d_]+")
_SPREADSHEET_NUMBER = re.compile(r"^(\d+)\.0$")
_GATE = re.compile(r"([A-Z]{0,2})(\d+)([A-Z]?)")
_RANGE = re.compile(r"([A-Z]{1,2}) ?(\d{1,3}) ?(?:TO|[-–]) ?\1 ?(\d{1,3})")
_LONGEST_RANGE = 20


def place_key(text: str) -> str:
    """Return what is left of a code without case, accents, spacing, leading zeros or "Gate"."""
    return "/".join(filter(None, map(_part_key, _SEPARATOR.split(_plain(text)))))


def gates_within(text: str) -> list[str]:
    """Return the gates that a shared label stands for: `A66/68`, `H3A/B`, `B1 to B8`."""
    if span := _RANGE.fullmatch(_GATE_WORD.sub("", _plain(text))):
        numbers = range(int(span[2]), int(span[3]) + 1)
        return [f"{span[1]}{number}" for number in numbers if len(numbers) <= _LONGEST_RANGE]
    parts = place_key(text).split("/")
    first = _GATE.fullmatch(parts[0])
    if len(parts) == 1 or not first:
        return []
    pier, number, _suffix = first.groups()
    return [
        pier + part if part[0].isdigit() else pier + number + part if len(part) == 1 else part
        for part in parts
    ]


class Named(Protocol):
    """A stored place or a drafted one. To a type checker, a model's fields are not strings."""

    code: Any
    name: Any
    aliases: Any


P = TypeVar("P", bound=Named)


class PlaceFinder(Generic[P]):
    """Looks places up by code, then by alias, then by name. Build it once for many look-ups."""

    def __init__(self, places: Iterable[P]) -> None:
        places = list(places)
        self._exact = {place.code: place for place in places}
        self._tiers = [
            _by_key((place.code, place) for place in places),
            _by_key((alias, place) for place in places for alias in place.aliases),
            _by_key((gate, place) for place in places for gate in gates_within(place.code)),
            _by_key((place.name, place) for place in places),
        ]

    def find(self, text: str) -> P | None:
        """Return the place meant, or None where there is none or the text fits several."""
        if text in self._exact:
            return self._exact[text]
        for key in [place_key(text), *gates_within(text)]:
            for tier in self._tiers:
                if matches := tier.get(key):
                    return next(iter(matches.values())) if len(matches) == 1 else None
        return None


def _by_key(labels: Iterable[tuple[str, P]]) -> dict[str, dict[str, P]]:
    places: dict[str, dict[str, P]] = {}
    for label, place in labels:
        if key := place_key(label):
            places.setdefault(key, {})[place.code] = place
    return places


def _plain(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text)
    return " ".join("".join(c for c in letters if not unicodedata.combining(c)).upper().split())


def _part_key(part: str) -> str:
    part = _SPREADSHEET_NUMBER.sub(r"\1", _GATE_WORD.sub("", part.strip()))
    key = ""
    for token in _TOKEN.findall(part):
        if token.isdigit():
            # Keep two numbers apart: desk 1-12 is not desk 11-2.
            token = ("-" if key[-1:].isdigit() else "") + (token.lstrip("0") or "0")
        key += token
    return key
