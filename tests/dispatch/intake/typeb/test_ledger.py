from datetime import UTC, datetime, timedelta
from itertools import permutations

import pytest

from dispatch.intake.typeb.ledger import ReceivedPart, replay
from tests.dispatch.intake.typeb.reading import listing, read

START = datetime(2026, 7, 1, tzinfo=UTC)
JANE = "1DOE/JANEMRS .L/ABC123 .R/WCHR HK1"
ADA = "1EXAMPLE/ADAMS .R/BLND HK1"
BO = "1SAMPLE/BOMR .R/DEAF HK1"


def play(*texts, repeated=()):
    received = []
    for index, text in enumerate(texts):
        listed = read(text)
        at = START + timedelta(days=listed.sent.day - 1 if listed.sent else 20, minutes=index)
        received.append(ReceivedPart(index, listed, at, index in repeated))
    return replay(received)


def aboard(*texts, **options):
    entries = [person.entry for person in play(*texts, **options)]
    return sorted((entry.name, *entry.services) for entry in entries if entry)


def test_dated_messages_give_the_same_list_in_any_order():
    texts = [
        listing(JANE, BO, sent="100900"),
        listing("ADD", "1GONE/GUYMR .R/WCHR", kind="CAL", sent="110900"),
        listing(JANE, ADA, sent="120900"),
        listing("DEL", ADA, "CHG", JANE.replace("WCHR", "WCHS"), kind="CAL", sent="130900"),
    ]
    for order in permutations(texts):
        assert aboard(*order) == [("DOE/JANEMRS", "WCHS")]
        assert play(*order).people["JANEDO"][0].first_listed_at.day == 10


def test_a_cal_that_overtakes_its_pal_is_applied_after_it():
    cal = listing("DEL", JANE, "ADD", BO, kind="CAL")
    assert list(play(cal).problems) == [0]
    assert aboard(cal, listing(JANE)) == [("SAMPLE/BOMR", "DEAF")]
    assert not play(cal, listing(JANE)).problems


def test_parts_make_one_list_in_any_order():
    parts = [
        listing(JANE, end="ENDPART1"),
        listing(ADA, part=2, end="ENDPART2"),
        listing(BO, part=3),
    ]
    for order in permutations(parts):
        assert len(aboard(listing("1GONE/GUYMR .R/WCHR"), *order)) == 3
        assert not play(*order).missing_parts


@pytest.mark.parametrize(
    "replacement",
    [
        listing(ADA, end="ENDPART1"),
        listing(ADA, part=2),
        listing(ADA, "?DOE/JANEMRS .R/WCHR"),
        listing(ADA).replace("ENDPAL", ""),
    ],
)
def test_an_incomplete_or_damaged_replacement_removes_nobody(replacement):
    assert len(aboard(listing(JANE), replacement)) == 2


def test_a_missing_part_is_named():
    assert play(listing(JANE, end="ENDPART1"), listing(BO, part=3)).missing_parts == {1: 2}


def test_an_unchanged_part_that_came_again_completes_the_replacement():
    texts = [listing(JANE, end="ENDPART1"), listing(ADA, part=2), listing(BO, part=2)]
    assert aboard(*texts, repeated={0}) == [("DOE/JANEMRS", "WCHR"), ("SAMPLE/BOMR", "DEAF")]


def test_a_psm_adds_to_the_pal_and_removes_nobody_from_it():
    psm = listing("1DOE/JANE 1A", " DEAF", kind="PSM")
    assert aboard(listing(JANE, ADA), psm) == [
        ("DOE/JANE", "WCHR", "DEAF"),
        ("EXAMPLE/ADAMS", "BLND"),
    ]


def test_each_codeshare_partner_replaces_only_its_own_list():
    assert len(aboard(listing(JANE), listing(ADA, flight="YY9001/16JUL LIS"))) == 2


def test_a_change_of_class_keeps_the_passenger():
    cal = listing("ADD", JANE, "-LHR C", "DEL", JANE, kind="CAL")
    assert len(list(play(listing(JANE), cal))) == 1
    assert aboard(listing(JANE), cal) == [("DOE/JANEMRS", "WCHR")]


def test_namesakes_are_two_people_and_are_never_deleted_by_guess():
    pal = listing(JANE, "1DOE/JANEMRS .L/ZZZ999 .R/WCHC")
    vague = listing("DEL", "1DOE/JANEMRS", kind="CAL")
    assert len(aboard(pal, vague)) == 2
    assert "Two passengers" in play(pal, vague).problems[1][0].cause
    assert aboard(pal, listing("DEL", JANE, kind="CAL")) == [("DOE/JANEMRS", "WCHC")]


def test_a_couple_with_one_initial_are_two_people():
    husband, wife = "1DOE/JMR .L/ABC123 .R/WCHR", "1DOE/JMRS .L/ABC123 .R/WCHS"
    assert len(aboard(listing(husband, wife))) == 2
    assert len(aboard(listing(husband), listing("ADD", wife, kind="CAL"))) == 2


@pytest.mark.parametrize(
    ("lines", "codes"),
    [
        (["ADD", "1DOE/JANEMRS .R/DEAF HK1"], ["WCHR", "DEAF"]),
        (["ADD", "1DOE/JANEMRS .R/WCHR XX1 .R/DEAF HK1"], ["DEAF"]),
        (["CHG", "1DOE/JANEMRS .R/WCHR XX1"], []),
        (["CHG", "1DOE/JANEMRS .R/DEAF HK1"], ["DEAF"]),
        (["DEL", JANE, "ADD", "1DOE/JANEMRS .R/DEAF HK1"], ["DEAF"]),
    ],
)
def test_a_cal_takes_a_code_away_only_when_it_says_so(lines, codes):
    assert aboard(listing(JANE), listing(*lines, kind="CAL")) == [("DOE/JANEMRS", *codes)]


@pytest.mark.parametrize(
    ("lines", "is_asked"),
    [
        (["NIL"], True),
        (["-LHR Y NIL"], True),
        (["-LHR C", "NIL"], False),
        (["-EDI Y", "NIL"], False),
        (["DEL", "NIL", "ADD", ADA], False),
    ],
)
def test_nil_in_a_cal_removes_nobody_and_asks_if_it_could_mean_someone(lines, is_asked):
    texts = [listing(JANE), listing(*lines, kind="CAL")]
    assert ("DOE/JANEMRS", "WCHR") in aboard(*texts)
    assert ["NIL" in problem.cause for problem in play(*texts).problems[1]] == [True] * is_asked
    assert not play(*texts, listing(JANE, BO)).problems
