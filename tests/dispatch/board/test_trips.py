"""Shared rides on the board: what it shows of them, and what a dispatcher can do to them."""

import pytest

from airports import clock
from airports.layouts import saving
from airports.models import Revision
from airports.queries.terminal import terminal_of
from dispatch.board import shortages
from dispatch.board.history import history
from dispatch.board.jobs import live_jobs
from dispatch.models import Alert, Event, Job
from dispatch.planner.plan import Shortage
from dispatch.services import assignments, directives, passengers, vehicles
from dispatch.services.alerts import raise_alert
from tests import rides
from tests.factories import job_of, make_flight, make_passenger, on_duty, place, replan
from tests.rides import add_rides, driver, give, part, rider, step


@pytest.fixture
def airport(airport, advance):
    return add_rides(airport, staffed=True, capacity=6)


@pytest.fixture
def buggy(airport):
    return driver(airport, name="Dee Driver", account=False)


@pytest.fixture
def pair(airport, buggy):
    first, second = rider(airport, name="Ann Example"), rider(airport, name="Bob Example")
    give(buggy, first, second, first, second)
    return first, second


def on_trip(escort):
    return {each.job_id for each in assignments.all_held_by(escort)}


def seen(job, **values):
    job.refresh_from_db()
    return {"version": job.version, **values}


def test_an_offer_by_radio_and_the_timeline_cover_the_whole_trip(airport, board, buggy):
    jobs = [rider(airport), rider(airport), rider(airport, "G1", "G4")]
    give(buggy, *jobs, (jobs[2], "G2"), *jobs[:2])

    feed = board.read()

    [call], [row] = feed["concerns"], feed["escorts"]
    assert "2 passengers from DESK to G3. 1 passenger from G1 to G2." in call["detail"]
    assert set(call["jobs"]) == {step[-1] for step in row["steps"]} == {job.pk for job in jobs}
    assert [job["via"] for job in feed["jobs"]] == ["", "", "G2"]


def test_a_trip_that_is_only_planned_has_all_its_passengers_on_the_timeline(airport, board, buggy):
    flight = make_flight(airport, "arrival", gate="G4", in_minutes=15)
    jobs = {job_of(make_passenger(airport, inbound=flight, mobility="rides")).pk for _ in range(2)}
    replan(airport)

    [row] = board.read()["escorts"]

    assert (row["jobs"], {step[-1] for step in row["steps"]}) == ([], jobs)


def test_a_vehicle_has_its_load_and_a_lounge_its_count(airport, board, buggy):
    job = rider(airport, companions=1)
    give(buggy, job, (job, "G2"))
    rides.board(buggy, job)
    feed = board.read()
    [row], [lounge] = feed["escorts"], feed["lounges"]
    assert (row["vehicle"], row["aboard"], row["seats"]) == ("buggy 1", 2, 3)
    assert (lounge["people"], lounge["coming"]) == (0, [job.pk])

    step(buggy, job, "delivered")

    [lounge] = board.read()["lounges"]
    assert (lounge["people"], lounge["capacity"], lounge["here"]) == (2, 6, [job.pk])


def test_a_lounge_counts_a_passenger_whose_job_starts_there(airport, board):
    job = rider(airport, "G2", "G4")

    assert board.read()["lounges"][0]["here"] == [job.pk]


def test_the_panel_says_when_an_early_passenger_is_fetched(airport, board, buggy):
    flight = make_flight(airport, gate="G4", in_minutes=180)
    job = job_of(make_passenger(airport, outbound=flight, mobility="rides", present_at=clock.now()))
    give(buggy, job, (job, "G2"))
    rides.board(buggy, job)
    on_the_way = board.get(f"jobs/{job.pk}/")
    step(buggy, job, "delivered")

    for panel in (on_the_way, board.get(f"jobs/{job.pk}/")):
        assert "To be fetched from G2 at" in panel.text
        assert panel.context["fetch_at"] == job.fetch_at


def test_who_shares_is_counted_from_the_trip_as_it_stands(airport, board, board_as, buggy, pair):
    first, second = pair
    first.amend(why_this_way=["way", {"others": 2, "vehicle": "buggy", "ride": "only_way"}])
    panel = board.get(f"jobs/{first.pk}/").text
    assert "Goes by buggy, because" in panel
    assert "Bob Example" in panel
    assert "Travels with" not in panel
    viewer = board_as("viewer")
    assert (
        "Bob" not in viewer.get(f"jobs/{first.pk}/").text + viewer.get(f"escorts/{buggy.pk}/").text
    )

    directives.forbid(airport, second, buggy, by=board.user)

    assert "Shares with" not in board.get(f"jobs/{first.pk}/").text


def test_passengers_are_added_one_after_another_until_the_vehicle_is_full(airport, board, buggy):
    jobs = [rider(airport, origin) for origin in ("DESK", "G1", "BAG", "DESK")]
    for count, job in enumerate(jobs[:3], 1):
        assert job in board.get(f"escorts/{buggy.pk}/passengers/").context["jobs"]
        preview = board.get(f"jobs/{job.pk}/pin/", **seen(job, escort=buggy.pk))
        shown = {each for stop in preview.context["stops"] for each in stop.getting_on}
        assert shown >= set(jobs[:count])
        assert board.post(f"jobs/{job.pk}/pin/", **seen(job, escort=buggy.pk)).status_code == 204
    replan(airport)

    assert on_trip(buggy) == {job.pk for job in jobs[:3]}
    assert board.get(f"escorts/{buggy.pk}/passengers/").context["jobs"] == []
    refusal = board.post(f"jobs/{jobs[3].pk}/pin/", **seen(jobs[3], escort=buggy.pk))
    assert "Lift that pin first" in refusal.text


def test_two_pins_that_cannot_share_a_trip_are_done_in_turn(airport, board, buggy):
    flight = make_flight(airport, "arrival", gate="G4", in_minutes=80)
    now, later = rider(airport), job_of(make_passenger(airport, inbound=flight, mobility="rides"))
    for job in (now, later):
        directives.pin(airport, job, buggy, by=board.user)
    replan(airport)
    assert on_trip(buggy) == {now.pk}

    step(buggy, now, "accept", "arrived", "picked-up", "delivered")

    assert on_trip(buggy) == {later.pk}


def test_a_handover_is_where_the_driver_can_go_and_their_phone_says_where(
    airport, board, buggy, pair, api_as
):
    first, _ = pair
    rides.board(buggy, *pair)
    path, values = f"jobs/{first.pk}/hand-over/", seen(first, escort=buggy.pk)

    assert "cannot get to" in board.post(path, **values, place=place(airport, "R1").pk).text
    board.post(path, **values, place=place(airport, "G2").pk)

    ended = api_as("dispatcher").get(f"/api/v1/airports/TST/duty/{buggy.pk}/").json()["last_ended"]
    assert ended["leave_at_place"]["code"] == "G2"


def test_one_passenger_is_handed_over_after_a_preview_that_changes_nothing(
    airport, board, buggy, pair
):
    first, second = pair
    rides.board(buggy, *pair)
    walker = on_duty(airport, "G1")
    path, values = f"jobs/{first.pk}/hand-over/", seen(first, escort=buggy.pk)
    before = Event.objects.count(), Revision.objects.get().number

    preview = board.get(path, **values).context

    assert [stop.getting_off for stop in preview["stops"]] == [[second]]
    assert [(each["job"], each["after"]) for each in preview["effects"]] == [(first, 1)]
    assert (Event.objects.count(), Revision.objects.get().number) == before
    assert "Record the delivery" in board.post(path, **values, place=first.destination_id).text

    values["place"] = place(airport, "G1").pk
    assert [board.post(path, **values).status_code for _ in range(2)] == [204, 409]
    replan(airport)
    assert (on_trip(buggy), on_trip(walker)) == ({second.pk}, {first.pk})
    assert not assignments.on_duty(buggy).away
    told = [
        line
        for entry in history(first.events.all(), terminal_of(airport), 60)
        for line in entry.details
    ]
    assert "Taken back by a dispatcher." in told
    assert "The escort could not go on." not in told
    assert "leave this passenger at G1" in board.get(f"escorts/{buggy.pk}/").text


def test_a_stop_is_taken_by_radio_for_everyone_and_counts_once(airport, board, buggy, pair):
    step(buggy, pair[0], "accept")
    held = [part(buggy, job).pk for job in pair]
    for name in ("arrived", "picked-up", "delivered"):
        trip = board.get(f"escorts/{buggy.pk}/").context["trip"]
        assert trip.steps == {name: held}
        stop = {"step": name, "place": trip.stops[0].place.pk, "assignments": held}
        for _ in range(2):
            assert board.post(f"escorts/{buggy.pk}/stop/", **stop).status_code == 204

    assert set(airport.jobs.values_list("state", flat=True)) == {Job.State.DONE}
    assert Event.objects.filter(kind=Event.Kind.DELIVERED).count() == 2


def test_a_broken_vehicle_is_changed_for_a_free_one_and_only_once(airport, board, buggy, pair):
    rides.board(buggy, *pair)
    old, spare = assignments.on_duty(buggy).vehicle, rides.vehicle(airport)
    driver(airport)
    path = f"escorts/{buggy.pk}/vehicle/"
    dialog = board.get(path)
    assert list(dialog.context["form"].fields["vehicle"].queryset) == [spare]
    assert "2 passengers are aboard" in dialog.text

    assert board.post(path, had=old.pk, vehicle=spare.pk, broken_down="on").status_code == 204
    assert board.post(path, had=old.pk, broken_down="on").status_code == 409

    assert assignments.on_duty(buggy).vehicle == spare
    assert list(airport.vehicles.filter(in_service=False)) == [old]
    assert board.post(path, had=spare.pk).status_code == 204
    assert assignments.on_duty(buggy).vehicle is None


def test_a_breakdown_is_shown_where_the_vehicle_stands(airport, board):
    escort = driver(airport, "lift", at="R1")
    lift = assignments.on_duty(escort).vehicle
    vehicles.leave_vehicle(airport, escort, lift, broken_down=True)

    feed = board.read()

    assert [(each["subject"], each["place"]) for each in feed["concerns"]] == [(lift.name, "R1")]
    assert feed["escorts"][0]["place"] == "G4"


def test_every_kind_of_alert_is_listed(airport, board, buggy):
    job = rider(airport)
    raised = {raise_alert(airport, kind, job=job, escort=buggy).pk for kind in Alert.Kind}

    assert {each["alert"] for each in board.read()["concerns"]} >= raised


def test_shortages_that_overlap_are_one_entry_that_names_the_flights(airport):
    flights = [make_flight(airport, "arrival", f"XX{n}", in_minutes=10) for n in (1, 2)]
    ids = [job_of(make_passenger(airport, inbound=flights[n])).pk for n in (0, 1, 1, 0)]
    rows = {row.id: row for row in live_jobs(airport, clock.now()).rows}
    now = clock.to_seconds(clock.now())
    planned = [
        Shortage(now, now + 600, (ids[0],), 1),
        Shortage(now + 300, now + 400, (ids[1], ids[2]), 2),
        Shortage(now + 900, now + 900, (ids[3],), 1),
    ]

    assert [(each.title, each.subject) for each in shortages.concerns(planned, rows, now)] == [
        ("3 escorts short", "XX2, XX1"),
        ("1 escort short", "XX1"),
    ]


def test_jobs_and_escorts_carry_their_zones(airport, board, buggy):
    for code, zone in (("DESK", "Hall"), ("G3", "Pier")):
        saving.save_place(airport, place(airport, code), zone=zone)
    airport.refresh_from_db()
    rider(airport)
    assert board.read()["escorts"][0]["zones"] == ["Hall"]

    buggy.shifts.update(zones=["Pier"])

    feed = board.read()
    assert feed["zones"] == feed["jobs"][0]["zones"] == ["Hall", "Pier"]
    assert feed["escorts"][0]["zones"] == ["Pier"]


def test_one_edit_of_a_request_is_one_row_of_the_history(airport, board):
    job = rider(airport)
    for code in ("G4", "G1"):
        passengers.change_passenger(
            airport, job.passenger, by=board.user, destination=place(airport, code)
        )

    entries = history(job.events.filter(kind=Event.Kind.CHANGED), terminal_of(airport), 10)

    assert [entry.details[:-1] for entry in entries] == [
        ["Take to: G4 → G1.", "The request was changed."],
        ["Take to: G3 → G4.", "The request was changed."],
    ]
