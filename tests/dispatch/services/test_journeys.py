import pytest
from django.core.exceptions import ValidationError

from airports import clock
from airports.core.errors import Conflict
from dispatch.models import Alert
from dispatch.services import directives, passengers, timeouts
from dispatch.services.alerts import clear_alerts
from dispatch.services.assignments import held_by
from tests.dispatch.services.journeying import TO_THE_GATE, alerts, change, departing, leg
from tests.factories import (
    job_of,
    make_airport,
    make_flight,
    make_passenger,
    make_user,
    minutes,
    on_duty,
    place,
    replan,
    tap,
)

pytestmark = pytest.mark.usefixtures("advance")


def test_an_arrival_runs_from_the_gate_to_the_baggage_hall_from_on_chocks(airport):
    flight = make_flight(airport, "arrival", gate="G3", in_minutes=20)
    passenger = make_passenger(airport, inbound=flight)

    assert leg(passenger) == ("arrival", "waiting", "G3", "BAG")
    assert (job_of(passenger).ready_at, job_of(passenger).due_at) == (minutes(20), None)


def test_two_flights_make_a_connection_from_gate_to_gate(airport):
    inbound = make_flight(airport, "arrival", gate="G1", in_minutes=20)
    passenger = make_passenger(airport, inbound=inbound, outbound=make_flight(airport, gate="G4"))

    assert leg(passenger) == ("connection", "waiting", "G1", "G4")
    assert job_of(passenger).due_at == minutes(90)


def test_a_booked_departure_waits_from_the_moment_the_passenger_turns_up(airport, advance):
    passenger = make_passenger(airport, outbound=make_flight(airport))
    escort = on_duty(airport)
    replan(airport)
    assert leg(passenger) == ("departure", "expected", "DESK", "G2")
    assert held_by(escort) is None

    advance(minutes=7)
    passengers.mark_present(airport, passenger)
    replan(airport)

    assert job_of(passenger).ready_at == clock.now()
    assert held_by(escort).job == job_of(passenger)


@pytest.mark.parametrize(("hours", "prebooked"), [(36, True), (35.9, False)])
def test_the_first_notice_decides_prebooked(airport, hours, prebooked):
    flight = make_flight(airport, in_minutes=60 * hours)

    assert job_of(make_passenger(airport, outbound=flight)).prebooked is prebooked


def test_service_codes_add_up_and_an_unknown_one_still_gets_an_escort(airport):
    flight = make_flight(airport)
    both = job_of(make_passenger(airport, codes=["wchc", "BLND"], outbound=flight))
    unknown = job_of(make_passenger(airport, codes=["ZZZZ"], outbound=flight))

    assert (both.escorts_needed, both.skills, both.stay) == (2, ["transfer"], True)
    assert (unknown.escorts_needed, unknown.skills, unknown.stay) == (1, [], False)


def test_a_passenger_who_can_board_alone_frees_the_escort_at_the_gate(airport):
    _, passenger, escort = departing(airport, "WCHR", taps=TO_THE_GATE)

    assert leg(passenger) == ("departure", "done", "DESK", "G2")
    assert held_by(escort) is None
    assert passenger.left_alone_at == clock.now()


def test_a_boarding_job_follows_for_one_who_cannot_use_steps(airport, advance):
    _, passenger, escort = departing(airport, "WCHS", taps=TO_THE_GATE)
    assert leg(passenger) == ("boarding", "waiting", "G2", "G2")
    assert job_of(passenger).ready_at == minutes(90 - 35)
    assert job_of(passenger).events.get(kind="requested").actor is None

    advance(minutes=54)
    replan(airport)
    tap(escort, "accept", "arrived", "picked-up", "boarded")

    passenger.refresh_from_db()
    assert (passenger.state, passenger.left_alone_at) == ("finished", None)


@pytest.mark.parametrize(("code", "airport_says"), [("DPNA", False), ("WCHR", True)])
def test_the_escort_stays_until_boarding(db, code, airport_says):
    airport = make_airport(stay_until_boarding=airport_says)
    _, passenger, escort = departing(airport, code, taps=TO_THE_GATE)
    assert job_of(passenger).state == "attending"

    tap(escort, "boarded")

    assert job_of(passenger).state == "done"
    assert held_by(escort) is None


def test_a_passenger_who_waives_attendance_frees_the_escort(airport):
    _, passenger, escort = departing(airport, "DPNA", taps=(*TO_THE_GATE, "waived"))

    assert passenger.attendance_waived
    assert leg(passenger) == ("departure", "done", "DESK", "G2")
    assert held_by(escort) is None


def test_an_attending_escort_can_be_relieved_by_another(airport):
    _, passenger, _ = departing(airport, "DPNA", taps=TO_THE_GATE)

    directives.unassign(airport, job_of(passenger), by=make_user(airport, "dispatcher"))

    assert leg(passenger) == ("boarding", "waiting", "G2", "G2")
    assert (job_of(passenger).ready_at, job_of(passenger).stay) == (clock.now(), True)


def test_a_flight_with_no_gate_is_planned_from_a_central_one(airport):
    flight = make_flight(airport, "arrival", gate=None)
    passenger = make_passenger(airport, inbound=flight)
    assert (job_of(passenger).origin.code, job_of(passenger).gate_unknown) == ("G2", True)

    change(flight, gate=place(airport, "G4"))

    assert (job_of(passenger).origin.code, job_of(passenger).gate_unknown) == ("G4", False)


def test_on_chocks_reported_after_the_pickup_still_starts_the_wait(airport):
    flight = make_flight(airport, "arrival", gate="G1", in_minutes=0)
    passenger = make_passenger(airport, inbound=flight)
    escort = on_duty(airport)
    replan(airport)
    tap(escort, *TO_THE_GATE)

    change(flight, actual_at=minutes(-4))

    assert job_of(passenger).ready_at == minutes(-4)


def test_a_booked_passenger_who_never_comes_is_a_no_show_once_the_flight_leaves(airport, advance):
    flight = make_flight(airport)
    passenger = make_passenger(airport, outbound=flight)
    advance(minutes=89)
    timeouts.tidy_up(airport)
    assert job_of(passenger).state == "expected"

    change(flight, actual_at=clock.now())
    timeouts.tidy_up(airport)

    assert job_of(passenger).state == "no_show"


def test_a_cancelled_request_can_be_reinstated_but_not_changed(airport):
    passenger = make_passenger(airport)
    passengers.cancel_passenger(airport, passenger)
    with pytest.raises(Conflict, match="journey is over"):
        passengers.change_passenger(airport, passenger, seat="1A")

    passengers.reinstate_passenger(airport, passenger)

    assert leg(passenger) == ("departure", "waiting", "DESK", "G2")


def test_a_refused_request_leaves_nothing_behind(airport):
    with pytest.raises(ValidationError, match="XX100 is a departure"):
        make_passenger(airport, inbound=make_flight(airport))

    assert not airport.passengers.exists()
    assert not airport.events.exists()


def test_a_reinstated_passenger_at_a_gate_is_checked_on_again(airport):
    _, passenger, _ = departing(airport, "WCHR", taps=TO_THE_GATE)
    passengers.cancel_passenger(airport, passenger)
    passengers.reinstate_passenger(airport, passenger)
    assert passenger.left_alone_at == clock.now()


def test_a_waiver_given_on_a_visit_calls_off_the_relief(airport):
    _, passenger, _ = departing(airport, "DPNA", taps=TO_THE_GATE)
    by = make_user(airport, "dispatcher")
    directives.unassign(airport, job_of(passenger), by=by)
    passengers.check_on(airport, passenger, by=by, waived=True)
    assert not job_of(passenger).stay or job_of(passenger).closed_at


@pytest.mark.parametrize(("code", "taps"), [("WCHR", TO_THE_GATE[:3]), ("DPNA", TO_THE_GATE)])
def test_a_job_that_nobody_finishes_is_raised_once_and_closed_in_the_end(
    airport, advance, code, taps
):
    _, passenger, escort = departing(airport, code, taps=taps)
    job = job_of(passenger)
    end = job.due_at if job.stay else job.estimated_delivery_at
    advance(seconds=(end - minutes(-29)).total_seconds())
    timeouts.tidy_up(airport)
    assert alerts(airport) == []

    advance(minutes=1)
    timeouts.tidy_up(airport)
    assert airport.alerts.get(kind="overdue").escort == escort
    clear_alerts(airport)
    timeouts.tidy_up(airport)
    assert alerts(airport) == []

    advance(hours=11, minutes=30)
    timeouts.tidy_up(airport)
    closed = airport.jobs.get()
    assert (closed.closed_at, closed.delivered_at) == (end, job.delivered_at)
    assert (closed.passenger.state, held_by(escort)) == ("finished", None)
    assert closed.events.filter(kind="unfinished").exists()


@pytest.mark.parametrize("code", ["WCHR", "DPNA"])
def test_the_delivery_of_an_overdue_job_clears_its_alert(airport, advance, code):
    _, _, escort = departing(airport, code, taps=TO_THE_GATE[:3])
    advance(minutes=60)
    timeouts.tidy_up(airport)
    assert alerts(airport) == [Alert.Kind.OVERDUE]
    tap(escort, "delivered")
    timeouts.tidy_up(airport)
    assert alerts(airport) == []
