import pytest

from dispatch.intake.typeb.records import UtcTime
from tests.dispatch.intake.typeb.reading import CAL, MVT, PAL, PSM, read, read_all


@pytest.mark.parametrize(
    "wrapping",
    [
        "ZCZC 001\nQU LHRRMBA\n.LONXX1A 121430\n{}\nNNNN",
        "\r\n\x01QD LHRRMBA LHRKKXH\r\nEDIKKXH\r\n.LONXX1A XX/121430 REF1\r\n\x02{}\r\n\x03",
        "\x01QU LHRRMBA\r\r\n.LONXX1A 121430\x02{}\x03",
        "\ufeffqu lhrrmba\r.lonxx1a 121430\rPDM\r\r{}\r=",
    ],
)
def test_an_envelope_gives_the_sending_time_and_changes_nothing_else(wrapping):
    message = read(wrapping.format(PAL))
    assert message.sent == UtcTime(12, 14, 30)
    assert message.problems == []
    assert [(entry.name, entry.services) for entry in message.entries] == [
        ("DOE/JANEMRS", {"WCHR": ""})
    ]


@pytest.mark.parametrize("between", ["\n", "\n\n\n", "\nNNNN\nZCZC\n", "\x03\x01", "\n-----\n"])
def test_several_messages_in_one_text_are_told_apart(between):
    messages = read_all(between.join([MVT, PAL, MVT, MVT, CAL, PSM]))
    assert [message.kind for message in messages] == ["MVT", "PAL", "MVT", "MVT", "CAL", "PSM"]
    assert not any(message.problems for message in messages)


def test_each_message_keeps_its_own_sending_time():
    text = f"QU LHRRMBA\n.LONXX1A 121430\n{MVT}\nQU LHRRMBA\n.LONXX1A 121500\n{MVT}\n{MVT}"
    assert [str(message.sent) for message in read_all(text)] == ["121430", "121500", "None"]


@pytest.mark.parametrize("mark", ["COR ", "COR\n"])
def test_a_correction_is_marked(mark):
    assert [m.correction for m in read_all(f"{MVT}\n{mark}{MVT}")] == [False, True]


def test_stray_text_and_other_kinds_of_message_are_reported_with_their_line():
    messages = read_all(f"Dear all,\nsee below\n{MVT}\nLDM\nXX123/16.CSABC.Y180\n{PAL}\nRegards")
    assert [(m.kind, [problem.line for problem in m.problems]) for m in messages] == [
        ("", [1]),
        ("MVT", []),
        ("", [9]),
        ("PAL", []),
        ("", [17]),
    ]


def test_an_overlong_line_is_refused_by_its_number():
    (problem,) = read(PAL.replace("JANE", "J" * 600)).problems
    assert problem == (4, "The line is over 500 characters.")
