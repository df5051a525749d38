import pytest

from airports.rules.standards import ECAC, UK_CAA, WaitClass
from tests.factories import job_of, make_passenger, make_user
from tests.pages import submit

SETUP = "/airports/TST/setup"


@pytest.fixture
def save(airport, client):
    """Post a page's form as a browser would, with these fields changed."""
    client.force_login(make_user(airport, "admin"))

    def save(page, **changes):
        response = submit(client, f"{SETUP}/{page}/", **changes)
        airport.refresh_from_db()
        return response

    return save


def test_settings_are_saved_and_held_to_their_range(airport, save):
    assert save("settings", loaded_pace=9, name="Other").context["form"].errors.keys() == {
        "loaded_pace"
    }
    assert airport.name == "TST"
    save("settings", timezone="Asia/Tokyo", loaded_pace=1.5)
    assert (airport.timezone, airport.loaded_pace, airport.dispatching) == ("Asia/Tokyo", 1.5, True)


def test_sharing_on_foot_is_set_on_the_settings_page(airport, save):
    assert "more wheelchairs than passengers" in save("settings", chairs_on_foot=2).text
    save("settings", passengers_on_foot=3, chairs_on_foot=2)
    assert (airport.passengers_on_foot, airport.chairs_on_foot) == (3, 2)


def test_choosing_a_standard_brings_its_targets(airport, save):
    save("standard", standard="uk_caa")
    assert airport.targets == UK_CAA


def test_changing_a_target_makes_a_contract(airport, save):
    save("standard", arriving_prebooked_1_minutes=3)
    assert airport.standard == "contract"
    assert airport.targets[WaitClass.ARRIVING_PREBOOKED] == ((80, 3), (90, 10), (100, 20))
    assert airport.targets[WaitClass.DEPARTING_UNBOOKED] == ECAC[WaitClass.DEPARTING_UNBOOKED]


@pytest.mark.parametrize("minutes", [15, ""])
def test_targets_that_do_not_rise_or_are_half_given_are_refused(airport, save, minutes):
    assert "Arriving, pre-booked: " in save("standard", arriving_prebooked_1_minutes=minutes).text
    assert airport.targets == ECAC


def test_open_jobs_follow_a_changed_service_code(airport, save):
    passenger = make_passenger(airport, codes=["WCHR"])
    save(f"codes/{airport.service_codes.get(code='WCHR').pk}", escorts=2, skills="Buggy, bsl")
    assert (job_of(passenger).escorts_needed, job_of(passenger).skills) == (2, ["bsl", "buggy"])


def test_a_service_code_is_listed_once(save):
    assert "already in the list" in save("codes/new", code="wchr", meaning="Again").text
