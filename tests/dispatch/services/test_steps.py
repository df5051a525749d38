import pytest

from airports import clock
from airports.core.errors import Conflict
from dispatch.models import Break, Event
from dispatch.services import directives, duty, timeouts
from dispatch.services.assignments import held_by
from dispatch.services.assignments import on_duty as presence_of
from dispatch.services.steps import Step, take_step
from tests.factories import (
    job_of,
    make_escort,
    make_flight,
    make_passenger,
    make_shift,
    make_user,
    minutes,
    on_duty,
    place,
    replan,
    tap,
)

pytestmark = pytest.mark.usefixtures("advance")


@pytest.fixture
def escort(airport, advance):
    return on_duty(airport)


@pytest.fixture
def passenger(airport, escort):
    passenger = make_passenger(airport)
    replan(airport)
    return passenger


def test_the_log_says_who_did_what(escort, passenger):
    tap(escort, "accept", "arrived", "picked-up", "delivered")

    assert list(job_of(passenger).events.values_list("kind", "actor")) == [
        ("requested", None),
        ("offered", None),
        *[(kind, escort.user_id) for kind in ("accepted", "arrived", "picked_up", "delivered")],
    ]


def test_the_log_cannot_be_rewritten(passenger):
    event = Event.objects.first()
    rewrites = [event.save, event.delete, Event.objects.all().delete, Event.objects.update]

    for rewrite in rewrites:
        with pytest.raises(TypeError, match="append-only"):
            rewrite()


def test_a_step_out_of_order_is_refused_and_kept(escort, passenger):
    with pytest.raises(Conflict) as refusal:
        tap(escort, "delivered")

    assert refusal.value.current["steps"] == ["accept", "decline"]
    assert job_of(passenger).events.last().data == {"step": "delivered", "why": "out_of_order"}


def test_an_offline_tap_keeps_its_true_time_within_what_is_possible(
    airport, escort, passenger, advance
):
    advance(minutes=10)
    held = held_by(escort)

    take_step(airport, held, Step.ACCEPT, at=minutes(-8))
    take_step(airport, held, Step.ARRIVED, at=minutes(-30))
    held = take_step(airport, held, Step.PICKED_UP, at=minutes(30))

    assert (held.accepted_at, held.arrived_at) == (minutes(-8), minutes(-8))
    assert job_of(passenger).picked_up_at == clock.now()


def test_a_declined_job_goes_to_someone_else(airport, escort, passenger):
    other = on_duty(airport, at="G4")

    tap(escort, "decline")
    replan(airport)

    assert held_by(escort) is None
    assert held_by(other).job == job_of(passenger)


@pytest.mark.parametrize(
    ("step", "end"), [("no-show", "no_show"), ("passenger-declined", "declined")]
)
def test_a_passenger_who_does_not_come_along_ends_the_journey(escort, passenger, step, end):
    tap(escort, "accept", "arrived", step)

    passenger.refresh_from_db()
    assert passenger.state == job_of(passenger).state == end
    assert held_by(escort) is None


def test_a_pair_picks_up_together_and_either_may_tap(airport):
    passenger = make_passenger(airport, codes=["WCHC"])
    untrained, first = on_duty(airport), on_duty(airport, skills=["transfer"])
    replan(airport)
    assert not airport.assignments.exists()

    second = on_duty(airport, at="G1", skills=["transfer"])
    replan(airport)
    with pytest.raises(Conflict, match="partner has not arrived"):
        tap(first, "accept", "arrived", "picked-up")
    held = tap(second, "accept", "arrived", "picked-up")
    tap(first, "picked-up", "delivered")
    take_step(airport, held, Step.DELIVERED)

    assert held_by(untrained) is None
    assert list(airport.assignments.values_list("state", flat=True)) == ["done", "done"]
    assert job_of(passenger).events.filter(kind__in=["picked_up", "delivered"]).count() == 2


def test_a_break_hands_back_the_job_and_ends_by_itself(airport, escort, passenger, advance):
    Break.objects.create(
        shift=escort.shifts.get(), earliest=minutes(0), latest=minutes(99), seconds=1800
    )

    duty.start_break(airport, escort)
    replan(airport)
    assert held_by(escort) is None
    assert job_of(passenger).estimated_pickup_at == minutes(30)

    advance(minutes=30)
    replan(airport)
    assert held_by(escort).job == job_of(passenger)


def test_an_escort_cannot_leave_a_passenger_for_a_break(airport, escort, passenger):
    tap(escort, "accept", "arrived", "picked-up")

    with pytest.raises(Conflict, match="with a passenger"):
        duty.start_break(airport, escort)


def test_a_shift_cannot_be_started_hours_early(airport):
    escort = make_escort(airport)
    make_shift(escort, start=61)

    with pytest.raises(Conflict, match="No shift"):
        duty.sign_in(airport, escort)


def test_i_am_here_changes_who_is_nearest(airport):
    on_duty(airport, at="G1")
    far = on_duty(airport, at="G4")
    duty.report_position(airport, far, place(airport, "DESK"))

    passenger = make_passenger(airport)
    replan(airport)

    assert held_by(far).job == job_of(passenger)


def test_an_offer_that_is_not_accepted_goes_to_another(airport, escort, passenger, advance):
    other = on_duty(airport, at="G4")
    advance(seconds=airport.accept_seconds - 1)
    replan(airport)
    timeouts.catch_unanswered(airport)
    assert held_by(escort)

    advance(seconds=1)
    timeouts.catch_unanswered(airport)
    replan(airport)

    assert (held_by(escort), held_by(other).job) == (None, job_of(passenger))
    assert airport.alerts.get(cleared_at=None).kind == "not_accepting"

    duty.report_position(airport, escort, None, by=escort.user)
    assert not presence_of(escort).away
    assert not airport.alerts.filter(cleared_at=None).exists()


def test_a_silent_phone_loses_its_job_and_is_back_with_its_next_call(
    airport, escort, passenger, advance
):
    tap(escort, "accept")
    advance(seconds=airport.silence_seconds)
    timeouts.catch_unanswered(airport)
    assert held_by(escort), "it was the server that had stopped"
    replan(airport)

    timeouts.catch_unanswered(airport)
    replan(airport)
    assert held_by(escort) is None
    assert airport.alerts.get().kind == "silent"

    duty.heard_from(airport, presence_of(escort))
    replan(airport)
    assert held_by(escort).job == job_of(passenger)


def test_nothing_is_expected_of_the_phone_of_an_escort_on_the_radio(airport, advance):
    escort = on_duty(airport, account=False)
    make_passenger(airport)
    replan(airport)
    advance(hours=1)
    replan(airport)

    timeouts.catch_unanswered(airport)

    assert held_by(escort).state == "offered"


def test_a_forgotten_shift_is_ended_and_a_back_to_back_one_carried_on(airport, advance):
    forgetful, double = on_duty(airport), on_duty(airport)
    second_shift = make_shift(double, start=8 * 60)
    advance(hours=9)

    timeouts.tidy_up(airport)

    assert forgetful.presences.get().signed_out_at == minutes(-60)
    assert presence_of(double).shift == second_shift


def test_nobody_is_a_no_show_before_they_are_due(airport, escort, advance):
    passenger = make_passenger(airport, inbound=make_flight(airport, "arrival", in_minutes=3))
    replan(airport)
    held = tap(escort, "accept", "arrived")
    advance(minutes=3)

    with pytest.raises(Conflict, match="not due until 12:03"):
        take_step(airport, held, Step.NO_SHOW, at=minutes(-1))
    assert job_of(passenger).state == "waiting"

    tap(escort, "no-show")
    assert job_of(passenger).state == "no_show"


@pytest.mark.parametrize("by_hand", [True, False])
def test_a_pin_carries_on_into_a_back_to_back_shift(airport, escort, advance, by_hand):
    second_shift = make_shift(escort, start=8 * 60)
    advance(hours=7, minutes=59)
    job = job_of(make_passenger(airport))
    directives.pin(airport, job, escort, by=make_user(airport, "dispatcher"))
    if not by_hand:
        duty.start_break(airport, escort)
    advance(minutes=2)

    duty.sign_in(airport, escort) if by_hand else timeouts.tidy_up(airport)

    assert escort.directives.get(kind="pin").job == job
    assert (held_by(escort).job, held_by(escort).shift) == (job, second_shift)
