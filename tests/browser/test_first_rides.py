"""An airport with shared rides is set up from nothing, and meets 25 passengers at a remote stand.

Everything is done and read on the screens. Who takes whom is left to the plan.
"""

import re
import time
from zoneinfo import ZoneInfo

import pytest
from playwright.sync_api import expect

from escortops.pages.first_run import setup_path
from tests.browser.phone.conftest import Phone
from tests.factories import PASSWORD, minutes

# Only a failing run waits this long. The first plan compiles its kernel.
PATIENCE_SECONDS = 180

LAYOUT = """code,kind,name,x,y
Bags,baggage,Baggage hall,0,60
Desk,desk,Help desk,0,0
A1,gate,,150,0
A2,gate,,300,0
A3,gate,,450,0

from,to,seconds
Bags,Desk,45
Desk,A1,120
A1,A2,120
A2,A3,120
"""
# Each escort's skill and vehicle. The last one works by radio.
STAFF = {
    "Lena Lift": ("driving", "Ambulift 1"),
    "Bea Buggy": ("driving", "Buggy 1"),
    "Wes Walker": ("transfer", ""),
    "Rae Radio": ("transfer", ""),
}
ARRIVING = (
    "Alder Birch Cedar Dogwood Elm Fir Ginkgo Hazel Ironwood Juniper Kapok Larch Maple Nutmeg Oak "
    "Poplar Quince Rowan Spruce Teak Upas Viburnum"
)
CONNECTING = ["Willow", "Yew", "Zelkova"]
PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}
TABLET = {"width": 1024, "height": 768}


@pytest.fixture(autouse=True)
def patience():
    """Six screens poll one server, which plans within each request."""
    expect.set_options(timeout=60_000)
    yield
    expect.set_options(timeout=None)


def follow(page, *links):
    for name in links:
        page.get_by_role("link", name=name, exact=True).first.click()
        page.wait_for_load_state()


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def save(page, fields):
    for label, value in fields.items():
        field = page.get_by_label(re.compile(f"^{label}"))
        if field.evaluate("field => field.tagName") == "SELECT":
            field.select_option(label=value)
        else:
            field.fill(value)
    with page.expect_navigation():
        press(page, "Save")
    expect(page.locator(".errorlist")).to_have_count(0)


def paste(page, kind, *rows):
    page.goto(f"/airports/OSL/import/{kind}/")
    page.get_by_label("Or paste it").fill("\n".join(rows))
    press(page, "Preview")
    with page.expect_navigation():
        press(page, "Confirm import")


def set_up_the_airport(page):
    page.get_by_label("Username").fill("supervisor")
    page.get_by_label("Password:").fill(PASSWORD)
    page.get_by_label("Password again").fill(PASSWORD)
    press(page, "Create the account")
    page.get_by_label("Code").fill("OSL")
    page.get_by_label("Time zone").select_option("Europe/Oslo")
    with page.expect_navigation():
        press(page, "Add the airport")
    paste(page, "layout", LAYOUT)

    follow(page, "Set-up", "Vehicles")
    for kind, seats, chairs in (("Ambulift", "13", "4"), ("Buggy", "7", "1")):
        follow(page, "Add a kind")
        save(page, {"Name": kind, "Passengers": seats, "Of whom": chairs, "Skill": "driving"})
        follow(page, "Add a vehicle")
        save(page, {"Name": f"{kind} 1", "Kind": kind})
    follow(page, "Choose where Buggy may go")
    press(page, "Every walkway and ramp")
    press(page, "Save and go live")
    expect(page.locator("#live")).to_be_visible()

    follow(page, "Set-up", "Lounges", "Add a lounge")
    save(page, {"Name": "Quiet Lounge", "Code": "LNG", "Next to": "A2", "Holds": "8"})
    follow(page, "Stands", "Add a stand")
    save(page, {"Code": "R1", "Bus gate": "A3", "Drive by Ambulift": "3"})
    expect(page.get_by_role("row", name="R1")).to_contain_text("Ambulift")


def roster_and_sign_in(page, open_page):
    """Return the phones of all but the escort who works by radio, who is signed in on the board."""
    paste(page, "escorts", "Name,Skills", *(f"{name},{it[0]}" for name, it in STAFF.items()))
    hours = f"{minutes(-5).isoformat()},{minutes(240).isoformat()}"
    shifts = (f"{name},{hours},{vehicle}" for name, (_, vehicle) in STAFF.items())
    paste(page, "shifts", "Name,Start,End,Vehicle", *shifts)
    follow(page, "Set-up")
    press(page, "Make sign-in links")
    *with_phones, by_radio = STAFF
    phones = []
    for name in with_phones:
        link = page.locator("section", has_text=name).locator(".secret").inner_text()
        phone = Phone(open_page(path=link, **PHONE))
        for field in phone.page.locator("[type=password]").all():
            field.fill(PASSWORD)
        phone.tap("Save and sign in", "Start shift")
        phone.has_sent_everything()
        phones.append(phone)
    follow(page, "Set-up", "Sign an escort in")
    page.get_by_role("dialog").get_by_label(by_radio).first.check()
    press(page.get_by_role("dialog"), "Sign in")
    expect(page.locator("#escorts li")).to_have_count(len(STAFF))
    return phones


def book_the_flights(page, landing, leaving):
    paste(
        page,
        "flights",
        "Flight,Direction,Scheduled,Actual,Gate,Stand",
        f"XX123,ARR,{landing.isoformat()},{landing.isoformat()},,R1",
        f"XX456,DEP,{leaving.isoformat()},,A1,",
    )
    requests = (
        f"{name} Example,WCHR,XX123,{row}C,{'XX456' if name in CONNECTING else ''}"
        for row, name in enumerate([*ARRIVING.split(), *CONNECTING], 1)
    )
    paste(page, "requests", "Name,SSR,Arrival flight,Seat,Onward flight", *requests)


def open_manifest(page, number, flight_time):
    day = flight_time.astimezone(ZoneInfo("Europe/Oslo")).date()
    page.goto(f"/airports/OSL/flights/?date={day}")
    follow(page, number)


def work_until(is_done, *main_buttons):
    """Keep pressing each screen's main button, whatever it says."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    screens = [button.page for button in main_buttons]
    while not is_done():
        assert time.monotonic() < deadline, [it.inner_text("main") for it in screens]
        for button in main_buttons:
            # In one go: the plan may take the button away at any moment.
            button.evaluate_all("([button]) => button?.click()")
        screens[0].wait_for_timeout(250)


def test_an_empty_install_leads_to_25_passengers_met(transactional_db, open_page):
    page = open_page(path=setup_path())
    page.context.set_default_timeout(1000 * PATIENCE_SECONDS)
    set_up_the_airport(page)
    phones = roster_and_sign_in(page, open_page)
    board, lounge = page.context.new_page(), page.context.new_page()
    board.goto("/airports/OSL/board/")
    board.locator("#escorts").get_by_role("button", name="Rae Radio").click()
    lounge.set_viewport_size(TABLET)
    lounge.goto("/airports/OSL/lounge/")
    landing, leaving = minutes(-1), minutes(300)
    book_the_flights(page, landing, leaving)
    open_manifest(page, "XX123", landing)
    expect(page.locator("#met")).to_have_text("0 of 25 met")

    # The lift has no signal on the apron, and its driver taps twice.
    lift = phones[0]
    lift.says("Meet at Stand R1")
    seats = [int(row) for row in re.findall(r"Seat (\d+)", lift.page.inner_text("#details"))]
    assert seats == sorted(seats)
    lift.tap("Accept")
    lift.has_sent_everything()
    lift.lose_connection()
    lift.tap("I have arrived")
    pick_up = lift.page.get_by_role("button", name=re.compile(r"^Picked up \d+ passengers"))
    aboard = int(re.search(r"\d+", pick_up.inner_text())[0])
    expect(pick_up).to_be_enabled()
    pick_up.evaluate("button => { button.click(); button.click(); }")
    lift.says("Hand them over at Gate A3")
    lift.regain_connection()
    expect(page.locator("#met")).to_have_text(f"{aboard} of 25 met")
    expect(board.locator("#escorts")).to_contain_text(f"{aboard}/13")
    # Only the lift goes to the stand. The others take over at its bus gate.
    others = board.locator("#escorts li").filter(has_not_text="Lena Lift")
    expect(others.filter(has_text="A3 →").first).to_be_visible()
    expect(others.filter(has_text="R1")).to_have_count(0)
    expect(board.locator("#panel")).not_to_contain_text("R1")

    states = page.locator(".manifest .state")
    arrived = states.filter(has_text="Finished")
    in_lounge = states.filter(has_text="Waits at Quiet Lounge")
    work_until(
        lambda: (arrived.count(), in_lounge.count()) == (22, 3),
        *(phone.page.locator("#step:visible[aria-disabled=false]") for phone in phones),
        board.locator("#panel [role=group] button.primary"),
    )

    # Those who connect wait in the lounge, where the host learns of their new gate.
    expect(lounge.locator("#count")).to_have_text("3 of 8 places taken")
    guest = lounge.locator("#here li", has_text="Willow Example")
    guest.get_by_role("button", name="Checked").dblclick()
    expect(guest).to_contain_text("· checked")
    open_manifest(board, "XX456", leaving)
    follow(board, "Edit flight")
    save(board, {"Gate": "A3"})
    expect(lounge.locator("#leaving li")).to_contain_text(["to A3"] * 3)
    expect(page.locator("#met")).to_have_text("25 of 25 met")
