"""An escort cannot go on, and the passenger stays in sight."""

import pytest

from airports import clock
from airports.accounts import services as accounts
from airports.core.errors import Conflict
from dispatch.roster.services import people, roster
from dispatch.services import directives, duty
from dispatch.services.assignments import held_by
from dispatch.services.assignments import on_duty as presence_of
from tests.dispatch.services.journeying import TO_THE_GATE, alerts, change, departing, leg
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

pytestmark = pytest.mark.usefixtures("advance")

PICK_UP = TO_THE_GATE[:3]


def suspend(escort):
    accounts.change_membership(escort.user.memberships.get(), by=None, active=False)


def switch_off(escort):
    escort.user.is_active = False
    escort.user.save()


WAYS_OUT = {
    "hand over": lambda escort: duty.hand_over(escort.airport, escort),
    "end shift": lambda escort: duty.sign_out(escort.shifts.get()),
    "mark absent": lambda escort: roster.report_absent(escort.shifts.get()),
    "deactivate": lambda escort: people.change_escort(escort, active=False),
    "suspend the account": suspend,
    "switch off the account": switch_off,
}


@pytest.mark.parametrize("way", WAYS_OUT)
def test_another_escort_carries_on_from_where_they_are_with_the_same_times(airport, advance, way):
    _flight, passenger, ill = departing(airport, "WCHR", taps=PICK_UP)
    before, other = job_of(passenger), on_duty(airport, at="G4")
    advance(seconds=before.handling_seconds + 120)

    WAYS_OUT[way](ill)
    make_passenger(airport)
    replan(airport)

    assert leg(passenger) == ("departure", "waiting", "G1", "G2")
    assert (held_by(ill), held_by(other).job) == (None, before)
    advance(minutes=3)
    tap(other, *PICK_UP)
    assert job_of(passenger).estimated_delivery_at == minutes(2), "security is behind them"
    tap(other, "delivered")
    job = job_of(passenger)
    for clock_ in ("pk", "ready_at", "picked_up_at", "due_at"):
        assert getattr(job, clock_) == getattr(before, clock_)
    assert (job.state, job.delivered_at) == ("done", clock.now())


def test_an_escort_who_handed_over_gets_jobs_again_once_they_say_so(airport):
    _flight, passenger, escort = departing(airport, "WCHR", taps=PICK_UP)
    duty.hand_over(airport, escort, place(airport, "G1"))
    duty.hand_over(airport, escort, place(airport, "G4"))
    assert (leg(passenger)[2], alerts(airport)) == ("G1", ["unable"])

    duty.report_position(airport, escort, None, by=escort.user)
    replan(airport)

    assert (held_by(escort).job, alerts(airport)) == (job_of(passenger), [])


def test_a_job_that_was_handed_over_follows_the_gate_but_keeps_its_meeting_place(airport):
    flight, passenger, escort = departing(airport, "WCHR", taps=PICK_UP)
    duty.hand_over(airport, escort, place(airport, "G1"))

    change(flight, gate=place(airport, "G4"))

    assert leg(passenger) == ("departure", "waiting", "G1", "G4")


def test_the_partner_stays_with_the_passenger_and_one_more_is_sent(airport):
    passenger = make_passenger(airport, codes=["WCHC"])
    ill, partner = (on_duty(airport, skills=["transfer"]) for _ in range(2))
    replan(airport)
    tap(ill, "accept", "arrived")
    tap(partner, *PICK_UP)
    third = on_duty(airport, at="G4", skills=["transfer"])

    duty.hand_over(airport, ill, place(airport, "G1"))
    replan(airport)

    assert (held_by(partner).state, held_by(third).job) == ("arrived", job_of(passenger))
    tap(third, *TO_THE_GATE)
    assert job_of(passenger).state == "done"


def test_a_passenger_who_is_attended_at_the_gate_gets_a_job_for_another_escort(airport):
    _flight, passenger, ill = departing(airport, "DPNA", taps=TO_THE_GATE)
    other = on_duty(airport)

    duty.hand_over(airport, ill)
    replan(airport)

    assert leg(passenger) == ("boarding", "waiting", "G2", "G2")
    assert held_by(other).job == job_of(passenger)


def test_relieved_escorts_are_not_offered_the_job_again(airport):
    _flight, passenger, relieved = departing(airport, "DPNA", taps=TO_THE_GATE)
    far = on_duty(airport, at="BAG")

    directives.unassign(airport, job_of(passenger), by=make_user(airport, "dispatcher"))
    replan(airport)

    assert (held_by(relieved), held_by(far).job) == (None, job_of(passenger))


def test_an_end_of_shift_tapped_before_the_pickup_leaves_no_passenger(airport, advance):
    _flight, _passenger, escort = departing(airport, "WCHR", taps=["accept", "arrived"])
    advance(minutes=2)
    tap(escort, "picked-up")

    with pytest.raises(Conflict, match="with a passenger"):
        duty.sign_out(escort.shifts.get(), at=minutes(-1))


def test_an_escort_whose_account_is_suspended_leaves_duty_and_cannot_be_signed_in(airport):
    escort = on_duty(airport)
    suspend(escort)
    make_passenger(airport)
    replan(airport)

    assert (presence_of(escort), airport.assignments.count()) == (None, 0)
    with pytest.raises(Conflict, match="suspended"):
        duty.sign_in(airport, escort, phone=False)


def test_at_the_gate_too_the_partner_stays(airport):
    flight = make_flight(airport)
    passenger = make_passenger(airport, codes=["WCHC"], outbound=flight, present_at=clock.now())
    ill, partner = (on_duty(airport, skills=["transfer"]) for _ in range(2))
    replan(airport)
    tap(ill, "accept", "arrived")
    tap(partner, *TO_THE_GATE)

    duty.hand_over(airport, ill)

    job = job_of(passenger)
    assert (job.kind, job.handed_over_at, job.priority) == ("boarding", clock.now(), 1)
    assert (held_by(partner).job, held_by(partner).state) == (job, "arrived")


def test_a_passenger_who_was_attended_away_from_the_gate_is_fetched_from_there(airport):
    _flight, passenger, ill = departing(airport, "DPNA", taps=TO_THE_GATE)

    duty.hand_over(airport, ill, place(airport, "G1"))

    assert leg(passenger) == ("departure", "waiting", "G1", "G2")
