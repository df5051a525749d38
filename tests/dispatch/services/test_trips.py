"""Shared trips: their stops and times, the steps on them, and what the database itself refuses."""

from datetime import timedelta

import pytest
from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction

from airports import clock
from airports.core.errors import Conflict
from airports.layouts import saving
from dispatch.models import Assignment, Presence, Trip
from dispatch.services import assignments, directives, duty, passengers, timeouts
from dispatch.services.step_order import Step
from dispatch.services.stop_steps import take_stop_step
from dispatch.services.undo import undo_step
from tests.apron import set_zones
from tests.factories import (
    job_of,
    make_airport,
    make_passenger,
    make_user,
    on_duty,
    place,
    replan,
    tap,
)
from tests.rides import add_rides, board, driver, give, part, rider, step, stops_of


@pytest.fixture
def airport(airport, advance):
    return add_rides(airport)


@pytest.fixture
def buggy(airport):
    return driver(airport)


@pytest.fixture
def pair(airport, buggy):
    """Two passengers, from DESK to G3 and from G1 to G4, who have been offered to the buggy."""
    first, second = rider(airport), rider(airport, "G1", "G4")
    for job in (first, second):
        job.amend(handling_seconds=0)
    give(buggy, first, second, first, second)
    return first, second


def states(escort):
    return list(escort.assignments.values_list("state", flat=True))


def test_a_lone_passenger_at_a_plain_airport_is_a_trip_of_two_stops(db, advance):
    airport = make_airport("ONE")
    escort = on_duty(airport)
    make_passenger(airport, origin="G1", destination="G3")
    replan(airport)
    assert [stop[:2] for stop in stops_of(escort)] == [("+", "G1"), ("-", "G3")]

    held = tap(escort, "accept", "arrived", "picked-up", "delivered")

    assert (held.origin.code, held.destination.code) == ("G1", "G3")
    assert Trip.objects.get(airport=airport).ended_at == clock.now()


def test_each_step_times_the_rest_of_the_trip_afresh(buggy, pair, advance):
    assert stops_of(buggy) == [
        ("+", "DESK", 0),
        ("+", "G1", 50),
        ("-", "G3", 120),
        ("-", "G4", 140),
    ]
    advance(minutes=5)

    board(buggy, pair[0])

    assert stops_of(buggy) == [("+", "G1", 50), ("-", "G3", 120), ("-", "G4", 140)]
    assert pair[0].estimated_delivery_at == clock.now() + timedelta(seconds=120)
    assert assignments.held_by(buggy).job == pair[1]


def test_the_trip_ends_with_its_last_set_down(buggy, pair):
    board(buggy, *pair)
    step(buggy, pair[0], "delivered")
    assert (Trip.objects.get().people, Trip.objects.get().ended_at) == (1, None)

    step(buggy, pair[1], "delivered")

    assert Trip.objects.get().ended_at == clock.now()
    assert assignments.on_duty(buggy).place.code == "G4"


def test_accepting_covers_the_trip_and_those_who_join_it_later(airport, buggy, pair):
    step(buggy, pair[1], "accept")
    third = rider(airport)
    give(buggy, pair[0], third, pair[1], pair[0], third, pair[1])

    assert states(buggy) == ["accepted"] * 3
    assert assignments.on_duty(buggy).heading.code == "DESK"


def test_declining_covers_everyone_who_is_not_aboard(buggy, pair):
    step(buggy, pair[0], "decline")

    assert states(buggy) == ["declined"] * 2
    assert buggy.directives.filter(kind="forbid").count() == 2


def test_an_escort_goes_on_to_the_next_pickup_after_a_no_show(buggy, pair):
    step(buggy, pair[0], "accept", "arrived", "no-show")

    assert stops_of(buggy) == [("+", "G1", 20), ("-", "G4", 110)]
    assert assignments.on_duty(buggy).heading.code == "G1"


def test_a_pickup_out_of_turn_moves_to_the_front(buggy, pair):
    step(buggy, pair[1], "accept", "arrived")

    assert [stop[:2] for stop in stops_of(buggy)][:2] == [("+", "G1"), ("+", "DESK")]


def test_a_passenger_who_does_not_fit_is_left_off(airport, buggy):
    family, couple = rider(airport, companions=1), rider(airport, companions=1)

    give(buggy, family, couple, family, couple)

    assert [each.job for each in buggy.assignments.all()] == [family]


def test_a_passenger_who_turns_out_to_need_a_chair_leaves_the_buggy(airport, buggy, pair):
    passengers.change_passenger(airport, pair[1].passenger, mobility="chair")

    assert states(buggy) == ["offered", "withdrawn"]
    assert Trip.objects.get().people == 1


def test_a_new_destination_retimes_a_trip_under_way(airport, buggy, pair):
    board(buggy, *pair)

    passengers.change_passenger(airport, pair[1].passenger, destination=place(airport, "BAG"))

    assert stops_of(buggy) == [("-", "G3", 70), ("-", "BAG", 150)]


def test_a_slower_corridor_retimes_a_trip_from_where_it_has_got_to(airport, buggy, pair, advance):
    board(buggy, *pair)
    advance(seconds=45)
    ahead = airport.corridors.get(origin__code="G2")

    saving.save_corridor(airport, ahead, drive={"buggy": 200})

    assert stops_of(buggy) == [("-", "G3", 205), ("-", "G4", 225)]


def test_a_silent_driver_keeps_those_aboard_and_raises_one_alert(airport, buggy, pair, advance):
    third = rider(airport, "G1")
    give(buggy, pair[0], pair[1], third, pair[0], third, pair[1])
    board(buggy, pair[0])
    advance(seconds=airport.silence_seconds + 1)

    timeouts.catch_unanswered(airport)

    assert states(buggy) == ["serving", "timed_out", "timed_out"]
    assert airport.alerts.count() == 1


def test_late_taps_put_a_whole_trip_together_again(airport, buggy, pair, advance):
    step(buggy, pair[0], "accept")
    then = clock.now()
    advance(seconds=airport.silence_seconds + 1)
    timeouts.catch_unanswered(airport)

    for job in pair:
        step(buggy, job, "arrived", "picked-up", at=then + timedelta(seconds=30))

    assert states(buggy) == ["serving"] * 2
    assert (Trip.objects.get().people, Trip.objects.get().ended_at) == (2, None)


def test_a_late_pickup_displaces_whoever_was_given_the_seat(airport, buggy, pair, advance):
    board(buggy, pair[0])
    then, by = clock.now(), make_user(airport, "dispatcher")
    advance(minutes=1)
    directives.forbid(airport, pair[1], buggy, by=by)
    couple = rider(airport, "G1", companions=1)
    give(buggy, couple, pair[0], couple)

    step(buggy, pair[1], "picked-up", at=then + timedelta(seconds=50))

    assert states(buggy) == ["serving", "serving", "withdrawn"]


def test_an_undone_delivery_puts_the_passenger_back_aboard(airport, buggy, pair):
    board(buggy, *pair)
    step(buggy, pair[0], "delivered")

    undo_step(airport, part(buggy, pair[0]), Step.DELIVERED)

    assert [stop[:2] for stop in stops_of(buggy)] == [("-", "G3"), ("-", "G4")]


def test_no_break_begins_with_anyone_aboard_though_a_pickup_is_next(airport, buggy, pair):
    board(buggy, pair[0])

    with pytest.raises(Conflict, match="with a passenger"):
        duty.start_break(airport, buggy)


def test_handing_over_leaves_everyone_aboard_at_one_place(airport, buggy, pair, advance):
    third = rider(airport, "G2")
    give(buggy, *pair, third, pair[0], third, pair[1])
    board(buggy, *pair)
    advance(seconds=45)

    duty.hand_over(airport, buggy)

    waiting = airport.jobs.filter(state="waiting", origin__code="G2")
    assert [job.priority for job in waiting.order_by("id")] == [1, 1, 0]
    assert not Trip.objects.filter(ended_at=None).exists()


class TestAStop:
    @pytest.fixture
    def three(self, airport, buggy):
        jobs = [rider(airport) for _ in range(3)]
        give(buggy, *jobs, *jobs)
        step(buggy, jobs[0], "accept")
        return [part(buggy, job).pk for job in jobs]

    def test_one_call_picks_up_those_who_are_there_and_counts_once(self, airport, buggy, three):
        for _ in range(2):
            take_stop_step(airport, buggy, Step.PICKED_UP, place(airport, "DESK"), three, three[2:])

        assert list(airport.jobs.values_list("state", flat=True)) == [*["underway"] * 2, "no_show"]
        assert airport.events.filter(kind__in=["picked_up", "tap_refused"]).count() == 2

    def test_a_refused_step_leaves_the_others_standing(self, airport, buggy, three):
        job, other = airport.jobs.latest("id"), on_duty(airport)
        directives.pin(airport, job, other, by=make_user(airport, "dispatcher"))
        tap(other, "accept", "arrived", "picked-up")

        with pytest.raises(Conflict) as refusal:
            take_stop_step(airport, buggy, Step.PICKED_UP, place(airport, "DESK"), three)

        assert refusal.value.current == {"refused": [{"assignment": three[2], "code": "job_lost"}]}
        assert states(buggy) == ["serving", "serving", "withdrawn"]

    def test_another_escorts_assignment_is_refused_and_nothing_is_saved(
        self, airport, buggy, three
    ):
        with pytest.raises(ValidationError, match="has no assignment"):
            take_stop_step(airport, on_duty(airport), Step.ARRIVED, place(airport, "DESK"), three)

        assert states(buggy) == ["accepted"] * 3


class TestAPin:
    @pytest.fixture
    def by(self, airport):
        return make_user(airport, "dispatcher")

    def test_adds_the_passenger_to_a_trip_with_room(self, airport, buggy, pair, by):
        board(buggy, pair[0])
        third = rider(airport, "G1")

        directives.pin(airport, third, buggy, by=by)
        replan(airport)

        assert part(buggy, third).trip == part(buggy, pair[0]).trip

    def test_displaces_a_trip_with_no_room_that_has_not_begun(self, airport, buggy, pair, by):
        directives.pin(airport, rider(airport, companions=2), buggy, by=by)

        assert states(buggy) == ["withdrawn", "withdrawn", "offered"]

    def test_ends_the_leg_where_the_escort_must_hand_over(self, airport, by):
        escort, job = on_duty(airport), rider(airport, destination="R1")

        directives.pin(airport, job, escort, by=by)

        assert job_of(job.passenger).via.code == "G4"

    def test_is_refused_for_a_chair_on_a_buggy(self, airport, buggy, by):
        with pytest.raises(ValidationError, match="no room"):
            directives.pin(airport, rider(airport, mobility="chair"), buggy, by=by)

    def test_is_refused_outside_the_zones_that_the_escort_is_bound_to(self, airport, by):
        set_zones(airport, DESK="west", G3="east")
        escort = on_duty(airport, at="G3")
        escort.shifts.update(zones=["east"], bound_to_zones=True)

        with pytest.raises(ValidationError, match="within their zones"):
            directives.pin(airport, rider(airport), escort, by=by)


class TestTheDatabaseRefuses:
    @staticmethod
    def refused(record, **values):
        for name, value in values.items():
            setattr(record, name, value)
        with pytest.raises(IntegrityError), transaction.atomic():
            record.save()

    def test_a_second_open_trip(self, pair):
        self.refused(Trip.objects.get(), pk=None)

    @pytest.mark.parametrize("load", [{"people": 4}, {"chairs": 1}])
    def test_more_than_a_trip_holds(self, pair, load):
        self.refused(Trip.objects.get(), **load)

    def test_a_second_job_for_an_escort_with_no_trip(self, pair):
        first, second = Assignment.objects.all()
        first.amend(trip=None)
        self.refused(second, trip=None)

    @pytest.mark.parametrize("slot", [0, 1])
    def test_an_escort_on_foot_for_a_passenger_whom_a_driver_has(self, airport, pair, slot):
        other = on_duty(airport)
        own = {"escort": other, "shift": other.shifts.get(), "trip": None, "driven": False}
        self.refused(Assignment.objects.first(), pk=None, slot=slot, **own)

    def test_a_driver_as_a_second_escort(self, pair):
        self.refused(Assignment.objects.first(), slot=1)

    def test_one_escort_as_both_of_a_pair(self, pair):
        Assignment.objects.update(driven=False)
        self.refused(Assignment.objects.first(), pk=None, slot=1)

    def test_an_open_assignment_with_a_leg_of_its_own(self, airport, pair):
        self.refused(Assignment.objects.first(), destination=place(airport, "G2"))

    def test_a_second_open_job_for_a_passenger(self, pair):
        self.refused(pair[0], pk=None)

    def test_a_second_driver_for_a_vehicle(self, airport, buggy):
        other = Presence.objects.get(escort=on_duty(airport))
        self.refused(other, vehicle=airport.vehicles.get())
