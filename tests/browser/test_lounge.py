from playwright.sync_api import expect

from airports import clock
from tests.factories import make_passenger, make_user, minutes
from tests.rides import add_rides, board, driver, give, rider


def test_a_host_sees_who_comes_and_records_an_overdue_check(
    airport, open_page, check_accessibility
):
    airport.dispatching = False
    airport.save()
    add_rides(airport, staffed=True, capacity=12)
    for name, since in (("Ada Example", minutes(-40)), ("Ben Example", clock.now())):
        make_passenger(airport, name, origin="G2", destination="G4", present_at=since)
    tablet = {"width": 1024, "height": 768}
    page = open_page(make_user(airport, "agent"), "/airports/TST/lounge/", viewport=tablet)
    row = page.locator("#here li", has_text="Ada Example")
    expect(row).to_contain_text("Overdue since")
    check_accessibility(page)

    buggy, job = driver(airport), rider(airport, name="Cleo Example", companions=1)
    give(buggy, job, (job, "G2"))
    board(buggy, job)
    page.context.set_offline(True)
    row.get_by_role("button", name="Checked").click()
    expect(page.get_by_text("The check was not recorded")).to_be_visible()
    page.context.set_offline(False)
    expect(page.locator("#coming")).to_contain_text("Cleo Example")
    row.get_by_role("button", name="Checked").click()

    expect(row).to_contain_text("Check by")
    expect(page.get_by_text("The check was not recorded")).to_be_hidden()
