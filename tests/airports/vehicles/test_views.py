import pytest

from tests.apron import add_kind, add_vehicle, set_zones
from tests.factories import make_user
from tests.pages import submit

PAGE = "/airports/TST/setup/vehicles/"


@pytest.fixture(autouse=True)
def _signed_in(airport, client):
    client.force_login(make_user(airport, "admin"))


def test_a_kind_and_a_vehicle_are_added_and_listed(airport, client):
    set_zones(airport, G1="North")
    submit(client, f"{PAGE}kinds/new/", name="Buggy", passengers=5, skill="Driving")
    kind = airport.vehicle_kinds.get(name="Buggy", passengers=5, skill="driving")

    listed = submit(
        client, f"{PAGE}new/", name="Buggy 1", kind=kind.pk, zones=["North"], bound_to_zones=True
    )

    assert airport.vehicles.get(kind=kind).in_service
    assert "Only North" in listed.text
    assert "Nowhere yet" in listed.text


@pytest.mark.parametrize(
    ("values", "cause"),
    [({"name": "LIFT"}, "already in the list"), ({"name": "Bus", "chairs": 9}, "more wheelchairs")],
)
def test_a_bad_kind_is_refused(airport, client, values, cause):
    add_kind(airport)
    assert cause in submit(client, f"{PAGE}kinds/new/", **values).text
    assert airport.vehicle_kinds.count() == 1


def test_a_kind_is_removed_only_after_its_vehicles(airport, client):
    vehicle = add_vehicle(add_kind(airport))
    kind_page = f"{PAGE}kinds/{vehicle.kind_id}/"

    assert "of this kind: Lift 1" in submit(client, kind_page, remove="").text
    submit(client, f"{PAGE}{vehicle.pk}/", remove="")
    submit(client, kind_page, remove="")

    assert not airport.vehicle_kinds.exists()


def test_an_old_form_does_not_put_a_broken_vehicle_back_in_service(airport, client):
    vehicle = add_vehicle(add_kind(airport))
    seen = client.get(f"{PAGE}{vehicle.pk}/").context["form"]["seen"].value()
    airport.vehicles.update(in_service=False)

    submit(client, f"{PAGE}{vehicle.pk}/", name="Lift 9", in_service="on", seen=seen)

    assert not airport.vehicles.get().in_service
