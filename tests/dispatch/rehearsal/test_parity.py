"""The simulator and the live system ask the same rules, so a day ends alike in both."""

from datetime import UTC, date, datetime

import pytest

from airports.layouts.starters import starter_document
from airports.models import Airport
from dispatch.queries.results import service_level
from dispatch.rehearsal.rehearsal import rehearse
from dispatch.simulation import play
from dispatch.simulation.day import Layout
from dispatch.simulation.generate import staffed_day
from dispatch.simulation.ride_days import rides_day
from dispatch.simulation.score import score
from dispatch.simulation.traffic import realistic_traffic


def busy_morning(seed):
    layout = Layout.model_validate(starter_document("logan"))
    day = staffed_day(layout, realistic_traffic(layout, 300, seed, {6.0: 1, 8.0: 1}), staffing=0.9)
    booked = {job.id for job in day.jobs if job.kind == "departure" and job.prebooked}
    jobs = (j.model_copy(update={"expected_from": 0}) if j.id in booked else j for j in day.jobs)
    return day.model_copy(update={"jobs": tuple(jobs)})


@pytest.mark.slow
def test_a_generated_day_ends_alike_in_memory_and_through_the_database(db):
    day = busy_morning(seed=1)
    assert {"ready", "due", "origin", "destination"} <= {k for c in day.changes for k in c.updates}
    assert sum(job.escorts == 2 for job in day.jobs) > 10

    outcomes = play(day), rehearse(day, "TRY", datetime(2026, 6, 1, tzinfo=UTC))

    simulated, rehearsed = (score(day, outcome) for outcome in outcomes)
    assert not simulated.faults + rehearsed.faults
    assert len(outcomes[0].breaks) == len(outcomes[1].breaks) == len(day.escorts)
    for count in ("served", "missed", "late_preboards"):
        assert getattr(rehearsed, count) == getattr(simulated, count)
    assert simulated.mean_wait_minutes > 1
    assert rehearsed.mean_wait_minutes == pytest.approx(simulated.mean_wait_minutes, rel=0.1)
    assert rehearsed.within_first_target == pytest.approx(simulated.within_first_target, abs=0.02)
    # The board and the reports, which read the tables, count the same passengers.
    recorded = service_level(Airport.objects.get(code="TRY"), date(2026, 6, 1))
    assert (recorded.served, recorded.missed) == (simulated.served, simulated.missed)


@pytest.mark.slow
def test_a_generated_day_of_rides_ends_alike_too(db):
    layout = Layout.model_validate(starter_document("logan"))
    day = rides_day(layout, 150, seed=1, staffing=0.7, banks={6.0: 1})
    paired = [job.id for job in day.jobs if job.escorts == 2 and job.kind != "departure"]
    transfers = {"transfer_only": True}
    jobs = (job.model_copy(update=transfers) if job.id in paired[::2] else job for job in day.jobs)
    day = day.model_copy(update={"jobs": tuple(jobs)})
    assert len(paired) > 1

    outcomes = play(day), rehearse(day, "TRY", datetime(2026, 6, 1, tzinfo=UTC))

    simulated, rehearsed = (score(day, outcome) for outcome in outcomes)
    assert not simulated.faults + rehearsed.faults
    assert (rehearsed.served, rehearsed.missed) == (simulated.served, simulated.missed)
    assert rehearsed.handed_over > 5
    assert rehearsed.held_up == simulated.held_up
    assert rehearsed.mean_wait_minutes == pytest.approx(simulated.mean_wait_minutes, rel=0.2)
    assert rehearsed.mean_journey_minutes == pytest.approx(simulated.mean_journey_minutes, rel=0.05)
