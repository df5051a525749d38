from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from django.core.exceptions import ValidationError

from airports import clock
from dispatch.intake.services import flights
from dispatch.services import assignments, duty, jobs
from tests.factories import (
    job_of,
    make_airport,
    make_flight,
    make_passenger,
    make_user,
    minutes,
    on_duty,
    replan,
    tap,
)

pytestmark = pytest.mark.usefixtures("advance")

LONDON = ZoneInfo("Europe/London")
CLOCKS_GO_BACK = datetime(2026, 10, 25, 1, tzinfo=UTC)


def served(airport, **details):
    passenger, escort = make_passenger(airport, **details), on_duty(airport)
    replan(airport)
    tap(escort, "accept", "arrived", "picked-up", "delivered")
    return job_of(passenger)


def test_a_break_keeps_its_length_when_the_clocks_go_back(airport):
    with clock.fixed_at(CLOCKS_GO_BACK - timedelta(minutes=5)):
        escort = on_duty(airport)
        duty.start_break(airport, escort, at=clock.now().astimezone(LONDON))
        assert assignments.on_duty(escort).break_until == minutes(15)


def test_a_correction_may_span_the_hour_that_comes_twice(airport):
    with clock.fixed_at(CLOCKS_GO_BACK + timedelta(minutes=5)):
        job = served(airport)
        jobs.correct_times(
            airport,
            job,
            by=make_user(airport, "dispatcher"),
            ready_at=minutes(-10).astimezone(LONDON),
            picked_up_at=minutes(-10).astimezone(LONDON),
            delivered_at=minutes(-1).astimezone(LONDON),
        )
    job.refresh_from_db()
    assert job.delivered_at - job.picked_up_at == timedelta(minutes=9)


def test_a_later_word_on_the_flight_does_not_undo_a_corrected_wait(airport):
    flight = make_flight(airport, "arrival", in_minutes=-10, actual_at=minutes(-10))
    job = served(airport, inbound=flight)
    jobs.correct_times(airport, job, by=make_user(airport, "dispatcher"), ready_at=minutes(-2))
    flights.change(flight, gate_text="G3")
    job.refresh_from_db()
    assert job.ready_at == minutes(-2)


@pytest.mark.parametrize(
    ("name", "offset", "cause"),
    [
        ("ready_at", timedelta(days=-730_485), "too far from this job"),
        ("ready_at", timedelta(days=-30), "too far from this job"),
        ("delivered_at", timedelta(days=2), "too far from this job"),
        ("delivered_at", timedelta(hours=4), "in the future"),
        ("ready_at", timedelta(minutes=1), "Ready must be before"),
        ("picked_up_at", timedelta(minutes=-1), "Ready must be before"),
        ("picked_up_at", timedelta(minutes=1), "after its pickup"),
    ],
)
def test_a_corrected_time_is_near_its_job_and_in_order(airport, advance, name, offset, cause):
    job, by = served(airport), make_user(airport, "dispatcher")
    advance(hours=3)
    with pytest.raises(ValidationError, match=cause):
        jobs.correct_times(airport, job, by=by, **{name: job.ready_at + offset})
    assert not job.events.filter(kind="corrected").exists()


def test_a_second_correction_reaches_no_further_than_the_first(airport):
    job, by = served(airport), make_user(airport, "dispatcher")
    jobs.correct_times(airport, job, by=by, ready_at=minutes(-17 * 60))
    with pytest.raises(ValidationError, match="too far from this job"):
        jobs.correct_times(airport, job, by=by, ready_at=minutes(-19 * 60))


@pytest.mark.parametrize(
    ("origin", "hours", "prebooked"),
    [("SIN", 45, False), ("SIN", 51, True), ("CDG", 37.5, True), ("", 37.5, False), ("", 38, True)],
)
def test_an_arrivals_notice_runs_to_its_departure(db, origin, hours, prebooked):
    airport = make_airport("LHR")
    flight = make_flight(airport, "arrival", in_minutes=0, other_airport=origin)
    passenger = make_passenger(airport, inbound=flight, notified_at=minutes(-60 * hours))
    assert job_of(passenger).prebooked == prebooked
