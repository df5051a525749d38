import re
from html import unescape

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from airports import clock
from dispatch.models import Passenger
from dispatch.services import passengers
from tests import factories
from tests.dispatch.desk.changing import change_form
from tests.dispatch.desk.passes import boarding_pass, leg, pass_for
from tests.factories import job_of, make_flight, make_passenger, minutes, on_duty, place

DESK = "/airports/TST/desk/"


@pytest.fixture
def post(airport, advance, client):
    client.force_login(factories.make_user(airport, "agent"))
    return lambda path, **data: client.post(DESK + path, data)


@pytest.fixture
def ask(post):
    typed = {"name": "Ada Example", "flight": "xx 0100", "need": "r", "nonce": "one"}
    return lambda **changes: post("request/", **typed | changes)


@pytest.fixture
def flight(airport, advance):
    return make_flight(airport)


def words(response):
    return " ".join(unescape(re.sub(r"<[^>]+>", " ", response.text)).split())


def test_a_name_a_flight_and_a_need_start_the_wait_at_this_desk(airport, flight, ask, client):
    make_flight(airport, in_minutes=90 + 24 * 60)
    client.cookies["desk_place"] = str(place(airport, "G4").pk)

    assert ask().status_code == 200

    job = airport.jobs.get()
    assert (job.flight, job.origin.code, job.destination.code) == (flight, "G4", "G2")
    assert (job.state, job.ready_at, job.passenger.codes) == ("waiting", clock.now(), ["WCHR"])


def test_an_arrival_is_met_at_its_gate_and_may_connect(airport, flight, ask, client):
    inbound = make_flight(airport, "arrival", "XX7", "G4", 10)
    client.cookies["desk_place"] = str(place(airport, "DESK").pk)
    ask(flight="XX7", onward="XX100")
    job = airport.jobs.get()
    assert (job.kind, job.origin, job.destination) == ("connection", inbound.gate, flight.gate)


@pytest.mark.parametrize(
    ("need", "codes"),
    [("c", ["WCHC"]), ("wchs blind", ["WCHS", "BLND"]), ("Cannot walk, deaf", ["WCHC", "DEAF"])],
)
def test_a_need_is_a_letter_a_code_or_a_word(airport, flight, ask, need, codes):
    ask(need=need)
    assert airport.passengers.get().codes == codes


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ({"need": ""}, "Say what they need"),
        ({"need": "wheelchair"}, "WCHR, WCHS, WCHC?"),
        ({"need": "zzz"}, "not a need known here"),
        ({"name": "A\0"}, "Null characters"),
        ({"flight": ""}, "Give a flight"),
        ({"flight": "Rome"}, "not a flight number"),
        ({"flight": "XX9"}, "No XX9 is due"),
        ({"flight": "XX9", "destination": "G3", "due": "1400"}, "Say where to meet"),
        ({"origin": "Z99"}, "not one place here"),
        ({"destination": "G3"}, "go to their flight’s gate"),
        ({"onward": "XX5"}, "No XX100 is due"),
        ({"name": boarding_pass(leg())}, "holds a boarding pass"),
        ({"notes": boarding_pass(leg())[:40]}, "holds a boarding pass"),
    ],
)
def test_a_bad_request_says_why_and_saves_nothing(airport, flight, ask, typed, cause):
    response = ask(**typed)
    assert response.status_code == 400
    assert cause in words(response)
    assert not airport.passengers.exists()


def test_a_number_that_comes_in_and_goes_out_gets_a_question(airport, flight, ask):
    make_flight(airport, "arrival", in_minutes=20)
    assert "Choose which XX100" in words(ask())
    ask(chosen_flight=flight.pk)
    assert airport.passengers.get().outbound == flight


def test_tomorrows_flight_is_confirmed_and_then_only_booked(airport, ask):
    make_flight(airport, in_minutes=-10, actual_at=minutes(-10))
    tomorrow = make_flight(airport, in_minutes=24 * 60 - 10)
    assert ask().status_code == 400
    ask(chosen_flight=tomorrow.pk)
    assert airport.jobs.get().state == "expected"


def test_a_flight_that_is_not_on_record_takes_a_gate_and_a_local_time(airport, ask):
    airport.timezone = "Pacific/Fiji"  # It is midnight there.
    airport.save()
    ask(origin="desk", destination="gate g3", due="0130")
    job = airport.jobs.get()
    assert (job.kind, job.destination.code, job.due_at) == ("departure", "G3", minutes(90))
    assert job.passenger.notes == "Flight XX100"


def test_a_form_sent_twice_is_one_request_even_for_a_namesake(airport, flight, ask):
    assert [ask().status_code for _twice in range(2)] == [200, 200]
    assert "already has a request" in words(ask(nonce="two"))
    for _twice in range(2):
        ask(nonce="two", namesake="true")
    assert airport.passengers.count() == 2


@pytest.mark.parametrize("name", ["Ada Example", "example ada", "A Example", "Example"])
def test_a_booked_passenger_is_offered_instead_of_a_duplicate(airport, flight, ask, name):
    booked = make_passenger(airport, "EXAMPLE/ADAMRS", ["WCHS"], outbound=flight)
    make_passenger(airport, "OTHER/ADA", outbound=flight)
    assert words(ask(name=name, need="")).count("This booked passenger is here") == 1

    ask(name=name, need="r deaf", same_as=booked.pk)

    booked.refresh_from_db()
    assert (booked.codes, job_of(booked).state) == (["WCHS", "DEAF"], "waiting")
    assert airport.passengers.count() == 2


def test_a_scan_gives_the_leg_that_leaves_here_on_its_day(airport, flight, post):
    tomorrow = make_flight(airport, in_minutes=90 + 24 * 60)
    make_flight(airport, "arrival", "XX7")
    text = boarding_pass(leg(number="0007", route="LHRTST"), leg(day="153"))
    assert post("scan/", text=text).json()["values"] == {
        "name": "EXAMPLE/ADA MRS",
        "flight": "XX100",
        "scanned_flight": str(tomorrow.pk),
        "booking_reference": "ABC123",
        "seat": "12C",
    }
    assert post("scan/", text=pass_for(flight)).json()["message"] == ""
    assert "is for 10 June" in post("scan/", text=boarding_pass(leg(day="161"))).json()["message"]
    assert post("scan/", text=text[:50]).status_code == 400


def test_the_desk_says_who_is_coming_and_when_and_then_that_nothing_changed(airport, flight, post):
    escort = on_duty(airport, "G3", name="Eve Example")
    passenger = make_passenger(airport, outbound=flight, present_at=minutes(0))
    factories.replan(airport)
    response = post("live/", passenger=passenger.pk)
    assert "Eve Example expected at 12:03" in words(response)
    seen = response.context["freshness"].stamp
    assert post("live/", seen=seen).status_code == 204

    factories.tap(escort, "accept")
    assert "Eve Example on the way" in words(post("live/", seen=seen))


def test_a_stale_plan_is_said(airport, post, advance):
    factories.replan(airport)
    assert "out of date" not in words(post("live/"))
    advance(minutes=2)
    assert "The plan is out of date" in words(post("live/"))


def test_the_list_keeps_to_this_desk_but_a_search_does_not(airport, flight, post, client):
    make_passenger(airport, "Ada Near")
    make_passenger(airport, "Zoë Far", outbound=flight, origin="G4")
    client.cookies["desk_place"] = str(place(airport, "DESK").pk)
    for search, found in [("", ["Near"]), ("zoe", ["Far"]), ("xx 100", ["Far"]), ("%", [])]:
        assert re.findall("Near|Far", words(post("live/", search=search))) == found


def test_the_list_takes_no_more_queries_for_more_passengers(airport, post):
    def queries_after_another(number):
        on_duty(airport)
        make_passenger(airport, outbound=make_flight(airport, number=number), present_at=minutes(0))
        factories.replan(airport)
        with CaptureQueriesContext(connection) as queries:
            post("live/")
        return len(queries)

    assert len({queries_after_another(number) for number in ("XX1", "XX2", "XX3")}) == 1


def test_a_change_warns_of_a_colleagues_and_leaves_it_standing(airport, flight, post, client):
    passenger = make_passenger(airport, codes=["WCHR", "OXYG"], outbound=flight)
    path = f"passengers/{passenger.pk}/change/"
    assert client.get(DESK + path).status_code == 200
    typed = change_form(passenger, seat="3a")
    passengers.change_passenger(airport, passenger, notes="Red coat")

    assert "their flight sets the time" in words(post(path, **typed | {"due": "14:00"}))
    assert "Someone changed this job" in words(post(path, **typed))
    assert post(path, **typed | {"version": job_of(passenger).version}).status_code == 204

    passenger.refresh_from_db()
    assert (passenger.seat, passenger.notes, passenger.outbound) == ("3A", "Red coat", flight)


def test_a_request_is_cancelled_and_taken_up_again(airport, post):
    passenger = make_passenger(airport)
    for button, state in [
        ("cancel", "cancelled"),
        ("cancel", "cancelled"),
        ("reinstate", "active"),
    ]:
        assert post(f"passengers/{passenger.pk}/{button}/").status_code == 204
        assert Passenger.objects.get().state == state
    assert post(f"passengers/{passenger.pk}/check-on/").status_code == 409


def test_another_airports_passenger_is_out_of_reach(post):
    stranger = make_passenger(factories.make_airport("OTH"), "Olly Other")
    assert post(f"passengers/{stranger.pk}/cancel/").status_code == 404
    assert "Olly" not in post("live/", passenger=stranger.pk).text


def test_a_passenger_at_the_desk_with_a_cancelled_flight_is_listed_and_raised(airport, ask, post):
    make_flight(airport, status="cancelled")
    assert "Give the new flight" in words(ask(later="on"))

    assert ask().status_code == 200

    assert airport.alerts.get().kind == "flight_cancelled"
    assert "Ada Example WCHR Their flight is cancelled" in words(post("live/"))


def test_the_desk_replaces_a_link_only_when_that_is_confirmed(airport, flight, post, client):
    at = f"passengers/{make_passenger(airport, outbound=flight).pk}/"
    link = client.get(f"{DESK}{at}slip/").context["address"]

    assert "stops working at once" in words(client.get(f"{DESK}{at}replace-link/"))
    assert client.get(link).status_code == 200
    assert post(f"{at}replace-link/").status_code == 204
    assert client.get(link).status_code == 404


def test_a_middle_name_more_is_asked_about_at_the_desk_and_over_rest(airport, flight, ask, api_as):
    make_passenger(airport, "Ada Example", outbound=flight)
    sent = {"name": "EXAMPLE/ADAMARIAMS", "outbound": flight.pk}

    assert "is already booked" in words(ask(name=sent["name"]))
    assert api_as("agent").post("/api/v1/airports/TST/passengers/", sent).status_code == 409


def test_the_same_passenger_is_met_where_the_preview_says(airport, flight, ask, post, client):
    ada = make_passenger(airport, "Ada Example", outbound=flight, present_at=minutes(-5))
    client.cookies["desk_place"] = str(place(airport, "G4").pk)
    assert "Meeting place: Gate G4" in words(post("preview/", name="Ada Example", flight="XX100"))

    ask(same_as=ada.pk)

    assert (job_of(ada).origin.code, job_of(ada).ready_at) == ("G4", minutes(-5))


def test_the_same_passenger_under_way_is_promised_no_meeting_place(airport, flight, ask, client):
    escort = on_duty(airport)
    ada = make_passenger(airport, "Ada Example", outbound=flight, present_at=minutes(0))
    factories.replan(airport)
    factories.tap(escort, "accept", "arrived", "picked-up")
    client.cookies["desk_place"] = str(place(airport, "G4").pk)
    asked = words(ask())
    assert ("Under way with" in asked, "Meeting place" in asked) == (True, False)

    ask(same_as=ada.pk)

    assert (job_of(ada).origin.code, airport.passengers.get().origin) == ("DESK", None)


def test_the_same_passenger_on_another_flight_is_moved_to_it(airport, flight, ask):
    earlier = make_flight(airport, number="XX90", gate="G4", in_minutes=30)
    ada = make_passenger(airport, "EXAMPLE/ADA", outbound=earlier, booking_reference="ABC123")
    assert "they are put on XX100" in words(ask(booking_reference="abc123"))

    ask(booking_reference="abc123", same_as=ada.pk)

    job = airport.jobs.open().get()
    assert (job.flight, job.destination.code, job.state) == (flight, "G2", "waiting")


def test_a_change_does_not_take_every_need_away(airport, flight, post):
    passenger = make_passenger(airport, outbound=flight)
    answer = post(f"passengers/{passenger.pk}/change/", **change_form(passenger, need=""))
    assert "Say what they need" in words(answer)
    assert airport.passengers.get().codes == ["WCHR"]


def test_a_change_keeps_the_number_of_a_flight_that_is_not_on_record(airport, flight, post):
    passenger = make_passenger(airport, outbound=flight, origin="DESK", notes="Red coat")
    for typed, shown, notes in [
        ({"flight": "zz 9", "destination": "G3", "due": "1400"}, "ZZ9", "Red coat\nFlight ZZ9"),
        ({"notes": "Blue coat"}, "ZZ9", "Blue coat\nFlight ZZ9"),
        ({"flight": "ZZ8"}, "ZZ8", "Blue coat\nFlight ZZ8"),
        ({"flight": "XX100", "destination": "", "due": ""}, "XX100", "Blue coat"),
    ]:
        answer = post(f"passengers/{passenger.pk}/change/", **change_form(passenger, **typed))
        assert answer.status_code == 204
        assert (change_form(passenger)["flight"], passenger.notes) == (shown, notes)


def test_request_again_asks_for_a_new_flight_once_theirs_has_left(airport, flight, post, advance):
    passenger = make_passenger(airport, outbound=flight, present_at=minutes(0))
    passengers.cancel_passenger(airport, passenger)
    advance(minutes=151)
    later, path = make_flight(airport, number="XX200"), f"passengers/{passenger.pk}/reinstate/"

    assert "XX100 has left. Give their new flight." in words(post(path))
    assert post(path, **change_form(passenger)).status_code == 400
    assert not airport.jobs.open().exists()

    assert post(path, **change_form(passenger, flight="XX200")).status_code == 204
    job = airport.jobs.open().get()
    assert (job.flight, job.state, job.ready_at) == (later, "waiting", clock.now())


def test_request_again_can_book_tomorrows_flight_of_the_same_number(airport, post):
    left = make_flight(airport, in_minutes=-5, actual_at=minutes(-5))
    tomorrow = make_flight(airport, in_minutes=24 * 60 - 5)
    passenger = make_passenger(airport, outbound=left, present_at=minutes(-30))
    passengers.cancel_passenger(airport, passenger)
    path = f"passengers/{passenger.pk}/reinstate/"

    assert "Choose which XX100" in words(post(path, **change_form(passenger)))
    post(path, **change_form(passenger, chosen_flight=tomorrow.pk))

    job = airport.jobs.open().get()
    assert (job.flight, job.state) == (tomorrow, "expected")


@pytest.mark.parametrize(("side", "cause"), [("inbound", "hours ago"), ("due_at", "has passed")])
def test_request_again_refuses_an_old_arrival_or_deadline(airport, post, advance, side, cause):
    value = make_flight(airport, "arrival") if side == "inbound" else minutes(90)
    passenger = make_passenger(airport, **{side: value})
    passengers.cancel_passenger(airport, passenger)
    advance(hours=5)
    assert cause in words(post(f"passengers/{passenger.pk}/reinstate/"))
    assert not airport.jobs.open().exists()
