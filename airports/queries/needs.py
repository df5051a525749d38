"""What a passenger's service codes add up to."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from django.db.models import QuerySet

from airports.models import Airport, ServiceCode
from airports.rules.transport import Mobility
from airports.shortcuts.prepared import Prepared

_CHAIR, _BOARDING = {"needs_chair": True}, {"needs_boarding": True}
_TRANSFER = {"escorts": 2, "skills": ["transfer"], "not_left_alone": True} | _BOARDING
_NOTE, _RIDES = {"escorts": 0}, {"mobility": Mobility.RIDES}

# What a new airport starts with. The staff numbers are common practice, not a published rule.
DEFAULT_CODES: dict[str, tuple[str, Mapping[str, Any]]] = {
    "WCHR": ("Cannot walk far", _CHAIR | _RIDES),
    "WCHS": ("Cannot use steps", _CHAIR | _BOARDING),
    "WCHC": ("Cannot walk", _CHAIR | _TRANSFER),
    "BLND": ("Blind or low vision", {}),
    "DEAF": ("Deaf or hard of hearing", {}),
    "DPNA": ("Intellectual or developmental disability", {"not_left_alone": True}),
    "MAAS": ("Meet and assist", {}),
    "STCR": ("Stretcher", _TRANSFER | {"mobility": Mobility.CHAIR}),
    "WCMP": ("Own manual chair", _NOTE | _RIDES),
    "WCBD": ("Own chair, dry battery", _NOTE | _RIDES),
    "WCBW": ("Own chair, wet battery", _NOTE | _RIDES),
    "WCLB": ("Own chair, lithium battery", _NOTE | _RIDES),
    "WCOB": ("On-board chair", _NOTE | _RIDES),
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
    mobility: Mobility = Mobility.CHAIR
    # One escort, with `skills_apart_from_transfer`, is enough except at the aircraft seat.
    transfer_only: bool = False
    skills_apart_from_transfer: Sequence[str] = ()


@Prepared
def _service_codes(airport_id: int) -> QuerySet[ServiceCode]:
    return ServiceCode.objects.filter(airport=airport_id)


def code_book(airport: Airport) -> dict[str, ServiceCode]:
    return {entry.code: entry for entry in _service_codes(airport.pk)}


def needs_of(codes: Iterable[str], book: Mapping[str, ServiceCode]) -> Needs:
    """Return what these codes need together. That is always at least one escort."""
    codes = list(codes)
    known = [book[code] for code in codes if code in book]
    for_two = [entry for entry in known if entry.escorts > 1]
    return Needs(
        escorts=max([1, *(entry.escorts for entry in known)]),
        skills=_skills_of(known),
        chair=any(entry.needs_chair for entry in known),
        boarding=any(entry.needs_boarding for entry in known),
        not_left_alone=any(entry.not_left_alone for entry in known),
        meanings=[book[code].meaning if code in book else code for code in codes],
        mobility=max(map(_mobility_of, known), key=list(Mobility).index, default=Mobility.CHAIR),
        transfer_only=bool(for_two) and all(entry.transfer_only for entry in for_two),
        skills_apart_from_transfer=_skills_of(entry for entry in known if entry.escorts <= 1),
    )


def _skills_of(entries: Iterable[ServiceCode]) -> list[str]:
    return sorted({skill for entry in entries for skill in entry.skills})


def _mobility_of(entry: ServiceCode) -> Mobility:
    return Mobility(entry.mobility or (Mobility.CHAIR if entry.needs_chair else Mobility.WALKS))
