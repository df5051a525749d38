import pytest

from airports.rules.transport import HandoverPlace
from dispatch.rules.handovers import fetch_time, latest_delivery, split_handling
from dispatch.rules.times import Rules
from dispatch.rules.trips import Stop, TripPosition, leaving, next_turning, stop_times, timed
from tests.dispatch.planner.corridor import LOUNGE, MINUTE, STAND, transport

HOUR = 60 * MINUTE
ON_FOOT, BUGGY = (transport().modes[name] for name in ("", "buggy"))
START = TripPosition(0, 0)
TWO = [Stop(1, 2, True), Stop(2, 2, True), Stop(1, 5, False, 0, 60), Stop(2, 5, False, 0, 600)]


@pytest.mark.parametrize(
    ("mode", "times"), [(ON_FOOT, [120, 120, 570, 1110]), (BUGGY, [60, 90, 270, 810])]
)
def test_stops_take_their_steps_their_way_and_their_shared_handling(mode, times):
    assert stop_times(mode, START, TWO) == times


def test_a_pickup_waits_for_its_passenger():
    assert stop_times(BUGGY, START, [Stop(1, 2, True, 500), Stop(1, 3, False)]) == [500, 560]


@pytest.mark.parametrize("mode", [ON_FOOT, BUGGY])
def test_timing_afresh_from_any_stop_gives_the_same_times(mode):
    stops = timed(mode, START, TWO)
    for at, stop in enumerate(stops[:-1], 1):
        assert timed(mode, leaving(mode, stop, stops[at:]), stops[at:]) == stops[at:]


@pytest.mark.parametrize(
    ("now", "turning", "begun"),
    [(100, (2, 120, None), 0), (160, (4, 180, None), 0), (300, (5, 810, 600), 2)],
)
def test_a_trip_turns_at_the_next_place_or_after_the_set_downs_begun(now, turning, begun):
    start = TripPosition(2, 120)
    assert next_turning(BUGGY, start, timed(BUGGY, start, TWO[2:]), now) == (turning, begun)


def test_security_is_paid_on_the_first_leg_and_other_handling_on_the_last():
    assert split_handling(600, is_first=True) == (600, 60)
    assert split_handling(600, is_first=False) == (60, 600)


def test_the_limit_on_delay_counts_pushing_and_the_drive_to_a_stand():
    assert latest_delivery(transport(), 8, STAND, 300, 0) == 240 + 180 + 300 + 900


@pytest.mark.parametrize(
    ("lounge", "due", "stay", "fetched"),
    [
        (HandoverPlace(True), 4 * HOUR, False, 4 * HOUR - 50 * MINUTE),
        (HandoverPlace(True), 2 * HOUR, False, None),
        (HandoverPlace(True), 2 * HOUR, True, 70 * MINUTE),
        (HandoverPlace(True, hours=((0, 2 * HOUR),)), 4 * HOUR, False, 110 * MINUTE),
        (HandoverPlace(False), 4 * HOUR, True, None),
        (HandoverPlace(True), None, False, None),
    ],
)
def test_an_early_passenger_is_fetched_in_time_to_board_or_before_closing(
    lounge, due, stay, fetched
):
    assert (
        fetch_time(transport(lounge), Rules(), LOUNGE, 4, arrived=0, due=due, stay=stay) == fetched
    )
