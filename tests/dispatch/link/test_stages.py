from airports import clock
from airports.layouts import saving
from dispatch.queries.stages import stages_of
from tests.factories import job_of, make_flight, make_passenger, minutes, place
from tests.rides import add_rides, board, driver, give, rider, step


def shown(passenger):
    passenger.refresh_from_db()
    return [(s.kind, s.place and s.place.code, s.is_done) for s in stages_of(passenger)]


def test_a_handover_is_a_stage_with_a_time_of_its_own(airport, advance):
    buggy, job = driver(add_rides(airport)), rider(airport)
    give(buggy, job, (job, "G2"))
    board(buggy, job)
    ahead = [("fetch", "G2", False), ("reach", "G3", False)]

    assert shown(job.passenger) == [("meet", "DESK", True), ("reach", "G2", False), *ahead]
    assert (
        clock.now() < stages_of(job.passenger)[1].at < job_of(job.passenger).estimated_delivery_at
    )

    step(buggy, job, "delivered")
    assert shown(job.passenger) == [("meet", "DESK", True), ("reach", "G2", True), *ahead]


def test_a_lounge_is_a_stage_and_a_guessed_gate_is_not_named(airport, advance):
    saving.save_place(airport, place(airport, "G1"), kind="lounge")
    flight = make_flight(airport, gate=None, in_minutes=180)
    passenger = make_passenger(
        airport, codes=["WCHS"], outbound=flight, destination="G1", present_at=minutes(0)
    )

    assert [stage[:2] for stage in shown(passenger)] == [
        *[("meet", "DESK"), ("wait", "G1")],
        *[("fetch", "G1"), ("reach", None), ("board", None)],
    ]
