import pytest

from dispatch.board import attention, jobs
from dispatch.queries.explanations import cause_of, reason_for
from dispatch.services import assignments
from dispatch.services.carrying import rules_of
from tests.factories import job_of, make_passenger, minutes, on_duty, replan

NO_WAY = "The layout has no way from Help desk to G2."


@pytest.fixture(autouse=True)
def _named_places(airport, advance):
    airport.places.filter(code="DESK").update(name="Help desk")


def test_a_reason_names_a_place_by_its_label(airport, api_as):
    escort = on_duty(airport)
    make_passenger(airport)
    replan(airport)

    reason = reason_for(assignments.held_by(escort))

    assert reason.startswith("Free at Help desk, ")
    assert reason in api_as(escort.user).get("/api/v1/airports/TST/me/").text


def test_a_cause_names_places_by_their_labels_also_in_needs_attention(airport):
    airport.corridors.filter(origin__code="G1").update(closed=True)
    on_duty(airport)
    passenger = make_passenger(airport)
    replan(airport)

    rows = jobs.live_jobs(airport, minutes(0)).rows
    (concern,) = attention.job_concerns(rows, [], rules_of(airport), rows[0].ready_at, stale=False)
    assert (cause_of(job_of(passenger)), concern.detail) == (NO_WAY, NO_WAY)


def test_a_code_that_the_layout_no_longer_has_is_shown_as_it_is(airport):
    job = job_of(make_passenger(airport))
    job.cause = ["no_route", {"place": "DESK", "to": "OLD"}]

    assert cause_of(job) == "The layout has no way from Help desk to OLD."
