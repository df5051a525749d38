from datetime import timedelta

import pytest

from airports import clock
from airports.core.errors import Conflict
from airports.vehicles.services import save_kind, save_vehicle
from dispatch.roster.services import roster
from dispatch.services import assignments, duty, vehicles
from tests.factories import job_of, on_duty, replan
from tests.rides import add_rides, board, driver, give, rider, step, vehicle


@pytest.fixture
def airport(airport, advance):
    return add_rides(airport)


@pytest.fixture
def buggy(airport):
    return vehicle(airport)


@pytest.fixture
def escort(airport, buggy):
    return driver(airport, driving=buggy)


def driven_by(escort):
    return assignments.on_duty(escort).vehicle


def test_a_driver_whose_vehicle_is_still_out_starts_on_foot(airport, buggy, escort):
    second = driver(airport, driving=buggy)

    assert (driven_by(escort), driven_by(second)) == (buggy, None)
    assert airport.alerts.get().kind == "no_vehicle"

    duty.sign_out(escort.shifts.get())
    vehicles.take_vehicle(airport, second, buggy)
    assert driven_by(second) == buggy
    assert airport.alerts.get().cleared_at


def test_a_breakdown_hands_everyone_over_and_the_driver_goes_on_on_foot(
    airport, buggy, escort, advance
):
    jobs = rider(airport), rider(airport)
    give(escort, *jobs, *jobs)
    board(escort, *jobs)
    advance(seconds=45)

    vehicles.leave_vehicle(airport, escort, buggy, broken_down=True)
    replan(airport)

    assert {(job.state, job.origin.code) for job in airport.jobs.all()} == {("waiting", "G1")}
    assert not airport.vehicles.get().in_service
    assert airport.alerts.get().kind == "broken_down"
    assert assignments.held_by(escort).trip.vehicle is None


def test_a_driver_who_leaves_a_vehicle_at_a_stand_is_put_at_its_bus_gate(airport):
    escort = driver(airport, "lift", at="R1")

    vehicles.leave_vehicle(airport, escort, driven_by(escort))

    assert assignments.on_duty(escort).place.code == "G4"


def test_a_repeated_breakdown_leaves_the_next_vehicle_alone(airport, buggy, escort):
    spare = vehicle(airport)
    vehicles.leave_vehicle(airport, escort, buggy, broken_down=True)
    vehicles.take_vehicle(airport, escort, spare)

    vehicles.leave_vehicle(airport, escort, buggy, broken_down=True)

    assert driven_by(escort) == spare
    assert driven_by(escort).in_service


def test_a_late_change_does_not_undo_a_later_one(airport, buggy, escort, advance):
    advance(minutes=5)
    vehicles.leave_vehicle(airport, escort, buggy)

    with pytest.raises(Conflict, match="later change"):
        vehicles.take_vehicle(airport, escort, buggy, at=clock.now() - timedelta(minutes=1))


def test_a_late_pickup_does_not_take_back_a_vehicle_that_another_has(airport, buggy, escort):
    job = rider(airport)
    give(escort, job, job)
    step(escort, job, "accept")
    duty.sign_out(escort.shifts.get())
    other = driver(airport, driving=buggy)

    with pytest.raises(Conflict):
        step(escort, job, "picked-up", at=clock.now())

    assert (driven_by(other), job_of(job.passenger).state) == (buggy, "waiting")
    assert airport.alerts.get().kind == "tap_conflict"


@pytest.mark.parametrize("cause", ["has buggy", "out of service", "lacks the skill"])
def test_a_vehicle_that_cannot_be_had_is_refused_with_the_cause(airport, buggy, cause):
    if cause == "has buggy":
        driver(airport, driving=buggy)
    elif cause == "out of service":
        save_vehicle(buggy, in_service=False)
    else:
        save_kind(buggy.kind, skill="driving")

    with pytest.raises(Conflict, match=cause):
        vehicles.take_vehicle(airport, on_duty(airport), buggy)


def test_a_vehicle_that_is_out_cannot_be_taken_out_of_service_or_lose_seats(airport, buggy, escort):
    job = rider(airport)
    give(escort, job, job)

    with pytest.raises(Conflict, match="is driving"):
        save_vehicle(buggy, in_service=False)
    with pytest.raises(Conflict, match="is driving"):
        save_kind(buggy.kind, passengers=1)


def test_another_vehicle_on_the_roster_reaches_a_shift_that_is_being_worked(airport, escort):
    spare = vehicle(airport)

    roster.change_shift(escort.shifts.get(), vehicle=spare)

    assert driven_by(escort) == spare
