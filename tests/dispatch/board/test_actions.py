from datetime import timedelta

import pytest

from airports import clock
from airports.models import Airport
from dispatch.models import Alert, Directive, Job, Presence
from dispatch.services import assignments, duty, passengers, steps, timeouts
from tests.factories import (
    job_of,
    make_airport,
    make_escort,
    make_flight,
    make_passenger,
    make_shift,
    on_duty,
    place,
    replan,
    tap,
)


@pytest.fixture
def near(airport):
    return on_duty(airport, "DESK", name="Nia Near")


@pytest.fixture
def far(airport):
    return on_duty(airport, "G4", name="Fay Far")


@pytest.fixture
def job(airport, near, far):
    passenger = make_passenger(airport)
    replan(airport)
    return job_of(passenger)


def decide(board, job, action, **values):
    job.refresh_from_db()
    path, values = f"jobs/{job.pk}/{action}/", {"version": job.version, **values}
    preview = board.get(path, **values)
    assert preview.status_code == 200
    assert Job.objects.get(pk=job.pk).version == job.version, "a preview changes nothing"
    assert board.post(path, **values).status_code == 204
    job.refresh_from_db()
    return preview


def test_the_panel_says_who_has_the_job_and_why(board, job):
    page = board.get(f"jobs/{job.pk}/").text

    for text in ("Pat Example", "Cannot walk far", "Nia Near", "can be there in time", "Requested"):
        assert text in page


def test_the_history_words_a_change_and_a_late_tap(airport, board, job, near, advance):
    passengers.change_passenger(airport, job.passenger, destination=place(airport, "G4"))
    tapped_at = clock.now()
    advance(minutes=3)
    held = assignments.held_by(near)
    steps.take_step(airport, held, steps.Step.DECLINE, at=tapped_at, reason="no_chair")

    page = board.get(f"jobs/{job.pk}/").text
    for text in ("Take to: G2 → G4", "I have no chair", "Received at 12:03."):
        assert text in page


def test_candidates_are_the_qualified_escorts_soonest_first(airport, board):
    for name, at, skills in [("A", "G3", ["transfer"]), ("B", "G1", ["transfer"]), ("C", "G1", [])]:
        on_duty(airport, at, name=name, skills=skills)
    job = job_of(make_passenger(airport, codes=["WCHC"]))

    def names(**query):
        page = board.get(f"jobs/{job.pk}/escorts/", version=job.version, **query)
        return [candidate.escort.name for candidate in page.context["candidates"]]

    assert names() == ["B", "A"]
    assert names(name="a") == ["A"]


def test_reassigning_shows_the_longer_wait_first(board, job, far):
    preview = decide(board, job, "pin", escort=far.pk)

    assert [(each["before"], each["after"]) for each in preview.context["effects"]] == [(0, 4)]
    assert assignments.held_by(far).job == job


def test_the_preview_counts_the_others_who_would_wait_longer(airport, board, job, far):
    make_passenger(airport, "Olly Other", origin="G4", destination="BAG")
    replan(airport)

    preview = decide(board, job, "pin", escort=far.pk)

    assert "1 other passenger would wait longer." in preview.text
    assert "Olly Other" in preview.text


def test_an_escort_is_ruled_out_and_let_back(board, job, near):
    decide(board, job, "forbid", escort=near.pk)
    assert job.directives.get().kind == Directive.Kind.FORBID

    decide(board, job, "lift", escort=near.pk)
    assert not job.directives.exists()


def test_a_job_is_unassigned_raised_and_cancelled(board, job, near):
    decide(board, job, "unassign")
    decide(board, job, "priority", priority=2)
    assert (assignments.held_by(near), job.priority) == (None, 2)

    decide(board, job, "cancel")
    assert job.state == Job.State.CANCELLED


@pytest.mark.parametrize("action", ["pin", "forbid", "lift", "unassign", "priority", "cancel"])
def test_the_second_of_two_dispatchers_is_told_what_the_first_did(
    board, board_as, job, near, far, action
):
    seen = {"version": job.version, "escort": near.pk, "priority": 1}
    decide(board, job, "pin", escort=far.pk)

    refusal = board_as("dispatcher").post(f"jobs/{job.pk}/{action}/", **seen)

    assert refusal.status_code == 409
    assert "Pinned</strong> · Fay Far" in refusal.text
    assert f"By {board.user}." in refusal.text
    assert Job.objects.get(pk=job.pk).version == job.version


@pytest.mark.parametrize(
    "values", [{}, {"version": "x"}, {"version": 0}, {"version": 0, "escort": "9" * 30}]
)
def test_an_action_with_a_part_missing_is_refused(board, job, values):
    assert board.post(f"jobs/{job.pk}/pin/", **values).status_code == 400


def test_a_pin_to_someone_off_duty_is_refused_in_words(airport, board, job):
    idle = make_escort(airport, "Ida Idle")

    refusal = board.get(f"jobs/{job.pk}/pin/", version=job.version, escort=idle.pk)

    assert (refusal.status_code, refusal["HX-Retarget"]) == (409, "#dialog")
    assert "Ida Idle has not started a shift." in refusal.text


def test_a_closed_jobs_times_are_corrected_in_local_time(airport, board, job, near, advance):
    Airport.objects.update(timezone="America/Chicago")
    advance(minutes=10)
    tap(near, "accept", "arrived", "picked-up", "delivered")
    path = f"jobs/{job.pk}/times/"
    form = board.get(path).context["form"]
    shown = {"version": form["version"].value()} | {
        "ready_at": "2026-06-01T07:00",
        "delivered_at": "2026-06-01T07:10",
    }

    refusal = board.post(path, **shown, picked_up_at="2026-06-01T07:11")
    assert "A delivery comes after its pickup." in refusal.text
    assert board.post(path, **shown, picked_up_at="").status_code == 400

    assert board.post(path, **shown, picked_up_at="2026-06-01T07:04").status_code == 204
    job.refresh_from_db()
    assert job.picked_up_at - job.ready_at == timedelta(minutes=4)
    assert list(job.events.last().data["changes"]) == ["picked_up_at"]


def test_a_whole_shift_is_worked_by_radio(airport, board):
    escort = make_escort(airport, account=False)
    make_shift(escort)
    flight = make_flight(airport)
    job = job_of(make_passenger(airport, outbound=flight))

    def press(path, **values):
        assert board.post(path, **values).status_code == 204
        assert board.get(f"escorts/{escort.pk}/").status_code == 200

    press("escorts/sign-in/", form="rostered", escorts=[escort.pk])
    press(f"escorts/{escort.pk}/start-break/")
    press(f"escorts/{escort.pk}/end-break/")
    press(f"escorts/{escort.pk}/place/", place=place(airport, "G1").pk)
    press(f"jobs/{job.pk}/here/")
    replan(airport)
    held = assignments.held_by(escort)
    for step in ("accept", "arrived", "picked-up", "delivered"):
        press(f"assignments/{held.pk}/{step}/")
    press(f"jobs/{job.pk}/checked/", waived=1)
    press(f"escorts/{escort.pk}/sign-out/")

    job.refresh_from_db()
    presence = Presence.objects.get()
    assert (job.state, job.passenger.attendance_waived) == (Job.State.DONE, True)
    assert (presence.last_seen_at, presence.signed_out_at) == (None, clock.now())


def test_an_escort_who_is_not_on_the_roster_is_given_a_shift(airport, board):
    escort = make_escort(airport, account=False)
    sent = {"form": "unrostered", "escort": escort.pk, "hours": 8}

    assert board.post("escorts/sign-in/", **sent).status_code == 204
    assert board.post("escorts/sign-in/", **sent).status_code == 400

    shift = escort.shifts.get()
    assert (shift.ends_at - shift.starts_at, shift.breaks.count()) == (timedelta(hours=8), 1)
    assert assignments.on_duty(escort)


def test_no_shift_is_left_behind_by_a_sign_in_that_fails(airport, board):
    airport.places.update(retired=True)
    escort = make_escort(airport)

    refusal = board.post("escorts/sign-in/", form="unrostered", escort=escort.pk, hours=4)

    assert "no layout yet" in refusal.text
    assert not escort.shifts.exists()


@pytest.mark.parametrize(("change", "by_radio"), [("available", False), ("radio", True)])
def test_an_escort_who_did_not_answer_is_brought_back(
    airport, board, job, near, advance, change, by_radio
):
    advance(minutes=3)
    replan(airport)
    timeouts.catch_unanswered(airport)
    assert assignments.on_duty(near).away

    board.post(f"escorts/{near.pk}/{change}/")

    presence = assignments.on_duty(near)
    assert (presence.away, presence.last_seen_at is None) == ("", by_radio)
    assert not Alert.objects.filter(cleared_at=None).exists()


def test_an_alert_is_cleared(airport, board, near):
    duty.call_for_help(airport, near)

    board.post(f"alerts/{Alert.objects.get().pk}/clear/")

    assert board.read()["concerns"] == []


def writes(airport):
    escort = on_duty(airport)
    job = job_of(make_passenger(airport))
    replan(airport)
    duty.call_for_help(airport, escort)
    return [
        *(f"jobs/{job.pk}/{action}/" for action in ("cancel", "times", "here", "checked")),
        *(f"escorts/{escort.pk}/{change}/" for change in ("sign-out", "place")),
        f"assignments/{assignments.held_by(escort).pk}/accept/",
        f"alerts/{escort.alerts.get().pk}/clear/",
    ]


def test_a_viewer_can_change_nothing(airport, board_as):
    viewer = board_as("viewer")

    assert {viewer.post(path).status_code for path in writes(airport)} == {403}


def test_another_airports_records_are_not_found(board):
    assert {board.post(path).status_code for path in writes(make_airport("OTH"))} == {404}
