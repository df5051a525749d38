"""Which events lead to which push."""

import pytest

from airports.transactions import background
from dispatch.phone import news
from dispatch.services import directives, duty, passengers, steps
from dispatch.services.assignments import held_by
from tests.factories import (
    job_of,
    make_flight,
    make_passenger,
    make_user,
    on_duty,
    place,
    replan,
    tap,
)


@pytest.fixture
def pushes(transactional_db, settings, monkeypatch):
    settings.PUSH_CONTACT = "mailto:ops@example.org"
    pushes = []

    def enqueue(task, *args):
        if task == "dispatch.phone.tasks.send_push":
            pushes.append(args)

    monkeypatch.setattr(background, "enqueue", enqueue)
    return pushes


def test_a_handover_is_pushed_to_the_partner_alone(airport, pushes):
    leaver, partner = (on_duty(airport, skills=["transfer"]) for _ in range(2))
    make_passenger(airport, codes=["WCHC"])
    replan(airport)
    tap(partner, "accept", "arrived")
    tap(leaver, "accept", "arrived", "picked-up")
    pushes.clear()

    duty.hand_over(airport, leaver, place(airport, "G1"), by=leaver.user)

    assert pushes == [(partner.pk, "changed")]


def test_an_escort_who_is_relieved_at_the_gate_is_told(airport, pushes):
    escort = on_duty(airport)
    airport.service_codes.filter(code="WCHR").update(not_left_alone=True)
    passenger = passengers.mark_present(
        airport, make_passenger(airport, outbound=make_flight(airport))
    )
    replan(airport)
    tap(escort, "accept", "arrived", "picked-up", "delivered")
    pushes.clear()

    directives.unassign(airport, job_of(passenger), by=make_user(airport, "dispatcher"))

    assert pushes == [(escort.pk, "taken_back")]


def test_a_place_that_the_escort_reported_is_not_pushed_back(airport, pushes):
    escort, passenger = on_duty(airport), make_passenger(airport)
    replan(airport)
    tap(escort, "accept", "arrived")
    elsewhere = place(airport, "G1")

    steps.take_step(airport, held_by(escort), steps.Step.PICKED_UP, origin=elsewhere.pk)

    assert job_of(passenger).origin == elsewhere
    assert pushes == [(escort.pk, "offered")]


def test_a_tap_costs_the_listener_no_query(airport, pushes, django_assert_num_queries):
    escort, passenger = on_duty(airport), make_passenger(airport)
    replan(airport)
    tap(escort, "accept", "arrived", "picked-up", "delivered")
    events = list(job_of(passenger).events.select_related("escort"))

    with django_assert_num_queries(0):
        news.tell_of_events(events)


def test_release_1s_call_to_tell_of_changes_still_pushes(airport, pushes):
    escort, passenger = on_duty(airport), make_passenger(airport)
    replan(airport)

    news.tell_of_changes(job_of(passenger), {"priority"})
    news.tell_of_changes(job_of(passenger), {"origin_id"})

    assert pushes == [(escort.pk, "offered"), (escort.pk, "changed")]
