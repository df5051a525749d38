from datetime import timedelta

import pytest

from airports import clock
from dispatch.intake.services import flights
from dispatch.models import Assignment
from dispatch.services import duty
from dispatch.services.steps import Step, take_step
from reports import tasks
from reports.daily import revisions
from reports.daily.revisions import store_due_reports, store_report
from reports.daily.trends import TrendStep, trend
from tests.reports.daily.history import DAY, Scene

ONE_DAY = timedelta(days=1)


def stored(airport):
    store_due_reports(airport)
    return [((r.date - DAY).days, r.revision) for r in airport.reports.all()]


@pytest.fixture
def job(scene, airport):
    """Yesterday's one job, whose report is stored."""
    job = scene.serve(scene.departing(leaves_in=70, codes=["WCHR"]), wait=4, carry=40)
    duty.sign_out(scene.escort.shifts.get())
    scene.advance(days=1)
    assert stored(airport) == [(0, 1)]
    scene.advance(hours=1)
    return job


def test_a_day_is_stored_once_its_local_midnight_has_passed(scene, airport):
    airport.timezone = "America/Chicago"
    scene.serve(scene.departing(), carry=0)

    scene.advance(hours=16, minutes=59)
    assert stored(airport) == []
    scene.advance(minutes=1)
    assert stored(airport) == stored(airport) == [(0, 1)]


def test_a_day_waits_for_its_open_jobs_but_not_for_ever(scene, airport):
    scene.arriving()

    scene.advance(hours=14)
    assert stored(airport) == []
    scene.advance(hours=1)
    assert stored(airport) == [(0, 1)]


def test_missed_runs_catch_up_and_skip_days_without_jobs(airport, advance):
    for days in (1, 30, 5):
        scene = Scene(airport, advance)
        scene.serve(scene.departing())
        advance(days=days)

    assert stored(airport) == [(0, 1), (1, 1), (31, 1)]


def test_the_sweep_stores_reports(scene, airport, inline_tasks, django_capture_on_commit_callbacks):
    scene.serve(scene.departing())
    scene.advance(days=1)

    with django_capture_on_commit_callbacks(execute=True):
        tasks.sweep()

    assert scene.report().revision == 1


def test_a_late_correction_makes_a_revision_and_leaves_the_first(scene, airport, job):
    scene.correct(job, picked_up_at=job.ready_at + timedelta(minutes=9))
    scene.advance(days=2)

    assert stored(airport) == stored(airport) == [(0, 1), (0, 2)]
    assert [r.figures["mean_wait_minutes"] for r in airport.reports.all()] == [4, 9]
    assert scene.report().revision == 2


def test_a_tap_from_a_phone_that_was_offline_makes_a_revision(scene, airport):
    scene.offer(scene.arriving())
    scene.play("accept", "arrived", "picked-up", 5)
    tapped_at = clock.now()
    scene.advance(days=1)
    stored(airport)

    take_step(airport, Assignment.objects.get(), Step.DELIVERED, at=tapped_at)

    assert stored(airport) == [(0, 1), (0, 2)]
    assert [r.figures["counts"]["missing"] for r in airport.reports.all()] == [1, 0]


def test_a_job_corrected_into_another_date_still_counts_once(scene, airport, job):
    scene.correct(job, ready_at=job.ready_at - timedelta(hours=13))

    assert stored(airport) == [(-1, 1), (0, 1), (0, 2)]
    assert [scene.report(day).served for day in (DAY - ONE_DAY, DAY)] == [1, 0]


def test_a_new_standard_does_not_rewrite_old_reports(scene, airport, job):
    airport.standard = "uk_caa"

    assert store_report(airport, DAY).revision == 1
    scene.correct(job, picked_up_at=job.ready_at)
    assert store_report(airport, DAY).figures["standard"]["name"] == "ecac"


def test_erasure_changes_no_figure_even_in_a_later_revision(scene, airport, job):
    scene.erase()
    assert store_report(airport, DAY).revision == 1

    for revision, wait in ((2, 35), (3, 36)):
        scene.correct(job, picked_up_at=job.ready_at + timedelta(minutes=wait))
        store_report(airport, DAY)
        report = scene.report()
        assert (report.revision, report.codes_from_revision) == (revision, 1)
        assert [(group.key, group.jobs) for group in report.by_code] == [("WCHR", 1)]
        assert [spell.minutes for spell in report.unattended] == [wait]
    assert [group.key for group in scene.report(through=DAY + ONE_DAY).by_code] == ["WCHR"]


def test_a_worker_that_loses_a_race_looks_again(scene, airport, job, monkeypatch):
    scene.correct(job, picked_up_at=job.ready_at)
    read = revisions.read_period

    def overtaken(period):
        reading = read(period)
        monkeypatch.setattr(revisions, "read_period", read)
        store_report(airport, DAY)
        return reading

    monkeypatch.setattr(revisions, "read_period", overtaken)

    assert store_report(airport, DAY).revision == 2
    assert airport.reports.count() == 2


def test_trends_weigh_days_by_their_jobs_and_count_only_the_latest_revision(airport, advance):
    advance(days=-1)
    for waits in ([7], [2, 2, 2], [40]):
        scene = Scene(airport, advance)
        last = [scene.serve(scene.departing(), wait=wait) for wait in waits][-1]
        advance(days=1)
    stored(airport)
    scene.correct(last, picked_up_at=last.ready_at + timedelta(minutes=10))
    stored(airport)

    for step in (TrendStep.WEEK, TrendStep.MONTH):
        points = trend(airport, step, DAY - 9 * ONE_DAY, DAY + 9 * ONE_DAY)
        assert [(p.days, p.days_met, p.waits.mean_minutes) for p in points] == [
            (1, 1, 7),
            (2, 1, 4),
        ]
        assert points[1].date == DAY


def test_an_on_chocks_time_that_comes_next_day_revises_though_it_was_the_estimate(scene, airport):
    flight = scene.serve(scene.arriving(on_chocks=False)).flight
    duty.sign_out(scene.escort.shifts.get())
    scene.advance(days=1)
    assert stored(airport) == [(0, 1)]
    scene.advance(hours=1)

    flights.change(flight, actual_at=flight.scheduled_at)

    assert stored(airport) == [(0, 1), (0, 2)]
    assert (scene.report().counts["estimated"], scene.report().standard.met) == (0, True)
