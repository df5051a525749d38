"""Checks against other people's files and answers, which the repository may not hold."""

import gzip
import json
import runpy
from collections import Counter
from pathlib import Path
from random import Random

import numpy as np
import pytest

from airports.layouts.draft import Draft
from airports.layouts.estimate import propose_corridors
from airports.layouts.reach import unreachable
from airports.layouts.storage import load_layout
from airports.setup.services import create_airport
from dispatch.simulation import play
from dispatch.simulation.day import Outcome, load_day
from dispatch.simulation.generate import realistic_day
from dispatch.simulation.score import score
from tests.airports.layouts.files import layout, walks
from tests.days import line
from tests.dispatch.intake.feeding import import_file

SHARED = Path(__file__).parents[2] / "shared"

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not SHARED.is_dir(), reason="../shared is not beside this checkout"),
]


def airport_from(kind, name):
    airport = create_airport("SFO", timezone="America/Los_Angeles")
    reading, outcome = import_file(airport, kind, (SHARED / "samples" / name).read_bytes())
    assert outcome, (reading.errors, reading.open_questions)
    return airport


def gate_to_gate(draft):
    times = walks(draft)
    codes = sorted(place.code for place in draft.places if place.kind == "gate")
    gates = [times.index[code] for code in codes]
    return times.seconds[np.ix_(gates, gates)][np.triu_indices(len(gates), 1)]


@pytest.mark.parametrize(
    ("name", "gates"),
    [
        ("sfo_walkways.geojson", 114),
        ("ord_t3_osm_gates.csv", 77),
        ("bos_a_osm_gates.geojson", 21),
        ("ams_osm_overpass.json", 133),
    ],
)
def test_a_real_airport_imports_with_every_gate_reachable(db, name, gates):
    airport = airport_from("layout", f"layouts/{name}")
    assert airport.places.filter(kind="gate").count() == gates
    assert unreachable(load_layout(airport)) == []


def test_san_franciscos_walks_are_those_of_its_day_file_and_estimates_come_near(db):
    airport = airport_from("layout", "layouts/sfo_walkways.geojson")
    drawn = load_layout(airport)
    stated = layout(json.loads(gzip.decompress((SHARED / "days/sfo.json.gz").read_bytes())))
    assert np.median(abs(gate_to_gate(drawn) / gate_to_gate(stated) - 1)) < 0.03

    gates = Draft([place for place in drawn.places if place.kind == "gate"])
    gates.corridors = propose_corridors(gates, airport.walking_speed)
    assert np.median(abs(gate_to_gate(gates) / gate_to_gate(drawn) - 1)) < 0.15


@pytest.mark.parametrize(
    ("name", "rows", "movements"),
    [
        ("sfo_datasf_2025-07-24_to_25.csv", 2185, 2185),
        ("sfo_museum_2026-08-10_to_12.csv", 11454, 3309),
    ],
)
def test_san_franciscos_flights_import_with_no_mapping(db, name, rows, movements):
    flights = airport_from("flights", f"flights/{name}").flights
    assert flights.count() == pytest.approx(movements, abs=5)
    assert flights.values("numbers").count() == rows


@pytest.mark.parametrize(
    ("name", "optimum"), [("line", 1298.5), ("logan", 2314.5), ("ohare", 8226)]
)
def test_the_sample_days_have_their_known_optimum(name, optimum):
    day = load_day(SHARED / f"days/{name}.json.gz")
    assert score(day, play(day, "oracle")).penalty == optimum
    assert score(day, play(day, "flow")).penalty <= 1.02 * optimum


def test_scores_and_verdicts_equal_the_referees_on_true_and_tampered_outcomes():
    referee = runpy.run_path(str(SHARED / "days/referee.py"))["score"]
    played, random, verdicts = realistic_day(line(), 80, seed=1, staffing=0.3), Random(0), set()
    true = play(played, "closest")
    for _ in range(200):
        tampered = true.as_json()
        pickups = tampered["pickups"]
        random.choice(pickups)["at"] += random.choice((0, 1, 60, 900, 5000))
        random.choice(tampered["breaks"])["start"] += random.choice((0, 0, -1, 600))
        pickups.remove(random.choice(pickups))
        ours = score(played, Outcome(**tampered)).as_json()
        theirs = referee(played.as_json(), tampered)
        verdicts.add(faulty := bool(theirs.pop("faults")))
        assert (bool(ours.pop("faults")), ours) == (faulty, theirs)
    assert verdicts == {True, False}


def test_scores_of_legs_equal_the_referees_on_true_and_tampered_outcomes():
    referee = runpy.run_path(str(SHARED / "rides/referee.py"))["score"]
    whole, random, verdicts = load_day(SHARED / "rides/sfo-rides.json.gz"), Random(0), Counter()
    jobs = tuple(job for job in whole.jobs if 20 * 3600 <= job.ready < 21.5 * 3600)
    changes = tuple(each for each in whole.changes if each.job in {job.id for job in jobs})
    played = whole.model_copy(update={"jobs": jobs, "changes": changes})
    filed, true = played.as_json(), play(played, "closest")
    assert referee(filed, true.as_json())["handed_over"]
    for _ in range(150):
        tampered = true.as_json()
        leg, other = random.sample(tampered["legs"], 2)
        key = random.choice(("start", "end", "end", "escorts", "break"))
        if key == "escorts":
            leg[key] = other[key]
        elif key == "break":
            random.choice(tampered["breaks"])["start"] += random.choice((-1, 600, 3000))
        else:
            leg[key] += random.choice((0, -1, 1, -30, 60, 1000))
        ours = score(played, Outcome(**tampered)).as_json()
        theirs = referee(filed, tampered)
        verdicts[faulty := bool(theirs.pop("faults"))] += 1
        assert bool(ours.pop("faults")) == faulty
        assert faulty or ours == theirs
    assert min(verdicts[True], verdicts[False]) > 20
