from datetime import timedelta

from playwright.sync_api import expect

from dispatch.intake.services import flights
from tests import factories
from tests.dispatch.intake.typeb.reading import listing


def test_an_agent_pastes_a_list_and_mends_its_bad_line(airport, open_page, check_accessibility):
    flight = factories.make_flight(airport)
    heading = f"XX100/{flight.scheduled_at:%d%b} TST".upper()
    text = listing("1EXAMPLE/ADAMS .R/BLND HK1", "DOE JANE .R/WCHR HK1", flight=heading)
    page = open_page(factories.make_user(airport, "agent"), "/airports/TST/inbox/paste/")
    page.get_by_label("PAL, CAL, PSM or MVT messages").fill(text)
    check_accessibility(page)
    page.get_by_role("button", name="Apply").click()

    expect(page.get_by_role("row", name="PAL XX100")).to_contain_text("Line 5 DOE JANE")
    check_accessibility(page)
    page.get_by_role("link", name="PAL XX100").click()
    check_accessibility(page)
    page.get_by_label("Correct the text").fill(text.replace("DOE JANE", "1DOE/JANEMRS"))
    page.get_by_role("button", name="Save and retry").click()

    expect(page.get_by_text("Nothing needs attention")).to_be_visible()
    assert airport.jobs.count() == 2


def test_changing_the_gate_by_hand_keeps_a_delay_that_came_meanwhile(
    airport, open_page, check_accessibility
):
    flight = factories.make_flight(airport, gate=None, in_minutes=0)
    page = open_page(factories.make_user(airport, "dispatcher"), "/airports/TST/flights/")
    expect(page.get_by_role("row", name="XX100")).to_contain_text("No gate yet")
    check_accessibility(page)
    page.get_by_role("link", name="XX100").click()
    page.get_by_role("link", name="Edit flight").click()
    check_accessibility(page)

    scheduled_at = flight.scheduled_at
    flights.change(flight, estimated_at=scheduled_at + timedelta(minutes=40))
    page.get_by_label("Gate", exact=True).fill("g 3")
    page.get_by_role("button", name="Save").click()

    expect(page.get_by_role("row", name="XX100")).to_contain_text("G3 Delayed to")
    flight.refresh_from_db()
    assert flight.scheduled_at == scheduled_at
