import pytest
from django.core.exceptions import ValidationError

from airports.core.errors import Conflict
from dispatch.live.preview import Action, preview
from dispatch.services import directives, jobs, timeouts
from dispatch.services.assignments import held_by
from tests.factories import job_of, make_passenger, make_user, minutes, on_duty, replan, tap

pytestmark = pytest.mark.usefixtures("advance")


@pytest.fixture
def by(airport):
    return make_user(airport, "dispatcher")


@pytest.fixture
def scene(airport, advance):
    near, far = on_duty(airport, at="DESK"), on_duty(airport, at="G4")
    passenger = make_passenger(airport)
    replan(airport)
    return job_of(passenger), near, far


def test_a_pin_takes_effect_without_the_planner_and_survives_it(airport, scene, by, advance):
    job, near, far = scene

    directives.pin(airport, job, far, by=by)
    assert (held_by(near), held_by(far).job) == (None, job)

    for _ in range(4):
        advance(minutes=1)
        timeouts.catch_unanswered(airport)
        replan(airport)
    assert (held_by(near), held_by(far).job) == (None, job)
    assert airport.alerts.get().kind == "not_accepting"


def test_a_pin_on_a_busy_escort_waits_for_the_delivery(airport, scene, by):
    job, near, _ = scene
    tap(near, "accept", "arrived", "picked-up")
    second = job_of(make_passenger(airport))

    directives.pin(airport, second, near, by=by)
    assert held_by(near).job == job

    tap(near, "delivered")
    assert held_by(near).job == second


def test_a_new_pin_replaces_the_old_one(airport, scene, by):
    job, near, far = scene
    directives.pin(airport, job, far, by=by)

    directives.pin(airport, job, near, by=by)

    assert [pin.escort for pin in job.directives.all()] == [near]
    assert (held_by(near).job, held_by(far)) == (job, None)


def test_an_escort_without_the_skill_cannot_be_pinned(airport, by):
    job = job_of(make_passenger(airport, codes=["WCHC"]))

    with pytest.raises(ValidationError, match="lacks a skill that this job needs: transfer"):
        directives.pin(airport, job, on_duty(airport), by=by)


def test_an_unassigned_job_does_not_go_back_to_the_same_escort(airport, scene, by):
    job, near, far = scene

    directives.unassign(airport, job, by=by)
    replan(airport)

    assert (held_by(near), held_by(far).job) == (None, job)


def test_the_second_of_two_dispatchers_is_told(airport, scene, by):
    job, near, far = scene
    seen = job.version
    directives.pin(airport, job, far, by=by, version=seen)

    with pytest.raises(Conflict, match="Someone changed this job"):
        directives.pin(airport, job, near, by=by, version=seen)


def test_a_job_under_way_cannot_be_reassigned(airport, scene, by):
    job, near, far = scene
    tap(near, "accept", "arrived", "picked-up")

    with pytest.raises(Conflict, match="too late"):
        directives.pin(airport, job, far, by=by)


def test_a_preview_shows_who_pays_and_changes_nothing(airport, by):
    escort = on_duty(airport, at="DESK")
    first = job_of(make_passenger(airport, origin="DESK", destination="G1"))
    second = job_of(make_passenger(airport, origin="G4", destination="BAG"))
    replan(airport)
    events = airport.events.count()

    own, other = preview(airport, second, Action.PIN, escort=escort)

    assert (own.job, own.after) == (second.pk, minutes(4))
    assert own.extra_seconds < 0 < other.extra_seconds
    assert (other.job, airport.events.count()) == (first.pk, events)

    directives.pin(airport, second, escort, by=by)
    replan(airport)
    first.refresh_from_db()
    assert first.estimated_pickup_at == other.after


def test_an_urgent_job_goes_ahead_of_an_equal_one(airport, by):
    escort = on_duty(airport)
    make_passenger(airport)
    urgent = job_of(make_passenger(airport))

    directives.set_priority(airport, urgent, 2, by=by)
    replan(airport)

    assert held_by(escort).job == urgent


def test_a_correction_is_on_the_record_and_must_make_sense(airport, scene, by, advance):
    job, near, _ = scene
    advance(minutes=10)
    tap(near, "accept", "arrived", "picked-up", "delivered")

    with pytest.raises(ValidationError, match="after its pickup"):
        jobs.correct_times(airport, job, by=by, delivered_at=minutes(-5))
    jobs.correct_times(airport, job, by=by, picked_up_at=minutes(-5))

    assert job.events.last().data == {
        "changes": {"picked_up_at": ["2026-06-01T12:10:00Z", "2026-06-01T12:05:00Z"]}
    }


def test_an_escort_who_does_not_answer_loses_the_job_once_the_pin_is_lifted(airport, by, advance):
    escort, job = on_duty(airport), job_of(make_passenger(airport))
    directives.pin(airport, job, escort, by=by)
    advance(seconds=airport.accept_seconds)
    timeouts.catch_unanswered(airport)
    assert held_by(escort).job == job
    directives.lift(airport, job, escort, by=by)
    timeouts.catch_unanswered(airport)
    assert held_by(escort) is None
