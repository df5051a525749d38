"""What the desk and the link say of who is coming, and when."""

import re
from html import unescape

import pytest
from django.template.loader import render_to_string
from django.test import Client, RequestFactory
from django.utils import timezone
from django.utils.html import strip_tags

from dispatch.link.keys import link_url
from dispatch.queries.progress import progress_of
from dispatch.templatetags.days import time_and_day
from tests.factories import job_of, make_flight, make_passenger, minutes, on_duty, replan, tap

pytestmark = pytest.mark.usefixtures("advance")


def words(html):
    return re.sub(r"\s+", " ", unescape(strip_tags(html))).strip()


def on_desk(passenger):
    (progress,) = progress_of(passenger.airport.passengers.filter(pk=passenger.pk))
    return words(render_to_string("desk/status.html", {"progress": progress}))


def on_link(passenger):
    return words(Client().get(link_url(RequestFactory().get("/"), passenger)).text)


@pytest.fixture
def pair(airport):
    eve, bo = (on_duty(airport, "G3", name=name, skills=["transfer"]) for name in ("Eve", "Bo"))
    passenger = make_passenger(airport, codes=["WCHC"])
    replan(airport)
    return passenger, eve, bo


@pytest.mark.parametrize(
    ("eves", "bos", "desk", "link"),
    [
        (
            ["accept"],
            [],
            "Eve on the way, second escort expected at 12:03",
            "Eve is on the way A second escort will come at about 12:03 We",
        ),
        (["accept"], ["accept"], "Eve, Bo on the way, due 12:03", "Eve & Bo are on the way at"),
        (
            ["accept", "arrived"],
            [],
            "Eve at the meeting place, second escort expected at 12:03",
            "Eve is here for you A second escort will come at about 12:03 We",
        ),
        (
            ["accept", "arrived"],
            ["accept"],
            "Eve at the meeting place, Bo on the way, due 12:03",
            "Bo is on the way at about 12:03 Eve is already at the meeting place.",
        ),
    ],
)
def test_each_escort_of_a_pair_is_shown_as_they_stand(pair, eves, bos, desk, link):
    passenger, eve, bo = pair
    tap(eve, *eves)
    tap(bo, *bos)

    assert on_desk(passenger) == desk
    assert link in on_link(passenger)


def test_a_pair_with_no_second_escort_in_sight_is_given_no_time(pair):
    passenger, eve, _ = pair
    tap(eve, "accept")
    job_of(passenger).amend(estimated_pickup_at=None)

    assert on_desk(passenger) == "Eve on the way, finding a second escort"
    assert "Eve is on the way We are finding a second escort. We know" in on_link(passenger)


def test_a_time_that_is_not_today_has_its_day(airport):
    flight = make_flight(airport, in_minutes=14 * 60)
    passenger = make_passenger(airport, outbound=flight, present_at=minutes(0))
    job_of(passenger).amend(estimated_pickup_at=minutes(13 * 60))

    assert on_desk(passenger) == "An escort is expected at 01:00 tomorrow"
    assert "at about 01:00 tomorrow" in on_link(passenger)
    assert "XX100 02:00 tomorrow" in on_link(passenger)


@pytest.mark.parametrize(
    ("hours", "shown"),
    [(-8, "23:00 yesterday"), (16, "23:00"), (17, "00:00 tomorrow"), (48, "07:00 on Wed 3 Jun")],
)
def test_the_day_is_the_airports_own(hours, shown):
    with timezone.override("America/Chicago"):
        assert time_and_day(minutes(60 * hours)) == shown
