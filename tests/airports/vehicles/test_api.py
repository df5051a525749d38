import pytest

from airports.queries.transport import transport_of
from tests.apron import add_kind, add_stand, add_vehicle, set_zones
from tests.factories import make_airport, make_escort, make_shift

API = "/api/v1/airports/TST/"


@pytest.fixture
def send(api_as):
    admin = api_as("admin")
    return lambda method, path, **data: getattr(admin, method)(API + path, data, format="json")


def modes(airport):
    airport.refresh_from_db()
    transport = transport_of(airport)
    return transport and {name: tuple(mode.capacity) for name, mode in transport.modes.items()}


def test_the_plan_sees_a_kind_come_change_and_go(airport, send):
    kind = send("post", "vehicle-kinds/", name=" buggy ", skill="Driving. ").json()
    assert (kind["skill"], modes(airport)) == ("driving", {"": (1, 1), "buggy": (4, 0)})

    send("patch", f"vehicle-kinds/{kind['id']}/", passengers=6)
    assert modes(airport)["buggy"] == (6, 0)

    assert send("delete", f"vehicle-kinds/{kind['id']}/").status_code == 204
    assert modes(airport) is None


def test_corridors_follow_a_new_name(airport, send):
    add_stand(airport)

    send("patch", f"vehicle-kinds/{airport.vehicle_kinds.get().pk}/", name="ambulift")

    assert airport.corridors.get(walkable=False).drive == {"ambulift": 300}


def test_what_is_in_use_is_not_deleted(airport, send):
    add_stand(airport)
    kind = airport.vehicle_kinds.get()
    assert "1 corridor" in str(send("delete", f"vehicle-kinds/{kind.pk}/").json())

    vehicle = add_vehicle(kind)
    assert "Lift 1" in str(send("delete", f"vehicle-kinds/{kind.pk}/").json())

    vehicle.shifts.add(make_shift(make_escort(airport)))
    assert send("delete", f"vehicles/{vehicle.pk}/").status_code == 409


@pytest.mark.parametrize(
    ("path", "data", "cause"),
    [
        ("vehicle-kinds/", {"name": "LIFT"}, "already in the list"),
        ("vehicle-kinds/", {"name": "a;b"}, "semicolon"),
        ("vehicle-kinds/", {"name": "bus", "passengers": 2, "chairs": 3}, "more wheelchairs"),
        ("vehicles/", {"name": "Lift 1"}, "already in the list"),
        ("vehicles/", {"name": "Lift 2", "zones": ["South"]}, "in the zone South"),
        ("vehicles/", {"name": "Lift 2", "bound_to_zones": True}, "Name the zones"),
    ],
)
def test_a_bad_value_is_named(airport, send, path, data, cause):
    kind = add_vehicle(add_kind(airport)).kind

    answer = send("post", path, kind=kind.pk, **data)

    assert answer.status_code == 400
    assert cause in str(answer.json())


def test_a_vehicle_has_a_kind_and_zones_of_its_own_airport(airport, send):
    set_zones(airport, G1="North")
    own, foreign = add_kind(airport), add_kind(make_airport("OTH"))

    assert send("post", "vehicles/", name="L", kind=foreign.pk).status_code == 400
    made = send("post", "vehicles/", name="L", kind=own.pk, zones=["North", "North"]).json()
    assert (made["zones"], made["in_service"]) == (["North"], True)
