"""Legs that end at a handover place, transfers at the seat, and boarding by other means."""

from datetime import timedelta

import pytest

from airports import clock
from airports.core.errors import Conflict
from airports.layouts import saving
from dispatch.board.data import read_board
from dispatch.intake.services import flights
from dispatch.services import assignments, passengers, timeouts
from dispatch.services.step_order import Step
from dispatch.services.stop_steps import take_stop_step
from dispatch.services.undo import undo_step
from tests.factories import (
    job_of,
    make_flight,
    make_passenger,
    make_user,
    minutes,
    on_duty,
    place,
    replan,
    tap,
)
from tests.rides import add_rides, board, driver, give, part, rider, step


@pytest.fixture
def airport(airport, advance):
    return add_rides(airport)


@pytest.fixture
def buggy(airport):
    return driver(airport)


def departing(airport, in_minutes=80, code="WCHR", gate="G4", **fields):
    flight = make_flight(airport, gate=gate, in_minutes=in_minutes, **fields)
    return job_of(make_passenger(airport, codes=[code], outbound=flight, present_at=clock.now()))


def bring_to_lounge(escort, job, advance):
    give(escort, job, (job, "G2"))
    board(escort, job)
    advance(minutes=10)
    step(escort, job, "delivered")
    return job


def staff_lounge(airport, **values):
    saving.save_place(airport, place(airport, "G2"), staffed=True, **values)
    airport.refresh_from_db()


def test_the_same_job_waits_at_the_handover_place(airport, buggy, advance):
    job, picked_up_at = departing(airport), clock.now()

    bring_to_lounge(buggy, job, advance)

    assert (job.state, job.origin.code, job.via, job.priority) == ("waiting", "G2", None, 0)
    assert (job.picked_up_at, job.waits_since) == (picked_up_at, clock.now())
    assert (job.handling_seconds, job.handling_first) == (60, False)
    leg = part(buggy, job)
    assert (leg.state, leg.origin.code, leg.destination.code) == ("done", "DESK", "G2")
    assert job.events.get(kind="set_down").fact.place == job.origin_id
    assert not read_board(airport, clock.now()).concerns


def test_the_next_escort_finishes_the_job(airport, buggy, advance):
    job = bring_to_lounge(buggy, rider(airport), advance)
    walker = on_duty(airport, at="G2")
    give(walker, job, job)

    step(walker, job, "accept", "arrived", "picked-up", "delivered")

    assert (job.state, job.passenger.state) == ("done", "finished")
    assert list(job.assignments.values_list("leg", flat=True)) == [0, 1]


def test_an_unstaffed_place_starts_the_time_alone(airport, buggy, advance):
    job = bring_to_lounge(buggy, departing(airport), advance)
    advance(minutes=25)

    [concern] = read_board(airport, clock.now()).concerns
    assert (concern.title, concern.place) == ("Alone for 25 min", "G2")

    passengers.check_on(airport, job.passenger, by=make_user(airport, "dispatcher"))
    assert not read_board(airport, clock.now()).concerns


def test_an_early_passenger_is_fetched_from_a_lounge_in_time_to_board(airport, buggy, advance):
    staff_lounge(airport)
    job = bring_to_lounge(buggy, departing(airport, 240), advance)
    # 35 min for boarding, 4 for the way, 1 for the set-down and 10 for the escort to come.
    assert job.waits_since == job.due_at - timedelta(minutes=50)
    assert job.passenger.left_alone_at is None

    flights.change(job.flight, estimated_at=minutes(260), gate_text="G3")

    job.refresh_from_db()
    assert job.waits_since == minutes(260 - 48)
    assert job.deliver_by == job.waits_since + timedelta(minutes=2 + 1 + 15)


def test_a_flight_brought_forward_fetches_them_at_once_with_no_wait_made_up(
    airport, buggy, advance
):
    staff_lounge(airport)
    job = bring_to_lounge(buggy, departing(airport, 240), advance)
    advance(minutes=30)

    flights.change(job.flight, estimated_at=minutes(40))

    assert job_of(job.passenger).waits_since == clock.now()


def test_a_lounge_that_now_closes_sooner_has_them_fetched_sooner(airport, buggy, advance):
    staff_lounge(airport)
    job = bring_to_lounge(buggy, departing(airport, 300), advance)

    staff_lounge(airport, opens_at=minutes(-60).time(), closes_at=minutes(120).time())

    assert job_of(job.passenger).waits_since == minutes(110)


def test_a_set_down_can_be_undone_until_the_next_pickup(airport, buggy, advance):
    job = departing(airport)
    handling = job.handling_seconds
    bring_to_lounge(buggy, job, advance)
    walker = on_duty(airport, at="G2")
    give(walker, job, job)

    undo_step(airport, part(buggy, job), Step.DELIVERED)

    job.refresh_from_db()
    assert (job.state, job.origin.code, job.via.code) == ("underway", "DESK", "G2")
    assert (job.handling_seconds, job.legs_done, job.fetch_at) == (handling, 0, None)
    assert job.passenger.left_alone_at is None
    assert assignments.held_by(walker) is None

    step(buggy, job, "delivered")
    give(walker, job, job)
    board(walker, job)
    with pytest.raises(Conflict, match="too late"):
        undo_step(airport, part(buggy, job), Step.DELIVERED)


def test_a_repeated_set_down_does_not_end_the_next_leg(airport, buggy, advance):
    job = bring_to_lounge(buggy, rider(airport), advance)
    then, walker = clock.now(), on_duty(airport, at="G2")
    give(walker, job, job)
    board(walker, job)

    step(buggy, job, "delivered", at=then, destination=job.origin_id)

    assert (job.state, job.legs_done) == ("underway", 1)


def test_a_late_tap_leaves_the_passenger_where_the_escort_was_shown(airport, buggy, advance):
    job = rider(airport)
    give(buggy, job, (job, "G2"))
    step(buggy, job, "accept")
    give(buggy, job, job)
    then, shown = clock.now(), {"origin": job.origin_id, "destination": place(airport, "G2").pk}
    advance(minutes=10)

    step(buggy, job, "picked-up", "delivered", at=then + timedelta(minutes=2), **shown)

    assert (job.state, job.origin.code, job.destination.code) == ("waiting", "G2", "G3")
    assert job.waits_since == then + timedelta(minutes=2)


def test_a_passenger_who_is_missing_at_a_handover_place_is_no_no_show(airport, buggy, advance):
    job = bring_to_lounge(buggy, rider(airport), advance)
    give(buggy, job, job)
    step(buggy, job, "accept")
    own = [part(buggy, job).pk]

    take_stop_step(airport, buggy, Step.PICKED_UP, job.origin, own, absent=own)

    assert job_of(job.passenger).state == "waiting"
    assert airport.alerts.get().kind == "not_found"


def test_a_driver_takes_a_passenger_who_needs_two_escorts_on_foot(airport):
    lift = driver(airport, "lift", at="R1")
    for _ in range(2):
        on_duty(airport, skills=["transfer"])
    job = job_of(make_passenger(airport, codes=["WCHC"], origin="R1", destination="BAG"))
    assert job.escorts_needed == 2

    replan(airport)
    step(lift, job, "accept", "arrived", "picked-up")

    assert (job.state, job.via.code) == ("underway", "G4")
    assert not airport.alerts.exists()


class TestATransferOnlyCode:
    @pytest.fixture
    def team(self, airport):
        airport.service_codes.filter(code="WCHC").update(transfer_only=True)
        return [on_duty(airport, at="G4", skills=["transfer"]) for _ in range(2)]

    def test_frees_the_second_escort_after_the_pickup(self, airport, team):
        flight = make_flight(airport, "arrival", gate="G4", in_minutes=0)
        job = job_of(make_passenger(airport, codes=["WCHC"], inbound=flight))
        for escort in team:
            give(escort, job, (job, "G2"))
            step(escort, job, "accept", "arrived")

        step(team[1], job, "picked-up")

        assert [part(escort, job).state for escort in team] == ["done", "serving"]
        assert assignments.on_duty(team[0]).place_at == minutes(5)
        step(team[1], job, "delivered")
        assert job.escorts_for(driven=False) == 1
        assert not airport.alerts.exists()

    def test_keeps_the_attending_escort_for_the_boarding(self, airport, team, advance):
        job = departing(airport, code="WCHC")
        give(team[0], job, job)
        step(team[0], job, "accept", "arrived", "picked-up", "delivered")
        advance(minutes=44)
        timeouts.tidy_up(airport)
        assert job_of(job.passenger).state == "attending"

        advance(minutes=1)
        timeouts.tidy_up(airport)
        replan(airport)

        boarding = job_of(job.passenger)
        assert (boarding.kind, boarding.passenger.left_alone_at) == ("boarding", None)
        assert [part(escort, boarding).state for escort in team] == ["arrived", "offered"]


def test_an_attended_passenger_goes_to_a_stand_with_the_lift(airport, advance):
    escort, lift = on_duty(airport), driver(airport, "lift", at="G4")
    job = departing(airport, code="DPNA", stand=place(airport, "R1"))
    give(escort, job, job)
    step(escort, job, "accept", "arrived", "picked-up", "delivered")
    advance(minutes=43)

    timeouts.tidy_up(airport)
    replan(airport)
    tap(lift, "accept", "arrived", "picked-up", "boarded")

    assert assignments.held_by(escort) is None
    boarding = job_of(job.passenger)
    assert (boarding.destination.code, boarding.passenger.state) == ("R1", "finished")


def test_the_estimate_counts_the_wait_in_a_lounge(airport, buggy, advance):
    staff_lounge(airport)
    job = departing(airport, 240)
    give(buggy, job, (job, "G2"))
    board(buggy, job)

    assert job_of(job.passenger).estimated_delivery_at == minutes(240 - 45)

    flights.change(job.flight, estimated_at=minutes(260))

    assert job_of(job.passenger).estimated_delivery_at == minutes(260 - 45)


def test_a_leg_to_a_lounge_is_overdue_from_its_own_end(airport, buggy, advance):
    staff_lounge(airport)
    job = departing(airport, 240)
    give(buggy, job, (job, "G2"))
    board(buggy, job)

    assert timeouts._next_tap_due(job_of(job.passenger)) < minutes(20)


def test_an_undone_set_down_drops_the_reason_of_the_next_leg(airport, advance):
    walker = on_duty(airport, at="DESK")
    job = bring_to_lounge(walker, rider(airport, destination="G4"), advance)
    driver(airport, at="G2")
    replan(airport)
    assert job_of(job.passenger).why_this_way[1]["vehicle"] == "buggy"

    undo_step(airport, part(walker, job), Step.DELIVERED)

    assert job_of(job.passenger).why_this_way is None
