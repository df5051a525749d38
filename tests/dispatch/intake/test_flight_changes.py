"""A change to a flight, followed all the way to the escort."""

import pytest

from dispatch.models import Assignment
from dispatch.services import passengers, steps
from tests import factories
from tests.dispatch.intake.feeding import feed, listing, send, utc

JANE = "1DOE/JANEMRS .L/ABC123 .R/WCHR HK1"


@pytest.fixture(autouse=True)
def escort(airport):
    return factories.on_duty(airport, account=False)


def arrival(airport, **values):
    return feed(airport, at=utc(1, 12, 1), **{"other_airport": "LIS"} | values)


def departure(airport, **values):
    return feed(airport, "XX456", "departure", utc(1, 13), **values)


def tap(airport, *taps):
    """Bring the plan up to date, and take these steps on the job that it offers."""
    factories.replan(airport)
    assignment = Assignment.objects.open().get()
    for step in taps:
        steps.take_step(airport, assignment, steps.Step(step))
    assignment.refresh_from_db()
    return assignment


def alerts(airport):
    return list(airport.alerts.filter(cleared_at=None).values_list("kind", flat=True))


def connecting(airport):
    arrival(airport, gate_text="G1")
    departure(airport, gate_text="G2")
    send(airport, listing(JANE, ".O/XX456Y01LHREDI"))


def test_pal_cal_delay_and_gate_change_bring_an_escort_to_the_right_gate_on_time(
    airport, escort, advance
):
    flight = {"at": utc(1, 12, 40), "other_airport": "LIS"}
    feed(airport, **flight, gate_text="G1")
    send(airport, listing(JANE, sent="300800"))
    cal = listing("DEL", JANE, "ADD", "1EXAMPLE/ADAMS .R/WCHS HK1", kind="CAL", sent="300900")
    send(airport, cal, "MVT\nXX123/01.CSABC.LIS\nAD1030/1045 EA1305 LHR\nDL72/0025")
    feed(airport, **flight, gate_text="G4")

    factories.replan(airport)
    advance(minutes=40)
    for _minute in range(25):
        factories.replan(airport)
        if Assignment.objects.open().exists():
            break
        advance(minutes=1)

    assignment = tap(airport, "accept")
    job = assignment.job
    assert (assignment.escort, job.passenger.name, job.prebooked) == (escort, "EXAMPLE/ADAMS", True)
    assert (job.origin.code, job.ready_at) == ("G4", utc(1, 13, 5))
    assert job.estimated_pickup_at == utc(1, 13, 5)
    assert utc(1, 12, 45) <= assignment.leave_at <= utc(1, 13, 5)


def test_an_escort_on_the_way_is_turned_to_the_new_gate(airport):
    arrival(airport, gate_text="G1")
    send(airport, listing(JANE))
    tap(airport, "accept", "arrived")
    arrival(airport, gate_text="G4")
    assignment = tap(airport)
    assert (assignment.job.origin.code, assignment.state) == ("G4", "accepted")
    assert assignment.shift.presence.heading.code == "G4"


def test_a_long_delay_frees_the_escort(airport):
    arrival(airport, gate_text="G1")
    send(airport, listing(JANE))
    tap(airport, "accept")
    arrival(airport, estimated_at=utc(1, 15))
    factories.replan(airport)
    assert not Assignment.objects.open().exists()
    assert airport.jobs.open().get().ready_at == utc(1, 15)


def test_on_chocks_starts_the_wait_even_when_it_is_reported_after_the_pickup(airport, advance):
    arrival(airport, gate_text="G1")
    send(airport, listing(JANE))
    advance(minutes=12)
    tap(airport, "accept", "arrived", "picked-up")
    send(airport, "MVT\nXX123/01.CSABC.LHR\nAA1202/1209")
    assert airport.jobs.get().ready_at == utc(1, 12, 9)


def test_a_passenger_under_way_is_taken_to_the_new_gate(airport, advance):
    connecting(airport)
    advance(minutes=5)
    tap(airport, "accept", "arrived", "picked-up")
    departure(airport, gate_text="G4", estimated_at=utc(1, 13, 30))
    job = airport.jobs.get()
    assert (job.state, job.destination.code, job.due_at) == ("underway", "G4", utc(1, 13, 30))


def test_a_passenger_left_at_a_gate_is_fetched(airport, advance):
    connecting(airport)
    advance(minutes=5)
    tap(airport, "accept", "arrived", "picked-up", "delivered")
    departure(airport, gate_text="G4")
    job = tap(airport).job
    assert (job.kind, job.origin.code, job.destination.code) == ("move", "G2", "G4")


@pytest.mark.parametrize("status", ["cancelled", "diverted"])
def test_an_arrival_that_is_off_frees_the_escort_until_it_is_back_on(airport, status):
    arrival(airport, gate_text="G1")
    send(airport, listing(JANE))
    tap(airport, "accept")
    arrival(airport, status=status)
    assert (airport.jobs.open().count(), Assignment.objects.open().count()) == (0, 0)
    arrival(airport, status="scheduled")
    assert tap(airport).job.origin.code == "G1"


@pytest.mark.parametrize("taps", [["picked-up"], ["picked-up", "delivered"]])
def test_a_cancellation_with_the_passenger_here_is_raised(airport, taps):
    flight = departure(airport, gate_text="G2")
    passengers.request_help(airport, name="Ada Example", outbound=flight, present_at=utc(1, 12))
    tap(airport, "accept", "arrived", *taps)
    departure(airport, status="cancelled")
    assert alerts(airport) == ["flight_cancelled"]
    departure(airport, status="scheduled")
    assert alerts(airport) == []


def test_a_connection_that_becomes_impossible_is_raised_until_it_is_possible_again(airport):
    connecting(airport)
    send(airport, "MVT\nXX123/01.CSABC.LHR\nEB1258")
    assert alerts(airport) == ["impossible_connection"]
    send(airport, "MVT\nXX456/01.GABCD.LHR\nED011400")
    assert alerts(airport) == []


def test_a_connection_that_becomes_impossible_under_way_is_raised(airport, advance):
    connecting(airport)
    advance(minutes=57)
    tap(airport, "accept", "arrived", "picked-up")
    departure(airport, gate_text="G4")
    assert alerts(airport) == ["radio_change", "impossible_connection"]


def test_a_flight_with_no_gate_is_still_planned_for(airport):
    arrival(airport)
    send(airport, listing(JANE))
    assert tap(airport).job.gate_unknown


@pytest.mark.parametrize("taps", [["accept"], ["accept", "arrived", "picked-up"]])
def test_a_replacement_list_never_cancels_a_job_under_way(airport, taps):
    arrival(airport, gate_text="G1")
    send(airport, listing(JANE))
    tap(airport, *taps)
    assert send(airport, listing("NIL")).state == "problem"
    assert Assignment.objects.open().get().job.passenger.state == "active"
