import pytest

from dispatch.intake.typeb.records import ConnectingFlight
from tests.dispatch.intake.typeb.reading import CAL, PAL, listing, read


def services(*lines):
    message = read(listing(*lines))
    assert message.problems == []
    return {entry.name: entry.services for entry in message.entries}


def test_a_pal_gives_its_flight_and_passengers():
    pal = read(PAL)
    assert (pal.flight, pal.day, pal.month, pal.origin) == ("XX123", 16, 7, "LIS")
    (jane,) = pal.entries
    assert (jane.destination, jane.booking_reference, jane.lines) == ("LHR", "ABC123", [4, 5])
    assert jane.onward == ConnectingFlight("XX456", 16, "LHR", 5)


def test_a_cal_says_what_happens_to_each_name():
    assert [(entry.action, entry.name) for entry in read(CAL).entries] == [
        ("DEL", "DOE/JANEMRS"),
        ("ADD", "EXAMPLE/ADAMS"),
        ("CHG", "SAMPLE/BOMR"),
    ]


def test_an_element_is_the_whole_partys_unless_it_names_one_of_them():
    assert services(
        "2DOE/JANEMRS/JOHNMR-A2 .R/MAAS HK2",
        ".R/WCHS HK1 OWN STICK-1DOE/JANEMRS .R/DEAF HK1-1DOE/JO",
        ".RN/HNMR",
    ) == {
        "DOE/JANEMRS": {"MAAS": "", "WCHS": "OWN STICK"},
        "DOE/JOHNMR": {"MAAS": "", "DEAF": ""},
    }


def test_free_text_runs_on_and_a_cancelled_service_is_left_out():
    assert services("1DOE/JANEMRS .R/WCHR XX1 .R/WCHC HK1 NEEDS 2-3", ".RN/PEOPLE") == {
        "DOE/JANEMRS": {"WCHC": "NEEDS 2-3 PEOPLE"}
    }


@pytest.mark.parametrize(
    ("element", "number", "day", "origin"),
    [
        (".I/B60023Y15JFK", "B623", 15, "JFK"),
        (".I/XX12AY01JFKLIS0930HK", "XX12A", 1, "JFK"),
        (".I/EZY8001Y15JULLGWLIS", "U28001", 15, "LGW"),
        (".I/XX0012", "XX12", None, ""),
    ],
)
def test_an_inbound_flight_is_read_with_as_much_as_it_gives(element, number, day, origin):
    (entry,) = read(listing(f"1DOE/JANEMRS .R/WCHR {element}")).entries
    assert entry.inbound == ConnectingFlight(number, day, origin, 4)


def test_nil_is_an_empty_list():
    assert services("NIL") == {}


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("DOE JANE .R/WCHR HK1", "Expected a count and a name"),
        ("1DOE/JANEMRS", "has no service"),
        ("1DOE/JANEMRS .R/WC HK1", "four-letter service code"),
        ("1DOE/JANEMRS .R/WCHR .O/???", "Expected a connecting flight"),
        ("1DOE/JANEMRS .R/WCHR HK1-1DOE/JOHNMR", "not on its name line"),
    ],
)
def test_a_bad_line_is_reported_and_the_others_are_kept(line, cause):
    message = read(listing("1EXAMPLE/ADAMS .R/BLND", line, "1SAMPLE/BOMR .R/DEAF"))
    (problem,) = message.problems
    assert problem.line == 5
    assert cause in problem.cause
    assert (message.entries[0].services, message.entries[-1].services) == (
        {"BLND": ""},
        {"DEAF": ""},
    )


def test_the_services_under_a_bad_name_do_not_go_to_the_name_above():
    message = read(listing("1EXAMPLE/ADAMS .R/BLND", "?DOE/JANE", ".R/WCHC HK1"))
    assert [entry.services for entry in message.entries] == [{"BLND": ""}]
    assert [problem.line for problem in message.problems] == [5, 6]


def test_a_list_with_no_ending_is_reported_as_cut_short():
    assert "cut short" in read(PAL.removesuffix("ENDPAL")).problems[0].cause


def test_an_impossible_date_is_reported():
    assert read(PAL.replace("16JUL", "31JUN")).problems == [(2, "That month has no such day.")]
