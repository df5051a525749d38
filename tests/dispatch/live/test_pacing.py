from datetime import UTC, datetime, timedelta
from types import SimpleNamespace

import pytest

from dispatch.live.orders import OrderChange
from dispatch.live.pacing import paced
from dispatch.services.assignments import NOTHING_NEXT

NOW = datetime(2026, 6, 1, 12, tzinfo=UTC)
NEW_JOB = 99


def inputs(escorts=120):
    jobs = {
        pk: SimpleNamespace(estimated_pickup=None if pk == NEW_JOB else 1) for pk in range(1, 100)
    }
    return SimpleNamespace(now=NOW, presences=range(escorts), jobs=jobs)


def escort(next_job=None):
    return SimpleNamespace(next_job_id=next_job, next_at=None)


def next_is(job, in_minutes, instead_of=None):
    at = NOW + timedelta(minutes=in_minutes)
    values = {"next_task": "job" if job else "break", "next_job_id": job, "next_at": at}
    return OrderChange(escort(instead_of), values=values)


def test_a_small_airport_hears_of_everything_at_once():
    changes = [next_is(1, 15), next_is(2, 5)]

    assert paced(inputs(99), changes, timedelta()) == changes


@pytest.mark.parametrize(("seconds", "jobs"), [(-60, []), (0, []), (2, [2, 3]), (60, [2, 3, 1])])
def test_tentative_changes_are_limited_soonest_first(seconds, jobs):
    changes = [next_is(1, 15), next_is(2, 5), next_is(3, 10)]

    kept = paced(inputs(), changes, timedelta(seconds=seconds))

    assert [change.values["next_job_id"] for change in kept] == jobs


def test_what_is_urgent_never_waits():
    pressing = [
        OrderChange(escort(), offer=1, leave_at=NOW),
        OrderChange(escort(), withdraw=True),
        OrderChange(escort(), leave_at=NOW),
        next_is(NEW_JOB, 15),
        next_is(None, 1),
    ]

    assert paced(inputs(), [*pressing, next_is(None, 15)], timedelta()) == pressing


def test_an_escort_is_told_at_once_that_their_next_job_has_gone_to_another():
    offer = OrderChange(escort(), offer=1, leave_at=NOW)

    kept = paced(inputs(), [offer, next_is(2, 15, instead_of=1)], timedelta())

    assert kept == [offer, OrderChange(escort(1), values=NOTHING_NEXT)]
