"""The board and the report count passengers, however many legs their journeys have."""

from datetime import timedelta

from dispatch.intake.services import flights
from dispatch.queries.results import service_level
from dispatch.services import passengers
from dispatch.simulation import play
from dispatch.simulation.score import score
from reports.daily.reading import read_job
from reports.staffing.history import export_day
from tests.factories import job_of
from tests.reports.daily.history import DAY


def figures(scene):
    """Return served, missed and the mean wait, on which the board and the report agree."""
    board, report = service_level(scene.airport), scene.report()
    found = (report.served, report.missed, report.mean_wait_minutes)
    assert (board.served, board.missed, board.mean_wait_minutes) == found
    assert (report.waits.served, report.waits.missed, report.waits.mean_minutes or 0) == found
    return found


def moved(scene, job):
    flights.change(job.flight, gate_text="G4")
    return job_of(job.passenger)


def test_three_passengers_are_three_and_only_their_first_waits_count(scene, airport):
    *_, last = [scene.serve(scene.departing(number=f"XX{n}"), wait=n) for n in (1, 2, 3)]
    scene.serve(moved(scene, last), wait=20)

    assert figures(scene) == (3, 0, 2)
    # A replay of the day counts them in the same way.
    day = export_day(airport, DAY)
    assert [job.first_job for job in day.jobs] == [None, None, None, "J3"]
    assert score(day, play(day)).served + score(day, play(day)).missed == 3


def test_a_passenger_whose_last_delivery_is_too_late_is_missed_once_for_that_legs_cause(scene):
    first = scene.serve(scene.departing(leaves_in=40), wait=2)
    move = moved(scene, first)
    assert figures(scene) == (1, 0, 2)

    scene.serve(move, wait=40)

    assert figures(scene) == (0, 1, 0)
    (breach,) = scene.report().breaches
    assert (breach.job, breach.faults) == (first.pk, ["missed_flight"])
    assert breach.cause == "too_few_escorts"
    assert read_job(first).faults == ["missed_flight"]


def test_a_passenger_whom_nobody_came_to_board_is_missed(scene):
    scene.serve(scene.departing(leaves_in=50, codes=["WCHS"]))
    scene.play(60)

    assert figures(scene) == (0, 1, 0)


def test_a_delivered_passenger_who_then_declines_is_still_served(scene, airport):
    airport.stay_until_boarding = True
    airport.save()
    job = scene.serve(scene.departing(), wait=4)
    assert job.state == "attending"

    scene.play("passenger-declined")

    assert figures(scene) == (1, 0, 4)


def test_a_delivered_passenger_whose_later_leg_is_cancelled_is_still_served(scene, airport):
    job = scene.serve(scene.departing(codes=["WCHS"]), wait=4)
    passengers.cancel_passenger(airport, job.passenger)

    assert figures(scene) == (1, 0, 4)


def test_a_leg_that_ends_short_of_a_delivery_leaves_the_journey_to_the_next(scene):
    first = scene.serve(scene.departing(), wait=4)
    move = moved(scene, first)
    first.amend(delivered_at=None)
    assert figures(scene) == (0, 0, 0)

    scene.serve(move, wait=9)

    assert figures(scene) == (1, 0, 4)
    assert scene.report().standard.met


def test_a_journey_across_midnight_counts_on_its_first_date(scene, airport):
    airport.timezone = "Pacific/Auckland"
    scene.advance(minutes=-10)
    first = scene.serve(scene.departing(leaves_in=40), carry=20)
    scene.serve(moved(scene, first), wait=30)

    reports = [scene.report(DAY + timedelta(days=n)) for n in (0, 1)]
    assert [(report.served, report.missed) for report in reports] == [(0, 1), (0, 0)]
