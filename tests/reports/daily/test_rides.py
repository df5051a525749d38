from datetime import timedelta

import pytest

from airports import clock
from reports.daily.history import Period
from reports.daily.reading import report_of
from reports.daily.staff import Timesheet
from tests.factories import on_duty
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
