"""Trips as a phone, the office and the live update see them."""

import re
from datetime import datetime, timedelta

import pytest
from django.urls import reverse
from django.utils.html import strip_tags

from airports import clock
from airports.transactions.changes import changing
from dispatch.live import orders
from dispatch.live.tables import read_tables
from dispatch.live.update import solve
from dispatch.models import Job
from dispatch.services import assignments, passengers
from tests.factories import job_of, make_flight, make_passenger, on_duty, place, replan
from tests.rides import add_rides, board, driver, give, part, rider, step, vehicle

API = "/api/v1/airports/TST"


@pytest.fixture
def airport(airport, advance):
    return add_rides(airport)


@pytest.fixture
def buggy(airport):
    return driver(airport)


@pytest.fixture
def phone(api_as, buggy):
    return api_as(buggy.user)


def post(client, path, **body):
    return client.post(f"{API}/{path}/", body, format="json")


def test_the_plan_offers_one_trip_and_adds_to_it_under_way(airport, buggy, api_as):
    first, second = rider(airport, destination="G4"), rider(airport, destination="G4")
    replan(airport)
    shown = api_as("viewer").get(f"{API}/jobs/{first.pk}/").json()
    assert "Travels with 1 other passenger" in shown["why_this_way"]
    assert shown["estimated_delivery_at"] > shown["estimated_pickup_at"]
    board(buggy, first, second)

    third = rider(airport, "G1", "G4")
    replan(airport)

    assert part(buggy, third).state == "accepted"
    assert airport.trips.get().people == 3


def test_a_trip_is_discarded_if_one_of_its_jobs_changed_while_it_was_planned(airport, buggy):
    jobs = rider(airport, destination="G4"), rider(airport, destination="G4")
    inputs = read_tables(airport, clock.now())
    planner, plan = solve(b"", inputs)
    changes = orders.changes_from(inputs, plan, planner)
    assert changes[0].jobs_to_fetch == {job.pk for job in jobs}
    passengers.change_passenger(airport, jobs[1].passenger, mobility="chair")

    with changing(airport):
        orders.save_changes(inputs, changes)

    assert not airport.trips.exists()


def test_a_preview_knows_that_a_stand_is_reached_by_vehicle(airport, buggy, api_as):
    driver(airport, "lift", at="R1")
    on_duty(airport, at="G4")
    inbound = make_flight(airport, "arrival", "XX1", "G4", 0, stand=place(airport, "R1"))
    job = job_of(make_passenger(airport, inbound=inbound, outbound=make_flight(airport)))
    replan(airport)

    [effect] = post(api_as("dispatcher"), f"jobs/{job.pk}/preview", action="priority").json()

    assert effect["after"]
    assert not effect["misses_flight"]


def test_a_preview_of_a_cancellation_works_on_a_trip_under_way(airport, buggy, api_as):
    first, second = rider(airport), rider(airport, "G1")
    give(buggy, first, second, first, second)
    board(buggy, first)

    answer = post(api_as("dispatcher"), f"jobs/{second.pk}/preview", action="cancel")

    assert answer.json() == []


def test_a_phone_is_shown_the_stops_in_order(airport, buggy, phone):
    first, second = rider(airport), rider(airport, destination="G4", companions=1)
    give(buggy, first, second, (second, "G2"), first)
    one, two = part(buggy, first).pk, part(buggy, second).pk

    me = phone.get(f"{API}/me/").json()

    assert (me["vehicle"]["kind"], me["trip"]["seats_left"]) == ("buggy", 0)
    assert [
        (s["place"]["code"], s["getting_on"], s["getting_off"]) for s in me["trip"]["stops"]
    ] == [
        ("DESK", [one, two], []),
        ("G2", [], [two]),
        ("G3", [], [one]),
    ]
    assert me["trip"]["passengers"][1]["job"]["onward_to"]["code"] == "G4"


def test_a_job_that_starts_and_ends_at_one_place_has_two_stops(airport, buggy, phone):
    job = rider(airport, "G1", "G3")
    Job.objects.filter(pk=job.pk).update(destination=job.origin)
    give(buggy, job, job)

    stops = phone.get(f"{API}/me/").json()["trip"]["stops"]

    held = [part(buggy, job).pk]
    assert [(s["getting_on"], s["getting_off"]) for s in stops] == [(held, []), ([], held)]


def test_each_leg_must_end_in_time_to_board_first(airport, buggy, phone, api_as):
    flight = make_flight(airport, gate="G4")
    job = job_of(make_passenger(airport, outbound=flight, present_at=clock.now(), mobility="rides"))
    walker = on_duty(airport, at="G2")

    def lead(client):
        shown = client.get(f"{API}/me/").json()["current"]["job"]["be_there_by"]
        return flight.best_time - datetime.fromisoformat(shown)

    give(buggy, job, (job, "G2"))
    to_the_handover = lead(phone)
    board(buggy, job)
    step(buggy, job, "delivered")
    give(walker, job, job)

    assert to_the_handover > lead(api_as(walker.user)) == timedelta(minutes=15)


def test_both_escorts_of_a_handover_are_told_of_the_other(airport, buggy, phone, api_as):
    job, walker = rider(airport, destination="G4"), on_duty(airport, at="G2", name="Wes Walker")
    give(buggy, job, (job, "G2"))
    board(buggy, job)
    assignments.on_duty(walker).amend(next_task="standby", heading=place(airport, "G2"))
    other_phone = api_as(walker.user)

    card = phone.get(f"{API}/me/").json()["current"]
    assert (card["taken_on_by"], card["needs_chair"]) == (["Wes Walker"], False)
    [coming] = other_phone.get(f"{API}/me/").json()["standby"]["coming"]
    assert (coming["name"], coming["passengers"]) == (buggy.name, 1)
    assert datetime.fromisoformat(coming["at"]) > clock.now()

    step(buggy, job, "delivered")
    give(walker, job, job)
    assert other_phone.get(f"{API}/me/").json()["current"]["brought_by"] == [buggy.name]


def test_a_phone_lists_only_the_vehicles_that_can_be_taken(airport, buggy, phone):
    spare = vehicle(airport)
    vehicle(airport, in_service=False)
    vehicle(airport, "lift")
    airport.vehicle_kinds.filter(name="lift").update(skill="lift")
    driver(airport)

    assert [each["id"] for each in phone.get(f"{API}/me/").json()["spare_vehicles"]] == [spare.pk]


def test_a_phone_of_release_1_gets_through_a_shared_trip(airport, buggy, phone):
    first, second = rider(airport), rider(airport, "G1", "G4")
    give(buggy, first, second, (second, "G2"), first)

    taken = []
    while card := phone.get(f"{API}/me/").json()["current"]:
        places = {end: card["job"][end]["id"] for end in ("origin", "destination")}
        name = card["steps"][0]
        post(phone, f"assignments/{card['assignment']}/{name}", at=clock.now(), **places)
        taken.append(card["job"]["destination" if name == "delivered" else "origin"]["code"])

    assert taken == ["DESK", "DESK", "DESK", "G1", "G1", "G2", "G3"]
    assert [job_of(job.passenger).state for job in (first, second)] == ["done", "waiting"]


def test_the_pulse_tells_of_a_change_to_any_passenger_of_the_trip(
    airport, buggy, phone, monkeypatch
):
    monkeypatch.setattr("dispatch.live.stamps.FRESH_SECONDS", -1)
    first, second = rider(airport), rider(airport)
    give(buggy, first, second, first, second)
    me = phone.get(f"{API}/me/").json()
    assert phone.get(me["pulse"]).json()["stamp"] == me["stamp"]

    passengers.change_passenger(airport, second.passenger, notes="By the pillar")

    assert phone.get(me["pulse"]).json()["stamp"] != me["stamp"]


def test_one_call_takes_a_step_at_a_stop(airport, buggy, phone):
    first, second = rider(airport), rider(airport)
    give(buggy, first, second, first, second)
    step(buggy, first, "accept")
    stop = phone.get(f"{API}/me/").json()["trip"]["stops"][0]

    answer = post(
        phone,
        "me/stop",
        step="picked-up",
        place=stop["place"]["id"],
        assignments=stop["getting_on"],
    )

    assert [each["state"] for each in answer.json()["trip"]["passengers"]] == ["serving"] * 2


def test_a_dispatcher_records_a_breakdown_and_another_vehicle(airport, buggy, api_as):
    dispatcher, broken = api_as("dispatcher"), airport.vehicles.get()

    left = post(dispatcher, f"duty/{buggy.pk}/leave-vehicle", vehicle=broken.pk, broken_down=True)
    again = post(dispatcher, f"duty/{buggy.pk}/take-vehicle", vehicle=broken.pk)
    other = post(dispatcher, f"duty/{buggy.pk}/take-vehicle", vehicle=vehicle(airport).pk)

    assert left.json()["vehicle"] is None
    assert again.json()["error"]["code"] == "vehicle_unavailable"
    assert other.json()["vehicle"]["name"] == "buggy 2"


def test_the_office_reads_trips_with_their_legs(airport, buggy, api_as, django_assert_num_queries):
    first, second = rider(airport), rider(airport)
    give(buggy, first, second, (first, "G2"), second)
    board(buggy, first, second)
    step(buggy, first, "delivered")
    give(on_duty(airport), first, first)
    viewer, codes = api_as("viewer"), dict(airport.places.values_list("pk", "code"))

    with django_assert_num_queries(6):
        _, trip = viewer.get(f"{API}/trips/?open=true").json()["results"]

    legs = [(codes[leg["origin"]], codes[leg["destination"]]) for leg in trip["legs"]]
    assert legs == [("DESK", "G2"), ("DESK", "G3")]
    assert [stop["place"]["code"] for stop in trip["stops"]] == ["G3"]


def test_the_boards_panels_show_a_trip(airport, buggy, api_as):
    first, second = rider(airport), rider(airport, "G1", "G4")
    give(buggy, first, second, (second, "G2"), first)
    board(buggy, first)
    dispatcher = api_as("dispatcher")

    escort = dispatcher.get(reverse("board-escort", args=["TST", buggy.pk])).content.decode()
    job = dispatcher.get(reverse("board-job", args=["TST", second.pk])).content.decode()

    stops = re.findall(r"(G\d) \d\d:\d\d (On|Off)", " ".join(strip_tags(escort).split()))
    assert stops == [("G1", "On"), ("G2", "Off"), ("G3", "Off")]
    assert "Another escort takes over here" in job


def test_the_reason_for_a_ride_outlasts_the_arrival_and_the_pickup(airport, buggy):
    job = rider(airport, destination="G4")
    replan(airport)
    reason = job_of(job.passenger).why_this_way

    for name in ("accept", "arrived", "picked-up"):
        step(buggy, job, name)
        replan(airport)
        assert job_of(job.passenger).why_this_way == reason


def test_a_passenger_whom_nobody_will_fetch_goes_no_way(airport, buggy, api_as):
    job, office = rider(airport, destination="G4"), api_as("dispatcher")
    replan(airport)

    post(office, f"jobs/{job.pk}/unassign")
    replan(airport)

    shown = office.get(f"{API}/jobs/{job.pk}/").json()
    assert (shown["estimated_pickup_at"], shown["why_this_way"]) == (None, "")


def test_the_plan_is_not_on_time_while_nobody_can_reach_a_stand(airport, buggy, api_as):
    office = api_as("dispatcher")
    inbound = make_flight(airport, "arrival", "XX1", "G4", 0, stand=place(airport, "R1"))
    make_passenger(airport, inbound=inbound)
    replan(airport)
    assert not office.get(f"{API}/plan/").json()["all_on_time"]

    driver(airport, "lift", at="R1")
    on_duty(airport, at="G4")
    replan(airport)
    assert office.get(f"{API}/plan/").json()["all_on_time"]


def test_a_delivery_at_a_stand_is_told_to_board(airport, api_as):
    lift = driver(airport, "lift", at="G4")
    flight = make_flight(airport, gate="G4", in_minutes=30, stand=place(airport, "R1"))
    passenger = make_passenger(
        airport, outbound=flight, origin=place(airport, "G4"), present_at=clock.now()
    )
    walker, job = on_duty(airport, at="G4"), job_of(passenger)
    give(walker, job, job)
    step(walker, job, "accept", "arrived", "picked-up", "delivered")
    job = job_of(passenger)
    give(lift, job, job)
    board(lift, job)

    stop = {"place": job.destination_id, "assignments": [part(lift, job).pk]}
    answer = post(api_as(lift.user), "me/stop", step="delivered", **stop)

    assert "this job ends with “Boarded”" in answer.json()["error"]["message"]
