from dataclasses import replace
from datetime import UTC, datetime, timedelta
from itertools import pairwise

import pytest
from hypothesis import HealthCheck, assume, given, settings
from hypothesis import strategies as st

from airports.models import Corridor, Place
from airports.queries.terminal import Terminal
from dispatch.models import Job
from dispatch.rules.itinerary import itinerary
from dispatch.rules.jobs import JobKind, JobState
from dispatch.rules.journey import BookedFlight, Journey, Leg, Request, Settings, SoFar
from dispatch.rules.journey_places import NoLayout

NOW = datetime(2026, 6, 1, 12, tzinfo=UTC)
# A line, with a minute's walk between neighbours. G2 is the most central gate.
BAG, DESK, LOUNGE, G1, G2, G3 = PLACES = range(1, 7)
KINDS = ["baggage", "desk", "other", "gate", "gate", "gate"]
LAYOUT = Terminal(
    [Place(pk=pk, code=str(pk), kind=kind) for pk, kind in zip(PLACES, KINDS, strict=True)],
    [Corridor(origin_id=a, destination_id=b, seconds=60) for a, b in pairwise(PLACES)],
)
SETTINGS = Settings({"departure": 600}, timedelta(minutes=35), timedelta(hours=36))


def at(minutes):
    return NOW + timedelta(minutes=minutes)


def flight(gate, minutes=120, **facts):
    return BookedFlight(7, at(minutes), at(minutes), gate, **facts)


def journey(inbound=None, outbound=None, left_at=None, job=None, picked_up=False, **request):
    request = Request(**{"notified_at": NOW} | request)
    so_far = SoFar(NOW, left_at, None, job, picked_up)
    return Journey(request, inbound, outbound, LAYOUT, SETTINGS, so_far)


def route(journey):
    return [(leg.kind, leg.origin_id, leg.destination_id) for leg in itinerary(journey)]


OFF = flight(G3, operates=False)
TO_G1 = Leg("departure", DESK, G1, NOW, id=1)
PUSHED_TO_G1 = {"job": TO_G1._replace(state="underway"), "picked_up": True}
CASES = {
    "an arrival": (journey(flight(G3)), [("arrival", G3, BAG)]),
    "an arrival to a place of their choice": (
        journey(flight(G3), destination_id=DESK),
        [("arrival", G3, DESK)],
    ),
    "a departure": (journey(None, flight(G3)), [("departure", DESK, G3)]),
    "a departure with help to board": (
        journey(None, flight(G3), needs_boarding=True),
        [("departure", DESK, G3), ("boarding", G3, G3)],
    ),
    "a departure whose escort stays to board them": (
        journey(None, flight(G3), needs_boarding=True, not_left_alone=True),
        [("departure", DESK, G3)],
    ),
    "a connection": (journey(flight(G1), flight(G3)), [("connection", G1, G3)]),
    "a connection whose second flight is off": (journey(flight(G1), OFF), [("arrival", G1, BAG)]),
    "no flight": (
        journey(origin_id=BAG, destination_id=DESK, present_at=NOW),
        [("move", BAG, DESK)],
    ),
    "a flight that is off": (journey(None, OFF), []),
    "an unknown gate": (journey(None, flight(None)), [("departure", DESK, G2)]),
    "left at the right gate": (journey(None, flight(G1), left_at=G1), []),
    "left at the old gate": (
        journey(None, flight(G3), left_at=G1, needs_boarding=True),
        [("move", G1, G3), ("boarding", G3, G3)],
    ),
    "left at a gate that is no longer known": (journey(None, flight(None), left_at=G1), []),
    "a new gate after the flight has left": (
        journey(None, flight(G3, has_moved=True), left_at=G1),
        [],
    ),
    "a new gate under way": (journey(None, flight(G3), **PUSHED_TO_G1), [("departure", DESK, G3)]),
    "cancelled under way": (journey(None, OFF, **PUSHED_TO_G1), [("departure", DESK, G1)]),
    "put off to another day at the gate": (
        journey(None, flight(G1), left_at=G1, is_leaving=True),
        [("move", G1, BAG)],
    ),
    "a departure by way of a lounge": (
        journey(None, flight(G3), via=(LOUNGE,), needs_boarding=True),
        [("departure", DESK, LOUNGE), ("move", LOUNGE, G3), ("boarding", G3, G3)],
    ),
    "an arrival with two changes of escort": (
        journey(flight(G3), via=(G1, LOUNGE)),
        [("arrival", G3, G1), ("move", G1, LOUNGE), ("move", LOUNGE, BAG)],
    ),
    "the same after the first": (
        journey(flight(G3), via=(G1, LOUNGE), left_at=G1),
        [("move", G1, LOUNGE), ("move", LOUNGE, BAG)],
    ),
    "a gate change does not lead back to the lounge": (
        journey(None, flight(G3), via=(LOUNGE,), left_at=G1),
        [("move", G1, G3)],
    ),
}


@pytest.mark.parametrize(("journey", "expected"), CASES.values(), ids=CASES)
def test_the_legs_of(journey, expected):
    assert route(journey) == expected


def test_a_later_leg_is_ready_when_the_one_before_ends_and_boarding_not_before_it_opens():
    legs = itinerary(journey(None, flight(G3), via=(LOUNGE,), needs_boarding=True, present_at=NOW))

    assert [leg.ready_at for leg in legs] == [NOW, at(10 + 2), at(120 - 35)]


def test_a_booked_passenger_is_expected_two_hours_before_the_flight():
    [leg] = itinerary(journey(None, flight(G3, 300)))

    assert (leg.state, leg.ready_at, leg.due_at) == ("expected", at(180), at(300))


@pytest.mark.parametrize(("hours", "prebooked"), [(36, True), (35.9, False)])
def test_notice_counts_up_to_the_published_departure(hours, prebooked):
    [leg] = itinerary(journey(None, flight(G3, 0), notified_at=at(-60 * hours)))

    assert leg.prebooked is prebooked


def test_a_second_gate_change_keeps_the_job_and_its_wait():
    move = Leg("move", G1, G2, at(-5), id=4)

    [leg] = itinerary(journey(None, flight(G3), left_at=G1, job=move))

    assert (leg.id, leg.destination_id, leg.ready_at) == (4, G3, at(-5))


def test_with_no_places_there_is_no_gate_to_guess():
    with pytest.raises(NoLayout):
        itinerary(replace(journey(None, flight(None)), layout=Terminal([], [])))


def test_the_kinds_and_states_are_those_that_are_stored():
    assert list(JobKind) == Job.Kind.values
    assert set(JobState) < set(Job.State.values)


flights = st.builds(
    flight, st.sampled_from([None, G1, G2, G3]), st.integers(-30, 300), operates=st.booleans()
)
journeys = st.builds(
    journey,
    inbound=st.none() | flights,
    outbound=st.none() | flights,
    origin_id=st.sampled_from([None, DESK, G1]),
    destination_id=st.sampled_from([None, DESK, G3]),
    via=st.sampled_from([(), (LOUNGE,)]),
    present_at=st.just(NOW),
    needs_boarding=st.booleans(),
    not_left_alone=st.booleans(),
    attendance_waived=st.booleans(),
).filter(lambda j: j.inbound or j.outbound or (j.request.origin_id and j.request.destination_id))


def is_stranded(journey):
    """Once met, a passenger whose departure is off goes no further until someone decides."""
    return journey.outbound and not journey.outbound.operates


def after(journey, **so_far):
    return replace(journey, so_far=journey.so_far._replace(**so_far))


@given(journeys)
def test_legs_join_up_in_place_and_time_and_only_the_last_stays(journey):
    legs = itinerary(journey)

    for leg, following in pairwise(legs):
        assert leg.destination_id == following.origin_id
        assert leg.ready_at <= following.ready_at
        assert not leg.stay
    if legs and journey.outbound and journey.outbound.operates:
        assert legs[-1].destination_id == (journey.outbound.gate_id or G2)


@given(journeys, st.booleans())
def test_once_the_first_leg_has_its_job_nothing_differs(journey, picked_up):
    legs = itinerary(journey)
    assume(legs and not (picked_up and is_stranded(journey)))
    job = legs[0]._replace(id=1)

    assert itinerary(after(journey, open_job=job, is_picked_up=picked_up)) == [job, *legs[1:]]


@settings(suppress_health_check=[HealthCheck.filter_too_much])
@given(journeys)
def test_finishing_a_leg_leaves_the_rest(journey):
    legs = itinerary(journey)
    assume(len(legs) > 1 and not is_stranded(journey))

    assert route(after(journey, left_at_id=legs[0].destination_id)) == route(journey)[1:]
