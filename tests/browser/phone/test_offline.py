"""The network is cut, answers get lost, sessions end, and phones change hands."""

from datetime import timedelta

from django.contrib.sessions.models import Session

from airports import clock
from dispatch.models import Assignment, Shift
from dispatch.services import assignments, directives
from tests.factories import job_of, make_passenger, make_user, minutes, on_duty, tap

SLOW_CLOCK = "{ const real = Date.now; Date.now = () => real() - 3 * 3600 * 1000; }"


def test_a_job_done_offline_survives_a_reload_and_arrives_in_order_with_its_true_times(
    airport, escort, open_phone, taps_of, check_accessibility
):
    passenger = make_passenger(airport)
    # Long ago, or the server would hide a wrong time by holding it to the offer's.
    Assignment.objects.update(offered_at=clock.now() - timedelta(hours=4))
    phone = open_phone(escort, SLOW_CLOCK)
    phone.shows("Then to Gate G2")
    phone.lose_connection()
    first_tap = clock.now()
    phone.tap("Accept", "I have arrived")

    phone.page.reload()
    for kept in ("Pat Example", "DESK to Gate G2", "2 taps are saved"):
        phone.shows(kept)
    phone.tap("Picked up", "Delivered")
    last_tap = clock.now()
    check_accessibility(phone.page)
    phone.page.wait_for_timeout(2000)
    assert not taps_of(escort)
    phone.regain_connection()
    phone.has_sent_everything()

    taps, slack = list(taps_of(escort)), timedelta(minutes=1)
    assert [tap.kind for tap in taps] == ["accepted", "arrived", "picked_up", "delivered"]
    assert all(first_tap - slack < tap.at < last_tap + slack for tap in taps)
    assert all(tap.at < tap.recorded_at for tap in taps)
    assert job_of(passenger).state == "done"


def test_a_tap_whose_answer_is_lost_counts_once(airport, escort, open_phone, taps_of):
    make_passenger(airport)
    phone = open_phone(escort)

    def lose_the_answer(route):
        route.fetch()
        route.abort()

    phone.page.route("**/accept/", lose_the_answer, times=1)
    with phone.page.expect_response("**/accept/") as second_try:
        phone.tap("Accept")

    assert second_try.value.headers["idempotent-replayed"] == "true"
    assert [tap.kind for tap in taps_of(escort)] == ["accepted"]


def test_a_wifi_portals_page_is_not_taken_for_an_answer(airport, escort, open_phone, taps_of):
    make_passenger(airport)
    phone = open_phone(escort)
    phone.page.route("**/accept/", lambda route: route.fulfill(body="<h1>Wi-Fi</h1>"), times=1)

    phone.tap("Accept")
    phone.has_sent_everything()

    assert [tap.kind for tap in taps_of(escort)] == ["accepted"]


def test_a_pickup_that_another_escort_has_recorded_is_explained_and_kept(
    airport, escort, open_phone, taps_of, check_accessibility
):
    passenger = make_passenger(airport)
    phone = open_phone(escort)
    phone.lose_connection()
    phone.tap("Accept", "I have arrived", "Picked up", "Help", "Call for help")
    phone.shows("Your call for help has not been sent. Use the radio.")
    other = on_duty(airport)
    directives.pin(airport, job_of(passenger), other, by=make_user(airport, "admin"))
    tap(other, "accept", "arrived", "picked-up")

    phone.regain_connection()
    phone.has_sent_everything()

    for said in (
        "Not counted: Picked up",
        "Another escort has recorded",
        "has your call",
        "Check your passenger",
    ):
        phone.shows(said)
    check_accessibility(phone.page)
    refused = taps_of(escort).filter(kind="tap_refused")
    assert [event.data["step"] for event in refused] == ["picked-up"]


def test_taps_outlast_an_expired_session_and_wait_for_their_own_escort(
    airport, escort, open_phone, taps_of
):
    make_passenger(airport)
    colleague = on_duty(airport, at="G4")
    phone = open_phone(escort)
    phone.lose_connection()
    phone.tap("Accept", "Help", "Call for help")
    Session.objects.all().delete()
    phone.regain_connection()
    phone.shows("2 taps are kept")

    phone.tap("Sign in")
    phone.sign_in(colleague.user)
    phone.has_sent_everything()
    assert "Pat Example" not in phone.page.content() + phone.stored()
    phone.tap("Menu", "Sign out", "Sign out, but stay on duty")
    phone.says("Sign in")
    assert not taps_of(colleague)
    assert not taps_of(escort)

    phone.sign_in(escort.user)
    phone.has_sent_everything()
    assert [tap.kind for tap in taps_of(escort)] == ["accepted", "alert_raised"]


def test_a_tap_is_not_sent_as_someone_who_signed_in_behind_the_apps_back(
    airport, escort, open_phone, taps_of, client, live_server
):
    colleague = on_duty(airport)
    phone = open_phone(escort)
    phone.lose_connection()
    phone.tap("Help", "Call for help")
    client.force_login(colleague.user)
    cookies = {"sessionid": client.cookies["sessionid"].value, "csrftoken": "x" * 32}
    phone.page.context.add_cookies(
        [{"name": name, "value": value, "url": live_server.url} for name, value in cookies.items()]
    )

    phone.regain_connection()
    phone.has_sent_everything()

    assert colleague.name in phone.page.get_by_role("banner").inner_text()
    assert not taps_of(colleague)


def test_a_tap_left_over_from_an_earlier_shift_does_not_end_this_one(escort, open_phone):
    phone = open_phone(escort)
    phone.lose_connection()
    phone.tap("Menu", "End shift", "End shift")
    # Seen from a shift that starts two hours after it, the tap is an old one.
    Shift.objects.update(starts_at=minutes(120))
    Session.objects.all().delete()

    phone.regain_connection()
    phone.tap("Sign in")
    phone.sign_in(escort.user)

    phone.shows("That was in an earlier shift.")
    assert assignments.on_duty(escort)


def test_signing_out_offline_clears_the_phone_at_once_and_finishes_later(
    airport, escort, open_phone, taps_of
):
    make_passenger(airport)
    phone = open_phone(escort)
    phone.lose_connection()
    assert "Pat Example" in phone.stored()

    phone.tap("Accept", "Menu", "Sign out", "End shift and sign out")
    phone.says("Signing out")
    assert "Pat Example" not in phone.page.content() + phone.stored()
    phone.regain_connection()

    phone.says("Sign in")
    assert [tap.kind for tap in taps_of(escort)] == ["accepted", "withdrawn", "signed_out"]
    phone.page.goto("/airports/TST/phone/", wait_until="commit")
    phone.says("Sign in")


def test_signing_out_on_another_page_clears_the_phone_and_the_open_app(airport, escort, open_phone):
    make_passenger(airport)
    phone = open_phone(escort)
    phone.shows("Pat Example")
    other = phone.page.context.new_page()
    other.goto("/password/")
    # The app stays cut off, so only the other page can tell it, and it has nowhere to go yet.
    phone.lose_connection()
    phone.page.context.set_offline(False)

    other.locator("summary").click()
    other.get_by_role("button", name="Sign out").click()

    phone.says("Connecting…")
    assert "Pat Example" not in phone.page.content() + phone.stored()
    phone.regain_connection()
    phone.says("Sign in")


def test_a_tap_that_release_1_stored_is_sent(airport, escort, open_phone, taps_of):
    job = job_of(make_passenger(airport))
    phone = open_phone(escort)
    phone.lose_connection()
    stored = {
        "key": "1-2-3-4",
        "name": "accept",
        "assignment": Assignment.objects.get().pk,
        "origin": job.origin_id,
        "destination": job.destination_id,
        "at": clock.now().isoformat(),
    }
    phone.page.evaluate(
        "([key, taps]) => localStorage.setItem(key, JSON.stringify(taps))",
        [f"escortops.taps.{escort.pk}", [stored]],
    )
    phone.shows("1 tap is saved")

    phone.regain_connection()
    phone.has_sent_everything()

    assert [tap.kind for tap in taps_of(escort)] == ["accepted"]
