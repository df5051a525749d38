"""Zones, handover places, stands and vehicles' times in a layout."""

import json
from datetime import time

import pytest

from airports.layouts import saving
from airports.layouts.draft import Draft, DraftCorridor, DraftPlace
from airports.layouts.exports import EXPORTS
from airports.layouts.reach import unreachable
from airports.layouts.storage import load_layout
from airports.queries.terminal import terminal_of
from airports.queries.transport import transport_of
from tests.airports.layouts.files import collection, line, point
from tests.apron import add_kind, add_stand
from tests.dispatch.intake.feeding import import_file
from tests.factories import place

LAYOUT = "/api/v1/airports/TST/layout/"
LOUNGE = {
    "zone": "Pier G",
    "handover": True,
    "staffed": True,
    "capacity": 12,
    "opens_at": time(5, 30),
    "closes_at": time(0, 0),
}


@pytest.fixture
def apron(airport):
    add_stand(airport)
    add_kind(airport, "buggy")
    saving.save_place(airport, place(airport, "G1"), **LOUNGE)
    saving.save_place(airport, place(airport, "R1"), x=500)
    saving.save_corridor(airport, airport.corridors.first(), drive={"buggy": 20, "lift": 30})
    return load_layout(airport)


def transport(draft):
    places = {each.code: (each.kind, each.transport) for each in draft.places}
    return places, {each.ends: each.transport for each in draft.corridors}


def imported(airport, content, **answers):
    reading, outcome = import_file(airport, "layout", content, **answers)
    assert outcome, reading.errors
    return load_layout(airport)


def without_transport(document, *others):
    for name, part in (("places", DraftPlace), ("corridors", DraftCorridor)):
        gone = {*part.TRANSPORT, *others}
        document[name] = [{k: v for k, v in e.items() if k not in gone} for e in document[name]]
    return document


@pytest.mark.parametrize("extension", EXPORTS)
def test_an_export_holds_it_all(airport, apron, extension):
    saving.save_layout(airport, Draft([DraftPlace("ELSEWHERE")]))

    after = imported(airport, EXPORTS[extension].write(apron), existing="replace")

    assert transport(after) == transport(apron)


@pytest.mark.parametrize("unknown", [(), ("id",)])
def test_a_client_that_does_not_know_the_fields_keeps_them(airport, apron, api_as, unknown):
    admin = api_as("admin")
    document = without_transport(admin.get(LAYOUT).json(), *unknown)
    document["places"][0]["name"] = "Changed"

    assert admin.put(LAYOUT, document, format="json").status_code == 200
    assert transport(load_layout(airport)) == transport(apron)


def test_a_client_that_knows_them_can_clear_them(airport, apron, api_as):
    admin = api_as("admin")
    document = admin.get(LAYOUT).json()
    document["places"][2] |= {"zone": "", "capacity": None}
    document["corridors"][0]["drive"] = {}

    admin.put(LAYOUT, document, format="json")

    lounge = place(airport, "G1")
    assert (lounge.zone, lounge.capacity, lounge.staffed) == ("", None, True)
    assert airport.corridors.first().drive == {}


@pytest.mark.parametrize(
    "content", ["code,name,zone,capacity\nG1,One,Airside,lots", "from,to,seconds\nDESK,BAG,70"]
)
def test_a_file_without_the_columns_keeps_them(airport, apron, content):
    assert transport(imported(airport, content)) == transport(apron)


def test_an_empty_cell_clears_only_its_own_column(airport, apron):
    imported(airport, "code,escort_zone\nG1,\nG2,North")

    assert [place(airport, code).zone for code in ("G1", "G2")] == ["", "North"]
    assert place(airport, "G1").capacity == 12


def test_the_stretches_of_a_line_share_its_drive(airport):
    add_kind(airport, "buggy")
    bent = line((0, 0), (100, 0), (100, 300), seconds=400, drive_seconds="buggy: 100")
    content = json.dumps(collection(point(0, 0, ref="A1"), point(100, 300, ref="A2"), bent))

    after = imported(airport, content, existing="replace")

    assert [each.drive["buggy"] for each in after.corridors] == [25, 75]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("from,to,seconds,drive_seconds\nG1,G2,60,tram: 20", "no kind of vehicle “tram”"),
        ("from,to,seconds,drive_seconds\nG1,G2,60,20", "Write it like"),
        ("from,to,seconds,drive_seconds\nG1,G2,60,lift: 0", "from 1 to 3,600 seconds"),
        ("from,to,seconds,may_be_walked\nG1,G2,60,no", "needs a time for a kind of vehicle"),
        ("code,handover_opens\nG2,06:00", "Give both"),
        ("code,handover_capacity\nG2,0", "from 1 to 1,000 people"),
        ("code,handover_capacity\nG2,2.5", "not a whole number"),
    ],
)
def test_a_bad_value_is_named(airport, apron, content, cause):
    reading, outcome = import_file(airport, "layout", content)

    assert not outcome
    assert cause in str(reading.errors[0])


def test_the_api_refuses_a_kind_that_does_not_exist(airport, api_as):
    url = f"/api/v1/airports/TST/corridors/{airport.corridors.first().pk}/"

    answer = api_as("admin").patch(url, {"drive": {"tram": 20}}, format="json")

    assert answer.status_code == 400
    assert "tram" in str(answer.json())


def test_a_stand_is_cut_off_only_if_nothing_reaches_it(airport, apron):
    saving.save_place(airport, None, code="R2", kind="stand")
    assert unreachable(load_layout(airport)) == ["R2"]

    saving.set_closed(airport.corridors.get(walkable=False), True)
    assert unreachable(load_layout(airport)) == ["R1", "R2"]


def test_steps_and_paths_between_stands_do_not_make_them_walkable(airport):
    first, second = add_stand(airport, "R1"), add_stand(airport, "R2")
    gate = place(airport, "G4")
    saving.save_corridor(airport, None, origin=first, destination=second, seconds=30)
    saving.save_corridor(airport, None, origin=gate, destination=first, seconds=30, kind="stairs")

    terminal = terminal_of(airport)

    assert terminal.bus_gates == {first.pk: gate, second.pk: gate}
    assert list(transport_of(airport).handovers) == [terminal.position[gate.pk]]
