"""A driver works a shared trip as a list of stops."""

import pytest
from playwright.sync_api import expect

from airports.transactions.changes import changing
from dispatch.services import assignments
from tests.factories import job_of, on_duty
from tests.rides import add_rides, board, driver, give, part, rider, vehicle


@pytest.fixture
def buggy(airport):
    return driver(add_rides(airport), name="Dana Driver")


@pytest.fixture
def inline_tasks():
    """No update of the plan runs, so each trip stays as the test gives it."""


def states(*jobs):
    return [job_of(job.passenger).state for job in jobs]


def test_a_trip_is_worked_offline_up_to_a_handover(airport, buggy, open_phone, check_accessibility):
    ann, bob, cy = (
        rider(airport, "G1", destination, name=name)
        for name, destination in [("Ann Able", "G3"), ("Bob Baker", "G3"), ("Cy Cole", "G4")]
    )
    give(buggy, ann, bob, cy, (cy, "G2"), ann, bob)
    walker = on_duty(airport, at="G2", name="Wes Walker")
    assignments.on_duty(walker).amend(next_task="standby", heading=job_of(cy.passenger).via)
    phone = open_phone(buggy)
    next_stop = phone.page.get_by_role("region", name="Next stop")
    phone.shows("1 min drive")
    expect(next_stop).to_contain_text("Then full")

    phone.lose_connection()
    phone.tap("Accept", "I have arrived")
    check_accessibility(phone.page)
    phone.tap("Other", "Ann Able", "Picked up: only this passenger")
    phone.says("Find your passengers at Gate G1")
    phone.tap("Not here: Bob Baker", "Confirm", "Picked up")
    phone.page.reload()
    phone.says("Hand them over at Gate G2")
    expect(next_stop).to_contain_text("Wes Walker is to take them on to Gate G4")
    expect(next_stop).to_contain_text("Then 2 seats left")
    phone.tap("Delivered")
    phone.says("Take them to Gate G3")
    phone.tap("Delivered")
    phone.says("You are free")

    phone.regain_connection()
    phone.has_sent_everything()
    assert states(ann, bob, cy) == ["done", "no_show", "waiting"]
    assert job_of(cy.passenger).origin.code == "G2"
    expect(phone.page.get_by_role("alert")).to_be_empty()


def test_a_late_tap_counts_for_the_others_and_one_undo_takes_back_everyone(
    airport, buggy, open_phone
):
    ann, bob, cy = (rider(airport, name=name) for name in ("Ann Able", "Bob Baker", "Cy Cole"))
    give(buggy, ann, bob, cy, ann, bob, cy)
    phone = open_phone(buggy)
    phone.tap("Accept", "I have arrived")
    phone.has_sent_everything()
    phone.lose_connection()
    with changing(airport):
        assignments.take_back(airport, part(buggy, cy), "replanned")
    give(other := driver(airport), cy, cy)
    board(other, cy)
    phone.tap("Picked up 3 passengers")
    phone.regain_connection()
    phone.shows("Not counted: Picked up")
    expect(phone.page.get_by_role("alert")).to_contain_text("Cy Cole")

    phone.tap("Delivered 2 passengers")
    phone.has_sent_everything()
    phone.tap("Undo", "Undo")
    phone.says("Take them to Gate G3")
    phone.has_sent_everything()
    assert [part(buggy, job).state for job in (ann, bob)] == ["serving", "serving"]


def test_a_driver_reports_a_breakdown_and_takes_a_spare_offline(airport, buggy, open_phone):
    broken, spare, job = airport.vehicles.get(), vehicle(airport), rider(airport)
    give(buggy, job, job)
    board(buggy, job)
    phone = open_phone(buggy)
    phone.shows("Getting off")
    expect(phone.page.get_by_role("region", name="Route")).to_be_visible()
    phone.lose_connection()

    phone.tap("Menu", "Vehicle")
    phone.tap("It has broken down")
    phone.page.get_by_label("Nearest place").select_option(label="Gate G1")
    phone.tap("Leave the vehicle", "Menu", "Vehicle", "Take buggy 2", "Take the vehicle")
    phone.shows("Your change of vehicle has not been sent")
    phone.regain_connection()
    phone.has_sent_everything()

    broken.refresh_from_db()
    assert not broken.in_service
    assert assignments.on_duty(buggy).vehicle == spare
    assert (states(job), job_of(job.passenger).origin.code) == (["waiting"], "G1")
