import json
from collections import Counter

import pytest

from airports.files import Reading, run
from airports.importers import LayoutImporter
from airports.layouts.reach import unreachable
from airports.layouts.storage import load_layout
from airports.setup.services import create_airport
from tests.airports.layouts.files import SITE, collection, line, point
from tests.factories import make_passenger

# A hall with a desk at one end and baggage at the other, and two piers of four gates.
PIERS = {"A": 100, "B": 400}
GATES = {f"{pier}{n}": (x, 60 * n) for pier, x in PIERS.items() for n in range(1, 5)}
POINTS = [point(*at, kind="gate", ref=code) for code, at in GATES.items()]
DEGREES = {code: SITE.to_degrees(*at) for code, at in GATES.items()}
WALKWAYS = collection(
    *POINTS,
    point(0, 0, kind="desk", ref="DESK"),
    point(500, 0, kind="baggage", ref="BAG"),
    line((0, 0), (100, 0), (400, 0), (500, 0)),
    *(line(*[(x, 60 * n) for n in range(5)]) for x in PIERS.values()),
)
GATE_LIST = "ref,lat,lon\n" + "".join(f"{code},{y},{x}\n" for code, (x, y) in DEGREES.items())
OVERPASS = {
    "elements": [
        {"type": "node", "id": n, "lon": x, "lat": y, "tags": {"aeroway": "gate", "ref": code}}
        for n, (code, (x, y)) in enumerate(DEGREES.items(), 1)
    ]
}


def import_layout(airport, content):
    reading = Reading(airport, content)
    return reading, run.apply(LayoutImporter(), reading)


@pytest.mark.parametrize(
    ("content", "places", "estimated"),
    [
        (json.dumps(WALKWAYS), {"gate": 8, "desk": 1, "baggage": 1}, False),
        (json.dumps(collection(*POINTS)), {"gate": 8}, True),
        (GATE_LIST, {"gate": 8}, True),
        (json.dumps(OVERPASS), {"gate": 8}, True),
    ],
    ids=["walkways", "points", "list", "overpass"],
)
def test_an_airport_imports_whole_and_only_once(db, content, places, estimated):
    airport = create_airport("NEW")
    reading, _outcome = import_layout(airport, content.encode())
    draft = load_layout(airport)
    assert Counter(row["kind"] for row in reading.rows if row["kind"] != "junction") == places
    assert {corridor.estimated for corridor in draft.corridors} == {estimated}
    assert unreachable(draft) == []
    import_layout(airport, content.encode())
    assert (load_layout(airport), airport.layout_version) == (draft, 1)


def test_the_template_imports_and_the_places_that_it_replaces_are_named(airport):
    _name, content = LayoutImporter().template(airport)
    reading, _outcome = import_layout(airport, content)
    assert [problem.cause for problem in reading.errors + reading.warnings] == [
        "The file lacks these places, so they go: G1, G2, G3, G4."
    ]
    assert list(load_layout(airport).by_code()) == ["BAG", "DESK", "A1", "A2"]


def test_a_file_that_drops_an_open_jobs_gate_is_refused_whole(airport):
    make_passenger(airport)
    before = load_layout(airport)
    reading, outcome = import_layout(airport, LayoutImporter().template(airport)[1])
    assert (outcome, load_layout(airport)) == (None, before)
    assert "1 open job needs G2" in reading.errors[0].cause
