import gzip
import json
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

from airports.files import Reading, run
from airports.importers import LayoutImporter
from airports.layouts.draft import Draft
from airports.layouts.estimate import propose_corridors
from airports.layouts.reach import unreachable
from airports.layouts.storage import load_layout
from airports.setup.services import create_airport
from tests.airports.layouts.files import layout, walks
from tests.factories import make_passenger

SHARED = Path(__file__).parents[3] / "shared"


def sample(name):
    if not (SHARED / name).exists():
        pytest.skip("the sample files are not beside this checkout")
    return (SHARED / name).read_bytes()


def import_layout(airport, content):
    reading = Reading(airport, content)
    return reading, run.apply(LayoutImporter(), reading)


def gate_to_gate(draft):
    times = walks(draft)
    codes = sorted(place.code for place in draft.places if place.kind == "gate")
    gates = [times.index[code] for code in codes]
    return times.seconds[np.ix_(gates, gates)][np.triu_indices(len(gates), 1)]


@pytest.mark.parametrize(
    ("name", "places", "estimated"),
    [
        ("sfo_walkways.geojson", {"gate": 114, "desk": 4, "baggage": 4}, False),
        ("ord_t3_osm_gates.csv", {"gate": 77}, True),
        ("bos_a_osm_gates.geojson", {"gate": 21}, True),
        ("ams_osm_overpass.json", {"gate": 133}, True),
    ],
)
def test_a_real_airport_imports_whole_and_only_once(db, name, places, estimated):
    airport, content = create_airport("NEW"), sample(f"samples/layouts/{name}")
    reading, _outcome = import_layout(airport, content)
    draft = load_layout(airport)
    assert Counter(row["kind"] for row in reading.rows if row["kind"] != "junction") == places
    assert {corridor.estimated for corridor in draft.corridors} == {estimated}
    assert unreachable(draft) == []
    import_layout(airport, content)
    assert (load_layout(airport), airport.layout_version) == (draft, 1)


def test_san_franciscos_walks_are_those_of_its_day_file_and_estimates_come_near(db):
    airport = create_airport("NEW")
    import_layout(airport, sample("samples/layouts/sfo_walkways.geojson"))
    drawn = load_layout(airport)
    stated = gate_to_gate(layout(json.loads(gzip.decompress(sample("days/sfo.json.gz")))))
    assert np.median(abs(gate_to_gate(drawn) / stated - 1)) < 0.03

    gates = Draft([place for place in drawn.places if place.kind == "gate"])
    gates.corridors = propose_corridors(gates, airport.walking_speed)
    assert np.median(abs(gate_to_gate(gates) / gate_to_gate(drawn) - 1)) < 0.15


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
