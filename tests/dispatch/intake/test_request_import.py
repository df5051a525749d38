import pytest

from airports.files import importers
from dispatch.intake.services import messages
from dispatch.services import passengers
from tests.dispatch.intake.feeding import feed, import_file, listing, send, utc


def take(airport, content):
    reading, outcome = import_file(airport, "requests", content)
    assert outcome, reading.errors
    return outcome


@pytest.fixture
def arrival(airport):
    return feed(airport, gate_text="G1", partners=["YY9123"])


@pytest.mark.parametrize(
    "content",
    [
        "Name,Service codes,Flight,Date\nAda Example,WCHR BLND,XX123,2026-06-01",
        'Passenger;SSR;Flt No\nAda Example;"wchr, blnd";yy 9123',
        "Surname,First name,Assistance,Arrival flight\nExample,Ada,Cannot walk far/BLND,XX123",
        "Name,SSR,Carrier,Flight\nAda Example,WCHR HK1,XX,123\nEXAMPLE/ADAMS,BLND,XX,123",
    ],
)
def test_every_shape_of_list_gives_the_same_passenger(airport, arrival, content):
    take(airport, content)
    ada = airport.passengers.get()
    assert (ada.name, ada.codes, ada.inbound) == ("Ada Example", ["WCHR", "BLND"], arrival)


def test_importing_twice_changes_nothing_even_for_a_passenger_since_cancelled(airport, arrival):
    _name, template = importers()["requests"].template(airport)
    assert (take(airport, template).created, take(airport, template).unchanged) == (1, 1)
    passengers.cancel_passenger(airport, airport.passengers.get())
    assert (take(airport, template).unchanged, airport.jobs.open().count()) == (1, 0)


def test_an_onward_flight_and_a_first_notice_make_a_prebooked_connection(airport, arrival):
    feed(airport, "XX456", "departure", utc(1, 16), gate_text="G4")
    take(
        airport, "Name,SSR,Flight,Onward flight,Booked on\nAda Example,WCHS,XX123,XX456,2026-05-20"
    )
    job = airport.jobs.get()
    assert (job.kind, job.destination.code, job.prebooked) == ("connection", "G4", True)


def test_a_listed_passenger_whom_staff_import_is_one_and_outlasts_the_list(airport, arrival):
    send(airport, listing("1EXAMPLE/ADAMS .R/WCHR"))
    assert take(airport, "Name,SSR,Flight\nAda Example,WCHS,XX123").updated == 1
    send(airport, listing("NIL"))
    assert airport.jobs.open().get().passenger.codes == ["WCHS"]


def test_a_request_before_its_flight_waits_in_the_inbox(airport, advance):
    content = 'Name,SSR,Flight,Date,Notes\n"Example, Ada",WCHR,XX123,2026-06-03,Has a stick'
    assert "1 request is in the inbox" in take(airport, content).notes[0]
    assert (take(airport, content).unchanged, airport.messages.get().state) == (1, "waiting")
    advance(hours=40)
    feed(airport, at=utc(3, 14))
    ada = airport.messages.get(state="applied").passengers.get()
    assert (ada.name, ada.notes, ada.notified_at) == ("Example, Ada", "Has a stick", utc(1, 12))


def test_staff_mend_a_mistyped_flight_in_the_inbox(airport, arrival):
    take(airport, "Name,SSR,Flight\nAda Example,WCHR,XX132")
    message = airport.messages.get()
    messages.retry(message, text=message.text.replace("XX132", "Ada"))
    assert message.problems == [{"line": 2, "cause": "The value under “flight” cannot be read."}]
    messages.retry(message, text=message.text.replace(",Ada", ",XX123"))
    assert (message.state, airport.jobs.get().flight) == ("applied", arrival)


def test_bad_and_ambiguous_rows_are_listed_and_nothing_is_saved(airport, arrival):
    feed(airport, at=utc(2, 14))
    feed(airport, direction="departure", at=utc(2, 15))
    rows = [
        "Ada Example,WCHR,YY9123,",
        ",WCHR,YY9123,",
        "Bo Sample,some help,YY9123,",
        "Bo Sample,WCHR,,",
        "Bo Sample,WCHR,XX123,2026-06-02",
    ]
    reading, _outcome = import_file(airport, "requests", "\n".join(["Name,SSR,Flight,Date", *rows]))
    assert [(error.line, error.column) for error in reading.errors] == [
        (3, "Name"),
        (4, "SSR"),
        (5, "Flight"),
        (6, "Direction"),
    ]
    assert not airport.passengers.exists()


def test_a_row_with_a_middle_name_more_is_added_and_asked_about(airport, arrival):
    passengers.request_help(airport, name="Ada Example", inbound=arrival)
    content = "Name,SSR,Flight\nAda Maria Example,WCHR,XX123"
    assert (take(airport, content).created, take(airport, content).unchanged) == (1, 1)
    assert (airport.messages.get().state, airport.passengers.count()) == ("problem", 2)
