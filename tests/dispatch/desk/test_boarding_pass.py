from contextlib import suppress
from datetime import date
from string import ascii_uppercase

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from airports.flights.flight_numbers import flight_number
from dispatch.desk.boarding_pass import SCAN, FlightLeg, read_pass
from tests.dispatch.desk.passes import boarding_pass, leg

thorough = settings(max_examples=150)
PASS = "M1EXAMPLE/ADA MRS     EQZ7P2K LHRAMSXX 0431 152Y007F0019 100"
word = st.text(ascii_uppercase, min_size=1, max_size=14)
printable = st.characters(min_codepoint=32, max_codepoint=126)
legs = st.tuples(
    st.sampled_from(["XX", "B6", "9W", "ZZZ"]),
    st.integers(1, 9999),
    st.sampled_from(["", "A"]),
    st.integers(1, 366),
    st.text(printable, max_size=120),
)


@pytest.mark.parametrize("typed", [PASS, PASS.lower(), f"]L2{PASS}", f" {PASS}^108SIGNED==\r\n"])
def test_a_pass_is_read_however_the_scanner_types_it(typed):
    assert SCAN.search(typed)
    assert read_pass(typed) == (
        "EXAMPLE/ADA MRS",
        [FlightLeg("QZ7P2K", "LHR", "AMS", "XX431", 152, "7F")],
    )


@thorough
@given(word, word, st.lists(legs, min_size=1, max_size=4))
def test_every_leg_is_read_whatever_optional_items_lie_between(surname, given_name, flown):
    name = f"{surname}/{given_name}"
    written = [
        leg(airline, f"{number:04}{suffix}", f"{day:03}", optional=optional)
        for airline, number, suffix, day, optional in flown
    ]
    text = boarding_pass(*written, name=name)

    scanned = read_pass(text)

    assert SCAN.match(text)
    assert scanned.name == name[:20]
    assert [(one.flight, one.day_of_year) for one in scanned.legs] == [
        (f"{airline}{number}{suffix}", day) for airline, number, suffix, day, _optional in flown
    ]


@thorough
@given(st.integers(0, 60), st.integers(0, 5), st.text(max_size=5))
def test_a_damaged_pass_is_refused_or_gives_a_proper_flight(at, lost, noise):
    with suppress(ValueError):
        scanned = read_pass(PASS[:at] + noise + PASS[at + lost :])
        assert scanned.name.isprintable()
        assert [one.flight for one in scanned.legs] == [flight_number(scanned.legs[0].flight)]


def test_a_pass_that_is_cut_short_is_refused():
    for length in range(len(PASS)):
        with pytest.raises(ValueError, match="could not be read"):
            read_pass(PASS[:length])


def test_an_infant_has_no_seat_and_an_open_ticket_no_day():
    (only,) = read_pass(boarding_pass(leg(seat="INF", day=""))).legs
    assert (only.seat, only.day_near(date(2026, 6, 1))) == ("", None)


def test_the_day_is_the_nearest_across_new_year():
    (only,) = read_pass(boarding_pass(leg(day="001"))).legs
    assert only.day_near(date(2026, 12, 31)) == date(2027, 1, 1)


@pytest.mark.parametrize("text", ["EXAMPLE/ADA MRS", "Came by the M1, has a stick/frame and a bag"])
def test_ordinary_typing_is_not_taken_for_a_scan(text):
    assert not SCAN.search(text)
