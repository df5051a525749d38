"""A supervisor's first quarter of an hour, with nothing but a browser and their own files."""

from playwright.sync_api import expect

from escortops.pages.first_run import setup_path
from tests.factories import PASSWORD, minutes

LAYOUT = """code,kind,x,y
Desk,desk,0,0
Bags,baggage,0,40
A1,gate,80,0
A2,gate,160,0

from,to,seconds
Desk,Bags,30
Desk,A1,60
A1,A2,60
"""
STAFF = "Kuka;Skills\nZoë Example;transfer\nBo Example;transfer\n"


def upload(page, link, content):
    page.get_by_role("link", name=link).click()
    file = {"name": "export.csv", "mimeType": "text/csv", "buffer": content.encode("cp1252")}
    page.get_by_label("File:").set_input_files(file)
    page.get_by_role("button", name="Preview").click()


def confirm(page):
    page.get_by_role("button", name="Confirm import").click()


def test_an_empty_install_leads_to_a_first_assignment(
    transactional_db, open_page, check_accessibility
):
    page = open_page(path=setup_path())
    page.get_by_label("Username").fill("supervisor")
    page.get_by_label("Password:").fill(PASSWORD)
    page.get_by_label("Password again").fill(PASSWORD)
    page.get_by_role("button", name="Create the account").click()
    page.get_by_label("Code").fill("osl")
    page.get_by_label("Time zone").select_option("Europe/Oslo")
    page.get_by_role("button", name="Add the airport").click()
    step = page.locator("[aria-current=step] h2")

    expect(step).to_have_text("Layout")
    check_accessibility(page)
    upload(page, "Import a layout", LAYOUT)
    confirm(page)

    expect(step).to_have_text("Escorts")
    upload(page, "Import escorts", STAFF)
    expect(page.get_by_role("alert")).to_contain_text("One fault stops this import")
    check_accessibility(page)
    page.get_by_label("Name", exact=True).select_option("Kuka")
    page.get_by_role("button", name="Update the preview").click()
    confirm(page)

    expect(step).to_have_text("Shifts")
    hours = f"{minutes(-5).isoformat()},{minutes(480).isoformat()}"
    upload(page, "Import shifts", f'Employee,Start,End\n"Example, Zoë",{hours}\n')
    confirm(page)

    expect(step).to_have_text("Flights")
    landing = minutes(2).isoformat()
    upload(page, "Import flights", f"Flight,Direction,Scheduled,Gate\nXX 0123,ARR,{landing},a 2\n")
    confirm(page)

    expect(step).to_have_text("Dispatch")
    page.get_by_role("link", name="Sign an escort in").click()
    page.get_by_role("dialog").get_by_label("Zoë Example").first.check()
    page.get_by_role("dialog").get_by_role("button", name="Sign in", exact=True).click()
    expect(page.locator("#escorts")).to_contain_text("Zoë Example")

    page.goto("/airports/OSL/import/requests/")
    page.get_by_label("Or paste it").fill("Name\tSSR\tArrival flight\nPat Example\tWCHR\tXX123\n")
    page.get_by_role("button", name="Preview").click()
    confirm(page)
    page.get_by_role("link", name="Board", exact=True).click()

    expect(page.locator("#attention")).to_contain_text("Radio Zoë Example")
    expect(page.locator("#jobs")).to_contain_text("Pat Example")
