"""What a passenger's service codes add up to."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from django.db.models import QuerySet

from airports.models import Airport, ServiceCode
from airports.shortcuts.prepared import Prepared

_CHAIR, _BOARDING = {"needs_chair": True}, {"needs_boarding": True}
_TRANSFER = {"escorts": 2, "skills": ["transfer"], "not_left_alone": True} | _BOARDING
_NOTE = {"escorts": 0}

# What a new airport starts with. The staff numbers are common practice, not a published rule.
DEFAULT_CODES: dict[str, tuple[str, Mapping[str, Any]]] = {
    "WCHR": ("Cannot walk far", _CHAIR),
    "WCHS": ("Cannot use steps", _CHAIR | _BOARDING),
    "WCHC": ("Cannot walk", _CHAIR | _TRANSFER),
    "BLND": ("Blind or low vision", {}),
    "DEAF": ("Deaf or hard of hearing", {}),
    "DPNA": ("Intellectual or developmental disability", {"not_left_alone": True}),
    "MAAS": ("Meet and assist", {}),
    "STCR": ("Stretcher", _TRANSFER),
    "WCMP": ("Own manual chair", _NOTE),
    "WCBD": ("Own chair, dry battery", _NOTE),
    "WCBW": ("Own chair, wet battery", _NOTE),
    "WCLB": ("Own chair, lithium battery", _NOTE),
    "WCOB": ("On-board chair", _NOTE),
    "SVAN": ("Service animal", _NOTE),
}


class Needs(NamedTuple):
    escorts: int
    skills: list[str]
    chair: bool
    boarding: bool
    not_left_alone: bool
    # Each code in words, or as it was given where the airport does not know it.
    meanings: list[str]


@Prepared
def _service_codes(airport_id: int) -> QuerySet[ServiceCode]:
    return ServiceCode.objects.filter(airport=airport_id)


def code_book(airport: Airport) -> dict[str, ServiceCode]:
    return {entry.code: entry for entry in _service_codes(airport.pk)}


def needs_of(codes: Iterable[str], book: Mapping[str, ServiceCode]) -> Needs:
    """Return what these codes need together. That is always at least one escort."""
    codes = list(codes)
    known = [book[code] for code in codes if code in book]
    return Needs(
        escorts=max([1, *(entry.escorts for entry in known)]),
        skills=sorted({skill for entry in known for skill in entry.skills}),
        chair=any(entry.needs_chair for entry in known),
        boarding=any(entry.needs_boarding for entry in known),
        not_left_alone=any(entry.not_left_alone for entry in known),
        meanings=[book[code].meaning if code in book else code for code in codes],
    )
