from datetime import timedelta

from playwright.sync_api import expect

from reports.staffing import questions, running
from tests import factories


def test_an_admin_asks_for_a_dates_shifts_and_adds_them_to_the_roster(
    airport, open_page, check_accessibility, monkeypatch
):
    monkeypatch.setattr(
        running.child_process, "call", lambda run, *args, progress: run(*args, progress)
    )
    for days in ("FITTED_DAYS", "ROUGH_MODEL_DAYS", "FRESH_DAYS"):
        monkeypatch.setattr(questions, days, 1)
    start, _ = airport.day_bounds(airport.today() + timedelta(days=1))
    flight = factories.make_flight(airport, "arrival")
    flight.scheduled_at = start + timedelta(hours=1)
    flight.save()
    factories.make_passenger(airport, inbound=flight)

    page = open_page(factories.make_user(airport, "admin"), "/airports/TST/staffing/")
    check_accessibility(page)
    page.get_by_label("Passengers expected").fill("1")
    page.get_by_role("button", name="Propose shifts").click(timeout=120_000)
    expect(page.get_by_role("img", name="Escorts on duty through the day")).to_be_visible()
    expect(page.get_by_role("row", name="Current roster")).to_contain_text("Met on 0 of 1 days")
    expect(page.get_by_role("row", name="Proposed")).to_contain_text("Met on 1 of 1 days")
    check_accessibility(page)

    page.get_by_role("button", name="Add the missing one").click()
    expect(page.get_by_role("status")).to_have_text("1 open shift was added.")
    assert airport.shifts.get().escort is None
