"""What other people's files call the kinds of places and corridors."""

import re
from itertools import pairwise

from airports.files.columns import fold
from airports.rules.place_names import gates_within, place_key

# In order of precedence: "Lift to gates" is a lift.
_PLACE_WORDS = {
    "junction": "junction jct waypoint node intersection corner hub corridor",
    "lift": "lift elevator aufzug ascenseur ascensor",
    "security": "security sec tsa checkpoint screening passport immigration securitycontrol",
    "baggage": "baggage bag bags luggage reclaim carousel belt baggageclaim bagclaim",
    "desk": "desk checkin counter ticketing callpoint helppoint helpdesk bagdrop baggagedrop",
    "kerb": "kerb curb kerbside curbside entrance forecourt dropoff pickup taxi",
    "lounge": "lounge club waiting waitingarea",
    "gate": "gate boardinggate holdroom porte puerta flugsteig",
    "stand": "stand remotestand",
    "other": "other",
}
_CORRIDOR_WORDS = {
    "stairs": "stairs stair staircase stairway steps step escalator treppe rolltreppe",
    "lift": _PLACE_WORDS["lift"],
    "shuttle": "shuttle train tram bus peoplemover apm monorail",
    "ramp": "ramp slope",
    "walkway": "walkway walk corridor footway path pedestrian concourse hall hallway tunnel bridge"
    " travelator movingwalkway link",
}
_GATE = re.compile(r"(T\d-?)?[A-Z]{0,2}\d{1,3}[A-Z]?")
_SUMMARY = re.compile(r"(grand|sub)?totals?|sum|average|mean|(note|remark|comment)s?")


def is_summary(label: str) -> bool:
    """Whether a row or a column is a spreadsheet's total or remarks, and so no place."""
    return bool(_SUMMARY.fullmatch(fold(label)))


def place_kind(text: str) -> str | None:
    return _kind(text, _PLACE_WORDS)


def corridor_kind(text: str) -> str | None:
    return _kind(text, _CORRIDOR_WORDS)


def guess_place_kind(code: str, name: str = "") -> str:
    """Return the kind that a code or a name suggests, for a file that gives none."""
    for kind in map(place_kind, (code, name)):
        # Many airports call every gate a stand.
        if kind and kind != "stand":
            return kind
    return "gate" if _GATE.fullmatch(place_key(code)) or gates_within(code) else "other"


def gate_code(label: str) -> str:
    """Return a gate's code as signs show it: `gate b 14` is `B14`."""
    key = place_key(label)
    if not (_GATE.fullmatch(key) or ("/" in key and gates_within(key))):
        return label
    as_on_a_sign = re.fullmatch(r"[A-Z\d-]+", label, re.IGNORECASE) and "gate" not in label.lower()
    return label.upper() if as_on_a_sign else key


def _kind(text: str, vocabulary: dict[str, str]) -> str | None:
    words = [fold(word) for word in re.findall(r"[^\W\d_]+", text[:200])]
    # Two words together come first: a "bag drop" is a desk.
    for found in ({a + b for a, b in pairwise(words)}, set(words)):
        found |= {word.removesuffix("s") for word in found}
        for kind, known in vocabulary.items():
            if found.intersection(known.split()):
                return kind
    return None
