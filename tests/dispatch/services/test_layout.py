import pytest

from airports.core.errors import Conflict
from airports.layouts import saving
from airports.layouts.storage import load_layout
from airports.queries.terminal import terminal_of
from dispatch.models import Assignment, Job, Presence
from tests.factories import (
    job_of,
    make_escort,
    make_flight,
    make_passenger,
    make_shift,
    minutes,
    on_duty,
    place,
    replan,
    tap,
)


def corridor_to(airport, code):
    return airport.corridors.get(destination__code=code)


def test_a_place_that_an_open_job_needs_cannot_be_removed(airport):
    make_passenger(airport, destination="G4")
    before = load_layout(airport)
    with pytest.raises(Conflict, match="1 open job needs G4"):
        saving.remove_place(place(airport, "G4"), force=True)
    airport.refresh_from_db()
    assert (load_layout(airport), airport.layout_version) == (before, 0)


def test_cutting_a_passenger_off_needs_force_and_a_refusal_leaves_no_trace(airport):
    make_passenger(airport, destination="G4")
    with pytest.raises(Conflict, match="no step-free way to or from G4"):
        saving.remove_corridor(corridor_to(airport, "G4"))
    saving.save_corridor(airport, corridor_to(airport, "G4"), seconds=75)
    assert terminal_of(airport).seconds(place(airport, "G3").pk, place(airport, "G4").pk) == 75
    assert saving.remove_corridor(corridor_to(airport, "G4"), force=True).notes


def test_an_arrival_goes_to_another_baggage_hall_when_its_own_is_removed(airport):
    other = saving.save_place(airport, None, code="BAG2", kind="baggage")
    saving.save_corridor(airport, None, origin=place(airport, "G4"), destination=other, seconds=600)
    passenger = make_passenger(airport, inbound=make_flight(airport, "arrival"))
    assert job_of(passenger).destination.code == "BAG"
    saving.remove_place(place(airport, "BAG"))
    assert job_of(passenger).destination == other


def test_a_finished_job_keeps_its_place_and_its_escort_moves_to_the_nearest(airport, advance):
    escort, passenger = on_duty(airport), make_passenger(airport, destination="G4")
    coming = make_shift(make_escort(airport), at="G4", start=600)
    replan(airport)
    tap(escort, "accept", "arrived", "picked-up", "delivered")
    saving.remove_place(place(airport, "G4"))
    job = job_of(passenger)
    assert (job.state, job.destination.code, job.destination.retired) == (
        Job.State.DONE,
        "G4",
        True,
    )
    assert Presence.objects.get().place.code == "G3"
    coming.refresh_from_db()
    assert coming.place is None


@pytest.mark.django_db(transaction=True)
def test_closing_and_reopening_a_corridor_re_plan_at_once(airport, advance, inline_tasks):
    near, far = on_duty(airport, at="G4"), on_duty(airport, at="BAG")
    passenger = make_passenger(airport, origin="G3", destination="G1")
    assert Assignment.objects.open().get().escort == near
    saving.set_closed(corridor_to(airport, "G4"), True)
    assert Assignment.objects.open().get().escort == far

    _corridor, tally = saving.set_closed(corridor_to(airport, "G3"), True)
    assert tally.notes == ["1 open job has no step-free way to or from G3."]
    assert not Assignment.objects.open().exists()
    saving.set_closed(corridor_to(airport, "G3"), False)
    assert Assignment.objects.open().get().job == job_of(passenger)


def test_removing_a_gate_where_a_passenger_waits_needs_force(airport):
    escort = on_duty(airport)
    make_passenger(airport, outbound=make_flight(airport, gate="G4"), present_at=minutes(0))
    replan(airport)
    tap(escort, "accept", "arrived", "picked-up", "delivered")

    with pytest.raises(Conflict, match="1 passenger is waiting at G4"):
        saving.remove_place(place(airport, "G4"))

    assert not place(airport, "G4").retired
    assert "waiting at G4" in saving.remove_place(place(airport, "G4"), force=True).notes[0]
