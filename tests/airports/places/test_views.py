import math
from datetime import time

import pytest

from airports.layouts.saving import save_corridor, save_place
from airports.queries.terminal import terminal_of
from airports.queries.zones import zones_of
from dispatch.roster.services.roster import add_shift
from tests.apron import add_kind, add_stand, add_vehicle, set_zones
from tests.factories import make_user, minutes, place
from tests.pages import submit

SETUP = "/airports/TST/setup"


@pytest.fixture(autouse=True)
def _signed_in(airport, client):
    client.force_login(make_user(airport, "admin"))


@pytest.fixture
def add_lounge(airport, client):
    usual = {"name": "Quiet room", "code": "LNG", "beside": place(airport, "G4").pk}
    return lambda **values: submit(client, f"{SETUP}/lounges/new/", **usual | values)


def drive_to(airport, code):
    airport.refresh_from_db()
    terminal, stand = terminal_of(airport), place(airport, code)
    return terminal.bus_gates[stand.pk].code, terminal.drive_seconds(stand.pk)


def test_a_new_lounge_is_reached_by_whatever_reaches_its_neighbour(airport, add_lounge):
    add_kind(airport, "buggy")
    add_stand(airport)
    to_g4 = airport.corridors.get(destination__code="G4")
    save_corridor(airport, to_g4, drive={"buggy": 20})

    listed = add_lounge(capacity=12, opens_at="05:00", closes_at="23:00")

    lounge = place(airport, "LNG")
    assert (lounge.handover, lounge.staffed, lounge.opens_at) == (True, True, time(5))
    assert airport.corridors.get(destination=lounge, seconds=30).drive == {"buggy": 10}
    assert "12 people" in listed.text
    assert "Bus gate" in listed.text


@pytest.mark.parametrize(
    ("values", "cause"), [({"code": "g 1"}, "already has a place"), ({"opens_at": "5:00"}, "both")]
)
def test_a_bad_lounge_is_refused(airport, add_lounge, values, cause):
    assert cause in add_lounge(**values).context["form"].errors.as_text()
    assert not airport.places.filter(kind="lounge").exists()


def test_any_place_can_become_a_handover_place_and_stop_being_one(airport, client):
    page = f"{SETUP}/lounges/{place(airport, 'DESK').pk}/"
    submit(client, f"{SETUP}/lounges/", place=place(airport, "DESK").pk)
    submit(client, page, capacity=4)
    assert airport.places.get(handover=True, capacity=4).code == "DESK"
    submit(client, page, handover=False)
    assert not place(airport, "DESK").handover


def test_a_stand_is_added_and_then_moved_to_another_bus_gate(airport, client):
    field = f"minutes_{add_kind(airport).pk}"
    for code in ("R1", "R2"):
        values = {"code": code, "bus_gate": place(airport, "G4").pk, field: 2.5}
        listed = submit(client, f"{SETUP}/stands/new/", **values)
    one, other = place(airport, "R1"), place(airport, "R2")
    assert drive_to(airport, "R1") == ("G4", 150)
    assert math.dist((one.x, one.y), (other.x, other.y)) > 30
    assert "No such vehicle is in service" in listed.text

    submit(client, f"{SETUP}/stands/{one.pk}/", code="R9", bus_gate=place(airport, "G1").pk)

    assert drive_to(airport, "R9") == ("G1", 150)


def test_a_stand_needs_a_drive_time(airport, client):
    add_kind(airport)
    refused = submit(client, f"{SETUP}/stands/new/", code="R1", bus_gate=place(airport, "G4").pk)
    assert "at least one kind" in refused.text


def test_a_stand_that_nothing_reaches_is_shown_and_can_be_given_a_road(airport, client):
    field = f"minutes_{add_kind(airport).pk}"
    stand = save_place(airport, None, code="R1", kind="stand")
    assert "Nothing reaches it" in client.get(f"{SETUP}/stands/").text

    values = {"bus_gate": place(airport, "G2").pk, field: 4}
    submit(client, f"{SETUP}/stands/{stand.pk}/", **values)

    assert drive_to(airport, "R1") == ("G2", 240)


def test_a_stand_with_several_roads_is_left_to_the_editor(airport, client):
    stand = add_stand(airport)
    road = {"seconds": 99, "walkable": False, "drive": {"lift": 99}}
    save_corridor(airport, None, origin=place(airport, "G1"), destination=stand, **road)

    assert client.get(f"{SETUP}/stands/{stand.pk}/").url == f"{SETUP}/layout/"


def test_vehicles_and_shifts_follow_a_renamed_zone(airport, client):
    set_zones(airport, G1="North", G2="North")
    bound = {"zones": ["North"], "bound_to_zones": True}
    vehicle = add_vehicle(add_kind(airport), **bound)
    shift = add_shift(airport, starts_at=minutes(0), ends_at=minutes(60), **bound)
    chosen = [place(airport, code).pk for code in ("G2", "G3")]

    submit(client, f"{SETUP}/zones/edit/?name=North", name="Pier A/B", places=chosen)

    vehicle.refresh_from_db()
    shift.refresh_from_db()
    assert vehicle.zones == shift.zones == ["Pier A/B"]
    assert dict(airport.places.exclude(zone="").values_list("code", "zone")) == {
        "G2": "Pier A/B",
        "G3": "Pier A/B",
    }


def test_a_zone_keeps_its_name_to_itself_and_stays_while_a_vehicle_is_bound_to_it(airport, client):
    set_zones(airport, G1="North", G4="South")
    add_vehicle(add_kind(airport), zones=["North"], bound_to_zones=True)
    page = f"{SETUP}/zones/edit/?name="

    assert "already in the list" in submit(client, f"{page}South", name="north").text
    assert "to which Lift 1 is bound" in submit(client, f"{page}North", remove="").text
    submit(client, f"{page}South", remove="")

    assert zones_of(airport) == {"North"}
