from datetime import timedelta

import pytest

from dispatch.intake.services import messages
from tests.dispatch.intake.feeding import feed, send, utc


def mvt(body, station="LHR", day=1, sent=None, kind="MVT"):
    envelope = f"QU LHRKKXH\n.LISKKXX {sent}\n" if sent else ""
    return f"{envelope}{kind}\nXX123/{day:02}.CSABC.{station}\n{body}"


def after(flight, *texts):
    assert send(flight.airport, *texts).problems == []
    flight.refresh_from_db()
    return flight


@pytest.fixture
def arrival(airport):
    return feed(airport, other_airport="LIS", gate_text="G1")


@pytest.mark.parametrize(
    ("text", "estimated", "actual"),
    [
        (mvt("AD1140/1155 EA1420 LHR", "LIS"), utc(1, 14, 20), None),
        (mvt("ED011205\nDL72/0045", "LIS"), utc(1, 14, 45), None),
        (mvt("EA1415\nEB1425"), utc(1, 14, 25), None),
        (mvt("AA1410"), utc(1, 14, 10), None),
        (mvt("AA1410/1418"), None, utc(1, 14, 18)),
        (mvt("NI011300", "LIS"), None, None),
    ],
)
def test_a_movement_sets_an_arrivals_time_at_the_gate(arrival, text, estimated, actual):
    flight = after(arrival, text)
    assert (flight.estimated_at, flight.actual_at) == (estimated, actual)


def test_a_late_start_with_no_more_said_is_carried_over_the_flying_time(arrival):
    flying = after(arrival, mvt("ED011500", "LIS")).estimated_at - utc(1, 15)
    assert timedelta(hours=2) < flying < timedelta(hours=3)


def test_a_departure_is_delayed_leaves_and_returns(airport):
    flight = feed(airport, direction="departure", other_airport="LIS")
    assert after(flight, mvt("ED011440")).estimated_at == utc(1, 14, 40)
    assert after(flight, mvt("AD1445/1500 EA1730 LIS")).best_time == utc(1, 14, 45)
    assert after(flight, mvt("AD1445 RR1455\nED011600")).best_time == utc(1, 16)
    assert after(flight, mvt("AA1850/1855", "LIS")).best_time == utc(1, 16)


def test_a_time_past_midnight_belongs_to_the_flight_that_left_the_day_before(airport, advance):
    advance(hours=12)
    tonight, tomorrow = (feed(airport, at=utc(day, 23, 50), other_airport="LIS") for day in (1, 2))
    assert after(tonight, mvt("AA0005/0012")).actual_at == utc(2, 0, 12)
    assert not tomorrow.messages.exists()


def test_an_older_message_never_overwrites_a_newer_one(arrival):
    newer, older = mvt("EB1450", sent="011150"), mvt("EB1420", sent="011100")
    assert after(arrival, newer, older).estimated_at == utc(1, 14, 50)


def test_an_estimate_that_is_changed_back_counts_again(arrival):
    texts = [mvt(body, sent=f"01110{n}") for n, body in enumerate(["EB1420", "EB1450", "EB1420"])]
    assert after(arrival, *texts).estimated_at == utc(1, 14, 20)


@pytest.mark.parametrize("step", [1, -1])
def test_a_correction_wins_in_either_order(arrival, step):
    texts = [mvt("AA1410/1418"), mvt("AA1412/1421", kind="COR MVT")][::step]
    assert after(arrival, *texts).actual_at == utc(1, 14, 21)


def test_a_diverted_flight_is_off_until_it_comes_on_chocks_after_all(arrival):
    assert after(arrival, mvt("EA1430 STN\nDR71", kind="DIV")).status == "diverted"
    assert after(arrival, mvt("AA1800/1808")).operates


def test_a_movement_before_its_flight_is_applied_when_the_flight_appears(airport):
    feed(airport, at=utc(1, 14, month=5))
    assert send(airport, mvt("EB1425")).state == "waiting"
    flight = feed(airport)
    flight.refresh_from_db()
    assert flight.estimated_at == utc(1, 14, 25)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (mvt("AD1140/1155 EA1420 CDG", "LIS"), "neither from nor to LHR"),
        (mvt("FR1210/1218", "LIS"), "turned back"),
        (mvt("EB151425"), "days away"),
    ],
)
def test_a_movement_that_gives_no_usable_time_goes_to_the_inbox(arrival, text, cause):
    assert cause in send(arrival.airport, text).problems[0]["cause"]
    arrival.refresh_from_db()
    assert arrival.estimated_at is None


@pytest.mark.parametrize("garbled", ["AD14X5/1500 EA1730 LIS", "AD2575", "ED01144"])
def test_a_garbled_time_is_the_only_cause_given_and_can_be_corrected(airport, garbled):
    flight = feed(airport, direction="departure", other_airport="LIS")
    message = send(airport, mvt(garbled))
    assert ([problem["line"] for problem in message.problems], message.awaited) == ([3], [])
    assert messages.retry(message, text=mvt("AD1445/1500")).flight == flight
