"""An arrival's wait ends when the escort is at the gate."""

import io
from datetime import UTC, datetime

import openpyxl
import pytest

from airports import clock
from airports.models import Airport
from dispatch.board.data import read_board
from dispatch.queries.results import service_level
from dispatch.rehearsal.rehearsal import rehearse
from dispatch.services import assignments, directives, duty, timeouts, undo
from dispatch.services.steps import Step, take_step
from dispatch.simulation.day import Day
from dispatch.simulation.documents import validate
from dispatch.simulation.score import score
from reports.daily.reading import report_of
from tests.factories import job_of, make_flight, make_passenger, make_user, minutes
from tests.reports.daily.history import DAY, Scene


def waited(scene):
    """Return the day's one wait, on which the board and the report agree."""
    board, report = service_level(scene.airport), scene.report()
    assert (board.mean_wait_minutes, board.standard_met) == (
        report.mean_wait_minutes,
        report.standard.met,
    )
    return report.mean_wait_minutes


def target_warnings(airport):
    return [each for each in read_board(airport, clock.now()).concerns if each.kind == "target"]


def test_a_passenger_who_leaves_the_aircraft_last_was_met_on_time(scene, api_as):
    job = scene.arriving(codes=["WCHR"])
    scene.offer(job)
    scene.play("accept", 3, "arrived", 32, "picked-up", 5, "delivered")
    client = api_as("admin")

    (listed,) = client.get("/api/v1/airports/TST/reports/today/jobs/").json()["results"]
    book = client.get("/airports/TST/reports/2026-06-01.xlsx").content
    row = dict(zip(*openpyxl.load_workbook(io.BytesIO(book))["Jobs"].values, strict=True))
    panel = " ".join(client.get(f"/airports/TST/board/jobs/{job.pk}/").text.split())

    assert waited(scene) == listed["wait_minutes"] == row["Wait, min"] == 3
    assert (scene.report().standard.met, scene.report().unattended) == (True, [])
    assert (listed["at_gate_at"][11:16], listed["picked_up_at"][11:16]) == ("12:03", "12:35")
    assert (row["Escort at the gate"].minute, row["Picked up"].minute) == (3, 35)
    assert "escort at the gate 12:03 · picked up 12:35 · 3 min wait" in panel
    assert "assumed to be 10:00" in panel


def test_an_escort_who_is_there_before_chocks_passes_once_the_aircraft_is_in(scene):
    scene.offer(scene.arriving(lands_in=10))
    scene.play("accept", "arrived")
    assert scene.report().standard.met is None
    scene.play(40)
    assert scene.report().standard.met
    scene.play("picked-up", "delivered")
    assert waited(scene) == 0


def test_an_escort_at_the_gate_who_never_picks_up_has_met_nobody(scene):
    scene.offer(scene.arriving())
    scene.play("accept", "arrived", 180)

    assert [breach.faults for breach in scene.report().breaches] == [["never_met"]]
    assert scene.report().standard.met is False


@pytest.mark.parametrize(("partner_comes", "wait"), [(True, 8), (False, 18)])
def test_a_pair_is_there_when_the_second_is(scene, airport, advance, partner_comes, wait):
    job, partner = scene.arriving(codes=["WCHC"]), Scene(airport, advance)
    scene.offer(job)
    partner.offer(job)
    scene.play("accept", 2, "arrived", 6)
    partner.play("accept", *["arrived"] * partner_comes)
    scene.play(15)
    # Only a tap that was kept offline can pick up without the partner.
    take_step(airport, assignments.held_by(scene.escort), Step.PICKED_UP, at=minutes(-5))
    scene.play("delivered")

    assert waited(scene) == wait


def test_an_escort_who_was_taken_off_the_job_does_not_count(scene, airport, advance):
    job = scene.arriving()
    scene.offer(job)
    scene.play("accept", 1, "arrived", 11)
    directives.unassign(airport, job, by=make_user(airport, "dispatcher"))
    Scene(airport, advance).serve(job)

    assert waited(scene) == 12


def test_the_board_warns_until_the_escort_is_there_and_again_after_an_undo(scene, airport):
    scene.offer(scene.arriving())
    scene.play("accept", 6)
    assert target_warnings(airport)
    scene.play("arrived", 20)
    assert not target_warnings(airport)

    undo.undo_step(airport, assignments.held_by(scene.escort), Step.ARRIVED)
    assert target_warnings(airport)
    scene.play(1, "arrived", 5, "picked-up", "delivered")
    assert waited(scene) == 27


def test_the_first_meeting_stands_after_a_handover(scene, airport, advance):
    job = scene.arriving()
    scene.offer(job)
    scene.play("accept", 2, "arrived", 10, "picked-up", 1)
    duty.hand_over(airport, scene.escort)
    job.refresh_from_db()
    Scene(airport, advance).serve(job, wait=25)

    assert waited(scene) == 2


def test_a_connection_met_on_time_can_still_miss_its_flight(scene, airport):
    inbound = make_flight(airport, "arrival", "YY1", "G1", 0, actual_at=minutes(0))
    outbound = make_flight(airport, in_minutes=30)
    scene.offer(job_of(make_passenger(airport, inbound=inbound, outbound=outbound)))
    scene.play("accept", "arrived", 29, "picked-up", 5, "delivered")

    (breach,) = scene.report().breaches
    assert (breach.wait_minutes, breach.faults, breach.cause) == (
        0,
        ["missed_flight"],
        "slow_pickup",
    )


def test_a_day_file_keeps_its_figures_when_news_of_an_early_arrival_is_late(db):
    job = {"id": "J", "kind": "arrival", "announced": 0, "ready": 600, "from": "A", "to": "B"}
    layout = {"places": [{"code": code, "kind": "gate"} for code in "AB"]}
    layout["corridors"] = [{"from": "A", "to": "B", "seconds": 60}]
    document = {"format": "escortops-day/1", "layout": layout, "jobs": [job]}
    document["escorts"] = [{"id": "E", "place": "B", "start": 0, "end": 3600}]
    document["changes"] = [{"at": 599, "job": "J", "ready": 100}]
    day = validate(Day, document)

    expected = score(day, rehearse(day, "REH", datetime(2026, 6, 1, tzinfo=UTC)))

    report = report_of(Airport.objects.get(), DAY)
    assert report.mean_wait_minutes == round(expected.mean_wait_minutes, 2) > 8


@pytest.mark.parametrize("step", ["no-show", "passenger-declined"])
@pytest.mark.parametrize(("comes_after", "breaches"), [(20, 0), (21, 1)])
def test_giving_up_does_not_erase_a_breach(scene, step, comes_after, breaches):
    scene.offer(scene.arriving())
    scene.play("accept", comes_after, "arrived", 30, step)

    report = scene.report()
    assert len(report.breaches) == report.counts["given_up_late"] == breaches
    assert service_level(scene.airport).standard_met == (not breaches)


def test_a_booked_passenger_who_never_turns_up_is_no_breach(scene, airport):
    scene.departing(present_at=None)
    scene.play(9 * 60)
    timeouts.tidy_up(airport)

    assert (scene.report().counts["no_show"], scene.report().breaches) == (1, [])
