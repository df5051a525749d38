"""A party is booked at the desk, and followed on the manifest and on a passenger's link."""

from playwright.sync_api import expect

from airports.layouts import saving
from tests.factories import make_flight, make_user, on_duty, place, replan, tap

PHONE = {"width": 390, "height": 844}


def test_a_party_is_booked_to_a_lounge_and_followed(airport, open_page, check_accessibility):
    lounge = {"kind": "lounge", "name": "Quiet Lounge", "handover": True, "staffed": True}
    saving.save_place(airport, place(airport, "G1"), **lounge)
    airport.refresh_from_db()
    flight = make_flight(airport, gate="G4", in_minutes=150)
    page = open_page(make_user(airport, "agent"))
    page.get_by_text("Party and companions").click()
    page.get_by_text("More details").click()
    expect(page.get_by_label("Passenger 3: Name")).to_be_hidden()
    for label, text in {
        "Name": "Ada Example",
        "Flight": "XX100",
        "Need": "s",
        "Take to": "G1",
        "Companions who need no help": "1",
    }.items():
        page.get_by_label(label, exact=True).fill(text)
    page.get_by_label("Passenger 2: Name").press_sequentially("Bo Example\n")
    page.keyboard.type("s")
    expect(page.get_by_label("Passenger 3: Name")).to_be_visible()
    check_accessibility(page)
    page.get_by_role("button", name="Request an escort").click()
    expect(page.locator("#chosen")).to_contain_text("Travels with Bo Example")
    expect(page.locator("#chosen")).to_contain_text("They are to wait at Quiet Lounge")

    page.set_viewport_size(PHONE)
    page.goto(f"/airports/TST/flights/{flight.pk}/manifest/")
    expect(page.locator("#met")).to_have_text("0 of 2 met")
    escort = on_duty(airport, name="Eve Example")
    replan(airport)
    met = tap(escort, "accept", "arrived", "picked-up", "delivered").job.passenger
    expect(page.locator("#met")).to_have_text("1 of 2 met")
    expect(page.locator(f"#passenger-{met.pk}")).to_contain_text("Waits at Quiet Lounge")
    check_accessibility(page)

    page.goto(f"/airports/TST/desk/passengers/{met.pk}/slip/")
    page.goto(page.locator(".slip a").get_attribute("href"))
    expect(page.get_by_role("heading", level=1)).to_have_text("You are at Quiet Lounge")
    next_stage = page.locator("#stages [aria-current]")
    expect(next_stage).to_contain_text("We fetch you from Quiet Lounge Next, at about")
    check_accessibility(page)
