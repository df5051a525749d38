import pytest

from dispatch import tasks
from dispatch.live import update
from dispatch.models import FlowState
from dispatch.queries.explanations import cause_of
from dispatch.services import passengers, timeouts
from dispatch.services.assignments import held_by
from tests.factories import (
    job_of,
    make_airport,
    make_escort,
    make_flight,
    make_passenger,
    make_shift,
    minutes,
    on_duty,
    replan,
    tap,
)

pytestmark = pytest.mark.usefixtures("advance")


def during_the_solve(monkeypatch, interruption):
    solve = update.solve

    def interrupted(*args):
        monkeypatch.setattr(update, "solve", solve)
        interruption()
        return solve(*args)

    monkeypatch.setattr(update, "solve", interrupted)


def test_a_later_job_is_planned_first_and_offered_when_it_is_time_to_go(airport, advance):
    escort = on_duty(airport, at="DESK")
    passenger = make_passenger(airport, inbound=make_flight(airport, "arrival", "XX1", "G4", 20))
    replan(airport)
    assert held_by(escort) is None
    assert escort.presences.get().next_job == job_of(passenger)
    assert job_of(passenger).estimated_pickup_at == minutes(20)

    advance(minutes=14)
    replan(airport)

    assert held_by(escort).leave_at <= minutes(2)


def test_an_escort_who_has_not_signed_in_is_given_nothing(airport):
    make_shift(make_escort(airport))
    passenger = make_passenger(airport)

    replan(airport)

    job = job_of(passenger)
    assert (job.state, job.estimated_pickup_at, job.assignments.count()) == ("waiting", None, 0)
    assert "escort" in cause_of(job).lower()


def test_a_passenger_who_will_miss_the_flight_is_flagged_and_still_met(airport):
    escort = on_duty(airport, at="G4")
    flight = make_flight(airport, in_minutes=5)
    passenger = make_passenger(airport, outbound=flight, present_at=minutes(0))

    replan(airport)

    assert held_by(escort).job == job_of(passenger)
    assert cause_of(job_of(passenger))


def test_a_job_that_overruns_pushes_the_next_one_back(airport, advance):
    escort = on_duty(airport)
    make_passenger(airport)
    replan(airport)
    tap(escort, "accept", "arrived", "picked-up")
    second = make_passenger(airport, origin="G2", destination="BAG")
    replan(airport)
    assert job_of(second).estimated_pickup_at == minutes(14)

    advance(minutes=20)
    replan(airport)

    assert job_of(second).estimated_pickup_at == minutes(6)


@pytest.mark.parametrize("damage", [lambda data: b"", lambda data: data[:-9], lambda data: b"junk"])
def test_a_damaged_flow_state_is_rebuilt_from_the_tables(airport, damage):
    busy = on_duty(airport)
    first = make_passenger(airport)
    replan(airport)
    FlowState.objects.update(data=damage(bytes(FlowState.objects.get().data)))
    free, second = on_duty(airport, at="G4"), make_passenger(airport, origin="G4")

    replan(airport)

    assert (held_by(busy).job, held_by(free).job) == (job_of(first), job_of(second))


def test_a_job_cancelled_during_the_solve_is_not_offered(airport, monkeypatch):
    escort, passenger = on_duty(airport), make_passenger(airport)
    during_the_solve(monkeypatch, lambda: passengers.cancel_passenger(airport, passenger))

    replan(airport)

    assert held_by(escort) is None
    assert job_of(passenger).estimated_pickup_at is None


@pytest.mark.parametrize("picked_up_meanwhile", [False, True])
def test_a_pickup_during_the_solve_beats_the_plan(airport, monkeypatch, picked_up_meanwhile):
    escort = on_duty(airport, at="G4")
    first = make_passenger(airport, origin="BAG", destination="G4")
    replan(airport)
    tight = make_passenger(airport, origin="G4", destination="G3", due_at=minutes(12))
    if picked_up_meanwhile:
        during_the_solve(monkeypatch, lambda: tap(escort, "accept", "arrived", "picked-up"))

    replan(airport)

    assert held_by(escort).job == job_of(first if picked_up_meanwhile else tight)


def test_an_update_that_was_overtaken_saves_nothing(airport, monkeypatch):
    on_duty(airport)
    make_passenger(airport)
    during_the_solve(monkeypatch, lambda: replan(airport))

    replan(airport)

    assert (FlowState.objects.get().serial, airport.assignments.count()) == (1, 1)


def test_the_task_runs_once_a_minute_and_once_for_a_burst_of_changes(airport, advance):
    def updates_after_three_tasks():
        for _ in range(3):
            tasks.update_plan(airport.pk)
        return FlowState.objects.get().serial

    assert updates_after_three_tasks() == 1
    make_passenger(airport)
    make_passenger(airport)
    assert updates_after_three_tasks() == 2
    advance(minutes=1)
    assert updates_after_three_tasks() == 3


def test_one_airports_fault_does_not_stop_the_next(airport, monkeypatch):
    other, seen = make_airport("ZZZ"), []

    def chore(each):
        seen.append(each)
        raise ValueError

    monkeypatch.setattr(timeouts, "tidy_up", chore)
    tasks.tidy_up()

    assert seen == [airport, other]


def test_health_is_the_age_of_the_last_finished_update(airport, client, advance):
    replan(airport)
    advance(seconds=40)
    assert client.get("/healthz").json() == {"status": "ok", "update_age_seconds": 40}

    advance(seconds=60)
    assert client.get("/healthz").status_code == 503
