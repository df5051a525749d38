"""Large changes are saved whole, in sets, and with the airport's lock held briefly."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from airports import clock
from airports.files import FileRefused
from airports.flights.codeshares import FlightUpdate
from airports.models import Flight, Revision
from airports.setup.services import change_airport
from dispatch.intake.services import flight_batches, flights, messages
from dispatch.intake.services.request_batches import RequestBatch
from dispatch.intake.services.requests import RequestResult
from dispatch.intake.tables.request_rows import RequestRow
from dispatch.models import Job, Passenger
from dispatch.services import itinerary_batches, journey_reading
from escortops.tasks import finish_large_changes
from tests.factories import job_of, make_flight, make_passenger, make_user, minutes

pytestmark = pytest.mark.usefixtures("advance")


def book(airport, count, first=0):
    booked = [make_flight(airport, "arrival", f"XX{first + n + 1}") for n in range(count)]
    for flight in booked:
        make_passenger(airport, inbound=flight)
    return booked


def update(number, in_minutes=90, **values):
    return FlightUpdate("arrival", [number], minutes(in_minutes), values)


def delay(airport, booked, by_minutes=30):
    late = [update(flight.number, estimated_at=minutes(90 + by_minutes)) for flight in booked]
    return flights.upsert(airport, late)


def queries_of(change):
    with CaptureQueriesContext(connection) as queries:
        change()
    return len(queries)


def test_following_many_passengers_takes_as_few_queries_as_following_two(airport):
    few, many = book(airport, 2), book(airport, 40, first=2)

    assert queries_of(lambda: delay(airport, many)) == queries_of(lambda: delay(airport, few))
    assert set(Job.objects.values_list("ready_at", flat=True)) == {minutes(120)}
    assert queries_of(lambda: change_airport(airport, name="Renamed")) < 20


@pytest.mark.django_db(transaction=True)
def test_many_journeys_follow_in_turns_after_the_commit(airport, monkeypatch):
    monkeypatch.setattr(itinerary_batches, "BATCH_SIZE", 3)
    booked = book(airport, 7)
    before = Revision.objects.get().number

    delay(airport, booked)
    change_airport(airport, arrival_handling_seconds=1)

    assert Revision.objects.get().number == before + 2 * (1 + 3)
    assert set(Job.objects.values_list("handling_seconds", flat=True)) == {1}
    assert set(Job.objects.values_list("ready_at", flat=True)) == {minutes(120)}


@pytest.mark.django_db(transaction=True)
def test_journeys_that_a_dead_process_left_are_followed_within_the_minute(airport, monkeypatch):
    monkeypatch.setattr(itinerary_batches, "BATCH_SIZE", 3)
    booked = book(airport, 4)
    with monkeypatch.context() as dying:
        dying.setattr(itinerary_batches, "apply_marked", lambda *arguments: None)
        delay(airport, booked)
    assert set(Job.objects.values_list("ready_at", flat=True)) == {minutes(90)}

    finish_large_changes()

    assert set(Job.objects.values_list("ready_at", flat=True)) == {minutes(120)}
    assert not Passenger.objects.exclude(to_follow="").exists()


@pytest.mark.django_db(transaction=True)
def test_one_journey_that_cannot_be_followed_stops_no_other(airport, monkeypatch):
    monkeypatch.setattr(itinerary_batches, "BATCH_SIZE", 3)
    booked = book(airport, 7)
    bad, real = Passenger.objects.first(), journey_reading.journey_of
    monkeypatch.setattr(
        journey_reading, "journey_of", lambda a, p, *rest: real(a, p, *rest) if p != bad else 1 / 0
    )

    delay(airport, booked)

    assert Job.objects.filter(ready_at=minutes(120)).count() == 6
    assert list(Passenger.objects.exclude(to_follow="")) == [bad]


@pytest.mark.django_db(transaction=True)
def test_many_requests_that_waited_for_a_flight_are_applied_in_turns(airport, monkeypatch):
    monkeypatch.setattr(messages, "RETRIES_PER_TURN", 2)
    batch_of(airport, *((f"Pat Example {n}", "XX9") for n in range(5))).save()
    before = Revision.objects.get().number

    flights.upsert(airport, [update("XX9")])

    assert (Job.objects.count(), Revision.objects.get().number) == (5, before + 1 + 3)


def test_a_batch_writes_the_history_of_its_flights(airport):
    by = make_user(airport, "dispatcher")
    flights.upsert(airport, [update("XX1", gate_text="G1")], by)
    flights.upsert(airport, [update("XX1", gate_text="G2")])

    history = Flight.objects.get().history.order_by("history_id")
    assert [(h.history_type, h.gate.code, h.history_user) for h in history] == [
        ("+", "G1", by),
        ("~", "G2", None),
    ]


@pytest.mark.parametrize("many", [0, 500])
def test_what_changed_while_a_batch_was_planned_is_kept(airport, monkeypatch, many):
    monkeypatch.setattr(flight_batches, "MANY_FLIGHTS", many)
    later = 60 * 24 * 5
    moved, gone = (make_flight(airport, "arrival", n, in_minutes=later) for n in ("XX1", "XX2"))
    updates = [update(f"XX{n}", later, estimated_at=minutes(later + 9)) for n in (1, 2, 3, 4)]
    batch = flight_batches.plan_batch(airport, updates, from_file=True)
    flights.change(moved, gate_text="G4")
    passenger = make_passenger(airport, inbound=moved)
    flights.delete(gone)

    tally = flight_batches.save_batch(batch)

    assert (len(tally.created), len(tally.updated)) == (3, 1)
    job = job_of(passenger)
    assert (job.origin.code, job.ready_at) == ("G4", minutes(later + 9))


def test_one_file_planned_twice_at_once_adds_its_flights_once(airport):
    both = [flight_batches.plan_batch(airport, [update("XX1")], from_file=True) for _ in range(2)]

    tallies = list(map(flight_batches.save_batch, both))

    assert [len(tally.created) for tally in tallies] == [1, 0]
    assert airport.flights.count() == 1


def batch_of(airport, *rows):
    batch = RequestBatch(airport, None)
    for line, (name, flight, *codes) in enumerate(rows, 2):
        batch.add(
            RequestRow(
                line,
                name,
                codes or ["WCHR"],
                flight,
                clock.now().date(),
                None,
                *[""] * 4,
                None,
                None,
            )
        )
    return batch


def test_saving_many_requests_takes_as_few_queries_as_saving_two(airport):
    make_flight(airport)
    few = batch_of(airport, ("Ada Example", "XX100"), ("Ben Sample", "XX9"))
    needed = queries_of(few.save)
    rows = [(f"Pat Example {n}", flight) for n in range(10) for flight in ("XX100", "XX9")]

    assert queries_of(batch_of(airport, *rows).save) == needed
    assert (Job.objects.count(), airport.messages.filter(state="waiting").count()) == (11, 11)

    flights.create(airport, number="XX9", direction="departure", scheduled_at=minutes(60))
    assert Job.objects.count() == 22


def test_what_came_while_requests_were_planned_makes_no_duplicate_and_leaves_none_waiting(airport):
    flight = make_flight(airport)
    batch = batch_of(airport, ("Ada Example", "XX100", "BLND"), ("Ben Sample", "XX9"))
    at_the_desk = make_passenger(airport, "EXAMPLE/ADA", outbound=flight)
    flights.change(flight, codeshares=["XX9"])
    change_airport(type(airport).objects.get(), departure_handling_seconds=777)

    counts = batch.save()

    at_the_desk.refresh_from_db()
    assert +counts == {RequestResult.UPDATED: 1, RequestResult.CREATED: 1}
    assert at_the_desk.codes == ["WCHR", "BLND"]
    assert set(Job.objects.values_list("handling_seconds", flat=True)) == {777}


def test_a_row_that_is_refused_at_the_end_leaves_nothing_saved(airport):
    make_passenger(airport, "Ben Sample", outbound=make_flight(airport))
    too_many = [f"AA{n:02}" for n in range(12)]
    batch = batch_of(airport, ("Ada Example", "XX100"), ("Ben Sample", "XX100", *too_many))

    with pytest.raises(FileRefused, match="at most 12"):
        batch.save()

    assert Passenger.objects.count() == 1
