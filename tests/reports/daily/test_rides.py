from datetime import timedelta

import pytest

from airports import clock
from dispatch.services import timeouts
from reports.daily.exports import report_csv
from reports.daily.history import Period
from reports.daily.reading import report_of
from reports.daily.revisions import store_report
from reports.daily.staff import Timesheet
from reports.daily.tables import report_tables
from tests.factories import job_of, make_flight, make_passenger, on_duty, place
from tests.rides import add_rides, board, driver, give, rider, step


def test_time_with_several_passengers_counts_once(airport, advance):
    buggy = driver(add_rides(airport))
    first, second = rider(airport), rider(airport, "G1")
    give(buggy, first, second, first, second)
    board(buggy, first)
    advance(minutes=6)
    step(buggy, second, "arrived", "picked-up")
    advance(minutes=24)
    for job in (first, second):
        step(buggy, job, "delivered")

    staff = Timesheet(Period(airport, airport.today(), airport.today())).figures()

    assert (staff.with_passenger_hours, staff.walking_hours) == (0.5, 0)


@pytest.mark.parametrize(("staffed", "alone"), [(False, [40]), (True, [])])
def test_a_wait_at_a_handover_place_is_unattended_unless_it_is_staffed(
    airport, advance, staffed, alone
):
    escort = on_duty(add_rides(airport, staffed=staffed))
    job = rider(airport, due_at=clock.now() + timedelta(minutes=70))
    give(escort, job, (job, "G2"))
    step(escort, job, "accept", "arrived", "picked-up", "delivered")
    advance(minutes=40)
    give(escort, job, job)
    step(escort, job, "accept", "arrived", "picked-up", "delivered")

    report = report_of(airport, airport.today())

    assert [breach.minutes for breach in report.unattended] == alone


@pytest.fixture
def ridden(airport, advance):
    """A buggy takes two for 6 minutes. One waits 10 more at G2, and is then pushed for 4."""
    buggy = driver(add_rides(airport, staffed=True))
    first, second = rider(airport), rider(airport, due_at=clock.now() + timedelta(minutes=70))
    give(buggy, first, second, (second, "G2"), first)
    board(buggy, first, second)
    advance(minutes=6)
    for job in (second, first):
        step(buggy, job, "delivered")
    advance(minutes=10)
    give(escort := on_duty(airport), second, second)
    board(escort, second)
    advance(minutes=4)
    step(escort, second, "delivered")
    return report_of(airport, airport.today())


def test_a_passenger_counts_once_with_the_time_of_all_legs(ridden):
    rides = ridden.rides
    assert (ridden.served, ridden.waits.jobs, rides.journeys.count) == (2, 2, 2)
    assert (rides.journeys.mean_minutes, rides.journeys.longest_minutes) == (13, 20)
    assert (rides.driven, rides.shared, rides.handed_over) == (2, 2, 1)
    [waits] = rides.handover_waits_by_place
    assert (waits.key, waits.count, waits.mean_minutes) == ("G2", 1, 10)


def test_the_downloads_say_how_full_the_vehicles_ran(airport, ridden):
    assert b"rides.vehicles,buggy,seats_filled,0.6667" in report_csv(ridden, airport.zone)
    assert report_tables(ridden)[-1].rows == [("buggy", 1, 0, 2, 2, 0.6667)]


def test_a_seat_that_is_used_twice_on_a_trip_is_filled_once(airport, advance):
    buggy = driver(add_rides(airport))
    far, near, late = rider(airport), rider(airport, "DESK", "G1"), rider(airport, "G2")
    give(buggy, far, near, near, late, far, late)
    board(buggy, far, near)
    advance(minutes=2)
    step(buggy, near, "delivered")
    advance(minutes=2)
    step(buggy, late, "arrived", "picked-up")

    [use] = report_of(airport, airport.today()).rides.vehicles

    assert (use.trips, use.passengers, use.mean_aboard, use.full_trips) == (1, 3, 2, 0)


def test_a_day_on_which_nobody_rode_has_no_figures_of_rides(airport, advance):
    escort, job = on_duty(add_rides(airport)), rider(airport)
    give(escort, job, job)
    step(escort, job, "accept", "arrived", "picked-up", "delivered")

    report = report_of(airport, airport.today())

    assert (report.served, report.rides) == (1, None)
    assert b"rides" not in report_csv(report, airport.zone)


def test_an_attended_passenger_is_alone_from_when_the_escort_leaves_until_the_lift_comes(
    airport, advance
):
    escort = on_duty(add_rides(airport))
    flight = make_flight(airport, in_minutes=80, stand=place(airport, "R1"))
    passenger = make_passenger(
        airport, codes=["WCHR", "DPNA"], outbound=flight, present_at=clock.now()
    )
    give(escort, job := job_of(passenger), job)
    step(escort, job, "accept", "arrived", "picked-up", "delivered")
    advance(minutes=43)
    timeouts.tidy_up(airport)
    advance(minutes=32)
    give(lift := driver(airport, "lift", at="G4"), boarding := job_of(passenger), boarding)
    board(lift, boarding)
    advance(minutes=2)

    report = report_of(airport, airport.today())

    assert [(each.minutes, each.at_gate) for each in report.unattended] == [(32, True)]


def test_a_report_that_was_stored_without_the_figures_of_rides_is_not_revised(airport, scene):
    scene.serve(scene.departing())
    stored = store_report(airport, airport.today())
    del stored.figures["rides"]
    airport.reports.update(figures=stored.figures)

    assert store_report(add_rides(airport), airport.today()) == stored
