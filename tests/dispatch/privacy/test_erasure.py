"""Erasing one person from lists that name others."""

import pytest

from dispatch.intake.services import messages
from dispatch.privacy import erasure, traces
from dispatch.services import passengers
from tests.dispatch.intake.feeding import feed, import_file, listing, send, utc
from tests.dispatch.intake.test_lists import ADA, JANE, active

BO = "1SAMPLE/BOMR .R/DEAF HK1"


@pytest.fixture(autouse=True)
def arrival(airport):
    return feed(airport, gate_text="G1", other_airport="LIS")


def erase(airport, **which):
    passenger = airport.passengers.get(**which)
    passengers.cancel_passenger(airport, passenger)
    erasure.erase_passenger(airport, passenger)


def stored(airport):
    return "\n".join(airport.messages.values_list("text", flat=True)).upper()


@pytest.mark.parametrize("later", [listing(BO), listing("DEL", ADA, kind="CAL")])
def test_later_lists_still_remove_the_others(airport, later):
    send(airport, listing(JANE, ADA, BO))
    erase(airport, name="DOE/JANEMRS")
    assert send(airport, later).state == "applied"
    assert active(airport) == {"SAMPLE/BOMR": ["DEAF"]}


@pytest.mark.parametrize(
    "text",
    [
        listing("1DOE/JANEMRS .L/ABC123", ".R/WCHR HK1 BAD", ".RN/HIP", "1DOE/JOHNMR .R/BLND"),
        listing(
            "2DOE/JANEMRS/JOHNMR .R/WCHR HK1 BAD", ".RN/HIP-1DOE/JA", ".RN/NEMRS",
            ".R/BLND HK1-1DOE/JOHNMR",
        ),
        listing("2DOE/JOHNMR/JANEMRS .R/BLND HK2-2DOE/JOHNMR/JANEMRS"),
        listing(JANE.lower(), "1DOE/JOHNMR .R/BLND HK1 WITH JANE DOE", "SI JANE DOE BAD HIP", "OK"),
        listing("1DOE/JANEMRS 1A", " WCHR BAD HIP", "1DOE/JOHNMR 1B", " BLND", kind="PSM").replace(
            "-LHR", "-LHR 2PAX/2SSR"
        ),
        listing(JANE, "1DOE/JOHNMR .R/BLND HK1", ".RN/WITH JANE DOE"),
        listing("2DOE/JANEMRS/JOHNMR 1AB", " BLND", kind="PSM"),
    ],
)  # fmt: skip
def test_what_is_theirs_goes_and_the_rest_reads_as_before(airport, text):
    message = send(airport, text)
    erase(airport, name="DOE/JANEMRS")
    assert [word for word in ("JA", "ABC123", "WCHR", "HIP") if word in stored(airport)] == []
    assert messages.retry(message).state == "applied"
    assert active(airport) == {"DOE/JOHNMR": ["BLND"]}


def test_a_namesake_and_their_own_other_journey_stay(airport):
    feed(airport, "XX777", at=utc(1, 18), other_airport="LIS")
    other = listing(JANE, flight="XX777/01JUN LIS")
    first = send(airport, other, listing(JANE, "1DOE/JANEMRS .L/ZZZ999 .R/WCHC"))
    erase(airport, booking_reference="ABC123", inbound=first.flight)
    kept = set(airport.passengers.filter(state="active"))
    for message in airport.messages.all():
        messages.retry(message)
    assert len(kept) == 2
    assert set(airport.passengers.filter(state="active")) == kept


def test_a_passenger_whom_staff_respelled_is_found_and_erased_as_listed(airport):
    send(airport, listing(JANE))
    passengers.change_passenger(airport, airport.passengers.get(), name="Janet Dough")
    assert traces.search(airport, "Jane Doe").passenger_ids == {airport.passengers.get().pk}
    erase(airport, name="Janet Dough")
    assert "DOE" not in stored(airport)


@pytest.mark.parametrize("heading", ["XX999/01JUN LIS", "XX999/GARBLED"])
@pytest.mark.parametrize("line", [JANE, JANE.replace("1DOE", "?DOE")])
def test_a_name_that_is_only_in_a_message_is_found_and_erased(airport, heading, line):
    message = messages.dismiss(send(airport, listing(line, ADA, flight=heading)))
    [mention] = traces.search(airport, "Jane Doe").mentions
    erasure.erase_name(airport, mention.name, mention.booking_reference)
    assert [word for word in ("DOE", "ABC123", "WCHR") if word in stored(airport)] == []
    feed(airport, "XX999", other_airport="LIS")
    message.refresh_from_db()
    messages.retry(message, text=message.text.replace("GARBLED", "01JUN LIS"))
    assert active(airport) == {"EXAMPLE/ADAMS": ["BLND"]}


def test_a_request_that_waits_for_its_flight_is_erased_whole(airport):
    import_file(airport, "requests", "Name,SSR,Flight\nJane Doe,WCHR,XX9\nBo Sample,DEAF,XX9")
    erasure.erase_name(airport, "DOE/JANEMRS")
    assert "WCHR" not in stored(airport)
    assert "Bo Sample" in airport.messages.in_inbox().get().text


def test_michal_is_not_michael(airport):
    send(airport, listing("1COHEN/MICHAELMR .R/WCHR"))
    assert not erasure.journeys_of(airport, "Michal Cohen")
    assert not traces.search(airport, "Michal Cohen").mentions
    assert erasure.journeys_of(airport, "Michael Cohen").count() == 1
