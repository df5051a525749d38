import json
from datetime import date

import pytest
from django.core.exceptions import ValidationError
from django.core.management import CommandError, call_command

from airports.setup.services import create_airport
from dispatch.models import Break, Shift
from dispatch.services import itinerary_batches, passengers
from dispatch.simulation.day import Day, load_day
from dispatch.simulation.documents import validate
from dispatch.simulation.shifts import HOUR
from reports.staffing.forecast import DemandForecast
from reports.staffing.history import DayFrame, export_day, layout_of
from tests import factories
from tests.factories import make_escort, make_flight, make_passenger, make_shift, minutes

TODAY, TOMORROW = date(2026, 6, 1), date(2026, 6, 2)
DAY_MINUTES = 24 * 60

pytestmark = pytest.mark.usefixtures("advance")


def exported(airport, on):
    return validate(Day, export_day(airport, on).as_json())


def forecast(airport, passengers=None):
    frame = DayFrame(airport, TOMORROW)
    return DemandForecast(frame, layout_of(frame.terminal), passengers).draw(range(2))


def test_an_exported_day_has_the_jobs_and_shifts_and_nobodys_name(airport, yesterday):
    day = exported(airport, yesterday)
    assert [(j.ready, j.origin, j.destination) for j in day.jobs] == [(12 * HOUR, "DESK", "G2")]
    assert [(e.id, e.start, e.end) for e in day.escorts] == [("E1", 12 * HOUR, 20 * HOUR)]
    text = json.dumps(day.as_json())
    assert not [word for word in ("Example", "private", "WCHR") if word in text]


def test_delays_gate_changes_and_cancellations_come_out_as_news_in_their_order(airport, advance):
    flight = make_flight(airport, "arrival", gate="G2", in_minutes=120)
    passenger = make_passenger(airport, inbound=flight)
    for values in ({"estimated_at": minutes(150)}, {"gate": factories.place(airport, "G4")}):
        advance(minutes=10)
        for name, value in values.items():
            setattr(flight, name, value)
        flight.save()
        itinerary_batches.apply_for_flights([flight])
    advance(minutes=10)
    passengers.cancel_passenger(airport, passenger)

    day = exported(airport, TODAY)
    assert [(j.announced, j.ready, j.origin) for j in day.jobs] == [(12 * HOUR, 14 * HOUR, "G2")]
    assert [(change.at - 12 * HOUR, change.updates) for change in day.changes] == [
        (600, {"ready": 14.5 * HOUR}),
        (1200, {"origin": "G4"}),
        (1800, {"cancelled": True}),
    ]


def test_a_booked_departing_passenger_is_only_known_when_they_turn_up(airport):
    make_passenger(airport, outbound=make_flight(airport, in_minutes=300))
    (job,) = exported(airport, TODAY).jobs
    assert job.announced == job.ready == 15 * HOUR
    assert job.expected_from == 12 * HOUR


def test_a_job_that_got_its_deadline_later_was_not_a_booking(airport, advance):
    passenger = make_passenger(airport, notified_at=minutes(-5), present_at=minutes(0))
    advance(minutes=1)
    passengers.change_passenger(airport, passenger, due_at=minutes(90))
    day = exported(airport, TODAY)
    assert [(job.due, job.expected_from) for job in day.jobs] == [(None, None)]
    assert [list(change.updates) for change in day.changes] == [["due"]]


def test_a_night_shift_is_cut_at_midnight_without_the_break_it_had_before(airport):
    shift = make_shift(make_escort(airport), start=6 * 60)
    Break.objects.create(shift=shift, earliest=minutes(500), latest=minutes(600), seconds=1800)
    assert [len(escort.breaks) for escort in exported(airport, TODAY).escorts] == [1]
    (escort,) = exported(airport, TOMORROW).escorts
    assert (escort.start, escort.end, escort.breaks) == (0, 2 * HOUR, ())


def test_shifts_that_nobody_worked_or_will_work_are_left_out(airport):
    make_shift(make_escort(airport), start=-10 * 60)
    Shift.objects.filter(pk=make_shift(make_escort(airport), start=60).pk).update(absent=True)
    assert exported(airport, TODAY).escorts == ()


def test_the_days_zero_is_local_midnight(db):
    airport = factories.make_airport("ORD", timezone="America/Chicago")
    make_passenger(airport)
    assert [job.ready for job in exported(airport, TODAY).jobs] == [7 * HOUR]


def test_the_command_writes_the_day_and_names_a_bad_date(airport, yesterday, tmp_path):
    out = tmp_path / "day.json.gz"
    call_command("export_day", airport="tst", date="2026-05-31", out=out)
    assert load_day(out) == exported(airport, yesterday)
    with pytest.raises(CommandError, match="--date 31/05/2026: Enter a valid date"):
        call_command("export_day", airport="TST", date="31/05/2026", out=out)


def test_an_airport_without_a_layout_has_no_day(db):
    with pytest.raises(ValidationError, match="no layout"):
        export_day(create_airport("NEW"), TODAY)


def test_a_forecast_adds_past_walk_ups_to_the_bookings_and_their_boardings(airport, yesterday):
    flight = make_flight(airport, gate="G4", in_minutes=DAY_MINUTES + 180)
    make_passenger(airport, codes=["WCHS"], outbound=flight)
    airport.jobs.filter(flight=flight).update(prebooked=True)
    (jobs, other), demand = forecast(airport)
    assert (demand.booked, demand.expected, demand.past_days) == (1, 2, 1)
    ends = sorted((job.origin, job.destination) for job in jobs)
    assert ends == [("DESK", "G2"), ("DESK", "G4"), ("G4", "G4")]
    assert jobs != other


def test_a_past_passenger_moves_to_the_same_flight_at_its_new_time_and_gate(airport, advance):
    advance(days=-1)
    make_passenger(airport, inbound=make_flight(airport, "arrival", "XX7", "G1", 60))
    advance(days=1)
    make_flight(airport, "arrival", "XX7", "G4", DAY_MINUTES + 6 * 60)
    ((job,), _), _ = forecast(airport)
    assert (job.origin, round(job.ready / HOUR)) == ("G4", 18)


@pytest.mark.parametrize(("given", "expected"), [(None, 6), (20, 20)])
def test_with_no_past_the_passengers_follow_from_the_flights_or_the_number_given(
    airport, given, expected
):
    for number, direction in enumerate(["arrival", "departure"] * 2):
        make_flight(airport, direction, f"XX{number}", None, DAY_MINUTES + 60 * number)
    (jobs, _), demand = forecast(airport, given)
    assert (demand.flights, demand.expected, demand.past_days) == (4, expected, 0)
    assert all(9 * HOUR < job.ready < 16 * HOUR for job in jobs)


def test_with_nothing_to_go_by_there_is_no_forecast(airport):
    with pytest.raises(ValidationError, match="nothing to forecast from"):
        forecast(airport)
