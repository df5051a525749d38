import pytest

from airports.core.errors import Conflict
from dispatch.services.assignments import held_by
from dispatch.services.steps import Step
from dispatch.services.undo import undo_step
from tests.dispatch.services.journeying import TO_THE_GATE, departing
from tests.factories import job_of, make_passenger, minutes, on_duty, replan, tap

pytestmark = pytest.mark.usefixtures("advance")


def state_of(passenger, escort):
    passenger.refresh_from_db()
    job, held = passenger.jobs.in_journey().last(), held_by(escort)
    times = job.picked_up_at, job.delivered_at, job.closed_at, passenger.left_alone_at
    return passenger.state, job.pk, job.state, times, held.pk, held.state, held.arrived_at


@pytest.mark.parametrize(
    ("code", "steps"),
    [
        ("WCHR", TO_THE_GATE[:2]),
        ("WCHR", TO_THE_GATE[:3]),
        ("WCHR", TO_THE_GATE),
        ("WCHS", TO_THE_GATE),
        ("DPNA", TO_THE_GATE),
        ("DPNA", (*TO_THE_GATE, "boarded")),
        ("WCHR", (*TO_THE_GATE[:2], "no-show")),
        ("WCHR", (*TO_THE_GATE[:3], "passenger-declined")),
    ],
)
def test_undoing_a_step_puts_everything_back_and_it_can_be_taken_again(
    airport, advance, code, steps
):
    _flight, passenger, escort = departing(airport, code, taps=steps[:-1])
    before = state_of(passenger, escort)
    advance(minutes=1)
    held = tap(escort, steps[-1])
    make_passenger(airport)
    replan(airport)

    undo_step(airport, held, Step(steps[-1]))
    assert state_of(passenger, escort) == before

    with pytest.raises(Conflict, match="not the last step"):
        undo_step(airport, held, Step(steps[-1]))
    tap(escort, steps[-1])


def test_steps_are_undone_one_after_another_for_both_of_a_pair(airport):
    passenger = make_passenger(airport, codes=["WCHC"])
    first, second = (on_duty(airport, skills=["transfer"]) for _ in range(2))
    replan(airport)
    tap(first, "accept", "arrived")
    held = tap(second, *TO_THE_GATE)

    for step in ("delivered", "picked-up", "arrived"):
        undo_step(airport, held, Step(step))

    assert (held_by(first).state, held_by(second).state) == ("arrived", "accepted")
    assert job_of(passenger).picked_up_at is None


def test_a_delivery_stands_once_the_escort_has_another_passenger_or_time_has_passed(
    airport, advance
):
    _flight, passenger, escort = departing(airport, "WCHR", taps=TO_THE_GATE[:3])
    held = tap(escort, "delivered")
    make_passenger(airport)
    replan(airport)
    tap(escort, *TO_THE_GATE[:3])

    with pytest.raises(Conflict, match="another passenger"):
        undo_step(airport, held, Step.DELIVERED)
    tap(escort, "delivered")
    advance(minutes=31)
    with pytest.raises(Conflict, match="too late"):
        undo_step(airport, held, Step.DELIVERED)
    assert job_of(passenger).state == "done"


def test_an_undo_that_was_kept_offline_leaves_a_later_step_alone(airport, advance):
    _flight, passenger, escort = departing(airport, "WCHR", taps=TO_THE_GATE[:3])
    undo_step(airport, held_by(escort), Step.PICKED_UP)
    advance(minutes=5)
    held = tap(escort, "picked-up")

    with pytest.raises(Conflict, match="not the last step"):
        undo_step(airport, held, Step.PICKED_UP, at=minutes(-4))

    assert job_of(passenger).state == "underway"
