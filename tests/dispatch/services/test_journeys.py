import pytest
from django.core.exceptions import ValidationError

from airports import clock
from airports.errors import Conflict
from dispatch.models import Alert
from dispatch.services import desk, directives, journeys, passengers, watch
from dispatch.services.alerts import clear_alerts
from dispatch.services.assignments import held_by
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

TO_THE_GATE = ("accept", "arrived", "picked-up", "delivered")


def leg(passenger):
    job = job_of(passenger)
    return job.kind, job.state, job.origin.code, job.destination.code


def change(flight, **values):
    for name, value in values.items():
        setattr(flight, name, value)
    flight.save()
    journeys.follow_flights([flight])


def departing(airport, *codes, taps=()):
    flight = make_flight(airport, gate="G2")
    passenger = make_passenger(airport, codes=codes, outbound=flight, present_at=clock.now())
    escort = on_duty(airport)
    replan(airport)
    tap(escort, *taps)
    passenger.refresh_from_db()
    return flight, passenger, escort


def alerts(airport):
    return list(airport.alerts.filter(cleared_at=None).values_list("kind", flat=True))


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


def test_a_gate_change_after_drop_off_makes_a_move_and_then_the_boarding(airport):
    flight, passenger, escort = departing(airport, "WCHS", taps=TO_THE_GATE)

    change(flight, gate=place(airport, "G4"))
    assert leg(passenger) == ("move", "waiting", "G2", "G4")

    replan(airport)
    tap(escort, *TO_THE_GATE)
    assert leg(passenger) == ("boarding", "waiting", "G4", "G4")


def test_a_gate_that_changes_back_cancels_the_move(airport):
    flight, passenger, _ = departing(airport, "WCHR", taps=TO_THE_GATE)

    change(flight, gate=place(airport, "G4"))
    change(flight, gate=place(airport, "G2"))

    assert leg(passenger) == ("move", "cancelled", "G2", "G4")


@pytest.mark.parametrize("taps", [TO_THE_GATE[:3], TO_THE_GATE])
def test_a_gate_change_turns_an_escort_who_has_the_passenger(airport, taps):
    flight, passenger, escort = departing(airport, "DPNA", taps=taps)

    change(flight, gate=place(airport, "G4"))

    assert leg(passenger) == ("departure", "underway", "DESK", "G4")
    assert held_by(escort).job == job_of(passenger)


def test_an_escort_at_the_old_gate_is_sent_on_to_the_new_one(airport):
    flight = make_flight(airport, "arrival", gate="G1", in_minutes=2)
    make_passenger(airport, inbound=flight)
    escort = on_duty(airport)
    replan(airport)
    tap(escort, "accept", "arrived")

    change(flight, gate=place(airport, "G3"))

    held = held_by(escort)
    assert (held.state, held.shift.presence.heading.code) == ("accepted", "G3")


def test_a_flight_with_no_gate_is_planned_from_a_central_one(airport):
    flight = make_flight(airport, "arrival", gate=None)
    passenger = make_passenger(airport, inbound=flight)
    assert (job_of(passenger).origin.code, job_of(passenger).gate_unknown) == ("G2", True)

    change(flight, gate=place(airport, "G4"))

    assert (job_of(passenger).origin.code, job_of(passenger).gate_unknown) == ("G4", False)


def test_a_cancelled_flight_cancels_its_jobs_until_it_is_restored(airport):
    flight = make_flight(airport, "arrival")
    passenger = make_passenger(airport, inbound=flight)

    change(flight, status="diverted")
    assert job_of(passenger).state == "cancelled"

    change(flight, status="scheduled")
    assert job_of(passenger).state == "waiting"


@pytest.mark.parametrize(
    ("taps", "state"), [((), "cancelled"), (TO_THE_GATE[:3], "underway"), (TO_THE_GATE, "done")]
)
def test_the_dispatcher_hears_of_a_passenger_whose_flight_is_cancelled(airport, taps, state):
    flight, passenger, _ = departing(airport, "WCHR", taps=taps)

    change(flight, status="cancelled")

    assert job_of(passenger).state == state
    assert alerts(airport) == [Alert.Kind.FLIGHT_CANCELLED]


def test_a_connection_that_cannot_be_made_is_raised_until_it_can(airport):
    inbound, outbound = make_flight(airport, "arrival", in_minutes=20), make_flight(airport)
    make_passenger(airport, inbound=inbound, outbound=outbound)

    change(inbound, estimated_at=minutes(89))
    assert alerts(airport) == [Alert.Kind.IMPOSSIBLE_CONNECTION]

    change(outbound, estimated_at=minutes(150))
    assert alerts(airport) == []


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
    watch.tidy_up(airport)
    assert job_of(passenger).state == "expected"

    change(flight, actual_at=clock.now())
    watch.tidy_up(airport)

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


@pytest.mark.parametrize(("gate", "towards"), [("G2", "G2"), (None, "G4")])
def test_a_move_under_way_turns_back_for_a_gate_but_not_for_a_guess(airport, gate, towards):
    flight, passenger, escort = departing(airport, "WCHR", taps=TO_THE_GATE)
    change(flight, gate=place(airport, "G4"))
    replan(airport)
    tap(escort, "accept", "arrived", "picked-up")
    change(flight, gate=gate and place(airport, gate))
    assert leg(passenger) == ("move", "underway", "G2", towards)


def test_a_job_under_way_follows_a_rebooking(airport):
    _, passenger, _ = departing(airport, "WCHR", taps=TO_THE_GATE[:3])
    later = make_flight(airport, number="XX200", gate="G4")
    passengers.change_passenger(airport, passenger, outbound=later)
    assert (job_of(passenger).flight, job_of(passenger).destination.code) == (later, "G4")


def test_the_alert_for_a_cancelled_flight_stands_until_the_passenger_is_rebooked(airport):
    flight, passenger, _ = departing(airport, "WCHR")
    change(flight, status="cancelled")
    journeys.follow_everyone(airport)
    assert alerts(airport) == [Alert.Kind.FLIGHT_CANCELLED]
    passengers.change_passenger(airport, passenger, outbound=make_flight(airport, number="XX200"))
    assert alerts(airport) == []


def test_a_passenger_who_missed_the_flight_is_kept_in_view_for_rebooking(airport, advance):
    flight, passenger, escort = departing(airport, "WCHR", taps=TO_THE_GATE[:3])
    change(flight, actual_at=clock.now())
    advance(minutes=5)
    tap(escort, "delivered")
    watch.tidy_up(airport)
    passenger.refresh_from_db()
    assert (passenger.state, passenger.left_alone_at) == ("active", clock.now())
    advance(hours=2)
    watch.tidy_up(airport)
    passenger.refresh_from_db()
    assert passenger.state == "finished"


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


def test_a_passenger_rebooked_the_next_morning_is_not_closed_as_never_met(airport, advance):
    flight, passenger, _ = departing(airport, "WCHR")
    change(flight, status="cancelled")
    advance(hours=13)
    passengers.change_passenger(airport, passenger, outbound=make_flight(airport, number="XX200"))
    watch.tidy_up(airport)
    assert (job_of(passenger).state, job_of(passenger).ready_at) == ("waiting", clock.now())


@pytest.mark.parametrize(
    ("code", "taps", "expected"),
    [
        ("WCHR", TO_THE_GATE, ("departure", "done", "DESK", "G2")),
        ("WCHS", TO_THE_GATE, ("boarding", "waiting", "G2", "G2")),
        ("DPNA", TO_THE_GATE, ("departure", "attending", "DESK", "G2")),
    ],
)
def test_nobody_is_moved_to_the_new_gate_of_a_flight_that_has_left(airport, code, taps, expected):
    flight, passenger, _ = departing(airport, code, taps=taps)
    change(flight, gate=place(airport, "G4"), actual_at=clock.now())
    assert leg(passenger) == expected


def test_a_passenger_left_at_the_old_gate_is_still_fetched_once_the_flight_has_left(airport):
    flight, passenger, _ = departing(airport, "WCHR", taps=TO_THE_GATE)
    change(flight, gate=place(airport, "G4"))
    change(flight, actual_at=clock.now())
    assert leg(passenger) == ("move", "waiting", "G2", "G4")


@pytest.mark.parametrize(("code", "taps"), [("WCHR", ()), ("WCHS", TO_THE_GATE)])
def test_the_wait_for_a_restored_flight_starts_when_it_is_restored(airport, advance, code, taps):
    flight, passenger, _ = departing(airport, code, taps=taps)
    change(flight, status="cancelled")
    advance(minutes=70)
    change(flight, status="scheduled")
    advance(minutes=1)
    journeys.follow_everyone(airport)
    assert (job_of(passenger).state, job_of(passenger).ready_at) == ("waiting", minutes(-1))


@pytest.mark.parametrize("booked", ["before", "after", "never"])
def test_the_dispatcher_hears_of_a_passenger_who_turns_up_for_a_cancelled_flight(
    airport, advance, booked
):
    flight = make_flight(airport)
    if booked == "before":
        passenger = make_passenger(airport, outbound=flight)
    change(flight, status="cancelled")
    if booked == "after":
        passenger = make_passenger(airport, outbound=flight)
    assert alerts(airport) == []

    advance(minutes=10)
    if booked == "never":
        passenger = make_passenger(airport, outbound=flight, origin="G1", present_at=clock.now())
    desk.report_here(airport, passenger, place(airport, "G1"))
    assert airport.alerts.get(cleared_at=None, kind="flight_cancelled").job == job_of(passenger)
    assert leg(passenger) == ("departure", "cancelled", "G1", "G2")

    advance(minutes=10)
    change(flight, status="scheduled")
    assert (job_of(passenger).ready_at, alerts(airport)) == (clock.now(), [])


def test_a_connection_to_a_flight_that_is_cancelled_already_is_met_and_raised(airport):
    inbound, outbound = make_flight(airport, "arrival"), make_flight(airport, status="cancelled")
    passenger = make_passenger(airport, inbound=inbound, outbound=outbound)
    assert leg(passenger) == ("arrival", "waiting", "G2", "BAG")
    assert alerts(airport) == [Alert.Kind.FLIGHT_CANCELLED]


@pytest.mark.parametrize(("code", "taps"), [("WCHR", TO_THE_GATE[:3]), ("DPNA", TO_THE_GATE)])
def test_a_job_that_nobody_finishes_is_raised_once_and_closed_in_the_end(
    airport, advance, code, taps
):
    _, passenger, escort = departing(airport, code, taps=taps)
    job = job_of(passenger)
    end = job.due_at if job.stay else job.estimated_delivery_at
    advance(seconds=(end - minutes(-29)).total_seconds())
    watch.tidy_up(airport)
    assert alerts(airport) == []

    advance(minutes=1)
    watch.tidy_up(airport)
    assert airport.alerts.get(kind="overdue").escort == escort
    clear_alerts(airport)
    watch.tidy_up(airport)
    assert alerts(airport) == []

    advance(hours=11, minutes=30)
    watch.tidy_up(airport)
    closed = airport.jobs.get()
    assert (closed.closed_at, closed.delivered_at) == (end, job.delivered_at)
    assert (closed.passenger.state, held_by(escort)) == ("finished", None)
    assert closed.events.filter(kind="unfinished").exists()


@pytest.mark.parametrize("code", ["WCHR", "DPNA"])
def test_the_delivery_of_an_overdue_job_clears_its_alert(airport, advance, code):
    _, _, escort = departing(airport, code, taps=TO_THE_GATE[:3])
    advance(minutes=60)
    watch.tidy_up(airport)
    assert alerts(airport) == [Alert.Kind.OVERDUE]
    tap(escort, "delivered")
    watch.tidy_up(airport)
    assert alerts(airport) == []


def rebook(passenger, hours):
    flight = make_flight(passenger.airport, number="XX200", gate="G4", in_minutes=60 * hours)
    passengers.change_passenger(passenger.airport, passenger, outbound=flight)


@pytest.mark.parametrize(
    ("hour", "hours_to_go", "state"),
    [(12, 11, "waiting"), (12, 20, "expected"), (22, 3, "waiting"), (22, 8, "expected")],
)
def test_a_passenger_rebooked_to_another_day_is_expected_and_not_here(
    airport, advance, hour, hours_to_go, state
):
    advance(hours=hour - 12)
    _, passenger, escort = departing(airport, "WCHR")
    rebook(passenger, hours_to_go)
    assert leg(passenger) == ("departure", state, "DESK", "G4")
    assert bool(passenger.present_at) == bool(held_by(escort)) == (state == "waiting")


@pytest.mark.parametrize(
    ("code", "taps", "way_out", "rest"),
    [
        ("WCHR", TO_THE_GATE, ("move", "waiting", "G2", "BAG"), TO_THE_GATE),
        ("WCHR", TO_THE_GATE, ("move", "waiting", "G2", "BAG"), (*TO_THE_GATE[:2], "no-show")),
        ("DPNA", TO_THE_GATE, ("departure", "underway", "DESK", "BAG"), ["delivered"]),
    ],
)
def test_a_passenger_at_a_gate_is_brought_out_and_starts_afresh_the_next_day(
    airport, advance, code, taps, way_out, rest
):
    _, passenger, escort = departing(airport, code, taps=taps)
    rebook(passenger, 20)
    assert leg(passenger) == way_out
    replan(airport)
    tap(escort, *rest)
    passenger.refresh_from_db()
    assert leg(passenger) == ("departure", "expected", "DESK", "G4")
    assert (passenger.present_at, passenger.left_alone_at) == (None, None)

    advance(hours=18)
    watch.tidy_up(airport)
    escort = on_duty(airport)
    passengers.mark_present(airport, passenger)
    replan(airport)
    tap(escort, *TO_THE_GATE)
    journeys.follow_everyone(airport)
    assert leg(passenger) == ("departure", "done" if code == "WCHR" else "attending", "DESK", "G4")


def test_a_connection_rebooked_to_another_day_becomes_an_arrival_and_a_departure(airport):
    inbound = make_flight(airport, "arrival", gate="G1", in_minutes=0)
    passenger = make_passenger(
        airport, inbound=inbound, outbound=make_flight(airport), destination="G3"
    )
    escort = on_duty(airport)
    rebook(passenger, 20)
    assert leg(passenger) == ("arrival", "waiting", "G1", "BAG")
    rebook(passenger, 3)
    assert leg(passenger) == ("connection", "waiting", "G1", "G4")

    rebook(passenger, 20)
    replan(airport)
    tap(escort, *TO_THE_GATE)
    rebook(passenger, 3)
    assert leg(passenger) == ("departure", "expected", "DESK", "G4")
