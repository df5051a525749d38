"""The board on a day of closures, delays and radio calls: it says what is so."""

import re

import pytest

from airports import clock
from airports.layouts import saving
from airports.models import Place
from dispatch.queries.progress import progress_of
from dispatch.roster.services import roster
from dispatch.services import directives, duty, passengers
from dispatch.services.assignments import held_by
from tests.dispatch.services.journeying import TO_THE_GATE, change, departing, leg
from tests.factories import (
    job_of,
    make_flight,
    make_passenger,
    minutes,
    on_duty,
    place,
    replan,
    tap,
)

PICK_UP = TO_THE_GATE[:3]


def entries(board, *fields):
    return [tuple(concern[name] for name in fields) for concern in board.read()["concerns"]]


def text_of(response):
    return " ".join(re.sub(r"<[^>]+>", " ", response.text).split())


def set_closed(airport, origin, closed):
    saving.set_closed(airport.corridors.get(origin__code=origin), closed)
    airport.refresh_from_db()
    replan(airport)


def preview(board, job, action, **values):
    job.refresh_from_db()
    return board.get(f"jobs/{job.pk}/{action}/", version=job.version, **values)


def confirm(board, shown):
    fields = re.findall(r'<input type="hidden" name="(\w+)"(?: value="([^"]*)")?', shown.text)
    return board.client.post(shown.request["PATH_INFO"], dict(fields))


def test_everyone_whom_a_closure_cuts_off_is_urgent_until_there_is_a_way(airport, board):
    escorts, jobs = [], []
    for steps in (PICK_UP, ["accept"], []):
        escorts.append(on_duty(airport))
        jobs.append(job_of(make_passenger(airport)))
        replan(airport)
        tap(escorts[-1], *steps)
    directives.pin(airport, jobs[2], escorts[2], by=board.user)
    cut_off = [("No step-free way", True, job.pk) for job in jobs]

    set_closed(airport, "G1", True)
    assert entries(board, "title", "urgent", "job") == cut_off
    assert "No step-free way was open" in board.get(f"jobs/{jobs[1].pk}/").text

    directives.pin(airport, jobs[1], escorts[1], by=board.user)
    replan(airport)
    assert entries(board, "title", "urgent", "job") == cut_off

    set_closed(airport, "G1", False)
    assert entries(board, "title") == []


def test_a_closure_behind_a_passenger_is_no_concern_and_one_ahead_holds_them_up(
    airport, board, advance
):
    escort, passenger = on_duty(airport), make_passenger(airport, destination="G4")
    replan(airport)
    tap(escort, *PICK_UP)
    advance(seconds=job_of(passenger).handling_seconds + 240)

    set_closed(airport, "DESK", True)
    assert entries(board, "title") == []

    set_closed(airport, "G3", True)
    assert entries(board, "detail") == [("The layout has no way from G2 to G4.",)]
    advance(minutes=20)
    set_closed(airport, "G3", False)
    assert job_of(passenger).estimated_delivery_at == minutes(4)


def test_a_pinned_escort_who_is_cut_off_gives_no_estimate(airport, board):
    escort, _near = on_duty(airport, at="G4"), on_duty(airport)
    job = job_of(make_passenger(airport))
    directives.pin(airport, job, escort, by=board.user)

    set_closed(airport, "G3", True)

    assert entries(board, "detail", "urgent") == [
        ("The layout has no way to DESK from where the escorts are.", True)
    ]
    assert board.read()["jobs"][0]["pickup_at"] is None


def test_a_gate_change_under_way_is_timed_from_where_they_are(airport, board, advance):
    flight = make_flight(airport, gate="G4", in_minutes=22)
    escort = on_duty(airport)
    passenger = make_passenger(airport, outbound=flight, present_at=clock.now())
    replan(airport)
    tap(escort, *PICK_UP)
    advance(minutes=18)

    change(flight, gate=place(airport, "G1"))

    assert job_of(passenger).estimated_delivery_at == minutes(6)
    assert entries(board, "detail", "urgent") == [("At G1 by 12:24 for a 12:22 departure.", True)]


def test_an_escorts_word_on_where_they_are_times_the_rest_of_the_walk(airport):
    _flight, passenger, escort = departing(airport, "WCHR", taps=PICK_UP)

    duty.report_position(airport, escort, place(airport, "G4"))

    assert job_of(passenger).estimated_delivery_at == minutes(4)


def test_no_estimate_outlasts_a_delay_beyond_the_plans_window(airport):
    flight = make_flight(airport, "arrival", in_minutes=70)
    on_duty(airport)
    passenger = make_passenger(airport, inbound=flight)
    replan(airport)
    assert job_of(passenger).estimated_pickup_at == minutes(70)

    change(flight, estimated_at=minutes(180))
    replan(airport)

    assert progress_of(airport.passengers.all())[0].pickup_at is None


def test_every_change_for_an_escort_on_the_radio_is_listed_until_it_is_passed_on(
    airport, board, advance
):
    flight = make_flight(airport, "arrival", gate="G1", in_minutes=2)
    escort, passenger = on_duty(airport, account=False), make_passenger(airport, inbound=flight)
    directives.pin(airport, job_of(passenger), escort, by=board.user)
    tap(escort, "accept")

    change(flight, estimated_at=minutes(40))
    advance(minutes=10)
    replan(airport)
    [(first, detail)] = entries(board, "alert", "detail")
    assert detail == "Their job has changed. Meet at G1 from 12:40. Take them to BAG."

    change(flight, gate=place(airport, "G3"))
    board.post(f"alerts/{first}/clear/")
    [(detail,)] = entries(board, "detail")
    assert "Meet at G3" in detail

    passengers.cancel_passenger(airport, passenger)
    advance(hours=1)
    replan(airport)
    [(last, detail)] = entries(board, "alert", "detail")
    assert detail == "Tell them to drop the job from G3."
    board.post(f"alerts/{last}/clear/")
    assert entries(board, "detail") == []


@pytest.mark.parametrize("steps", [["decline"], ["arrived", "no-show"]])
def test_what_an_escort_radioed_in_is_not_to_be_radioed_back(airport, board, steps):
    escort = on_duty(airport, account=False)
    make_passenger(airport)
    replan(airport)

    tap(escort, "accept", *steps)

    assert not airport.alerts.exists()


def test_a_delivery_by_radio_can_be_at_the_gate_that_they_were_last_told(airport, board, advance):
    flight, escort = make_flight(airport), on_duty(airport, account=False)
    passenger = make_passenger(airport, outbound=flight, present_at=clock.now())
    replan(airport)
    held = tap(escort, *PICK_UP)
    advance(minutes=1)
    change(flight, gate=place(airport, "G4"))

    panel = text_of(board.get(f"escorts/{escort.pk}/"))
    assert "Delivered at G4 Delivered at G2" in panel
    board.post(f"assignments/{held.pk}/delivered/", destination=place(airport, "G2").pk)

    assert leg(passenger) == ("move", "waiting", "G2", "G4")


def test_a_handover_from_the_board_is_urgent_until_the_next_pickup(airport, board):
    _flight, passenger, ill = departing(airport, "WCHR", taps=PICK_UP)
    other = on_duty(airport, at="G3")
    answers = {"place": place(airport, "G1").pk, "assignment": held_by(ill).pk, "end_shift": "on"}

    assert board.post(f"escorts/{ill.pk}/hand-over/", **answers).status_code == 204
    assert board.post(f"escorts/{ill.pk}/hand-over/", **answers).status_code == 409
    replan(airport)

    assert entries(board, "title", "urgent", "place", "detail") == [
        (
            "Waiting for another escort",
            True,
            "G1",
            "Handed over at 12:00. Pickup expected at 12:02.",
        )
    ]
    tap(other, *PICK_UP)
    assert entries(board, "title") == []
    assert job_of(passenger).state == "underway"


def test_an_escort_past_the_end_of_the_shift_is_not_free_but_can_be_asked(airport, board, advance):
    escort = on_duty(airport)
    roster.change_shift(escort.shifts.get(), ends_at=minutes(5))
    advance(minutes=10)
    flight = make_flight(airport, in_minutes=120)
    job = job_of(make_passenger(airport, outbound=flight, present_at=clock.now()))
    replan(airport)
    assert [row["status"] for row in board.read()["escorts"]] == ["over"]

    said = text_of(preview(board, job, "pin", escort=escort.pk))

    assert "miss" not in said.lower()
    assert "No escort 0 min" in said


def test_history_says_when_the_end_of_a_shift_took_a_job_away(airport, board):
    _flight, passenger, escort = departing(airport, "WCHR", taps=["accept"])
    roster.change_shift(escort.shifts.get(), starts_at=minutes(-60), ends_at=minutes(-1))
    replan(airport)

    assert "no longer fitted" in board.get(f"jobs/{job_of(passenger).pk}/").text


def test_a_preview_does_not_blame_the_change_for_a_flight_that_is_missed_anyway(airport, board):
    flight, escort = make_flight(airport, in_minutes=5), on_duty(airport)
    job = job_of(make_passenger(airport, outbound=flight, present_at=clock.now()))
    replan(airport)

    said = text_of(preview(board, job, "pin", escort=escort.pk))

    assert "Misses the flight either way" in said
    assert "would miss" not in said


@pytest.fixture
def pair(airport):
    job = job_of(make_passenger(airport, codes=["WCHC"]))
    names = ("Ada Example", "Ben Example")
    escorts = [on_duty(airport, name=name, skills=["transfer"]) for name in names]
    replan(airport)
    return job, *escorts


@pytest.mark.parametrize("arrives", [0, 1])
def test_reassigning_a_pair_keeps_the_escort_who_has_arrived(airport, board, pair, arrives):
    job, *escorts = pair
    arrived, other = escorts[arrives], escorts[1 - arrives]
    tap(arrived, "accept", "arrived")
    third = on_duty(airport, skills=["transfer"])

    shown = preview(board, job, "pin", escort=third.pk)
    assert f"{other} (offered) is taken off this job." in text_of(shown)
    confirm(board, shown)

    assert (held_by(arrived).state, held_by(third).job, held_by(other)) == ("arrived", job, None)


def test_a_pairs_steps_are_in_the_history_of_both(board, pair):
    _job, first, second = pair
    tap(first, "accept", "arrived")
    tap(second, *TO_THE_GATE)

    assert re.search(
        r"Delivered · job \d+ · Ben Example", text_of(board.get(f"escorts/{first.pk}/"))
    )


@pytest.mark.parametrize("whose", ["the job's escort", "the chosen escort"])
def test_a_preview_does_not_confirm_once_an_escort_has_arrived(airport, board, whose):
    jobs, escorts = [], []
    for _ in range(2):
        escorts.append(on_duty(airport))
        jobs.append(job_of(make_passenger(airport)))
        replan(airport)
        tap(escorts[-1], "accept")
    shown = preview(board, jobs[0], "pin", escort=escorts[1].pk)

    tap(escorts[whose == "the chosen escort"], "arrived")

    assert confirm(board, shown).status_code == 409
    assert [held_by(escort).job for escort in escorts] == jobs
    assert confirm(board, preview(board, jobs[0], "pin", escort=escorts[1].pk)).status_code == 204


def test_no_show_is_not_offered_before_the_passenger_is_due(airport, board, advance):
    flight, escort = make_flight(airport, "arrival", in_minutes=3), on_duty(airport)
    make_passenger(airport, inbound=flight)
    replan(airport)
    tap(escort, "accept", "arrived")

    assert "No-show" not in board.get(f"escorts/{escort.pk}/").text
    advance(minutes=3)
    assert "No-show" in board.get(f"escorts/{escort.pk}/").text


def test_a_wrong_step_is_undone_from_the_panel(airport, board):
    _flight, passenger, _escort = departing(airport, "WCHR", taps=TO_THE_GATE)
    panel = board.get(f"jobs/{job_of(passenger).pk}/").text

    board.client.post(re.search(r'hx-post="([^"]+/delivered/undo/)"', panel)[1])

    assert job_of(passenger).state == "underway"


@pytest.mark.parametrize(("hours", "moved"), [(4, False), (14, True)])
def test_a_passenger_at_the_gate_of_a_flight_that_is_hours_late_is_seen_to(
    airport, board, hours, moved
):
    flight, passenger, _escort = departing(airport, "WCHR", taps=TO_THE_GATE)

    change(flight, estimated_at=minutes(90 + 60 * hours))
    replan(airport)
    assert ("Flight is hours late: ask what the passenger needs",) in entries(board, "title")
    assert (leg(passenger) == ("move", "waiting", "G2", "BAG")) == moved

    change(flight, estimated_at=minutes(100))
    replan(airport)
    assert entries(board, "title") == []
    assert not passenger.jobs.open().exists()


def test_a_job_that_ran_from_gate_to_gate_starts_at_the_desk_once_there_is_one(airport, board):
    airport.places.update(kind=Place.Kind.GATE)
    on_duty(airport, at="G2")
    passenger = make_passenger(airport, outbound=make_flight(airport), present_at=clock.now())
    replan(airport)
    assert entries(board, "title") == [("Starts and ends at one place",)]

    saving.save_place(airport, place(airport, "DESK"), kind=Place.Kind.DESK)

    assert leg(passenger) == ("departure", "waiting", "DESK", "G2")


def test_end_shift_does_not_hand_over_a_passenger_who_was_picked_up_meanwhile(airport, board):
    _flight, passenger, escort = departing(airport, "WCHR", taps=PICK_UP)

    answer = board.post(f"escorts/{escort.pk}/sign-out/")

    assert "hand it over first" in answer.text
    assert job_of(passenger).state == "underway"
