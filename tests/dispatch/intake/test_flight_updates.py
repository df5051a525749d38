import pytest

from airports.core.errors import Conflict
from airports.layouts.saving import save_place
from airports.queries.gates import gate_problem
from dispatch.intake.matching.lookup import numbered
from dispatch.intake.services import flights
from dispatch.services.passengers import request_help
from tests import factories
from tests.dispatch.intake.feeding import feed, listing, send, update, utc


def test_an_update_under_any_number_reaches_the_one_movement(airport):
    flight = feed(airport, partners=["YY9123"], gate_text="G1")
    assert feed(airport, "YY9123", gate_text="gate g 02") == flight
    flight.refresh_from_db()
    assert (flight.number, flight.codeshares, flight.gate.code) == ("XX123", ["YY9123"], "G2")


def test_a_codeshare_that_comes_later_joins_its_movement(airport):
    flight = feed(airport, gate_text="G1", other_airport="LIS")
    feed(airport, "YY9123", gate_text="G1", other_airport="LIS")
    assert list(numbered(airport, "YY9123")) == [flight]


def test_an_older_update_never_overwrites_a_newer_one_but_may_add_to_it(airport):
    feed(airport, as_of=utc(1, 11), estimated_at=utc(1, 15))
    flight = feed(airport, as_of=utc(1, 10), estimated_at=utc(1, 14, 20), gate_text="G3")
    assert (flight.estimated_at, flight.gate.code) == (utc(1, 15), "G3")
    assert flights.upsert(airport, [update(as_of=utc(1, 9), gate_text="G1")]).stale == [flight]


def test_a_newer_word_that_changes_nothing_still_holds_back_an_older_one(airport):
    feed(airport, as_of=utc(1, 9), gate_text="G1")
    feed(airport, as_of=utc(1, 11), gate_text="G1")
    assert feed(airport, as_of=utc(1, 10), gate_text="G2").gate_text == "G1"


def test_a_change_by_hand_outlasts_a_feed_that_lags(airport):
    flights.change(feed(airport, gate_text="G1"), gate_text="G4")
    assert feed(airport, as_of=utc(1, 11, 58), gate_text="G1").gate_text == "G4"
    assert feed(airport, as_of=utc(1, 12, 1), gate_text="G2").gate_text == "G2"


def test_one_update_from_a_wrong_clock_does_not_freeze_the_flight(airport):
    feed(airport, as_of=utc(1, 12, month=12), gate_text="G1")
    assert feed(airport, as_of=utc(1, 12), gate_text="G2").gate_text == "G2"


def test_the_mornings_file_imported_again_does_not_undo_a_gate_change(airport):
    flights.upsert(airport, [update(gate_text="G1")], from_file=True)
    feed(airport, as_of=utc(1, 11), gate_text="G3")
    (flight,) = flights.upsert(airport, [update(gate_text="G1")], from_file=True).stale
    assert flight.gate_text == "G3"
    (flight,) = flights.upsert(airport, [update(gate_text="G2")], from_file=True).updated
    assert flight.gate_text == "G2"


def test_a_flight_retimed_past_midnight_is_the_same_flight_and_tomorrows_is_not(airport):
    flight = feed(airport, at=utc(1, 22, 30), estimated_at=utc(1, 22, 40))
    retimed = feed(airport, at=utc(2, 1))
    assert (retimed, retimed.best_time) == (flight, utc(2, 1))
    assert feed(airport, at=utc(2, 22, 30)) != flight


def test_a_number_that_flies_twice_in_a_batch_is_two_flights(airport):
    twice = [update(at=utc(1, 14)), update(at=utc(1, 18))]
    feed(airport, at=utc(1, 18))
    tally = flights.upsert(airport, twice)
    assert (len(tally.created), len(tally.unchanged)) == (1, 1)


def test_flights_folded_for_want_of_a_gate_come_apart_with_their_lists(airport):
    def both(first_gate, second_gate):
        pairs = ("XX123", first_gate), ("YY9123", second_gate)
        flights.upsert(airport, [update(n, other_airport="LIS", gate_text=g) for n, g in pairs])

    both("", "")
    assert airport.flights.count() == 1
    send(airport, listing("1DOE/JANEMRS .R/WCHR", flight="YY9123/01JUN LIS"))
    both("G1", "G4")
    assert {f.number: f.codeshares for f in airport.flights.all()} == {"XX123": [], "YY9123": []}
    assert airport.jobs.open().get().origin.code == "G4"


def test_an_unknown_gate_is_kept_and_flagged_until_the_layout_has_it(airport):
    flight = feed(airport, gate_text="Z9")
    job = request_help(airport, name="Ada Example", inbound=flight).jobs.get()
    assert (gate_problem(flight, airport), job.gate_unknown) == ("unknown", True)
    save_place(airport, factories.place(airport, "G4"), aliases=["Z9"])
    job.refresh_from_db()
    assert (job.gate_unknown, job.origin.code) == (False, "G4")


def test_a_flight_cannot_be_entered_twice_or_deleted_from_under_a_passenger(airport):
    flight = feed(airport, partners=["YY9123"])
    with pytest.raises(Conflict, match="already in the schedule"):
        flights.create(airport, number="YY9123", direction="arrival", scheduled_at=utc(1, 14))
    request_help(airport, name="Ada Example", inbound=flight)
    with pytest.raises(Conflict, match="has passengers"):
        flights.delete(flight)


def test_a_repeated_feed_writes_nothing_however_long_it_is(airport, django_assert_max_num_queries):
    batch = [update(f"XX{number}", gate_text="G1") for number in range(1, 60)]
    flights.upsert(airport, batch)
    with django_assert_max_num_queries(8):
        assert len(flights.upsert(airport, batch).unchanged) == 59
