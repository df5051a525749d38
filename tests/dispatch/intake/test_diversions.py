"""Flights that were cancelled or diverted, and fly after all. It is 12:00 UTC."""

import pytest

from dispatch.intake.services import flights
from tests.dispatch.intake.feeding import feed, import_file, send, utc
from tests.dispatch.intake.test_movements import after, mvt
from tests.factories import job_of, make_passenger

LEFT_ORIGIN = "AD1000/1015 EA1350 LHR"
CONTINUES = "AD1150/1158 EA1430 LHR"


def diversion(to="STN", station="LHR", sent="011100"):
    return mvt(f"EA1120 {to}\nDR71", station, kind="DIV", sent=sent)


def question_on(flight, text):
    message = send(flight.airport, text)
    flight.refresh_from_db()
    assert (message.state, message.flight) == ("problem", flight)
    return message.problems[0]["cause"]


@pytest.fixture
def arrival(airport):
    flight = feed(airport, other_airport="LIS", gate_text="G1")
    make_passenger(airport, inbound=flight)
    return flight


@pytest.fixture
def departure(airport):
    flight = feed(airport, direction="departure", other_airport="LIS", gate_text="G1")
    make_passenger(airport, outbound=flight)
    return flight


def job_on(arrival):
    job = job_of(arrival.arriving_passengers.get())
    return job.state, job.ready_at


@pytest.mark.parametrize(
    ("text", "ready_at"),
    [
        (mvt(LEFT_ORIGIN, "LIS"), utc(1, 13, 50)),
        (mvt("AD1000/1015", "LIS"), utc(1, 14)),
        (mvt("AA1155"), utc(1, 11, 55)),
        (mvt("AA1150/1158"), utc(1, 11, 58)),
    ],
)
def test_a_cancelled_arrival_that_flies_gets_its_jobs_back(arrival, text, ready_at):
    flights.change(arrival, status="cancelled")
    assert after(arrival, text).operates
    assert job_on(arrival) == ("waiting", ready_at)


@pytest.mark.parametrize(
    "text", [mvt("ED011300", "LIS"), mvt("EA1420"), mvt(LEFT_ORIGIN, "LIS", sent="011020")]
)
def test_a_message_that_only_casts_doubt_on_a_cancellation_asks(arrival, text):
    flights.change(arrival, status="cancelled")
    assert "Does it operate?" in question_on(arrival, text)
    assert job_on(arrival)[0] == "cancelled"


def test_an_estimate_from_before_a_cancellation_asks_nothing(arrival):
    flights.change(arrival, status="cancelled")
    assert after(arrival, mvt("ED011300", "LIS", sent="011020")).status == "cancelled"


def test_a_cancelled_departure_that_leaves_operates_and_asks_about_its_passengers(departure):
    flights.change(departure, status="cancelled")
    assert "Does it operate?" in question_on(departure, mvt("ED011500"))
    assert "on board?" in question_on(departure, mvt("AD1150/1158 EA1430 LIS"))
    assert (departure.operates, departure.actual_at) == (True, utc(1, 11, 50))


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize("landed_at", ["STN", "LIS"])
def test_a_diverted_flight_that_continues_has_its_jobs_in_either_order(arrival, landed_at, step):
    texts = [diversion(landed_at), mvt(CONTINUES, landed_at, sent="011159")][::step]
    assert after(arrival, *texts).operates
    assert job_on(arrival) == ("waiting", utc(1, 14, 30))


def test_a_diversion_and_its_continuation_may_be_pasted_with_no_envelopes(arrival):
    assert after(arrival, diversion(sent=None), mvt(CONTINUES, "STN")).operates


def test_an_overnight_flight_continues_under_the_date_on_which_it_left(airport, advance):
    yesterday, today = (feed(airport, at=utc(day, 6), other_airport="JFK") for day in (1, 2))
    advance(hours=20)
    after(today, mvt("EA0540 STN", kind="DIV"), mvt("AD0740/0750 EA0820 LHR", "STN"))
    assert (today.operates, today.best_time) == (True, utc(2, 8, 20))
    assert not yesterday.messages.exists()


def test_the_departure_before_a_diversion_never_undoes_it(arrival):
    assert after(arrival, diversion(), mvt(LEFT_ORIGIN, "LIS", sent="011020")).status == "diverted"
    assert "Does it?" in question_on(arrival, mvt("AD1001/1016 EA1350 LHR", "LIS"))
    assert job_on(arrival)[0] == "cancelled"


def test_a_departure_with_no_envelope_does_not_hold_back_a_later_diversion(arrival):
    assert after(arrival, mvt(LEFT_ORIGIN, "LIS"), diversion()).status == "diverted"


def test_a_diversion_of_unknown_age_is_not_undone_by_the_first_departure(airport):
    flight = feed(airport, other_airport="LIS", status="diverted")
    assert "Does it?" in question_on(flight, mvt(LEFT_ORIGIN, "LIS"))


@pytest.mark.parametrize(
    "text", [mvt("AA1120/1128", "STN"), mvt("AA1120/1128", "LIS"), mvt("AD1150 EA1300 CDG", "STN")]
)
def test_a_diverted_flights_times_at_other_airports_are_not_its_times_here(arrival, text):
    after(arrival, diversion(), text)
    assert (arrival.status, arrival.best_time) == ("diverted", utc(1, 14))


def test_a_diverted_flight_that_leaves_for_nobody_knows_where_asks(arrival):
    after(arrival, diversion() + "\nCONT LHR")
    assert "Does it?" in question_on(arrival, mvt("AD1150/1158", "STN"))


def test_a_diversion_of_a_flight_that_is_on_chocks_asks(arrival):
    after(arrival, mvt("AA1150/1158"))
    assert "Which is right?" in question_on(arrival, diversion(sent=None))
    assert arrival.operates


@pytest.mark.parametrize(
    "text", [mvt("FR1145/1152"), mvt("RR1140"), diversion("LHR", "LIS", sent=None)]
)
def test_a_departure_that_comes_back_asks_who_must_be_met(departure, text):
    after(departure, mvt("AD1100/1110 EA1330 LIS"))
    assert "be met?" in question_on(departure, text)
    assert departure.actual_at is None


@pytest.mark.parametrize("status", ["cancelled", "diverted"])
@pytest.mark.parametrize("source", ["feed", "file", "hand"])
def test_an_actual_time_from_any_source_brings_the_jobs_back(airport, arrival, status, source):
    flights.change(arrival, status=status)
    if source == "feed":
        feed(airport, actual_at=utc(1, 11, 58))
    elif source == "hand":
        flights.change(arrival, actual_at=utc(1, 11, 58))
    else:
        import_file(airport, "flights", "Flight,STA,ATA\nXX123,2026-06-01 15:00,12:58\n")
    assert job_on(arrival) == ("waiting", utc(1, 11, 58))


def test_an_actual_time_that_is_old_or_only_repeated_undoes_no_cancellation(airport, arrival):
    flights.change(arrival, status="cancelled")
    assert not feed(airport, actual_at=utc(1, 11), as_of=utc(1, 11, 5)).operates
    assert not feed(airport, actual_at=utc(1, 11)).operates


def test_a_row_that_is_cancelled_and_has_an_actual_time_is_warned_of(airport, arrival):
    content = "Flight,STA,ATA,Status\nXX123,2026-06-01 15:00,12:58,Cancelled\n"
    reading, _ = import_file(airport, "flights", content)
    assert "Did it operate?" in reading.warnings[0].cause
    assert job_on(arrival)[0] == "cancelled"
