from dataclasses import replace
from datetime import UTC, datetime, timedelta
from itertools import pairwise

import pytest
from hypothesis import HealthCheck, assume, given, settings
from hypothesis import strategies as st

from airports.models import Corridor, Place
from airports.queries.terminal import Terminal
from airports.rules.transport import HandoverPlace
from dispatch.models import Job
from dispatch.rules.itinerary import itinerary
from dispatch.rules.jobs import JobKind, JobState
from dispatch.rules.journey import BookedFlight, Journey, Leg, Lounge, Request, Settings, SoFar
from dispatch.rules.journey_places import NoLayout

NOW = datetime(2026, 6, 1, 12, tzinfo=UTC)
# A line, with a minute's walk between neighbours. G2 is the most central gate.
BAG, DESK, LOUNGE, G1, G2, G3 = PLACES = range(1, 7)
KINDS = ["baggage", "desk", "lounge", "gate", "gate", "gate"]
# S1 and S2 are five minutes' drive from G3. NEAR is a stand that can be walked to.
S1, S2, NEAR = STANDS = range(7, 10)
LAYOUT = Terminal(
    [
        *(
            Place(pk=pk, code=str(pk), kind=kind, handover=False)
            for pk, kind in zip(PLACES, KINDS, strict=True)
        ),
        *(Place(pk=pk, code=str(pk), kind="stand") for pk in STANDS),
    ],
    [
        *(Corridor(origin_id=a, destination_id=b, seconds=60) for a, b in pairwise(PLACES)),
        *(
            Corridor(
                origin_id=G3, destination_id=pk, seconds=60, walkable=pk == NEAR, drive={"bus": 300}
            )
            for pk in STANDS
        ),
    ],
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


ASKED = Lounge(LOUNGE)
OFF = flight(G3, operates=False)
TO_G1 = Leg("departure", DESK, G1, NOW, id=1)
PUSHED_TO_G1 = {"job": TO_G1._replace(state="underway"), "picked_up": True}
DRIVEN_TO_S1 = {
    "left_at": G3,
    "job": Leg("boarding", G3, S1, NOW, "underway", id=2),
    "picked_up": True,
}
ATTENDED_AT_G3 = {
    "job": Leg("departure", DESK, G3, at(-30), "attending", stay=True, id=1),
    "picked_up": True,
    "not_left_alone": True,
}
TRANSFER = {
    "escorts": 2,
    "skills": ["signing", "transfer"],
    "transfer_only": True,
    "skills_apart_from_transfer": ["signing"],
}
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
        journey(None, flight(G3), lounge=ASKED, needs_boarding=True, present_at=NOW),
        [("departure", DESK, LOUNGE), ("move", LOUNGE, G3), ("boarding", G3, G3)],
    ),
    "a connection by way of a lounge": (
        journey(flight(G1, 0), flight(G3), lounge=ASKED),
        [("connection", G1, LOUNGE), ("move", LOUNGE, G3)],
    ),
    "too late for the lounge": (
        journey(None, flight(G3, 70), lounge=ASKED, present_at=NOW),
        [("departure", DESK, G3)],
    ),
    "a lounge that is closed": (
        journey(None, flight(G3), lounge=Lounge(LOUNGE, HandoverPlace(hours=())), present_at=NOW),
        [("departure", DESK, G3)],
    ),
    "a lounge with no staff, for one who may not be left alone": (
        journey(None, flight(G3), lounge=ASKED, not_left_alone=True, present_at=NOW),
        [("departure", DESK, G3)],
    ),
    "a lounge asked for at the gate": (
        journey(None, flight(G3), lounge=ASKED, left_at=G3),
        [("move", G3, LOUNGE), ("move", LOUNGE, G3)],
    ),
    "a lounge asked for under way": (
        journey(None, flight(G1), lounge=ASKED, **PUSHED_TO_G1),
        [("departure", DESK, LOUNGE), ("move", LOUNGE, G1)],
    ),
    "an arrival on a stand": (journey(flight(G1, stand_id=S1)), [("arrival", S1, BAG)]),
    "an arrival on a stand that is walked to": (
        journey(flight(G1, stand_id=NEAR)),
        [("arrival", G1, BAG)],
    ),
    "a departure from a stand that is walked to": (
        journey(None, flight(G1, stand_id=NEAR)),
        [("departure", DESK, G1)],
    ),
    "a departure from a stand": (
        journey(None, flight(G1, stand_id=S1)),
        [("departure", DESK, G1), ("boarding", G1, S1)],
    ),
    "a departure with a stand and no gate": (
        journey(None, flight(None, stand_id=S1)),
        [("departure", DESK, G3), ("boarding", G3, S1)],
    ),
    "a connection between stands": (
        journey(flight(None, stand_id=S1), flight(G3, stand_id=S2)),
        [("connection", S1, G3), ("boarding", G3, S2)],
    ),
    "an arrival's new stand after the pickup": (
        journey(
            flight(None, stand_id=S2), job=Leg("arrival", S1, BAG, NOW, "underway"), picked_up=True
        ),
        [("arrival", S1, BAG)],
    ),
    "a stand given on the way to the gate": (
        journey(None, flight(G1, stand_id=S1), **PUSHED_TO_G1),
        [("departure", DESK, G1), ("boarding", G1, S1)],
    ),
    "a stand given at the gate": (
        journey(None, flight(G3, stand_id=S1), left_at=G3),
        [("boarding", G3, S1)],
    ),
    "a stand taken away at the gate": (
        journey(None, flight(G3), left_at=G3, job=Leg("boarding", G3, S1, NOW, id=2)),
        [],
    ),
    "a new stand during boarding": (
        journey(None, flight(G3, stand_id=S2), not_left_alone=True, **DRIVEN_TO_S1),
        [("boarding", G3, S2)],
    ),
    "a gate instead of the stand during boarding": (
        journey(None, flight(G1), **DRIVEN_TO_S1),
        [("boarding", G3, G1)],
    ),
    "neither gate nor stand during boarding": (
        journey(None, flight(None), **DRIVEN_TO_S1),
        [("boarding", G3, G3)],
    ),
    "a new stand after the flight has left": (
        journey(None, flight(G3, stand_id=S2, has_moved=True), **DRIVEN_TO_S1),
        [("boarding", G3, S1)],
    ),
    "at the gate after the flight has left its stand": (
        journey(None, flight(G3, stand_id=S1, has_moved=True), left_at=G3),
        [],
    ),
    "left at the right stand": (journey(None, flight(G3, stand_id=S1), left_at=S1), []),
    "left at the old stand": (
        journey(None, flight(G3, stand_id=S2), left_at=S1),
        [("boarding", S1, S2)],
    ),
    "left at a stand that the flight no longer has": (
        journey(None, flight(None), left_at=S1),
        [("move", S1, G2)],
    ),
    "attended until a vehicle comes": (
        journey(None, flight(G3, stand_id=S1), **ATTENDED_AT_G3),
        [("departure", DESK, G3), ("boarding", G3, S1)],
    ),
    "attended by others until a vehicle comes": (
        journey(None, flight(G3, stand_id=S1), left_at=G3, not_left_alone=True),
        [("boarding", G3, G3), ("boarding", G3, S1)],
    ),
    "attended though that is no longer needed": (
        journey(
            None,
            flight(G3, stand_id=S1),
            left_at=G3,
            job=Leg("boarding", G3, G3, NOW, "attending"),
            picked_up=True,
        ),
        [("boarding", G3, G3), ("boarding", G3, S1)],
    ),
    "no longer attended when it is time to board": (
        journey(None, flight(G3, 40, stand_id=S1), left_at=G3, not_left_alone=True),
        [("boarding", G3, S1)],
    ),
}


@pytest.mark.parametrize(("journey", "expected"), CASES.values(), ids=CASES)
def test_the_legs_of(journey, expected):
    assert route(journey) == expected


def test_a_lounge_is_left_in_time_to_board_and_boarding_is_not_ready_before_it_opens():
    legs = itinerary(journey(None, flight(G3), lounge=ASKED, needs_boarding=True, present_at=NOW))

    assert [leg.ready_at for leg in legs] == [NOW, at(120 - 35 - 6 - 1 - 10), at(120 - 35)]


def test_boarding_from_a_stand_is_ready_earlier_by_the_push_and_the_drive():
    to_gate, boarding = itinerary(
        journey(None, flight(G1, stand_id=S1), present_at=NOW, not_left_alone=True)
    )

    assert (to_gate.stay, boarding.stay) == (True, False)
    assert boarding.ready_at == at(120 - 35 - 4 - 5)


def test_the_boarding_of_an_attended_passenger_falls_due():
    attended = journey(None, flight(G3, 35), **ATTENDED_AT_G3, **TRANSFER)

    assert itinerary(attended)[1].ready_at == NOW


ALONE, PAIR = (1, ["signing"]), (2, ["signing", "transfer"])


@pytest.mark.parametrize(
    ("journey", "expected"),
    [
        (journey(flight(G1), **TRANSFER), [(*PAIR, True)]),
        (
            journey(flight(G3, 0), flight(G1), lounge=ASKED, **TRANSFER),
            [(*PAIR, True), (*ALONE, False), (*PAIR, False)],
        ),
        (journey(None, flight(G1), **TRANSFER), [(*ALONE, False), (*PAIR, False)]),
        (journey(flight(G1), flight(G3), **TRANSFER), [(*PAIR, True), (*PAIR, False)]),
        (journey(None, flight(G3), left_at=G1, **TRANSFER), [(*ALONE, False), (*PAIR, False)]),
        (
            journey(None, flight(G3), left_at=G3, not_left_alone=True, **TRANSFER),
            [(*ALONE, False), (*PAIR, False)],
        ),
        (journey(None, flight(G1), **TRANSFER | {"transfer_only": False}), [(*PAIR, False)]),
    ],
)
def test_a_second_escort_for_the_transfer_comes_only_to_the_aircraft(journey, expected):
    legs = itinerary(journey)

    assert [(leg.escorts_needed, leg.skills, leg.transfer_only) for leg in legs] == expected


@pytest.mark.parametrize(("state", "expected"), [("underway", "chair"), ("waiting", "rides")])
def test_mobility_changes_after_the_pickup_only_between_escorts(state, expected):
    job = TO_G1._replace(state=state)

    [leg] = itinerary(journey(None, flight(G1), job=job, picked_up=True, mobility="rides"))

    assert leg.mobility == expected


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
    flight,
    st.sampled_from([None, G1, G2, G3]),
    st.integers(-30, 300),
    operates=st.booleans(),
    stand_id=st.sampled_from([None, S1, NEAR]),
)
journeys = st.builds(
    journey,
    inbound=st.none() | flights,
    outbound=st.none() | flights,
    origin_id=st.sampled_from([None, DESK, G1]),
    destination_id=st.sampled_from([None, DESK, G3]),
    lounge=st.sampled_from([None, ASKED]),
    present_at=st.just(NOW),
    needs_boarding=st.booleans(),
    not_left_alone=st.booleans(),
    attendance_waived=st.booleans(),
    transfer_only=st.booleans(),
).filter(lambda j: j.inbound or j.outbound or (j.request.origin_id and j.request.destination_id))


def is_stranded(journey):
    """Once met, a passenger whose departure is off goes no further until someone decides."""
    return journey.outbound and not journey.outbound.operates


def after(journey, **so_far):
    return replace(journey, so_far=journey.so_far._replace(**so_far))


@given(journeys)
def test_legs_join_up_in_place_and_time_and_only_the_last_before_boarding_stays(journey):
    legs = itinerary(journey)

    for leg, following in pairwise(legs):
        assert leg.destination_id == following.origin_id
        assert leg.ready_at <= following.ready_at
        assert not leg.stay or (following.kind, following.stay) == ("boarding", False)
    if legs and (outbound := journey.outbound) and outbound.operates:
        aircraft = S1 if outbound.stand_id == S1 else outbound.gate_id or G2
        assert legs[-1].destination_id == aircraft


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

    finished = after(journey, left_at_id=legs[0].destination_id, now=legs[1].ready_at)

    assert route(finished) == route(journey)[1:]
