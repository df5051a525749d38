import io

import pytest
from django.urls import reverse
from PIL import Image
from playwright.sync_api import expect

from airports.layouts.saving import save_layout, save_place, set_closed
from airports.layouts.starters import starter_layout
from airports.layouts.storage import load_layout
from airports.models import FloorPlan
from airports.queries.terminal import terminal_of
from airports.setup.services import create_airport
from tests import factories
from tests.apron import add_stand


@pytest.fixture
def editor(open_page):
    def open_editor(airport, role="admin"):
        return open_page(factories.make_user(airport, role), reverse("layout", args=[airport.code]))

    return open_editor


@pytest.fixture
def empty(transactional_db):
    return create_airport("NEW")


def press(page, name):
    page.get_by_role("button", name=name, exact=True).locator("visible=true").first.click()


def click_map(page, x, y):
    page.locator("#map").click(position={"x": x, "y": y})


def spot(page, code):
    """Return where a place is drawn, in the map's pixels."""
    drawn = page.locator(f'#map [data-code="{code}"]').get_attribute("transform")
    return [float(number) for number in drawn.removeprefix("translate(")[:-1].split()]


def between(page, one, other):
    return [(a + b) / 2 for a, b in zip(spot(page, one), spot(page, other), strict=True)]


def drag(page, start, right, down):
    box = page.locator("#map").bounding_box()
    x, y = box["x"] + start[0], box["y"] + start[1]
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + right, y + down, steps=3)
    page.mouse.up()


def save(page):
    press(page, "Save and go live")
    page.locator("#live").wait_for(timeout=120_000)  # the first plan compiles its kernel


def walk(airport, origin, destination):
    airport.refresh_from_db()
    ends = (factories.place(airport, code).pk for code in (origin, destination))
    return terminal_of(airport).seconds(*ends)


def test_a_supervisor_draws_a_pier_and_the_route_shown_is_the_one_planned(
    editor, empty, check_accessibility
):
    page = editor(empty)
    check_accessibility(page)
    press(page, "Start on a blank map")
    click_map(page, 200, 300)
    click_map(page, 200 + 624, 300)  # 520 m, which is 400 s
    page.keyboard.press("Escape")
    press(page, "Add a row of gates")
    page.get_by_label("First gate").fill("B09")
    page.get_by_label("How many").fill("6")
    press(page, "Add gates")
    press(page, "Desk")
    click_map(page, 200, 300)
    press(page, "Baggage hall")
    click_map(page, 260, 331)

    press(page, "Route")
    click_map(page, *spot(page, "DESK1"))
    click_map(page, *spot(page, "B14"))
    expect(page.locator("#route-empty")).to_have_text("5 min 15 s")
    expect(page.locator("#route-loaded")).to_have_text("10 min 30 s")
    check_accessibility(page)
    assert not empty.places.exists()

    save(page)
    gates = empty.places.filter(kind="gate").values_list("code", flat=True)
    assert list(gates) == ["B09", "B10", "B11", "B12", "B13", "B14"]
    assert walk(empty, "DESK1", "B14") == 315
    assert walk(empty, "DESK1", "BAG1") == 38 + 20


def test_dragging_a_place_retimes_its_corridors_and_is_one_step_to_undo(editor, airport):
    page = editor(airport)
    (left, _), start = spot(page, "G3"), spot(page, "G4")
    drag(page, start, -(start[0] - left) / 2, 0)
    page.keyboard.press("Control+z")
    expect(page.get_by_role("button", name="Save and go live")).to_be_disabled()
    press(page, "Redo")
    save(page)
    assert walk(airport, "G3", "G4") == 30


def test_removing_a_place_leaves_the_corridor_through_it_whole(editor, airport):
    page = editor(airport)
    click_map(page, *spot(page, "G2"))
    page.keyboard.press("Delete")
    save(page)
    assert not airport.places.filter(code="G2").exists()
    assert walk(airport, "G1", "G3") == 120


def test_unreachable_places_are_shown_before_the_layout_goes_live(editor, airport):
    page = editor(airport)
    click_map(page, *between(page, "G3", "G4"))
    page.get_by_label("One way").check()
    expect(page.locator("#check-unreachable")).to_contain_text("G4")
    expect(page.locator("#map .cut-off")).to_have_text("G4")
    press(page, "Save and go live")
    expect(page.get_by_role("dialog")).to_contain_text("cannot get to and from G4")
    press(page, "Cancel")
    assert not airport.corridors.filter(one_way=True).exists()


def test_the_tables_edit_the_layout_by_keyboard_alone(editor, airport, check_accessibility):
    page = editor(airport)
    page.get_by_role("button", name="Table").press("Enter")
    page.get_by_label("New code").focus()
    page.keyboard.type("<b>G5\n")
    expect(page.get_by_role("row", name="<b>G5")).to_contain_text("Unreachable")
    page.get_by_label("Starts at").focus()
    for text in ("g 4", "<b>G5", "75\n"):
        page.keyboard.type(text)
        page.keyboard.press("Tab")
    page.get_by_label("Seconds for G1 ↔ G2").fill("90")
    page.keyboard.press("Tab")
    expect(page.get_by_role("button", name="G2 ↔ G3")).to_be_focused()

    row = page.get_by_role("button", name="G1", exact=True)
    row.press("Enter")
    page.keyboard.press("Tab")
    page.keyboard.type("A1")
    page.keyboard.press("Escape")
    expect(page.get_by_role("button", name="A1", exact=True)).to_be_focused()
    check_accessibility(page)
    save(page)
    assert walk(airport, "A1", "<b>G5") == 90 + 60 + 60 + 75


def test_a_dispatcher_closes_a_lift_and_learns_who_is_cut_off(editor, empty, check_accessibility):
    save_layout(empty, starter_layout("logan"))
    factories.make_passenger(empty, origin="DESK1", destination="A20")
    page = editor(empty, "dispatcher")
    expect(page.get_by_role("button", name="Save and go live")).to_have_count(0)
    click_map(page, *spot(page, "LIFT1"))
    press(page, "Close now")
    expect(page.locator("#layout-message")).to_contain_text("1 open job has no step-free way")
    assert [corridor.kind for corridor in empty.corridors.filter(closed=True)] == ["lift"]
    check_accessibility(page)
    press(page, "Reopen now")
    expect(page.locator("#check-good")).to_be_visible()


def test_saving_over_a_colleague_asks_first_and_keeps_their_closure(editor, airport):
    page = editor(airport)
    click_map(page, *spot(page, "G1"))
    page.get_by_label("Name", exact=True).fill("Quiet gate")
    page.keyboard.press("Enter")
    page.keyboard.press("Tab")
    closed, _tally = set_closed(airport.corridors.last(), True)
    press(page, "Save and go live")
    press(page, "Save mine")
    expect(page.locator("#live")).to_be_visible()
    assert factories.place(airport, "G1").name == "Quiet gate"
    assert airport.corridors.get(closed=True) == closed


def test_a_double_click_saves_once(editor, airport):
    page, held = editor(airport), []
    click_map(page, *spot(page, "G2"))
    page.keyboard.press("Delete")
    page.route("**/api/**/layout/", lambda route: held.append(route))

    page.get_by_role("button", name="Save and go live").dblclick()
    page.wait_for_timeout(300)

    assert len(held) == 1
    held[0].abort()
    expect(page.locator("#layout-message")).to_contain_text("try again")
    page.unroute("**/api/**/layout/")
    save(page)


def test_a_starter_is_a_draft_until_it_is_saved(editor, empty):
    page = editor(empty)
    press(page, "A straight line")
    expect(page.locator("#unsaved")).to_be_visible()
    save(page)
    assert len(load_layout(empty).places) == len(starter_layout("line").places)


def test_a_floor_plan_is_scaled_by_two_points_of_known_distance(editor, empty):
    picture = io.BytesIO()
    Image.new("RGB", (800, 400), "wheat").save(picture, "PNG")
    page = editor(empty)
    file = {"name": "plan.png", "mimeType": "image/png", "buffer": picture.getvalue()}
    page.locator("#plan-file").set_input_files(file)
    expect(page.locator("#map image")).to_be_visible()
    press(page, "Set scale")
    half = float(page.locator("#map image").get_attribute("width")) / 2
    click_map(page, 100, 300)
    click_map(page, 100 + half, 300)
    page.get_by_label("Metres", exact=True).fill("500")
    press(page, "Scale the floor plan")
    expect(page.locator("#plan-form [name=width]")).not_to_have_value("600")
    assert FloorPlan.objects.get(airport=empty).width == pytest.approx(1000, rel=0.005)


def test_a_place_added_on_a_closed_corridor_leaves_all_of_it_closed(airport, editor):
    set_closed(airport.corridors.get(destination__code="G4"), True)
    page = editor(airport)
    page.locator("[data-action=tool][value=gate]").click()
    click_map(page, *between(page, "G3", "G4"))
    expect(page.get_by_text("2 corridors are closed")).to_be_visible()

    press(page, "Save and go live")
    press(page, "Go live anyway")
    page.locator("#live").wait_for(timeout=120_000)

    assert airport.corridors.filter(closed=True).count() == 2


def test_a_road_to_a_stand_survives_being_split(airport, editor):
    save_place(airport, add_stand(airport, seconds=300), x=600, zone="Apron")
    page = editor(airport)
    expect(page.locator("#check-good")).to_be_visible()
    expect(page.locator('#map [data-code="R1"] use')).to_have_attribute("href", "#glyph-stand")
    page.locator("[data-action=tool][value=junction]").click()
    click_map(page, *between(page, "G4", "R1"))

    save(page)

    roads = airport.corridors.filter(walkable=False)
    assert (len(roads), sum(road.drive["lift"] for road in roads)) == (2, 300)
    assert factories.place(airport, "R1").zone == "Apron"


def test_a_code_that_clashes_stops_the_save(airport, editor):
    page = editor(airport)
    click_map(page, *spot(page, "G4"))
    form = page.locator("#place-form")
    form.get_by_label("Code").fill("g3")
    form.get_by_label("Name").fill("Far end")
    form.get_by_label("Name").blur()

    press(page, "Save and go live")

    expect(page.get_by_text("Nothing was saved. Another place is already")).to_be_visible()
    form.get_by_label("Code").fill("G9")
    save(page)
    assert airport.places.get(code="G9").name == "Far end"


def test_a_route_reads_the_word_gate_and_names_an_unknown_place(airport, editor):
    page = editor(airport)
    form = page.locator("#route-form")
    form.get_by_label("From").fill("desk")
    form.get_by_label("To").fill("Gate G4")
    expect(page.locator("#route-empty")).to_have_text("4 min")
    form.get_by_label("To").fill("Gate G7")
    expect(form.get_by_text("No place is called “Gate G7”.")).to_be_visible()
