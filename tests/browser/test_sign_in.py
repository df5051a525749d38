from playwright.sync_api import expect

from tests.factories import make_user


def test_a_wrong_password_is_explained(airport, open_page, check_accessibility):
    user = make_user(airport, "dispatcher")
    page = open_page(path="/")
    page.get_by_label("Username").fill(user.username)
    page.get_by_label("Password").fill("a wrong guess")
    page.keyboard.press("Enter")

    expect(page.get_by_text("Please enter a correct username and password")).to_be_visible()
    check_accessibility(page)


def test_a_dispatcher_lands_on_the_board(airport, open_page):
    page = open_page(make_user(airport, "dispatcher"))

    assert page.url.endswith("/airports/TST/board/")


def test_the_records_and_the_api_reference_keep_to_the_security_policy(airport, open_page):
    page = open_page(make_user(airport, "admin"), "/admin/")
    expect(page.get_by_text("Times here are UTC")).to_be_visible()

    page.goto("/api/v1/docs/")
    # Swagger UI draws only the part of a long list that is in view.
    page.locator(".opblock").get_by_text("/api/v1/airports/").first.wait_for()
