"""What `me/` tells a phone, beyond the job itself."""

import pytest

from dispatch.live import stamps
from dispatch.models import Event
from dispatch.services import alerts, assignments, passengers
from tests.factories import make_flight, make_passenger, minutes, on_duty, replan, tap

ME = "/api/v1/airports/TST/me/"


@pytest.fixture
def escort(airport, advance):
    return on_duty(airport)


@pytest.fixture
def me(escort, api_as):
    client = api_as(escort.user)
    return lambda: client.get(ME).json()


def test_the_steps_foretold_at_the_offer_are_those_open_at_each_stage(airport, escort, me):
    make_passenger(airport, codes=["DPNA"], outbound=make_flight(airport), present_at=minutes(0))
    replan(airport)
    foretold, found = me()["current"]["steps_by_stage"], {}

    while card := me()["current"]:
        found["attending" if card["job"]["state"] == "attending" else card["state"]] = card["steps"]
        tap(escort, card["steps"][0])

    assert found == foretold
    assert me()["jobs_done"] == 1


@pytest.mark.parametrize("code", ["WCHR", "WCHS"])
def test_a_card_carries_the_stamp_that_the_pulse_gives_until_it_changes(
    airport, escort, me, client, monkeypatch, code
):
    monkeypatch.setattr(stamps, "FRESH_SECONDS", -1)
    airport.service_codes.filter(code="WCHS").update(escorts=2)
    partner = on_duty(airport, at="G1")
    seen = []

    def look():
        card = me()
        seen.append(card["stamp"])
        assert client.get(card["pulse"]).json()["stamp"] == card["stamp"]

    look()
    make_passenger(airport, codes=[code])
    replan(airport)
    for step in ("accept", "arrived"):
        for who in [escort, partner] if code == "WCHS" else [escort]:
            look()
            tap(who, step)
    look()

    assert len(set(seen)) == len(seen) == (6 if code == "WCHS" else 4)


def test_an_offer_gives_the_walks_and_the_time_to_answer(airport, me):
    make_passenger(airport, origin="G1", destination="G4")
    replan(airport)

    card = me()["current"]

    assert card["seconds_to_passenger"] == 60
    assert card["seconds_with_passenger"] == round(180 * airport.loaded_pace)
    assert card["expires_at"] == "2026-06-01T12:02:00Z"


def test_a_job_that_is_only_planned_names_nobody(airport, me):
    make_passenger(airport, inbound=make_flight(airport, "arrival", in_minutes=20), notes="Tall")
    replan(airport)

    duty = me()

    assert duty["next"]["needs_chair"]
    assert not any(detail in str(duty) for detail in ("Pat Example", "WCHR", "Tall"))


def test_the_phone_learns_why_its_job_has_gone(airport, escort, me):
    passenger = make_passenger(airport)
    replan(airport)
    held = assignments.held_by(escort)

    passengers.cancel_passenger(airport, passenger)

    duty = me()
    ended = {"assignment": held.pk, "state": "withdrawn", "job_state": "cancelled"}
    assert (duty["last_ended"], duty["jobs_done"]) == (ended | {"leave_at_place": None}, 0)


@pytest.mark.parametrize(("tapped", "recorded"), [(4, 4), (-30, 0), (30, 10)])
def test_a_call_for_help_kept_offline_has_its_true_time_within_the_shift(
    airport, escort, api_as, advance, tapped, recorded
):
    tapped_at, recorded_at = minutes(tapped), minutes(recorded)
    advance(minutes=10)

    api_as(escort.user).post(f"{ME}help/", {"at": tapped_at}, format="json")

    event = Event.objects.get(kind=Event.Kind.ALERT_RAISED)
    assert airport.alerts.get().raised_at == event.at == recorded_at


def test_a_call_for_help_shows_until_it_is_cleared(airport, escort, me, api_as):
    assert api_as(escort.user).post(f"{ME}help/").json()["help_called"]

    alerts.clear_alerts(airport, escort=escort)

    assert not me()["help_called"]
