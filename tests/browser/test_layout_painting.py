from datetime import time

from django.urls import reverse
from playwright.sync_api import expect

from airports.layouts.saving import save_corridor, save_place
from tests.apron import add_kind, add_stand
from tests.browser.test_layout_editor import between, click_map, drag, press, save, spot
from tests.factories import make_user, place


def stroke(page, start, end):
    one, other = spot(page, start), spot(page, end)
    drag(page, one, other[0] - one[0], other[1] - one[1])


def test_an_admin_paints_where_a_buggy_may_go_and_the_zones(
    airport, open_page, check_accessibility
):
    add_kind(airport, "Ambulift")
    add_kind(airport, "Buggy")
    save_corridor(airport, airport.corridors.get(origin__code="BAG"), kind="lift")
    page = open_page(make_user(airport, "admin"), reverse("vehicles", args=["TST"]))
    page.get_by_role("link", name="Choose where Buggy may go").click()
    allowed = page.locator("#drive-form output")

    press(page, "Every walkway and ramp")
    expect(allowed).to_contain_text("4 of 5")
    page.locator("#drive-form").get_by_label("Erase instead").check()
    stroke(page, "G1", "G4")
    expect(allowed).to_contain_text("1 of 5")
    press(page, "Undo")
    expect(allowed).to_contain_text("4 of 5")
    click_map(page, *between(page, "G3", "G4"))

    press(page, "Zones")
    press(page, "Guess from gate letters and names")
    page.get_by_label("Zone to paint").fill("Landside")
    stroke(page, "BAG", "DESK")
    check_accessibility(page)
    save(page)

    # A minute's walk at 1.3 m/s, driven at 8 km/h.
    assert [c.drive for c in airport.corridors.all()] == [{}, *[{"Buggy": 35}] * 3, {}]
    assert [p.zone for p in airport.places.all()] == ["Landside"] * 2 + ["Pier G"] * 4


def test_the_inspector_edits_roads_and_handovers_and_the_checks_follow(airport, open_page):
    add_kind(airport, "bus")
    save_place(airport, add_stand(airport), x=600)
    page = open_page(make_user(airport, "admin"), reverse("layout", args=["TST"]))

    click_map(page, *between(page, "G4", "R1"))
    page.get_by_label("Seconds by lift").fill("")
    page.get_by_label("Seconds by bus").focus()
    expect(page.locator("#check-stands")).to_contain_text("Nothing reaches 1 stand")
    page.get_by_label("Seconds by bus").fill("200")
    click_map(page, *spot(page, "G2"))
    expect(page.locator("#check-good")).to_be_visible()
    page.get_by_label("Handover place").check()
    for label, value in {"Opens": "05:00", "Closes": "22:00", "Holds, people": "6"}.items():
        page.get_by_label(label).fill(value)
    page.get_by_label("Staffed").check()
    save(page)

    assert airport.corridors.get(walkable=False).drive == {"bus": 200}
    gate = place(airport, "G2")
    assert (gate.handover, gate.staffed, gate.capacity, gate.closes_at) == (True, True, 6, time(22))
