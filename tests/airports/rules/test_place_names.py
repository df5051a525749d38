from types import SimpleNamespace

import pytest

from airports.rules.place_names import PlaceFinder, gates_within, place_key


def place(code, name="", aliases=()):
    return SimpleNamespace(code=code, name=name, aliases=aliases)


@pytest.mark.parametrize(
    "typed", ["B14", "b 14", "Gate B14", "GATE: b-014", " b14\xa0", "gateB14", "Ｂ１４", "Pier B14"]
)
def test_a_gate_has_one_key_however_it_is_typed(typed):
    assert place_key(typed) == "B14"


@pytest.mark.parametrize(
    ("one", "other"),
    [("1-12", "11-2"), ("B14", "B14A"), ("Gate lounge", "lounge"), ("A1/A2", "A1"), ("10", "1")],
)
def test_different_places_keep_different_keys(one, other):
    assert place_key(one) != place_key(other)


@pytest.mark.parametrize(
    ("label", "gates"),
    [
        ("A66/A68", ["A66", "A68"]),
        ("a66 / 68", ["A66", "A68"]),
        ("H3A/B", ["H3A", "H3B"]),
        ("C1;C2", ["C1", "C2"]),
        ("G11 to G13", ["G11", "G12", "G13"]),
        ("B1-B900", []),
        ("B14", []),
        ("Check-in, north", []),
    ],
)
def test_a_shared_label_stands_for_its_gates(label, gates):
    assert gates_within(label) == gates


@pytest.mark.parametrize(
    ("typed", "code"),
    [
        ("a68", "A66/A68"),
        ("A66 / A68", "A66/A68"),
        ("h3a", "H3A"),
        ("H3B", "H3A/H3B"),
        ("B14/B16", "B14"),
        ("old 7", "B14"),
        ("14.0", "14"),
        ("baggage hall", "BAG"),
        ("Check-in", None),
        ("Z9", None),
        ("", None),
    ],
)
def test_the_finder_prefers_codes_and_never_guesses_between_two_places(typed, code):
    finder = PlaceFinder(
        [
            place("A66/A68"),
            place("H3A/H3B"),
            place("H3A"),
            place("14"),
            place("B14", aliases=["Old 7"]),
            place("BAG", "Baggage hall"),
            place("D1", "Check-in"),
            place("D2", "Check-in"),
        ]
    )
    assert getattr(finder.find(typed), "code", None) == code
