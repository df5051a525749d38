import pytest
from django.contrib import admin
from django.contrib.admin.checks import check_admin_app
from django.urls import reverse

from airports.models import Flight
from tests.factories import (
    job_of,
    make_airport,
    make_flight,
    make_passenger,
    make_user,
    on_duty,
    replan,
)


def page(model, view, *args):
    return reverse(f"admin:{model._meta.app_label}_{model._meta.model_name}_{view}", args=args)


def fill(airport):
    on_duty(airport)
    make_passenger(airport, inbound=make_flight(airport, "arrival", in_minutes=0))
    replan(airport)


def test_an_admin_sees_every_record_of_their_airport_and_none_of_another(db, client):
    reverse("admin:index")
    models = list(admin.site._registry)
    fill(make_airport("FOREIGN"))
    foreign = {model: list(model.objects.values_list("pk", flat=True)) for model in models}
    own = make_airport()
    fill(own)
    client.force_login(make_user(own, "admin"))

    assert check_admin_app(None) == []
    assert sum(map(bool, foreign.values())) >= 15
    for model, theirs in foreign.items():
        listing = client.get(page(model, "changelist"))
        shown = [record.pk for record in listing.context["cl"].result_list]
        assert "FOREIGN" not in listing.text
        assert not set(shown) & set(theirs), model
        assert bool(shown) == bool(theirs), model
        for view in ("change", "history"):
            assert all(client.get(page(model, view, pk)).status_code == 200 for pk in shown[:1])
            assert all(client.get(page(model, view, pk)).status_code == 302 for pk in theirs[:1])
        assert client.get(page(model, "add")).status_code == 403


@pytest.mark.parametrize("role", ["dispatcher", "agent", "escort", "viewer"])
def test_no_other_role_gets_in(airport, client, role):
    client.force_login(make_user(airport, role))

    assert client.get(page(Flight, "changelist"), follow=True).status_code == 403


def test_a_change_goes_through_the_services(airport, client):
    flight = make_flight(airport, "arrival", gate="G1")
    passenger = make_passenger(airport, inbound=flight)
    client.force_login(make_user(airport, "admin"))

    client.post(page(Flight, "change", flight.pk), {"status": "scheduled", "gate_text": "g 4"})

    assert job_of(passenger).origin.code == "G4"


def test_a_refused_change_says_why_and_saves_nothing(airport, client):
    gate = airport.places.get(code="G1")
    client.force_login(make_user(airport, "admin"))
    form = {"code": "g2", "kind": "gate", "x": 0, "y": 0, "level": 0}

    answer = client.post(page(type(gate), "change", gate.pk), form, follow=True)

    assert [message.level_tag for message in answer.context["messages"]] == ["error"]
    assert airport.places.filter(code="G1").exists()
