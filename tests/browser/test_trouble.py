"""What people see when the database is busy, or background work keeps failing."""

from playwright.sync_api import expect

from airports import clock
from airports.models import TaskFailure
from dispatch.models import Alert
from dispatch.services.alerts import raise_alert
from tests.airports.transactions.test_time_limits import another_writer
from tests.factories import make_user, on_duty, replan


def test_the_board_says_that_the_database_is_busy_and_which_work_keeps_failing(
    airport, open_page, check_accessibility
):
    raise_alert(airport, Alert.Kind.ESCORT_HELP, escort=on_duty(airport))
    replan(airport)
    times = {"times": 12, "first_at": clock.now(), "last_at": clock.now()}
    TaskFailure.objects.create(task="reports.tasks.sweep", error_type="OverflowError", **times)
    page = open_page(make_user(airport, "admin"), "/airports/TST/board/")
    expect(page.get_by_text("daily report keeps failing")).to_be_visible()
    check_accessibility(page)

    with another_writer():
        page.get_by_role("button", name="Clear").first.click()
        expect(page.locator("#toast")).to_contain_text("Another change", timeout=20_000)


def test_a_form_that_met_a_busy_database_is_sent_again_by_a_reload(airport, open_page):
    page = open_page(make_user(airport, "admin"), "/airports/TST/setup/settings/")
    page.get_by_label("Name").first.fill("Renamed Field")

    with another_writer():
        page.get_by_role("button", name="Save").first.click()
        expect(page.locator("h1")).to_have_text("Try again in a moment", timeout=20_000)
    page.reload()

    airport.refresh_from_db()
    assert airport.name == "Renamed Field"
