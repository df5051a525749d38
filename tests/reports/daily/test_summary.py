import re
from datetime import date, timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from airports import clock
from dispatch.models import Break, Job
from dispatch.queries.results import service_level
from dispatch.services import duty, passengers, timeouts
from tests.factories import make_user, minutes
from tests.reports.daily.history import DAY

NEXT_DAY = DAY + timedelta(days=1)


def shares(report):
    return [(target.within, target.total) for target in report.standard.targets]


def test_the_penalty_is_the_sum_of_its_parts(scene):
    scene.serve(scene.departing(), wait=4)
    scene.serve(scene.departing(leaves_in=20), wait=2)
    scene.serve(scene.departing(leaves_in=6), wait=3)

    report = scene.report()

    assert (report.served, report.late_preboards, report.missed) == (2, 1, 1)
    assert dict(report.penalty_parts) == {"waiting": 6, "late_preboards": 30, "missed": 100_000}
    assert report.penalty == 100_036
    assert not report.adequate
    assert [breach.faults for breach in report.breaches] == [["missed_flight"], ["late_preboard"]]


@pytest.mark.parametrize(("wait", "good"), [(14, True), (15, False)])
def test_good_needs_a_mean_wait_under_a_quarter_of_an_hour(scene, wait, good):
    scene.serve(scene.departing(), wait=wait)

    assert (scene.report().adequate, scene.report().good) == (True, good)


def test_a_target_is_inclusive(scene):
    for wait in (0, 0, 0, 10, 20):
        scene.serve(scene.departing(), wait=wait)
    assert scene.report().standard.met

    scene.serve(scene.departing(), wait=10 + 1 / 60)
    assert shares(scene.report()) == [(4, 6), (6, 6), (6, 6)]
    assert scene.report().standard.met is False


def test_waits_are_broken_down(scene):
    for wait in (1, 2, 9):
        scene.serve(scene.departing(number="UA1", codes=["BLND", "DEAF"]), wait=wait)
    scene.play(40)
    scene.serve(scene.arriving(), wait=20)

    report = scene.report()

    waits = report.waits
    assert (waits.mean_minutes, waits.median_minutes, waits.p95_minutes) == (8, 5.5, 20)
    for groups, expected in [
        (report.by_hour, [("12", 4), ("13", 20)]),
        (report.by_kind, [("arrival", 20), ("departure", 4)]),
        (report.by_airline, [("UA", 4), ("YY", 20)]),
        (report.by_code, [("BLND", 8), ("DEAF", 4)]),
    ]:
        assert [(group.key, group.mean_minutes) for group in groups] == expected
    assert scene.report(airline="UA").served == 3


def test_a_contract_replaces_ecac_but_ecac_is_still_given(scene, airport):
    airport.standard, airport.contract_targets = "contract", {"departing_prebooked": [[100, 3]]}
    scene.serve(scene.departing(), wait=4)

    report = scene.report()

    assert (report.standard.met, report.ecac_met) == (False, True)
    assert report.breaches[0].faults == ["long_wait"]


@pytest.mark.parametrize(("late", "band"), [(2, "very_good"), (3, "good"), (4, "below_good")])
def test_the_uk_bands_turn_on_98_and_97_percent(scene, airport, late, band):
    airport.standard = "uk_caa"
    job = scene.serve(scene.arriving())
    for number in range(99):
        job.pk, job.picked_up_at = None, job.ready_at + timedelta(minutes=20 + (number < late))
        job.save()

    assert scene.report().standard.band == band


def test_cancellations_and_no_shows_are_listed_and_not_scored(scene, airport):
    passengers.cancel_passenger(airport, scene.departing().passenger)
    scene.offer(scene.departing())
    scene.play("accept", 30, "arrived", 20, "no-show")

    report = scene.report()

    listed = {name: count for name, count in report.counts.items() if count}
    assert listed == {"cancelled": 1, "no_show": 1}
    assert (report.penalty, report.standard.met) == (0, None)


def test_today_so_far_holds_nothing_against_a_job_that_can_still_be_on_time(scene, airport):
    scene.arriving(lands_in=120)
    scene.departing()
    scene.offer(scene.departing())
    scene.play("accept", 2, "arrived", "picked-up")

    assert (scene.report().counts["open"], scene.report().missed) == (3, 0)
    assert shares(scene.report()) == [(1, 1)] * 3

    scene.play(29)
    assert shares(scene.report()) == [(1, 2)] * 3
    assert service_level(airport).within_first_target == 0.5


def test_a_job_left_open_ends_as_never_met_or_with_a_missing_time(scene):
    scene.arriving()
    scene.offer(scene.arriving())
    scene.play("accept", "arrived", "picked-up", 180)

    report = scene.report()

    assert [breach.faults for breach in report.breaches] == [["never_met"], ["unvouched"]]
    assert (report.counts["missing"], shares(report)) == (1, [(0, 2)] * 3)


def test_an_edited_time_is_used_but_never_passes(scene):
    job = scene.serve(scene.departing(), wait=40)
    scene.correct(job, picked_up_at=job.ready_at + timedelta(minutes=1))

    report = scene.report()

    assert (report.mean_wait_minutes, report.counts["edited"]) == (1, 1)
    assert (report.standard.met, report.breaches[0].cause) == (False, "record")


def test_restarting_a_wait_by_hand_is_an_edit_and_turning_up_is_not(scene, airport):
    agent = make_user(airport, "agent")
    restarted, expected = scene.departing(), scene.departing(present_at=None, leaves_in=130)
    scene.play(40)
    passengers.change_passenger(airport, restarted.passenger, by=agent, present_at=clock.now())
    passengers.mark_present(airport, expected.passenger, by=agent)
    scene.serve(restarted, carry=1)
    scene.serve(expected, carry=1)

    assert [breach.job for breach in scene.report().breaches] == [restarted.pk]


def test_a_job_closed_because_nobody_finished_it_is_no_pass_and_no_long_shift(scene, airport):
    scene.offer(scene.arriving())
    scene.play("accept", "arrived", "picked-up", 13 * 60)
    timeouts.tidy_up(airport)

    report = scene.report()
    assert (report.counts["missing"], report.standard.met) == (1, False)
    assert report.escorts.with_passenger_hours < 1


def test_an_arrival_with_no_on_chocks_time_is_marked_and_no_pass(scene):
    scene.serve(scene.arriving(on_chocks=False))
    scene.serve(scene.arriving())

    report = scene.report()
    assert (report.counts["estimated"], report.within_first_target) == (1, 0.5)
    assert [breach.faults for breach in report.breaches] == [["unvouched"]]
    assert service_level(scene.airport).within_first_target == 0.5


def test_a_flight_that_left_late_was_not_missed(scene):
    job = scene.serve(scene.departing(leaves_in=4))
    assert scene.report().missed == 1

    job.flight.actual_at = minutes(20)
    job.flight.save()
    assert scene.report().missed == 0


def test_a_boarding_job_does_not_pad_the_standard(scene):
    job = scene.serve(scene.departing(leaves_in=50, codes=["WCHS"]))
    scene.play(10)
    scene.offer(job.passenger.jobs.get(kind="boarding"))
    scene.play("accept", "arrived", "picked-up", 5, "boarded")

    assert (scene.report().served, shares(scene.report())) == (1, [(1, 1)] * 3)


def test_a_job_across_midnight_counts_once_and_a_shift_gives_each_date_its_hours(scene, airport):
    airport.timezone = "Pacific/Auckland"
    scene.advance(minutes=-10)
    scene.serve(scene.departing(), wait=5, carry=20)

    first, second, both = scene.report(), scene.report(NEXT_DAY), scene.report(through=NEXT_DAY)

    assert (first.served, second.served, both.served) == (1, 0, 1)
    assert [r.escorts.with_passenger_hours for r in (first, second, both)] == [0.08, 0.25, 0.33]


def test_the_hour_that_comes_twice_is_one_row(scene, airport):
    airport.timezone = "Europe/London"
    scene.advance(days=145, hours=12)
    scene.serve(scene.departing(), carry=60)
    scene.serve(scene.departing(), carry=60)
    duty.sign_out(scene.escort.shifts.get())

    report = scene.report(date(2026, 10, 25))

    assert [(group.key, group.jobs) for group in report.by_hour] == [("01", 2)]
    assert [(each.hour, each.busy) for each in report.escorts.by_hour if each.busy] == [(1, 1)]


def test_escorts_time_adds_up(scene, airport):
    shift = scene.escort.shifts.get()
    for latest in (10, 300):
        Break.objects.create(shift=shift, earliest=minutes(0), latest=minutes(latest), seconds=1800)
    scene.offer(scene.arriving(lands_in=18))
    scene.play("accept", 6, "arrived", 12, "picked-up", 30, "delivered")
    duty.start_break(airport, scene.escort)
    scene.play(492 - 48)
    duty.sign_out(shift)

    staff = scene.report().escorts

    assert (staff.walking_hours, staff.waiting_hours, staff.with_passenger_hours) == (0.1, 0.2, 0.5)
    assert (staff.duty_hours, staff.break_hours, staff.free_hours) == (8.2, 0.5, 6.9)
    assert (staff.use, staff.overtime_minutes) == (round(0.8 / 7.7, 4), 12)
    assert (staff.breaks_taken, staff.breaks_late, staff.breaks_missed) == (1, 1, 1)


def test_every_query_is_on_an_index_however_many_jobs_there_are(scene):
    def queries():
        with CaptureQueriesContext(connection) as captured:
            scene.report()
        return [query["sql"] for query in captured]

    scene.serve(scene.departing(codes=["WCHR"]), wait=40)
    few = queries()
    for _ in range(3):
        scene.serve(scene.departing(codes=["WCHR"]), wait=40)

    assert len(queries()) == len(few)
    with connection.cursor() as cursor:
        for sql in (sql for sql in few if Job._meta.app_label in sql):
            steps = [row[-1] for row in cursor.execute(f"EXPLAIN QUERY PLAN {sql}")]
            # Where rows are looked up from a subquery's list, the subquery reads the period.
            first = steps[2] if steps[1:2] == ["LIST SUBQUERY 1"] else steps[0]
            assert re.search(r"ready_at>\?|starts_at>\?|job_id=\?", first), steps
            assert not any(step.startswith("SCAN") for step in steps), steps
