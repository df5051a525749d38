from datetime import UTC, datetime, timedelta

import pytest

from airports.models import Flight
from dispatch.services.likeness import Identity, Likeness, likeness

DIFFERENT, PERHAPS, SAME = Likeness
NOON = datetime(2026, 6, 1, 12, tzinfo=UTC)


def flight(pk, hours=0, direction="departure", **fields):
    return Flight(pk=pk, direction=direction, scheduled_at=NOON + timedelta(hours=hours), **fields)


def request(name, reference="", on=None):
    return Identity(name, reference, frozenset([flight(1)] if on is None else on))


def score(one, other):
    assert likeness(one, other) is likeness(other, one)
    return likeness(one, other)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("DOE/JANEMRS", "Jane Doe"),
        ("DOE/JANEMRS", "DOE Jane"),
        ("DOE/JANEMRS", "DOE/JANEMR"),
        ("DOE/JOEMR", "Doe, Joe"),
        ("MUELLER/JOERGDR", "MULLER/JORG"),
        ("MUELLER/KAETHE", "Käthe Müller"),
        ("MULLER/KATHE", "Käthe Müller"),
        ("MUELLERTEST/ADA", "Ada Muller-Test"),
        ("OSAMPLE/SOERENMSTR", "Søren O’Sample"),
        ("VANDERTEST/ANNAMS", "Anna van der Test"),
        ("KIM/JAEHYUN", "Jae Hyun Kim"),
        ("Mrs Patel", "PATEL/MRS"),
        ("山田 花子", "山田 花子"),
    ],
)
def test_one_name_in_two_spellings_is_the_same_passenger(one, other):
    assert score(request(one, "ABC123"), request(other)) is SAME
    assert score(request(one, "ABC123"), request(other, "ZZZ999")) is PERHAPS


@pytest.mark.parametrize("reference", ["", "abc123"])
@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("FEATHERSTONEHAUGH/ALEXANDRAMRS", "FEATHERSTONEHAUGH/AL"),
        ("WOLFESCHLEGELSTEINER/HUBERTMR", "WOLFESCHLEGELSTEIN/H"),
        ("MONTGOMERYSON/ANNAMRS", "MONTGOMERYSON/ANNAM"),
        ("FEATHERSTONE/JANEANNMRS", "FEATHERSTONE/JANE MR"),
        ("SMITH/WILLIAMMR", "Bill Smith"),
        ("SMITH/MARGARETANNMRS", "Smith, Peggy"),
        ("GARCIALOPEZ/MARIAMRS", "Maria Garcia"),
        ("GARCIALOPEZ/MARIAMRS", "María López"),
        ("Mrs Patel", "Anita Patel"),
        ("BROWN/KEVINMR", "Brown K"),
        ("BROWN/KEVINMR", "K. Brown"),
        ("DOE/JANEMARIEMRS", "Jane Doe"),
        ("COHEN/MICHAEL", "COHEN/MICHAL"),
        ("Cohen Michael", "Cohen Michal"),
        ("Joey Doe", "Joy Doe"),
        ("John Smith", "Jhon Smith"),
        ("John Smith", "John Smyth"),
    ],
)
def test_a_similar_name_is_a_doubt_unless_the_bookings_differ(one, other, reference):
    assert score(request(one, "ABC123"), request(other, reference)) is PERHAPS
    assert score(request(one, "ABC123"), request(other, "ZZZ999")) is DIFFERENT


@pytest.mark.parametrize("reference", ["", "ABC123"])
@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("John Smith", "Mary Smith"),
        ("SMITH/JOHNMR", "Jane Smith"),
        ("Joe Smith", "John Smith"),
        ("Maria Rossi", "Mario Rossi"),
        ("Jason Doe", "Mason Doe"),
        ("Mary Ann Smith", "Mary Jane Smith"),
        ("John Smith", "John Smithson"),
        ("John Smith", "John Brown"),
        ("John Doe", "John Doe Jr"),
        ("Mrs Patel", "PATEL/RAJMR"),
        ("DOE/JMR", "DOE/JMRS"),
        ("DOE/PAULMR", "DOE/PAULAMRS"),
        ("COHEN/MICHAELMR", "COHEN/MICHALMRS"),
        ("Brown K", "BROWN/ALANMR"),
        ("Passenger 101", "Passenger 1011"),
        ("山田 花子", "山田 太郎"),
        ("", ""),
        ("", "Jane Doe"),
    ],
)
def test_relatives_and_strangers_with_one_surname_are_no_doubt(one, other, reference):
    assert score(request(one, reference), request(other, reference)) is DIFFERENT


@pytest.mark.parametrize(
    ("elsewhere", "reference", "expected"),
    [
        ([flight(2, 24)], "ABC123", PERHAPS),
        ([flight(2, -3, "arrival")], "ABC123", PERHAPS),
        ([flight(2, 3)], "", DIFFERENT),
        ([flight(2, 3)], "ZZZ999", DIFFERENT),
        ([flight(2, 7 * 24)], "ABC123", DIFFERENT),
        ([flight(2, 9, "arrival")], "ABC123", DIFFERENT),
        ([flight(2, -48, "arrival")], "ABC123", DIFFERENT),
        ([flight(2, -1, status="cancelled")], "", PERHAPS),
        ([], "", PERHAPS),
    ],
)
def test_another_flight_is_a_doubt_if_it_may_be_the_same_journey(elsewhere, reference, expected):
    other = request("Jane Doe", reference, elsewhere)
    assert score(request("DOE/JANEMRS", "ABC123"), other) is expected
