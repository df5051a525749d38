import pytest

from dispatch.rules.demand import is_sighting
from dispatch.rules.times import Rules, expected_end, release_time


@pytest.mark.parametrize(
    ("planned", "expected"), [(1001, 1001), (1000, 1060), (700, 1300), (-9000, 2800)]
)
def test_an_overrun_goes_on_for_as_long_again_from_one_to_thirty_minutes(planned, expected):
    assert expected_end(planned, now=1000) == expected


def test_escorts_who_stay_are_free_at_the_departure_or_a_later_delivery():
    cases = [(500, 900, False), (500, 900, True), (950, 900, True), (500, None, True)]

    assert [release_time(*case) for case in cases] == [500, 900, 950, 500]


def test_a_job_starts_within_the_shift_and_may_end_fifteen_minutes_after_it():
    cases = [(100, 1000, 100), (101, 200, 100), (100, 1001, 100), (10**6, 10**7, None)]

    assert [Rules().fits_shift(*case) for case in cases] == [True, False, False, True]


def test_only_a_first_job_within_ten_minutes_of_its_start_is_a_sighting():
    sighted = [is_sighting(0, ready, is_later_job=False) for ready in (600, 601, -600, -601)]

    assert sighted == [True, False, True, False]
    assert not is_sighting(0, 0, is_later_job=True)
