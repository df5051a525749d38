"""No input crashes or hangs the parsers, and none is dropped in silence."""

from datetime import UTC, datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dispatch.intake import typeb
from dispatch.intake.typeb.ledger import ReceivedPart, replay
from dispatch.intake.typeb.records import PassengerList
from tests.dispatch.intake.typeb.reading import CAL, MVT, PAL, PSM, listing, read, read_all

thorough = settings(max_examples=200)
GOOD = [PAL, CAL, PSM, MVT, f"\x01QU LHRRMBA\n.LONXX1A 121430\n\x02{PAL}\x03"]
LINES = [line for text in GOOD for line in text.splitlines()]
noise = st.text(max_size=6) | st.text("./- \n\r\x01\x02\x030123456789ADRLNO²٣ß", max_size=6)


@st.composite
def damaged(draw):
    text = "\n".join(draw(st.lists(st.sampled_from(GOOD), min_size=1, max_size=3)))
    for _ in range(draw(st.integers(1, 6))):
        start = draw(st.integers(0, len(text)))
        text = text[:start] + draw(noise) + text[start + draw(st.integers(0, 8)) :]
    return text


shuffled = st.lists(st.sampled_from(LINES), max_size=30).map("\n".join)


@thorough
@given(st.text() | damaged() | shuffled)
def test_any_text_is_read_or_reported_with_one_of_its_own_lines(text):
    received = []
    for envelope in typeb.split(text):
        message = typeb.parse(envelope)
        assert message.flight or message.problems
        assert {p.line for p in message.problems} <= {line.number for line in envelope.lines}
        if isinstance(message, PassengerList):
            received.append(ReceivedPart(len(received), message, datetime(2026, 7, 1, tzinfo=UTC)))
    assert len(list(replay(received))) <= sum(len(r.listed.entries) for r in received)


@thorough
@given(damaged() | shuffled)
def test_the_stored_text_of_a_message_is_one_message_with_the_same_meaning(text):
    for envelope in typeb.split(text):
        (again,) = typeb.split(envelope.text)
        assert [line.text for line in again.body] == [line.text for line in envelope.body]


words = st.text("ABCDEFGHIJKLMNOPQRSTUVWXYZ", min_size=1, max_size=12)
codes = st.sets(st.sampled_from(["WCHR", "WCHS", "WCHC", "BLND", "DEAF", "ZZZZ"]), min_size=1)


@thorough
@given(st.lists(st.tuples(words, words, codes), max_size=8), st.sampled_from([" ", "\n", "\r\n "]))
def test_every_passenger_written_into_a_pal_is_read_back(people, gap):
    lines = [
        gap.join([f"1{surname}/{given}", *(f".R/{code} HK1" for code in services)])
        for surname, given, services in people
    ]
    pal = read(listing(*lines))
    assert pal.problems == []
    assert [(*entry.name.split("/"), set(entry.services)) for entry in pal.entries] == people


@pytest.mark.parametrize("unit", ["1", "A", "A ", "/A", "-1A", " 1A", ".R/", " AAAAAAA", "COR "])
@pytest.mark.parametrize("text", [PAL, PSM, MVT], ids=["pal", "psm", "mvt"])
def test_lines_built_to_make_a_pattern_backtrack_still_end(text, unit):
    lines = text.splitlines()
    for length in (480, 50_000):
        hostile = "1" + unit * (length // len(unit)) + "!"
        messages = read_all("\n".join([hostile, *lines[:3], hostile, *lines[3:]]))
        assert all(message.problems for message in messages)
