"""A dispatcher works a buggy's trip by radio, and keeps to one zone."""

import re

import pytest
from playwright.sync_api import expect

from airports.layouts import saving
from dispatch.services import assignments
from tests.factories import make_user, on_duty, place
from tests.rides import add_rides, driver, rider

LABELS_ARE_CLEAR = """() => {
    const boxes = (selector) =>
        [...document.querySelectorAll(selector)].map((it) => it.getBoundingClientRect());
    const [map] = boxes("#map .layout-map"), markers = boxes("#map .marker > :not(title, .halo)");
    const meet = (a, b) =>
        Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1 &&
        Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 1;
    return markers.length && boxes("#map .drawn text").every((label) =>
        label.left >= map.left && label.right <= map.right && !markers.some((m) => meet(m, label)));
}"""


@pytest.fixture
def airport(airport):
    add_rides(airport, staffed=True, capacity=6)
    long_name = "Baggage hall for international arrivals"
    saving.save_place(airport, place(airport, "BAG"), name=long_name, zone="Hall")
    saving.save_place(airport, place(airport, "G4"), zone="Pier")
    airport.refresh_from_db()
    return airport


def button(scope, name):
    return scope.get_by_role("button", name=re.compile(f"^{name}"))


def test_a_shared_trip_is_worked_by_radio(airport, open_page, check_accessibility):
    buggy = driver(airport, name="Dee Driver", account=False)
    for name in ("Ann", "Bob", "Cy"):
        rider(airport, name=f"{name} Example")
    page = open_page(make_user(airport, "dispatcher"), "/airports/TST/board/")
    panel, dialog = page.locator("#panel"), page.locator("#dialog")
    expect(page.locator("#attention")).to_contain_text("Ann Example, Bob Example, Cy Example")
    expect(page.locator("#jobs .team")).to_contain_text(["Dee Driver"] * 3)

    button(page.locator("#escorts"), "Dee Driver").click()
    button(panel, "Accept").click()
    expect(button(panel, r"Arrived \(3\)")).to_be_visible()
    button(panel, "Take off the trip ?: Cy").click()
    button(dialog, "Rule out").click()
    expect(button(panel, r"Arrived \(2\)")).to_be_visible()
    button(panel, "Add a passenger").click()
    button(dialog, "Choose ?: Cy").click()
    expect(dialog).to_contain_text("The trip of Dee Driver with this change")
    button(dialog, "Assign and pin").click()
    button(panel, r"Arrived \(3\)").click()
    button(panel, r"Picked up \(3\)").click()
    expect(page.locator("#escorts .load")).to_contain_text("3/3")
    expect(page.locator("#map .markers")).to_contain_text("3/3")
    page.wait_for_function(LABELS_ARE_CLEAR)
    check_accessibility(page)

    button(panel, "Hand over ?: Bob").click()
    with page.expect_response(re.compile("hand-over")):
        dialog.get_by_label("The passenger waits at").select_option(label="G2")
    expect(dialog.locator("option[selected]")).to_have_text("G2")
    button(dialog, "Hand over").click()
    expect(page.locator("#map .lounges")).to_contain_text("1 of 6")
    button(panel, r"Delivered \(2\)").click()
    expect(panel.locator("header")).to_contain_text("Free")
    button(panel, "Change vehicle").click()
    button(dialog, "Make the change").click()
    expect(page.locator("#toast")).to_have_text("Dee Driver is on foot.")
    assert assignments.on_duty(buggy).vehicle is None


def test_the_zone_is_kept_and_a_search_looks_beyond_it(airport, open_page):
    for name, at in (("Hal", "BAG"), ("Pia", "G4")):
        on_duty(airport, at, name=f"{name} Escort")
        rider(airport, at, "G1", name=f"{name} Example")
    page = open_page(make_user(airport, "dispatcher"), "/airports/TST/board/")
    page.get_by_label("Zone").select_option("Pier")

    page.reload()

    expect(page.locator("#jobs li strong")).to_have_text(["Pia Example"])
    expect(page.locator("#escorts li strong")).to_have_text(["Pia Escort"])
    page.get_by_label("Search").fill("Hal Example")
    expect(page.locator("#jobs li strong")).to_have_text(["Hal Example"])
