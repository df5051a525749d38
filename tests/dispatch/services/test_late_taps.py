"""What an escort did outranks what was planned while their phone was cut off."""

import pytest

from airports import clock
from airports.core.errors import Conflict
from dispatch.models import Job
from dispatch.roster.services import roster
from dispatch.services import directives, disputes, duty, passengers, timeouts, uptime
from dispatch.services.alerts import clear_alerts
from dispatch.services.assignments import held_by
from dispatch.services.assignments import on_duty as presence_of
from dispatch.services.steps import Step, take_step
from tests.dispatch.services.journeying import alerts, change, departing, leg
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


class CutOffPhone:
    """Keeps taps on the card that it last saw, and sends them later."""

    def __init__(self, escort):
        self.held, self.kept = held_by(escort), []
        job = self.held.job
        self.card = {"origin": job.origin_id, "destination": job.destination_id}

    def tap(self, *steps):
        self.kept += [(Step(step), clock.now()) for step in steps]

    def reconnect(self):
        held = self.held
        while self.kept:
            step, at = self.kept.pop(0)
            take_step(held.airport, held, step, by=held.escort.user, at=at, **self.card)
            replan(held.airport)


def go_silent(airport, advance):
    advance(seconds=airport.silence_seconds)
    replan(airport)
    timeouts.catch_unanswered(airport)
    replan(airport)


def times_of(job, *kinds):
    return list(job.events.filter(kind__in=kinds).values_list("at", flat=True))


def test_an_escort_with_a_passenger_is_not_left_on_the_tighter_job(airport, advance):
    _flight, passenger, escort = departing(airport, "WCHR", taps=["accept"])
    phone = CutOffPhone(escort)
    advance(seconds=5)
    phone.tap("arrived")
    advance(seconds=5)
    phone.tap("picked-up")
    tight = make_flight(airport, number="XX9", gate="G1", in_minutes=20)
    other = make_passenger(airport, outbound=tight, present_at=clock.now())
    replan(airport)
    assert held_by(escort).job == job_of(other)
    advance(seconds=12)

    phone.reconnect()

    job = job_of(passenger)
    assert (held_by(escort).job, held_by(escort).state, job.state) == (job, "serving", "underway")
    assert [(clock.now() - at).seconds for at in times_of(job, "arrived", "picked_up")] == [17, 12]
    assert job_of(other).state == "waiting"
    assert alerts(airport) == []


@pytest.mark.parametrize("online", [[], ["accept"]])
@pytest.mark.parametrize("colleagues", [0, 1])
def test_a_job_done_while_the_timers_ran_out_is_done(airport, advance, online, colleagues):
    _flight, passenger, escort = departing(airport, "WCHR", taps=online)
    others = [on_duty(airport, at="G4") for _ in range(colleagues)]
    phone = CutOffPhone(escort)
    phone.tap(*["accept", "arrived", "picked-up"][len(online) :])
    picked_up_at = clock.now()
    go_silent(airport, advance)
    assert held_by(escort) is None
    for other in others:
        tap(other, "accept", "arrived")
    phone.tap("delivered")

    phone.reconnect()

    job = job_of(passenger)
    assert (job.state, job.picked_up_at, job.delivered_at) == ("done", picked_up_at, clock.now())
    assert not airport.assignments.open().exists()
    assert alerts(airport) == []


def test_a_late_pickup_undoes_the_no_show_of_an_escort_who_was_sent_after_it(airport, advance):
    _flight, passenger, escort = departing(airport, "WCHR", taps=["accept"])
    other, phone = on_duty(airport, at="G4"), CutOffPhone(escort)
    phone.tap("arrived", "picked-up", "delivered")
    go_silent(airport, advance)
    tap(other, "accept", "arrived", "no-show")

    phone.reconnect()

    passenger.refresh_from_db()
    assert (passenger.state, job_of(passenger).state) == ("active", "done")


def test_a_job_requested_again_meanwhile_is_set_aside(airport, advance):
    _flight, passenger, escort = departing(airport, "WCHR", taps=["accept"])
    first, phone = job_of(passenger), CutOffPhone(escort)
    phone.tap("arrived", "picked-up")
    advance(minutes=1)
    passengers.cancel_passenger(airport, passenger)
    passengers.reinstate_passenger(airport, passenger)
    replan(airport)

    phone.reconnect()

    assert list(passenger.jobs.in_journey()) == list(Job.objects.open()) == [first]
    assert held_by(escort).job == first


@pytest.mark.parametrize("is_right", [True, False])
def test_two_escorts_who_both_claim_the_pickup_need_a_dispatcher(airport, advance, is_right):
    _flight, passenger, escort = departing(airport, "WCHR", taps=["accept"])
    other, phone = on_duty(airport, at="G4"), CutOffPhone(escort)
    phone.tap("arrived", "picked-up")
    tapped_at = clock.now()
    go_silent(airport, advance)
    tap(other, "accept", "arrived", "picked-up")

    with pytest.raises(Conflict, match="Another escort has recorded the pickup at DESK"):
        phone.reconnect()
    waiting = job_of(make_passenger(airport))
    replan(airport)

    job, alert = job_of(passenger), airport.alerts.get(cleared_at=None)
    assert (held_by(escort), held_by(other).job, alert.kind) == (None, job, "tap_conflict")
    assert times_of(job, "tap_refused") == [tapped_at]

    if is_right:
        disputes.uphold(airport, alert, by=make_user(airport, "dispatcher"))
    else:
        clear_alerts(airport, pk=alert.pk)
    replan(airport)

    keeps, is_free = (escort, other) if is_right else (other, escort)
    assert (held_by(keeps).job, held_by(is_free).job, alerts(airport)) == (job, waiting, [])
    assert job_of(passenger).picked_up_at == (tapped_at if is_right else clock.now())


def test_the_dispatcher_hears_of_a_pickup_that_undoes_a_cancellation(airport):
    _flight, passenger, escort = departing(airport, "WCHR", taps=["accept"])
    phone = CutOffPhone(escort)
    phone.tap("arrived", "picked-up")
    passengers.cancel_passenger(airport, passenger)

    phone.reconnect()

    assert (job_of(passenger).state, alerts(airport)) == ("underway", ["met_though_cancelled"])


def test_a_late_acceptance_is_recorded_but_does_not_undo_a_dispatchers_choice(airport):
    _flight, passenger, escort = departing(airport, "WCHR")
    other, phone = on_duty(airport, at="G4"), CutOffPhone(escort)
    phone.tap("accept")
    directives.pin(airport, job_of(passenger), other, by=make_user(airport, "dispatcher"))

    phone.reconnect()
    assert (held_by(escort), held_by(other).job) == (None, job_of(passenger))
    assert len(times_of(job_of(passenger), "accepted")) == 1

    phone.tap("arrived")
    phone.reconnect()
    assert (held_by(escort).state, held_by(other)) == ("arrived", None)


def test_a_pickup_puts_an_escort_who_was_marked_absent_back_on_duty_for_that_job(airport):
    _flight, passenger, escort = departing(airport, "WCHR", taps=["accept"])
    phone = CutOffPhone(escort)
    phone.tap("arrived", "picked-up")
    roster.report_absent(escort.shifts.get())

    phone.reconnect()
    assert held_by(escort).state == "serving"

    tap(escort, "delivered")
    timeouts.tidy_up(airport)
    assert (job_of(passenger).state, presence_of(escort)) == ("done", None)


def test_a_step_that_was_radioed_in_first_counts_once(airport):
    _flight, passenger, escort = departing(airport, "WCHR", taps=["accept"])
    phone = CutOffPhone(escort)
    phone.tap("arrived", "picked-up", "delivered")
    tap(escort, "arrived", "picked-up")

    phone.reconnect()

    assert len(times_of(job_of(passenger), "arrived", "picked_up", "delivered")) == 3


@pytest.mark.parametrize("delivered", [False, True])
def test_the_taps_of_a_pair_count_whichever_phone_is_back_first(airport, delivered):
    passenger = make_passenger(airport, codes=["WCHC"])
    pair = [on_duty(airport, skills=["transfer"]) for _ in range(2)]
    replan(airport)
    first, second = map(CutOffPhone, pair)
    for phone in (first, second):
        phone.tap("accept", "arrived", "picked-up", *["delivered"] * delivered)

    first.reconnect()
    assert alerts(airport) == ([] if delivered else ["partner_missing"])
    second.reconnect()

    job = job_of(passenger)
    states = set(job.assignments.values_list("escort", "state"))
    assert states == {(escort.pk, "done" if delivered else "serving") for escort in pair}
    assert (len(times_of(job, "picked_up")), alerts(airport)) == (1, [])


def test_an_escort_who_stands_with_the_passenger_is_not_sent_elsewhere(airport, advance):
    _flight, passenger, escort = departing(airport, "WCHR", taps=["accept", "arrived"])
    tight = make_flight(airport, number="XX9", gate="G1", in_minutes=20)
    make_passenger(airport, outbound=tight, present_at=clock.now())

    replan(airport)
    assert held_by(escort).job == job_of(passenger)

    go_silent(airport, advance)
    assert (held_by(escort).job, alerts(airport)) == (job_of(passenger), ["silent"])


def test_an_escort_who_waits_for_a_flight_that_is_put_back_is_freed(airport):
    flight = make_flight(airport, "arrival", gate="G1", in_minutes=2)
    escort, passenger = on_duty(airport), make_passenger(airport, inbound=flight)
    replan(airport)
    tap(escort, "accept", "arrived")

    change(flight, estimated_at=minutes(60))
    other = make_passenger(airport)
    replan(airport)

    assert held_by(escort).job == job_of(other)
    assert job_of(passenger).events.last().data["why"] == "put_back"


def test_an_outage_of_the_web_server_is_not_held_against_the_phones(airport, advance):
    _flight, _passenger, escort = departing(airport, "WCHR", taps=["accept"])
    on_duty(airport, at="G4")

    def wait(seconds, *, reachable):
        for _ in range(seconds // 15):
            advance(seconds=15)
            if reachable:
                uptime.note_call()
            replan(airport)
            timeouts.catch_unanswered(airport)

    wait(15, reachable=True)
    wait(330, reachable=False)
    wait(airport.silence_seconds, reachable=True)
    assert (held_by(escort).state, alerts(airport)) == ("accepted", [])

    wait(15, reachable=True)
    assert (held_by(escort), alerts(airport)) == (None, ["silent"])


@pytest.mark.parametrize("names_the_place", [True, False])
def test_a_delivery_is_where_the_escort_saw_it_and_a_move_follows(
    airport, advance, names_the_place
):
    flight, passenger, escort = departing(airport, "WCHR", taps=["accept", "arrived", "picked-up"])
    phone = CutOffPhone(escort)
    phone.card = phone.card if names_the_place else {}
    advance(minutes=14)
    phone.tap("delivered")
    advance(minutes=1)
    change(flight, gate=place(airport, "G4"))

    phone.reconnect()

    first, move = passenger.jobs.in_journey()
    assert (first.destination.code, first.delivered_at) == ("G2", minutes(-1))
    assert (move.kind, move.origin.code, move.destination.code) == ("move", "G2", "G4")


def test_an_escort_who_stays_and_delivered_at_the_old_gate_is_sent_on(airport, advance):
    flight, passenger, escort = departing(airport, "DPNA", taps=["accept", "arrived", "picked-up"])
    phone = CutOffPhone(escort)
    change(flight, gate=place(airport, "G4"))
    advance(minutes=20)
    phone.tap("delivered")

    phone.reconnect()

    assert leg(passenger) == ("departure", "underway", "DESK", "G4")
    assert job_of(passenger).estimated_delivery_at == minutes(4)


def test_a_passenger_with_no_flight_who_was_left_at_the_old_place_is_moved(airport):
    escort, passenger = on_duty(airport), make_passenger(airport)
    replan(airport)
    tap(escort, "accept", "arrived", "picked-up")
    phone = CutOffPhone(escort)
    passengers.change_passenger(airport, passenger, destination=place(airport, "G4"))
    phone.tap("delivered")

    phone.reconnect()
    assert leg(passenger) == ("move", "waiting", "G2", "G4")

    tap(escort, "accept", "arrived", "picked-up", "delivered")
    passenger.refresh_from_db()
    assert passenger.state == "finished"


def test_nobody_is_a_no_show_at_a_meeting_place_that_had_moved(airport):
    _flight, passenger, escort = departing(airport, "WCHR", taps=["accept"])
    phone = CutOffPhone(escort)
    passengers.change_passenger(airport, passenger, origin=place(airport, "G1"))
    phone.tap("arrived", "no-show")

    with pytest.raises(Conflict):
        phone.reconnect()

    assert (job_of(passenger).state, held_by(escort).state) == ("waiting", "accepted")


def test_boarding_counts_though_the_escort_was_relieved_meanwhile(airport):
    taps = ["accept", "arrived", "picked-up", "delivered"]
    _flight, passenger, escort = departing(airport, "DPNA", taps=taps)
    phone = CutOffPhone(escort)
    phone.tap("boarded")
    directives.unassign(airport, job_of(passenger), by=make_user(airport, "dispatcher"))

    phone.reconnect()

    passenger.refresh_from_db()
    assert (passenger.state, Job.objects.open().count()) == ("finished", 0)


def test_a_delivery_counts_though_a_dispatcher_handed_the_job_over_meanwhile(airport, advance):
    _flight, passenger, escort = departing(airport, "WCHR", taps=["accept", "arrived", "picked-up"])
    other, phone = on_duty(airport), CutOffPhone(escort)
    advance(minutes=14)
    phone.tap("delivered")
    advance(minutes=30)
    duty.hand_over(airport, escort, place(airport, "G1"))
    replan(airport)
    tap(other, "accept")

    phone.reconnect()

    assert (job_of(passenger).delivered_at, held_by(other)) == (minutes(-30), None)


def test_the_only_phone_going_silent_is_no_outage(airport, advance):
    _flight, _passenger, escort = departing(airport, "WCHR", taps=["accept"])
    uptime.note_call()

    go_silent(airport, advance)

    assert (held_by(escort), alerts(airport)) == (None, ["silent"])


def test_a_kept_tap_gives_no_work_to_an_escort_who_cannot_go_on(airport, advance):
    _flight, _passenger, escort = departing(airport, "WCHR", taps=["accept", "arrived"])
    phone = CutOffPhone(escort)
    phone.tap("picked-up")
    tap(escort, "picked-up")
    advance(minutes=1)
    duty.hand_over(airport, escort)

    phone.reconnect()
    duty.report_position(airport, escort, None, by=escort.user, at=minutes(-1))
    replan(airport)

    assert (held_by(escort), alerts(airport)) == (None, ["unable"])


@pytest.mark.parametrize(("kept", "state"), [([], "waiting"), (["delivered"], "done")])
def test_a_partners_taps_from_before_a_handover_are_about_the_first_pickup(
    airport, advance, kept, state
):
    passenger = make_passenger(airport, codes=["WCHC"])
    ill, partner = (on_duty(airport, skills=["transfer"]) for _ in range(2))
    replan(airport)
    tap(partner, "accept", "arrived")
    tap(ill, "accept", "arrived", "picked-up")
    phone, relief = CutOffPhone(partner), on_duty(airport, skills=["transfer"])
    phone.tap("picked-up", *kept)
    advance(minutes=1)
    duty.hand_over(airport, ill, place(airport, "G1"))
    replan(airport)
    tap(relief, "accept")

    phone.reconnect()

    assert (job_of(passenger).state, bool(held_by(relief))) == (state, state == "waiting")
    assert alerts(airport) == ["unable"]
